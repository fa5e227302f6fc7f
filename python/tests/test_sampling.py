import math
from decimal import Decimal

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sparkpwl import DesignError
from sparkpwl._sampling import sample

X = np.linspace(-2, 2, 1001)


def in_place(x):
    x *= 2
    return x


def guarded(x):
    try:
        return x / x
    except ZeroDivisionError:
        return 1


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        pytest.param(math.sin, np.sin(X), id="numbers only"),
        pytest.param(lambda x: x if x > 0 else 0, np.maximum(X, 0), id="branch"),
        pytest.param(lambda x: x[:, None] ** 2, X**2, id="arrays only, giving a column"),
        pytest.param(lambda x: 3, np.full_like(X, 3), id="constant"),
        pytest.param(lambda x: Decimal(x) * 2, 2 * X, id="decimal"),
        pytest.param(lambda x: np.sum([x, 1]), X + 1, id="reduction"),
        pytest.param(lambda x: x / (1 + np.linalg.norm(x)), X / (1 + abs(X)), id="norm"),
        pytest.param(in_place, 2 * X, id="changes its argument"),
        pytest.param(guarded, np.ones_like(X), id="catches a division by zero"),
        pytest.param(np.ma.sqrt, np.sqrt(np.where(X < 0, np.nan, X)), id="masked"),
    ],
)
def test_any_kind_of_callable_gives_its_value_at_each_point(function, expected):
    assert_allclose(sample(function, X), expected, rtol=1e-15)


def test_a_vectorised_function_is_not_called_for_each_point():
    sizes = []
    sample(lambda x: sizes.append(np.size(x)) or np.cos(x), X)
    assert sizes[0] == X.size
    assert len(sizes) < 50


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (math.log, r"x = -2\.0 \(ValueError"),
        (lambda x: 1 / float(x), r"x = 0\.0 \(ZeroDivisionError"),
        (lambda x: x * 1j, "not a real number"),
        (lambda x: None, "gives None"),
        (lambda x: "1.5", "not a real number"),
        (lambda x: (x, x), "2 values for 1"),
        (math.atan2, "2 arguments"),
    ],
)
def test_a_failure_names_its_point_and_keeps_its_cause(function, message):
    with pytest.raises(DesignError, match=message) as refusal:
        sample(function, X)
    assert refusal.value.__cause__ is not None


def predict(rows):
    """Takes its input as a scikit-learn model does."""
    if np.ndim(rows) != 2:
        raise ValueError("Expected 2D array")
    return 3 * rows[:, 0]


@pytest.mark.parametrize("function", [predict, lambda rows: rows @ np.array([3.0])])
def test_a_function_of_rows_is_told_to_reshape_and_that_works(function):
    with pytest.raises(DesignError, match="Reshape") as refusal:
        sample(function, X)
    assert "interval" not in str(refusal.value)
    assert "lambda x: f(np.reshape(x, (-1, 1)))" in str(refusal.value)
    assert_allclose(sample(lambda x: function(np.reshape(x, (-1, 1))), X), 3 * X)


@pytest.mark.parametrize("function", [math.atan2, lambda x: None, lambda x: (x, x)])
def test_a_function_that_fails_everywhere_is_not_told_to_avoid_one_point(function):
    with pytest.raises(DesignError, match=r"every point that was tried.*wrap it in a lambda"):
        sample(function, X)


@pytest.mark.parametrize("function", [lambda x: x / x.max(), lambda x: x - x.mean()])
def test_a_function_of_the_whole_array_is_refused(function):
    with pytest.raises(DesignError, match="depends on the other points"):
        sample(function, X)

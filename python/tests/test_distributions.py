import inspect

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import sparkpwl
from frames import frame

X = np.array([1e-8, 0.003, 0.4, 0.97])


@pytest.mark.parametrize("family", ["norm", "t", "chi2", "f", "gamma", "beta"])
def test_each_function_has_scipys_names_and_values(spark, family):
    law = getattr(stats, family)
    shapes = dict(zip((law.shapes or "").replace(",", "").split(), [3.5, 0.7], strict=False))
    names = [name for name in sparkpwl.__all__ if name.startswith(family + "_")]
    assert len(names) == (8 if family == "norm" else 6)
    calls, expected = [], []
    for name in names:
        ours, theirs = getattr(sparkpwl, name), getattr(law, name.split("_")[1])
        assert list(inspect.signature(ours).parameters)[1 : 1 + len(shapes)] == list(shapes)
        calls += [ours("x", **shapes), ours("x", *shapes.values(), -0.5, 2, tolerance=1e-5)]
        expected += [theirs(X, **shapes), theirs(X, *shapes.values(), -0.5, 2)]
    found = np.transpose(frame(spark, x=X).select(calls).collect())
    assert_allclose(found, expected, rtol=2e-5, atol=2e-5)

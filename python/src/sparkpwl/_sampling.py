"""Takes the values of a user's function, whether it is written for arrays or for numbers."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Doubles: TypeAlias = NDArray[np.float64]
Function: TypeAlias = Callable[[Any], Any]
Interval: TypeAlias = tuple[float, float]

EVERYWHERE = (-np.inf, np.inf)
# What code for arrays raises when it is given a number.
ARRAY_ERRORS = (TypeError, AttributeError, IndexError, ValueError)
SPOT_CHECKS = 32
# Array and scalar code may round differently, but by far less than this share of the values.
ROUNDING = 1e-12
# Not even single precision, summed in another order, differs by this share.
ANOTHER_MEANING = 1e-3


class DesignError(ValueError):
    """No table can keep the tolerance. The message names the cause and the remedy."""

    __module__ = "sparkpwl"


def sample(function: Function, x: Doubles, required: Interval = EVERYWHERE) -> Doubles:
    """The function at each point: in one call, if that gives what separate calls give.

    Outside the ``required`` interval, a point at which it raises gets NaN.
    """
    # The designer reports a NaN or an infinity with its point, which NumPy's warning does not.
    with np.errstate(all="ignore"):
        try:
            y = _reals(function(x.copy()), x.size)
        except Exception:  # It is not for arrays, or fails at a point that is found below.
            y = None
        if y is None:
            _require_some_value(function, x[(x >= required[0]) & (x <= required[1])])
        elif _is_elementwise(function, x, y, required, ROUNDING):
            return y
        if not (
            y is None or _takes_numbers(function, x) or _is_elementwise(function, x, y, required)
        ):
            raise DesignError(
                "The function takes arrays only, and its value at a point depends on the other "
                "points, as in x / x.max(). Compute such a figure first, and use it as a constant."
            )
        return _one_by_one(function, x, required)


def _require_some_value(function: Function, x: Doubles) -> None:
    """Refuses a function that fails all over, which no narrower interval is likely to cure."""
    if x.size < SPOT_CHECKS:
        return
    spots = x[_spread(x)]
    failures = []
    for point in spots.tolist():
        try:
            _at(function, point)
            return
        except DesignError as failure:
            failures.append(failure.__cause__)
    try:
        _reals(function(spots.reshape(-1, 1)), spots.size)
    except Exception:
        raise DesignError(
            f"{_fails_at(float(spots[0]), failures[0])} So it does at every point that was tried, "
            f"up to x = {float(spots[-1])!r}. It must take one number, or a 1-D array, and give "
            "one real number for each: wrap it in a lambda that does. If it is undefined there, "
            "choose another interval."
        ) from failures[0]
    raise DesignError(
        "The function takes a 2-D array, with a row for each point, as scikit-learn's models do. "
        "Reshape its input: lambda x: f(np.reshape(x, (-1, 1)))."
    ) from failures[0]


def _spread(x: Doubles) -> NDArray[np.int_]:
    return np.linspace(0, x.size - 1, SPOT_CHECKS, dtype=int)


def _takes_numbers(function: Function, x: Doubles) -> bool:
    try:
        function(float(x[x.size // 2]))
    except Exception as error:
        return not isinstance(error, ARRAY_ERRORS)
    return True


def _is_elementwise(
    function: Function, x: Doubles, y: Doubles, required: Interval, share: float = ANOTHER_MEANING
) -> bool:
    """Catches code such as ``x / np.linalg.norm(x)``, which means another thing on an array."""
    finite = np.isfinite(y)
    spots = np.unique([*_spread(x), np.argmin(finite), np.argmin(y), np.argmax(y)])
    slack = share * np.abs(y[finite]).max(initial=0)
    singly = _one_by_one(function, x[spots], required)
    undefined = ~finite[spots] & ~np.isfinite(singly)
    return bool(np.all(undefined | np.isclose(y[spots], singly, 0, slack)))


def _one_by_one(function: Function, x: Doubles, required: Interval) -> Doubles:
    def at(point: float) -> float:
        try:
            return _at(function, point)
        except DesignError:
            if required[0] <= point <= required[1]:
                raise
            return np.nan

    return np.array([at(point) for point in x.tolist()], dtype=float)


def _at(function: Function, x: float) -> float:
    try:
        y = _call(function, x)
        return y if type(y) is float else float(_reals(y, 1)[0])
    except Exception as error:
        raise DesignError(
            f"{_fails_at(x, error)} "
            "Choose an interval without that point, or give the function a finite value there."
        ) from error


def _fails_at(x: float, error: BaseException | None) -> str:
    return f"The function fails at x = {x!r} ({type(error).__name__}: {error})."


def _call(function: Function, x: float) -> Any:
    try:
        return function(x)
    except ARRAY_ERRORS as error:
        try:  # It may be for arrays only. NumPy would pass off a lone element as a number.
            return np.asanyarray(function(np.array([x, x]))).reshape(2)[:1]
        except Exception:
            raise error from None


def _reals(result: Any, count: int) -> Doubles:
    values = np.asanyarray(result)
    if values.size != count:
        raise TypeError(f"it gives {values.size} values for {count}")
    if values.dtype.kind not in "fiubO" or (count == 1 and values.item() is None):
        raise TypeError(f"it gives {result!r}, which is not a real number")
    return np.asarray(np.ma.filled(values.astype(float), np.nan)).ravel()

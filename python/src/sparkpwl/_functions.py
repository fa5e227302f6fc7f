"""The SQL functions as Column functions.

"The tolerance" is the call's ``tolerance``, or else ``spark.pwl.tolerance``: an absolute error that
holds for every double. A relative bound holds for results down to 1e-300. NULL gives NULL; NaN, or
a scale that is not positive, gives NaN. A string is a column's name.
"""

import datetime
import json
from collections.abc import Sequence
from typing import SupportsFloat, TypeAlias, TypeGuard

import numpy as np
from numpy.typing import ArrayLike
from pyspark.sql import Column
from pyspark.sql import functions as F

from sparkpwl import _times

Operand: TypeAlias = Column | str | float
Time: TypeAlias = datetime.date | np.datetime64


def gauss(
    x: Operand, mean: Operand = 0.0, sd: Operand = 1.0, *, tolerance: float | None = None
) -> Column:
    """The normal density, within tolerance / sd and min(1000 × tolerance, 0.01) relative."""
    return _located("pwl_gauss", x, mean, sd, tolerance=tolerance)


def cauchy(
    x: Operand, x0: Operand = 0.0, gamma: Operand = 1.0, *, tolerance: float | None = None
) -> Column:
    """The Cauchy density, within tolerance / gamma and min(1000 × tolerance, 0.01) relative."""
    return _located("pwl_cauchy", x, x0, gamma, tolerance=tolerance)


def besselj0(x: Operand, *, tolerance: float | None = None) -> Column:
    """The Bessel function J0, within the tolerance."""
    return _call("pwl_besselj0", x, tolerance=tolerance)


def norm_cdf(
    x: Operand, mean: Operand = 0.0, sd: Operand = 1.0, *, tolerance: float | None = None
) -> Column:
    """The normal cdf, within the tolerance and min(1000 × tolerance, 0.01) relative."""
    return _located("pwl_norm_cdf", x, mean, sd, tolerance=tolerance)


def norm_ppf(
    p: Operand, mean: Operand = 0.0, sd: Operand = 1.0, *, tolerance: float | None = None
) -> Column:
    """The normal quantile, within tolerance × sd; NaN for p outside [0, 1]."""
    return _located("pwl_norm_ppf", p, mean, sd, tolerance=tolerance)


def erf(x: Operand, *, tolerance: float | None = None) -> Column:
    """The error function, within the tolerance."""
    return _call("pwl_erf", x, tolerance=tolerance)


def approx(
    expr: Column | str,
    lo: float,
    hi: float,
    tolerance: float | None = None,
    rtol: float | None = None,
) -> Column:
    """A deterministic Spark expression of one numeric variable, from a table.

    It is within max(tolerance, rtol × abs(expr)) where the variable is in [lo, hi], and exact
    elsewhere and beside jumps and poles. With ``rtol`` alone, the tolerance is 0. For a Python
    function, use :func:`approximate`.
    """
    if not is_column(expr) and callable(expr):
        raise TypeError("approx takes a Column. For a Python function, use sparkpwl.approximate.")
    bounds = [_number("lo", lo), _number("hi", hi)]
    return _call("pwl_approx", expr, *bounds, tolerance=tolerance, rtol=rtol)


def interp(
    x: Operand | Time,
    knots: Column | str | ArrayLike | Sequence[Time],
    values: Column | str | ArrayLike,
) -> Column:
    """As ``numpy.interp``, to rounding. Knots are sorted: array columns, or sequences.

    A knot that repeats is a step.

    ``x`` and the knots are numbers, or else dates or timestamps, which count to the microsecond.
    One without a time zone is in the session's when it meets a TIMESTAMP.
    """
    if isinstance(x, Time):
        times = _times.read("x", np.array([x]))
        x = F.lit(times.texts[0]).cast(times.sql_type)
    return _call("pwl_interp", x, _array("knots", knots, times=True), _array("values", values))


def eval(x: Operand, table: Column | str | bytes) -> Column:
    """The value of a table, within its own tolerance: in its binary form, or a column of such."""
    return _call("pwl_eval", x, table)


def info(function: str | bytes | Column, *, tolerance: float | None = None) -> Column:
    """Describes a table: a built-in's, such as ``"pwl_gauss"``, one in its binary form, or that of
    an :func:`approx` call.

    The struct has library_version, lo, hi, segments, tolerance, max_error, rtol and gaps.
    """
    return _call("pwl_info", F.lit(function), tolerance=tolerance)


def named(**options: float | None) -> list[Column]:
    """The options that are not None, as named arguments of a SQL function."""
    return [
        F.call_function("internal_pwl_named", F.lit(key), F.lit(float(value)))
        for key, value in options.items()
        if value is not None
    ]


def is_column(value: object) -> TypeGuard[Column]:
    # Spark Connect's Column is a class apart before Spark 4.
    return isinstance(value, Column) or type(value).__module__ == "pyspark.sql.connect.column"


def _located(name: str, *arguments: Operand, tolerance: float | None) -> Column:
    *leading, location, scale = arguments
    constant = isinstance(location, int | float) and isinstance(scale, int | float)
    operands = leading if constant and (location, scale) == (0, 1) else arguments
    return _call(name, *operands, tolerance=tolerance)


def _call(name: str, *arguments: Operand | bytes, **options: float | None) -> Column:
    """A SQL function's call, in which the options that are not None are named arguments."""
    columns = (_column(name, argument) for argument in arguments)
    return F.call_function(name, *columns, *named(**options))


def _column(function: str, argument: object) -> Column:
    if is_column(argument):
        return argument
    if isinstance(argument, str):
        return F.col(argument)
    if argument is None:
        return F.lit(None)
    if isinstance(argument, bytes | bytearray):
        return _unprinted(argument)
    if isinstance(argument, SupportsFloat) and np.ndim(argument) == 0:  # type: ignore[arg-type]
        return F.lit(_number(f"An argument of {function}", argument))
    raise TypeError(
        f"{function} takes a Column, a column's name or a number, not {type(argument).__name__}."
    )


def _number(name: str, value: SupportsFloat) -> float:
    _times.require_numbers(name, np.asarray(value))
    return float(value)


def _array(name: str, items: object, *, times: bool = False) -> Column | str:
    if is_column(items) or isinstance(items, str):
        return items
    array = np.asarray(items)
    if array.ndim != 1:
        raise ValueError(f"The {name} must have one dimension, but have shape {array.shape}.")
    if times and _times.holds_times(array):
        read = _times.read(name, array)
        return _literal_array(read.texts, "string").cast(f"array<{read.sql_type}>")
    _times.require_numbers(name, array)
    return _literal_array(np.asarray(items, dtype=float).tolist(), "double")


def _literal_array(items: object, sql_type: str) -> Column:
    # One literal, where F.lit would make an expression and a call to the JVM of each item.
    text = _unprinted(json.dumps(items).encode()).cast("string")
    return F.from_json(text, f"array<{sql_type}>")


def _unprinted(data: bytes | bytearray) -> Column:
    """A literal that stays out of error messages, which would hold megabytes of it."""
    return F.call_function("internal_pwl_wrap", F.lit(data)).getField("bytes")

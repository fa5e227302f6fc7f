"""The SQL functions that fit and read densities, as Column functions.

A model is a BINARY column, or the bytes from ``KernelDensityModel.toBytes()``. A string is a
column's name, and a list of columns is one point.
"""

import operator
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from pyspark.sql import Column
from pyspark.sql import functions as F

from sparkpwl._functions import Operand, _call, _column, is_column
from sparkpwl._params import _plain, toListPerColumn

Model: TypeAlias = Column | str | bytes
Point: TypeAlias = Operand | Sequence[Operand]


def kde_agg(
    x: Point,
    bandwidth: str | ArrayLike | None = None,
    kernel: str | None = None,
    weight: Operand | None = None,
    *,
    weight_type: str | None = None,
    lower_bounds: ArrayLike | None = None,
    upper_bounds: ArrayLike | None = None,
    periods: ArrayLike | None = None,
    geographic: bool | None = None,
    covariance: str | None = None,
    tolerance: float | None = None,
) -> Column:
    """An aggregate: the model of the group's rows, or NULL if a rule cannot use them.

    ``bandwidth`` is a number, one for each column, or a rule's name. The other arguments are the
    params of :class:`KernelDensity`.
    """
    constants = {
        "bandwidth": bandwidth,
        "kernel": kernel,
        "weight_type": weight_type,
        "lower_bounds": lower_bounds,
        "upper_bounds": upper_bounds,
        "periods": periods,
        "geographic": geographic,
        "covariance": covariance,
        "tolerance": tolerance,
    }
    named = [
        _named(name, _constant(name, value))
        for name, value in constants.items()
        if value is not None
    ]
    if weight is not None:
        named.append(_named("weight", _column("pwl_kde_agg", weight)))
    return _call("pwl_kde_agg", _point("pwl_kde_agg", x), *named)


def kde_merge_agg(model: Model) -> Column:
    """An aggregate: the model of all the models' rows. They share a kernel and a bandwidth."""
    return _call("pwl_kde_merge_agg", model)


def kde_density(model: Model, x: Point) -> Column:
    """The model's density at x."""
    return _at("pwl_kde_density", model, x)


def kde_log_density(model: Model, x: Point) -> Column:
    """The natural logarithm of the model's density at x."""
    return _at("pwl_kde_log_density", model, x)


def kde_cdf(model: Model, x: Operand) -> Column:
    """The share of a 1-D model's mass that lies below x."""
    return _at("pwl_kde_cdf", model, x)


def kde_quantile(model: Model, p: Operand) -> Column:
    """An x whose exact cdf under a 1-D model is within the tolerance of p."""
    return _call("pwl_kde_quantile", model, p)


def kde_grid(model: Model, n: int = 200, *, dimensions: int = 1) -> Column:
    """An array of structs (x, density), n along each column. In 2 dimensions x is an array."""
    return _call("pwl_kde_grid", model, F.lit(operator.index(n)), dimensions=dimensions)


def kde_info(model: Model) -> Column:
    """A struct of the model's rows, dimensions, kernel, bandwidth and algorithm."""
    return _call("pwl_kde_info", model)


def _at(function: str, model: Model, x: Point) -> Column:
    return _call(function, model, _point(function, x))


def _point(function: str, x: object) -> Column:
    if isinstance(x, list | tuple | np.ndarray) and len(x) > 0:
        return F.array(*(_column(function, each) for each in x))
    return _column(function, x)


def _constant(name: str, value: object) -> Column:
    if is_column(value):
        return value
    if isinstance(value, str | bool | np.bool_):
        return F.lit(str(value))
    try:
        plain = _plain(value)
        items = plain if isinstance(plain, list) else [plain]
        return F.array(*(F.lit(x if x is None else toListPerColumn(x)[0]) for x in items))
    except TypeError as error:
        raise TypeError(f"{name}: {error}") from error


def _named(name: str, value: Column) -> Column:
    return F.call_function("internal_pwl_named", F.lit(name), value)

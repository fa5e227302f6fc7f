"""The params of KernelDensity and its model, with the accessors that pyspark.ml has for each."""

from collections.abc import Callable, Sequence
from functools import partial, update_wrapper
from typing import Any, SupportsFloat, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyspark.ml.param import Param, Params, TypeConverters

P = TypeVar("P", bound=Params)


def _param(name: str, converter: Callable[[Any], Any], doc: str) -> Param[Any]:
    # Not a closure, which would keep a param map from being pickled.
    convert = update_wrapper(partial(_convert, converter), converter)
    return Param(Params._dummy(), name, doc, convert)


def _convert(converter: Callable[[Any], Any], value: Any) -> Any:
    return converter(_plain(value))


def _plain(value: Any) -> Any:
    """Python's own values for NumPy's, most of which PySpark's converters refuse."""
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if not hasattr(value, "__array__"):
        return value
    array = np.asarray(value)
    if array.dtype.kind in "mM":  # tolist() would give a bare count of nanoseconds.
        raise TypeError(f"It takes no {array.dtype}; give a number in the column's units.")
    if array.dtype.kind == "O" and array.ndim > 0:
        return _plain(array.tolist())
    # A long double stays one in tolist().
    return (array.astype(float) if array.dtype.kind == "f" else array).tolist()


# PySpark reads a Java array back only if its converter's name starts with "toList".
def toListPerColumn(value: Any) -> list[float]:
    try:
        return TypeConverters.toListFloat([value] if np.ndim(value) == 0 else value)
    except TypeError as error:
        raise TypeError(
            f"It takes a number for each column, not {value!r}. A date counts in days from 1970, "
            "and a timestamp in seconds."
        ) from error


def toListOfBandwidths(value: Any) -> list[float]:
    if isinstance(value, str):
        raise TypeError(f"It takes numbers; for a rule, set bandwidthRule={value!r}.")
    return toListPerColumn(value)


def _to_tolerance(value: Any) -> float:
    """As float32, both ends of the range fall just outside it."""
    ends = {float(np.float32(end)): end for end in (1e-9, 0.1)}
    tolerance = TypeConverters.toFloat(value)
    return ends.get(tolerance, tolerance)


class ModelParams(Params):
    """Every param, and setters for those that may change after a fit."""

    inputCols: Param[list[str]] = _param(
        "inputCols", TypeConverters.toListString, "numeric columns; set this or featuresCol"
    )
    featuresCol: Param[str] = _param(
        "featuresCol",
        TypeConverters.toString,
        "one vector or numeric array column; set this or inputCols",
    )
    kernel: Param[str] = _param(
        "kernel",
        TypeConverters.toString,
        "gaussian, tophat, epanechnikov, exponential, linear, cosine, quartic (biweight) or cauchy",
    )
    bandwidth: Param[list[float]] = _param(
        "bandwidth",
        toListOfBandwidths,
        "one value or one per column, in the data's units; overrides the rule",
    )
    bandwidthRule: Param[str] = _param(
        "bandwidthRule", TypeConverters.toString, "scott, silverman, sj (one column) or cv"
    )
    lowerBounds: Param[list[float]] = _param(
        "lowerBounds",
        toListPerColumn,
        "one per column, or -inf for none; samples are mirrored in it",
    )
    upperBounds: Param[list[float]] = _param(
        "upperBounds",
        toListPerColumn,
        "one per column, or inf for none; samples are mirrored in it",
    )
    periods: Param[list[float]] = _param(
        "periods", toListPerColumn, "one per column, or 0 for none; such as 24 for hours"
    )
    geographic: Param[bool] = _param(
        "geographic",
        TypeConverters.toBoolean,
        "the columns are longitude and latitude; the bandwidth is in km",
    )
    covariance: Param[str] = _param(
        "covariance",
        TypeConverters.toString,
        "diagonal, or full for a rule to scale the rows' covariance",
    )
    weightCol: Param[str] = _param(
        "weightCol", TypeConverters.toString, "a column of weights that are not negative"
    )
    weightType: Param[str] = _param(
        "weightType",
        TypeConverters.toString,
        "reliability, or frequency for counts of repeated rows",
    )
    groupCol: Param[str] = _param(
        "groupCol", TypeConverters.toString, "a column with one density for each value"
    )
    groupCols: Param[list[str]] = _param(
        "groupCols", TypeConverters.toListString, "columns with one density for each combination"
    )
    handleInvalid: Param[str] = _param(
        "handleInvalid", TypeConverters.toString, "error or skip, for a group that cannot be fitted"
    )
    tolerance: Param[float] = _param(
        "tolerance", _to_tolerance, "the relative error of a density, from 1e-9 to 0.1"
    )
    leaveOneOut: Param[bool] = _param(
        "leaveOneOut", TypeConverters.toBoolean, "score training rows without their own weight"
    )
    densityCol: Param[str] = _param(
        "densityCol", TypeConverters.toString, "the output column of the density; empty for none"
    )
    logDensityCol: Param[str] = _param(
        "logDensityCol",
        TypeConverters.toString,
        "the output column of its logarithm; empty for none",
    )
    cdfCol: Param[str] = _param(
        "cdfCol", TypeConverters.toString, "the output column of the cdf, in one dimension"
    )

    def __init__(self) -> None:
        super().__init__()
        self._setDefault(
            kernel="gaussian",
            bandwidthRule="scott",
            geographic=False,
            covariance="diagonal",
            weightType="reliability",
            handleInvalid="error",
            tolerance=1e-4,
            leaveOneOut=False,
            densityCol="density",
            logDensityCol="log_density",
        )

    def getInputCols(self) -> list[str]:
        """Gets :attr:`inputCols`."""
        return self.getOrDefault(self.inputCols)

    def getFeaturesCol(self) -> str:
        """Gets :attr:`featuresCol`."""
        return self.getOrDefault(self.featuresCol)

    def getKernel(self) -> str:
        """Gets :attr:`kernel`."""
        return self.getOrDefault(self.kernel)

    def getBandwidth(self) -> list[float]:
        """Gets :attr:`bandwidth`."""
        return self.getOrDefault(self.bandwidth)

    def getBandwidthRule(self) -> str:
        """Gets :attr:`bandwidthRule`."""
        return self.getOrDefault(self.bandwidthRule)

    def getLowerBounds(self) -> list[float]:
        """Gets :attr:`lowerBounds`."""
        return self.getOrDefault(self.lowerBounds)

    def getUpperBounds(self) -> list[float]:
        """Gets :attr:`upperBounds`."""
        return self.getOrDefault(self.upperBounds)

    def getPeriods(self) -> list[float]:
        """Gets :attr:`periods`."""
        return self.getOrDefault(self.periods)

    def getGeographic(self) -> bool:
        """Gets :attr:`geographic`."""
        return self.getOrDefault(self.geographic)

    def getCovariance(self) -> str:
        """Gets :attr:`covariance`."""
        return self.getOrDefault(self.covariance)

    def getWeightCol(self) -> str:
        """Gets :attr:`weightCol`."""
        return self.getOrDefault(self.weightCol)

    def getWeightType(self) -> str:
        """Gets :attr:`weightType`."""
        return self.getOrDefault(self.weightType)

    def getGroupCol(self) -> str:
        """Gets :attr:`groupCol`."""
        return self.getOrDefault(self.groupCol)

    def getGroupCols(self) -> list[str]:
        """Gets :attr:`groupCols`."""
        return self.getOrDefault(self.groupCols)

    def getHandleInvalid(self) -> str:
        """Gets :attr:`handleInvalid`."""
        return self.getOrDefault(self.handleInvalid)

    def getTolerance(self) -> float:
        """Gets :attr:`tolerance`."""
        return self.getOrDefault(self.tolerance)

    def getLeaveOneOut(self) -> bool:
        """Gets :attr:`leaveOneOut`."""
        return self.getOrDefault(self.leaveOneOut)

    def getDensityCol(self) -> str:
        """Gets :attr:`densityCol`."""
        return self.getOrDefault(self.densityCol)

    def getLogDensityCol(self) -> str:
        """Gets :attr:`logDensityCol`."""
        return self.getOrDefault(self.logDensityCol)

    def getCdfCol(self) -> str:
        """Gets :attr:`cdfCol`."""
        return self.getOrDefault(self.cdfCol)

    def setInputCols(self: P, value: Sequence[str] | NDArray[Any]) -> P:
        """Sets :attr:`inputCols`."""
        return self._set(inputCols=value)

    def setFeaturesCol(self: P, value: str) -> P:
        """Sets :attr:`featuresCol`."""
        return self._set(featuresCol=value)

    def setWeightCol(self: P, value: str) -> P:
        """Sets :attr:`weightCol`."""
        return self._set(weightCol=value)

    def setGroupCol(self: P, value: str) -> P:
        """Sets :attr:`groupCol`."""
        return self._set(groupCol=value)

    def setGroupCols(self: P, value: Sequence[str] | NDArray[Any]) -> P:
        """Sets :attr:`groupCols`."""
        return self._set(groupCols=value)

    def setLeaveOneOut(self: P, value: bool | np.bool_) -> P:
        """Sets :attr:`leaveOneOut`."""
        return self._set(leaveOneOut=value)

    def setDensityCol(self: P, value: str) -> P:
        """Sets :attr:`densityCol`."""
        return self._set(densityCol=value)

    def setLogDensityCol(self: P, value: str) -> P:
        """Sets :attr:`logDensityCol`."""
        return self._set(logDensityCol=value)

    def setCdfCol(self: P, value: str) -> P:
        """Sets :attr:`cdfCol`."""
        return self._set(cdfCol=value)


class EstimatorParams(ModelParams):
    """Adds setters for the params that a fit fixes."""

    def setKernel(self: P, value: str) -> P:
        """Sets :attr:`kernel`."""
        return self._set(kernel=value)

    def setBandwidth(self: P, value: ArrayLike) -> P:
        """Sets :attr:`bandwidth`."""
        return self._set(bandwidth=value)

    def setBandwidthRule(self: P, value: str) -> P:
        """Sets :attr:`bandwidthRule`."""
        return self._set(bandwidthRule=value)

    def setLowerBounds(self: P, value: ArrayLike) -> P:
        """Sets :attr:`lowerBounds`."""
        return self._set(lowerBounds=value)

    def setUpperBounds(self: P, value: ArrayLike) -> P:
        """Sets :attr:`upperBounds`."""
        return self._set(upperBounds=value)

    def setPeriods(self: P, value: ArrayLike) -> P:
        """Sets :attr:`periods`."""
        return self._set(periods=value)

    def setGeographic(self: P, value: bool | np.bool_) -> P:
        """Sets :attr:`geographic`."""
        return self._set(geographic=value)

    def setCovariance(self: P, value: str) -> P:
        """Sets :attr:`covariance`."""
        return self._set(covariance=value)

    def setWeightType(self: P, value: str) -> P:
        """Sets :attr:`weightType`."""
        return self._set(weightType=value)

    def setHandleInvalid(self: P, value: str) -> P:
        """Sets :attr:`handleInvalid`."""
        return self._set(handleInvalid=value)

    def setTolerance(self: P, value: SupportsFloat) -> P:
        """Sets :attr:`tolerance`."""
        return self._set(tolerance=value)

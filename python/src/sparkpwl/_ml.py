"""Kernel density estimation as pyspark.ml stages."""

import json
import operator
import sys
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from pyspark import keyword_only
from pyspark.ml.util import JavaMLReadable, JavaMLReader, JavaMLWritable, MLReadable
from pyspark.ml.wrapper import JavaEstimator, JavaModel
from pyspark.sql import DataFrame, SparkSession

from sparkpwl import _jar, _requests, _session
from sparkpwl._params import EstimatorParams, ModelParams

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# PySpark takes a stage's Python module and its Java package to have the same name, when it loads
# one by itself or inside a pipeline. So this module goes by that name too.
JAVA_PACKAGE = "io.sparkpwl.ml"
sys.modules[JAVA_PACKAGE] = sys.modules[__name__]

Stage = TypeVar("Stage", bound=MLReadable[Any])


def _load_classes() -> None:
    spark = _session.active()
    if _session.is_classic(spark):
        _jar.load_everywhere(spark.sparkContext)
    elif spark.version.startswith("3."):
        raise NotImplementedError(
            "Spark Connect runs pyspark.ml from Spark 4 on. Upgrade, or use a classic session."
        )


class _Readable(JavaMLReadable[Stage]):
    @classmethod
    def read(cls) -> JavaMLReader[Stage]:
        """A reader of what Python or Java saved, in this or any earlier release."""
        _load_classes()
        return super().read()


class KernelDensityModel(JavaModel, ModelParams, _Readable["KernelDensityModel"], JavaMLWritable):
    """A fitted density, within the error bounds that :class:`KernelDensity` states.

    ``transform`` keeps the rows and their order, and adds the output columns. A row with a NULL or
    NaN coordinate, or of a group that was unseen or skipped, gets NULL.
    """

    __module__ = JAVA_PACKAGE

    @property
    def algorithm(self) -> str:
        """How the largest group is scored. It may change between releases; the bounds do not."""
        return str(_requests.value(self, "algorithm"))

    @property
    def fittedBandwidth(self) -> list[float]:
        """The bandwidth of each column. With groups, see :attr:`summary`."""
        return list(_requests.value(self, "fittedBandwidth"))

    @property
    def summary(self) -> DataFrame:
        """A row for each fitted group: group (as text), rows, weight, bandwidth and algorithm."""
        return _requests.frame(self, "summary")

    @property
    def numRows(self) -> int:
        """The training rows that were used."""
        return int(_requests.value(self, "numRows"))

    @property
    def numLeftOut(self) -> int:
        """The training rows that were left out for a NULL or NaN coordinate or weight."""
        return int(_requests.value(self, "numLeftOut"))

    @property
    def numGroups(self) -> int:
        """The fitted groups; 1 for a model without groups."""
        return int(_requests.value(self, "numGroups"))

    @property
    def skippedGroups(self) -> list[str | None]:
        """The groups that ``handleInvalid="skip"`` skipped, as text."""
        return list(_requests.value(self, "skippedGroups"))

    @property
    def isDistributed(self) -> bool:
        """Whether the samples are over ``spark.pwl.kde.broadcastSize``, and stay on executors."""
        return bool(_requests.value(self, "isDistributed"))

    def quantile(self, p: float) -> float:
        """In one dimension, an x whose exact cdf is within the tolerance of p."""
        return float(_requests.value(self, "quantile", float(p)))

    def quantileByGroup(self, p: float) -> DataFrame:
        """A row for each fitted group: its columns, and its ``quantile``."""
        return _requests.frame(self, "quantileByGroup", float(p))

    def level(self, mass: float) -> float:
        """The density that this share of the training weight lies at or above."""
        return float(_requests.value(self, "level", float(mass)))

    def levelByGroup(self, mass: float) -> DataFrame:
        """A row for each fitted group: its columns, and its ``level``."""
        return _requests.frame(self, "levelByGroup", float(mass))

    def sample(self, n: int, seed: int) -> DataFrame:
        """n random draws from each group's density, in the group and input columns."""
        return _requests.frame(self, "sample", operator.index(n), operator.index(seed))

    def grid(self, n: int) -> DataFrame:
        """In one or two dimensions, n points along each column for each group, with scores."""
        return _requests.frame(self, "grid", operator.index(n))

    def plot(
        self, ax: "Axes | None" = None, *, masses: ArrayLike = (0.5, 0.9), points: int | None = None
    ) -> "Axes":
        """Draws the density on Matplotlib axes, and returns them.

        One column gives a curve for each of up to 12 groups. Two give a heat map with contours, or
        with groups, the contours of each.

        Parameters
        ----------
        ax
            Where to draw; by default on a new figure.
        masses
            Up to five shares of the training weight. Each has a contour, at its :meth:`level`.
        points
            The :meth:`grid`'s points along each column; by default as many as the bandwidth needs.
        """
        try:
            from sparkpwl import _plot
        except ModuleNotFoundError as missing:
            raise ImportError(
                f"plot needs Matplotlib ({missing}). Install sparkpwl's extra 'plot', or run "
                "`pip install matplotlib`."
            ) from missing
        if ax is not None and not hasattr(ax, "plot"):
            raise TypeError(f"ax must be one Matplotlib Axes, but is a {type(ax).__name__}.")
        count = "auto" if points is None else operator.index(points)
        shares = map(float, np.ravel(masses))
        picture = json.loads(_requests.value(self, "plot", count, *shares))
        for warning in picture["warnings"]:
            warnings.warn(warning, stacklevel=2)
        return _plot.draw(picture, ax)

    def toBytes(self) -> bytes:
        """The model as ``pwl_kde_density`` and the other SQL functions take it."""
        return bytes(_requests.value(self, "toBytes"))

    def register(self, spark: SparkSession, name: str) -> None:
        """Adds a temporary SQL function for the density, of any groups and the inputs."""
        _requests.value(self, "register", name, spark=spark)

    def registerLog(self, spark: SparkSession, name: str) -> None:
        """As :meth:`register`, for the log density."""
        _requests.value(self, "registerLog", name, spark=spark)

    def unpersist(self) -> None:
        """Frees what executors hold for the model, which can still be used."""
        _requests.value(self, "unpersist")


class KernelDensity(
    JavaEstimator[KernelDensityModel], EstimatorParams, _Readable["KernelDensity"], JavaMLWritable
):
    """Kernel density estimation on any number of rows.

    >>> model = KernelDensity(inputCols=["lon", "lat"], geographic=True).fit(train)
    >>> model.transform(test)  # adds density and log_density

    Let E be log K(0) minus the exact log density. Where E ≤ 30, the density is within
    ``tolerance``, relative. Beyond, its logarithm is within tolerance × E. A compact kernel's
    density may be off by a further 1e-14 × K(0). A training row with a NULL or NaN coordinate or
    weight is left out, counted and logged.

    A bandwidth is the Gaussian's standard deviation, a compact kernel's radius, the exponential's
    scale or Cauchy's gamma. ``explainParams()`` describes each param.
    """

    __module__ = JAVA_PACKAGE
    _input_kwargs: dict[str, Any]

    @keyword_only
    def __init__(
        self,
        *,
        inputCols: Sequence[str] | None = None,
        featuresCol: str | None = None,
        kernel: str = "gaussian",
        bandwidth: ArrayLike | None = None,
        bandwidthRule: str = "scott",
        lowerBounds: ArrayLike | None = None,
        upperBounds: ArrayLike | None = None,
        periods: ArrayLike | None = None,
        geographic: bool = False,
        covariance: str = "diagonal",
        weightCol: str | None = None,
        weightType: str = "reliability",
        groupCol: str | None = None,
        groupCols: Sequence[str] | None = None,
        handleInvalid: str = "error",
        tolerance: float = 1e-4,
        leaveOneOut: bool = False,
        densityCol: str = "density",
        logDensityCol: str = "log_density",
        cdfCol: str | None = None,
    ) -> None:
        super().__init__()
        _load_classes()
        self._java_obj = self._new_java_obj(f"{JAVA_PACKAGE}.KernelDensity", self.uid)
        self.setParams(**self._input_kwargs)

    def setParams(self, **params: Any) -> "KernelDensity":
        """Sets params by the constructor's names. One that is None stays as it is."""
        for name in params:
            if not isinstance(getattr(self, name, None), type(self.kernel)):
                raise TypeError(f"KernelDensity has no param {name!r}; see explainParams().")
        return self._set(**{name: value for name, value in params.items() if value is not None})

    def _create_model(self, java_model: Any) -> KernelDensityModel:
        return KernelDensityModel(java_model)

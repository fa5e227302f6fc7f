"""Any function at native speed in PySpark, within a stated tolerance; and kernel densities.

>>> spark = sparkpwl.configure(SparkSession.builder).getOrCreate()
>>> df.select(sparkpwl.gauss("x"))
>>> j1 = sparkpwl.approximate(scipy.special.j1, 0, 50, tolerance=1e-6)
>>> df.select(j1("x"))
>>> sparkpwl.KernelDensity(inputCols=["a", "b"]).fit(df).transform(df)

The names in ``__all__`` are the whole public API.
"""

from sparkpwl._approximate import Approximation, approximate
from sparkpwl._functions import (
    approx,
    besselj0,
    cauchy,
    erf,
    eval,
    gauss,
    info,
    interp,
    norm_cdf,
    norm_ppf,
)
from sparkpwl._kde_functions import (
    kde_agg,
    kde_cdf,
    kde_density,
    kde_grid,
    kde_info,
    kde_log_density,
    kde_merge_agg,
    kde_quantile,
)
from sparkpwl._ml import KernelDensity, KernelDensityModel
from sparkpwl._sampling import DesignError
from sparkpwl._session import configure, register
from sparkpwl._version import VERSION

__version__ = VERSION

__all__ = [
    "Approximation",
    "DesignError",
    "KernelDensity",
    "KernelDensityModel",
    "approx",
    "approximate",
    "besselj0",
    "cauchy",
    "configure",
    "erf",
    "eval",
    "gauss",
    "info",
    "interp",
    "kde_agg",
    "kde_cdf",
    "kde_density",
    "kde_grid",
    "kde_info",
    "kde_log_density",
    "kde_merge_agg",
    "kde_quantile",
    "norm_cdf",
    "norm_ppf",
    "register",
]

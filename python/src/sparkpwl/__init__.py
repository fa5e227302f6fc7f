"""Any function at native speed in PySpark, within a stated tolerance; and kernel densities.

>>> spark = sparkpwl.configure(SparkSession.builder).getOrCreate()
>>> df.select(sparkpwl.gauss("x"))
>>> j1 = sparkpwl.approximate(scipy.special.j1, 0, 50, tolerance=1e-6)
>>> df.select(j1("x"))
>>> sparkpwl.KernelDensity(inputCols=["a", "b"]).fit(df).transform(df)

The public API is the names in ``__all__``, and ``eval``, with which ``import *`` would hide
Python's own.
"""

from sparkpwl._approximate import Approximation, approximate
from sparkpwl._distributions import (
    beta_cdf,
    beta_isf,
    beta_logpdf,
    beta_pdf,
    beta_ppf,
    beta_sf,
    chi2_cdf,
    chi2_isf,
    chi2_logpdf,
    chi2_pdf,
    chi2_ppf,
    chi2_sf,
    f_cdf,
    f_isf,
    f_logpdf,
    f_pdf,
    f_ppf,
    f_sf,
    gamma_cdf,
    gamma_isf,
    gamma_logpdf,
    gamma_pdf,
    gamma_ppf,
    gamma_sf,
    norm_isf,
    norm_logcdf,
    norm_logpdf,
    norm_logsf,
    norm_pdf,
    norm_sf,
    t_cdf,
    t_isf,
    t_logpdf,
    t_pdf,
    t_ppf,
    t_sf,
)
from sparkpwl._functions import (
    approx,
    besselj0,
    cauchy,
    erf,
    gauss,
    info,
    interp,
    norm_cdf,
    norm_ppf,
)
from sparkpwl._functions import eval as eval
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
    "beta_cdf",
    "beta_isf",
    "beta_logpdf",
    "beta_pdf",
    "beta_ppf",
    "beta_sf",
    "cauchy",
    "chi2_cdf",
    "chi2_isf",
    "chi2_logpdf",
    "chi2_pdf",
    "chi2_ppf",
    "chi2_sf",
    "configure",
    "erf",
    "f_cdf",
    "f_isf",
    "f_logpdf",
    "f_pdf",
    "f_ppf",
    "f_sf",
    "gamma_cdf",
    "gamma_isf",
    "gamma_logpdf",
    "gamma_pdf",
    "gamma_ppf",
    "gamma_sf",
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
    "norm_isf",
    "norm_logcdf",
    "norm_logpdf",
    "norm_logsf",
    "norm_pdf",
    "norm_ppf",
    "norm_sf",
    "register",
    "t_cdf",
    "t_isf",
    "t_logpdf",
    "t_pdf",
    "t_ppf",
    "t_sf",
]

"""The distributions as Column functions, with SciPy's names, order and meanings.

In the standard form a result is within tolerance × max(1, |exact|). Densities, probabilities, and
the quantiles of families that start at 0 also keep min(1000 × tolerance, 0.01), relative, down to
1e-300. Constant shapes get a table, and shapes from a column the exact formula.
"""

from pyspark.sql import Column

from sparkpwl._functions import Operand, _located


def norm_pdf(
    x: Operand, mean: Operand = 0.0, sd: Operand = 1.0, *, tolerance: float | None = None
) -> Column:
    """The normal distribution's density."""
    return _located("pwl_norm_pdf", x, mean, sd, tolerance=tolerance)


def norm_logpdf(
    x: Operand, mean: Operand = 0.0, sd: Operand = 1.0, *, tolerance: float | None = None
) -> Column:
    """The normal distribution's log density."""
    return _located("pwl_norm_logpdf", x, mean, sd, tolerance=tolerance)


def norm_sf(
    x: Operand, mean: Operand = 0.0, sd: Operand = 1.0, *, tolerance: float | None = None
) -> Column:
    """The normal distribution's probability above x."""
    return _located("pwl_norm_sf", x, mean, sd, tolerance=tolerance)


def norm_isf(
    p: Operand, mean: Operand = 0.0, sd: Operand = 1.0, *, tolerance: float | None = None
) -> Column:
    """The normal distribution's x with probability p above it."""
    return _located("pwl_norm_isf", p, mean, sd, tolerance=tolerance)


def norm_logcdf(
    x: Operand, mean: Operand = 0.0, sd: Operand = 1.0, *, tolerance: float | None = None
) -> Column:
    """The normal distribution's log probability below x."""
    return _located("pwl_norm_logcdf", x, mean, sd, tolerance=tolerance)


def norm_logsf(
    x: Operand, mean: Operand = 0.0, sd: Operand = 1.0, *, tolerance: float | None = None
) -> Column:
    """The normal distribution's log probability above x."""
    return _located("pwl_norm_logsf", x, mean, sd, tolerance=tolerance)


def t_pdf(
    x: Operand,
    df: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The Student's t distribution's density."""
    return _located("pwl_t_pdf", x, df, loc, scale, tolerance=tolerance)


def t_logpdf(
    x: Operand,
    df: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The Student's t distribution's log density."""
    return _located("pwl_t_logpdf", x, df, loc, scale, tolerance=tolerance)


def t_cdf(
    x: Operand,
    df: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The Student's t distribution's probability below x."""
    return _located("pwl_t_cdf", x, df, loc, scale, tolerance=tolerance)


def t_sf(
    x: Operand,
    df: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The Student's t distribution's probability above x."""
    return _located("pwl_t_sf", x, df, loc, scale, tolerance=tolerance)


def t_ppf(
    p: Operand,
    df: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The Student's t distribution's x with probability p below it."""
    return _located("pwl_t_ppf", p, df, loc, scale, tolerance=tolerance)


def t_isf(
    p: Operand,
    df: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The Student's t distribution's x with probability p above it."""
    return _located("pwl_t_isf", p, df, loc, scale, tolerance=tolerance)


def chi2_pdf(
    x: Operand,
    df: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The chi-square distribution's density."""
    return _located("pwl_chi2_pdf", x, df, loc, scale, tolerance=tolerance)


def chi2_logpdf(
    x: Operand,
    df: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The chi-square distribution's log density."""
    return _located("pwl_chi2_logpdf", x, df, loc, scale, tolerance=tolerance)


def chi2_cdf(
    x: Operand,
    df: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The chi-square distribution's probability below x."""
    return _located("pwl_chi2_cdf", x, df, loc, scale, tolerance=tolerance)


def chi2_sf(
    x: Operand,
    df: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The chi-square distribution's probability above x."""
    return _located("pwl_chi2_sf", x, df, loc, scale, tolerance=tolerance)


def chi2_ppf(
    p: Operand,
    df: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The chi-square distribution's x with probability p below it."""
    return _located("pwl_chi2_ppf", p, df, loc, scale, tolerance=tolerance)


def chi2_isf(
    p: Operand,
    df: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The chi-square distribution's x with probability p above it."""
    return _located("pwl_chi2_isf", p, df, loc, scale, tolerance=tolerance)


def f_pdf(
    x: Operand,
    dfn: Operand,
    dfd: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The F distribution's density."""
    return _located("pwl_f_pdf", x, dfn, dfd, loc, scale, tolerance=tolerance)


def f_logpdf(
    x: Operand,
    dfn: Operand,
    dfd: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The F distribution's log density."""
    return _located("pwl_f_logpdf", x, dfn, dfd, loc, scale, tolerance=tolerance)


def f_cdf(
    x: Operand,
    dfn: Operand,
    dfd: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The F distribution's probability below x."""
    return _located("pwl_f_cdf", x, dfn, dfd, loc, scale, tolerance=tolerance)


def f_sf(
    x: Operand,
    dfn: Operand,
    dfd: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The F distribution's probability above x."""
    return _located("pwl_f_sf", x, dfn, dfd, loc, scale, tolerance=tolerance)


def f_ppf(
    p: Operand,
    dfn: Operand,
    dfd: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The F distribution's x with probability p below it."""
    return _located("pwl_f_ppf", p, dfn, dfd, loc, scale, tolerance=tolerance)


def f_isf(
    p: Operand,
    dfn: Operand,
    dfd: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The F distribution's x with probability p above it."""
    return _located("pwl_f_isf", p, dfn, dfd, loc, scale, tolerance=tolerance)


def gamma_pdf(
    x: Operand,
    a: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The gamma distribution's density."""
    return _located("pwl_gamma_pdf", x, a, loc, scale, tolerance=tolerance)


def gamma_logpdf(
    x: Operand,
    a: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The gamma distribution's log density."""
    return _located("pwl_gamma_logpdf", x, a, loc, scale, tolerance=tolerance)


def gamma_cdf(
    x: Operand,
    a: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The gamma distribution's probability below x."""
    return _located("pwl_gamma_cdf", x, a, loc, scale, tolerance=tolerance)


def gamma_sf(
    x: Operand,
    a: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The gamma distribution's probability above x."""
    return _located("pwl_gamma_sf", x, a, loc, scale, tolerance=tolerance)


def gamma_ppf(
    p: Operand,
    a: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The gamma distribution's x with probability p below it."""
    return _located("pwl_gamma_ppf", p, a, loc, scale, tolerance=tolerance)


def gamma_isf(
    p: Operand,
    a: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The gamma distribution's x with probability p above it."""
    return _located("pwl_gamma_isf", p, a, loc, scale, tolerance=tolerance)


def beta_pdf(
    x: Operand,
    a: Operand,
    b: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The beta distribution's density."""
    return _located("pwl_beta_pdf", x, a, b, loc, scale, tolerance=tolerance)


def beta_logpdf(
    x: Operand,
    a: Operand,
    b: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The beta distribution's log density."""
    return _located("pwl_beta_logpdf", x, a, b, loc, scale, tolerance=tolerance)


def beta_cdf(
    x: Operand,
    a: Operand,
    b: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The beta distribution's probability below x."""
    return _located("pwl_beta_cdf", x, a, b, loc, scale, tolerance=tolerance)


def beta_sf(
    x: Operand,
    a: Operand,
    b: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The beta distribution's probability above x."""
    return _located("pwl_beta_sf", x, a, b, loc, scale, tolerance=tolerance)


def beta_ppf(
    p: Operand,
    a: Operand,
    b: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The beta distribution's x with probability p below it."""
    return _located("pwl_beta_ppf", p, a, b, loc, scale, tolerance=tolerance)


def beta_isf(
    p: Operand,
    a: Operand,
    b: Operand,
    loc: Operand = 0.0,
    scale: Operand = 1.0,
    *,
    tolerance: float | None = None,
) -> Column:
    """The beta distribution's x with probability p above it."""
    return _located("pwl_beta_isf", p, a, b, loc, scale, tolerance=tolerance)

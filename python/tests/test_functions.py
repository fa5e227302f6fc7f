import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pyspark.errors import AnalysisException
from pyspark.sql import functions as F
from scipy import special, stats

import sparkpwl
from frames import column, frame, values

X = np.random.default_rng(1).normal(0, 3, 500)


def test_built_ins_match_scipy(spark):
    p = np.linspace(0.001, 0.999, X.size)
    sd = np.linspace(1, 4, X.size)
    cases = [
        (sparkpwl.gauss("x"), stats.norm.pdf(X)),
        (sparkpwl.gauss(F.col("x"), np.float32(1), "sd"), stats.norm.pdf(X, 1, sd)),
        (sparkpwl.gauss("x", sd=2), stats.norm.pdf(X, 0, 2)),
        (sparkpwl.cauchy("x"), stats.cauchy.pdf(X)),
        (sparkpwl.cauchy("x", x0=-1, gamma=np.int64(3)), stats.cauchy.pdf(X, -1, 3)),
        (sparkpwl.besselj0("x"), special.j0(X)),
        (sparkpwl.norm_cdf("x"), stats.norm.cdf(X)),
        (sparkpwl.norm_cdf("x", mean=2), stats.norm.cdf(X, 2)),
        (sparkpwl.norm_ppf("p"), stats.norm.ppf(p)),
        (sparkpwl.norm_ppf("p", 5, 0.5), stats.norm.ppf(p, 5, 0.5)),
        (sparkpwl.erf("x"), special.erf(X)),
        (sparkpwl.approx(F.sin("x"), -2, 2), np.sin(X)),
    ]
    rows = frame(spark, x=X, p=p, sd=sd).select(*(call for call, _ in cases)).collect()
    assert_allclose(np.transpose(rows), [exact for _, exact in cases], rtol=0, atol=1e-6)


def test_a_calls_tolerance_overrides_the_sessions(spark):
    p = np.linspace(0.001, 0.999, X.size)
    cases = [
        (sparkpwl.gauss("x", tolerance=1e-9), stats.norm.pdf(X)),
        (sparkpwl.gauss("x", sd=2, tolerance=np.float32(9e-10)), stats.norm.pdf(X, 0, 2)),
        (sparkpwl.cauchy("x", tolerance=1e-9), stats.cauchy.pdf(X)),
        (sparkpwl.besselj0("x", tolerance=1e-9), special.j0(X)),
        (sparkpwl.norm_cdf("x", tolerance=1e-9), stats.norm.cdf(X)),
        (sparkpwl.norm_ppf("p", tolerance=1e-9), stats.norm.ppf(p)),
        (sparkpwl.erf("x", tolerance=1e-9), special.erf(X)),
        (sparkpwl.info("pwl_erf", tolerance=0.01).tolerance, np.full(X.size, 0.01)),
    ]
    result = frame(spark, x=X, p=p).select(*(call for call, _ in cases))
    assert result.columns[0] == "pwl_gauss(x)"
    assert_allclose(np.transpose(result.collect()), [e for _, e in cases], rtol=0, atol=1e-9)


def test_only_a_classic_dataframe_keeps_the_sessions_tolerance(spark, classic):
    df = spark.range(1).select(
        sparkpwl.info("pwl_erf").tolerance, sparkpwl.info("pwl_erf", tolerance=1e-5).tolerance
    )
    query = spark.sql("SELECT pwl_info('pwl_erf').tolerance")
    assert tuple(df.first()) == (1e-6, 1e-5)
    spark.conf.set("spark.pwl.tolerance", "1e-3")
    try:
        expected = 1e-6 if spark is classic else 1e-3
        assert tuple(df.where("true").first()) == (expected, 1e-5)
        assert query.first()[0] == expected
    finally:
        spark.conf.unset("spark.pwl.tolerance")


def test_every_sql_function_has_a_column_function(classic):
    names = column(classic.sql("SHOW FUNCTIONS LIKE 'pwl_*'"), "function")
    assert len(names) >= 10
    assert {name.removeprefix("pwl_") for name in names} <= {*sparkpwl.__all__, "eval"}


def test_special_values(spark):
    null, nan, far = values(spark, sparkpwl.norm_cdf("x"), [None, math.nan, math.inf])
    assert (null, math.isnan(nan), far) == (None, True, 1)


def test_approx_takes_its_own_tolerance(classic):
    x = np.linspace(0, 3, 500)
    errors = values(classic, sparkpwl.approx(F.sin("x"), 0, 3, 0.01), x) - np.sin(x)
    assert 1e-4 < np.abs(errors).max() <= 0.01


def test_interp_matches_numpy_on_many_knots_and_keeps_a_short_name(spark):
    knots = np.cumsum(np.random.default_rng(2).uniform(1e-4, 1e-3, 20_000)) - 5
    heights = np.sin(7 * knots)
    result = frame(spark, x=X).select(sparkpwl.interp("x", knots, heights))
    assert result.columns == ["pwl_interp(x, knots, values)"]
    assert_allclose(np.ravel(result.collect()), np.interp(X, knots, heights), rtol=0, atol=1e-12)


def test_interp_takes_array_columns(classic):
    df = frame(classic, x=[1.0, 3.0]).withColumn("v", F.array(F.lit(0.0), F.col("x")))
    assert column(df, sparkpwl.interp("x", [0, 4], "v")) == [0.25, 2.25]


def test_info_has_the_version_of_the_package(spark):
    [about] = values(spark, sparkpwl.info("pwl_gauss"), [0.0])
    assert about.library_version == sparkpwl.__version__
    assert 0 < about.max_error <= about.tolerance == 1e-6


def test_mistakes_are_named(classic):
    with pytest.raises(TypeError, match=r"pwl_gauss takes a Column.*not ndarray"):
        sparkpwl.gauss(X)
    with pytest.raises(TypeError, match=r"use sparkpwl\.approximate"):
        sparkpwl.approx(math.sin, 0, 1)
    with pytest.raises(ValueError, match="knots must have one dimension"):
        sparkpwl.interp("x", [[0, 1]], [0, 1])
    with pytest.raises(AnalysisException, match="increas"):
        values(classic, sparkpwl.interp("x", [1, 0], [0, 1]), [0.5])

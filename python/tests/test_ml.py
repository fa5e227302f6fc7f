import contextlib
import inspect
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pyspark.errors import IllegalArgumentException
from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml.feature import VectorAssembler
from pyspark.ml.tuning import ParamGridBuilder
from pyspark.sql import functions as F
from scipy import stats

from frames import column, frame
from sparkpwl import KernelDensity, KernelDensityModel

A, B = np.random.default_rng(4).normal(size=(2, 200))
BANDWIDTH = [0.3, 0.5]
DENSITY = (stats.norm.pdf(A[:, None], A, 0.3) * stats.norm.pdf(B[:, None], B, 0.5)).mean(axis=1)


def assert_scores(stage, df, output="density"):
    assert_allclose(column(stage.transform(df), output), DENSITY, rtol=1e-4)


def test_one_column_matches_scipy(spark):
    df = frame(spark, a=A)
    model = KernelDensity(inputCols=["a"], bandwidthRule="silverman", cdfCol="cdf").fit(df)
    _, density, log_density, cdf = np.transpose(model.transform(df).collect())
    exact = stats.gaussian_kde(A, "silverman")
    assert_allclose(density, exact(A), rtol=1e-4)
    assert_allclose(log_density, exact.logpdf(A), atol=1e-4)
    assert_allclose(cdf, [exact.integrate_box_1d(-np.inf, a) for a in A], atol=1e-4)
    assert "rows=200" in repr(model)


def test_a_full_covariance_matches_scipy(spark):
    points = np.array([A, A + B / 10])
    df = frame(spark, a=points[0], b=points[1], w=np.exp(B))
    model = KernelDensity(inputCols=["a", "b"], weightCol="w", covariance="full").fit(df)
    exact = stats.gaussian_kde(points, weights=np.exp(B))
    assert_allclose(column(model.transform(df), "density"), exact(points), rtol=1e-4)


def test_infinite_bounds_survive_a_save(spark, tmp_path):
    df = frame(spark, a=np.abs(A), b=B)
    estimator = KernelDensity(inputCols=["a", "b"], bandwidth=BANDWIDTH, lowerBounds=[0, -np.inf])
    estimator.fit(df).save(str(tmp_path / "model"))
    model = KernelDensityModel.load(str(tmp_path / "model"))
    assert model.getLowerBounds() == [0, -np.inf]
    mirrored = stats.norm.pdf(A[:, None], A, 0.3) + stats.norm.pdf(A[:, None], -A, 0.3)
    exact = (mirrored * stats.norm.pdf(B[:, None], B, 0.5)).mean(axis=1)
    assert_allclose(column(model.transform(df), "density"), exact, rtol=1e-4)


def test_a_model_gives_quantiles_levels_draws_and_a_grid(spark):
    model = KernelDensity(inputCols=["a"]).fit(frame(spark, a=A))
    exact = stats.gaussian_kde(A)
    assert_allclose(exact.integrate_box_1d(-np.inf, model.quantile(0.3)), 0.3, atol=1e-4)
    assert_allclose(model.level(np.float32(0.5)), np.sort(exact(A))[100], rtol=1e-4)
    assert_allclose(column(model.levelByGroup(1), "level"), exact(A).min(), rtol=1e-4)
    assert model.sample(np.int64(30), 1).count() == 30
    x, density, _ = np.transpose(model.grid(9).collect())
    assert_allclose(density, exact(x), rtol=1e-4)
    assert_allclose(
        exact.integrate_box_1d(-np.inf, model.quantileByGroup(0.9).first()[0]), 0.9, 1e-3
    )
    at_zero = F.call_function("pwl_kde_density", F.lit(model.toBytes()), F.lit(0.0))
    assert_allclose(column(spark.range(1), at_zero), exact(0), rtol=1e-4)


def test_an_estimator_and_its_model_save_and_load(spark, tmp_path):
    df = frame(spark, a=A, b=B)
    saved = KernelDensity(inputCols=("a", "b")).setBandwidth(np.array(BANDWIDTH))
    saved.save(str(tmp_path / "estimator"))
    estimator = KernelDensity.load(str(tmp_path / "estimator"))
    assert (estimator.uid, estimator.getBandwidth()) == (saved.uid, BANDWIDTH)

    estimator.fit(df).setDensityCol("p").save(str(tmp_path / "model"))
    model = KernelDensityModel.load(str(tmp_path / "model"))
    assert (model.getInputCols(), model.getKernel()) == (["a", "b"], "gaussian")
    assert_scores(model, df, "p")


def test_a_pipeline_fits_saves_and_loads(spark, tmp_path):
    df = frame(spark, a=A, b=B)
    assembler = VectorAssembler(inputCols=["a", "b"], outputCol="v")
    pipeline = Pipeline(stages=[assembler, KernelDensity(featuresCol="v", bandwidth=BANDWIDTH)])
    pipeline.save(str(tmp_path / "pipeline"))
    Pipeline.load(str(tmp_path / "pipeline")).fit(df).save(str(tmp_path / "model"))
    model = PipelineModel.load(str(tmp_path / "model"))
    assert isinstance(model.stages[1], KernelDensityModel)
    assert_scores(model, df)


def test_java_and_python_read_each_others_models(classic, tmp_path):
    df = frame(classic, a=A, b=B)
    KernelDensity(inputCols=["a", "b"], bandwidth=BANDWIDTH).fit(df).save(str(tmp_path / "python"))
    java = classic._jvm.io.sparkpwl.ml.KernelDensityModel.load(str(tmp_path / "python"))
    java.setDensityCol("from_java").save(str(tmp_path / "java"))
    assert_scores(KernelDensityModel.load(str(tmp_path / "java")), df, "from_java")


def test_params_and_defaults_are_those_of_java(classic):
    estimator = KernelDensity()
    java = classic._jvm.io.sparkpwl.ml.KernelDensity()
    defaults = {
        p.name(): java.getOrDefault(p) if java.hasDefault(p) else None for p in java.params()
    }
    signature = inspect.signature(KernelDensity).parameters
    assert {name: parameter.default for name, parameter in signature.items()} == defaults
    assert {p.name: estimator.extractParamMap().get(p) for p in estimator.params} == defaults
    lists = {"inputCols", "groupCols", "bandwidth", "lowerBounds", "upperBounds", "periods"}
    for name in set(defaults) - lists - {"tolerance", "leaveOneOut", "geographic"}:
        accessor = name[0].upper() + name[1:]
        assert getattr(getattr(estimator, f"set{accessor}")(name), f"get{accessor}")() == name


def test_a_param_map_overrides_the_estimator(spark):
    df = frame(spark, a=A, b=B)
    estimator = KernelDensity(inputCols=["a", "b"], bandwidth=9)
    assert_scores(estimator.fit(df, {estimator.bandwidth: BANDWIDTH}), df)
    assert estimator.getBandwidth() == [9]


@pytest.mark.parametrize(
    ("name", "given", "expected"),
    [
        ("bandwidth", np.float32(0.5), [0.5]),
        ("bandwidth", np.longdouble(0.5), [0.5]),
        ("bandwidth", np.uint8(2), [2.0]),
        ("bandwidth", np.array(0.5), [0.5]),
        ("bandwidth", np.array([0.5, 2], np.float16), [0.5, 2.0]),
        ("bandwidth", np.array([np.float32(0.5), 2], object), [0.5, 2.0]),
        ("bandwidth", (np.float32(0.5), np.int32(2)), [0.5, 2.0]),
        ("bandwidth", pd.Series([0.5, 2], ["a", "b"], np.float32), [0.5, 2.0]),
        ("tolerance", np.float32(2**-10), 2**-10),
        ("tolerance", np.float32(0.1), 0.1),
        ("tolerance", np.float32(1e-9), 1e-9),
        ("leaveOneOut", np.True_, True),
        ("kernel", np.array("tophat"), "tophat"),
        ("inputCols", np.array(["a", "b"]), ["a", "b"]),
        ("inputCols", pd.Index(["a", "b"]), ["a", "b"]),
    ],
)
def test_numpy_values_become_pythons_own(classic, name, given, expected):
    assert repr(KernelDensity(**{name: given}).getOrDefault(name)) == repr(expected)


def test_numpy_values_reach_the_fit(spark):
    df = frame(spark, a=A, b=B)
    estimator = KernelDensity(inputCols=np.array(["a", "b"]), tolerance=np.float32(1e-5))
    estimator.setBandwidth(np.float32(BANDWIDTH)).setLeaveOneOut(np.False_)
    assert_scores(estimator.fit(df), df)
    grid = ParamGridBuilder().addGrid(estimator.bandwidth, np.float32([BANDWIDTH])).build()
    assert_scores(estimator.setBandwidth(9).fit(df, grid[0]), df)
    assert_scores(estimator.fit(df, {estimator.bandwidth: np.float32(BANDWIDTH)}), df)


@pytest.mark.parametrize(
    "given", [np.timedelta64(5, "ns"), np.True_, np.ones((2, 2)), np.array(1j)]
)
def test_numpy_values_that_are_no_bandwidth_are_refused(classic, given):
    with pytest.raises(TypeError, match="bandwidth"):
        KernelDensity(bandwidth=given)


def test_every_param_takes_numpy_values_and_can_be_pickled(classic):
    for param in pickle.loads(pickle.dumps(KernelDensity().params)):
        converted = []
        for value in np.array("a"), np.array(["a"]), np.array(2, np.int8), np.array(True):
            with contextlib.suppress(TypeError):
                converted.append(param.typeConverter(value))
        assert converted, param.name
        assert "np." not in repr(converted)


def test_a_model_reports_its_fit_and_serves_sql(spark):
    df = frame(spark, a=[*A, None, 1.0], g=[0.0] * 201 + [1.0])
    model = KernelDensity(inputCols=["a"], groupCol="g", handleInvalid="skip").fit(df)
    assert (model.numRows, model.numLeftOut, model.numGroups) == (200, 1, 1)
    assert (model.skippedGroups, model.isDistributed) == (["1"], False)
    assert column(model.summary, "algorithm") == [model.algorithm]

    model = KernelDensity(inputCols=["a"]).fit(df := frame(spark, a=A))
    assert model.fittedBandwidth == pytest.approx([A.std(ddof=1) * 200**-0.2])
    model.register(spark, "kde")
    model.registerLog(spark, "log_kde")
    assert_allclose(column(df, F.expr("kde(a)")), stats.gaussian_kde(A)(A), rtol=1e-4)
    assert_allclose(column(df, F.expr("log_kde(a)")), stats.gaussian_kde(A).logpdf(A), atol=1e-4)
    model.unpersist()
    assert_allclose(column(model.transform(df), "density"), stats.gaussian_kde(A)(A), rtol=1e-4)


def test_a_models_methods_refuse_bad_arguments_at_once(spark):
    model = KernelDensity(inputCols=["a"], groupCol="g").fit(frame(spark, a=A, g=[None] * 200))
    with pytest.raises(IllegalArgumentException, match="from 2 to"):
        model.grid(1)
    with pytest.raises(IllegalArgumentException, match="32 bits"):
        model.grid(2**40)
    with pytest.raises(IllegalArgumentException, match="NaN"):
        model.levelByGroup(np.nan)
    with pytest.raises(Exception, match="use quantileByGroup"):
        model.quantile(0.5)


def test_a_stored_request_is_only_data(classic, tmp_path):
    name = "internal_pwl_request"
    request = F.col("id").alias(name, metadata={name: ["register", "planted"]})
    classic.range(2).select(request).write.parquet(str(tmp_path / "rows"))
    rows = classic.read.parquet(str(tmp_path / "rows"))
    assert name in rows.schema[0].metadata
    scored = KernelDensity(inputCols=[name]).fit(rows).transform(rows.select(name))
    assert scored.columns == [name, "density", "log_density"]


def test_mistakes_are_named(spark):
    with pytest.raises(IllegalArgumentException, match="kernel must be one of gaussian"):
        KernelDensity(inputCols=["a"], kernel="box").fit(frame(spark, a=A))
    with pytest.raises(TypeError, match="set bandwidthRule='scott'"):
        KernelDensity(bandwidth="scott")
    with pytest.raises(TypeError, match="no param 'bandwith'"):
        KernelDensity().setParams(bandwith=1)


def test_several_group_columns_and_a_nested_field(spark, tmp_path):
    rows = spark.sql("SELECT id % 2 a, id % 3 b, named_struct('x', id) s FROM range(12)")
    model = KernelDensity(inputCols=["s.x"], groupCols=["a", "b"], bandwidth=6).fit(rows)
    model.save(str(tmp_path / "model"))
    scored = KernelDensityModel.load(str(tmp_path / "model")).transform(rows).collect()
    # Each group has two rows, one bandwidth apart.
    expected = (stats.norm.pdf(0, scale=6) + stats.norm.pdf(6, scale=6)) / 2
    assert [row.density for row in scored] == pytest.approx([expected] * 12, rel=1e-4)

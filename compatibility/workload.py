"""A user's job: `spark-submit workload.py CHECK...`. Expected values come from NumPy and SciPy.

Writes outcomes.json, with null or a traceback for each check.
"""

import json
import sys
import traceback
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F
from scipy import special, stats

ROWS = 20_000
X = (np.arange(ROWS) - ROWS / 2) / 1000
TOLERANCE = 1e-6
KDE_TOLERANCE = 1e-4

FORMULA = "pow(sin(x), 2) * exp(-x / 3) + log1p(abs(x))"
EXPECTED = {
    "pwl_gauss(x)": stats.norm.pdf(X),
    "pwl_gauss(x, 1, 2)": stats.norm.pdf(X, 1, 2),
    "pwl_gauss(x, sd => 2, tolerance => 1e-7)": stats.norm.pdf(X, 0, 2),
    "pwl_cauchy(x)": stats.cauchy.pdf(X),
    "pwl_besselj0(x)": special.j0(X),
    "pwl_norm_cdf(x)": special.ndtr(X),
    "pwl_norm_ppf((x + 10.5) / 21)": special.ndtri((X + 10.5) / 21),
    "pwl_erf(x)": special.erf(X),
    "pwl_t_sf(x, df => 7)": stats.t.sf(X, 7),
    "pwl_beta_ppf((x + 10.5) / 21, 2, 5)": stats.beta.ppf((X + 10.5) / 21, 2, 5),
    "pwl_gamma_cdf(x, 1 + id % 3)": stats.gamma.cdf(X, 1 + np.arange(ROWS) % 3),
    "pwl_interp(x, array(-1, 0, 4), array(2, 0, 1))": np.interp(X, [-1, 0, 4], [2, 0, 1]),
    f"pwl_approx({FORMULA}, 0, 8)": np.sin(X) ** 2 * np.exp(-X / 3) + np.log1p(abs(X)),
    "transform(array(x), v -> pwl_approx(cos(v), -5, 5))[0]": np.cos(X),
    "if(id % 2 = 0, pwl_erf(x), 0)": np.where(np.arange(ROWS) % 2, 0, special.erf(X)),
}


def points(spark: SparkSession) -> DataFrame:
    """The values of X, in Parquet, so that they arrive in columnar batches."""
    path = Path("points.parquet").absolute()
    if not path.exists():
        x = f"(id - {ROWS // 2}) / 1000d AS x"
        spark.range(0, ROWS, 1, 4).selectExpr("id", x).write.parquet(str(path))
    return spark.read.parquet(str(path))


def columns(frame: DataFrame, *expressions: str) -> np.ndarray:
    """One array for each expression, in the order of the column `id`."""
    rows = np.array(frame.selectExpr("id", *expressions).collect(), dtype=float)
    return rows[np.argsort(rows[:, 0]), 1:].T


def assert_within(actual, expected, tolerance: float, label: str = "") -> None:
    assert_allclose(actual, expected, rtol=0, atol=tolerance, err_msg=label)


def assert_fails(action, words: str) -> None:
    with pytest.raises(Exception, match=words):
        action()


def functions(spark: SparkSession) -> None:
    try:
        for path in ["row", "simd"]:
            spark.conf.set("spark.pwl.internal.cpuPath", path)
            for call, actual in zip(EXPECTED, columns(points(spark), *EXPECTED), strict=True):
                assert_within(actual, EXPECTED[call], TOLERANCE, f"{call} on {path}")
            total = points(spark).where("x > 0").selectExpr("sum(pwl_gauss(x))")
            assert_within(total.first()[0], stats.norm.pdf(X[X > 0]).sum(), TOLERANCE * ROWS)
            assert points(spark).selectExpr("pwl_erf(id % 3)").distinct().count() == 3
    finally:
        spark.conf.unset("spark.pwl.internal.cpuPath")


def large_table(spark: SparkSession) -> None:
    """A table of several megabytes, which has to be broadcast."""
    (actual,) = columns(points(spark), "pwl_approx(sin(30 * x), -10, 10, 1e-6)")
    assert_within(actual, np.sin(30 * X), TOLERANCE)


def settings_and_views(spark: SparkSession) -> None:
    """Starts by checking that no earlier session has left anything behind."""
    assert not spark.catalog.tableExists("temporary")
    query = "SELECT pwl_info('pwl_gauss').tolerance AS tolerance FROM range(1)"
    spark.sql(f"CREATE TEMPORARY VIEW temporary AS {query}")
    views = ["temporary"]
    create = f"CREATE OR REPLACE VIEW persistent AS {query}"
    if spark.version.startswith("3."):
        assert_fails(lambda: spark.sql(create), "temporary")
    else:
        spark.sql(create)
        spark.sql(f"CREATE OR REPLACE FUNCTION stored() RETURN {query}")
        spark.sql("CREATE OR REPLACE VIEW calling AS SELECT stored() AS tolerance")
        views += ["persistent", "calling"]
        planting = "CREATE FUNCTION planting() RETURN internal_pwl_register('f', X'00')"
        assert_fails(lambda: spark.sql(planting), "SQL text cannot add a function")
    for tolerance in [TOLERANCE, 1e-3]:
        for view in views:
            assert spark.table(view).first()[0] == tolerance, view
        spark.sql("SET spark.pwl.tolerance = 1e-3")


def help_and_errors(spark: SparkSession) -> None:
    assert "normal density" in str(spark.sql("DESCRIBE FUNCTION EXTENDED pwl_gauss").collect())
    for call, words in {
        "pwl_gauss()": "WRONG_NUM_ARGS",
        "pwl_gauss(x, sigma => 2)": "UNRECOGNIZED_PARAMETER_NAME",
        "pwl_gauss(array(x))": "DATATYPE_MISMATCH",
        "pwl_approx(sqrt(x), -1, 1)": "NaN at x",
        "pwl_eval(x, X'00')": "not a spark-pwl table",
    }.items():
        assert_fails(lambda call=call: columns(points(spark), call), words)


def sample(spark: SparkSession) -> tuple[DataFrame, np.ndarray]:
    rows = 1500
    frame = spark.range(0, rows, 1, 4).selectExpr(
        "id", "id % 3 AS g", "3 * sin(id) AS a", "ln(1 + id) AS b", "cos(7 * id) AS c"
    )
    i = np.arange(rows)
    return frame, np.column_stack([3 * np.sin(i), np.log1p(i), np.cos(7 * i)])


def log_density(values: np.ndarray, bandwidth: float) -> np.ndarray:
    """A direct Gaussian sum, at each sample."""
    pairs = stats.norm.logpdf(values[:, None], values[None], bandwidth).sum(axis=2)
    return special.logsumexp(pairs, axis=1) - np.log(len(values))


def kde_in_sql(spark: SparkSession) -> None:
    frame, values = sample(spark)
    models = frame.groupBy("g").agg(F.expr("pwl_kde_agg(a, bandwidth => 0.3) AS m"))
    models.createOrReplaceTempView("models")
    merged = "pwl_kde_log_density((SELECT pwl_kde_merge_agg(m) FROM models), a)"
    by_group, whole = columns(frame.join(models, "g"), "pwl_kde_log_density(m, a)", merged)
    assert_within(by_group[::3], log_density(values[::3, :1], 0.3), KDE_TOLERANCE)
    assert_within(whole, log_density(values[:, :1], 0.3), KDE_TOLERANCE)


def java_array(spark: SparkSession, kind, items):
    array = spark.sparkContext._gateway.new_array(kind, len(items))
    for index, item in enumerate(items):
        array[index] = item
    return array


def fit(spark: SparkSession, frame: DataFrame, names: str, group: str | None = None):
    jvm = spark._jvm
    estimator = jvm.io.sparkpwl.ml.KernelDensity()
    estimator.setInputCols(java_array(spark, jvm.String, names))
    estimator.setBandwidth(java_array(spark, jvm.double, [0.3]))
    return (estimator.setGroupCol(group) if group else estimator).fit(frame._jdf)


def scored(spark: SparkSession, model, frame: DataFrame) -> DataFrame:
    return DataFrame(model.transform(frame._jdf), spark)


def assert_scores(spark: SparkSession, model, frame: DataFrame, expected: np.ndarray) -> None:
    (actual,) = columns(scored(spark, model, frame), "log_density")
    assert_within(actual, expected, KDE_TOLERANCE)


def kde(spark: SparkSession) -> None:
    frame, values = sample(spark)
    for names in ["a", "ab"]:
        expected = log_density(values[:, : len(names)], 0.3)
        assert_scores(spark, fit(spark, frame, names), frame, expected)

    path = str(Path("model").absolute())
    fit(spark, frame, "abc", group="g").save(path)
    loaded = spark._jvm.io.sparkpwl.ml.KernelDensityModel.load(path)
    for group in range(3):
        expected[group::3] = log_density(values[group::3], 0.3)
    assert_scores(spark, loaded, frame, expected)
    loaded.registerLog(spark._jsparkSession, "log_kde")
    assert_within(columns(frame, "log_kde(g, a, b, c)")[0], expected, KDE_TOLERANCE)


def distributed_model(spark: SparkSession, frame: DataFrame):
    spark.conf.set("spark.pwl.kde.broadcastSize", "8k")
    try:
        model = fit(spark, frame, "abc")
    finally:
        spark.conf.unset("spark.pwl.kde.broadcastSize")
    assert model.isDistributed()
    return model


def distributed_kde(spark: SparkSession) -> None:
    frame, values = sample(spark)
    assert_scores(spark, distributed_model(spark, frame), frame, log_density(values, 0.3))


def killed_executors(spark: SparkSession) -> None:
    """One of two executors dies in each stage of a fit, and of a job that has SQL functions too."""
    frame, values = sample(spark)
    spark.sparkContext.setLocalProperty("die", "")
    model = distributed_model(spark, frame)
    calls = ["id", "log_density", "pwl_gauss(a)", "pwl_approx(sin(30 * a), -10, 10)"]
    rows = scored(spark, model, frame).selectExpr(*calls).collect()
    spark.sparkContext.setLocalProperty("die", None)
    ids, scores, gauss, sine = np.array(rows).T
    assert list(ids) == list(range(len(values)))
    assert_within(scores, log_density(values, 0.3), KDE_TOLERANCE)
    assert_within(gauss, stats.norm.pdf(values[:, 0]), TOLERANCE)
    assert_within(sine, np.sin(30 * values[:, 0]), TOLERANCE)


def registered_table(spark: SparkSession) -> None:
    """A Java table under a name of the user's, twice, since the second must replace the first."""
    jvm = spark._jvm
    for slope in [1.0, 3.0]:
        values = java_array(spark, jvm.double, [-10 * slope, 10 * slope])
        table = jvm.io.sparkpwl.table.Table.uniform(-10.0, 10.0, values)
        jvm.io.sparkpwl.Pwl.register(spark._jsparkSession, "line", table)
        assert_within(columns(points(spark), "line(x)")[0], slope * X, 1e-12)


def registered_by_hand(spark: SparkSession) -> None:
    """For a job that was started without the extension."""
    assert_fails(lambda: columns(points(spark), "pwl_erf(x)"), "UNRESOLVED_ROUTINE")
    spark._jvm.io.sparkpwl.Pwl.register(spark._jsparkSession)
    assert "normal density" in str(spark.sql("DESCRIBE FUNCTION pwl_gauss").collect())
    erf, sine = columns(points(spark), "pwl_erf(x)", "pwl_approx(sin(x), -9, 9)")
    assert_within([erf, sine], [special.erf(X), np.sin(X)], TOLERANCE)


def main(checks: list[str], by_name: dict) -> None:
    spark = SparkSession.builder.getOrCreate()
    outcomes: dict[str, str | None] = {}
    for check in checks:
        try:
            outcomes[check] = by_name[check](spark)
        except Exception:
            outcomes[check] = traceback.format_exc()[:6000]
    Path("outcomes.json").write_text(json.dumps(outcomes))
    spark.stop()


if __name__ == "__main__":
    main(sys.argv[1:], globals())

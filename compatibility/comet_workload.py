"""Checks for a Spark with Comet: `spark-submit comet_workload.py CHECK...`, as workload.py."""

import re
import sys
from pathlib import Path

import numpy as np
import workload
from numpy.testing import assert_allclose
from pyspark.sql import SparkSession
from scipy import special, stats
from workload import EXPECTED, ROWS, TOLERANCE, X, assert_fails, assert_within, points

ID = np.arange(ROWS)
GAUSS = stats.norm.pdf(X)
SPARKS_OWN = re.compile(r"(?<![A-Za-z])(Project|Filter|HashAggregate|Sort|Exchange|\w*Join)[ (]")
COMETS_OWN = re.compile(r"Comet\w+")


def run(spark: SparkSession, query: str, native: bool = True) -> np.ndarray:
    """The result's columns, once its plan is seen to have, or to lack, operators of Spark's."""
    points(spark).createOrReplaceTempView("points")
    frame = spark.sql(query)
    rows = np.array(frame.collect(), dtype=float)
    plan = final_plan(frame)
    assert COMETS_OWN.search(plan), plan
    assert native == (not SPARKS_OWN.search(COMETS_OWN.sub("", plan))), plan
    return rows.T


def final_plan(frame) -> str:
    return frame._jdf.queryExecution().executedPlan().toString().split("\n+- == Initial Plan")[0]


def native_calls(spark: SparkSession) -> None:
    expected = {
        **EXPECTED,
        "pwl_cauchy(x, 1, 2)": stats.cauchy.pdf(X, 1, 2),
        "pwl_cauchy(x, 0, 1 + id)": stats.cauchy.pdf(X, 0, 1 + ID),
        "pwl_gauss(float(x))": stats.norm.pdf(X.astype(np.float32).astype(float)),
        "pwl_erf(id % 3) + pwl_erf(x)": special.erf(ID % 3) + special.erf(X),
        "pwl_gauss(x) + pwl_gauss(x, 1, 1) + pwl_gauss(x, 2, 1)": sum(
            stats.norm.pdf(X, mean) for mean in range(3)
        ),
        "pwl_approx(sin(30 * x), -10, 10)": np.sin(30 * X),
        "pwl_interp(x, array(-1d, 1d), array(0d, id))": (np.clip(X, -1, 1) + 1) / 2 * ID,
    }
    ids, *values = run(spark, f"SELECT id, {', '.join(expected)} FROM points")
    for call, actual in zip(expected, values, strict=True):
        assert_within(actual[np.argsort(ids)], expected[call], 3 * TOLERANCE, call)


def native_operators(spark: SparkSession) -> None:
    by_group = "SELECT id % 4 AS g, avg(pwl_gauss(x)) FROM points GROUP BY g ORDER BY g"
    assert_within(run(spark, by_group)[1], GAUSS.reshape(-1, 4).mean(axis=0), TOLERANCE)
    for query, expected in {
        "SELECT count(*) FROM points WHERE pwl_gauss(x) > 0.2 AND id % 2 = 0": (
            GAUSS[::2] > 0.2
        ).sum(),
        "SELECT id FROM points ORDER BY pwl_gauss(x, 3, 1) DESC LIMIT 1": X.searchsorted(3),
        "SELECT pwl_erf(max(x) / 10) FROM points": special.erf(X.max() / 10),
        "SELECT count(DISTINCT pwl_cauchy(id % 3)) FROM points": 3,
        "SELECT max(pwl_gauss(x) / (SELECT max(pwl_erf(x)) FROM points)) FROM points": GAUSS.max(),
        "SELECT count(*) FROM points a JOIN points b ON pwl_erf(a.x / 9) = pwl_erf(b.x / 9)": ROWS,
    }.items():
        assert_within(run(spark, query)[0], [expected], TOLERANCE, query)

    long_sum = " + ".join(f"pwl_cauchy(x, {i}, 1) * x" for i in range(48))
    expected = sum(stats.cauchy.pdf(X, i) * X for i in range(48)).mean()
    assert_within(run(spark, f"SELECT avg({long_sum}) FROM points")[0], [expected], 500 * TOLERANCE)

    spark.conf.set("spark.sql.optimizer.excludedRules", "io.sparkpwl.internal.comet.CometRule")
    try:
        run(spark, by_group, native=False)
    finally:
        spark.conf.unset("spark.sql.optimizer.excludedRules")


def guards(spark: SparkSession) -> None:
    """A call that throws outside [0, 1] is evaluated only where Spark would evaluate it."""
    jvm = spark._jvm
    line = workload.java_array(spark, jvm.double, [0.0, 2.0])
    table = jvm.io.sparkpwl.table.Table.uniform(0.0, 1.0, line)
    jvm.io.sparkpwl.Pwl.register(spark._jsparkSession, "twice", table)
    inside, ok = (X >= 0) & (X <= 1), "abs(x - 0.5) <= 0.5"
    one = f"sqrt(if({ok}, 1, NULL))"
    total, high = 2 * X[inside].sum(), (inside & (X > 0.5)).sum()
    for query, expected in {
        f"SELECT sum(if({ok}, twice(x), 0)) FROM points": total,
        f"SELECT sum(coalesce(if({ok}, NULL, 0), twice(x))) FROM points": total,
        f"SELECT sum(if({ok}, 1, NULL) * twice(x)) FROM points": total,
        f"SELECT sum(twice(x)) FILTER (WHERE {ok}) FROM points": total,
        f"SELECT sum(transform(array(x), v -> twice(v))[0]) FILTER (WHERE {ok}) FROM points"
        " GROUP BY id < 0": total,
        f"SELECT sum(int({ok} AND twice(x) > 1)) FROM points": high,
        f"SELECT count(*) FROM points WHERE {ok} AND twice(x) > 1": high,
        f"SELECT count(*) FROM points WHERE NOT {ok} OR twice(x) < 9": ROWS,
        f"SELECT count(*) FROM points WHERE {ok} AND twice(x) > 1 AND twice(x) < 9": high,
        f"SELECT count(*) FROM points WHERE NOT {ok} OR twice(x) < 1 OR twice(x) >= 1": ROWS,
        f"SELECT count(*) FROM points WHERE (x - {one} < 9 OR {one} > x) AND twice(x) > 1": high,
        f"SELECT count(*) FROM points WHERE {ok} AND exists(array(x), v -> twice(v) > 1)": high,
        f"SELECT sum(if({ok}, 1.0, NULL) * CAST(twice(x) AS DECIMAL(9, 3))) FROM points": total,
        "SELECT count(*) FROM points WHERE x <> 0 AND pwl_erf(1 / x) > 0": (X > 0).sum(),
    }.items():
        assert_within(run(spark, query)[0], [expected], TOLERANCE, query)
    for query, expected in {
        f"SELECT sum({one} * (SELECT min(id) + 1 FROM points) * twice(x)) FROM points": total,
        f"SELECT count({one}, twice(x)) FROM points": inside.sum(),
        f"SELECT count(*) FROM points WHERE {ok} AND twice(x) > (SELECT min(id) + 1 FROM points)": (
            high
        ),
    }.items():
        assert_within(run(spark, query, native=False)[0], [expected], TOLERANCE, query)
    assert_fails(lambda: run(spark, "SELECT sum(twice(x)) FROM points"), r"outside.*\[0.0, 1.0\]")

    guarded = spark.sql("SELECT * FROM points WHERE x >= 0 AND x <= 1 AND twice(x) > 1 AND id > 5")
    for pushed in ["GreaterThanOrEqual(x,0.0)", "GreaterThan(id,5)"]:
        assert (
            pushed
            in guarded._jdf.queryExecution()
            .sparkPlan()
            .collectLeaves()
            .head()
            .metadata()
            .apply("PushedFilters")
        )


def edges(spark: SparkSession) -> None:
    """NULL, NaN and the far tails, by the table and by the Cauchy density's native formula."""
    x = np.array([0, -30, 1e100, -1e149, 1e200, np.inf, np.nan])
    path = str(Path("edges.parquet").absolute())
    rows = [*enumerate(x.tolist()), (len(x), None)]
    spark.createDataFrame(rows, "id INT, x DOUBLE").write.parquet(path)
    calls = "pwl_gauss(x), pwl_cauchy(x), pwl_cauchy(x, 1, 1e-5), pwl_cauchy(x, 0, -1)"
    nulls = "int(pwl_gauss(x) IS NULL) + int(pwl_cauchy(x) IS NULL)"
    _, *actual, missing = run(
        spark, f"SELECT id, {calls}, {nulls} FROM parquet.`{path}` ORDER BY id"
    )
    with np.errstate(over="ignore"):
        expected = [
            stats.norm.pdf(x),
            stats.cauchy.pdf(x),
            stats.cauchy.pdf(x, 1, 1e-5),
            x * np.nan,
        ]
    assert_allclose(np.array(actual)[:, :-1], expected, rtol=1e-3, atol=1e-300)
    assert list(missing) == [0] * len(x) + [2]


def densities(spark: SparkSession) -> None:
    """Our own operators are not Comet's, but work among them and on its shuffle."""
    for check in [workload.kde, workload.kde_in_sql, workload.distributed_kde]:
        check(spark)


if __name__ == "__main__":
    workload.main(sys.argv[1:], globals())

"""Whole queries over Parquet, timed side by side, with their results checked equal."""

import math
import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.pandas import functions as pandas_functions
from pyspark.sql.types import DoubleType
from scipy import special

import sparkpwl
from helpers import lab
from helpers.accuracy import native_gauss
from sparkpwl._sampling import Function

FLOOR, OURS, ON_GPU, PANDAS = "bare scan", "spark-pwl", "spark-pwl on a GPU", "pandas UDF"
NATIVE, JAVA = "native Spark math", "Java UDF"
COLOURS = {
    FLOOR: lab.GREY,
    OURS: lab.BLUE,
    ON_GPU: lab.PURPLE,
    NATIVE: lab.GREEN,
    JAVA: lab.ORANGE,
    PANDAS: lab.RED,
}


@dataclass(frozen=True)
class Contender:
    """One way to compute a function of the column x, and its largest error."""

    name: str
    column: Column
    tolerance: float = 1e-12
    settings: Mapping[str, str] = field(default_factory=dict)


@contextmanager
def parquet(spark: SparkSession, rows: int) -> Iterator[DataFrame]:
    """A temporary table of x ~ N(0, 2²). A cluster needs a shared folder in PWL_NOTEBOOK_DATA."""
    with tempfile.TemporaryDirectory(dir=os.environ.get("PWL_NOTEBOOK_DATA")) as folder:
        spark.range(rows).select((2 * F.randn(0)).alias("x")).write.parquet(f"{folder}/x")
        yield spark.read.parquet(f"{folder}/x")


def has_gpu(spark: SparkSession) -> bool:
    level = spark.sparkContext.getConf().get("spark.log.level", "WARN")
    spark.sparkContext.setLogLevel("OFF")
    try:
        with lab.settings(spark, {"spark.pwl.backend": "gpu"}):
            spark.range(2).select(sparkpwl.gauss("id")).collect()
    except Exception as error:
        if "GPU" not in str(error).upper():
            raise
        return False
    finally:
        spark.sparkContext.setLogLevel(level)
    return True


def ours(column: Column, tolerance: float = 1e-6, gpu: bool = False) -> list[Contender]:
    backends = {OURS: "cpu", ON_GPU: "gpu"} if gpu else {OURS: "cpu"}
    settings = {"spark.pwl.tolerance": str(tolerance)}
    return [
        Contender(name, column, tolerance, {**settings, "spark.pwl.backend": backend})
        for name, backend in backends.items()
    ]


def pandas_udf(function: Function, batch: int = 100_000) -> Contender:
    """By default with batches ten times Spark's, which is faster."""

    def of_series(x: pd.Series) -> pd.Series:
        return pd.Series(function(x.to_numpy()), copy=False)

    udf = pandas_functions.pandas_udf(of_series, DoubleType())  # type: ignore[call-overload]
    settings = {"spark.sql.execution.arrow.maxRecordsPerBatch": str(batch)}
    return Contender(PANDAS, udf("x"), settings=settings)


def floor() -> Contender:
    return Contender(FLOOR, F.col("x"), tolerance=math.inf)


def gauss_contenders(spark: SparkSession, gpu: bool) -> list[Contender]:
    spark.udf.registerJavaFunction(
        "java_gauss", "io.sparkpwl.internal.demos.GaussUdf", DoubleType()
    )
    return [
        floor(),
        *ours(sparkpwl.gauss("x"), gpu=gpu),
        Contender(NATIVE, native_gauss(F.col("x"))),
        Contender(JAVA, F.expr("java_gauss(x)")),
        pandas_udf(lambda x: np.exp(-x * x / 2) / math.sqrt(2 * math.pi)),
    ]


def racing(table: sparkpwl.Approximation, function: Function, gpu: bool) -> list[Contender]:
    """A Python function's table against its pandas UDF."""
    return [floor(), *ours(table("x"), table.tolerance, gpu), pandas_udf(function)]


def race(table: DataFrame, contenders: Sequence[Contender], rounds: int) -> pd.DataFrame:
    """Each one's best time for SELECT sum(f(x)), planning included. They take turns."""
    rows = table.count()
    best = [math.inf] * len(contenders)
    means = [math.nan] * len(contenders)
    for _ in range(rounds):
        for i, contender in enumerate(contenders):
            with lab.settings(table.sparkSession, contender.settings):
                total, seconds = lab.timed(_sum, table, contender.column)
            best[i], means[i] = min(best[i], seconds), total / rows
    exact, exact_mean = min(zip(contenders, means, strict=True), key=lambda pair: pair[0].tolerance)
    for contender, mean in zip(contenders, means, strict=True):
        if not abs(mean - exact_mean) <= contender.tolerance + exact.tolerance:
            raise AssertionError(f"{contender.name} gives {mean}; {exact.name} gives {exact_mean}.")
    result = pd.DataFrame(
        {"contender": [c.name for c in contenders], "rows": rows, "seconds": best}
    )
    return result.assign(ns_per_row=1e9 * result.seconds / rows)


def _sum(table: DataFrame, column: Column) -> float:
    return float(table.select(F.sum(column)).collect()[0][0])


def by_rows(
    spark: SparkSession, races: Mapping[str, list[Contender]], sizes: Sequence[int], rounds: int
) -> pd.DataFrame:
    results = []
    for rows in sorted(sizes, reverse=True):  # The largest first, which warms the JVM for all.
        with parquet(spark, rows) as table:
            results += [race(table, races[name], rounds).assign(function=name) for name in races]
    return pd.concat(results).sort_values("rows", kind="stable")


def plot_by_rows(times: pd.DataFrame) -> None:
    functions = times.groupby("function", sort=False)
    axes = lab.panels(1, functions.ngroups, 4.2, sharey=True)
    for panel, (function, results) in zip(axes, functions, strict=True):
        for name, line in results.groupby("contender", sort=False):
            style = "--" if name == FLOOR else "o-"
            speed = line.rows / line.seconds / 1e6
            panel.semilogx(line.rows, speed, style, color=COLOURS[name], ms=4, label=name)
        panel.set(title=function, xlabel="rows of Parquet")
        panel.legend()
    axes[0].set(ylabel="million rows a second", ylim=(0, None))


def at_full_size(times: pd.DataFrame) -> pd.DataFrame:
    largest = times[times.rows == times.rows.max()].set_index(["function", "contender"])
    ratio = largest.seconds.div(largest.seconds.xs(OURS, level="contender"), level="function")
    return pd.DataFrame({"ns per row": largest.ns_per_row, "time ÷ spark-pwl's": ratio}).round(1)


def by_tolerance(
    spark: SparkSession, tolerances: Sequence[float], rows: int, rounds: int, gpu: bool
) -> pd.DataFrame:
    """The race of J1 with a table for each tolerance."""
    contenders = [floor()]
    tables: list[tuple[float, float]] = [(math.nan, math.nan)]
    for tolerance in tolerances:
        j1 = sparkpwl.approximate(special.j1, -25, 25, tolerance)
        for contender in ours(j1("x"), tolerance, gpu):
            contenders.append(contender)
            tables.append((tolerance, len(j1.table)))
    with parquet(spark, rows) as table:
        return race(table, contenders, rounds).join(
            pd.DataFrame(tables, columns=["tolerance", "bytes"])
        )


def plot_by_tolerance(times: pd.DataFrame) -> None:
    speed, size = lab.panels(1, 2, 3.8, sharex=True)
    for name, line in times.groupby("contender", sort=False):
        if name == FLOOR:
            speed.axhline(line.ns_per_row.item(), ls="--", color=COLOURS[name], label=name)
        else:
            speed.semilogx(line.tolerance, line.ns_per_row, "o-", color=COLOURS[name], label=name)
    speed.set(title="Time", xlabel="tolerance", ylabel="ns per row", ylim=(0, None))
    speed.legend(loc="lower right")
    tables = times[times.contender == OURS]
    size.loglog(tables.tolerance, tables.bytes / 1e3, "o-", color=lab.BLUE)
    size.set(title="Size of the table", xlabel="tolerance", ylabel="kB")
    size.invert_xaxis()

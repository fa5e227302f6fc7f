"""Whole queries over Parquet, timed in paired rounds, with their results checked equal."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from matplotlib import ticker
from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.pandas import functions as pandas_functions
from pyspark.sql.types import DoubleType

import sparkpwl
from helpers import lab

FLOOR, OURS, ON_GPU = "bare scan", "spark-pwl", "spark-pwl on a GPU"
COLOURS = {
    OURS: lab.BLUE,
    ON_GPU: lab.PURPLE,
    "native Spark math": lab.GREEN,
    "Java UDF": lab.ORANGE,
    "pandas UDF": lab.RED,
}


@dataclass(frozen=True)
class Contender:
    """One way to compute a function of the column x, with settings of its own."""

    column: Column
    settings: Mapping[str, str] = field(default_factory=dict)


def parquet(spark: SparkSession, rows: int) -> DataFrame:
    """A temporary table of x ~ N(0, 2²)."""
    path = str(lab.temporary_folder() / "x")
    spark.range(rows).select((2 * F.randn(0)).alias("x")).write.parquet(path)
    return spark.read.parquet(path)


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


def ours(column: Column, gpu: bool = False) -> dict[str, Contender]:
    """The column on each backend that there is."""
    backends = {OURS: "cpu", ON_GPU: "gpu"} if gpu else {OURS: "cpu"}
    return {name: Contender(column, {"spark.pwl.backend": b}) for name, b in backends.items()}


def pandas_udf(function: Callable[[Any], Any], batch: int = 100_000) -> Contender:
    """By default with batches ten times Spark's, which is faster."""

    def of_series(x: pd.Series) -> pd.Series:
        return pd.Series(function(x.to_numpy()), copy=False)

    udf = pandas_functions.pandas_udf(of_series, DoubleType())  # type: ignore[call-overload]
    return Contender(udf("x"), {"spark.sql.execution.arrow.maxRecordsPerBatch": str(batch)})


def race(
    table: DataFrame,
    contenders: Mapping[str, Contender | Column],
    rounds: int,
    patience: float = math.inf,
    tolerance: float = 1e-6,
) -> pd.DataFrame:
    """The ns per row of SELECT sum(f(x)), by round and contender, with the bare scan first.

    A contender sits out the later rounds once it has taken ``patience`` seconds.
    """
    entries = {FLOOR: F.col("x"), **contenders}
    rows = table.count()
    for entry in entries.values():
        _sum(table.sample(0.01, seed=0), entry)  # Starts its workers, and designs its table.
    seconds = pd.DataFrame(math.nan, range(rounds), list(entries))
    means = {}
    for turn in range(rounds):
        # Back and forth, so that none always follows the same one.
        for name in list(entries)[:: -1 if turn % 2 else 1]:
            if seconds[name].sum() < patience:
                total, seconds.loc[turn, name] = lab.timed(_sum, table, entries[name])
                means[name] = total / rows
    *others, last = contenders
    for name in others:
        if not abs(means[name] - means[last]) <= tolerance:
            raise AssertionError(f"{name} gives {means[name]}; {last} gives {means[last]}.")
    return 1e9 * seconds / rows


def _sum(table: DataFrame, entry: Contender | Column) -> Any:
    contender = entry if isinstance(entry, Contender) else Contender(entry)
    with lab.settings(table.sparkSession, contender.settings):
        return table.select(F.sum(contender.column)).collect()[0][0]


def _over(times: pd.DataFrame, name: str) -> pd.DataFrame:
    """Each time, over that contender's in the same round."""
    return times.div(times[name], axis="index")


def summary(races: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Medians of the times, and of the rounds' ratios."""
    parts = {
        function: pd.DataFrame(
            {
                "rounds": times.count(),
                "ns per row": times.median().round(1),
                "÷ bare scan": _over(times, FLOOR).median().round(2),
                "÷ spark-pwl": _over(times, OURS).median().round(2),
            }
        )
        for function, times in races.items()
    }
    return pd.concat(parts)


def plot_races(races: Mapping[str, pd.DataFrame]) -> None:
    bars = [times.shape[1] - 1 for times in races.values()]
    axes = lab.panels(len(races), 1, 1.5 + 0.5 * sum(bars), sharex=True, height_ratios=bars)
    for panel, (function, times) in zip(axes, races.items(), strict=True):
        ratios = _over(times, FLOOR).drop(columns=FLOOR)
        for y, (name, ratio) in enumerate(ratios.items()):
            median = ratio.median()
            panel.barh(y, median - 1, 0.6, left=1, color=COLOURS[name], alpha=0.6)
            panel.plot(ratio, [y] * len(ratio), "|", color="black", ms=6)
            place = {"xytext": (8, 0), "textcoords": "offset points", "va": "center"}
            panel.annotate(f"{median:.1f}×", (ratio.max(), y), **place)
        panel.axvline(1, color=lab.GREY, ls="--")
        panel.set_yticks(range(ratios.shape[1]), ratios.columns)
        panel.set_title(function, loc="left")
        panel.set(xscale="log", ylim=(ratios.shape[1] - 0.5, -0.5), xmargin=0.08)
        panel.use_sticky_edges = False
        panel.grid(False, axis="y")
    axes[-1].xaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    axes[-1].xaxis.set_major_formatter("{x:g}×")
    axes[-1].xaxis.set_minor_formatter("")
    axes[-1].set(xlabel="time ÷ the bare scan's, on a log scale (bars: medians; ticks: rounds)")


def plot_tolerances(times: pd.DataFrame, sizes: Mapping[float, int]) -> None:
    """For a race with a contender for each tolerance, and the bytes of each one's table."""
    speed, size = lab.panels(1, 2, 3.8, sharex=True)
    ratios = _over(times, FLOOR).drop(columns=FLOOR)
    speed.semilogx(list(sizes), ratios.T, "_", color="black", alpha=0.5)
    speed.semilogx(list(sizes), ratios.median(), "o-", color=lab.BLUE, label="median of the rounds")
    speed.axhline(1, ls="--", color=lab.GREY, label=FLOOR)
    speed.set(title="Time", xlabel="tolerance", ylabel="time ÷ the bare scan's", ylim=(0, None))
    speed.legend(loc="lower right")
    size.loglog(list(sizes), [count / 1e3 for count in sizes.values()], "o-", color=lab.BLUE)
    size.set(title="Size of the table", xlabel="tolerance", ylabel="kB")
    size.invert_xaxis()

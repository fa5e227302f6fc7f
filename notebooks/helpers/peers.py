"""Gaussian KDE by MLlib, SciPy and scikit-learn beside ours, in time and in error.

Each takes samples and queries, fits, and gives log densities on the driver. The samples are
whitened, so that SciPy's full-covariance kernel is the same as everyone else's.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F
from scipy import spatial, special, stats
from sklearn import neighbors

from helpers import java, lab
from helpers.lab import Doubles

TOLERANCE = 1e-4
CHECKED_QUERIES = 100
COLOURS = {"spark-pwl": lab.BLUE, "MLlib": lab.ORANGE, "SciPy": lab.GREEN, "scikit-learn": lab.RED}

Scorer: TypeAlias = Callable[[Doubles], Doubles]
# From samples, queries and a bandwidth to the scored queries.
Ours: TypeAlias = Callable[[DataFrame, DataFrame, float], DataFrame]


def whitened(points: Doubles) -> Doubles:
    root = np.linalg.cholesky(np.atleast_2d(np.cov(points.T)))
    return np.asarray((points - points.mean(axis=0)) @ np.linalg.inv(root).T, dtype=float)


def direct_sum(samples: Doubles, queries: Doubles, bandwidth: float) -> Doubles:
    n, d = samples.shape
    exponents = spatial.distance.cdist(queries, samples, "sqeuclidean") / (-2 * bandwidth**2)
    scale = n * (bandwidth * math.sqrt(2 * math.pi)) ** d
    return np.asarray(special.logsumexp(exponents, axis=1) - math.log(scale))


def _frame(spark: SparkSession, points: Doubles) -> DataFrame:
    return spark.createDataFrame(pd.DataFrame(points).add_prefix("c"))


@contextmanager
def _scorers(
    spark: SparkSession, ours: Ours, samples: Doubles, h: float
) -> Iterator[dict[str, Scorer]]:
    train = _frame(spark, samples).repartition(spark.sparkContext.defaultParallelism).cache()
    train.count()

    def spark_pwl(queries: Doubles) -> Doubles:
        scored = ours(train, _frame(spark, queries), h)
        return np.asarray(scored.select("log_density").toPandas()).ravel()

    def mllib(queries: Doubles) -> Doubles:
        # The JVM's class itself, to spare MLlib the Python workers that its wrapper would use.
        jvm: Any = spark._jvm
        column = getattr(train.select(F.col("c0"))._jdf, "as")(jvm.Encoders.DOUBLE())
        density = jvm.org.apache.spark.mllib.stat.KernelDensity().setSample(column.javaRDD())
        points = jvm.org.apache.spark.mllib.linalg.Vectors.parse(
            str(queries.ravel().tolist()).replace(" ", "")
        )
        result = density.setBandwidth(h).estimate(points.toArray())
        return np.log(java.doubles(result))

    def scipy(queries: Doubles) -> Doubles:
        return np.asarray(np.log(stats.gaussian_kde(samples.T, h)(queries.T)))

    def scikit_learn(queries: Doubles) -> Doubles:
        model = neighbors.KernelDensity(bandwidth=h, rtol=TOLERANCE).fit(samples)
        return np.asarray(model.score_samples(queries))

    scorers: dict[str, Scorer] = dict(
        zip(COLOURS, [spark_pwl, mllib, scipy, scikit_learn], strict=True)
    )
    if samples.shape[1] > 1:
        del scorers["MLlib"]  # It has one dimension only.
    try:
        yield scorers
    finally:
        train.unpersist()


def compare(
    spark: SparkSession,
    ours: Ours,
    table: pd.DataFrame,
    column_sets: Sequence[list[str]],
    counts: Sequence[int],
    patience: float,
) -> pd.DataFrame:
    """Times at Scott's bandwidth. A library stops after a run of more than ``patience`` seconds."""
    cases = [whitened(table[columns].to_numpy()) for columns in column_sets]
    return pd.concat(_compare(spark, ours, samples, counts, patience) for samples in cases)


def _compare(
    spark: SparkSession, ours: Ours, samples: Doubles, counts: Sequence[int], patience: float
) -> pd.DataFrame:
    n, d = samples.shape
    bandwidth = n ** (-1 / (d + 4))
    random = np.random.default_rng(0)
    queries = random.choice(samples, max(counts)) + random.normal(0, bandwidth, (max(counts), d))
    exact = direct_sum(samples, queries[: min(CHECKED_QUERIES, *counts)], bandwidth)
    rows = []
    with _scorers(spark, ours, samples, bandwidth) as scorers:
        for name, score in scorers.items():
            score(queries[: min(counts)])  # Warms the JVM.
            for count in counts:
                result, seconds = lab.timed(score, queries[:count])
                error = np.abs(np.expm1(result[: exact.size] - exact)).max()
                rows.append((d, name, count, seconds, error))
                if seconds > patience:
                    break
    return pd.DataFrame(rows, columns=["dimensions", "library", "queries", "seconds", "error"])


def plot(results: pd.DataFrame, samples: int) -> None:
    *times, errors = lab.panels(1, results.dimensions.nunique() + 1, 4)
    for panel, (d, runs) in zip(times, results.groupby("dimensions"), strict=True):
        for name, line in runs.groupby("library", sort=False):
            panel.loglog(line.queries, line.seconds, "o-", color=COLOURS[name], ms=4, label=name)
        panel.set(title=f"{d}-D, {samples:,} samples", xlabel="points scored")
        panel.set(ylabel="seconds to fit and score", ylim=(0.03, 30))
        panel.legend(loc="lower right")
    worst = results.groupby(["dimensions", "library"], sort=False).error.max()
    labels = [f"{name}, {d}-D" for d, name in worst.index]
    errors.barh(labels, worst, color=[COLOURS[name] for _, name in worst.index], log=True)
    errors.axvline(TOLERANCE, color=lab.GREY, ls=":")
    errors.set(title="Error (dotted: the tolerance)", xlabel="largest relative error")
    errors.set(xlim=(1e-16, 1e-2))
    errors.invert_yaxis()

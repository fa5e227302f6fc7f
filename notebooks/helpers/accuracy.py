"""The paper's figures, from the library's own designer, and the errors of the SQL functions."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from pyspark.sql import Column, SparkSession
from pyspark.sql import functions as F
from scipy import special, stats

import sparkpwl
from helpers import lab
from sparkpwl._sampling import Doubles, Function

VARIANTS = list(itertools.product(["uniform", "optimized"], ["interpolation", "projection"]))


@dataclass(frozen=True)
class Subject:
    """One of the paper's functions, on [0, hi]."""

    title: str
    sql_name: str
    exact: Function
    hi: float


GAUSS = Subject("Gaussian", "pwl_gauss", stats.norm.pdf, 8.0)
CAUCHY = Subject("Cauchy", "pwl_cauchy", stats.cauchy.pdf, 6.0)
BESSEL = Subject("Bessel J0", "pwl_besselj0", special.j0, 20.0)
SUBJECTS = [GAUSS, CAUCHY, BESSEL]


class Designer:
    """``io.sparkpwl.design.Designer`` for one subject, in a classic session."""

    def __init__(self, spark: SparkSession, subject: Subject) -> None:
        jvm: Any = spark._jvm
        self._jvm = jvm
        self._java = jvm.io.sparkpwl.internal.demos.PaperFunctions.designer(
            subject.sql_name, 0.0, subject.hi
        )

    def table(self, segments: int, partition: str, fit: str) -> tuple[Doubles, Doubles]:
        """The knots and their values."""
        table = self._java.withSegments(segments, *self._variant(partition, fit))
        return lab.java_doubles(self._jvm, table.knots()), lab.java_doubles(
            self._jvm, table.values()
        )

    def l2(self, segments: int, partition: str, fit: str) -> tuple[float, float]:
        """The measured and the predicted L2 error."""
        design = (segments, *self._variant(partition, fit))
        measured = self._java.measuredL2(self._java.withSegments(*design))
        return measured, self._java.predictedL2(*design)

    def _variant(self, partition: str, fit: str) -> tuple[Any, Any]:
        design = self._jvm.io.sparkpwl.design
        return design.Partition.valueOf(partition.upper()), design.Fit.valueOf(fit.upper())


def plot_knots(spark: SparkSession, segments: int) -> None:
    """Knot density, its running total, and the knots that equal steps of that total give."""
    axes = lab.panels(3, 3, 7.5, sharex="col")
    for (density, total, function), subject in zip(axes.T, SUBJECTS, strict=True):
        designer = Designer(spark, subject)
        fine, _ = designer.table(4096, "optimized", "interpolation")
        knots, values = designer.table(segments, "optimized", "interpolation")
        density.stairs(1 / (4096 * np.diff(fine)), fine, fill=True, color=lab.BLUE, alpha=0.6)
        density.set(title=subject.title, ylabel="knot density")
        steps = np.linspace(0, 1, segments + 1)
        total.hlines(steps, 0, knots, lab.GREY, lw=0.4)
        total.vlines(knots, 0, steps, lab.GREY, lw=0.4)
        total.plot(fine, np.linspace(0, 1, fine.size), color=lab.BLUE)
        total.set(ylabel="share of knots up to x")
        total.grid(False)
        x = np.linspace(0, subject.hi, 1000)
        function.plot(x, subject.exact(x), color=lab.GREY, lw=3, alpha=0.4, label="function")
        function.plot(knots, values, ".-", color=lab.RED, lw=1, label=f"{segments} segments")
        function.set(xlabel="x", ylabel="f(x)")
        function.legend()


def plot_fits(spark: SparkSession, subject: Subject, segments: int) -> None:
    """The interpolant and the projection on the same knots, and their errors."""
    curves, errors = lab.panels(1, 2, 3.8)
    designer = Designer(spark, subject)
    x = np.linspace(0, subject.hi, 2000)
    curves.plot(x, subject.exact(x), color=lab.GREY, lw=3, alpha=0.4, label=subject.title)
    for fit, colour in (("interpolation", lab.ORANGE), ("projection", lab.BLUE)):
        knots, values = designer.table(segments, "optimized", fit)
        l2, _ = designer.l2(segments, "optimized", fit)
        curves.plot(knots, values, ".-", color=colour, lw=1, label=fit)
        error = np.interp(x, knots, values) - subject.exact(x)
        errors.plot(x, error, color=colour, label=f"{fit}: L2 error {l2:.3f}")
    curves.set(title=f"{segments} segments on optimized knots", xlabel="x", ylabel="f(x)")
    errors.set(title="Their errors", xlabel="x", ylabel="table − function")
    curves.legend()
    errors.margins(y=0.2)
    errors.legend(loc="upper center", ncols=2)


def l2_errors(spark: SparkSession, sizes: Sequence[int]) -> pd.DataFrame:
    """Measured and predicted L2 errors, for each function, variant and number of segments."""
    rows = []
    for subject in SUBJECTS:
        designer = Designer(spark, subject)
        for variant, segments in itertools.product(VARIANTS, sizes):
            rows.append((subject.title, *variant, segments, *designer.l2(segments, *variant)))
    columns = ["function", "partition", "fit", "segments", "measured", "predicted"]
    return pd.DataFrame(rows, columns=columns)


def plot_l2(errors: pd.DataFrame) -> None:
    axes = lab.panels(1, 3, 4.2, sharey=True)
    colours = [lab.ORANGE, lab.GREEN, lab.PURPLE, lab.BLUE]
    for panel, subject in zip(axes, SUBJECTS, strict=True):
        variants = errors[errors.function == subject.title].groupby(["partition", "fit"])
        for variant, colour in zip(VARIANTS, colours, strict=True):
            line = variants.get_group(variant)
            panel.loglog(line.segments, line.predicted, color=colour, lw=1)
            panel.loglog(line.segments, line.measured, "o", color=colour, ms=4)
            panel.lines[-1].set_label(", ".join(variant))
        panel.set(title=f"{subject.title} on [0, {subject.hi:g}]", xlabel="segments N")
    axes[0].set(ylabel="L2 error (dots: measured; lines: predicted)")
    axes[0].legend(loc="lower left")


def through_texture(values: Doubles, position: Doubles) -> Doubles:
    """A model of a GPU's linear filter: float texels, and weights rounded to 8 fraction bits."""
    texels = values.astype(np.float32)
    cell = np.minimum(position.astype(int), values.size - 2)
    weight = (np.rint((position - cell) * 256) / 256).astype(np.float32)
    return np.asarray((1 - weight) * texels[cell] + weight * texels[cell + 1], dtype=float)


def texture_errors(spark: SparkSession, sizes: Sequence[int]) -> pd.DataFrame:
    """The largest error of the Gaussian's uniform interpolant, in doubles and through the model."""
    designer = Designer(spark, GAUSS)
    x = np.sort(np.random.default_rng(0).uniform(0, GAUSS.hi, 1_000_000))
    exact = GAUSS.exact(x)
    rows = []
    for segments in sizes:
        knots, values = designer.table(segments, "uniform", "interpolation")
        lookups = np.interp(x, knots, values), through_texture(values, x * segments / GAUSS.hi)
        rows.append((segments, *(np.abs(lookup - exact).max() for lookup in lookups)))
    return pd.DataFrame(rows, columns=["segments", "doubles", "texture"])


def plot_texture(errors: pd.DataFrame) -> None:
    panel = lab.panels(1, 1, 4)
    panel.loglog(errors.segments, errors.doubles, "o-", color=lab.BLUE, label="in doubles")
    label = "through a modelled texture (not run on a GPU)"
    panel.loglog(errors.segments, errors.texture, "s-", color=lab.RED, label=label)
    panel.set(
        title="Gaussian on [0, 8], uniform knots", xlabel="segments N", ylabel="largest error"
    )
    panel.legend()


def native_gauss(x: Column) -> Column:
    return F.exp(-x * x / 2) * (1 / math.sqrt(2 * math.pi))


def sql_errors(spark: SparkSession, rows: int) -> dict[str, pd.DataFrame]:
    """Our functions against Spark's own math: the worst errors in each of 200 bins of x."""
    x = F.col("x")
    damped = F.sin(x) * F.exp(-x / 3)
    cases = {
        "pwl_gauss(x)": (sparkpwl.gauss(x), native_gauss(x)),
        "pwl_cauchy(x)": (sparkpwl.cauchy(x), 1 / (math.pi * (1 + x * x))),
        "pwl_approx(sin(x) * exp(-x / 3), 0, 15)": (sparkpwl.approx(damped, 0, 15), damped),
    }
    points = spark.range(rows).select((F.rand(0) * 20).alias("x"))
    bins = points.groupBy(((F.floor(x * 10) + 0.5) / 10).alias("bin"))
    return {
        name: bins.agg(
            F.max(F.abs(ours - native)).alias("absolute"),
            F.max(F.abs(ours / native - 1)).alias("relative"),
        )
        .orderBy("bin")
        .toPandas()
        for name, (ours, native) in cases.items()
    }


def plot_sql_errors(errors: dict[str, pd.DataFrame]) -> None:
    axes = lab.panels(1, len(errors), 4, sharey=True)
    for panel, (name, error) in zip(axes, errors.items(), strict=True):
        panel.semilogy(error.bin, error.absolute, color=lab.BLUE, label="absolute")
        panel.axhline(1e-6, color=lab.BLUE, ls=":", label="tolerance")
        if not name.startswith("pwl_approx"):
            panel.semilogy(error.bin, error.relative, color=lab.ORANGE, label="relative")
            panel.axhline(1e-3, color=lab.ORANGE, ls=":", label="relative bound")
        panel.set(title=name, xlabel="x", ylim=(1e-12, 1e-2))
    axes[0].set(ylabel="largest difference from Spark's own math")
    axes[0].figure.legend(handles=axes[0].lines, loc="outside lower center", ncols=4)

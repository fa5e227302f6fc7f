"""The paper's functions, a model of a GPU's texture, and pictures of errors."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from scipy import special, stats

from helpers import java, lab
from helpers.lab import Doubles

TOLERANCE, RELATIVE_BOUND = 1e-6, 1e-3


@dataclass(frozen=True)
class Subject:
    """One of the paper's functions, on [0, hi]."""

    title: str
    hi: float
    exact: Callable[[Any], Doubles]
    in_java: str


GAUSS = Subject("Gaussian", 8.0, stats.norm.pdf, "Math.exp(-x * x / 2) / Math.sqrt(2 * Math.PI)")
CAUCHY = Subject("Cauchy", 6.0, stats.cauchy.pdf, "1 / (Math.PI * (1 + x * x))")
BESSEL = Subject(
    "Bessel J0", 20.0, special.j0, "org.apache.commons.math3.special.BesselJ.value(0, Math.abs(x))"
)
SUBJECTS = [GAUSS, CAUCHY, BESSEL]


def worst_errors(points: DataFrame, ours: Column, exact: Column) -> pd.DataFrame:
    """The largest differences in each tenth of a unit of x."""
    bins = points.groupBy(((F.floor(F.col("x") * 10) + 0.5) / 10).alias("bin"))
    absolute, relative = F.max(F.abs(ours - exact)), F.max(F.abs(ours / exact - 1))
    worst = bins.agg(absolute.alias("absolute"), relative.alias("relative"))
    return worst.orderBy("bin").toPandas()


def plot_errors(errors: Mapping[str, pd.DataFrame]) -> None:
    axes = lab.panels(1, len(errors), 4, sharey=True)
    for panel, (name, error) in zip(axes, errors.items(), strict=True):
        panel.semilogy(error.bin, error.absolute, color=lab.BLUE, label="absolute")
        panel.axhline(TOLERANCE, color=lab.BLUE, ls=":", label="tolerance")
        if not name.startswith("approx"):
            panel.semilogy(error.bin, error.relative, color=lab.ORANGE, label="relative")
            panel.axhline(RELATIVE_BOUND, color=lab.ORANGE, ls=":", label="relative bound")
        panel.set(title=name, xlabel="x", ylim=(1e-12, 1e-2))
    axes[0].set(ylabel="largest difference from Spark's own math")
    axes[0].figure.legend(handles=axes[0].lines, loc="outside lower center", ncols=4)


def plot_tails(tails: Mapping[str, pd.DataFrame]) -> None:
    """For frames of an argument, ``ours`` and ``exact``: the values, and the relative errors."""
    axes = lab.panels(2, len(tails), 6, sharex="col")
    for (values, errors), (name, tail) in zip(axes.T, tails.items(), strict=True):
        x = tail.iloc[:, 0]
        values.loglog(x, tail.exact, color=lab.GREY, lw=4, alpha=0.4, label="SciPy")
        values.loglog(x, tail.ours, color=lab.BLUE, lw=1, label="spark-pwl")
        values.set(title=name)
        bins = np.arange(x.size) * 100 // x.size
        worst = (tail.ours / tail.exact - 1).abs().groupby(bins).max()
        errors.loglog(x.groupby(bins).median(), worst, color=lab.ORANGE, label="largest nearby")
        errors.axhline(RELATIVE_BOUND, color=lab.ORANGE, ls=":", label="bound")
        errors.set(xlabel=x.name, ylim=(1e-17, 1e-1))
    for panel, label in zip(axes[:, 0], ["value", "relative error"], strict=True):
        panel.set(ylabel=label)
        panel.legend(loc="lower left")


def _corners(table: Any) -> tuple[Doubles, Doubles]:
    """The knots and values of a Java ``Table``."""
    return java.doubles(table.knots()), java.doubles(table.values())


def plot_knots(coarse: Mapping[Subject, Any], fine: Mapping[Subject, Any]) -> None:
    """Knot density, its running total, and the knots that equal steps of that total give."""
    axes = lab.panels(3, 3, 7.5, sharex="col")
    for (density, total, function), subject in zip(axes.T, coarse, strict=True):
        many, _ = _corners(fine[subject])
        knots, values = _corners(coarse[subject])
        heights = 1 / ((many.size - 1) * np.diff(many))
        density.stairs(heights, many, fill=True, color=lab.BLUE, alpha=0.6)
        density.set(title=subject.title, ylabel="knot density")
        steps = np.linspace(0, 1, knots.size)
        total.hlines(steps, 0, knots, lab.GREY, lw=0.4)
        total.vlines(knots, 0, steps, lab.GREY, lw=0.4)
        total.plot(many, np.linspace(0, 1, many.size), color=lab.BLUE)
        total.set(ylabel="share of knots up to x")
        total.grid(False)
        x = np.linspace(0, subject.hi, 1000)
        function.plot(x, subject.exact(x), color=lab.GREY, lw=3, alpha=0.4, label="function")
        function.plot(knots, values, ".-", color=lab.RED, lw=1, label=f"{knots.size - 1} segments")
        function.set(xlabel="x", ylabel="f(x)")
        function.legend()


def plot_fits(subject: Subject, tables: Mapping[str, Any]) -> None:
    """Two tables on the same knots, and their errors."""
    curves, errors = lab.panels(1, 2, 3.8)
    x = np.linspace(0, subject.hi, 2000)
    curves.plot(x, subject.exact(x), color=lab.GREY, lw=3, alpha=0.4, label=subject.title)
    for (name, table), colour in zip(tables.items(), [lab.ORANGE, lab.BLUE], strict=True):
        knots, values = _corners(table)
        curves.plot(knots, values, ".-", color=colour, lw=1, label=name)
        errors.plot(x, np.interp(x, knots, values) - subject.exact(x), color=colour)
    curves.set(title=f"{knots.size - 1} segments on optimized knots", xlabel="x", ylabel="f(x)")
    errors.set(title="Their errors", xlabel="x", ylabel="table − function")
    curves.legend()


def plot_l2(errors: pd.DataFrame) -> None:
    axes = lab.panels(1, 3, 4.2, sharey=True)
    colours = [lab.ORANGE, lab.GREEN, lab.PURPLE, lab.BLUE]
    for panel, subject in zip(axes, SUBJECTS, strict=True):
        variants = errors[errors.function == subject.title].groupby("variant", sort=False)
        for (variant, line), colour in zip(variants, colours, strict=True):
            panel.loglog(line.segments, line.predicted, color=colour, lw=1)
            panel.loglog(line.segments, line.measured, "o", color=colour, ms=4, label=variant)
        panel.set(title=f"{subject.title} on [0, {subject.hi:g}]", xlabel="segments N")
    axes[0].set(ylabel="L2 error (dots: measured; lines: predicted)")
    axes[0].legend(loc="lower left")


def through_texture(values: Doubles, position: Doubles) -> Doubles:
    """A model of a GPU's linear filter: float texels, and weights rounded to 8 fraction bits."""
    texels = values.astype(np.float32)
    cell = np.minimum(position.astype(int), values.size - 2)
    weight = (np.rint((position - cell) * 256) / 256).astype(np.float32)
    return np.asarray((1 - weight) * texels[cell] + weight * texels[cell + 1], dtype=float)


def plot_texture(subject: Subject, tables: list[Any]) -> None:
    """The largest errors of tables on uniform knots, in doubles and through the model."""
    x = np.sort(np.random.default_rng(0).uniform(0, subject.hi, 1_000_000))
    exact = subject.exact(x)
    rows = []
    for knots, values in map(_corners, tables):
        segments = knots.size - 1
        lookups = np.interp(x, knots, values), through_texture(values, x * segments / subject.hi)
        rows.append((segments, *(np.abs(lookup - exact).max() for lookup in lookups)))
    sizes, doubles, texture = np.transpose(rows)
    panel = lab.panels(1, 1, 4)
    panel.loglog(sizes, doubles, "o-", color=lab.BLUE, label="in doubles")
    label = "through a modelled texture (not run on a GPU)"
    panel.loglog(sizes, texture, "s-", color=lab.RED, label=label)
    panel.set(title=f"{subject.title} on [0, {subject.hi:g}], uniform knots")
    panel.set(xlabel="segments N", ylabel="largest error")
    panel.legend()

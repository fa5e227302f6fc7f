"""Foreground segmentation by a kernel density in position and colour, scored in Spark."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as F

from helpers import lab
from helpers.clip import Clip
from helpers.lab import Doubles

BANDWIDTHS = {"x": 1.0, "y": 1.0, "r": 7.0, "g": 7.0, "b": 7.0}

# A pixel is foreground if its samples weigh less than this share of one perfect match.
THRESHOLD = 0.01
# Samples further than this many pixels away add under 1e-4 of the threshold.
RADIUS = 5


def pixels(spark: SparkSession, frames: Doubles) -> DataFrame:
    """A cached row for each pixel: frame t, position x and y, and colour r, g and b."""
    t, y, x = np.indices(frames.shape[:3]).reshape(3, -1)
    r, g, b = frames.reshape(-1, 3).T
    table = pd.DataFrame({"t": t, "x": x, "y": y, "r": r, "g": g, "b": b})
    cached = spark.createDataFrame(table).repartition(spark.sparkContext.defaultParallelism).cache()
    cached.count()
    return cached


def log_peak(history: DataFrame) -> float:
    """The log density that one sample gives at its own place."""
    return -math.log(
        history.count() * math.prod(h * math.sqrt(2 * math.pi) for h in BANDWIDTHS.values())
    )


class Join:
    """The density in plain Spark SQL, by a join of each pixel to the samples around it."""

    def __init__(self, history: DataFrame, frames: DataFrame) -> None:
        self._samples = F.broadcast(history.alias("s"))
        self._frames = frames
        self._log_peak = log_peak(history)

    def score(self, kernel: Callable[[Column], Column], radius: int = RADIUS) -> DataFrame:
        """``kernel`` maps a squared distance in bandwidths to a weight, which is 1 at 0."""
        shifts = F.explode(F.sequence(F.lit(-radius), F.lit(radius)))
        around = self._frames.withColumn("dx", shifts).withColumn("dy", shifts).alias("p")
        beside = F.expr("s.y * 4096 + s.x = (p.y + dy) * 4096 + p.x + dx")  # One key is faster.
        steps = [(F.col(f"p.{c}") - F.col(f"s.{c}")) * (1 / h) for c, h in BANDWIDTHS.items()]
        squared = sum((step * step for step in steps), F.lit(0.0))
        return (
            around.join(self._samples, beside)
            .groupBy("p.t", "p.y", "p.x")
            .agg((F.log(F.sum(kernel(squared))) + self._log_peak).alias("log_density"))
        )


def run(
    methods: Mapping[str, Callable[[], DataFrame]], history: DataFrame, clip: Clip
) -> tuple[dict[str, Doubles], pd.DataFrame]:
    """Each method's log densities over the threshold, and its figures against the first method."""
    threshold = math.log(THRESHOLD) + log_peak(history)
    margins, rows = {}, []
    for name, method in methods.items():
        runs = [lab.timed(_collect, method, clip) for _ in range(lab.sized(2, 1))]
        margins[name] = runs[0][0] - threshold
        mask, first = margins[name] < 0, next(iter(margins.values())) < 0
        micros = 1e6 * min(seconds for _, seconds in runs) / mask.size
        rows.append((f1(mask, clip.truth), np.count_nonzero(mask != first), micros))
    columns = ["F1", "pixels unlike the first", "µs per pixel"]
    return margins, pd.DataFrame(rows, list(methods), columns)


def _collect(method: Callable[[], DataFrame], clip: Clip) -> Doubles:
    scored: Any = method().select("t", "y", "x", "log_density").toPandas()
    log_density = np.empty(clip.truth.shape)
    # Spark's logarithm of a sum that underflowed is NULL.
    log_density[scored.t, scored.y, scored.x] = scored.log_density.fillna(-np.inf)
    return log_density


def f1(found: NDArray[np.bool_], truth: NDArray[np.bool_]) -> float:
    return float(2 * np.sum(found & truth) / (found.sum() + truth.sum()))


def _show(panel: Any, picture: NDArray[Any], title: str, **options: Any) -> Any:
    panel.set(title=title)
    panel.axis("off")
    return panel.imshow(picture, interpolation="nearest", **options)


def plot_clip(clip: Clip) -> None:
    axes = lab.panels(1, 4, 2.5)
    middle = len(clip.frames) // 2
    _show(axes[0], clip.history[-1] / 255, "Last background frame")
    change = np.abs(clip.history[-1] - clip.history[-2]).max(axis=2)
    _show(axes[1], change, "Its change from the one before", cmap="magma", vmax=60)
    _show(axes[2], clip.frames[middle] / 255, "A frame to segment")
    _show(axes[3], clip.truth[middle], "Its true foreground", cmap="gray")


def plot_masks(clip: Clip, exact: Doubles, tabulated: Doubles) -> None:
    axes = lab.panels(len(clip.frames), 4, 2.3 * len(clip.frames), squeeze=False)
    for t, row in enumerate(axes):
        masks = exact[t] < 0, tabulated[t] < 0
        _show(row[0], clip.frames[t] / 255, f"Frame {t}")
        for panel, name, mask in zip(row[1:], ["Exact", "Tabulated"], masks, strict=False):
            _show(panel, mask, f"{name}: F1 {f1(mask, clip.truth[t]):.4f}", cmap="gray")
        y, x = np.nonzero(masks[0] != masks[1])
        _show(row[3], masks[0], f"Pixels that differ: {x.size}", cmap="gray", alpha=0.15)
        row[3].scatter(x, y, 30, lab.RED, marker="x")


def plot_costs(figures: pd.DataFrame) -> None:
    quality, time = lab.panels(1, 2, 2.6, sharey=True)
    for panel, column, form in ((quality, "F1", "%.4f"), (time, "µs per pixel", "%.1f")):
        bars = panel.barh(figures.index, figures[column], color=lab.BLUE)
        panel.bar_label(bars, fmt=form, padding=3)
        panel.set(xlabel=column, xlim=(0, 1.2 * figures[column].max()))
    quality.invert_yaxis()

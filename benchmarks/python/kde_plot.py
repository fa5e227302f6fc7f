"""A density curve from model.plot(), against PySpark's own df.plot.kde, over Parquet.

python/install notebooks plotly && .venv/bin/python benchmarks/python/kde_plot.py
"""

import argparse
import sys
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib import pyplot
from pyspark.sql import DataFrame

import sparkpwl

sys.path.append(str(Path(__file__).parents[2] / "notebooks"))
from helpers import lab, throughput

BANDWIDTH = 0.1
POINTS = 1000  # The peer's default.
TOLERANCE = 1e-4
# The peer is much faster with few points a call, for which Spark generates a whole stage's code.
BATCHES = (10, 20, 40)


def ours(table: DataFrame) -> Any:
    """The curve's points, having fitted, plotted and rendered it."""
    estimator = sparkpwl.KernelDensity(inputCols=["x"], bandwidth=BANDWIDTH, tolerance=TOLERANCE)
    ax = estimator.fit(table).plot(points=POINTS)
    ax.figure.canvas.draw()
    pyplot.close()
    return ax.lines[0].get_xydata()


def peer(table: DataFrame, x: Any, batch: int) -> Any:
    """Its densities. Given the points, it skips its own pass for the range; nothing is rendered."""
    batches = (x[start : start + batch].tolist() for start in range(0, x.size, batch))
    figures = (table.plot.kde(bw_method=BANDWIDTH, ind=points) for points in batches)
    return np.concatenate([figure.data[0].y for figure in figures])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=5_000_000)
    parser.add_argument("--rounds", type=int, default=5, help="ours; the peer has one")
    parser.add_argument("--batch", type=int, help="the peer's points a call; default: its fastest")
    options = parser.parse_args()

    matplotlib.use("agg")
    spark = sparkpwl.configure(lab.builder()).getOrCreate()
    print(f"{options.rows:,} rows; {lab.machine(spark)}")
    table = throughput.parquet(spark, options.rows)
    runs = [lab.timed(ours, table) for _ in range(1 + options.rounds)]
    first, *later = (seconds for _, seconds in runs)
    median = float(np.median(later))
    print(f"fit and plot: {first:.2f} s at first, then a median of {median:.2f} s")
    x, density = runs[-1][0].T

    peer(table, x[:5], 5)  # Warms the JVM, and imports Plotly.
    batch = options.batch or min(
        BATCHES, key=lambda size: lab.timed(peer, table, x[:size], size)[1] / size
    )
    exact, seconds = lab.timed(peer, table, x, batch)
    error = np.abs(density / exact - 1).max()
    print(f"df.plot.kde, {batch} points a call: {seconds:.1f} s, {seconds / median:.0f}×")
    print(f"the curves differ by {error:.1e}, relative")
    if not error <= TOLERANCE:
        raise SystemExit("That is more than the tolerance.")


if __name__ == "__main__":
    main()

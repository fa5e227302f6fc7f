"""Times scikit-learn, SciPy and KDEpy on the points that `./pwl bench kde peers` wrote.

The file holds big-endian doubles: the whitened samples, as many queries, and our densities.
"""

import sys
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from KDEpy import FFTKDE
from numpy.typing import NDArray
from scipy.ndimage import map_coordinates
from scipy.stats import gaussian_kde
from sklearn.neighbors import KernelDensity

Array = NDArray[np.float64]
Scorer = Callable[[Array], Array]

TOLERANCE = 1e-4
SLICE = 1000
FARTHEST = 100
GRID_SIDES = {1: (1024, 16384), 2: (256, 1024, 2048)}


def scikit_learn(samples: Array, bandwidth: float) -> Scorer:
    model = KernelDensity(bandwidth=bandwidth, rtol=TOLERANCE).fit(samples)
    return lambda queries: np.exp(model.score_samples(queries))


def scipy(samples: Array, bandwidth: float) -> Scorer:
    model = gaussian_kde(samples.T, bw_method=bandwidth)
    return lambda queries: model(queries.T)


def fft_kde(side: int, samples: Array, bandwidth: float) -> Scorer:
    """FFTKDE gives a grid only, so the queries are interpolated linearly from it."""
    d = samples.shape[1]
    grid, values = FFTKDE(bw=bandwidth).fit(samples).evaluate(side if d == 1 else (side,) * d)
    lo, hi = grid[0], grid[-1]
    surface = values.reshape((side,) * d)
    return lambda queries: map_coordinates(
        surface, ((queries - lo) / (hi - lo) * (side - 1)).T, order=1
    )


def main(path: str, d: int, our_seconds: float) -> None:
    numbers = np.fromfile(path, ">f8").astype(np.float64)
    n = len(numbers) // (2 * d + 1)
    samples, queries = numbers[: 2 * n * d].reshape(2, n, d)
    ours = numbers[2 * n * d :]
    bandwidth = n ** (-1 / (d + 4))
    checked = np.r_[:SLICE, np.argsort(np.sum(queries**2, axis=1))[-FARTHEST:]]
    exact = scipy(samples, bandwidth)(queries[checked])

    def report(name: str, seconds: float, densities: Array) -> float:
        errors = np.abs(densities / exact - 1)
        print(
            f"  {name:<18} {seconds:8.3f} s {seconds / our_seconds:7.2f} x ours; relative error"
            f" {errors[:SLICE].max():.1e} on {SLICE} queries,"
            f" {errors[SLICE:].max():.1e} on the {FARTHEST} farthest"
        )
        return float(errors.max())

    def run(name: str, fit: Callable[[Array, float], Scorer], timed: int, runs: int) -> None:
        best = np.inf
        for _ in range(runs):
            start = time.perf_counter()
            score = fit(samples, bandwidth)
            fitted = time.perf_counter()
            score(queries[:timed])
            best = min(best, fitted - start + (time.perf_counter() - fitted) * n / timed)
        report(name, best, score(queries[checked]))

    if report("ours", our_seconds, ours[checked]) > TOLERANCE:
        sys.exit("Our densities are not within the tolerance of SciPy's.")
    if d > 1:
        run("scikit-learn", scikit_learn, SLICE, 1)
        run("SciPy", scipy, SLICE, 1)
    for side in GRID_SIDES.get(d, ()):
        run(f"FFTKDE, {side}" + "²" * (d - 1), partial(fft_kde, side), n, 2)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), float(sys.argv[3]))

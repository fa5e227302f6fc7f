"""Writes reference/built-ins.csv, the tests' expected values, from mpmath.

Run: python core/src/test/python/reference_values.py
"""

import math
import random
from pathlib import Path

import mpmath as mp

OUTPUT = Path(__file__).parents[1] / "resources/reference/built-ins.csv"
mp.mp.dps = 50


def normal_cdf(z):
    return mp.ncdf(z) if abs(z) < 1000 else mp.mpf(z > 0)


def normal_quantile(p):
    if p > 0.5:
        return -normal_quantile(1 - p)
    if p == 0.5:
        return mp.mpf(0)
    return mp.findroot(lambda z: mp.log(mp.ncdf(z) / p), (-40, 0), solver="anderson")


def standardized(x, location, scale):
    return (x - location) / scale


FUNCTIONS = {
    "gauss": lambda x, m, s: mp.npdf(standardized(x, m, s)) / s,
    "cauchy": lambda x, m, s: 1 / (mp.pi * s * (1 + standardized(x, m, s) ** 2)),
    "besselj0": lambda x, m, s: mp.besselj(0, x),
    "norm_cdf": lambda x, m, s: normal_cdf(standardized(x, m, s)),
    "norm_ppf": lambda p, m, s: m + s * normal_quantile(p),
    "erf": lambda x, m, s: mp.erf(x) if abs(x) < 1000 else mp.sign(x),
}
REACHES = {"gauss": [16], "cauchy": [32], "besselj0": [32, 256], "norm_cdf": [16], "erf": [16]}
EXTREME_SCALES = [
    (3.5, 1.5, 1.2),
    (-2e-6, 0.0, 1e-6),
    (1.7e9 + 900, 1.7e9, 3600.0),
    (45e-200, 0.0, 1e-200),
    (5e-309, 0.0, 5e-310),
    (1e-11, 0.0, 1e-320),
    (1.5e308, -1.5e308, 1e308),
    (1.0, 0.0, 1e300),
]


def on_and_beside(points):
    return [y for x in points for y in (math.nextafter(x, -1e9), x, math.nextafter(x, 1e9))]


def knots(reach):
    """A table's segments are a multiple of 16, so these are knots at every tolerance."""
    return [reach * k / 16 for k in range(-16, 17)]


def arguments(name, rng):
    decades = [rng.uniform(1, 10) * 10.0**e for e in range(-300, 300, 20)] + [1e-300, 1e300]
    if name == "norm_ppf":
        points = on_and_beside(0.5 + k for k in knots(0.5 - 2**-7))
        points += [p for p in decades if p < 1] + [5e-324, 1e-310, 1 - 1e-16, 1 - 1e-9, 0.001]
        points += [rng.random() for _ in range(60)]
        return [(p, 0.0, 1.0) for p in points] + [(0.3, 100.0, 15.0), (1e-9, -1.0, 1e-3)]
    points = on_and_beside(k for reach in REACHES[name] for k in knots(reach))
    points += decades + [-x for x in decades] + [rng.uniform(-40, 40) for _ in range(60)]
    scaled = EXTREME_SCALES if name in ("gauss", "cauchy", "norm_cdf") else []
    return [(x, 0.0, 1.0) for x in points] + scaled


def main():
    rng = random.Random(1)
    lines = ["function,x,location,scale,value"]
    for name, function in FUNCTIONS.items():
        for x, location, scale in arguments(name, rng):
            value = function(mp.mpf(x), mp.mpf(location), mp.mpf(scale))
            text = mp.nstr(value, 20) if abs(value) > mp.mpf("1e-330") else "0"
            lines.append(f"pwl_{name},{x!r},{location!r},{scale!r},{text}")
    OUTPUT.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()

"""Writes distribution-values.csv, by mpmath: distribution_values.py > ../resources/THAT.

mpmath's own incomplete functions do not converge at large shapes, so the tails are the textbook
series and continued fractions, at 60 digits. SciPy only picks the x.
"""

import itertools
from collections.abc import Iterator

import numpy as np
from mpmath import mp, mpf
from scipy import stats

mp.dps = 60

ONE = [(0.05,), (0.5,), (1,), (2.5,), (30,), (1e3,), (1e6,), (1e9,)]
TWO = [(0.05, 0.05), (0.5, 3), (1, 1), (2, 5), (40, 0.7), (300, 900), (0.05, 1e6), (1e6, 2)]
TWO += [(1e6, 1e6), (3, 1e9), (1000, 39), (20, 300), (79, 4e5)]
SHAPES = {"norm": [()], "t": ONE, "chi2": ONE, "gamma": ONE, "f": TWO, "beta": TWO}
TAILS = [1e-300, 1e-280, 1e-262, 1e-201, 1e-100, 1e-29, 1e-11, 1e-5, 0.013, 0.21, 0.49]
FIXED = [-1e200, -45, 1e-200, 1e-9, 0.3, 1 - 1e-9, 9, 1e200]


def fraction(terms: Iterator[tuple[mpf, mpf]], first: mpf) -> mpf:
    """first + a1 / (b1 + a2 / (b2 + ...)), by Lentz's method."""
    value, c, d = first, first, mpf(0)
    for a, b in terms:
        c, d = b + a / c, 1 / (b + a * d)
        value *= c * d
        if abs(c * d - 1) < 1e-30:
            break
    return value


def gamma(x: mpf, a: mpf) -> tuple[mpf, mpf, mpf]:
    log_pdf = (a - 1) * mp.log(x) - x - mp.loggamma(a)
    front = mp.exp(log_pdf) * x
    if x > a + 1:
        terms = ((-i * (i - a), x + 2 * i + 1 - a) for i in itertools.count(1))
        upper = front / fraction(terms, x + 1 - a)
        return log_pdf, 1 - upper, upper
    lower = front / a * mp.hyp1f1(1, a + 1, x, maxterms=10**7)
    return log_pdf, lower, 1 - lower


def beta(x: mpf, y: mpf, a: mpf, b: mpf) -> tuple[mpf, mpf, mpf]:
    """y is 1 - x."""
    if x > (a + 1) / (a + b + 2):
        log_pdf, upper, lower = beta(y, x, b, a)
        return log_pdf, lower, upper

    def terms() -> Iterator[tuple[mpf, mpf]]:
        for m in itertools.count():
            yield -(a + m) * (a + b + m) * x / (a + 2 * m) / (a + 2 * m + 1), mpf(1)
            yield (m + 1) * (b - m - 1) * x / (a + 2 * m + 1) / (a + 2 * m + 2), mpf(1)

    log_pdf = (a - 1) * mp.log(x) + (b - 1) * mp.log(y) - mp.log(mp.beta(a, b))
    lower = mp.exp(log_pdf) * x * y / a / fraction(terms(), mpf(1))
    return log_pdf, lower, 1 - lower


def values(family: str, x: mpf, a: mpf = None, b: mpf = None) -> tuple[mpf, mpf, mpf]:
    """The log density, the cdf and the survival function."""
    if family == "norm":
        return -x * x / 2 - mp.log(2 * mp.pi) / 2, mp.ncdf(x), mp.ncdf(-x)
    if family == "t":
        log_pdf = -(a + 1) / 2 * mp.log1p(x * x / a) - mp.log(mp.sqrt(a) * mp.beta(a / 2, 0.5))
        tail = beta(a / (a + x * x), x * x / (a + x * x), a / 2, mpf(0.5))[1] / 2
        return (log_pdf, tail, 1 - tail) if x < 0 else (log_pdf, 1 - tail, tail)
    if family == "gamma":
        return gamma(x, a)
    if family == "chi2":
        log_pdf, lower, upper = gamma(x / 2, a / 2)
        return log_pdf - mp.log(2), lower, upper
    if family == "f":
        log_pdf, lower, upper = beta(a * x / (b + a * x), b / (b + a * x), a / 2, b / 2)
        return log_pdf + mp.log(a * b / (b + a * x) ** 2), lower, upper
    return beta(x, 1 - x, a, b)


def main() -> None:
    print("family,shapes,x,logpdf,cdf,sf")
    for family, all_shapes in SHAPES.items():
        for shapes in all_shapes:
            law = getattr(stats, family)(*shapes)
            points = np.concatenate([law.ppf(TAILS), law.isf(TAILS), FIXED])
            lo, hi = law.support()
            for x in sorted({float(f"{x:.12g}") for x in points if 1e-305 < abs(x) < 1e305}):
                if lo < x < hi and (family != "norm" or abs(x) < 1e100):
                    found = values(family, mpf(x), *map(mpf, shapes))
                    texts = [repr(float(value)) for value in found]
                    print(family, " ".join(map(str, shapes)), x, *texts, sep=",")


if __name__ == "__main__":
    main()

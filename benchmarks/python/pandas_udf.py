"""spark-pwl against pandas UDFs that call SciPy, on whole queries over Parquet.

python/install notebooks && .venv/bin/python benchmarks/python/pandas_udf.py
"""

import argparse
import sys
from pathlib import Path

from pyspark.sql import functions as F
from scipy import special

import sparkpwl

sys.path.append(str(Path(__file__).parents[2] / "notebooks"))
from helpers import lab, throughput

# Spark's default, and larger ones; the ratio is against whichever is fastest.
BATCHES = (10_000, 100_000, 500_000)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=20_000_000)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", help="the name of one case")
    options = parser.parse_args()

    spark = sparkpwl.configure(lab.builder()).getOrCreate()
    print(f"{options.rows:,} rows, best of {options.rounds}; {lab.machine(spark)}")
    designs = [lab.timed(sparkpwl.approximate, special.j1, -25, 25, 1e-6) for _ in range(3)]
    j1, first = designs[0]
    print(f"{j1}\ndesigned in {first:.2f} s on a new JVM, then {designs[-1][1]:.2f} s")
    cases = {
        "approximate(scipy.special.j1)": (j1("x"), special.j1),
        "norm_cdf": (sparkpwl.norm_cdf("x"), special.ndtr),
        # x is N(0, 2²), so this p is from 0 to 1.
        "beta_ppf": (
            sparkpwl.beta_ppf(F.abs("x") / 16, 2, 5),
            lambda x: special.betaincinv(2, 5, abs(x) / 16),
        ),
    }
    table = throughput.parquet(spark, options.rows)
    for name, (column, function) in cases.items():
        if options.only not in (None, name):
            continue
        udfs = {
            f"pandas UDF, batch {batch:,}": throughput.pandas_udf(function, batch)
            for batch in BATCHES
        }
        ours = throughput.ours(column)
        throughput.race(table, ours, rounds=5)  # Warms the JVM.
        best = throughput.race(table, ours | udfs, options.rounds).min()
        report = best.to_frame("ns_per_row")
        report["times_the_fastest_udf"] = best[list(udfs)].min() / best
        print(f"\n{name}\n{report.round(1).to_string(index_names=False)}")


if __name__ == "__main__":
    main()

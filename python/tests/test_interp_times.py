"""Knots at the starts of 30 March and 3 April 2024. Madrid's clocks skip an hour between them."""

import datetime as dt
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pyspark.errors import AnalysisException
from pyspark.sql import functions as F

import sparkpwl
from frames import values

DAYS = ["2024-03-30", "2024-04-03"]
NAIVE = [
    *(np.array(DAYS, f"datetime64[{unit}]") for unit in ["D", "h", "15m", "s", "ms", "us", "ns"]),
    [dt.date.fromisoformat(day) for day in DAYS],
    [dt.datetime.fromisoformat(day) for day in DAYS],
    [dt.date(2024, 3, 30), np.datetime64("2024-04-03T00:00")],
    pd.to_datetime(DAYS),
    pd.Series(pd.to_datetime(DAYS)),
    list(pd.to_datetime(DAYS)),
]
ZONED = [
    pd.Series(pd.to_datetime(DAYS)).dt.tz_localize("Asia/Tokyo"),
    [dt.datetime.fromisoformat(day).replace(tzinfo=ZoneInfo("Asia/Tokyo")) for day in DAYS],
]


@pytest.fixture
def in_madrid(spark):
    spark.conf.set("spark.sql.session.timeZone", "Europe/Madrid")
    yield spark
    spark.conf.unset("spark.sql.session.timeZone")


def first_row(spark, calls):
    return list(spark.range(1).select(*calls).first())


@pytest.mark.parametrize(
    ("x", "share"), [("TIMESTAMP'2024-04-01 06:00:00'", 53 / 95), ("DATE'2024-04-01'", 48 / 96)]
)
def test_naive_knots_of_every_kind(in_madrid, x, share):
    calls = [sparkpwl.interp(F.expr(x), knots, [0, 1]) for knots in NAIVE]
    assert_allclose(first_row(in_madrid, calls), share, rtol=1e-15)


def test_zoned_knots_are_instants(in_madrid):
    x = F.expr("TIMESTAMP'2024-04-01 06:00:00+09:00'")
    assert_allclose(first_row(in_madrid, [sparkpwl.interp(x, k, [0, 96]) for k in ZONED]), 54)


def test_x_may_be_one_time(classic):
    moments = [dt.datetime(2024, 4, 1), dt.date(2024, 4, 1), np.datetime64("2024-04-01", "ns")]
    calls = [sparkpwl.interp(x, NAIVE[0], [0, 96]) for x in [*moments, pd.Timestamp("2024-04-01")]]
    assert first_row(classic, calls) == [48] * 4


def test_the_coarsest_and_finest_units(classic):
    cases = {
        "Y": (dt.date(1970, 3, 15), 1, 73 / 365),
        "M": (dt.date(1970, 1, 11), 1, 10 / 31),
        "W": (dt.date(1970, 1, 3), 1, 2 / 7),
        "ps": (np.datetime64(1, "us"), 4 * 10**6, 1 / 4),
        "as": (np.datetime64(1, "us"), 4 * 10**12, 1 / 4),
    }
    calls = [
        sparkpwl.interp(x, np.array([0, end], f"datetime64[{unit}]"), [0, 1])
        for unit, (x, end, _) in cases.items()
    ]
    assert_allclose(first_row(classic, calls), [share for *_, share in cases.values()], rtol=1e-15)


def test_a_number_is_no_time(spark):
    with pytest.raises(AnalysisException, match="x is DOUBLE and the knots are TIMESTAMP_NTZ"):
        values(spark, sparkpwl.interp("x", np.array(DAYS, "datetime64[ns]"), [10, 30]), [1.712e9])
    with pytest.raises(AnalysisException, match="x is DATE and the knots are DOUBLE"):
        values(spark, sparkpwl.interp(np.datetime64(DAYS[0]), [0, 1], [10, 30]), [0.0])


@pytest.mark.parametrize("knots", [pd.to_datetime([DAYS[0], None]), [ZONED[1][0], pd.NaT]])
def test_a_missing_knot_is_named(classic, knots):
    with pytest.raises(AnalysisException, match=r"knots\[1\] is NULL"):
        values(classic, sparkpwl.interp(F.current_date(), knots, [0, 1]), [0.0])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: sparkpwl.interp("x", [dt.date(2024, 1, 1), 5], [0, 1]), r"knots\[1\] is 5"),
        (lambda: sparkpwl.interp("x", [0.5, np.datetime64(1, "ns")], [0, 1]), r"knots\[0\] is 0.5"),
        (lambda: sparkpwl.interp("x", [dt.datetime(2024, 1, 1), ZONED[1][0]], [0, 1]), "time zone"),
        (lambda: sparkpwl.interp("x", np.array([0, 17 * 10**17], "M8[s]"), [0, 1]), "right unit"),
        (lambda: sparkpwl.interp("x", pd.to_timedelta([0, 1], "s"), [0, 1]), "by its unit"),
        (lambda: sparkpwl.interp("x", [0, 1], pd.to_datetime(DAYS)), "values must be numeric"),
        (lambda: sparkpwl.gauss("x", np.datetime64(1, "ns")), "not a date"),
        (lambda: sparkpwl.approx("x", 0, np.datetime64(1, "ns")), "hi must be numeric"),
    ],
)
def test_no_time_is_taken_for_a_number(classic, call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()

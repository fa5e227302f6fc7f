import math
import pickle
import threading
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pyspark.errors import AnalysisException
from pyspark.sql import functions as F
from scipy import special, stats

import sparkpwl
from frames import column, frame, values
from sparkpwl import Approximation, DesignError, approximate

X = np.random.default_rng(3).uniform(0, 50, 2000)


@pytest.fixture(scope="module")
def j1(classic):
    return approximate(special.j1, 0, 50, tolerance=1e-6, spark=classic)


def test_a_scipy_function_is_within_tolerance_and_runs_without_python(spark, j1, capsys):
    designed = approximate(special.j1, 0, 50, tolerance=1e-6)
    assert designed == j1
    assert (designed.lo, designed.hi, designed.tolerance) == (0, 50, 1e-6)
    result = frame(spark, x=X).select(designed("x"))
    errors = np.abs(np.ravel(result.collect()) - special.j1(X))
    assert errors.max() <= designed.max_error <= 1e-6
    assert result.columns == ["pwl_eval(x, table)"]
    result.explain()
    assert "Python" not in capsys.readouterr().out


def test_a_function_that_cannot_be_pickled_and_needs_many_rounds(spark):
    lock = threading.Lock()

    def root(x):
        with lock:
            return np.sqrt(x)

    x = np.geomspace(1e-15, 1, 500)
    table = approximate(root, 0, 1, 1e-4)
    assert_allclose(values(spark, table("x"), x), np.sqrt(x), rtol=0, atol=1e-4)


def test_a_scalar_function_takes_the_tolerance_of_the_session(classic):
    session = classic.newSession()
    session.conf.set("spark.pwl.tolerance", "1e-3")
    table = approximate(math.lgamma, 1, 9, spark=session)
    x = np.linspace(1, 9, 500)
    assert table.tolerance == 1e-3
    assert_allclose(values(session, table("x"), x), special.gammaln(x), rtol=0, atol=1e-3)


def test_single_precision_is_within_tolerance(spark):
    table = approximate(lambda x: np.sin(x).astype(np.float32), 0, 5)
    assert_allclose(values(spark, table("x"), X / 10), np.sin(X / 10), rtol=0, atol=1e-6)


def test_a_relative_error(spark):
    table = approximate(np.exp, 0, 50, rtol=1e-6)
    assert (table.tolerance, table.rtol, table.gaps) == (0, 1e-6, ())
    assert_allclose(values(spark, table("x"), X), np.exp(X), rtol=1e-6)
    call = sparkpwl.approx(F.tan("x"), 0, 5, rtol=1e-6)
    assert_allclose(values(spark, call, X / 10), np.tan(X / 10), rtol=1e-6)
    assert values(spark, F.size(sparkpwl.info(call).gaps), [1.0]) == [4]


def test_a_small_function_shrinks_the_default_tolerance(classic):
    assert approximate(lambda x: 1e-12 * np.sin(x), 0, 3).tolerance == pytest.approx(
        1e-18, abs=1e-24
    )


def test_a_tree_is_right_on_both_sides_of_each_split(classic):
    rng = np.random.default_rng(1)
    splits, leaves = np.sort(rng.uniform(-3, 3, 60)), rng.normal(size=61)

    def predict(x):
        # scikit-learn's trees compare in single precision.
        return leaves[np.searchsorted(splits, np.float32(x))]

    table = approximate(predict, -3, 3)
    nearest = np.float32(splits)
    edges = [(nearest + np.nextafter(nearest, np.float32(s)).astype(float)) / 2 for s in (-9, 9)]
    x = np.concatenate([np.nextafter(e, to) for e in edges for to in (-9, e, 9)])
    assert table.gaps == ()
    assert_allclose(values(classic, table("x"), x), predict(x), rtol=0, atol=1e-6)


def test_a_quantile_that_is_steep_at_its_ends(classic):
    ppf = stats.beta(2, 5).ppf
    p = [0.0, 1e-12, 0.5, 1 - 1e-12, 1.0]
    assert_allclose(values(classic, approximate(ppf, 0, 1)("x"), p), ppf(p), rtol=0, atol=1e-6)


@pytest.mark.parametrize("log", [np.log, math.log])
def test_a_gap_at_an_end_counts_as_outside(classic, log):
    table = approximate(log, 0, 1, 1e-4, outside="null")
    ((first, last),) = table.gaps
    assert first == 0 < last < 1e-19
    expected = [None, math.log(1e-18), 0]
    assert values(classic, table("x"), [0.0, 1e-18, 1.0]) == pytest.approx(expected, abs=1e-4)


def test_a_table_of_megabytes(spark):
    table = approximate(np.sin, 0, 1000, 1e-6)
    assert len(table.table) > 2_000_000
    assert len(repr(table)) < 200
    assert_allclose(values(spark, table("x"), 20 * X), np.sin(20 * X), rtol=0, atol=1e-6)


def test_the_error_for_a_misspelt_column_does_not_print_the_table(spark, j1):
    calls = j1("typo"), sparkpwl.interp("typo", np.sort(X), X)
    with pytest.raises(AnalysisException, match="UNRESOLVED_COLUMN") as error:
        spark.range(1).select(*calls).collect()
    assert len(str(error.value).partition("JVM stacktrace")[0]) < 1000


def test_register_adds_a_sql_function_under_any_name(spark, j1):
    name = "bessel 'j1'"
    j1.register(spark, name)
    assert_allclose(values(spark, F.expr(f"`{name}`(x)"), X), special.j1(X), rtol=0, atol=1e-6)


def test_a_registered_function_is_of_one_session(classic, j1):
    j1.register(classic.newSession(), "elsewhere")
    assert not classic.catalog.functionExists("elsewhere")


def test_a_persistent_view_cannot_register_functions_for_its_readers(classic, j1):
    call = f"internal_pwl_register('planted', X'{j1.table.hex()}')"

    def create_and_read():
        classic.newSession().sql(f"CREATE VIEW planting AS SELECT {call} AS done")
        classic.newSession().table("planting").collect()

    with pytest.raises(AnalysisException, match="SQL text cannot add a function"):
        create_and_read()


def test_outside_the_interval(classic, j1):
    x = [-1.0, 3.0, None]
    null = approximate(lambda x: 2 * x, 0, 1, outside="null")
    clamp = approximate(lambda x: 2 * x, 0, 1, outside="clamp")
    assert values(classic, null("x"), x) == [None, None, None]
    assert values(classic, clamp("x"), x) == pytest.approx([0, 2, None], abs=1e-6)
    with pytest.raises(Exception, match=r"-1\.0 is outside the table's interval \[0\.0, 50\.0\]"):
        values(classic, j1("x"), x)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((np.tan, 0, 3), r"pole at x = 1\.5707"),
        ((math.log, -0.5, 1), r"fails at x = -0\.\d+ \(ValueError"),
        ((np.exp, 0, 30), "an rtol of 1e-06"),
        ((lambda x: np.round(np.sin(x), 5), 0, 5), "noisy"),
        ((np.sqrt, -1, 1), r"NaN at x = -1\.0"),
        ((np.sin, 0, 1e4, 1e-12), "needs more than 1048576 segments"),
        ((np.sin, 1, 0), "lo < hi"),
        ((np.sin, 0, math.inf), "must be finite"),
        ((np.sin, 0, 1, 0), "tolerance must be a positive number"),
    ],
)
def test_the_refusals_of_the_designer(classic, arguments, message):
    with pytest.raises(DesignError, match=message):
        approximate(*arguments)


def test_a_refusal_is_the_same_over_connect(connect):
    with pytest.raises(DesignError, match=r"^The function is -Infinity at x = 0\.0"):
        approximate(lambda x: np.log(abs(x)), -1, 1)


def test_mistakes_are_named(classic, j1):
    with pytest.raises(TypeError, match=r"use sparkpwl\.approx\."):
        approximate(F.sin("x"), 0, 1)
    with pytest.raises(ValueError, match="outside must be one of"):
        approximate(np.sin, 0, 1, outside="extend")
    with pytest.raises(ValueError, match="blank"):
        j1.register(classic, " ")
    with pytest.raises(AnalysisException, match="damaged"):
        Approximation.from_bytes(j1.table[:-1])


def test_a_table_is_plain_data(classic, j1):
    assert pickle.loads(pickle.dumps(j1)) == j1 == Approximation.from_bytes(bytearray(j1.table))
    tables = frame(classic, x=[2.0]).withColumn("t", F.lit(j1.table))
    assert column(tables, sparkpwl.eval("x", "t")) == pytest.approx([special.j1(2)], abs=1e-6)


def test_a_table_saved_by_java_loads(classic):
    saved = Path(__file__).parents[2] / "core/src/test/resources/tables/v1-uniform.pwl"
    java = classic._jvm.io.sparkpwl.table.Table.fromBytes(saved.read_bytes())
    table = Approximation.from_bytes(saved.read_bytes())
    assert values(classic, table("x"), [table.lo]) == [java.values()[0]]

import sys
from datetime import date

import matplotlib
import numpy as np
import pytest
from matplotlib import dates, pyplot
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from pyspark.errors import IllegalArgumentException
from scipy import stats

import sparkpwl
from frames import frame
from sparkpwl import KernelDensity

matplotlib.use("agg")
A, B = np.random.default_rng(5).normal(size=(2, 100))


@pytest.fixture
def ax():
    return Figure().subplots()


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def ticks(axis):
    axis.figure.draw_without_rendering()
    lower, upper = axis.get_view_interval()
    marks = zip(axis.get_ticklocs(), axis.get_ticklabels(), strict=True)
    return {label.get_text(): at for at, label in marks if lower <= at <= upper}


def test_each_group_has_its_curve_in_the_order_of_their_values(spark):
    df = frame(spark, a=A, g=[10] * 40 + [9] * 30 + [None] * 30).selectExpr("a", "int(g) AS g")
    ax = KernelDensity(inputCols=["a"], groupCol="g", densityCol="").fit(df).plot()
    pyplot.close(ax.figure)
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_ylim()[0]) == ("a", "density", 0)
    assert legend(ax) == ["9", "10", "NULL"]
    for line, rows in zip(ax.lines, [A[40:70], A[:40], A[70:]], strict=True):
        x, density = line.get_data()
        assert_allclose(density, stats.gaussian_kde(rows)(x), rtol=1e-4)


def test_a_heat_map_has_contours_at_the_masses(spark, ax):
    points = np.array([A, 5 * (A + B)])
    df = frame(spark, a=points[0], b=points[1]).selectExpr("array(a, b) AS v")
    model = KernelDensity(featuresCol="v", covariance="full", leaveOneOut=True).fit(df)
    assert model.plot(ax, masses=np.array([0.8, 0.25]), points=80) is ax
    assert (ax.get_xlabel(), ax.get_ylabel(), legend(ax)) == ("v[0]", "v[1]", ["25%", "80%"])
    exact = stats.gaussian_kde(points)
    x, y = np.meshgrid(np.linspace(*ax.get_xlim(), 80), np.linspace(*ax.get_ylim(), 80))
    assert_allclose(ax.images[0].get_array().ravel(), exact([x.ravel(), y.ravel()]), 1e-4, 1e-12)
    for contour, inside in zip(ax.collections, [25, 80], strict=True):
        level = np.sort(exact(points))[-inside]
        assert_allclose(exact(contour.get_paths()[0].vertices.T), level, rtol=0.04)


def test_times_bounds_and_periods_have_their_own_axes(classic):
    df = classic.sql("SELECT DATE'2024-03-01' AS day, TIMESTAMP'2024-03-01 06:00:00Z' AS t, 1 AS n")

    def plot(column, **params):
        return KernelDensity(inputCols=[column], **params).fit(df).plot(Figure().subplots())

    def peak(ax):
        x, density = ax.lines[0].get_data()
        return x[np.argmax(density)]

    march = dates.date2num(date(2024, 3, 1))
    ax = plot("day", bandwidth=20)
    assert (ticks(ax.xaxis)["Mar"], ax.get_ylabel()) == (march, "density per day")
    assert peak(ax) == pytest.approx(march, abs=0.1)
    assert peak(plot("t", bandwidth=60)) == pytest.approx(march + 0.25, abs=1e-5)
    ax = plot("t", bandwidth=3600, periods=[86400])
    assert (ticks(ax.xaxis)["06:00"], ax.get_xlabel()) == (pytest.approx(peak(ax), 0.01), "t (UTC)")
    ax = plot("day", bandwidth=0.5, periods=[7])
    assert ticks(ax.xaxis)["Fri"] == pytest.approx(peak(ax), abs=0.01)
    assert plot("n", bandwidth=1, lowerBounds=[0]).get_xlim() == (0, 4)


def test_groups_at_each_side_of_the_date_line_share_a_small_map(classic, ax):
    rows = "(170, 60, '_$a^$'), (172, 61, '_$a^$'), (-170, 60, ''), (-172, 59, '')"
    df = classic.sql(f"SELECT * FROM VALUES {rows} AS t(lon, lat, g)")
    estimator = KernelDensity(inputCols=["lon", "lat"], groupCol="g", geographic=True, bandwidth=99)
    estimator.fit(df).plot(ax, masses=1, points=30)
    assert np.ptp(ax.get_xlim()) < 40
    assert {"174°E", "180°", "174°W"} <= set(ticks(ax.xaxis))
    assert ax.get_aspect() == pytest.approx(2, abs=0.01)
    assert legend(ax) == ['""', r"_\$a^\$", "100% of the mass"]


def test_a_narrow_kernel_gets_more_points_or_a_warning(classic, ax):
    model = KernelDensity(inputCols=["a"], bandwidth=1).fit(frame(classic, a=[0, 1234.5, 5000]))
    x, density = model.plot(ax).lines[0].get_data()
    assert density[abs(x - 1234.5) < 9].max() == pytest.approx(stats.norm.pdf(0) / 3, rel=0.02)
    with pytest.warns(UserWarning, match="5.0 bandwidths apart"):
        model.plot(ax, points=1000)


def test_what_cannot_be_plotted_is_a_clear_error(spark):
    figures = pyplot.get_fignums()
    df = frame(spark, a=A, b=B, g=np.arange(100) % 13)
    with pytest.raises(IllegalArgumentException, match="one or two dimensions, but there are 3"):
        KernelDensity(inputCols=["a", "b", "g"]).fit(df).plot()
    model = KernelDensity(inputCols=["a"], groupCol="g").fit(df)
    with pytest.raises(IllegalArgumentException, match="up to 12 groups, but there are 13"):
        model.plot()
    with pytest.raises(IllegalArgumentException, match="at most 1, but were given"):
        model.plot(masses=[50, np.nan])
    with pytest.raises(TypeError, match="one Matplotlib Axes"):
        model.plot(Figure())
    assert pyplot.get_fignums() == figures


def test_without_matplotlib_the_error_names_the_extra(classic, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.delitem(sys.modules, "sparkpwl._plot", raising=False)
    monkeypatch.delattr(sparkpwl, "_plot", raising=False)
    with pytest.raises(ImportError, match="extra 'plot'"):
        KernelDensity(inputCols=["a"]).fit(frame(classic, a=A)).plot()

import numpy as np
from numpy.testing import assert_allclose
from pyspark.sql import functions as F
from scipy import stats

import sparkpwl
from frames import frame

A, B = np.random.default_rng(4).normal(size=(2, 200))


def test_a_weighted_model_matches_scipy(spark):
    df = frame(spark, a=A, w=np.exp(B))
    model = df.agg(sparkpwl.kde_agg("a", "silverman", weight="w", tolerance=1e-6).alias("m"))
    row = model.select(
        sparkpwl.kde_density("m", 0.5),
        sparkpwl.kde_cdf("m", 0.5),
        sparkpwl.kde_quantile("m", 0.2),
        sparkpwl.kde_grid("m", 5),
        sparkpwl.kde_info("m"),
    ).first()
    exact = stats.gaussian_kde(A, "silverman", weights=np.exp(B))
    assert_allclose(row[0], exact(0.5), rtol=1e-6)
    assert_allclose(row[1], exact.integrate_box_1d(-np.inf, 0.5), atol=1e-6)
    assert_allclose(exact.integrate_box_1d(-np.inf, row[2]), 0.2, atol=1e-6)
    x, density = np.transpose(row[3])
    assert_allclose(density, exact(x), rtol=1e-6)
    assert (row[4].rows, row[4].kernel) == (200, "gaussian")


def test_merged_models_score_as_bytes(spark):
    df = frame(spark, a=np.abs(A), b=B)
    fit = sparkpwl.kde_agg(["a", "b"], np.array([0.3, 0.5]), lower_bounds=[np.float32(0), None])
    parts = df.groupBy(F.col("b") > 0).agg(fit.alias("m"))
    model = parts.agg(sparkpwl.kde_merge_agg("m")).first()[0]
    found = df.select(sparkpwl.kde_log_density(model, (0.1, 1))).first()[0]
    mirrored = stats.norm.pdf(0.1, A, 0.3) + stats.norm.pdf(0.1, -A, 0.3)
    assert_allclose(found, np.log(np.mean(mirrored * stats.norm.pdf(1, B, 0.5))), atol=1e-4)

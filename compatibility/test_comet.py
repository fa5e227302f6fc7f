"""Under the real Apache DataFusion Comet."""

import platform
import sys

import pytest
from distributions import CACHE
from matrix import SETTINGS, WITH_COMET, on_spark
from processes import ROOT, assert_checks_pass, conf, standalone_cluster, succeed

ARTIFACT, VERSION = "comet-spark-spark4.1_2.13", "1.2.0"
WORKLOAD = ROOT / "compatibility/comet_workload.py"

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or platform.machine() not in ("x86_64", "aarch64"),
    reason="Comet's jar has native code for Linux on x86-64 and aarch64",
)


@pytest.fixture(scope="module")
def comet():
    jar = CACHE / f"{ARTIFACT}-{VERSION}.jar"
    if not jar.exists():
        copy = ["dependency:copy", f"-Dartifact=org.apache.datafusion:{ARTIFACT}:{VERSION}"]
        succeed(["mvn", "-B", "-q", "-N", *copy, f"-DoutputDirectory={CACHE}"], cwd=ROOT)
    return conf(
        {
            "spark.driver.extraClassPath": jar,
            "spark.executor.extraClassPath": jar,
            "spark.plugins": "org.apache.spark.CometPlugin",
            "spark.shuffle.manager": "org.apache.spark.sql.comet.execution.shuffle"
            ".CometShuffleManager",
            "spark.memory.offHeap.enabled": "true",
            "spark.memory.offHeap.size": "1g",
        }
    )


def job(spark, master, jar, comet):
    return [spark.submit, "--master", master, "--jars", jar, *SETTINGS, *comet, WORKLOAD]


@on_spark([WITH_COMET], always=[WITH_COMET])
def test_plans_stay_native(spark, published, comet, tmp_path):
    checks = ["native_calls", "native_operators", "guards", "edges", "densities"]
    command = job(spark, "local[2]", published(spark.scala), comet)
    assert_checks_pass(command, checks, tmp_path, env=spark.environment())


@on_spark([WITH_COMET], always=[])
def test_on_a_cluster(spark, published, comet, tmp_path):
    """Executors load our classes from --jars, and a large table from its broadcast."""
    with standalone_cluster(spark, tmp_path) as url:
        command = job(spark, url, published(spark.scala), comet)
        assert_checks_pass(
            command, ["native_calls", "densities"], tmp_path, env=spark.environment()
        )

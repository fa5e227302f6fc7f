"""The Spark releases that are tested, and the settings that every job gets."""

import os
from pathlib import Path

import pytest
from processes import ROOT, conf

COMPILED = "4.0.1"
NEWEST = "4.3.0"
SCALA_2_12 = "3.5.10"
ENDS = [COMPILED, NEWEST, SCALA_2_12]
WITH_COMET = "4.1.4"
SUPPORTED = [*ENDS, WITH_COMET, "4.2.1"]
ON_JDK_25 = ["4.2.1", NEWEST]
TOO_OLD = "3.4.4"

WORKLOAD = ROOT / "compatibility/workload.py"
SETTINGS = conf(
    {
        "spark.sql.extensions": "io.sparkpwl.PwlExtensions",
        "spark.sql.codegen.fallback": "false",
        "spark.sql.catalogImplementation": "in-memory",
        "spark.sql.shuffle.partitions": 2,
        "spark.ui.enabled": "false",
    }
)


def on_spark(versions: list[str], always: list[str]) -> pytest.MarkDecorator:
    """Runs a test on the releases in `always`, and with --all on all of `versions`."""
    cases = [pytest.param(v, marks=[] if v in always else [pytest.mark.full]) for v in versions]
    return pytest.mark.parametrize("spark", cases, indirect=True)


def jdk_25() -> str:
    """Its home. Skips the test where there is none."""
    home = os.environ.get("JAVA_25_HOME") or next(Path("/usr/lib/jvm").glob("*-25-*"), None)
    if home is None:
        pytest.skip("set JAVA_25_HOME")
    return str(home)

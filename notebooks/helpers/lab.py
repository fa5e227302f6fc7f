"""What every notebook needs: Spark's settings, a size, a clock and a look."""

import atexit
import os
import platform
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from pyspark.sql import SparkSession

Doubles: TypeAlias = NDArray[np.float64]
T = TypeVar("T")

BLUE, ORANGE, GREEN, PURPLE, RED, GREY = (
    "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#666666"
)  # fmt: skip


def sized(full: T, small: T) -> T:
    """``small`` if PWL_NOTEBOOK_SIZE is ``small``, as it is in the tests."""
    return small if os.environ.get("PWL_NOTEBOOK_SIZE") == "small" else full


def builder() -> SparkSession.Builder:
    """For a quiet session, local unless PYSPARK_SUBMIT_ARGS names a master."""
    settings: dict[str, Any] = {
        "spark.driver.memory": "4g",
        "spark.log.level": "ERROR",
        "spark.ui.showConsoleProgress": False,
        "spark.sql.execution.arrow.pyspark.enabled": True,
        # Or a pandas table becomes part of the plan, which makes planning slow.
        "spark.sql.execution.arrow.localRelationThreshold": 0,
    }
    if "--master" not in os.environ.get("PYSPARK_SUBMIT_ARGS", ""):
        os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
        os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
        settings["spark.sql.shuffle.partitions"] = os.cpu_count() or 1
    return SparkSession.builder.config(map=settings)


def temporary_folder() -> Path:
    """It lasts until Python exits. A cluster needs a shared folder in PWL_NOTEBOOK_DATA."""
    folder = tempfile.mkdtemp(dir=os.environ.get("PWL_NOTEBOOK_DATA"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder).absolute()


def machine(spark: SparkSession) -> str:
    """What the timings were taken on."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    jvm: Any = spark._jvm
    return (
        f"{spark.sparkContext.defaultParallelism} cores of {(names or [platform.machine()])[0]}; "
        f"Spark {spark.version}, JDK {jvm.System.getProperty('java.version')}, "
        f"Python {platform.python_version()}"
    )


@contextmanager
def settings(spark: SparkSession, changes: Mapping[str, str]) -> Iterator[None]:
    before = {key: spark.conf.get(key, None) for key in changes}
    try:
        for key, change in changes.items():
            spark.conf.set(key, change)
        yield
    finally:
        for key, value in before.items():
            spark.conf.unset(key) if value is None else spark.conf.set(key, value)


def timed(work: Callable[..., T], *arguments: Any) -> tuple[T, float]:
    """The result, and the seconds it took."""
    start = time.perf_counter()
    result = work(*arguments)
    return result, time.perf_counter() - start


def panels(rows: int, columns: int, height: float, **options: Any) -> Any:
    """The axes of a new figure as wide as a page."""
    style: Any = {
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlesize": 11,
        "axes.grid": True,
        "grid.alpha": 0.25,
        "legend.frameon": False,
        "legend.fontsize": 9,
        "legend.title_fontsize": 9,
    }
    plt.rcParams.update(style)
    return plt.subplots(rows, columns, figsize=(11, height), layout="constrained", **options)[1]

"""Real Spark distributions, unpacked from PySpark's source archives and kept in a cache."""

import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "spark-pwl-tests"


@dataclass(frozen=True)
class Spark:
    version: str
    home: Path

    @property
    def scala(self) -> str:
        return "2.12" if self.version.startswith("3.") else "2.13"

    @property
    def submit(self) -> Path:
        return self.home / "bin/spark-submit"

    def environment(self, **more: str) -> dict[str, str]:
        """For any process of this Spark: on loopback, and blind to another installed Spark."""
        inherited = {k: v for k, v in os.environ.items() if "SPARK" not in k}
        return {
            **inherited,
            "SPARK_HOME": str(self.home),
            "SPARK_SCALA_VERSION": self.scala,
            "SPARK_LOCAL_IP": "127.0.0.1",
            "PYSPARK_PYTHON": sys.executable,
            "PYTHONPATH": os.pathsep.join(map(str, self.home.glob("python/lib/*.zip"))),
            # These JVMs live for seconds, too short for the optimizing compiler to pay.
            "JAVA_TOOL_OPTIONS": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
            **more,
        }


def fetch(version: str) -> Spark:
    home = CACHE / f"spark-{version}"
    if not home.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=CACHE) as scratch:
            download = ["download", "--quiet", "--no-deps", "--no-cache-dir", f"pyspark=={version}"]
            subprocess.run([sys.executable, "-m", "pip", *download], cwd=scratch, check=True)
            subprocess.run(["tar", "xzf", f"pyspark-{version}.tar.gz"], cwd=scratch, check=True)
            unpacked = Path(scratch, f"pyspark-{version}")
            (unpacked / "deps/python").mkdir()
            (unpacked / "lib").rename(unpacked / "deps/python/lib")
            (unpacked / "deps").rename(home)
    return Spark(version, home)

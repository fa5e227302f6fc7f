"""One JVM for the whole run. It serves classic sessions, and Spark Connect on loopback."""

import os
import socket
import sys
from pathlib import Path

import pytest
from pyspark.sql import SparkSession

import sparkpwl

os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
os.environ["PYSPARK_PYTHON"] = sys.executable
JIT = Path(__file__).parents[2] / ".mvn/test-jit.json"
os.environ["SPARK_SUBMIT_OPTS"] = (
    "-XX:+UseSerialGC -XX:+UnlockDiagnosticVMOptions -XX:-DisplayVMOutput "
    f'"-XX:CompilerDirectivesFile={JIT}"'
)


@pytest.fixture(scope="session")
def free_port():
    def find():
        with socket.create_server(("127.0.0.1", 0)) as probe:
            return probe.getsockname()[1]

    return find


@pytest.fixture(scope="session")
def classic(tmp_path_factory, free_port):
    settings = {
        "spark.ui.enabled": False,
        "spark.ui.showConsoleProgress": False,
        "spark.sql.shuffle.partitions": 2,
        "spark.sql.warehouse.dir": str(tmp_path_factory.mktemp("warehouse")),
        "spark.serializer": "org.apache.spark.serializer.KryoSerializer",
        "spark.plugins": "org.apache.spark.sql.connect.SparkConnectPlugin",
        "spark.connect.grpc.binding.address": "127.0.0.1",
        "spark.connect.grpc.binding.port": free_port(),
    }
    builder = SparkSession.builder.master("local[2]").config(map=settings)
    session = sparkpwl.configure(builder).getOrCreate()
    yield session
    session.stop()


@pytest.fixture
def connect(classic, monkeypatch):
    from pyspark.sql.connect.session import SparkSession as ConnectSession

    port = classic.conf.get("spark.connect.grpc.binding.port")
    monkeypatch.setenv("SPARK_CONNECT_MODE_ENABLED", "1")
    builder = ConnectSession.builder.remote(f"sc://127.0.0.1:{port}")
    session = sparkpwl.configure(builder).getOrCreate()
    yield session
    session.stop()


@pytest.fixture(params=["classic", "connect"])
def spark(request):
    return request.getfixturevalue(request.param)

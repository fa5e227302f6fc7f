"""How sessions start. Each way of launching a JVM needs a process of its own."""

import os
import subprocess
import sys
import textwrap
import zipfile
from pathlib import Path

import numpy as np
import pyspark
import pytest
from pyspark.sql import SparkSession

import sparkpwl
from sparkpwl import _jar

PRELUDE = """
import math, pytest, sparkpwl
from pyspark.sql import SparkSession

def check_functions(spark):
    row = spark.range(1, 2).select(sparkpwl.erf("id")).first()
    assert row[0] == pytest.approx(math.erf(1), abs=1e-6)
"""


def run(tmp_path, script, launcher=(sys.executable,), **environment):
    (tmp_path / "app.py").write_text(PRELUDE + textwrap.dedent(script))
    done = subprocess.run(
        [*launcher, "app.py"],
        cwd=tmp_path,
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
        timeout=300,
        check=False,
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]


def empty_jar(path):
    zipfile.ZipFile(path, "w").close()
    return str(path)


def test_under_spark_submit_the_settings_of_the_user_are_kept(tmp_path):
    (tmp_path / "spark-defaults.conf").write_text(
        "spark.sql.extensions com.example.Theirs\nspark.ui.enabled false\n"
    )
    submit = Path(pyspark.__file__).with_name("bin") / "spark-submit"
    script = """
        with pytest.raises(RuntimeError, match="no session is running"):
            sparkpwl.approximate(math.sin, 0, 1)

        spark = sparkpwl.configure(sparkpwl.configure(SparkSession.builder)).getOrCreate()
        extensions = spark.conf.get("spark.sql.extensions")
        assert extensions == "com.example.Theirs,io.sparkpwl.PwlExtensions"
        theirs, ours = spark.conf.get("spark.jars").split(",")
        assert theirs.endswith("theirs.jar") and "spark-pwl_2.13" in ours
        check_functions(spark.newSession())
    """
    launcher = [submit, "--master", "local[1]", "--jars", empty_jar(tmp_path / "theirs.jar")]
    run(tmp_path, script, launcher, SPARK_CONF_DIR=str(tmp_path))


def test_a_running_cluster_session_gets_the_jar_and_the_functions(tmp_path):
    script = """
        builder = SparkSession.builder.master("local-cluster[1,1,1024]")
        spark = builder.config("spark.ui.enabled", False).getOrCreate()
        with pytest.raises(RuntimeError, match=r"call sparkpwl.register"):
            sparkpwl.approximate(math.sin, 0, 1)
        assert sparkpwl.configure(SparkSession.builder).getOrCreate() is spark
        check_functions(spark)
    """
    # The worker's folder goes under Spark's home, so it gets a home of its own.
    home = tmp_path / "home"
    home.mkdir()
    for folder in ("bin", "jars"):
        (home / folder).symlink_to(Path(pyspark.__file__).with_name(folder))
    run(tmp_path, script, SPARK_HOME=str(home), SPARK_SCALA_VERSION="2.13")


def options_given_to_spark(builder):
    builder.getOrCreate = lambda: builder._options
    return sparkpwl.configure(builder).getOrCreate()


def test_a_local_connect_server_gets_the_settings_and_a_remote_one_none():
    local = SparkSession.builder.remote("local[1]").config("spark.jars", "a.jar, b.jar")
    assert options_given_to_spark(local) == {
        "spark.remote": "local[1]",
        "spark.jars": f"a.jar,b.jar,{_jar.JAR.as_uri()}",
        "spark.sql.extensions": "io.sparkpwl.PwlExtensions",
    }
    remote = SparkSession.builder.remote("sc://127.0.0.1")
    assert options_given_to_spark(remote) == {"spark.remote": "sc://127.0.0.1"}


def test_register_leaves_a_session_that_has_the_functions(spark):
    sparkpwl.register(spark)
    assert spark.sql("SELECT pwl_gauss(0)").first()[0] == pytest.approx((2 * np.pi) ** -0.5, 1e-5)


def test_pyspark_3_5_gets_one_clear_message(monkeypatch):
    monkeypatch.setattr(pyspark, "__version__", "3.5.7")
    with pytest.raises(RuntimeError, match=r"this is PySpark 3\.5\.7.*-Pspark-3\.5"):
        options_given_to_spark(SparkSession.builder.remote("local[1]"))

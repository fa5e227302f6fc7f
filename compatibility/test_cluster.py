"""The built jar on a standalone cluster with two executor processes, and behind Spark Connect."""

import sys

from matrix import COMPILED, ENDS, NEWEST, SETTINGS, WORKLOAD, on_spark
from processes import (
    ROOT,
    assert_checks_pass,
    conf,
    free_port,
    server,
    standalone_cluster,
    succeed,
)

TWO_EXECUTORS = conf(
    {
        "spark.executor.cores": 1,
        "spark.scheduler.minRegisteredResourcesRatio": 1,
        "spark.cores.max": 2,
        "spark.locality.wait": 0,
    }
)
STRICT_KRYO = conf(
    {
        "spark.serializer": "org.apache.spark.serializer.KryoSerializer",
        "spark.kryo.registrationRequired": "true",
    }
)
ONLY_THIS_REPOSITORY = """
<ivysettings>
  <settings defaultResolver="tests"/>
  <resolvers><ibiblio name="tests" m2compatible="true" root="{}"/></resolvers>
</ivysettings>
"""


@on_spark(ENDS, always=[COMPILED])
def test_packages_with_an_executor_killed_in_every_stage(spark, published, repository, tmp_path):
    jar = published(spark.scala)
    settings = tmp_path / "ivysettings.xml"
    settings.write_text(ONLY_THIS_REPOSITORY.format(repository.as_uri()))
    ivy = conf({"spark.jars.ivySettings": settings, "spark.jars.ivy": tmp_path / "ivy"})
    package = ["--packages", f"io.sparkpwl:spark-pwl_{spark.scala}:{jar.parent.name}", *ivy]
    plugin = ROOT / "compatibility/DiesInEveryStage.java"
    succeed(["javac", "-proc:none", "-cp", f"{spark.home}/jars/*", "-d", tmp_path, plugin])
    dying = conf({"spark.plugins": plugin.stem, "spark.executor.extraClassPath": tmp_path})
    dying += ["--driver-class-path", tmp_path]

    with standalone_cluster(spark, tmp_path) as url:
        job = [spark.submit, "--master", url, *package, *SETTINGS, *TWO_EXECUTORS, *dying]
        checks = ["functions", "kde", "killed_executors"]
        assert_checks_pass([*job, WORKLOAD], checks, tmp_path, env=spark.environment())
    deaths = [log for log in tmp_path.rglob("stderr") if "halts in stage" in log.read_text()]
    assert len(deaths) >= 6, "three stages fit the model, and three score the rows"
    assert len(list(tmp_path.glob("ivy/jars/*"))) == 1, "the jar needs nothing beside it"


@on_spark(ENDS, always=[])
def test_jars_with_strict_kryo(spark, published, tmp_path):
    jars = ["--jars", published(spark.scala)]
    with standalone_cluster(spark, tmp_path) as url:
        job = [spark.submit, "--master", url, *jars, *SETTINGS, *TWO_EXECUTORS, *STRICT_KRYO]
        checks = ["functions", "large_table", "kde", "distributed_kde"]
        assert_checks_pass([*job, WORKLOAD], checks, tmp_path, env=spark.environment())


@on_spark(ENDS, always=[])
def test_registering_without_the_extension(spark, published, tmp_path):
    jars = ["--jars", published(spark.scala), *conf({"spark.ui.enabled": "false"})]
    job = [spark.submit, "--master", "local[2]", *jars, WORKLOAD]
    assert_checks_pass(job, ["registered_by_hand"], tmp_path, env=spark.environment())


@on_spark([COMPILED, NEWEST], always=[COMPILED])
def test_two_connect_clients_in_turn(spark, published, tmp_path):
    port = free_port()
    binding = {
        "spark.connect.grpc.binding.address": "127.0.0.1",
        "spark.connect.grpc.binding.port": port,
    }
    command = [spark.submit, "--master", "local[2]", "--jars", published(spark.scala)]
    command += [*SETTINGS, *conf(binding)]
    command += ["--class", "org.apache.spark.sql.connect.service.SparkConnectServer"]
    command += ["spark-internal"]
    ready = "Spark Connect server started"
    client = spark.environment(SPARK_REMOTE=f"sc://127.0.0.1:{port}")
    with server(command, tmp_path / "server.log", ready, env=spark.environment()):
        for _ in range(2):
            checks = ["functions", "large_table", "help_and_errors", "settings_and_views"]
            assert_checks_pass([sys.executable, WORKLOAD], checks, tmp_path, env=client)

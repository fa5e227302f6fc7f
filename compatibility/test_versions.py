"""The same jar on every Spark of its line, and one message on any other."""

import pytest
from matrix import (
    COMPILED,
    ENDS,
    NEWEST,
    ON_JDK_25,
    SCALA_2_12,
    SETTINGS,
    SUPPORTED,
    TOO_OLD,
    WORKLOAD,
    jdk_25,
    on_spark,
)
from processes import ROOT, assert_checks_pass, run, succeed

CHECKS = [
    "functions",
    "large_table",
    "help_and_errors",
    "registered_table",
    "kde",
    "kde_in_sql",
    "distributed_kde",
    "settings_and_views",
]


def local_job(spark, jar):
    return [spark.submit, "--master", "local[2]", "--jars", jar, *SETTINGS, WORKLOAD]


@on_spark(SUPPORTED, always=[NEWEST, SCALA_2_12])
def test_workload(spark, published, tmp_path):
    job = local_job(spark, published(spark.scala))
    assert_checks_pass(job, CHECKS, tmp_path, env=spark.environment())


@on_spark(ON_JDK_25, always=[])
def test_workload_on_jdk_25(spark, published, tmp_path):
    job = local_job(spark, published(spark.scala))
    assert_checks_pass(job, CHECKS, tmp_path, env=spark.environment(JAVA_HOME=jdk_25()))


def unresolved_references(jar, spark):
    java = ["java", "--add-modules=jdk.incubator.vector", "-cp", f"{jar}:{spark.home}/jars/*"]
    check = [*java, ROOT / "compatibility/Linkage.java", jar]
    return succeed(check, env=spark.environment()).splitlines()


@on_spark(SUPPORTED, always=[NEWEST])
def test_every_reference_links(spark, published):
    """Covers the code that no workload reaches, such as error paths."""
    assert unresolved_references(published(spark.scala), spark) == []


@on_spark([SCALA_2_12], always=[])
def test_the_linkage_check_notices_the_wrong_jar(spark, published):
    assert any("Seqs uses scala/jdk" in p for p in unresolved_references(published("2.13"), spark))


@on_spark(ENDS, always=[])
def test_command_line_under_spark_submit(spark, published, tmp_path):
    (tmp_path / "in.csv").write_bytes("Title\n\nplace;x\nZoë;5,0\n".encode("cp1252"))
    pwl = [spark.submit, "--master", "local[2]", *SETTINGS, published(spark.scala)]
    options = {"cwd": tmp_path, "env": spark.environment()}
    kde = ["kde", "--train=in.csv", "--columns=x", "--bandwidth=3", "--output=out.parquet"]
    succeed([*pwl, *kde, "--save=model"], **options)
    query = "SELECT place, round(density, 4) AS d, round(pwl_gauss(x, 5, 3), 4) AS g FROM t"
    printed = succeed([*pwl, "sql", query, "--table=t=out.parquet", "--format=csv"], **options)
    assert printed == "place,d,g\nZoë,0.133,0.133\n"


@pytest.mark.parametrize(
    ("spark", "scala", "remedy"),
    [
        (SCALA_2_12, "2.13", "Use spark-pwl_2.12"),
        pytest.param(COMPILED, "2.12", "Use spark-pwl_2.13", marks=pytest.mark.full),
        pytest.param(TOO_OLD, "2.12", "is for Spark 3.5", marks=pytest.mark.full),
    ],
    indirect=["spark"],
)
def test_wrong_spark_gets_one_message(spark, scala, remedy, published, tmp_path):
    options = {"cwd": tmp_path, "env": spark.environment()}
    problem = f"spark-pwl_{scala} does not support Spark {spark.version}"

    job = run([*local_job(spark, published(scala)), "functions"], **options)
    assert job.returncode != 0
    assert problem in job.stdout + job.stderr

    command = run([spark.submit, published(scala), "sql", "SELECT 1"], **options)
    assert command.returncode != 0
    assert f"pwl: {problem}" in command.stderr
    assert remedy in command.stderr
    assert "\tat " not in command.stderr

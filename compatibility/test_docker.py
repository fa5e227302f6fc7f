"""What can be checked of docker/ without an engine. The cluster tests run its entry point too."""

import json
import os
import re

import pytest
import yaml
from matrix import COMPILED, on_spark
from processes import ROOT, run, standalone_cluster, succeed

DOCKER = ROOT / "docker"


def stand_in(folder, name, script):
    """An environment in which the command `name` runs a shell script."""
    (folder / name).write_text(f"#!/bin/sh\n{script}\n")
    (folder / name).chmod(0o755)
    return os.environ | {"PATH": f"{folder}:{os.environ['PATH']}"}


def test_linters_pass():
    succeed(["hadolint", DOCKER / "Dockerfile"])
    scripts = ["pwl", "docker/start", "docker/find-gpus", "compatibility/run", "released/record"]
    succeed(["shellcheck", *scripts], cwd=ROOT)


def test_image_has_the_compiled_spark_and_copies_only_what_exists():
    dockerfile = (DOCKER / "Dockerfile").read_text()
    assert f"<spark.version>{COMPILED}<" in (ROOT / "pom.xml").read_text()
    assert f"FROM spark:{COMPILED}-" in dockerfile
    copies = re.findall(r"^COPY (?!--from)(?:--\S+ )*(.+) \S+$", dockerfile, re.MULTILINE)
    sources = " ".join(copies).split()
    assert "notebooks/" in sources
    assert [source for source in sources if not (ROOT / source).exists()] == []


def test_ports_are_published_on_loopback_only():
    files = [yaml.safe_load(path.read_text()) for path in DOCKER.glob("compose*.yaml")]
    services = [service for file in files for service in file["services"].values()]
    hosts = {port.split(":")[0] for service in services for port in service.get("ports", [])}
    assert hosts == {"127.0.0.1"}


@pytest.mark.parametrize(("given", "passed"), [("", "unset"), ("secret", "secret")])
def test_an_empty_variable_cannot_switch_off_jupyters_token(given, passed, tmp_path):
    script = 'echo "${JUPYTER_TOKEN-unset} $PYSPARK_SUBMIT_ARGS"'
    variables = {"JUPYTER_TOKEN": given, "SPARK_MASTER_URL": "spark://master:7077"}
    environment = stand_in(tmp_path, "jupyter", script) | variables
    printed = succeed([DOCKER / "start", "jupyter"], env=environment)
    assert printed == f"{passed} --master spark://master:7077 pyspark-shell\n"


def gpu_image_settings(command, master, folder):
    """The settings that Spark would get in the `gpu` image: its defaults, and then `start`'s."""
    (folder / "bin").mkdir()
    stand_in(folder / "bin", "spark-submit", 'echo "$@"')
    environment = stand_in(folder, "jupyter", 'echo "$PYSPARK_SUBMIT_ARGS"')
    environment.pop("PYSPARK_SUBMIT_ARGS", None)
    environment |= {"SPARK_HOME": str(folder), "WORKER_GPUS": "1", "SPARK_MASTER_URL": master}
    printed = succeed([DOCKER / "start", command], env=environment)
    defaults = dict(line.split() for line in (DOCKER / "gpu.conf").read_text().splitlines())
    return defaults | dict(re.findall(r"--conf (\S+)=(\S+)", printed))


@pytest.mark.parametrize("command", ["jupyter", "pwl"])
@pytest.mark.parametrize("master", ["", "local", "local[4]"])
def test_local_mode_takes_the_gpu_and_asks_spark_for_none(command, master, tmp_path):
    settings = gpu_image_settings(command, master, tmp_path)
    assert [name for name in settings if ".resource." in name] == []
    assert settings["spark.pwl.backend"] == "gpu"


@pytest.mark.parametrize("command", ["jupyter", "pwl"])
def test_tasks_on_a_cluster_share_their_executors_gpu(command, tmp_path):
    settings = gpu_image_settings(command, "spark://master:7077", tmp_path)
    assert settings["spark.executor.resource.gpu.amount"] == "1"
    assert settings["spark.task.resource.gpu.amount"] == "0.25"


def test_discovery_lists_each_gpu(tmp_path):
    environment = stand_in(tmp_path, "nvidia-smi", "echo 0; echo 1")
    found = json.loads(succeed([DOCKER / "find-gpus"], env=environment))
    assert found == {"name": "gpu", "addresses": ["0", "1"]}


def test_discovery_fails_clearly_without_a_gpu(tmp_path):
    result = run([DOCKER / "find-gpus"], env=stand_in(tmp_path, "nvidia-smi", "exit 9"))
    assert (result.returncode, result.stdout) == (1, "")
    assert "--gpus all" in result.stderr


@on_spark([COMPILED], always=[])
def test_worker_offers_the_gpus_that_it_discovers(spark, tmp_path):
    path = stand_in(tmp_path, "nvidia-smi", "echo 3")["PATH"]
    with standalone_cluster(spark, tmp_path, WORKER_GPUS="1", PATH=path):
        assert "gpu -> [name: gpu, addresses: 3]" in (tmp_path / "worker.log").read_text()

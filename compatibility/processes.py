"""Starts processes for a test, and makes sure that none outlives it."""

import json
import socket
import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from distributions import Spark

ROOT = Path(__file__).resolve().parent.parent
TIMEOUT_SECONDS = 400


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def conf(settings: dict[str, object]) -> list[str]:
    return [word for key, value in settings.items() for word in ("--conf", f"{key}={value}")]


@contextmanager
def started(command: Sequence[object], **options) -> Iterator[subprocess.Popen[str]]:
    words = [str(word) for word in command]
    with subprocess.Popen(words, text=True, stdin=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                parent = psutil.Process(process.pid)
                for member in [parent, *parent.children(recursive=True)]:
                    with suppress(psutil.NoSuchProcess):
                        member.kill()


def run(command: Sequence[object], **options) -> subprocess.CompletedProcess[str]:
    with started(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options) as process:
        out, err = process.communicate(timeout=TIMEOUT_SECONDS)
    return subprocess.CompletedProcess(process.args, process.returncode, out, err)


def succeed(command: Sequence[object], **options) -> str:
    result = run(command, **options)
    assert result.returncode == 0, result.stdout[-4000:] + result.stderr[-4000:]
    return result.stdout


@contextmanager
def server(command: Sequence[object], log: Path, ready: str, **options) -> Iterator[None]:
    """Keeps a process running, from the moment that its log says `ready`."""
    with (
        log.open("w") as out,
        started(command, stdout=out, stderr=out, cwd=log.parent, **options) as process,
    ):
        deadline = time.monotonic() + TIMEOUT_SECONDS
        while ready not in log.read_text():
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"{log.stem} did not start:\n{log.read_text()[-4000:]}")
            time.sleep(0.2)
        yield


@contextmanager
def standalone_cluster(spark: Spark, folder: Path, **variables: str) -> Iterator[str]:
    """A master and a two-core worker, started as the containers start them. Gives its URL."""
    port = free_port()
    url = f"spark://127.0.0.1:{port}"
    environment = spark.environment(
        SPARK_MASTER_URL=url,
        SPARK_WORKER_DIR=str(folder / "work"),
        SPARK_MASTER_OPTS="-Dspark.master.rest.enabled=false",
        **variables,
    )
    start = ROOT / "docker/start"
    local = ["--host", "127.0.0.1", "--webui-port", "0"]
    master = [start, "master", *local, "--port", port]
    worker = [start, "worker", *local, "--cores", 2, "--memory", "4g"]
    with (
        server(master, folder / "master.log", "New state: ALIVE", env=environment),
        server(worker, folder / "worker.log", "Successfully registered", env=environment),
    ):
        yield url


def assert_checks_pass(command: Sequence[object], checks: Sequence[str], folder: Path, **options):
    """Runs a command that ends in workload.py, and reports every check that failed in it."""
    succeed([*command, *checks], cwd=folder, **options)
    outcomes = json.loads((folder / "outcomes.json").read_text())
    assert list(outcomes) == list(checks)
    failures = [f"--- {name}\n{failure}" for name, failure in outcomes.items() if failure]
    assert not failures, "\n".join(failures)

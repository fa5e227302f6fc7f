"""./pwl as a user meets it, in a copy of the sources that has never been built."""

import os
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from processes import ROOT, run, started

BUILDING = "pwl: building"


@pytest.fixture(scope="module")
def first_use(tmp_path_factory):
    """The launcher's path, and the results of its first two runs, which start together."""
    clone = tmp_path_factory.mktemp("fresh") / "my clone"
    shutil.copytree(ROOT, clone, ignore=shutil.ignore_patterns(".git", "target", ".venv"))
    (clone.parent / "données.csv").write_text("x\n0\n")
    query = "SELECT round(pwl_gauss(x), 4) AS `densité` FROM t"
    commands = [
        [clone / "pwl", "sql", query, "--table", "t=données.csv", "--format", "csv"],
        [clone / "pwl", "design", "gauss", "--from", 1, "--to", 0, "--segments", 8],
    ]
    options = {"cwd": clone.parent, "env": os.environ | {"LC_ALL": "C"}}
    with ThreadPoolExecutor() as pool:
        return clone / "pwl", *pool.map(lambda command: run(command, **options), commands)


def test_first_runs_build_once_and_say_nothing_else(first_use):
    _, query, mistake = first_use
    assert (query.returncode, query.stdout) == (0, "densité\n0.3989\n"), query.stderr
    assert (mistake.returncode, mistake.stdout) == (1, "")
    building, message = sorted((query.stderr + mistake.stderr).splitlines(), reverse=True)
    assert building.startswith(BUILDING)
    assert "lo < hi" in message


def test_listens_on_loopback_and_stops_quietly_when_its_reader_leaves(first_use):
    command = [first_use[0], "sql", "SELECT id FROM range(100000)", "--format=csv"]
    with started(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == "id\n"
        sockets = psutil.Process(process.pid).net_connections()
        hosts = {s.laddr.ip.removeprefix("::ffff:") for s in sockets if s.status == "LISTEN"}
        assert hosts == {"127.0.0.1"}
        process.stdout.close()
        assert process.stderr.read() == ""
        assert process.wait() == 141


def test_builds_again_only_after_a_change(first_use):
    pwl = first_use[0]
    broken = pwl.parent / "core/src/main/java/Broken.java"
    broken.write_text("class Broken {")
    result = run([pwl, "--help"])
    broken.unlink()
    assert result.returncode == 1
    assert "Broken.java" in result.stderr

    result = run([pwl, "--help"])
    assert (result.returncode, result.stderr) == (0, "")


def test_a_model_is_saved_though_the_reader_of_its_scores_leaves(first_use, tmp_path):
    rows = tmp_path / "rows.csv"
    rows.write_text("x\n" + "".join(f"{i}\n" for i in range(20_000)))
    command = [first_use[0], "kde", f"--train={rows}", "--columns=x", "--format=csv"]
    with started([*command, f"--save={tmp_path / 'model'}"], stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() == "x,density,log_density\n"
        process.stdout.close()
        assert process.wait() == 141
    assert (tmp_path / "model/metadata").is_dir()

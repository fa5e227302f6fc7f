"""./pwl as a user meets it, in a copy of the sources that has never been built."""

import os
import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import psutil
import pytest
from matrix import jdk_25
from processes import ROOT, run, started, succeed

BUILDING = "pwl: building"
FITTED = "pwl: fitted .*\n"


@pytest.fixture(scope="module", autouse=True)
def short_lived_jvms():
    """They live for seconds, too short for the optimizing compiler to pay."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PWL_JAVA_OPTS", "-XX:TieredStopAtLevel=1")
        yield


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


def stand_in(path, script):
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)


@contextmanager
def edited(path, text="edited"):
    """The file with other contents, or gone for None."""
    before = path.read_bytes() if path.exists() else None
    path.unlink() if text is None else path.write_text(text)
    try:
        yield
    finally:
        path.unlink() if before is None else path.write_bytes(before)


@pytest.fixture
def builds(first_use, tmp_path):
    """Tells whether the launcher would now run Maven."""
    stand_in(tmp_path / "mvn", "exit 1")

    def ask(**variables):
        environment = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}", **variables}
        result = run([first_use[0], "--help"], env=environment)
        assert result.returncode == (BUILDING in result.stderr), result.stderr
        return BUILDING in result.stderr

    return ask


def test_a_compiler_error_is_shown_and_undoing_it_needs_no_build(first_use, builds):
    pwl = first_use[0]
    with edited(pwl.parent / "core/src/main/java/Broken.java", "class Broken {"):
        result = run([pwl, "--help"])
    assert result.returncode == 1
    assert "Broken.java" in result.stderr
    assert not builds()


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("pom.xml", "edited"),
        ("gpu-kernels/pom.xml", "edited"),
        ("core/src/main/simd/New.java", "edited"),
        ("spark-udf/src/main/spark-4/New.java", "edited"),
        ("spark-udf/src/rapids-api/New.java", "edited"),
        ("spark-udf/src/main/resources/META-INF/NOTICE", None),
    ],
)
def test_builds_after_a_change_to_what_goes_into_the_jar(first_use, builds, file, text):
    with edited(first_use[0].parent / file, text):
        assert builds()


def test_does_not_build_after_other_changes(first_use, builds):
    clone = first_use[0].parent
    (clone / "pom.xml").touch()
    with ExitStack() as edits:
        for file in [
            "README.md",
            "benchmarks/pom.xml",
            "core/src/test/java/NewTest.java",
            "core/src/test/resources/new.csv",
            "core/src/main/java/.#Table.java",
            "gpu-kernels/src/main/cuda/pairs.cu",  # The jar has only its PTX.
            "spark-udf/src/main/spark-3.5/New.java",
            "spark-udf/src/main/resources/.DS_Store",
            "spark-udf/src/main/resources/META-INF/NOTICE~",
        ]:
            edits.enter_context(edited(clone / file))
        assert not builds()


def test_builds_when_a_jar_has_left_mavens_cache(first_use, builds, tmp_path):
    (classpath,) = first_use[0].parent.glob("target/launcher/*/classpath")
    with edited(classpath, f"{classpath.read_text()}:{tmp_path / 'gone.jar'}"):
        assert builds()


@pytest.mark.parametrize(
    ("script", "problem"),
    [
        ("""echo 'openjdk version "1.8.0_452"' >&2""", "cannot run on Java 8 "),
        ("""echo 'openjdk version "11.0.27" 2025-04-15' >&2""", "cannot run on Java 11 "),
        ("""echo 'openjdk version "26-ea"' >&2""", "cannot run on Java 26 "),
        ("""echo 'openjdk version "21.0.7"' >&2; [ "$1" = -version ]""", "has no compiler"),
        (None, "was not found"),
    ],
)
def test_the_wrong_java_is_refused_before_any_build(first_use, tmp_path, script, problem):
    if script:
        stand_in(tmp_path / "bin/java", script)
    with edited(first_use[0].parent / "pom.xml"):
        result = run([first_use[0], "--help"], env=os.environ | {"JAVA_HOME": str(tmp_path)})
    (message,) = result.stderr.splitlines()
    assert result.returncode == 1
    assert problem in message
    assert "JDK from 17 to 25, and set JAVA_HOME" in message


def assert_runs_quietly_on_jdk_25(pwl, folder, expected_stderr):
    """Hadoop's file system is what an older release of it cannot start there."""
    (folder / "in.csv").write_text("x\n0\n")
    command = [pwl, "kde", "--train=in.csv", "--columns=x", "--bandwidth=1", "--save=model"]
    environment = os.environ | {"JAVA_HOME": jdk_25()}
    result = run([*command, "--format=csv"], cwd=folder, env=environment)
    assert result.returncode == 0, result.stderr
    assert re.fullmatch(expected_stderr, result.stderr), result.stderr
    assert result.stdout.startswith("x,density,log_density\n0,0.3989")
    assert list(folder.glob("model/samples/*.parquet"))


def test_runs_on_jdk_25_with_an_older_jdks_build(first_use, tmp_path):
    assert_runs_quietly_on_jdk_25(first_use[0], tmp_path, FITTED)


@pytest.mark.full
def test_jdk_25_builds_but_not_for_older_jdks(first_use, builds, tmp_path):
    with edited(first_use[0].parent / "core/src/main/java/Added.java", "class Added {}"):
        assert_runs_quietly_on_jdk_25(first_use[0], tmp_path, f"{BUILDING}.*\n{FITTED}")
        assert not builds(JAVA_HOME=jdk_25())
        assert builds()


def test_a_model_is_saved_though_the_reader_of_its_scores_leaves(first_use, tmp_path):
    rows = tmp_path / "rows.csv"
    rows.write_text("x\n" + "".join(f"{i}\n" for i in range(20_000)))
    command = [first_use[0], "kde", f"--train={rows}", "--columns=x", "--format=csv"]
    with started([*command, f"--save={tmp_path / 'model'}"], stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() == "x,density,log_density\n"
        process.stdout.close()
        assert process.wait() == 141
    assert (tmp_path / "model/metadata").is_dir()


def test_check_explains_itself_and_refuses_other_arguments():
    assert "--quick" in succeed([ROOT / "check", "--help"])
    result = run([ROOT / "check", "--quick", "--fast"])
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr.startswith('check: cannot take "--quick --fast".\nUsage:')

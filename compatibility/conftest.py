"""The matrix, and the jars and distributions that its tests share."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import distributions
import pytest
from distributions import Spark
from processes import ROOT, succeed


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--all", action="store_true", help="run on every supported Spark and JDK")
    parser.addoption("--repository", type=Path, help="keep the built jars here, and reuse them")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "full: runs only with --all")


def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    if not config.getoption("--all"):
        config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker("full")])
        items[:] = [item for item in items if not item.get_closest_marker("full")]


@pytest.fixture(scope="session", autouse=True)
def downloads(request: pytest.FixtureRequest) -> Iterator[dict]:
    """Fetches, in the background, each Spark that a selected test is parametrized with."""
    specs = [item.callspec for item in request.session.items if hasattr(item, "callspec")]
    versions = dict.fromkeys(spec.params["spark"] for spec in specs if "spark" in spec.params)
    with ThreadPoolExecutor(2) as pool:
        yield {version: pool.submit(distributions.fetch, version) for version in versions}


@pytest.fixture
def spark(request: pytest.FixtureRequest, downloads: dict) -> Spark:
    return downloads[request.param].result()


@pytest.fixture(scope="session")
def repository(pytestconfig: pytest.Config, tmp_path_factory: pytest.TempPathFactory) -> Path:
    return (pytestconfig.getoption("--repository") or tmp_path_factory.mktemp("maven")).absolute()


@pytest.fixture(scope="session")
def published(repository: Path) -> Callable[[str], Path]:
    """The jar for a Scala version, built and deployed to `repository` as a release would be."""

    def jar(scala: str) -> Path:
        pattern = f"io/sparkpwl/spark-pwl_{scala}/*/*.jar"
        if not any(repository.glob(pattern)):
            profile = ["-Pspark-3.5"] if scala == "2.12" else []
            target = f"-DaltDeploymentRepository=tests::{repository.as_uri()}"
            options = ["--batch-mode", "--quiet", "-DskipTests", "-Dmaven.install.skip", target]
            succeed(["mvn", *options, *profile, "-pl", "spark-udf", "-am", "deploy"], cwd=ROOT)
        (built,) = repository.glob(pattern)
        return built

    return jar

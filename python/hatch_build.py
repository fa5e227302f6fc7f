"""Puts the jar into the package, and builds it first if the Java sources have changed."""

import shutil
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

MODULES = ("core", "gpu-kernels", "spark-udf")


class JarHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        name = f"spark-pwl_2.13-{self.metadata.version}.jar"
        carried = Path(self.root, "src", "sparkpwl", "jars", name)
        repository = Path(self.root).resolve().parent
        if (repository / "spark-udf" / "pom.xml").exists():
            built = repository / "spark-udf" / "target" / name
            if not is_current(built, repository):
                build(repository)
            shutil.rmtree(carried.parent, ignore_errors=True)
            carried.parent.mkdir()
            shutil.copyfile(built, carried)
        elif not carried.exists():  # A source distribution has the jar already.
            raise RuntimeError(
                f"{name} is built from the Java sources beside python/, which are not here. "
                "Install from a whole checkout, a git URL or a wheel."
            )


def is_current(jar: Path, repository: Path) -> bool:
    sources = [repository / "pom.xml"]
    for module in MODULES:
        # With the folders, whose times tell of a deleted file.
        sources += [repository / module / "pom.xml", *(repository / module).glob("src/main/**/*")]
    return jar.exists() and all(path.stat().st_mtime <= jar.stat().st_mtime for path in sources)


def build(repository: Path) -> None:
    maven = shutil.which("mvn")
    if maven is None:
        raise RuntimeError(
            "Building sparkpwl needs JDK 17 and Maven 3.8 or newer, and mvn is not on the PATH. "
            "Install them, or install a wheel that was built elsewhere."
        )
    options = ["--batch-mode", "--quiet", "-Dmaven.test.skip", "-pl", "spark-udf", "-am"]
    subprocess.run([maven, *options, "package"], cwd=repository, check=True)

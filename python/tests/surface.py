"""What users can name, as the installed package and its jar answer from outside.

Each kind of name is a set of lines, kept in released/KIND.txt. Run as a script, this records them
there, with the jar's public classes.
"""

import inspect
import logging
import os
import re
import subprocess
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pyspark
from pyspark.errors import PySparkException
from pyspark.sql import SparkSession

import sparkpwl

(JAR,) = Path(sparkpwl.__file__).parent.glob("jars/*.jar")
RELEASED = Path(__file__).parents[2] / "released"


def recorded(kind: str) -> list[str]:
    return (RELEASED / f"{kind}.txt").read_text().splitlines()


def sql_functions(spark: SparkSession) -> Iterator[str]:
    for (name,) in spark.sql("SHOW FUNCTIONS LIKE 'pwl_*'").collect():
        yield name


def settings(spark: SparkSession) -> Iterator[str]:
    """Spark takes any key, so a setting counts only if a bad value of it is refused by name."""
    with zipfile.ZipFile(JAR) as jar:
        code = b"\0".join(jar.read(name) for name in jar.namelist() if name.endswith(".class"))
    spelled_out = re.findall(rb"spark\.pwl(?!\.internal)(?:\.\w+)+", code)
    for key in {*recorded("settings"), *map(bytes.decode, spelled_out)}:
        spark.conf.set(key, "nonsense")
        try:
            use_every_setting(spark)
        except PySparkException as error:
            if key not in str(error):
                raise
            yield key
        finally:
            spark.conf.unset(key)


def use_every_setting(spark: SparkSession) -> None:
    rows = spark.range(3)
    rows.selectExpr("pwl_gauss(id)").collect()
    sparkpwl.KernelDensity(inputCols=["id"]).fit(rows).transform(rows).collect()


def ml_params(spark: SparkSession) -> Iterator[str]:
    """Those of the Java stages. Python's are among its names."""
    estimator = spark._jvm.io.sparkpwl.ml.KernelDensity()
    model = sparkpwl.KernelDensity(inputCols=["id"]).fit(spark.range(3))._to_java()
    for stage in estimator, model:
        for param in stage.params():
            yield f"{stage.getClass().getSimpleName()} {param.name()}"


def python_names(_: SparkSession) -> Iterator[str]:
    """Those in __all__, and released ones that can still be imported by name."""
    released = {re.split(r"\W", line)[0] for line in recorded("python-names")}
    for name in {*sparkpwl.__all__, *(released & {*dir(sparkpwl)})}:
        value = getattr(sparkpwl, name)
        yield name + parameters(value)
        if inspect.isclass(value):
            yield from class_members(name, value)


def class_members(name: str, owner: type) -> Iterator[str]:
    """Our own members, and released ones wherever they now come from."""
    released = re.findall(rf"^{name}\.(\w+)", "\n".join(recorded("python-names")), re.MULTILINE)
    members = {member for member in released if member in dir(owner)}
    for base in owner.__mro__[:-1]:
        if base.__module__.startswith(("sparkpwl", "io.sparkpwl")):
            members |= {*vars(base), *inspect.get_annotations(base)}
        elif not base.__name__.startswith("_") and base.__module__ not in ("abc", "typing"):
            yield f"{name} extends {base.__name__}"  # Which stands for the members that it brings.
    for member in members:
        if member == "__call__" or not member.startswith("_"):
            yield f"{name}.{member}{parameters(getattr(owner, member, None))}"


def parameters(value: Any) -> str:
    """A callable's parameter list, without types and with ... for each default."""
    if not callable(value) or (inspect.isclass(value) and issubclass(value, Exception)):
        return ""  # Users catch an exception, and do not make one.
    found = inspect.signature(value).parameters.values()
    bare = [
        p.replace(annotation=p.empty, default=p.empty if p.default is p.empty else ...)
        for p in found
    ]
    return str(inspect.Signature(bare)).replace("=Ellipsis", "=...")


def flags(_: SparkSession, *command: str) -> Iterator[str]:
    """The commands and flags that --help lists."""
    with zipfile.ZipFile(JAR) as jar:
        manifest = jar.read("META-INF/MANIFEST.MF").decode().replace("\r\n ", "")
    (main,) = re.findall(r"Main-Class: (\S+)", manifest)
    java = Path(os.environ["JAVA_HOME"], "bin/java") if "JAVA_HOME" in os.environ else "java"
    classes = f"{JAR}{os.pathsep}{Path(pyspark.__file__).parent / 'jars/*'}"
    line = [java, "-XX:TieredStopAtLevel=1", "-cp", classes, main, *command, "--help"]
    text = subprocess.check_output(line, text=True, timeout=120)
    # Descriptions are indented further, and may mention a flag that is gone.
    for names in re.findall(r"^ {2,6}(--?\w[\w-]*(?:, --?\w[\w-]*)*)", text, re.MULTILINE):
        for flag in names.split(", "):
            yield " ".join(["pwl", *command, flag])
    for name in re.findall(r"^  (\w[\w-]*) ", text.partition("Commands:")[2], re.MULTILINE):
        yield " ".join(["pwl", *command, name])
        if name != "bench":  # It is in no released jar.
            yield from flags(_, *command, name)


KINDS: dict[str, Callable[[SparkSession], Iterator[str]]] = {
    "sql-functions": sql_functions,
    "settings": settings,
    "ml-params": ml_params,
    "python-names": python_names,
    "flags": flags,
}


def record_public_classes(target: Path) -> None:
    with zipfile.ZipFile(JAR) as jar, zipfile.ZipFile(target, "w") as api:
        for name in sorted(jar.namelist()):
            if re.fullmatch(r"io/sparkpwl/(?!internal/).*\.class", name):
                # A bare ZipInfo has a fixed date, so the same classes give the same file.
                api.writestr(zipfile.ZipInfo(name), jar.read(name), zipfile.ZIP_DEFLATED)


if __name__ == "__main__":
    record_public_classes(RELEASED / "api.jar")
    session = sparkpwl.configure(SparkSession.builder.master("local[1]")).getOrCreate()
    logging.disable()  # PySpark would log each refused setting, with its stack.
    for kind, ask in KINDS.items():
        lines = sorted(set(ask(session)))
        (RELEASED / f"{kind}.txt").write_text("".join(f"{line}\n" for line in lines))

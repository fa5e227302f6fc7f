"""Gets the jar into a classic driver's JVM, and from there to the executors."""

from pathlib import Path
from typing import Any

import pyspark

from sparkpwl._version import VERSION

JAR = Path(__file__).resolve().parent / "jars" / f"spark-pwl_2.13-{VERSION}.jar"


def carried_jar() -> str:
    """The URL of the package's own jar, if it can run on this PySpark."""
    if pyspark.__version__.startswith("3."):
        raise RuntimeError(
            f"sparkpwl carries the jar for Spark 4, and this is PySpark {pyspark.__version__}. "
            "Upgrade PySpark; or build the jar for Spark 3.5 with `mvn -Pspark-3.5 -DskipTests "
            "-pl spark-udf -am package`, and name it in spark.jars or --jars."
        )
    if not JAR.exists():
        raise RuntimeError(
            f"{JAR} is missing. Install the package with `pip install ./python`, which builds it, "
            "or name a spark-pwl jar in spark.jars or --jars."
        )
    return JAR.as_uri()


def load_on_driver(jvm: Any) -> bool:
    """Makes the classes loadable. False if they come from a jar that the user supplied."""
    loader = jvm.Thread.currentThread().getContextClassLoader()
    found = loader.getResource("io/sparkpwl/Pwl.class")
    if found is not None:
        return bool(found.toString().startswith(f"jar:{jvm.java.net.URL(JAR.as_uri())}!"))
    url = jvm.java.net.URL(carried_jar())
    # Where spark-submit would have put it, had it been given --jars.
    extensible = jvm.Class.forName("org.apache.spark.util.MutableURLClassLoader")
    while loader is not None and not extensible.isInstance(loader):
        loader = loader.getParent()
    if loader is None:
        raise RuntimeError(
            f"This driver cannot load a jar once it has started. Start it with --jars {JAR}."
        )
    loader.addURL(url)
    return True


def load_everywhere(context: "pyspark.SparkContext") -> None:
    """Makes the classes loadable in a running application."""
    if load_on_driver(context._jvm) and JAR.name not in context._jsc.sc().listJars().mkString():
        context._jsc.addJar(carried_jar())

"""Switches spark-pwl on, in a session that is about to start or in one that is running."""

import os
from typing import Any

import pyspark
from pyspark.sql import SparkSession

from sparkpwl import _jar

EXTENSION = "io.sparkpwl.PwlExtensions"


def configure(builder: SparkSession.Builder) -> SparkSession.Builder:
    """Makes ``builder.getOrCreate()`` give a session with spark-pwl, and returns the builder.

    The jar and the extension are appended to ``spark.jars`` and ``spark.sql.extensions``, whether
    those come from the builder, ``spark-submit`` or ``spark-defaults.conf``. A spark-pwl jar that
    Spark already has is used in place of the package's.

    A session that is already running gets the functions as by :func:`register`. A remote Spark
    Connect server is left alone: it must have been started with the jar and the extension.
    """
    get_or_create = builder.getOrCreate

    # Deferred, since only a JVM knows the settings in force, and it needs the builder's last ones.
    def get_or_create_with_pwl() -> SparkSession:
        server = _connect_server(builder)
        if server is None:
            _prepare_driver(builder)
            spark = get_or_create()
            register(spark)
            return spark
        if not server.startswith("sc://"):
            _prepare_local_server(builder)
        return get_or_create()

    builder.getOrCreate = get_or_create_with_pwl  # type: ignore[method-assign]
    return builder


def register(spark: SparkSession) -> None:
    """Adds the SQL functions to a running classic session, unless it has them.

    They run as generated code. A GPU and persistent views need a session that was started through
    :func:`configure`. Over Spark Connect this only checks that the server has the functions.
    """
    if not is_classic(spark):
        if not spark.catalog.functionExists("pwl_eval"):
            raise not_switched_on(spark)
        return
    _jar.load_everywhere(spark.sparkContext)
    jvm: Any = spark._jvm
    # Not through the catalog, which would start a Hive metastore.
    names = spark._jsparkSession.sessionState().functionRegistry().listFunction().mkString(" ")
    if "pwl_eval" not in names:
        jvm.io.sparkpwl.Pwl.register(spark._jsparkSession)


def is_classic(spark: SparkSession) -> bool:
    return not type(spark).__module__.startswith("pyspark.sql.connect")


def active(spark: SparkSession | None = None) -> SparkSession:
    """The given session, or else the one that is running."""
    try:
        return spark or SparkSession.active()
    except pyspark.errors.PySparkRuntimeError:
        raise RuntimeError(
            "This needs Spark's JVM, and no session is running. "
            "Start one with sparkpwl.configure(SparkSession.builder).getOrCreate()."
        ) from None


def not_switched_on(spark: SparkSession) -> RuntimeError:
    remedy = (
        "Start it with sparkpwl.configure(builder), or call sparkpwl.register(spark)."
        if is_classic(spark)
        else f"Start the Spark Connect server with --jars {_jar.JAR} "
        f"--conf spark.sql.extensions={EXTENSION}."
    )
    return RuntimeError(f"This session does not have spark-pwl's functions. {remedy}")


def _connect_server(builder: SparkSession.Builder) -> str | None:
    """The URL or master of the Spark Connect server that the builder will use, if any."""
    options = builder._options
    remote = options.get("spark.remote", os.environ.get("SPARK_REMOTE"))
    if remote is not None:
        return str(remote)
    if options.get("spark.api.mode", os.environ.get("SPARK_API_MODE", "")).lower() == "connect":
        return "local"
    return "sc://" if pyspark.sql.utils.is_remote() else None


def _prepare_driver(builder: SparkSession.Builder) -> None:
    context: Any = pyspark.SparkContext
    if context._active_spark_context is None:
        context._ensure_initialized(conf=pyspark.SparkConf().setAll(list(builder._options.items())))
    carried = _jar.load_on_driver(context._jvm)
    if context._active_spark_context is None:
        inherited = pyspark.SparkConf()
        if carried:
            _append(builder, "spark.jars", _jar.carried_jar(), inherited.get("spark.jars"))
        _append(builder, "spark.sql.extensions", EXTENSION, inherited.get("spark.sql.extensions"))


def _prepare_local_server(builder: SparkSession.Builder) -> None:
    # PySpark must start this JVM itself, to give it the server's authentication token.
    if "spark-pwl_" not in builder._options.get("spark.jars", ""):
        _append(builder, "spark.jars", _jar.carried_jar())
    _append(builder, "spark.sql.extensions", EXTENSION)


def _append(
    builder: SparkSession.Builder, key: str, item: str, inherited: str | None = None
) -> None:
    items = [each.strip() for each in (builder._options.get(key, inherited) or "").split(",")]
    builder.config(key, ",".join(dict.fromkeys(filter(None, [*items, item]))))

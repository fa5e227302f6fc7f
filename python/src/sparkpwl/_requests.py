"""Calls a JVM model's methods through ``transform``, the one call that Spark Connect allows.

Classic sessions go the same way. ``ModelRequest`` reads a request in the JVM.
"""

import json
from typing import Any

from pyspark.ml import Transformer
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

from sparkpwl import _session

NAME = "internal_pwl_request"


def frame(model: Transformer, method: str, *arguments: str | float) -> DataFrame:
    """The result of a method that gives a DataFrame."""
    answer = _send(model, _session.active(), method, arguments)
    _ = answer.schema  # Or Spark Connect would report a bad argument only at the first action.
    return answer


def value(
    model: Transformer, method: str, *arguments: str | float, spark: SparkSession | None = None
) -> Any:
    """The result of any other method."""
    return _send(model, _session.active(spark), method, arguments).collect()[0][0]


def _send(
    model: Transformer, spark: SparkSession, method: str, arguments: tuple[str | float, ...]
) -> DataFrame:
    # JSON spells NaN and the infinities as Java does.
    words = [method, *(each if isinstance(each, str) else json.dumps(each) for each in arguments)]
    return model.transform(spark.range(0).select(F.col("id").alias(NAME, metadata={NAME: words})))

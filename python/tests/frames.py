"""Small DataFrames that need no Python worker."""

import json

import numpy as np
from pyspark.sql import functions as F


def frame(spark, **columns):
    """DOUBLE columns, in which None is NULL. Expressions on them run on executors."""
    cells = zip(*(np.asarray(column).tolist() for column in columns.values()), strict=True)
    rows = json.dumps([dict(zip(columns, row, strict=True)) for row in cells])
    schema = "array<struct<" + ",".join(f"{name}:double" for name in columns) + ">>"
    return spark.range(1, numPartitions=1).select(F.inline(F.from_json(F.lit(rows), schema)))


def column(df, expression):
    return [row[0] for row in df.select(expression).collect()]


def values(spark, expression, x):
    return column(frame(spark, x=x), expression)

"""A few lines of Java from Python, by Janino, the compiler that Spark carries."""

import zipfile
from typing import Any

import numpy as np
from pyspark import SparkContext
from pyspark.sql import SparkSession

from helpers import lab
from helpers.lab import Doubles


def _compiled(source: str) -> Any:
    jvm: Any = SparkContext._jvm
    compiler = jvm.org.codehaus.janino.SimpleCompiler()
    compiler.cook(source)
    return compiler


def function(formula: str) -> Any:
    """A ``DoubleUnaryOperator`` for a formula of x, since Py4J cannot make a lambda."""
    compiler = _compiled(f"""
        public class Formula implements java.util.function.DoubleUnaryOperator {{
          public double applyAsDouble(double x) {{ return {formula}; }}
        }}""")
    return compiler.getClassLoader().loadClass("Formula").newInstance()


def register_udf(spark: SparkSession, name: str, formula: str) -> None:
    """Adds a Java UDF for a formula of x, and sends its class to the executors."""
    compiler = _compiled(f"""
        public class {name} implements org.apache.spark.sql.api.java.UDF1 {{
          public Object call(Object boxed) {{
            double x = ((Double) boxed).doubleValue();
            return Double.valueOf({formula});
          }}
        }}""")
    path = lab.temporary_folder() / f"{name}.jar"
    with zipfile.ZipFile(path, "w") as jar:
        jar.writestr(f"{name}.class", compiler.getBytecodes()[name])
    session: Any = spark._jsparkSession
    jvm: Any = spark._jvm
    session.sparkContext().addJar(path.as_uri())
    udf = compiler.getClassLoader().loadClass(name).newInstance()
    session.udf().register(name, udf, jvm.org.apache.spark.sql.types.DataTypes.DoubleType)


def doubles(array: Any) -> Doubles:
    jvm: Any = SparkContext._jvm
    # In one call to the JVM, where iterating would make one for each element.
    return np.array(jvm.java.util.Arrays.toString(array)[1:-1].split(","), dtype=float)

"""Any Python function as a table. The JVM designs it, and asks here for the function's values."""

from dataclasses import dataclass, field
from typing import Any, Literal, get_args

import numpy as np
from pyspark.errors import AnalysisException
from pyspark.sql import Column, SparkSession
from pyspark.sql import functions as F

from sparkpwl import _functions, _session
from sparkpwl._sampling import DesignError, Function, sample

Outside = Literal["error", "null", "clamp"]
WIRE_DOUBLE = "<f8"


@dataclass(frozen=True)
class Approximation:
    """A function's table, from :func:`approximate` or :meth:`from_bytes`. Call it on a column.

    It is plain data: it can be pickled, and serves any session.
    """

    __module__ = "sparkpwl"

    table: bytes = field(repr=False)
    """The versioned binary form, which SQL's ``pwl_eval`` and Java's ``Table.fromBytes`` take."""
    lo: float
    hi: float
    segments: int
    tolerance: float
    """The absolute error that every backend keeps within."""
    max_error: float
    """The largest error that the designer's check found or allowed for."""

    @classmethod
    def from_bytes(cls, table: bytes, *, spark: SparkSession | None = None) -> "Approximation":
        """Reads a :attr:`table` that was saved from Python or Java, or by ``pwl design --save``."""
        table = bytes(memoryview(table))
        about = _ask(_session.active(spark), "pwl_info", table)
        return cls(table, about.lo, about.hi, about.segments, about.tolerance, about.max_error)

    def __call__(self, x: _functions.Operand) -> Column:
        """The function of a column, within :attr:`tolerance`. NULL and NaN pass through."""
        return _functions.eval(x, self.table)

    def register(self, spark: SparkSession, name: str) -> None:
        """Adds the temporary SQL function ``name(x)`` to a session, in place of any so named."""
        if not name.strip():
            raise ValueError("The function's name must not be blank.")
        _ask(spark, "internal_pwl_register", name, self.table)


def approximate(
    f: Function,
    lo: float,
    hi: float,
    tolerance: float | None = None,
    *,
    outside: Outside = "error",
    spark: SparkSession | None = None,
) -> Approximation:
    """Tabulates a Python function of one number, so that executors run it without Python.

    The function is called here and now, only inside [lo, hi], at 330,000 points or more. Its error
    is checked by sampling, so a feature narrower than 1e-5 of the interval can be missed.

    Parameters
    ----------
    f
        Takes a float, a NumPy array or either, and gives real numbers. It need not be picklable.
    lo, hi
        The finite interval on which the table stands for the function.
    tolerance
        The largest absolute error; by default the session's ``spark.pwl.tolerance``, 1e-6.
    outside
        For an argument outside the interval: ``"error"`` fails the query, ``"null"`` gives NULL,
        and ``"clamp"`` gives the value at the nearer end.
    spark
        The session whose JVM designs the table; by default the running one.

    Raises
    ------
    DesignError
        If the function fails or is not finite somewhere, has a pole, a jump or too much noise, or
        needs more than 2^20 segments; or if the interval or the tolerance is invalid.
    """
    if _functions.is_column(f) or not callable(f):
        raise TypeError(
            f"approximate takes a Python function, not {type(f).__name__}. "
            "For a Spark expression, use sparkpwl.approx."
        )
    if outside not in get_args(Outside):
        raise ValueError(f"outside must be one of {get_args(Outside)}, but is {outside!r}.")
    spark = _session.active(spark)
    terms: list[float | str] = [float(lo), float(hi), outside.upper()]
    if tolerance is not None:
        terms.append(float(tolerance))
    values = b""
    while (reply := _ask(spark, "internal_pwl_design", values, *terms)).points is not None:
        values += sample(f, np.frombuffer(reply.points, WIRE_DOUBLE)).astype(WIRE_DOUBLE).tobytes()
    if reply.refusal is not None:
        raise DesignError(reply.refusal)
    return Approximation.from_bytes(reply.table, spark=spark)


def _ask(spark: SparkSession, function: str, *arguments: float | str | bytes) -> Any:
    """A SQL function's value. The driver computes it, so no job is run."""
    # The alias keeps megabytes of literals out of the column's name.
    call = F.call_function(function, *map(F.lit, arguments)).alias("reply")
    try:
        return spark.sql("VALUES (0)").select(call).collect()[0].reply
    except AnalysisException as error:
        if "UNRESOLVED_ROUTINE" in str(error):
            raise _session.not_switched_on(spark) from None
        raise

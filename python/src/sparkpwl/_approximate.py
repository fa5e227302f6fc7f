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
# The designer leaves gaps over at most this share of the interval.
GAP_SHARE = 0.01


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
    """The absolute error that every backend keeps within, unless :attr:`rtol` allows more."""
    max_error: float
    """The largest absolute error that the designer's check found or allowed for."""
    rtol: float = 0.0
    """The relative error that is allowed where that is more than :attr:`tolerance`."""
    gaps: tuple[tuple[float, float], ...] = ()
    """The first and last number of each part of the interval that counts as outside it."""

    @classmethod
    def from_bytes(cls, table: bytes, *, spark: SparkSession | None = None) -> "Approximation":
        """Reads a :attr:`table` that was saved from Python or Java, or by ``pwl design --save``."""
        table = bytes(memoryview(table))
        about = _ask(_session.active(spark), "pwl_info", table)
        sizes = about.lo, about.hi, about.segments, about.tolerance, about.max_error
        return cls(table, *sizes, about.rtol, tuple((gap.lo, gap.hi) for gap in about.gaps))

    def __call__(self, x: _functions.Operand) -> Column:
        """The function of a column, within its bound. NULL and NaN pass through."""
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
    rtol: float | None = None,
    outside: Outside = "error",
    spark: SparkSession | None = None,
) -> Approximation:
    """Tabulates a Python function of one number, so that executors run it without Python.

    The function is called here and now, only inside [lo, hi], at 330,000 points or more. Its error
    is checked by sampling, so a feature narrower than 1e-5 of the interval can be missed.

    A jump is kept as a step. Where no table can keep the bound at an end of the interval, or at a
    root under ``rtol``, a narrow gap is left, which counts as outside the interval.

    Parameters
    ----------
    f
        Takes a float, a NumPy array or either, and gives real numbers. It need not be picklable.
    lo, hi
        The finite interval on which the table stands for the function.
    tolerance
        The largest absolute error. With ``rtol`` it is 0 by default. Otherwise it is the session's
        ``spark.pwl.tolerance``, 1e-6, times the function's largest magnitude if that is under
        1,000 tolerances.
    rtol
        The relative error: the bound is max(tolerance, rtol × abs(f)).
    outside
        For an argument outside the interval or in a gap: ``"error"`` fails the query, ``"null"``
        gives NULL, and ``"clamp"`` gives the value at the nearer end.
    spark
        The session whose JVM designs the table; by default the running one.

    Raises
    ------
    DesignError
        If the function fails, is not finite or has a pole, other than at an end; if it has too much
        noise, or needs more than 2^20 segments; or if the interval or the bound is invalid.
    """
    if _functions.is_column(f) or not callable(f):
        raise TypeError(
            f"approximate takes a Python function, not {type(f).__name__}. "
            "For a Spark expression, use sparkpwl.approx."
        )
    if outside not in get_args(Outside):
        raise ValueError(f"outside must be one of {get_args(Outside)}, but is {outside!r}.")
    spark = _session.active(spark)
    lo, hi = float(lo), float(hi)
    terms = [lo, hi, outside.upper(), *_functions.named(tolerance=tolerance, rtol=rtol)]
    end = GAP_SHARE * (hi - lo)
    values = b""
    while (reply := _ask(spark, "internal_pwl_design", values, *terms)).points is not None:
        x = np.frombuffer(reply.points, WIRE_DOUBLE)
        # A lone point is one that the designer is about to refuse, so its failure is wanted.
        required = (lo + end, hi - end) if x.size > 1 else (lo, hi)
        values += sample(f, x, required).astype(WIRE_DOUBLE).tobytes()
    if reply.refusal is not None:
        raise DesignError(reply.refusal)
    return Approximation.from_bytes(reply.table, spark=spark)


def _ask(spark: SparkSession, function: str, *arguments: object) -> Any:
    """A SQL function's value. The driver computes it, so no job is run."""
    # The alias keeps megabytes of literals out of the column's name.
    call = F.call_function(function, *map(F.lit, arguments)).alias("reply")
    try:
        return spark.sql("VALUES (0)").select(call).collect()[0].reply
    except AnalysisException as error:
        if "UNRESOLVED_ROUTINE" in str(error):
            raise _session.not_switched_on(spark) from None
        raise

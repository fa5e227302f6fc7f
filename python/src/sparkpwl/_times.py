"""Dates and timestamps of Python, NumPy and pandas, as text that Spark casts to its own types."""

import datetime
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

_TIME = (datetime.date, np.datetime64)
_DURATION = (datetime.timedelta, np.timedelta64)


@dataclass(frozen=True)
class Times:
    sql_type: str
    texts: list[str | None]


def holds_times(items: NDArray[Any]) -> bool:
    return items.dtype.kind == "M" or _has(items, _TIME)


def require_numbers(name: str, items: NDArray[Any]) -> None:
    """NumPy would turn a time or a duration into a count of whatever its unit happens to be."""
    if holds_times(items):
        raise TypeError(f"{name} must be numeric, not a date or a timestamp.")
    if items.dtype.kind == "m" or _has(items, _DURATION):
        raise TypeError(
            f"{name} must be numeric, not a duration. "
            "Divide it by its unit, such as numpy.timedelta64(1, 's')."
        )


def read(name: str, items: NDArray[Any]) -> Times:
    """A 1-D array of times, cut to microseconds. Those without a time zone get none."""
    zoned = False
    if items.dtype.kind != "M":
        items, zoned = _as_datetime64(name, items)
    unit, _ = np.datetime_data(items.dtype)
    if unit in ("ps", "fs", "as"):  # NumPy cannot convert these to years.
        items = items.astype("datetime64[us]")
    missing = np.isnat(items)
    # A change to a finer unit overflows silently.
    years = items[~missing].astype("datetime64[Y]").astype(np.int64) + 1970
    if np.any((years < datetime.MINYEAR) | (years > datetime.MAXYEAR)):
        raise ValueError(
            f"{name} must lie in the years 1 to 9999. Is {items.dtype} the right unit?"
        )
    dates = unit in ("Y", "M", "W", "D")
    texts = np.datetime_as_string(items, "D" if dates else "us", "UTC" if zoned else "naive")
    return Times(
        "date" if dates else "timestamp" if zoned else "timestamp_ntz",
        [None if absent else text for text, absent in zip(texts.tolist(), missing, strict=True)],
    )


def _has(items: NDArray[Any], types: tuple[type, ...]) -> bool:
    return items.dtype == object and any(isinstance(item, types) for item in items.flat)


def _as_datetime64(name: str, items: NDArray[Any]) -> tuple[NDArray[np.datetime64], bool]:
    """Objects as one array, and whether they had time zones, in which case it is in UTC."""
    times: list[np.datetime64[Any]] = []
    zoned = set()
    for index, item in enumerate(items):
        if item is None or (isinstance(item, _TIME) and item != item):
            times.append(np.datetime64("NaT"))
            continue
        if not isinstance(item, _TIME):
            raise TypeError(
                f"{name} must be all numbers or all times, but {name}[{index}] is {item!r}."
            )
        time = item
        if isinstance(item, datetime.datetime) and item.utcoffset() is not None:
            time = item.astimezone(datetime.timezone.utc).replace(tzinfo=None)
        zoned.add(time is not item)
        times.append(np.datetime64(time))
    if len(zoned) > 1:
        raise TypeError(f"Only some of {name} have a time zone. Give one to all, or to none.")
    return np.array(times), True in zoned

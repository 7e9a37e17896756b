"""A stamp is a parsed date that is not yet validated. A column of them is a record array."""

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

UNIT_NAMES = {"Y": "yearly", "H": "half-yearly", "Q": "quarterly", "M": "monthly", "D": "daily"}
UNIT_NAMES["W"] = "weekly"  # the number of the week is in `day`
UNIT_NAMES["N"] = "numbered"  # a time such as "Week 3", whose number is in `seconds`
MONTHS_IN = {"Y": 12, "H": 6, "Q": 3, "M": 1}


class Stamp(NamedTuple):
    """The parts of a date, possibly invalid (30 February). A year under 100 has no century."""

    unit: str  # the precision: a key of UNIT_NAMES, or "" if the cell is not a date
    year: int
    month: int = 1
    day: int = 1
    seconds: float = 0
    zone: float = np.nan  # seconds ahead of UTC
    either_order: bool = False  # written like 01/02/2024, and stored as if the day were first

    @classmethod
    def of_part(cls, unit: str, year: int, number: int) -> "Stamp":
        """Return the stamp of a month, quarter or half of a year. `number` counts from 1."""
        return cls(unit, year, (number - 1) * MONTHS_IN[unit] + 1)


Stamps: TypeAlias = np.recarray  # a Stamp for each row; `stamps.year` is all their years
FIELDS = list(zip(Stamp._fields, ["U1", "i4", "i4", "i4", "f8", "f4", "?"], strict=True))


def pack(stamps: Iterable[Stamp | None]) -> Stamps:
    """Return the stamps as a record array. None becomes a stamp with no unit."""
    return np.array([stamp or Stamp("", 0) for stamp in stamps], FIELDS).view(np.recarray)


def read_distinct(read: Callable[..., Stamp | None], *columns: np.ndarray) -> Stamps:
    """Return `read(*cells)` for each row of `columns`, calling it once for each distinct row."""
    codes, distinct = pd.factorize(columns[0])
    for column_codes, values in map(pd.factorize, columns[1:]):
        codes, distinct = pd.factorize(codes * len(values) + column_codes)
    examples = np.empty(len(distinct), int)
    examples[codes] = np.arange(len(codes))
    return take(pack(map(read, *(column[examples].tolist() for column in columns))), codes)


def from_times(times: np.ndarray, template: Stamp) -> Stamps:
    """Convert datetime64 values to stamps. The other fields are copied from `template`."""
    days, stamps = times.astype("M8[D]"), pack([template]).repeat(len(times)).view(np.recarray)
    months = days.astype("M8[M]")
    stamps.year, month = np.divmod(months.view(np.int64) + 12 * 1970, 12)
    stamps.month, stamps.day = month + 1, (days - months).view(np.int64) + 1
    stamps.seconds = np.nan_to_num((times - days) / np.timedelta64(1, "s"))
    stamps.unit[np.isnat(times)] = ""
    return stamps


def take(stamps: Stamps, rows: np.ndarray) -> Stamps:
    """Return `stamps[rows]`, many times faster than indexing a record array."""
    return np.take(stamps, rows).view(np.recarray)


def keys(stamps: Stamps) -> np.ndarray:
    """Return an integer for each stamp. Two keys are equal only if their stamps are."""
    day = (100 * stamps.year.astype(np.int64) + stamps.month) * 100 + stamps.day
    microseconds = 1e6 * (stamps.seconds - np.nan_to_num(stamps.zone))
    return day * 90_000_000_000 + microseconds.astype(np.int64) + stamps.unit.view(np.int32)


def count_distinct(stamps: Stamps) -> int:
    found = keys(stamps)
    steps = np.diff(found)
    return len(found) - int((steps == 0).sum()) if (steps >= 0).all() else len(pd.unique(found))


def is_monotonic(index: pd.Index) -> bool:
    """Whether an index runs oldest first or newest first."""
    return index.is_monotonic_increasing or index.is_monotonic_decreasing

"""Convert a user's series to floats in time order, or raise an error that says what is wrong."""

import numbers
from collections.abc import Iterator, Mapping, Set
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tsedu.concepts.base import Array
from tsedu.concepts.transforms import is_constant
from tsedu.core.calendar.axis import in_time_order, with_skipped_dates
from tsedu.core.calendar.labels import format_label, format_labels
from tsedu.core.checks import MAX_LENGTH

SeriesLike: TypeAlias = ArrayLike | pd.Series | pd.DataFrame

MAX_MAGNITUDE, MIN_MAGNITUDE = 1e100, 1e-100  # squares, and sums of them, must stay within a float
ADVICE = "Correct it, or write NaN for a missing value. ts.read_series converts the text in a file."


def as_series(y: SeriesLike, *, gaps: bool = False, least: int = 1) -> pd.Series:
    """Return a float copy of y, in time order, with NaN at any date that its calendar skips.

    Raise ValueError if values are missing and `gaps` is false, or if under `least` are present.
    """
    column = _one_column(y)
    if len(column) == 0:
        raise ValueError("The series is empty: it has no values.")
    if len(column) > MAX_LENGTH:
        raise ValueError(f"The series has {len(column):,} values; the limit is {MAX_LENGTH:,}.")
    index = column.index if isinstance(column, pd.Series) else None
    series = pd.Series(as_floats(column), index, name=getattr(column, "name", None), copy=False)
    if isinstance(column, pd.Series):
        series.attrs = dict(column.attrs)
        series = with_skipped_dates(in_time_order(series), notify=gaps)
    _check_values(series, gaps, least)
    return series


def as_values(y: SeriesLike, *, gaps: bool = False, least: int = 1) -> Array:
    """As `as_series`, but return an array, without any missing values at either end."""
    series = trim_missing_ends(as_series(y, gaps=True, least=least))
    if not gaps:
        require_no_gaps(series)
    return series.to_numpy()


def trim_missing_ends(series: pd.Series) -> pd.Series:
    """Return the series without its leading and trailing missing values."""
    values = series.to_numpy()
    if not np.isnan(values[0] + values[-1]):
        return series
    present = np.flatnonzero(~np.isnan(values))
    return series.iloc[present[0] : present[-1] + 1]


def require_no_gaps(series: pd.Series) -> None:
    """Raise ValueError, with their dates, if the series has missing values."""
    if (missing := np.isnan(series.to_numpy())).any():
        dates = format_labels(series.index[missing])
        raise ValueError(
            f"The series has {missing.sum()} missing values, at {dates}, "
            "and this method cannot skip gaps. Use a stretch without them, or fill them on "
            "purpose. ts.fit with method='ml' and ts.acf allow gaps."
        )


def require_variation(values: Array, what: str) -> None:
    """Raise ValueError if the series is constant, as the statistic `what` would divide by zero."""
    if is_constant(values):
        raise ValueError(
            f"The series is constant (every value is {np.nanmax(values):g}), "
            f"so it has no variance and {what} is not defined."
        )


def describe_position(series: pd.Series, position: int) -> str:
    """Return text such as "position 3 (2020-04-01)", for a message."""
    name = format_label(series.index[position])
    return f"position {position}" + ("" if name == str(position) else f" ({name})")


def _one_column(y: Any) -> pd.Series | np.ndarray:
    if isinstance(y, pd.DataFrame):
        if y.shape[1] == 0:
            raise ValueError("The table is empty: it has no columns.")
        if y.shape[1] > 1:
            raise ValueError(
                f"A series is one column, but this table has {y.shape[1]} columns: "
                f"{format_labels(y.columns)}. Pick one, as in table[{y.columns.tolist()[-1]!r}]."
            )
        return y.iloc[:, 0]
    if isinstance(y, pd.Series):
        return y
    if isinstance(y, str | bytes | Mapping | Set) or not hasattr(y, "__iter__"):
        shown = f"the text {y[:40]!r}" if isinstance(y, str) else type(y).__name__
        raise TypeError(f"A series is a list, an array or a pandas Series of numbers, not {shown}.")
    if isinstance(y, np.ma.MaskedArray):
        y = np.ma.filled(y.astype(float), np.nan)
    try:
        array = np.asarray(list(y) if isinstance(y, Iterator) else y)
    except ValueError:
        raise ValueError("A series is one flat list of numbers, but this one is nested.") from None
    if array.dtype.kind in "US":
        array = np.asarray(y, dtype=object)  # keep numbers as numbers, to find the text among them
    if array.ndim == 2 and array.shape[1] == 1:
        return array[:, 0]
    if array.ndim != 1 and array.size:
        raise ValueError(
            f"A series is one column, but this array has shape {array.shape}: "
            f"{array.shape[-1] if array.ndim else 0} columns. Pick one, as in array[:, 0]."
        )
    return array.ravel()


def as_floats(
    column: pd.Series | np.ndarray, what: str = "The series", advice: str = ADVICE
) -> Array:
    """Return the values as floats, or raise TypeError at the first that is not a number."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iufb":
        return np.array(column, dtype=float)
    series = pd.Series(column)
    values = np.full(len(series), np.nan)
    for position, value in enumerate(series):
        if isinstance(value, numbers.Real | Decimal | np.bool_):
            values[position] = float(value)
        elif value is not None and value is not pd.NA:
            raise TypeError(
                f"{what} has {value!r} at {describe_position(series, position)}, which is "
                f"{'text, ' if isinstance(value, str) else ''}not a real number. {advice}"
            )
    return values


def _check_values(series: pd.Series, gaps: bool, least: int) -> None:
    values = series.to_numpy()
    size, missing = np.abs(values), np.isnan(values)
    present = len(values) - int(missing.sum())
    if present == 0:
        raise ValueError(f"The series is empty of data: all {len(values)} values are missing.")
    largest = int(np.nanargmax(size)) if present < len(values) else int(size.argmax())
    if np.isinf(size[largest]):
        raise ValueError(
            f"The series has {values[largest]} at {describe_position(series, largest)}. "
            "Every value must be finite: look for a division by zero or a log of zero, "
            "or write NaN if it is missing."
        )
    if size[largest] > MAX_MAGNITUDE or 0 < size[largest] < MIN_MAGNITUDE:
        raise ValueError(
            f"The series' largest value, {values[largest]:g} at "
            f"{describe_position(series, largest)}, is outside {MIN_MAGNITUDE:g} to "
            f"{MAX_MAGNITUDE:g} in size. Rescale the series."
        )
    if not gaps:
        require_no_gaps(series)
    if present < least:
        raise ValueError(f"The series has {present} values, and this needs at least {least}.")

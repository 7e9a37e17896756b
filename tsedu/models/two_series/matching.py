"""Align two series by date or by position, and word the errors that are about a pair."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from tsedu.core.calendar.axis import is_increasing_numeric
from tsedu.core.calendar.labels import (
    are_years,
    comparable_indexes,
    dates_of,
    format_labels,
    format_range,
)
from tsedu.core.checks import suppress_warnings, warn
from tsedu.core.series import SeriesLike, as_series, require_no_gaps, require_variation

MIN_SHARED = 0.9  # share of dates in common; different holidays pass, different steps do not


@contextmanager
def _errors_named(name: str) -> Iterator[None]:
    """Prefix any TypeError or ValueError with the name of the series that caused it."""
    try:
        yield
    except (TypeError, ValueError) as error:
        raise type(error)(f"In {name}: {error}") from None


@contextmanager
def require_noise() -> Iterator[None]:
    """Turn a singular or noiseless regression into an error that is worded for two series."""
    try:
        with np.errstate(divide="raise", invalid="raise"):
            yield
    except (FloatingPointError, ValueError) as error:
        if isinstance(error, ValueError) and "no unique answer" not in str(error):
            raise
        raise ValueError(
            "There is no noise to test. One series is a copy of the other, perhaps rescaled or "
            "delayed, or it follows an exact pattern such as a line or a cycle."
        ) from None


def display_names(x: pd.Series, y: pd.Series) -> tuple[str, str]:
    """Return the two names, or "the first series" and so on unless both exist and differ."""
    if x.name is None or y.name is None or x.name == y.name:
        return "the first series", "the second series"
    return str(x.name), str(y.name)


def pair_labels(x: pd.Series, y: pd.Series) -> tuple[str, str]:
    """Return labels such as "x (Leading indicator)" and "y (Sales)"."""
    first, second = display_names(x, y)
    return f"x ({first})", f"y ({second})"


def align_pair(
    x: SeriesLike, y: SeriesLike, *, least: int, gaps: bool = False
) -> tuple[pd.Series, pd.Series]:
    """Return x and y on one index, from the first time that both have a value to the last."""
    with _errors_named("x"):
        first = as_series(x, gaps=True)
    with _errors_named("y"):
        second = as_series(y, gaps=True)
    if times := _common_labels(x, y, first.index, second.index):
        a, b = _by_label(first, second, *times)
    else:
        a, b = _by_position(x, y, first, second)
    both = np.flatnonzero(a.notna() & b.notna())
    if len(both) < least:
        raise ValueError(
            f"x and y have {len(both)} pairs of values, and this needs at least {least}."
        )
    a, b = (series.iloc[both[0] : both[-1] + 1] for series in (a, b))
    dropped = []
    for name, original, kept in ("x", first, a), ("y", second, b):
        with _errors_named(name):
            require_variation(kept.to_numpy(), "its relation to another series")
            if not gaps:
                require_no_gaps(kept)
        if lost := original.count() - kept.count():
            dropped.append(f"{lost:,} of the {original.count():,} values of {name}")
    if dropped:
        warn(
            f"x and y are matched from {format_range(b.index)}. That drops "
            f"{' and '.join(dropped)}, for which the other series has no value."
        )
    return a, b


def _user_index(given: SeriesLike) -> pd.Index | None:
    """Return the index of a pandas object, or None if it has none or it is 0, 1, 2, …."""
    if isinstance(given, pd.Series | pd.DataFrame):
        return None if given.index.equals(pd.RangeIndex(len(given))) else given.index
    return None


def _common_labels(
    x: SeriesLike, y: SeriesLike, a: pd.Index, b: pd.Index
) -> tuple[pd.Index, pd.Index] | None:
    """Return dates, years or row numbers to match on, or None to match by position."""
    x_dates, y_dates = dates_of(a), dates_of(b)
    if x_dates is not None and y_dates is not None:
        return comparable_indexes(a, b)
    if x_dates is not None or y_dates is not None:  # yearly dates can be matched with years
        a, b = (i if dates is None else dates.year for i, dates in ((a, x_dates), (b, y_dates)))
        return (a, b) if all(are_years(i) and is_increasing_numeric(i) for i in (a, b)) else None
    # Row numbers are kept by slicing and differencing, so they can be matched too.
    have_labels = all(isinstance(given, pd.Series | pd.DataFrame) for given in (x, y))
    if not have_labels or (_user_index(x) is None and _user_index(y) is None):
        return None
    if a.dtype.kind == "f" or b.dtype.kind == "f":  # such as 1990 + 1/12
        a, b = (pd.Index(np.round(i, 6)) if is_increasing_numeric(i) else i for i in (a, b))
    return (a, b) if is_increasing_numeric(a) and is_increasing_numeric(b) else None


def _by_label(x: pd.Series, y: pd.Series, a: pd.Index, b: pd.Index) -> tuple[pd.Series, pd.Series]:
    start, end = max(a[0], b[0]), min(a[-1], b[-1])
    if start > end:
        raise ValueError(
            f"x runs from {format_range(x.index)} and y from {format_range(y.index)}, so they do "
            "not overlap. To pair them by position, pass x.to_numpy() and y.to_numpy()."
        )
    in_x, in_y = ((index >= start) & (index <= end) for index in (a, b))
    if a.isin(b).sum() < MIN_SHARED * max(in_x.sum(), in_y.sum()):
        raise ValueError(
            f"x and y keep different calendars: x has {format_labels(x.index[a >= start], 3)}, "
            f"and y has {format_labels(y.index[b >= start], 3)}. Put both on one, as in "
            "x.resample('QS').mean(). If they only date the same months differently, "
            "use .to_period('M') on both."
        )
    y = y[b.isin(a)]
    return x[a.isin(b)].set_axis(y.index), y


def _by_position(
    x: Any, y: Any, first: pd.Series, second: pd.Series
) -> tuple[pd.Series, pd.Series]:
    """Pair the values in the order given. If one series has dates, both then take them."""
    x_index, y_index = _user_index(x), _user_index(y)
    a, b = (
        series if user_index is None else as_series(given.reset_index(drop=True), gaps=True)
        for given, series, user_index in ((x, first, x_index), (y, second, y_index))
    )
    if len(a) != len(b):
        raise ValueError(
            f"x has {len(a):,} values and y has {len(b):,}, and they have no dates to be matched "
            "by. Cut them to the same stretch of time, or give both their dates."
        )
    if x_index is not None and y_index is not None and not x_index.equals(y_index):
        warn("The labels of x and y cannot be matched, so their values are paired by position.")
    index = b.index if y_index is None else y_index
    if x_index is not None and (y_index is None or dates_of(x_index) is not None):
        index = x_index
    with suppress_warnings():  # any warning about these dates has already been given
        a, b = (as_series(series.set_axis(index), gaps=True) for series in (a, b))
    return a, b

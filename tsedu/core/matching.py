"""The one rule for matching the rows of two series. docs/conventions.md states it in words."""

from typing import Any, cast

import numpy as np
import pandas as pd

from tsedu.core.calendar.labels import are_years, dates_of, format_label, format_range
from tsedu.core.checks import MAX_PERIOD, warn

DAYS_IN_MONTH = 365.25 / 12
FIRST_FUTURE_ROW = "first_future_row"  # in the attrs of a table from ts.lagged: that row's label


def match_rows(
    first: Any,
    second: Any,
    names: tuple[str, str] = ("x", "y"),
    *,
    lookup: bool = False,
    forecast: bool = False,
) -> np.ndarray:
    """Return, for each row of `second`, the position of its partner in `first`, or −1.

    Each is a pandas object, an array or a list. They are matched by label if they can be, and
    otherwise by position. Raise ValueError, with the remedy, if they can be matched in neither way.

    `lookup` says that `first` is a table in which every row of `second` is to be looked up.
    `forecast` says that one of them is a forecast, which may have been numbered afresh.

    >>> match_rows(pd.Series(0, [1961, 1962]), pd.Series(0, pd.to_datetime(["1962", "1963"])))
    array([ 1, -1])
    """
    a, b = (s.index if isinstance(s, pd.Series | pd.DataFrame) else None for s in (first, second))
    if a is None or b is None or (rows := match_labels(a, b, names)) is None:
        return _match_positions(first, second, names, forecast)
    found, defaults = rows >= 0, is_default(a) + is_default(b)
    if defaults and lookup:  # 0, 1, 2, … may be positions, and not the numbers of rows
        by_label = found.all() or rows_within_data(first) < len(a)
    elif defaults:
        is_reordered = len(a) == len(b) and found.all()
        by_label = defaults == 1 and found.any() and not (forecast or is_reordered)
    elif forecast and len(a) == len(b) and not lookup:
        # Times that differ by more than a shift, as around a holiday, are not the forecast's steps.
        shifts = np.abs(rows - np.arange(len(b)))[found]
        is_shifted = has_times(a) and found.any() and (shifts == len(b) - found.sum()).all()
        by_label = found.all() or is_shifted
    else:
        by_label = True
    if not by_label:
        return _match_positions(first, second, names, forecast)
    if not (found.any() or lookup):
        raise ValueError(
            f"{names[0]} runs from {format_range(a)} and {names[1]} from {format_range(b)}, so "
            "their times do not overlap. If they only date the same steps differently, use "
            ".to_period() on both. To pair them by position, use .to_numpy() on both."
        )
    return rows


def match_labels(a: pd.Index, b: pd.Index, names: tuple[str, str]) -> np.ndarray | None:
    """Return the position in `a` of each label of `b`, or −1; None if they cannot be compared.

    Dates, periods, and whole or fractional years are compared as times, and their steps must agree.
    """
    if a.equals(b):
        return np.arange(len(b))
    if len(a) == 0 or len(b) == 0:
        return None
    times_a, times_b = _times(a), _times(b)
    if times_a is not None and times_b is not None:
        return _match_times(a, b, times_a, times_b, names)
    if a.dtype.kind in "iuf" and b.dtype.kind in "iuf":
        if are_years(a) != are_years(b) and (a.max() < b.min() or b.max() < a.min()):
            return None  # years, and row numbers
        keys = [pd.Index(np.round(index.to_numpy(), 6)) for index in (a, b)]
    elif times_a is None and times_b is None and a.dtype.kind == b.dtype.kind:
        keys = [a, b]
    else:
        return None
    return keys[0].get_indexer(keys[1]) if keys[0].is_unique else None


def is_default(index: pd.Index) -> bool:
    """Whether an index is 0, 1, 2, …, which pandas gives to values that have no labels."""
    return index.equals(pd.RangeIndex(len(index)))


def rows_within_data(table: Any) -> int:
    """Return the number of rows, less those that `ts.lagged` added past the end of its series."""
    if label := getattr(table, "attrs", {}).get(FIRST_FUTURE_ROW):
        last = list(map(str, table.index[-MAX_PERIOD:]))
        if label in last[1:] or (label == last[0] and len(last) < len(table)):
            return len(table) - len(last) + last.index(label)
    return len(table)


def match_forecast(first: Any, second: Any, names: tuple[str, str]) -> tuple[Any, Any]:
    """Return the matched rows of two pandas objects. Warn unless one has all its rows matched."""
    a, b = paired(first, second, match_rows(first, second, names, forecast=True))
    if len(b) < min(len(first), len(second)):
        warn(
            f"{names[0]} runs from {format_range(first.index)} and {names[1]} from "
            f"{format_range(second.index)}, so only the {len(b):,} times that they share are used. "
            "To pair them by position, use .to_numpy() on both."
        )
    return a, b


def paired(first: Any, second: Any, rows: np.ndarray) -> tuple[Any, Any]:
    """Return the rows of two pandas objects that `match_rows` matched, in `second`'s order."""
    return first.iloc[rows[rows >= 0]], second.iloc[np.flatnonzero(rows >= 0)]


def _match_positions(first: Any, second: Any, names: tuple[str, str], forecast: bool) -> np.ndarray:
    """Pair the rows in the order given. Warn if their labels suggest that this may be wrong."""
    n, m = (len(s) if forecast else rows_within_data(s) for s in (first, second))
    if n != m:
        remedy = "Cut them to the same stretch of time, or give both their dates."
        if (n, m) != (len(first), len(second)):
            remedy = (
                "A table from ts.lagged starts late by its longest lag k, and its rows past the "
                "end of the data do not count. Cut the other series to start there, as in y[k:]."
            )
        raise ValueError(
            f"{names[0]} has {n:,} rows, but {names[1]} has {m:,}. Without times on both, they are "
            f"matched by position, so these must be equal. {remedy}"
        )
    a, b = (
        s.index if isinstance(s, pd.Series | pd.DataFrame) and not is_default(s.index) else None
        for s in (first, second)
    )
    doubt = None
    if a is not None and b is not None and (has_times(a) == has_times(b)):
        doubt = "their labels differ"
    for name, index, other in (names[0], a, second), (names[1], b, first):
        if index is None:
            continue
        # An array that was cut to fit y, or to fit a whole table from ts.lagged, is not doubtful.
        was_cut = n < len(first) or (other is first and not hasattr(first, "iloc"))
        order = index if (dates := dates_of(index)) is None else dates
        if order.dtype.kind in "iufM" and not order.is_monotonic_increasing:
            doubt = f"{name} is not in order"
        elif index.dtype.kind in "iu" and 0 < index[0] < n and not (forecast or was_cut):
            doubt = f"the rows of {name} are numbered from {index[0]}"
    if doubt:
        i, j = (format_label(0 if index is None else index[0]) for index in (a, b))
        warn(
            f"{names[0]} and {names[1]} are paired by position, {i} with {j} and so on, although "
            f"{doubt}. If that is meant, use .to_numpy() on both. If not, give both the same "
            "kind of index, in time order."
        )
    return np.where(np.arange(len(second)) < m, np.arange(len(second)), -1)


def has_times(index: pd.Index) -> bool:
    """Whether an index is of dates, periods or years."""
    return are_years(index) or dates_of(index) is not None


def _times(index: pd.Index) -> pd.DatetimeIndex | None:
    """Return an index as dates, if it is of dates, or of years in steps of whole months."""
    if not are_years(index) or index.hasnans:
        return dates_of(index)
    months = 12 * (index.to_numpy(float) - 1970)
    gaps = np.diff(np.unique(months))
    if (np.abs(gaps - gaps.round()) > 0.15).any() or (gaps < 0.5).any():
        return None
    # The 0.1 allows for a year that was rounded down, as 1990.08 is for February.
    return pd.DatetimeIndex(np.floor(months + 0.1).astype(np.int64).astype("M8[M]").astype("M8[s]"))


def _step(times: pd.DatetimeIndex) -> float:
    """Return the usual gap in days, or NaN if the times are too few or too uneven to have one."""
    if times.freq and len(times) < 3:
        times = pd.date_range(times[0], periods=3, freq=times.freq)
    gaps = np.diff(np.unique(times.dropna().tz_localize(None).to_numpy())) / np.timedelta64(1, "D")
    if len(gaps) < 2:
        return np.nan
    usual = float(np.median(gaps))
    return usual if np.mean(np.abs(gaps / usual - 1) < 0.15) >= 0.7 else np.nan


def _describe_step(days: float) -> str:
    units = {"year": 365.25, "month": DAYS_IN_MONTH, "day": 1, "hour": 1 / 24, "minute": 1 / 1440}
    unit = next((unit for unit, size in units.items() if days > 0.95 * size), "minute")
    count = round(days / units[unit]) or days / units[unit]
    return unit if count == 1 else f"{count:g} {unit}s"


def _match_times(
    a: pd.Index, b: pd.Index, x: pd.DatetimeIndex, y: pd.DatetimeIndex, names: tuple[str, str]
) -> np.ndarray | None:
    """Do the work of `match_labels` for indexes a and b, whose times are x and y."""
    if not (x.tz and y.tz):
        x, y = x.tz_localize(None), y.tz_localize(None)
    if not x.is_unique:
        if are_years(a):  # such as months that are labelled by their year alone
            return None
        repeated = format_label(a[x.duplicated()][0])
        raise ValueError(f"{names[0]} has more than one row for {repeated}. Keep one.")
    steps = np.array([_step(x), _step(y)])
    is_whole = [are_years(index) and not (index.to_numpy() % 1).any() for index in (a, b)]
    if mixed := sum(is_whole) == 1:
        steps[is_whole] = np.nan_to_num(steps[is_whole], nan=365.25)
    if steps.max() > 1.3 * steps.min():
        if mixed and len(a) == len(b):
            return None  # the whole numbers may be row numbers, and not years
        coarser: Any = (x, y)[steps.argmax()]
        rule = coarser.freqstr or coarser.inferred_freq or "MS"
        raise ValueError(
            f"{names[0]} and {names[1]} keep different calendars: the first has a value every "
            f"{_describe_step(steps[0])}, and the second every {_describe_step(steps[1])}. Put "
            f"both on one, with a mean, sum or last value, as in .resample({rule!r}).mean()."
        )
    # Try the times themselves, and then the periods that they fall in.
    rows = x.get_indexer(y)
    periods = [cast(Any, index.freq) for index in (a, b) if isinstance(index, pd.PeriodIndex)]
    months = np.nan_to_num(np.fmax(*steps) / DAYS_IN_MONTH).round()
    if (rows >= 0).all() or not (periods or months):
        return rows
    keys: list[pd.Index] = [
        times.tz_localize(None).to_period(periods[0])
        if periods
        else (12 * times.year + times.month - 1) // min(months, 12)
        for times in (x, y)
    ]
    if not (keys[0].is_unique and keys[1].is_unique):
        return rows
    within = keys[0].get_indexer(keys[1])
    gained = (within >= 0) & (rows < 0)
    if gained.any() and not (periods or are_years(a) or are_years(b)):
        example = format_label(a[within[gained][0]]), format_label(b[gained][0])
        warn(
            f"{names[0]} and {names[1]} date their steps differently, and {example[0]} is matched "
            f"with {example[1]}. To confirm that, use .to_period() on both."
        )
    return within

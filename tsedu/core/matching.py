"""Match the rows of two series: by label if they can be, and otherwise by position.

A match is an array that holds, for each row of the second series, the position of its partner in
the first, or −1. A series is a pandas object, an array or a list, and `names` are for messages.
docs/conventions.md states the rules in words.
"""

from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from tsedu.core.calendar.labels import are_years, dates_of, format_label, format_range
from tsedu.core.checks import MAX_PERIOD, warn

Names: TypeAlias = tuple[str, str]

DAYS_IN_MONTH = 365.25 / 12
LAST_DATA_ROW = "last_data_row"  # in the attrs of a table from ts.lagged: its series' last label
RESAMPLING_RULES = {"hour": "h", "day": "D", "7 days": "W", "3 months": "QS", "year": "YS"}


def match_rows(first: Any, second: Any, names: Names = ("x", "y")) -> np.ndarray:
    """Match two series, either of which may have rows that the other lacks.

    >>> match_rows(pd.Series(0, [1961, 1962]), pd.Series(0, pd.to_datetime(["1962", "1963"])))
    array([ 1, -1])
    """
    if (rows := match_labels(first, second, names)) is None:
        return _match_positions(first, second, names)
    if is_numbered(first) or is_numbered(second):
        # 0, 1, 2, … are row numbers only if the other series has a selection of those rows.
        is_reordered = len(first) == len(second) and (rows >= 0).all()
        if is_reordered or (rows < 0).all() or (is_numbered(first) and is_numbered(second)):
            return _match_positions(first, second, names)
    return _require_overlap(rows, first, second, names)


def look_up_rows(table: Any, wanted: Any, names: Names, *, forecast: bool = False) -> np.ndarray:
    """Match a table of regressors with the series, or the forecast, whose rows are `wanted`."""
    if (rows := match_labels(table, wanted, names)) is None:
        return _match_positions(table, wanted, names, forecast=forecast)
    # 0, 1, 2, … are row numbers only if all are found, or ts.lagged has shifted the table's.
    is_shifted = rows_within_data(table) < len(table)
    if (is_numbered(table) or is_numbered(wanted)) and (rows < 0).any() and not is_shifted:
        return _match_positions(table, wanted, names, forecast=forecast)
    return rows


def forecast_rows(first: Any, second: Any, names: Names) -> np.ndarray:
    """Match two series of which one is a forecast, and so may have been numbered afresh."""
    rows = match_labels(first, second, names)
    if rows is None or is_numbered(first) or is_numbered(second):
        return _match_positions(first, second, names, forecast=True)
    if len(first) == len(second) and (unmatched := (rows < 0).sum()):
        # Times that differ by more than a shift, as around a holiday, are not the forecast's steps.
        shifts = np.abs(rows - np.arange(len(rows)))[rows >= 0]
        if not (has_times(first.index) and set(shifts) == {unmatched}):
            return _match_positions(first, second, names, forecast=True)
    return _require_overlap(rows, first, second, names)


def match_forecast(first: Any, second: Any, names: Names) -> tuple[Any, Any]:
    """Return the rows that `forecast_rows` matches. Warn unless one has all its rows matched."""
    a, b = paired(first, second, forecast_rows(first, second, names))
    if len(b) < min(len(first), len(second)):
        warn(
            f"{_describe_ranges(first, second, names)}, so only the {len(b):,} times that they "
            "share are used. To pair them by position, use .to_numpy() on both."
        )
    return a, b


def start_offset(new: pd.Series, old: pd.Series) -> int | None:
    """Return how many steps after the old series the new one starts, by dates or else by position.

    Return None unless over half of the overlapping values agree within 0.2 standard deviations,
    which allows for revised data.
    """
    try:
        rows = match_labels(new, old, ("y", "the fitted series"))
    except ValueError:  # the steps differ
        return None
    candidates = [] if rows is None else [rows]
    if rows is None or is_numbered(new) or is_numbered(old):
        candidates.append(_first_rows(len(old), len(new)))
    for rows in candidates:
        a, b = paired(new, old, rows)
        agree = np.isclose(a, b, rtol=0, atol=0.2 * np.nanstd(old), equal_nan=True)
        if agree.sum() > 0.5 * len(agree):
            first = int(np.argmax(rows >= 0))
            return first - int(rows[first])
    return None


def paired(first: Any, second: Any, rows: np.ndarray) -> tuple[Any, Any]:
    """Return the matched rows of two pandas objects, in `second`'s order."""
    return first.iloc[rows[rows >= 0]], second.iloc[np.flatnonzero(rows >= 0)]


def _require_overlap(rows: np.ndarray, first: Any, second: Any, names: Names) -> np.ndarray:
    if (rows < 0).all():
        raise ValueError(
            f"{_describe_ranges(first, second, names)}, so their times do not overlap. If they "
            "only date the same steps differently, use .to_period() on both. To pair them by "
            "position, use .to_numpy() on both."
        )
    return rows


def _describe_ranges(first: Any, second: Any, names: Names) -> str:
    a, b = format_range(first.index), format_range(second.index)
    return f"{names[0]} runs from {a} and {names[1]} from {b}"


# By position


def _match_positions(first: Any, second: Any, names: Names, forecast: bool = False) -> np.ndarray:
    """Pair the rows in the order given. Warn if their labels suggest that this may be wrong."""
    n, m = (len(s) if forecast else rows_within_data(s) for s in (first, second))
    if n != m:
        remedy = "Cut them to the same stretch of time, or give both their dates."
        if not forecast and (_last_data_row(first) or _last_data_row(second)):
            remedy = (
                "A table from ts.lagged starts late by its longest lag k, and its rows past the "
                "end of the data do not count. Cut the other series to start there, as in y[k:]."
            )
        raise ValueError(
            f"{names[0]} has {n:,} rows, but {names[1]} has {m:,}. Without times on both, they are "
            f"matched by position, so these must be equal. {remedy}"
        )
    a, b = (None if is_numbered(s) else index_of(s) for s in (first, second))
    # Late row numbers are expected of a forecast, a table from ts.lagged, and y beside an array.
    may_start_late = forecast or index_of(first) is None or _last_data_row(first) > 0
    doubt = _doubt(b, names[1], may_start_late) or _doubt(a, names[0], may_start_late)
    if not doubt and a is not None and b is not None and has_times(a) == has_times(b):
        doubt = "their labels differ"
    if doubt:
        i, j = (format_label(0 if index is None else index[0]) for index in (a, b))
        warn(
            f"{names[0]} and {names[1]} are paired by position, {i} with {j} and so on, although "
            f"{doubt}. If that is meant, use .to_numpy() on both. If not, give both the same "
            "kind of index, in time order."
        )
    return _first_rows(len(second), n)


def _doubt(index: pd.Index | None, name: str, may_start_late: bool) -> str | None:
    """Return the reason, if there is one, why these rows should not be taken by position."""
    if index is None:
        return None
    order = index if (dates := dates_of(index)) is None else dates
    if order.dtype.kind in "iufM" and not order.is_monotonic_increasing:
        return f"{name} is not in order"
    if index.dtype.kind in "iu" and 0 < index[0] < len(index) and not may_start_late:
        return f"the rows of {name} are numbered from {index[0]}"
    return None


def _first_rows(count: int, length: int) -> np.ndarray:
    """Return 0, 1, … for `count` rows, with −1 for those past a series of this `length`."""
    return np.where(np.arange(count) < length, np.arange(count), -1)


def rows_within_data(table: Any) -> int:
    """Return the number of rows, less those that `ts.lagged` added past the end of its series."""
    return _last_data_row(table) or len(table)


def _last_data_row(table: Any) -> int:
    """Return the row, counted from 1, at which the series given to `ts.lagged` ended; or else 0."""
    if label := getattr(table, "attrs", {}).get(LAST_DATA_ROW):
        last = list(map(str, table.index[-MAX_PERIOD - 1 :]))
        if label in last:
            return len(table) - len(last) + last.index(label) + 1
    return 0


# By label


def index_of(series: Any) -> pd.Index | None:
    """Return the index of a pandas object, and None for an array or a list."""
    return series.index if isinstance(series, pd.Series | pd.DataFrame) else None


def is_numbered(series: Any) -> bool:
    """Whether the index is 0, 1, 2, …, which pandas gives to values that have no labels."""
    return pd.RangeIndex(len(series)).equals(index_of(series))


def has_times(index: pd.Index) -> bool:
    """Whether an index is of dates, periods or years."""
    return are_years(index) or dates_of(index) is not None


def match_labels(first: Any, second: Any, names: Names) -> np.ndarray | None:
    """Match two series by their labels alone. Return None if those cannot be compared.

    Dates, periods, and whole or fractional years are compared as times, and their steps must agree.
    """
    a, b = index_of(first), index_of(second)
    if a is None or b is None or len(a) == 0 or len(b) == 0:
        return None
    if a.equals(b):
        return np.arange(len(b))
    times_a, times_b = times_of(a), times_of(b)
    if times_a is not None and times_b is not None:
        return _match_times(a, b, times_a, times_b, names)
    if a.dtype.kind in "iuf" and b.dtype.kind in "iuf":
        if are_years(a) != are_years(b) and (a.max() < b.min() or b.max() < a.min()):
            return None  # years, and row numbers
        a, b = (pd.Index(index.to_numpy().round(6)) for index in (a, b))
    elif times_a is not None or times_b is not None or a.dtype.kind != b.dtype.kind:
        return None
    return a.get_indexer(b) if a.is_unique else None


def times_of(index: pd.Index) -> pd.DatetimeIndex | None:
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
    a: pd.Index, b: pd.Index, x: pd.DatetimeIndex, y: pd.DatetimeIndex, names: Names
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
        first, second = map(_describe_step, steps)
        coarser = steps.argmax()
        rule = (x, y)[coarser].freqstr or RESAMPLING_RULES.get((first, second)[coarser], "MS")
        raise ValueError(
            f"{names[0]} and {names[1]} keep different calendars: the first has a value every "
            f"{first}, and the second every {second}. Put both on one, with a mean, sum or last "
            f"value, as in .resample({rule!r}).mean()."
        )
    exact = x.get_indexer(y)
    if (exact >= 0).all():
        return exact
    # Try the periods that the times fall in, unless that would part two equal times.
    freqs = [index.freq for index in (a, b) if isinstance(index, pd.PeriodIndex)]
    x_periods, y_periods = (_periods(times, freqs, np.fmax(*steps)) for times in (x, y))
    if not (x_periods.is_unique and y_periods.is_unique):
        return exact
    rows = x_periods.get_indexer(y_periods)
    if (rows != exact)[exact >= 0].any():
        return exact
    if (gained := rows != exact).any() and not (freqs or are_years(a) or are_years(b)):
        i, j = map(str if x.tz else format_label, (a[rows[gained][0]], b[gained][0]))
        warn(
            f"{names[0]} and {names[1]} date their steps differently, and {i} is matched with {j}. "
            "To confirm that, use .to_period() on both."
        )
    return rows


def _periods(times: pd.DatetimeIndex, freqs: list[Any], step: float) -> pd.Index:
    """Return the period of each time: by a frequency, or else by a step of months or a day."""
    if freqs:
        return times.tz_localize(None).to_period(freqs[0])
    if step > DAYS_IN_MONTH / 2:
        return (12 * times.year + times.month - 1) // min(round(step / DAYS_IN_MONTH), 12)
    return times.tz_localize(None).normalize() if step == 1 else times

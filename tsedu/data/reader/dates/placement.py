"""Build the series: values in time order on their calendar, with NaN at skipped dates."""

import numpy as np
import pandas as pd

from tsedu.concepts.base import Array
from tsedu.core.calendar.grid import Calendar, closed_weekdays, find_calendar, monthly_calendar
from tsedu.core.calendar.labels import format_label, format_labels, is_monotonic
from tsedu.core.series import trim_missing_ends
from tsedu.data.reader.numbers import plain_numbers
from tsedu.data.reader.stamps import MONTHS_IN
from tsedu.data.reader.table import MAX_ROWS, RawSeries


def dated_values(series: RawSeries, values: Array, dates: pd.DatetimeIndex) -> pd.Series:
    """Return the values as a series indexed by date, from the first value to the last."""
    unit = "D" if series.stamps is None else series.stamps.unit[0]
    _check_unique(series, dates)
    if not is_monotonic(dates):
        rising = np.diff(dates.to_numpy()) > np.timedelta64(0, "s")
        k = 1 + int(np.argmax(rising != (rising.mean() >= 0.5)))
        series.notices.append(
            f"The dates are out of order, first at {series.date_and_place(k)}, "
            "and have been sorted. Check that this date and the one before it are right."
        )
    y = _drop_padding(trim_missing_ends(pd.Series(values, index=dates).sort_index()), unit)
    given = pd.DatetimeIndex(y.index)
    dates, calendar = to_calendar(given, unit)
    # One mistyped date in data by the minute would otherwise add millions of missing values.
    if calendar is None or (calendar.coverage < 0.5 and not dates.is_normalized):
        series.notices.append(
            "The dates are not evenly spaced. They are kept as they are, but an ARIMA model "
            "treats every step as equal: consider y.resample(...) first."
        )
        return y
    if len(dates) < len(y):
        series.notices.append(
            f"The last value, for {format_label(given[-1])}, was left out: it falls in the same "
            f"period as the one for {format_label(given[-2])}."
        )
    if not dates.equals(given[: len(dates)]):
        edge = "the start of their month" if dates[0].day == 1 else "the end of their month"
        series.assumed["dates_moved_to"] = edge if calendar.months else "their usual weekday"
    y = pd.Series(y.to_numpy()[: len(dates)], index=dates)
    if len(skipped := calendar.dates(calendar.skipped_slots(), dates)):
        series.notices.append(
            f"The file skips {format_labels(skipped)}. Each skipped date is now missing."
        )
        y = y.reindex(dates.union(skipped))
    return trim_missing_ends(y.set_axis(calendar.with_freq(pd.DatetimeIndex(y.index))))


def to_calendar(dates: pd.DatetimeIndex, unit: str) -> tuple[pd.DatetimeIndex, Calendar | None]:
    """Return sorted, distinct `dates` moved to their calendar, and that calendar or None.

    The last date is dropped if it repeats a month or week, as when a price site adds today's price.
    """
    if unit in MONTHS_IN:
        return _to_months(dates, MONTHS_IN[unit])
    is_sparse = len(dates) > 3 and (dates[-2] - dates[-3]).days > 3 and dates.is_normalized
    if is_sparse and (before := find_calendar(dates[:-1])):
        period = "W" if isinstance(before.freq, pd.offsets.Week) else "M"
        if (before.months or period == "W") and not dates[-2:].to_period(period).is_unique:
            dates = dates[:-1]
    # Dates in distinct months get a monthly calendar, however many months are skipped.
    calendar = find_calendar(dates) or monthly_calendar(dates.to_numpy("M8[D]"))
    if calendar and calendar.months and np.ptp(dates.day[1:-1] if len(dates) > 4 else 0) <= 7:
        by_working_days = str(calendar.freq).lstrip("0123456789").startswith("B")
        if not (by_working_days and dates.equals(calendar.dates(calendar.slots, dates))):
            return _to_months(dates, 1)
    if calendar and isinstance(calendar.freq, pd.offsets.Week):
        return calendar.dates(calendar.slots, dates), calendar
    return dates, calendar


def _to_months(dates: pd.DatetimeIndex, fallback: int) -> tuple[pd.DatetimeIndex, Calendar | None]:
    """Move all dates to the start, or all to the end, of their month. Also return the calendar."""
    stride = int(np.gcd.reduce(np.diff(12 * dates.year + dates.month)))
    if len(dates) < 6 and stride not in (3, 12) and not (stride > 12 and len(dates) > 2):
        stride = fallback  # January, March and May are months with gaps
    if stride % 12 and 12 % stride:
        stride = fallback
    ends = dates + pd.offsets.MonthEnd(0)
    placed = ends if np.median(dates.day) > 24 else ends - pd.offsets.MonthBegin()
    return placed, monthly_calendar(placed.to_numpy("M8[D]"), stride=stride)


def undated_values(series: RawSeries, values: Array) -> pd.Series:
    """Return the values as a series indexed from 0. A skipped row number gives NaN."""
    if series.time_columns:
        counter = series.table.columns[series.time_columns[0]][series.rows]
        numbers = plain_numbers(counter) if series.stamps is None else series.stamps.seconds
        _check_unique(series, pd.Index(numbers))
        stride = np.diff(np.sort(numbers, kind="stable")).min()
        steps = (numbers - numbers.min()) / stride
        if steps.max() >= MAX_ROWS or not np.allclose(steps, steps.round(), rtol=0, atol=0.1):
            series.notices.append("The times are not evenly spaced, but each counts as one step.")
            steps = numbers.argsort().argsort()
        if skipped := round(steps.max()) + 1 - len(values):
            series.notices.append(f"The row numbers skip {skipped}, read as missing values.")
        values, given = np.full(len(values) + skipped, np.nan), values
        values[steps.round().astype(int)] = given
    y = trim_missing_ends(pd.Series(values))
    if late := int(y.index[0]):
        series.assumed["steps_late"] = late
    return y.reset_index(drop=True)


def _check_unique(series: RawSeries, times: pd.Index) -> None:
    if not times.is_unique:
        repeat = int(np.argmax(times.duplicated()))
        first = int(np.argmax(times == times[repeat]))
        advice = "If the date goes on in other columns, list them all in time."
        if ":" in format_label(times[repeat]):
            advice = "If the clocks went back then, pass time=False to take the rows in order."
        raise ValueError(
            f"The date {series.date_and_place(repeat)} is repeated from {series.place(first)}. "
            f"A series has one value for each date: correct or delete one. {advice}"
        )


def _drop_padding(y: pd.Series, unit: str) -> pd.Series:
    """Drop blank rows that are not missing values: weekends, or the months between quarters."""
    index = pd.DatetimeIndex(y.index)
    if not y.hasnans or not index.is_normalized:
        return y
    present = index[y.notna()]
    if len(present) >= 8 and (coarser := to_calendar(present, unit)[1]) and coarser.coverage > 0.9:
        listed = to_calendar(index, unit)[1]
        if listed is None or np.ptp(coarser.slots) + 1 < 0.6 * (np.ptp(listed.slots) + 1):
            return y.dropna()
    is_daily = unit == "D" and np.median(np.diff(index.to_numpy())) == np.timedelta64(1, "D")
    closed = closed_weekdays(present.to_numpy("M8[D]"))
    return y[y.notna() | ~closed[index.day_of_week]] if is_daily and closed.sum() <= 2 else y

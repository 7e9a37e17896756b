"""Build the series: values in time order on their calendar, with NaN at skipped dates."""

import re

import numpy as np
import pandas as pd

from tsedu.concepts.base import Array
from tsedu.core.calendar import seasonal_period
from tsedu.core.calendar.grid import closed_weekdays, find_calendar
from tsedu.core.calendar.labels import format_label, format_labels
from tsedu.core.calendar.parser.cells import plain_numbers
from tsedu.core.calendar.parser.dates import to_calendar
from tsedu.core.calendar.parser.stamps import is_monotonic
from tsedu.core.series import trim_missing_ends
from tsedu.data.reader.dates.clock_changes import without_clock_changes
from tsedu.data.reader.table import MAX_ROWS, RawSeries


def dated_values(series: RawSeries, values: Array, dates: pd.DatetimeIndex) -> pd.Series:
    """Return the values as a series indexed by date, from the first value to the last."""
    unit = "D" if series.stamps is None else series.stamps.unit[0]
    dates = without_clock_changes(series, dates, np.isnan(values))
    if dates.hasnans:
        dates, values = dates.dropna(), values[dates.notna()]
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


def side_by_side(columns: dict[str | int, pd.Series], notices: list[str]) -> pd.DataFrame:
    """Return the series on one index. A notice is added for any whose dates have another step."""
    dated = {isinstance(y.index, pd.DatetimeIndex): name for name, y in columns.items()}
    if len(dated) > 1:
        raise ValueError(
            f"{dated[True]!r} has dates and {dated[False]!r} has none, so they cannot share an "
            "index. Read them separately."
        )
    assumed = {name: y.attrs["assumed"] for name, y in columns.items()}
    if False in dated:
        late = {name: record.get("steps_late", 0) for name, record in assumed.items()}
        table = pd.DataFrame({k: y.set_axis(y.index + late[k]) for k, y in columns.items()})
        table = table.reindex(pd.RangeIndex(table.index.max() + 1))
    else:
        table = pd.DataFrame(columns).sort_index()
        dates = pd.DatetimeIndex(table.index)
        if (calendar := find_calendar(dates)) and calendar.coverage >= 0.5:
            skipped = calendar.dates(calendar.skipped_slots(), dates)
            table = table.reindex(calendar.with_freq(dates.union(skipped)))
    for name, y in columns.items():
        if True in dated and len(table.loc[y.index[0] : y.index[-1]]) > 1.5 * len(y):
            notices.append(
                f"{name!r} has another calendar than the table, and is missing at most of its "
                "dates. Read it on its own, and resample it."
            )
    table.attrs = {"assumed": assumed}
    table.attrs["period"] = seasonal_period(table.iloc[:, 0])
    return table


def _check_unique(series: RawSeries, times: pd.Index) -> None:
    if not times.is_unique:
        repeat = int(np.argmax(times.duplicated()))
        first = int(np.argmax(times == times[repeat]))
        earlier = series.date_text(first)
        advice = "If the date goes on in other columns, list them all in time."
        if ":" in format_label(times[repeat]):
            advice = "If the clocks went back then, add the offsets from UTC, or pass time=False."
        elif earlier != series.date_text(repeat) and re.fullmatch(r"\d{4}\D{0,2}5[23]", earlier):
            advice = "If these are numbered weeks, drop date_format, and the numbering is inferred."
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

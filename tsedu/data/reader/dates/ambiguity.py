"""Convert a file's stamps to dates, with a notice of each guess and an error for a bad date."""

import re

import numpy as np
import pandas as pd

from tsedu.core.calendar.parser import dates as parser
from tsedu.core.calendar.parser.stamps import Stamps, count_distinct, is_monotonic
from tsedu.core.calendar.parser.whole_column import part_notice
from tsedu.data.reader.errors import DateOrderError
from tsedu.data.reader.table import RawSeries


def read_dates(series: RawSeries, dayfirst: bool | None) -> pd.DatetimeIndex | None:
    """Return the date of each row, or None if the rows have no dates or only numbers."""
    if (stamps := series.stamps) is None:
        return None
    if (undated := stamps.unit == "").any():
        k = int(np.argmax(undated))
        problem = f"{series.date_text(k)!r} is not a date" if series.date_text(k) else "no date"
        raise ValueError(
            f"In {series.place(k)}, among the dated rows: {problem}. Correct the row or delete it."
        )
    if stamps.unit[0] == "N":
        return None
    order = "month" if dayfirst is False else "day"
    dates = parser.infer_dates(stamps) if dayfirst is None else parser.to_dates(stamps, order)
    if dates is None:
        raise _order_error(series, stamps)
    if dates.hasnans:
        k = int(np.argmax(dates.isna()))
        hint = "" if dayfirst is None or not stamps.either_order[k] else f" with {dayfirst=}"
        raise ValueError(
            f"In {series.place(k)}, {series.date_text(k)!r} is not a valid date{hint}."
        )
    if stamps.either_order.any():
        first = next(o for o in parser.ORDERS if dates.equals(parser.to_dates(stamps, o)))
        series.assumed["date_order"] = f"{first} first"
    week_notices = parser.week_notice(stamps)
    series.notices += part_notice(stamps, series.date_text(0), series.time_name) + week_notices
    if stamps.unit[0] == "W" and "mmwr" in series.time_name.lower() and not week_notices:
        sundays = parser.week_starts(stamps.year, stamps.day, "Sun")
        dates = pd.DatetimeIndex(sundays.astype("M8[us]"), name="date")
    _check_short_months(series, stamps, dates)
    _check_year_first(series, stamps, dates)
    return _with_times(series, stamps, _undo_swap(series, stamps, dates))


def _order_error(series: RawSeries, stamps: Stamps) -> DateOrderError:
    day, month = parser.to_dates(stamps, "day"), parser.to_dates(stamps, "month")
    if day.hasnans:
        k, m = int(np.argmax(day.isna())), int(np.argmax(month.isna()))
        return DateOrderError(
            f"The order of day and month is unclear: {series.date_and_place(k)} is no date with "
            f"the day first, and {series.date_and_place(m)} is none with the month first. "
            "Write them all one way."
        )
    k = int(np.argmax(day != month))
    return DateOrderError(
        f"The order of day and month is unclear: {series.date_and_place(k)} "
        f"could be {day[k]:%d %B %Y} or {month[k]:%d %B %Y}, and "
        f"{'both readings give' if parser.is_regular(day) else 'neither gives'} a regular "
        "calendar. Pass dayfirst=True for day/month/year, or dayfirst=False for month/day/year.",
        {"Day first (31/12/2024)": True, "Month first (12/31/2024)": False},
    )


def _check_year_first(series: RawSeries, stamps: Stamps, dates: pd.DatetimeIndex) -> None:
    """Add a notice if yearly dates such as 24/01/05 could be the days of January 2024."""
    is_fixed_day = not (np.ptp(stamps.day) or dates[0].is_month_start or dates[0].is_month_end)
    if is_fixed_day and dates.year.is_unique and parser.year_first_dates(stamps) is not None:
        form = re.sub(r"^\d+(\D)\d+(\D)\d+$", r"%y\1%m\2%d", series.date_text(0))
        series.notices.append(
            f"{series.date_text(0)!r} was read as {dates[0]:%d %B %Y}. If the year comes first, "
            f"pass date_format={form!r}."
        )


def _undo_swap(series: RawSeries, stamps: Stamps, dates: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Swap day and month back where a spreadsheet misread 05/01, but left 13/01 as text."""
    converted = ~stamps.either_order
    if converted.all() or (dates.day[converted] > 12).any() or is_monotonic(dates):
        return dates
    swapped = stamps.copy()
    swapped.either_order = True
    corrected = dates.where(~converted, parser.to_dates(swapped, "month"))
    if not is_monotonic(corrected):
        return dates
    k = int(np.argmax(corrected != dates))
    series.notices.append(
        "A spreadsheet seems to have swapped day and month in some dates, and they were swapped "
        f"back: {series.date_and_place(k)} was read as {corrected[k]:%d %B %Y}."
    )
    return corrected


def _check_short_months(series: RawSeries, stamps: Stamps, dates: pd.DatetimeIndex) -> None:
    """Add a notice, or raise, if Jan-05 may be the 5th of January and not January 2005."""
    if parser.lacks_year(stamps):
        raise ValueError(
            f"Dates such as {series.date_and_place(0)} seem to have no year. "
            "Save them in full, as in 2024-01-31."
        )
    if ((stamps.unit == "M") & (stamps.year < 100)).all() and not np.ptp(stamps.month):
        series.notices.append(f"{series.date_text(0)!r} was read as {dates[0]:%B %Y}.")


def _with_times(series: RawSeries, stamps: Stamps, dates: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Return the dates, with the time of day added if days have values at several times."""
    seconds, zones = stamps.seconds, stamps.zone
    if count_distinct(stamps) < 1.2 * dates.nunique():
        return _local_days(series, stamps, dates) if (zones == 0).all() else dates
    if np.ptp(zones) > 0:  # false if any is unknown
        seconds = seconds - zones
        series.notices.append("The times have more than one offset from UTC, and were put in UTC.")
    return dates + pd.TimedeltaIndex(np.round(seconds * 1e6).astype("timedelta64[us]"))


def _local_days(series: RawSeries, stamps: Stamps, dates: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Move UTC times to the next day if they look like local midnight east of Greenwich."""
    is_late = (stamps.seconds >= 11 * 3600) & (stamps.seconds % 1800 == 0)
    local = dates + pd.TimedeltaIndex(is_late.astype("timedelta64[D]"))
    avoids_sundays = (dates.day_of_week[is_late] == 6).any() and local.day_of_week.max() < 5
    if not (is_late.any() and (avoids_sundays or local.is_month_start.all())):
        return dates
    k = int(np.argmax(is_late))
    series.notices.append(
        f"Times such as {series.date_and_place(k)} were taken for local midnight "
        f"written in UTC, so that one is dated {local[k]:%Y-%m-%d}."
    )
    return local

"""Recognise local times that repeat or skip an hour where summer time ends or starts."""

import re
from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

from tsedu.core.calendar.grid import localize
from tsedu.core.calendar.parser.whole_column import WITH_HOUR
from tsedu.core.calendar.parser.words import words_of
from tsedu.data.reader.table import RawSeries

HOUR = np.timedelta64(3600, "s")
# A zone for each common set of days on which the clocks change.
ZONES = (
    "Europe/Berlin America/New_York Australia/Sydney Pacific/Auckland America/Mexico_City "
    "America/Santiago America/Sao_Paulo Asia/Jerusalem Africa/Cairo"
)


def without_clock_changes(
    series: RawSeries, times: pd.DatetimeIndex, blank: np.ndarray
) -> pd.DatetimeIndex:
    """Return the times on the clock of the earliest if a zone's changes explain them, or as given.

    A zone explains them if it removes every repeat, closes a gap or repeat, and opens no new gap.
    A `blank` row for a time that the clocks skip becomes NaT.
    """
    gaps = np.diff(ordered := np.sort(times.to_numpy(), kind="stable"))
    if len(gaps) == 0 or not np.ptp(gaps) or not _may_be_local(series):
        return times
    step = np.median(gaps[gaps.astype(bool)])
    hours = pd.DatetimeIndex(ordered[1:][~gaps.astype(bool) | (gaps == HOUR + step)]).hour
    if step > HOUR or not ((hours <= 5) | (hours == 23)).any():
        return times
    for local in _zoned_times(series, times, step):
        exists = local.notna()
        if not (exists | blank).all() or not local[exists].is_unique:
            continue
        utc = local.tz_convert(None)
        before, after = (np.diff(np.sort(t[exists].to_numpy())) != step for t in (times, utc))
        if after.sum() < before.sum() and not (after & ~before).any():
            even = times[exists].min() + (utc - utc.min())
            k = int(np.argmax(even - times != even[0] - times[0]))
            series.notices.append(
                f"The clocks seem to change near {series.date_and_place(k)}. The time zone is "
                "unknown, so the values keep their order and even spacing, and every time is on "
                "the clock of the earliest. To keep local times, write them with their offsets, "
                "as in +01:00."
            )
            return even
    return times


def _may_be_local(series: RawSeries) -> bool:
    """Whether the times have no offset, are not Unix times, and are not headed UTC or GMT."""
    is_unix = re.match(r"\d{9}", text := series.date_text(0)) and not WITH_HOUR.fullmatch(text)
    is_utc = is_unix or {"utc", "gmt"} & set(words_of(series.time_name))
    return not is_utc and series.stamps is not None and np.isnan(series.stamps.zone).all()


def _zoned_times(
    series: RawSeries, times: pd.DatetimeIndex, step: np.timedelta64
) -> Iterator[pd.DatetimeIndex]:
    """Yield the times in each zone: read from its clocks, and then as time since its midnight."""
    is_summer = ~times.duplicated("first" if times[0] <= times[-1] else "last")
    # The change comes at another hour in London or Athens, and a time may mark its period's end.
    for zone, shift in product(ZONES.split(), np.unique([-HOUR, 0 * HOUR, HOUR, -step, -2 * HOUR])):
        yield (times + shift).tz_localize(zone, ambiguous=is_summer, nonexistent="NaT")
    if series.stamps is not None and ":" not in series.date_text(0):  # hours 1 to 23, 24 or 25
        elapsed = series.stamps.seconds.astype("m8[s]")
        for zone in ZONES.split():
            yield localize(times - elapsed, zone) + pd.TimedeltaIndex(elapsed)

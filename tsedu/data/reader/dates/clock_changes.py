"""Recognise local times that repeat or skip an hour where summer time ends or starts."""

from itertools import product

import numpy as np
import pandas as pd

HOUR = np.timedelta64(3600, "s")
# A zone for each common set of days on which the clocks change.
ZONES = (
    "Europe/Berlin America/New_York Australia/Sydney Pacific/Auckland America/Mexico_City "
    "America/Santiago America/Sao_Paulo Asia/Jerusalem Africa/Cairo"
)


def without_clock_changes(times: pd.DatetimeIndex, blank: np.ndarray) -> pd.DatetimeIndex | None:
    """Return the times on the clock of the earliest, or None if no zone's changes explain them.

    A zone explains them if it removes every repeat, closes a gap or repeat, and opens no new gap.
    A `blank` row for a time that the clocks skip becomes NaT.
    """
    if times[0] > times[-1]:
        found = without_clock_changes(times[::-1], blank[::-1])
        return None if found is None else found[::-1]
    ordered = times.sort_values()
    gaps = np.diff(ordered.to_numpy())
    step = np.median(gaps[gaps.astype(bool)]) if gaps.astype(bool).any() else 2 * HOUR
    at_night = (ordered.hour[1:] <= 5) | (ordered.hour[1:] == 23)
    if step > HOUR or not (at_night & (~gaps.astype(bool) | (gaps == HOUR + step))).any():
        return None
    # The change comes at another hour in London or Athens, and a time may mark its period's end.
    for zone, shift in product(ZONES.split(), np.unique([-HOUR, 0 * HOUR, HOUR, -step, -2 * HOUR])):
        local = (times + shift).tz_localize(zone, ambiguous=~times.duplicated(), nonexistent="NaT")
        exists = local.notna()
        if not (exists | blank).all() or not local[exists].is_unique:
            continue
        utc = local.tz_convert(None)
        before, after = (np.diff(np.sort(t[exists].to_numpy())) != step for t in (times, utc))
        if after.sum() < before.sum() and not (after & ~before).any():
            return times[exists].min() + (utc - utc.min())
    return None

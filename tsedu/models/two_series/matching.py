"""Cut two series to the times that they share, and word the errors that are about a pair."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

import numpy as np
import pandas as pd

from tsedu.concepts.selection import seasonal_strength
from tsedu.core.calendar.axis import USUAL_PERIODS, seasonal_period
from tsedu.core.calendar.labels import dates_of, format_labels, format_range, is_monotonic
from tsedu.core.checks import suppress_warnings, warn
from tsedu.core.matching import has_times, is_numbered, match_rows, paired
from tsedu.core.series import SeriesLike, as_series, require_no_gaps, require_variation

MIN_SHARED = 0.9  # share of dates in common; different holidays pass, different steps do not
SEASON_SAMPLE = 5_000  # the last values, in which to look for a season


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
    pair = [_as_written(x, "x"), _as_written(y, "y")]
    are_dated = all(dates_of(series.index) is not None for series in pair)
    first, second = (as_series(series, gaps=True) if are_dated else series for series in pair)
    rows = match_rows(
        first if isinstance(x, pd.Series | pd.DataFrame) else first.to_numpy(),
        second if isinstance(y, pd.Series | pd.DataFrame) else second.to_numpy(),
    )
    _require_shared_calendar(first, second, rows)
    a, b = paired(first, second, rows)
    x_has_the_times = is_numbered(second) or (has_times(a.index) and not has_times(b.index))
    index = a.index if x_has_the_times else b.index
    with suppress_warnings() if are_dated else nullcontext():  # so that none is given twice
        b = as_series(b.set_axis(index), gaps=True)
    with suppress_warnings():
        a = as_series(a.set_axis(index), gaps=True)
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


def warn_of_season(x: pd.Series, y: pd.Series, effect: str) -> None:
    """Warn if x and y have a season of one length, which has this `effect` on the result."""
    calendar, strengths = seasonal_period(y), {}
    pair = [series.iloc[-SEASON_SAMPLE:].interpolate().dropna().to_numpy() for series in (x, y)]
    for s in [calendar] if calendar > 1 else USUAL_PERIODS:
        if (n := min(map(len, pair))) >= 3 * s:
            strength = min(seasonal_strength(values, s) for values in pair)
            # By chance alone, a strength has a standard deviation of about √(2s) / (n − s).
            # A period that is only guessed needs more evidence.
            if strength > max(0.2, 4 * np.sqrt(2 * s) / (n - s)) * (1 if s == calendar else 1.6):
                strengths[s] = strength
    if strengths:  # name the season itself, and not a multiple of it
        s = min(s for s in strengths if strengths[s] > 0.9 * max(strengths.values()))
        warn(
            f"x and y both have a season of {s} steps, which {effect} even if they are unrelated. "
            f"Take it out of each first, as with ts.decompose(x, {s}).adjusted."
        )


def _as_written(given: SeriesLike, name: str) -> pd.Series:
    """Check a series, and return it in the order in which it was written."""
    with _errors_named(name), suppress_warnings():
        checked = as_series(given, gaps=True)
    if isinstance(given, pd.DataFrame):
        return given.iloc[:, 0]
    return given if isinstance(given, pd.Series) else checked


def _require_shared_calendar(x: pd.Series, y: pd.Series, rows: np.ndarray) -> None:
    """Raise if, between the first and last rows that were matched, too many others were not."""
    in_x, in_y = rows[rows >= 0], np.flatnonzero(rows >= 0)
    in_order = all(is_monotonic(pd.Index(positions)) for positions in (in_x, in_y))
    if in_order and len(in_x) < MIN_SHARED * (1 + max(np.ptp(in_x), np.ptp(in_y))):
        raise ValueError(
            f"x and y keep different calendars: x has {format_labels(x.index[in_x[0] :], 3)}, and "
            f"y has {format_labels(y.index[in_y[0] :], 3)}. Put both on one, as in "
            "x.resample('QS').mean()."
        )

"""`ts.outliers`, and the notice that the automatic forecasts give of a late one."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np
import pandas as pd

from tsedu.concepts.base import Array
from tsedu.concepts.decomposition import find_outliers
from tsedu.core.api_hints import checks_keywords
from tsedu.core.calendar import format_label, insert_holidays, resolve_period
from tsedu.core.calendar.labels import dates_of
from tsedu.core.checks import suppress_warnings, warn, whole_number
from tsedu.core.series import SeriesLike, as_series, trim_missing_ends
from tsedu.models.decomposition.decompose import MAX_STL_LENGTH

MIN_LENGTH = 8
MIN_CYCLES = 3  # with two, either value of a season could be the wrong one
LATE = 3  # the last three values are late, and so is the last cycle
NOTICE_SCORE = 1.2  # a notice that nobody asked for needs more evidence than ts.outliers does
ONE_SCALE_SCORE = 1.5  # needed where only the better of the two scales shows an outlier
_is_checking = ContextVar("is_checking", default=True)


@checks_keywords
def outliers(y: SeriesLike, period: int | None = None) -> pd.Series:
    """The values that do not belong, at their dates: those far from both season and neighbours.

    R_t = y_t − S_t − T_t is judged against the remainders around it. If the series is positive,
    a value must stand out in logs too. A lasting step is no outlier. The data are not changed.

    Parameters
    ----------
    y : series
        At least 8 values. It may have gaps.
    period : int, optional
        By default that of the calendar, or a week if y has three weeks of steps under a day.
        1 means no season.

    Examples
    --------
    >>> air = ts.datasets.load("air_passengers")
    >>> len(ts.outliers(air))
    0
    >>> air.loc["1960-12-01"] = 43
    >>> ts.outliers(air).to_dict()
    {Timestamp('1960-12-01 00:00:00'): 43.0}
    """
    series, s = _series_and_period(as_series(y, gaps=True, least=MIN_LENGTH), period)
    whole_number(len(series), "The length of the series", most=MAX_STL_LENGTH)
    if s > 1 and len(series) < MIN_CYCLES * s:
        warn(
            f"A season of {s} takes {MIN_CYCLES * s} values to estimate beside outliers, and the "
            f"series has {len(series)}. So a seasonal peak may be listed, or an outlier missed."
        )
    return series[_score(series.to_numpy(), s)[0] > 1]


def steps_in_week(series: pd.Series, s: int) -> int | None:
    """Return the steps in a week, if they are under a day and make several seasons of s."""
    if s == 1 or (dates := dates_of(series.index)) is None:
        return None
    day, week = (int(np.sum(dates < dates[0] + pd.Timedelta(days=days))) for days in (1, 7))
    week = 7 * day if week == len(dates) else week
    return week if dates.normalize().has_duplicates and week > s and week % s == 0 else None


def _series_and_period(series: pd.Series, period: int | None) -> tuple[pd.Series, int]:
    s = resolve_period(series, period)
    series = trim_missing_ends(insert_holidays(series, s))
    week = steps_in_week(series, s) if period is None else None
    return series, week if week and len(series) >= MIN_CYCLES * week else s


def _score(y: Array, s: int) -> tuple[Array, Array]:
    """Return each value's score, which is above 1 for an outlier, and its expected value."""
    fitted_period = s if len(y) >= MIN_CYCLES * s else 1
    expected, limit, score = find_outliers(y, fitted_period).values()
    # Swings often grow with the level, so try logs too. There a rare value of 0 or less is very
    # low, and common zeros are skipped.
    positive, is_rare = y[y > 0], np.sum(y <= 0) <= max(1, len(y) / 50)
    if len(positive) >= MIN_LENGTH - 1 and (is_rare or not (y < 0).any()):
        low = positive.min() / 1000 if is_rare else np.nan
        logs = find_outliers(np.log(np.where(y <= 0, low, y)), fitted_period)
        on_both_scales = np.minimum(score, logs.score)
        if is_rare and np.mean(logs.limit[y > 0] * positive < limit[y > 0]) > 0.5:  # a closer fit
            score, expected = logs.score, np.exp(logs.expected)
        score = np.maximum(on_both_scales, score / ONE_SCALE_SCORE)
    if fitted_period < s:  # a peak that is a third as high one cycle away is the season
        R = np.pad(y - expected, s, constant_values=np.nan)
        is_repeated = np.fmax(R[: -2 * s] * R[s:-s], R[2 * s :] * R[s:-s]) > R[s:-s] ** 2 / 3
        score = np.where(is_repeated, 0, score)
    return score, expected


def late_outlier_notice(y: SeriesLike, period: int | None) -> str:
    """Return a notice of the outliers near the end of the user's y, or "" if there is none."""
    if not _is_checking.get():
        return ""
    with suppress_warnings():  # the caller has given them
        series, s = _series_and_period(as_series(y, gaps=True), period)
    series = series.iloc[-max(200, 8 * s) :]
    if series.count() < MIN_LENGTH:
        return ""
    score, expected = _score(series.to_numpy(), s)
    late = [t for t in range(len(series))[-max(LATE, s) :] if score[t] > NOTICE_SCORE]
    if not late:
        return ""
    shown = sorted(sorted(late, key=lambda t: -score[t])[:LATE])
    is_whole = (series.dropna() % 1 == 0).all()  # an array of integers cannot take a fraction
    found, remedies = [], []
    for t in shown:
        label, value = series.index[t], f"{expected[t]:{'.0f' if is_whole else '.5g'}}"
        where = (
            format_label(label) if isinstance(y, pd.Series | pd.DataFrame) else f"position {label}"
        )
        found.append(f"{series.iloc[t]:.10g} at {where}, where about {value} was expected")
        remedies.append(f"{_element(y, label)} = {value}")
    more = f" ts.outliers(y) lists {len(late) - LATE} more." if len(late) > LATE else ""
    return (
        f"A late outlier can spoil a forecast, and the series has {', and '.join(found)}.{more} "
        "The data were used as they are. If that is a mistake or a one-off, correct it, or "
        f"replace it and forecast again: `{'; '.join(remedies)}`."
    )


def _element(y: SeriesLike, label: object) -> str:
    """Return code for the element of the user's y that has this label once y is in time order."""
    if not isinstance(y, pd.Series | pd.DataFrame):
        return f"y[{label}]"
    if isinstance(y.index, pd.DatetimeIndex | pd.PeriodIndex):
        has_times = isinstance(y.index, pd.DatetimeIndex) and not y.index.is_normalized
        return f'y.loc["{label if has_times else format_label(label)}"]'
    with suppress_warnings():
        positions = as_series(pd.Series(range(len(y)), y.index), gaps=True)
    return f"y.iloc[{positions[positions.index == label].iloc[-1]:.0f}]"


def warn_of_late_outlier(y: SeriesLike, period: int | None) -> None:
    """Warn of the outliers near the end of the user's y, if there are any."""
    if notice := late_outlier_notice(y, period):
        warn(notice)


@contextmanager
def skip_outlier_checks() -> Iterator[None]:
    """Look for no late outlier during a `with` block, as the caller does so itself."""
    token = _is_checking.set(False)
    try:
        yield
    finally:
        _is_checking.reset(token)

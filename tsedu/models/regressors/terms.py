"""Regressors computed from the dates, which need no future values to forecast, and `ts.lagged`."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tsedu.concepts import regression
from tsedu.concepts.base import Array
from tsedu.concepts.regression import fourier_terms
from tsedu.core.api_hints import checks_keywords
from tsedu.core.calendar import dates_of, format_label, future_index, seasonal_period
from tsedu.core.calendar.labels import format_range
from tsedu.core.checks import MAX_PERIOD, real_number, warn, whole_number
from tsedu.core.matching import LAST_DATA_ROW
from tsedu.core.series import SeriesLike, as_series

MAX_COLUMNS = 1_000
# The number of steps in a year, keyed by the calendar's seasonal period
YEAR_LENGTHS = {4: 4, 12: 12, 52: 365.25 / 7, 5: 365.25 * 5 / 7, 6: 365.25 * 6 / 7}
SEASON_NAMES = {12: ("month", "%b"), 4: ("quarter", "")}
SEASON_NAMES |= dict.fromkeys([5, 6, 7], ("day_of_week", "%a"))


class Times(NamedTuple):
    """The times at which to evaluate a term, as step numbers `t` and as `dates`."""

    y: pd.Series  # the series that was fitted, whose first value is at t = 1
    t: Array
    dates: pd.Index
    earlier: pd.Index | None = None  # for a forecast, the index that it follows


@dataclass(frozen=True)
class Term:
    """A rule for some columns of x. Pass it as `x=`, alone or in a list with others and tables."""

    def columns(self, times: Times) -> dict[str, Array]:
        raise NotImplementedError

    def require_estimable(self, y: pd.Series) -> None:
        """Raise ValueError if y cannot show the size of the term's effect."""

    def season(self, y: pd.Series) -> int:
        """Return the period for which holidays omitted from y must count as steps, or 1."""
        return 1

    def table(self, y: SeriesLike) -> pd.DataFrame:
        """Return the term's columns on the dates of y, for inspection. A fit's are in `fit.x`."""
        y = as_series(y, gaps=True)
        return pd.DataFrame(self.columns(Times(y, np.arange(1.0, len(y) + 1), y.index)), y.index)


@dataclass(frozen=True)
class Trend(Term):
    degree: int

    def columns(self, times: Times) -> dict[str, Array]:
        return {f"trend{k if k > 1 else ''}": times.t**k for k in range(1, self.degree + 1)}


@dataclass(frozen=True)
class Seasonal(Term):
    period: float | None

    def length(self, y: pd.Series) -> float:
        is_year_of_days = self.period and 365 <= self.period <= 366
        if is_year_of_days and (year := YEAR_LENGTHS.get(seasonal_period(y))):
            raise ValueError(
                f"A period counts steps, and a year of this series is not {self.period:g} of them. "
                f"Use period={year:.5g} for a year."
            )
        if (s := self.period or seasonal_period(y)) == 1:
            raise ValueError("The series has no season in its dates. Give one, such as period=12.")
        return s

    def season(self, y: pd.Series) -> int:
        s, week = self.length(y), seasonal_period(y)
        return int(s) if s <= week else week


@dataclass(frozen=True)
class Dummies(Seasonal):
    def columns(self, times: Times) -> dict[str, Array]:
        s, dates = int(self.length(times.y)), dates_of(times.y.index)
        first, names = 0, [f"season{j + 1}" for j in range(s)]
        if dates is not None and s in SEASON_NAMES and seasonal_period(times.y) == s:
            (unit, form), cycle = SEASON_NAMES[s], dates[:s]
            if len(set(seasons := getattr(cycle, unit))) == s:  # count from January, or Monday
                first = int(seasons.argmin())
                labels = cycle.strftime(form) if form else [f"Q{q}" for q in seasons]
                names = np.roll(labels, -first).tolist()
        return dict(zip(names[1:], regression.seasonal_dummies(times.t - first, s), strict=True))


@dataclass(frozen=True)
class Fourier(Seasonal):
    k: int

    def columns(self, times: Times) -> dict[str, Array]:
        s = length = self.length(times.y)
        dates, columns = dates_of(times.y.index), {}
        is_calendars = self.period is None and dates is not None
        if is_calendars and s * pd.Series(dates).diff().median() == pd.Timedelta(weeks=52):
            length = s * 365.25 / 364  # a year is longer than 52 weeks, so s itself would drift
        if 2 * self.k > s:
            raise ValueError(f"k can be at most half the period, {s // 2:.0f}, not {self.k}.")
        for k, waves in enumerate(zip(*fourier_terms(times.t, length, self.k), strict=True), 1):
            if 2 * k < length:  # sin(πt) is zero at every t
                columns[f"sin{k}_{s:g}"] = waves[0]
            columns[f"cos{k}_{s:g}"] = waves[1]
        return columns


@dataclass(frozen=True)
class Event(Term):
    when: tuple[Any, ...] = field(repr=False)
    name: str
    lasts: bool

    def require_estimable(self, y: pd.Series) -> None:
        at, start, _ = _span(self.when[0], y.index)
        if self.lasts and not at[0] < start <= at[-1]:
            raise ValueError(
                f"The step at {format_label(self.when[0])} must fall inside y, whose index runs "
                f"from {format_range(y.index)}, for its size to be seen."
            )

    def columns(self, times: Times) -> dict[str, Array]:
        active = np.zeros(len(times.t), dtype=bool)
        for when in self.when:
            at, start, end = _span(when, times.dates)
            active |= (matches := (at >= start) & (self.lasts | (at <= end)))
            if not (self.lasts or matches.any()):
                if times.earlier is not None:
                    at = _span(when, times.earlier)[0][-2:].append(at)
                _report_missed_pulse(when, at, start, end)
        return {self.name: active.astype(float)}


def _report_missed_pulse(when: Any, at: pd.Index, start: Any, end: Any) -> None:
    """Raise if a pulse falls between two of the times `at`. Warn if it is within a step of them."""
    i, pulse = int(at.searchsorted(start)), f"The pulse at {format_label(when)}"
    if len(at) < 2 or (i < len(at) and at[i] <= end):
        return
    if 0 < i < len(at):
        raise ValueError(
            f"{pulse} falls between {format_label(at[i - 1])} and {format_label(at[i])}, where y "
            "has no date. Name one of y's own."
        )
    # A calendar's steps differ in length, as months do, so its next date may come a little early.
    nearest, gap = (at[0], at[1] - at[0]) if i == 0 else (at[-1], at[-1] - at[-2])
    if abs(start - nearest) < 0.9 * min(gap, pd.Series(at).diff().median()):
        warn(
            f"{pulse} is just outside {format_range(at)}, and not on y's calendar, so it is unused."
        )


def _span(when: Any, index: pd.Index) -> tuple[pd.Index, Any, Any]:
    """Return the index, and the first and last instants of `when`, in comparable types."""
    dates, text = dates_of(index), format_label(when)
    if re.match(r"\d\d?[/.-]\d\d?[/.-]", text):
        raise ValueError(f"{text!r} can be read in two ways. Put the year first: '1983-02-01'.")
    try:
        if dates is None:
            time = round(float(text), 6)  # so that 1995.5 equals 1995.4999999999
            at = index if index.dtype.kind in "iu" else pd.Index(index.to_numpy(float).round(6))
            return at, time, time
        if getattr(when, "tzinfo", None) and dates.tz:
            return dates, when, when
        if not re.search(r"\d{4}", text) or re.fullmatch(r"\d+\.\d+", text):
            raise ValueError
        span = when if isinstance(when, pd.Period) else pd.Period(text)
        return dates.tz_localize(None), span.start_time, span.end_time
    except (ValueError, TypeError):
        raise ValueError(
            f"{text!r} is not a time of y, whose index runs from {format_range(index)}. "
            "Give a date such as '1983-02' if y has dates, or else a number."
        ) from None


@checks_keywords
def trend(degree: int = 1) -> Term:
    """The time t = 1, 2, … and, for a higher degree, its powers.

    Examples
    --------
    >>> fit = ts.fit(ts.datasets.load("lake_huron"), (2, 0, 0), x=ts.trend())
    >>> print(fit.coef["trend"].round(4))
    -0.0216
    """
    return Trend(whole_number(_require_scalar(degree), "degree", 1, 5))


@checks_keywords
def seasonal_dummies(period: int | None = None) -> Term:
    """A column of 0s and 1s for each season but the first. By default the period is the calendar's.

    Examples
    --------
    >>> list(ts.seasonal_dummies().table(ts.datasets.load("arrivals")))
    ['Q2', 'Q3', 'Q4']
    """
    if period is None:
        return Dummies(None)
    return Dummies(whole_number(_require_scalar(period), "period", 2, MAX_COLUMNS))


@checks_keywords
def fourier(period: float | None = None, k: int = 1) -> Term:
    """sin(2πjt / period) and cos(2πjt / period), for j = 1 … k.

    The period counts steps, and need not be whole: a year of days is 365.25. By default it is
    the calendar's season: a week for days, and a year of 52.18 steps for weeks.

    Examples
    --------
    >>> list(ts.fourier(365.25, 2).table([1, 2, 3]))
    ['sin1_365.25', 'cos1_365.25', 'sin2_365.25', 'cos2_365.25']
    """
    period = None if period is None else real_number(_require_scalar(period), "period", above=1)
    return Fourier(period, whole_number(k, "k", 1, MAX_COLUMNS // 2))


@checks_keywords
def step(when: Any, name: str | None = None) -> Term:
    """0 before a date and 1 from then on, for a lasting change. Without dates, give an index label.

    Examples
    --------
    >>> ts.step(2).table([5, 5, 9, 9]).to_dict("list")
    {'step_2': [0.0, 0.0, 1.0, 1.0]}
    """
    return Event((_require_scalar(when),), name or f"step_{format_label(when)}", lasts=True)


@checks_keywords
def pulse(when: Any, name: str | None = None) -> Term:
    """1 at a date and 0 elsewhere, for an outlier. A list of dates, past or future, shares one β.

    Examples
    --------
    >>> ts.pulse([1, 3], "holiday").table([5, 9, 5, 9]).to_dict("list")
    {'holiday': [0.0, 1.0, 0.0, 1.0]}
    """
    dates = tuple(when) if pd.api.types.is_list_like(when) else (when,)
    if not dates:
        raise ValueError("A pulse needs at least one date, but the list is empty.")
    suffix = "_etc" if len(dates) > 1 else ""
    return Event(dates, name or f"pulse_{format_label(dates[0])}{suffix}", lasts=False)


@checks_keywords
def lagged(x: SeriesLike, lags: Any = 1) -> pd.DataFrame:
    """A table of x_{t−k}, for one lag k or a list of them.

    It starts where every lag is known, so cut y to start there too. It runs on past the end of x
    by the shortest lag, and so also serves `fit.forecast` for that many steps.

    Examples
    --------
    >>> ts.lagged([10, 20, 30], [1, 2])
       x_lag1  x_lag2
    2    20.0    10.0
    3    30.0    20.0
    """
    series = as_series(x, gaps=True)
    max_lag = min(len(series) - 1, MAX_PERIOD)
    ks = [whole_number(k, "A lag", 0, max_lag) for k in np.atleast_1d(lags).tolist()]
    if not ks:
        raise ValueError("lagged needs at least one lag, but the list is empty.")
    index = series.index.append(future_index(series.index, min(ks))) if min(ks) else series.index
    name, values = "x" if series.name is None else series.name, series.to_numpy()
    columns = {f"{name}_lag{k}": values[max(ks) - k : len(index) - k] for k in ks}
    table = pd.DataFrame(columns, index[max(ks) :])
    table.attrs[LAST_DATA_ROW] = str(index[len(series) - 1])
    return table


def _require_scalar(value: Any) -> Any:
    if pd.api.types.is_list_like(value):
        raise TypeError(
            "A term takes one value and no data, as the fit supplies the dates: "
            "ts.fit(y, order, x=[ts.trend(), ts.fourier(12, 2), ts.step('1983-02')])."
        )
    return value

"""`ts.theta`: take out any season, forecast the rest, and put the season back."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import ndtri

from tsedu.concepts.base import Array
from tsedu.concepts.correlation import bartlett_variances, sample_acf
from tsedu.concepts.decomposition import classical_decomposition
from tsedu.concepts.smoothing import ThetaForecast, theta_forecast
from tsedu.concepts.transforms import is_constant
from tsedu.core.api_hints import checks_keywords
from tsedu.core.calendar import insert_holidays, resolve_period
from tsedu.core.checks import probability, warn, whole_number
from tsedu.core.series import SeriesLike, as_series, require_no_gaps, trim_missing_ends
from tsedu.engine.ets_forms import Form
from tsedu.models.fitting.base import FittedModel
from tsedu.models.forecasting.result import MAX_HORIZON, Forecast, steps_ahead
from tsedu.models.outliers import warn_of_late_outlier
from tsedu.models.smoothing.ets import best_fit, warn_of_missed_season
from tsedu.models.smoothing.result import ETSFit
from tsedu.models.transforms import pad_to_index

CRITICAL_VALUE = float(ndtri(0.95))  # for the test of seasonality: two-sided, at 10%
SIMPLE = Form(*"ANN")


@dataclass(frozen=True, eq=False, repr=False)
class ThetaFit(FittedModel):
    """The theta method fitted to a series, from `ts.theta`.

    Attributes
    ----------
    y : Series
    period : int
        The season that was looked for: the one that was given, or the calendar's.
    season : {"none", "multiplicative", "additive"}
    pattern : array
        One cycle of seasonal terms, starting at the first value. With no season it is [0].
    statistic : float
        The autocorrelation at the period, over its standard error. NaN if it was not tested.
    smoothing : ETSFit
        Simple exponential smoothing of the seasonally adjusted values, which are its `y`.
    """

    period: int
    season: str
    pattern: Array
    statistic: float
    smoothing: ETSFit
    _held_drift: float | None = None  # set by `update`
    name = "Theta"

    @property
    def _depends_on_time(self) -> bool:
        return self.season != "none"

    @property
    def n_arma(self) -> int:
        """1 if α was estimated. `ts.ljung_box` subtracts that from its df."""
        return self.smoothing.n_arma

    @property
    def sigma2(self) -> float:
        """The variance of the errors in smoothing the adjusted values."""
        return self.smoothing.sigma2

    @property
    def coef(self) -> pd.Series:
        """α, the drift, the initial level, and any seasons. `season1` is for the first value."""
        values = {"alpha": self.alpha, "drift": self.drift}
        values["initial_level"] = self.smoothing.start.level
        if self.season != "none":
            values |= {f"season{j}": S for j, S in enumerate(self.pattern, 1)}
        return pd.Series(values, name="coef")

    @property
    def alpha(self) -> float:
        """The smoothing weight."""
        return self.smoothing.start.alpha

    @property
    def drift(self) -> float:
        """What each step adds: half the slope of a line through the adjusted values."""
        return float(self._adjusted_forecast(1).slope / 2)

    @property
    def fitted(self) -> pd.Series:
        """The one-step forecasts: the formula with h = 1 at each time, and the season put back."""
        x = self._adjusted_fitted[:-1]
        S = np.resize(self.pattern, len(x))
        return pad_to_index(x * S if self.season == "multiplicative" else x + S, self.y, "fitted")

    @property
    def standardized_residuals(self) -> pd.Series:
        """The errors in the seasonally adjusted values, over σ."""
        errors = self.smoothing.y.to_numpy() - self._adjusted_fitted[:-1]
        return pad_to_index(errors / (np.sqrt(self.sigma2) or 1), self.y, "residuals")

    @property
    def _adjusted_fitted(self) -> Array:
        """The one-step forecasts of the adjusted values, and of the next."""
        lag = np.append(0, np.cumsum((1 - self.alpha) ** np.arange(self.smoothing.nobs)))
        return self.smoothing.working.level + self.drift * lag

    def _adjusted_forecast(self, steps: int) -> ThetaForecast:
        ses, x = self.smoothing, self.smoothing.y.to_numpy()
        if self._held_drift is not None:  # only the length and the slope of x are used
            x = 2 * self._held_drift * np.arange(len(x))
        return theta_forecast(x, self.alpha, ses.last.level, ses.sigma2, steps)

    def _apply(self, y: pd.Series, start: int | None) -> "ThetaFit":
        span, pattern = _span(as_series(y, gaps=True, least=3), self.period), self.pattern
        pattern, given = np.roll(pattern, -(start or 0)), {"alpha": self.alpha}
        if start is not None and 0 <= start <= self.smoothing.nobs:
            given["level"] = self._adjusted_fitted[start]
        S = np.resize(pattern, len(span))
        adjusted = span / S if self.season == "multiplicative" else span - S
        smoothing = replace(best_fit(adjusted, [SIMPLE], 1, given), _held_sigma2=self.sigma2)
        return replace(self, y=y, pattern=pattern, smoothing=smoothing, _held_drift=self.drift)

    def _refit(self, y: pd.Series, start: int | None) -> "ThetaFit":
        if self._held_drift is None:
            return theta(y, self.period)
        return self._apply(y, self._checked_start(start))

    @checks_keywords
    def forecast(self, h: int, level: float = 0.95) -> Forecast:
        """The next h values. A multiplicative season also scales their standard errors."""
        h, n = whole_number(h, "h", 1, MAX_HORIZON), self.smoothing.nobs
        steps = steps_ahead(self.y, h)
        adjusted, S = self._adjusted_forecast(steps), np.resize(self.pattern, n + steps)[n:]
        mean, variance = adjusted.mean + S, adjusted.variance
        if self.season == "multiplicative":
            mean, variance = adjusted.mean * S, adjusted.variance * S**2
        prediction = ThetaPrediction(self, adjusted, S, mean, variance)
        return Forecast(self.y, h, probability(level), prediction)

    def __repr__(self) -> str:
        season = f"{self.season} season of {self.period}"
        return (
            f"Theta method (n = {self.smoothing.nobs}): α = {self.alpha:.4f}, drift "
            f"{self.drift:.6g} a step, {'no season' if self.season == 'none' else season}"
        )


@dataclass(frozen=True, eq=False)
class ThetaPrediction:
    fit: ThetaFit
    working: ThetaForecast
    season: Array
    mean: Array
    variance: Array
    name = "the theta method"


@checks_keywords
def theta(y: SeriesLike, period: int | None = None) -> ThetaFit:
    """Simple exponential smoothing, with a drift of half the series' least-squares slope b.

    ŷ_{n+h} = ℓ_n + (b/2) (h − 1 + (1 − (1 − α)ⁿ) / α)

    If the autocorrelation at the period is significant at 10%, a classical multiplicative season
    is divided out first, and put back at the end. It is additive if a value is not positive.

    Parameters
    ----------
    y : series
    period : int, optional
        By default that of the calendar. 1 means no season.

    Examples
    --------
    >>> ts.theta(ts.datasets.load("air_passengers")).forecast(3).mean.round().tolist()
    [440.0, 428.0, 490.0]
    """
    series = as_series(y, gaps=True, least=3)
    s = resolve_period(series, period)
    span = _span(series, s)
    x, season, pattern, statistic = span.to_numpy(), "none", np.zeros(1), np.nan
    if s > 1 and len(x) <= 2 * s:
        warn(f"The season is left out: a period of {s} needs over {2 * s} values, not {len(x)}.")
    elif s > 1 and not is_constant(x):
        r = sample_acf(x, s).acf
        statistic = float(r[s] / np.sqrt(bartlett_variances(r, len(x))[s]))
    if abs(statistic) > CRITICAL_VALUE:
        season = "multiplicative" if x.min() > 0 else "additive"
        if season == "additive":
            warn("Not every value is positive, so the theta method takes the season as additive.")
        parts = classical_decomposition(x, s, season == "multiplicative")
        span = span / parts.seasonal if season == "multiplicative" else span - parts.seasonal
        pattern = parts.pattern
    smoothing = best_fit(span, [SIMPLE], 1, {})
    if smoothing.is_exact:
        warn("The theta method fits the series exactly, so its intervals have no width.")
    elif period is None and s == 1:
        warn_of_missed_season(smoothing)
    warn_of_late_outlier(y, period)
    return ThetaFit(series, s, season, pattern, statistic, smoothing)


def _span(series: pd.Series, period: int) -> pd.Series:
    """Return the series without its missing ends. Raise if it has gaps."""
    span = trim_missing_ends(insert_holidays(series, period, gaps=False))
    require_no_gaps(span)
    return span

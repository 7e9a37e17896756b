"""`ETSFit`, the result of `ts.ets`, and its prediction."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from tsedu.concepts import smoothing
from tsedu.concepts.base import Array
from tsedu.concepts.smoothing import ETSForecast, ETSLikelihood, Parameters, States
from tsedu.core.api_hints import checks_keywords
from tsedu.core.arima import ARIMA
from tsedu.core.checks import probability, whole_number
from tsedu.core.series import trim_missing_ends
from tsedu.engine.ets_forms import SMOOTHING_PARAMETERS, Form, argument_name
from tsedu.models.fitting.base import FittedModel, InformationCriteria
from tsedu.models.fitting.summary import Summary
from tsedu.models.forecasting.result import Forecast, rounding_tolerance, steps_ahead
from tsedu.models.transforms import pad_to_index

MAX_STEPS = 10_000  # the time to compute the variances grows as steps²


@dataclass(frozen=True, eq=False, repr=False)
class ETSFit(FittedModel, InformationCriteria):
    """An exponential smoothing model fitted to a series, from `ts.ets`.

    Attributes
    ----------
    y : Series
    form : tuple
        The letters of the error, the trend and the season.
    given : tuple of str
        The parameters that were not estimated.
    candidates : dict of ETSFit
        The other models that were tried, by name.
    """

    form: Form
    start: Parameters
    given: tuple[str, ...]
    candidates: dict[str, "ETSFit"] = field(default_factory=dict)
    _held_sigma2: float | None = None  # set by `update`

    @property
    def name(self) -> str:
        """Such as "ETS(M,Ad,M)": the error, the trend and the season."""
        return self.form.name

    @property
    def period(self) -> int:
        """The length of the season, or 1 if the model has none."""
        return len(self.start.season)

    @cached_property
    def _span(self) -> pd.Series:
        return trim_missing_ends(self.y)

    @cached_property
    def working(self) -> States:
        """The states and one-step forecasts, from the first non-missing value to the last."""
        return smoothing.ets_recursion(self._span.to_numpy(), self.start, self.form.season == "M")

    @cached_property
    def _likelihood(self) -> ETSLikelihood:
        y = self._span.to_numpy()
        y, fitted = y[~np.isnan(y)], self.working.fitted[~np.isnan(y)]
        with np.errstate(all="ignore"):
            return smoothing.ets_likelihood(
                y - fitted, fitted if self.form.error == "M" else np.ones(len(y))
            )

    @property
    def is_exact(self) -> bool:
        """Whether all one-step errors are within rounding error of zero."""
        y = self._span.to_numpy()
        return bool(np.nanmax(np.abs(y - self.working.fitted)) <= rounding_tolerance(y))

    def _dated(self, values: Array, name: str) -> pd.Series:
        return pad_to_index(values[-len(self._span) :], self.y, name)

    @property
    def coef(self) -> pd.Series:
        """The weights, then the initial states. `initial_season1` is for the first value."""
        names = [name for name in self.form.parameters if name != "season"]
        values = {argument_name(name): getattr(self.start, name) for name in names}
        if self.period > 1:
            values |= {f"initial_season{j}": S for j, S in enumerate(self.start.season, 1)}
        return pd.Series(values, name="coef")

    @property
    def states(self) -> pd.DataFrame:
        """The level, and any slope and season, after each value."""
        names = [name for name in self.form.parameters if name not in SMOOTHING_PARAMETERS]
        return pd.concat([self._dated(self.working[name], name) for name in names], axis=1)

    @property
    def fitted(self) -> pd.Series:
        """The one-step forecasts μ_t."""
        return self._dated(self.working.fitted, "fitted")

    @property
    def residuals(self) -> pd.Series:
        """The errors ε_t: y_t − μ_t if they are additive, and (y_t − μ_t) / μ_t if not."""
        size = self.fitted if self.form.error == "M" else 1
        return ((self.y - self.fitted) / size).rename("residuals")

    @property
    def nobs(self) -> int:
        """How many values are present."""
        return len(self._likelihood.errors)

    @property
    def n_parameters(self) -> int:
        """The k of the criteria: the weights and initial states that were estimated, and σ²."""
        return self.form.count(self.period, self.given) + 1

    @property
    def n_arma(self) -> int:
        """How many weights were estimated. `ts.ljung_box` subtracts that from its df."""
        return len(set(SMOOTHING_PARAMETERS) & set(self.form.parameters) - set(self.given))

    @property
    def degrees_of_freedom(self) -> int:
        """n, less the model's weights and initial states, given or not; or n if that is ≤ 0."""
        return max(self.nobs - self.form.count(self.period), 0) or self.nobs

    @property
    def sigma2(self) -> float:
        """Σ ε_t² over the degrees of freedom, as in R. After `update`, that of the first fit."""
        if self._held_sigma2 is not None:
            return self._held_sigma2
        return float(np.sum(self._likelihood.errors**2) / self.degrees_of_freedom)

    @property
    def loglik(self) -> float:
        """The normal log-likelihood, given the initial states, with its constant."""
        return float(self._likelihood.loglik)

    @property
    def table(self) -> pd.DataFrame:
        """Every model that was tried, best first. `delta` is its AICc less the chosen one's."""
        fits = [self, *self.candidates.values()]
        rows = [{"k": fit.n_parameters, "loglik": fit.loglik, **fit.criteria} for fit in fits]
        table = pd.DataFrame(rows, pd.Index([fit.name for fit in fits], name="model"))
        return table.assign(delta=(table["aicc"] - self.aicc).fillna(0))

    def to_arima(self) -> ARIMA:
        """Return the equivalent ARIMA process. Raise if any part of the model is multiplicative."""
        if "M" in self.form:
            raise ValueError(f"{self.name} is not linear, so it is no ARIMA. Additive models are.")
        p, s = self.start, self.period
        phi, q = (0.0, s) if self.form.trend == "N" else (p.phi, s + 1)
        ma = smoothing.ets_ma_polynomial(p.alpha, p.beta, p.gamma, phi, s)[1 : q + 1]
        ar = [phi] if 0 < phi < 1 else []
        d = int(phi == 1) + int(s == 1)  # one for an undamped trend, one if there is no season
        return ARIMA(ar, ma, d=d, seasonal_d=int(s > 1), period=s, sigma2=self.sigma2)

    @property
    def last(self) -> Parameters:
        """The weights, with the states after the last value."""
        return self._states_after(len(self._span))

    def _states_after(self, t: int) -> Parameters:
        run = self.working
        season = run.season[t : t + self.period]
        return self.start._replace(level=run.level[t], slope=run.slope[t], season=season)

    def _apply(self, y: pd.Series, start: int | None) -> "ETSFit":
        held = replace(self, given=tuple(self.form.parameters), _held_sigma2=self.sigma2)
        return held._refit(y, start)

    def _refit(self, y: pd.Series, start: int | None) -> "ETSFit":
        from tsedu.models.smoothing.ets import ets  # it imports this module

        if start is not None and 0 <= start <= len(self._span):
            known, names = self._states_after(start), list(self.given)
        else:  # the states at that time are unknown, so they are estimated
            known, names = self.start, [name for name in self.given if name in SMOOTHING_PARAMETERS]
        given = {argument_name(name): getattr(known, name) for name in names}
        return replace(ets(y, self.period, self.name, **given), _held_sigma2=self._held_sigma2)

    def summary(self) -> Summary:
        """The parameters, the criteria and the residual tests."""
        return replace(super().summary(), loglik=self.loglik, criteria=self.criteria)

    @checks_keywords
    def forecast(self, h: int, level: float = 0.95) -> Forecast:
        """The next h values, with normal intervals that take the model as true."""
        h, level = whole_number(h, "h", 1, MAX_STEPS), probability(level)
        steps = whole_number(steps_ahead(self.y, h), "h, with the gap at the end,", 1, MAX_STEPS)
        relative, multiplicative = self.form.error == "M", self.form.season == "M"
        with np.errstate(all="ignore"):
            working = smoothing.ets_forecast(
                self.last, self.sigma2, steps, relative, multiplicative
            )
            mean, variance = working.mean, working.variance
            if relative and multiplicative:
                mean, variance = smoothing.product_moments(self.last, self.sigma2, steps)
        if not np.isfinite(variance).all():
            raise ValueError(
                f"The variance of {self.name} overflows in {h:,} steps. Ask for fewer."
            )
        return Forecast(self.y, h, level, ETSPrediction(self, working, mean, variance, self.name))

    def __repr__(self) -> str:
        chosen = f", chosen from {len(self.candidates) + 1} by AICc" if self.candidates else ""
        lines = [f"{self.name}{chosen} (n = {self.nobs})"]
        for name in self.form.parameters:
            values = [f"{value:.6g}" for value in np.atleast_1d(getattr(self.start, name))]
            rows = [" ".join(values[i : i + 6]) for i in range(0, len(values), 6)]
            mark = " (given)" if name in self.given else ""
            lines += [f"  {argument_name(name):15}" + f"\n{'':17}".join(rows) + mark]
        units = " of the forecast" if self.form.error == "M" else ""
        lines += [f"σ = {np.sqrt(self.sigma2):.4g}{units}, log-likelihood {self.loglik:.2f}"]
        return "\n".join(lines) + f", AICc {self.aicc:.2f}"


@dataclass(frozen=True, eq=False)
class ETSPrediction:
    fit: ETSFit
    working: ETSForecast
    mean: Array
    variance: Array
    name: str

"""`FittedModel`, the interface that every fitted model of one series shares."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from tsedu.concepts.selection import information_criteria
from tsedu.core.api_hints import SuggestsAttributes, checks_keywords
from tsedu.core.checks import warn
from tsedu.core.matching import start_offset
from tsedu.core.series import SeriesLike, as_series, trim_missing_ends
from tsedu.models.fitting.fixed_model import warn_of_scale
from tsedu.models.fitting.summary import Summary, residual_tests
from tsedu.models.forecasting.result import Forecast


@dataclass(frozen=True, eq=False, repr=False)
class FittedModel(SuggestsAttributes, ABC):
    """What the results of `ts.fit`, `ts.ets`, `ts.theta` and `ts.exponential_smoothing` share.

    The residual tests, `ts.plot_diagnostics`, `ts.cross_validate` and `ts.explain` use only this.
    """

    y: pd.Series

    @property
    @abstractmethod
    def name(self) -> str:
        """The model, as tables and titles call it."""

    @property
    @abstractmethod
    def coef(self) -> pd.Series:
        """The parameters, by name."""

    @property
    @abstractmethod
    def fitted(self) -> pd.Series:
        """The one-step forecasts, on the dates of y."""

    @property
    @abstractmethod
    def sigma2(self) -> float:
        """The variance of the shocks."""

    @property
    @abstractmethod
    def n_arma(self) -> int:
        """How many degrees of freedom the fit takes from `ts.ljung_box`."""

    @abstractmethod
    def forecast(self, h: int, level: float = 0.95) -> Forecast:
        """The next h values."""

    @abstractmethod
    def _apply(self, y: pd.Series, start: int | None) -> Self:
        """Return this model on y, with its parameters held.

        y's first value is `start` steps after the first fitted one. None means an unknown time.
        """

    @abstractmethod
    def _refit(self, y: pd.Series, start: int | None) -> "FittedModel":
        """Return a fit to y that estimates what this one estimated, and holds the rest."""

    @property
    def _period(self) -> int:
        """The model's season, which sets how many lags of the residuals are examined."""
        return int(getattr(self, "period", 1))

    @property
    def _depends_on_time(self) -> bool:
        """Whether the model has a fixed trend or season, so that `_apply` needs a `start`."""
        return False

    @property
    def residuals(self) -> pd.Series:
        """The one-step errors, y less `fitted`. They are white noise if the model is right."""
        return (self.y - self.fitted).rename("residuals")

    @property
    def standardized_residuals(self) -> pd.Series:
        """The residuals over σ."""
        return self.residuals / (np.sqrt(self.sigma2) or 1)

    @checks_keywords
    def update(self, y: SeriesLike) -> Self:
        """Apply the same parameters and σ² to y, the old values and the new, with no refit.

        y may start later than the fitted series, and then goes on from the fit's states at that
        time. If it starts earlier, its initial states are estimated.

        >>> y = ts.datasets.load("nile")
        >>> fit = ts.exponential_smoothing(y[:80])
        >>> fit.update(y).alpha == fit.alpha
        True
        """
        series = as_series(y, gaps=True)
        start = start_offset(trim_missing_ends(series), trim_missing_ends(self.y))
        result = self._apply(series, self._checked_start(start))
        sigma = np.sqrt(result.sigma2)
        warn_of_scale(sigma, (sigma or 1) * result.standardized_residuals.to_numpy(), series)
        return result

    def _checked_start(self, start: int | None) -> int | None:
        """Return `start`. If it is unknown, warn, or raise if the model needs it."""
        cause = "update takes the whole series, but these values do not include the fitted ones"
        if start is None and self._depends_on_time:
            raise ValueError(
                f"{cause}, so a trend or a season cannot be carried on. Pass the old and the new, "
                "joined."
            )
        if start is None:
            warn(
                f"{cause}, so forecasts rest on them alone. If they are only the new ones, pass "
                "both, joined. Check too that their units and step are those that were fitted."
            )
        return start

    def summary(self) -> Summary:
        """The parameters, σ² and the residual tests."""
        title = f"{self.name} (n = {self.residuals.count()})"
        tests = residual_tests(self, self.sigma2, self._period)
        return Summary(title, self.coef.to_frame("coef"), self.sigma2, tests)


class InformationCriteria:
    """The criteria of a fit that has `loglik`, `n_parameters` and `nobs`."""

    @property
    def criteria(self: Any) -> dict[str, float]:
        """AIC, AICc, BIC and HQIC, by lower-case name. An ARIMA's do not compare with an ETS's."""
        return information_criteria(self.loglik, self.n_parameters, self.nobs)

    aic = property(lambda self: self.criteria["aic"], doc="−2 log L + 2k.")
    aicc = property(lambda self: self.criteria["aicc"], doc="AIC + 2k(k + 1) / (n − k − 1).")
    bic = property(lambda self: self.criteria["bic"], doc="−2 log L + k log n.")
    hqic = property(lambda self: self.criteria["hqic"], doc="−2 log L + 2k log log n.")

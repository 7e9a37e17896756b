"""`ts.exponential_smoothing`, which smooths a level alone, and its result."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tsedu.concepts import smoothing
from tsedu.core.api_hints import checks_keywords
from tsedu.core.arima import ARIMA
from tsedu.core.checks import probability, real_number, whole_number
from tsedu.core.series import SeriesLike, as_series
from tsedu.models.fitting.base import FittedModel
from tsedu.models.forecasting.prediction import textbook_prediction
from tsedu.models.forecasting.result import MAX_HORIZON, Forecast


@dataclass(frozen=True, eq=False, repr=False)
class Smoothing(FittedModel):
    """The level ℓ_t after each value of y, with the weight α and the initial level ℓ₀."""

    alpha: float
    initial: float
    level: pd.Series
    given: tuple[str, ...] = ()  # the parameters that were not estimated
    _held_sigma2: float | None = None  # set by `update`
    name = "Exponential smoothing"

    @property
    def coef(self) -> pd.Series:
        """α and ℓ₀."""
        return pd.Series({"alpha": self.alpha, "initial": self.initial}, name="coef")

    @property
    def n_arma(self) -> int:
        """1 if α was estimated, as for the equivalent ARIMA(0,1,1). See `ts.ljung_box`."""
        return int("alpha" not in self.given)

    @property
    def fitted(self) -> pd.Series:
        """The one-step forecasts, ℓ_{t−1}."""
        return self.level.shift(fill_value=self.initial).rename("fitted")

    @property
    def sigma2(self) -> float:
        """The mean squared one-step error. After `update`, that of the first fit."""
        return float((self.residuals**2).mean()) if self._held_sigma2 is None else self._held_sigma2

    def _apply(self, y: pd.Series, start: int | None) -> "Smoothing":
        return replace(self, given=("alpha", "initial"), _held_sigma2=self.sigma2)._refit(y, start)

    def _refit(self, y: pd.Series, start: int | None) -> "Smoothing":
        given = {"alpha": self.alpha} if "alpha" in self.given else {}
        if "initial" in self.given and start is not None and 0 <= start <= len(self.y):
            given["initial"] = np.append(self.initial, self.level)[start]
        return replace(exponential_smoothing(y, **given), _held_sigma2=self._held_sigma2)

    @checks_keywords
    def forecast(self, h: int, level: float = 0.95) -> Forecast:
        """The last level at every horizon, with variance σ² (1 + (h − 1)α²)."""
        h = whole_number(h, "h", 1, MAX_HORIZON)
        y, residuals = self.y.to_numpy(), self.residuals.to_numpy()
        prediction = textbook_prediction(self.model, y, residuals, h)
        return Forecast(self.y, h, probability(level), prediction)

    @property
    def model(self) -> ARIMA:
        """The ARIMA(0,1,1) that makes the same forecasts."""
        return ARIMA(ma=[self.alpha - 1], d=1, sigma2=self.sigma2)

    def __repr__(self) -> str:
        return f"Exponential smoothing: α = {self.alpha:.4f}, last level {self.level.iloc[-1]:.6g}"


@checks_keywords
def exponential_smoothing(
    y: SeriesLike, alpha: float | None = None, *, initial: float | None = None
) -> Smoothing:
    """ℓ_t = α y_t + (1 − α) ℓ_{t−1}.

    `alpha` and `initial` (ℓ₀), where not given, minimise the sum of squared one-step errors.

    Examples
    --------
    >>> ts.exponential_smoothing([10, 20, 30], alpha=0.5, initial=10).level.tolist()
    [10.0, 15.0, 22.5]
    """
    given = tuple(k for k, v in {"alpha": alpha, "initial": initial}.items() if v is not None)
    series = as_series(y, least=1 if alpha is not None else 3)
    centre = series.mean()
    x = series.to_numpy() - centre  # centred, so that a large mean loses no precision
    start = None if initial is None else real_number(initial, "initial") - centre

    def sum_of_squares(a: float) -> float:
        return float(np.sum((x - smoothing.exponential_smoothing(x, a, start)[:-1]) ** 2))

    if alpha is None:
        from scipy.optimize import minimize_scalar  # slow to import

        best = min(np.linspace(0, 1, 21), key=sum_of_squares)  # there can be two local minima
        bounds = max(best - 0.05, 0), min(best + 0.05, 1)
        alpha = minimize_scalar(sum_of_squares, bounds=bounds, method="bounded").x
    if not 0 <= real_number(alpha, "alpha") <= 1:
        raise ValueError(f"alpha is a weight, and must lie from 0 to 1, not {alpha}.")
    level = centre + smoothing.exponential_smoothing(x, alpha, start)
    dated = pd.Series(level[1:], series.index, name="level")
    return Smoothing(series, float(alpha), float(level[0]), dated, given)

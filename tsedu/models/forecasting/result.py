"""A forecast or a smoothed level, with its dates, on the scale of the data."""

from dataclasses import dataclass, field
from typing import Protocol, runtime_checkable

import numpy as np
import pandas as pd
from scipy.special import ndtri

from tsedu.concepts.base import Array
from tsedu.concepts.transforms import inverse_box_cox
from tsedu.core.api_hints import SuggestsAttributes, checks_keywords
from tsedu.core.arima import ARIMA
from tsedu.core.calendar import future_index
from tsedu.core.checks import probability, warn, whole_number
from tsedu.models.forecasting.prediction import run_forward

MAX_HORIZON = 100_000


class Moments(Protocol):
    """What any method must say of the future: its own name, and a mean and variance a step."""

    @property
    def name(self) -> str: ...
    @property
    def mean(self) -> Array: ...
    @property
    def variance(self) -> Array: ...


@runtime_checkable
class OwnQuantiles(Protocol):
    """A prediction whose errors are not taken as normal. `method` names their distribution."""

    @property
    def method(self) -> str: ...
    def multiplier(self, level: float) -> float:
        """How many standard errors the interval reaches to each side."""


def steps_ahead(history: pd.Series, h: int) -> int:
    """How far the last of h forecasts is from the last value that is present."""
    return h + int(history.notna().to_numpy()[::-1].argmax())


def rounding_in(y: Array) -> float:
    """A fit whose errors are no larger than this is exact."""
    return float(1e-7 * np.nanstd(y) + 1e-14 * np.nanmax(np.abs(y)))


def notice_out_of_range(what: str, z: Array, lam: float | None) -> bool:
    """Say if values on the model's scale, a column for each step, have no way back."""
    if lam is None:
        return False
    y = inverse_box_cox(np.atleast_2d(z), lam)
    lost = np.isinf(y) | (lam * z < -1)
    if lost.any():
        warn(
            f"{what} leaves the range of the Box–Cox transform with λ = {lam:.3g}, first at step "
            f"{lost.any(axis=0).argmax() + 1}. There it is shown as {y[lost][0]:g}, which is only "
            "the edge of that range. Try box_cox=0 or no transform, or forecast fewer steps."
        )
    return bool(lost.any())


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(SuggestsAttributes):
    """The next h values of a series: `mean`, `se`, `lower` and `upper`, each a Series.

    Attributes
    ----------
    history : Series
        The data that the forecast follows.
    level : float
        The probability that `lower` and `upper` are meant to enclose.
    box_cox : float or None
        The λ of the transform that the model was fitted under.
    prediction
        The working, on the model's scale. It starts at the last value that is present.
    draws : array or None
        The bootstrap's futures in rows, on the model's scale.
    """

    history: pd.Series
    h: int
    level: float
    prediction: Moments
    box_cox: float | None = None
    bias_adjust: bool = False
    draws: Array | None = None
    _dates: pd.Index = field(init=False)

    def __post_init__(self) -> None:  # once, as irregular dates bring a notice
        object.__setattr__(self, "_dates", future_index(self.history.index, self.h))

    @property
    def method(self) -> str:
        """How the intervals were made: "normal", "bootstrap", or the prediction's own way."""
        if isinstance(self.prediction, OwnQuantiles):
            return self.prediction.method
        return "normal" if self.draws is None else "bootstrap"

    def _dated(self, values: Array, name: str) -> pd.Series:
        return pd.Series(values[-self.h :], self._dates, name=name)

    @property
    def mean(self) -> pd.Series:
        """The point forecast. Under Box–Cox it is a median, unless bias-adjusted."""
        centre, lam = self.prediction.mean, self.box_cox
        point = inverse_box_cox(centre, lam)
        if self.bias_adjust and lam is not None:
            # E f(Z) ≈ f(m) + f''(m) Var(Z) / 2
            base = np.where(1 + lam * centre > 0, 1 + lam * centre, np.inf)  # none out of range
            bend = (1 - lam) / (2 * base**2)
            point = point * (1 + self.prediction.variance * bend)
        return self._dated(point, "mean")

    @property
    def se(self) -> pd.Series:
        """The standard deviation of the forecast error, on the transformed scale under Box–Cox."""
        variance = self.prediction.variance if self.draws is None else self.draws.var(0, ddof=1)
        return self._dated(np.sqrt(variance), "se")

    def _limits(self, level: float) -> Array:
        """The lower and upper limits in rows, on the model's scale."""
        tail = (1 - probability(level)) / 2
        if self.draws is None:
            own = self.prediction
            z = own.multiplier(level) if isinstance(own, OwnQuantiles) else -ndtri(tail)
            reach = z * np.sqrt(self.prediction.variance)
            return (self.prediction.mean + np.array([-reach, reach]))[:, -self.h :]
        return np.quantile(self.draws[:, -self.h :], [tail, 1 - tail], axis=0)

    @checks_keywords
    def interval(self, level: float) -> tuple[pd.Series, pd.Series]:
        """The lower and upper limits at any level: ŷ ± z·se, or the bootstrap's quantiles."""
        limits = self._limits(level)
        if level > self.level:  # the forecast's own level had its notice when it was made
            notice_out_of_range(f"The {100 * level:g}% interval", limits, self.box_cox)
        lower, upper = inverse_box_cox(limits, self.box_cox)
        return self._dated(lower, "lower"), self._dated(upper, "upper")

    def _with_notice(self) -> "Forecast":
        if not notice_out_of_range("The forecast", self.prediction.mean[-self.h :], self.box_cox):
            interval = f"The {100 * self.level:g}% interval"
            notice_out_of_range(interval, self._limits(self.level), self.box_cox)
        return self

    @property
    def lower(self) -> pd.Series:
        """The lower limit of the interval at `level`."""
        return self.interval(self.level)[0]

    @property
    def upper(self) -> pd.Series:
        """The upper limit of the interval at `level`."""
        return self.interval(self.level)[1]

    def to_frame(self) -> pd.DataFrame:
        """The four series side by side."""
        return pd.concat([self.mean, self.se, *self.interval(self.level)], axis=1)

    def _caption(self) -> str:
        intervals = f"{100 * self.level:g}% {self.method} intervals"
        caption = f"Forecast from {self.prediction.name}, {intervals}"
        if self.box_cox is None:
            return caption
        point = "bias-adjusted" if self.bias_adjust else "a median"
        return f"{caption} (back-transformed: 'mean' is {point}, and se is on the Box–Cox scale)"

    def __repr__(self) -> str:
        table = self.to_frame().to_string(float_format="{:.6g}".format, max_rows=60)
        return f"{self._caption()}\n{table}"

    def _repr_html_(self) -> str:
        table = self.to_frame().to_html(float_format="{:.6g}".format, max_rows=60, border=0)
        return f"<p>{self._caption()}</p>{table}"


@dataclass(frozen=True, eq=False, repr=False)
class Smoothing(SuggestsAttributes):
    """The level ℓ_t after each value of y, with the α and the ℓ₀ that made it."""

    y: pd.Series
    alpha: float
    initial: float
    level: pd.Series

    @property
    def fitted(self) -> pd.Series:
        """The one-step forecasts, ℓ_{t−1}."""
        return self.level.shift(fill_value=self.initial).rename("fitted")

    @property
    def residuals(self) -> pd.Series:
        """The one-step errors, y_t − ℓ_{t−1}."""
        return (self.y - self.fitted).rename("residuals")

    @property
    def sigma2(self) -> float:
        """The mean squared one-step error."""
        return float((self.residuals**2).mean())

    @checks_keywords
    def forecast(self, h: int, level: float = 0.95) -> Forecast:
        """The last level at every horizon, with variance σ² (1 + (h − 1)α²)."""
        h = whole_number(h, "h", 1, MAX_HORIZON)
        prediction = run_forward(self.model, self.y.to_numpy(), self.residuals.to_numpy(), h)
        return Forecast(self.y, h, probability(level), prediction)

    @property
    def model(self) -> ARIMA:
        """The ARIMA(0,1,1) that makes the same forecasts."""
        return ARIMA(ma=[self.alpha - 1], d=1, sigma2=self.sigma2)

    def __repr__(self) -> str:
        return f"Exponential smoothing: α = {self.alpha:.4f}, last level {self.level.iloc[-1]:.6g}"

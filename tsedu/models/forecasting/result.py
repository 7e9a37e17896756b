"""`Forecast`, which every method returns."""

from dataclasses import dataclass, field
from typing import Protocol, runtime_checkable

import numpy as np
import pandas as pd
from scipy.special import ndtri

from tsedu.concepts.base import Array
from tsedu.concepts.transforms import inverse_box_cox
from tsedu.core.api_hints import SuggestsAttributes, checks_keywords
from tsedu.core.calendar import future_index
from tsedu.core.checks import probability, warn

MAX_HORIZON = 100_000


class PredictionMoments(Protocol):
    """What `Forecast` needs from a method: its name, and a mean and variance for each step."""

    @property
    def name(self) -> str: ...
    @property
    def mean(self) -> Array: ...
    @property
    def variance(self) -> Array: ...


@runtime_checkable
class NonNormalPrediction(Protocol):
    """A prediction whose errors are not assumed normal. `method` names their distribution."""

    @property
    def method(self) -> str: ...
    def multiplier(self, level: float) -> float:
        """Return the half-width of the interval, in standard errors."""


def steps_ahead(history: pd.Series, h: int) -> int:
    """Return h plus the number of missing values at the end of `history`."""
    return h + int(history.notna().to_numpy()[::-1].argmax())


def rounding_tolerance(y: Array) -> float:
    """Return the size of error up to which a fit to y counts as exact."""
    return float(1e-7 * np.nanstd(y) + 1e-14 * np.nanmax(np.abs(y)))


def warn_out_of_range(what: str, z: Array, lam: float | None) -> bool:
    """Warn and return True if Box–Cox cannot be inverted for some z, which has a column a step."""
    if lam is None:
        return False
    y = inverse_box_cox(np.atleast_2d(z), lam)
    invalid = np.isinf(y) | (lam * z < -1)
    if invalid.any():
        warn(
            f"{what} leaves the range of the Box–Cox transform with λ = {lam:.3g}, first at step "
            f"{invalid.any(axis=0).argmax() + 1}. There it is shown as {y[invalid][0]:g}, which is "
            "only the edge of that range. Try box_cox=0 or no transform, or forecast fewer steps."
        )
    return bool(invalid.any())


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
        The intermediate values, on the model's scale, from the step after the last observed value.
    draws : array or None
        The bootstrap's futures in rows, on the model's scale.
    """

    history: pd.Series
    h: int
    level: float
    prediction: PredictionMoments
    box_cox: float | None = None
    bias_adjust: bool = False
    draws: Array | None = None
    _dates: pd.Index = field(init=False)

    def __post_init__(self) -> None:  # computed once, because irregular dates cause a warning
        object.__setattr__(self, "_dates", future_index(self.history.index, self.h))

    @property
    def method(self) -> str:
        """How the intervals were made: "normal", "bootstrap", or a distribution's name."""
        if isinstance(self.prediction, NonNormalPrediction):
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
            # E f(Z) ≈ f(m) + f''(m) Var(Z) / 2, with no adjustment where 1 + λm ≤ 0
            base = np.where(1 + lam * centre > 0, 1 + lam * centre, np.inf)
            curvature = (1 - lam) / (2 * base**2)
            point = point * (1 + self.prediction.variance * curvature)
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
            p = self.prediction
            z = p.multiplier(level) if isinstance(p, NonNormalPrediction) else -ndtri(tail)
            half_width = z * np.sqrt(p.variance)
            return (p.mean + np.array([-half_width, half_width]))[:, -self.h :]
        return np.quantile(self.draws[:, -self.h :], [tail, 1 - tail], axis=0)

    @checks_keywords
    def interval(self, level: float) -> tuple[pd.Series, pd.Series]:
        """The lower and upper limits at any level: ŷ ± z·se, or the bootstrap's quantiles."""
        limits = self._limits(level)
        if level > self.level:  # `self.level` was checked when the forecast was made
            warn_out_of_range(f"The {100 * level:g}% interval", limits, self.box_cox)
        lower, upper = inverse_box_cox(limits, self.box_cox)
        return self._dated(lower, "lower"), self._dated(upper, "upper")

    def _checked_range(self) -> "Forecast":
        if not warn_out_of_range("The forecast", self.prediction.mean[-self.h :], self.box_cox):
            interval = f"The {100 * self.level:g}% interval"
            warn_out_of_range(interval, self._limits(self.level), self.box_cox)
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

"""What `ts.auto_forecast` returns: a Forecast that also holds its members."""

from dataclasses import dataclass
from html import escape

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from tsedu.concepts.base import Array
from tsedu.concepts.forecasting import Combination
from tsedu.models.forecasting.result import Forecast


@dataclass(frozen=True, eq=False)
class CombinedPrediction:
    """The members' combined mean and variance, from the step after the last non-missing value."""

    name: str
    working: Combination
    floor: float  # the lowest value allowed: 0 or −∞
    method = "Student t"

    @property
    def mean(self) -> Array:
        return self.working.mean

    @property
    def variance(self) -> Array:
        return self.working.variance

    def multiplier(self, level: float) -> float:
        return float(stdtrit(self.working.n - self.working.k, (1 + level) / 2))


@dataclass(frozen=True, eq=False)
class ReseasonalisedPrediction:
    """The prediction of a seasonally adjusted series, with the season put back."""

    adjusted: Forecast
    name: str
    mean: Array
    variance: Array


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CombinedForecast(Forecast):
    """A Forecast that is the mean of several.

    Attributes
    ----------
    members : dict of Forecast
        Each member's own forecast, under "ARIMA", "ETS" or "theta", unless it was left out.
    period : int or tuple of int
        The season or seasons that were asked for, or the calendar's, or the week if it was found.
    allow_negative : bool
    notes : tuple of str
        Each adjustment that was made for this series, such as leaving out a member, and each
        notice of a member or of a late outlier.
    """

    prediction: CombinedPrediction
    members: dict[str, Forecast]
    period: int | tuple[int, ...]
    allow_negative: bool
    notes: tuple[str, ...] = ()

    @property
    def mean(self) -> pd.Series:
        """The mean of the members' forecasts."""
        return super().mean.clip(lower=self.prediction.floor)

    def _limits(self, level: float) -> Array:
        return np.maximum(super()._limits(level), self.prediction.floor)

    @property
    def disagreement(self) -> pd.Series:
        """The standard deviation of the members' forecasts, at each step."""
        return self._dated(np.sqrt(self.prediction.working.between), "disagreement")

    @property
    def table(self) -> pd.DataFrame:
        """The forecast and its limits, beside each member's forecast and their disagreement."""
        means = [member.mean.rename(name) for name, member in self.members.items()]
        return pd.concat([self.to_frame(), *means, self.disagreement], axis=1)

    def _caption(self) -> str:
        is_cut = (self.lower == self.prediction.floor).any()
        return super()._caption() + (" (cut at 0, as no value is negative)" if is_cut else "")

    def __repr__(self) -> str:
        table = self.table.to_string(float_format="{:.6g}".format, max_rows=60)
        return "\n".join([self._caption(), table, *self.notes])

    def _repr_html_(self) -> str:
        table = self.table.to_html(float_format="{:.6g}".format, max_rows=60, border=0)
        return f"<p>{self._caption()}</p>{table}<p>{escape(' '.join(self.notes))}</p>"

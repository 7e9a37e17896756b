"""The result of a rolling validation: its errors and intervals, and the tables made from them."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from tsedu.concepts.base import Array
from tsedu.concepts.forecasting import (
    IntervalScores,
    interval_measures,
    interval_score,
)
from tsedu.concepts.selection import error_measures
from tsedu.core.api_hints import SuggestsAttributes
from tsedu.models.forecasting.baselines import snap_to_interval

USUAL_LEVEL = 0.95
WHERE = "To use these numbers, read .scores."


@dataclass(frozen=True, eq=False, repr=False)
class Validation(SuggestsAttributes):
    """The errors and intervals of a rolling validation.

    Attributes
    ----------
    errors : dict of DataFrame
        For each model, actual less forecast: a row for each origin, a column for each horizon.
    scales : array
        For each origin, the in-sample naive error that MASE and MSIS divide by.
    actual : DataFrame
        The values that were forecast, laid out as the errors are.
    lower, upper : dict of DataFrame
        The limits of each model's intervals, likewise. They are NaN if it gave none.
    level : float or None
        The level that was asked for. Without one, the intervals are at 95%.
    """

    errors: dict[str, pd.DataFrame]
    scales: Array
    actual: pd.DataFrame = field(default_factory=pd.DataFrame)
    lower: dict[str, pd.DataFrame] = field(default_factory=dict)
    upper: dict[str, pd.DataFrame] = field(default_factory=dict)
    level: float | None = None

    def _judged(self) -> dict[str, IntervalScores]:
        y, level = self.actual.to_numpy(), self.level or USUAL_LEVEL
        judged = {}
        for name in self.lower:
            limits = self.lower[name].to_numpy(), self.upper[name].to_numpy()
            judged[name] = interval_score(snap_to_interval(y, *limits), *limits, level)
        return judged

    @property
    def scores(self) -> pd.DataFrame:
        """Each model's RMSE, MAE, MASE, coverage, interval score and MSIS, over all forecasts."""
        scales = self.scales[:, None]
        rows = {name: error_measures(e.to_numpy(), scales) for name, e in self.errors.items()}
        for name, judged in self._judged().items():
            rows[name] |= interval_measures(judged, scales)
        return pd.DataFrame(rows).T.rename_axis("model")

    @property
    def table(self) -> pd.DataFrame:
        """RMSE, MAE and MASE of each model; or all of `scores`, if a level was asked for."""
        return self.scores if self.level else self.scores[["RMSE", "MAE", "MASE"]]

    @property
    def interval_scores(self) -> dict[str, pd.DataFrame]:
        """The score of every interval, laid out as the errors are."""
        return {name: 0 * self.actual + each.score for name, each in self._judged().items()}

    @property
    def rmse_by_horizon(self) -> pd.DataFrame:
        """A row for each horizon, a column for each model."""
        return pd.DataFrame({name: (e**2).mean() ** 0.5 for name, e in self.errors.items()})

    @property
    def coverage_by_horizon(self) -> pd.DataFrame:
        """The share of values inside the intervals: a row a horizon, and a column a model."""
        inside = {name: 0 * self.actual + each.inside for name, each in self._judged().items()}
        return pd.DataFrame({name: each.mean() for name, each in inside.items()})

    def _caption(self) -> str:
        origins, h = self.errors["naive"].shape
        caption = f"Forecasts of up to {h} step{'s' * (h > 1)} from {origins} origins"
        caption += f", with {100 * (self.level or USUAL_LEVEL):g}% intervals"
        without = [name for name, lower in self.lower.items() if np.isnan(lower.to_numpy()).all()]
        return caption + f" (none from {', '.join(without)})" * bool(without)

    def __repr__(self) -> str:
        table = self.scores.to_string(float_format="{:.4g}".format)
        return f"{self._caption()}\n{table}\n{WHERE}"

    def _repr_html_(self) -> str:
        table = self.scores.to_html(float_format="{:.4g}".format, border=0)
        return f"<p>{self._caption()}</p>{table}<p>{WHERE}</p>"

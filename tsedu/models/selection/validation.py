"""`ts.cross_validate`: score several models, and the naive forecasts, from a rolling origin."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from tsedu.concepts.base import Array
from tsedu.concepts.forecasting import IntervalScores, interval_measures, interval_score
from tsedu.concepts.selection import error_measures, rolling_errors
from tsedu.core import checks
from tsedu.core.api_hints import SuggestsAttributes, checks_keywords
from tsedu.core.calendar import format_label, resolve_period
from tsedu.core.checks import probability, real_numbers, warn, whole_number
from tsedu.core.progress import progress_bar
from tsedu.core.series import SeriesLike, trim_missing_ends
from tsedu.models.forecasting.accuracy import mase_scales, snap_to_interval
from tsedu.models.forecasting.baselines import naive_forecast, naive_variance
from tsedu.models.forecasting.result import Forecast
from tsedu.models.regressors.matching import match_regressors
from tsedu.models.selection.refitting import Fitter, model_fitters

DEFAULT_LEVEL = 0.95
FOOTER = "To use these numbers, read .scores."


@dataclass(frozen=True, eq=False, repr=False)
class Validation(SuggestsAttributes):
    """The errors and intervals of a rolling validation.

    Attributes
    ----------
    errors : dict of DataFrame
        For each model, actual less forecast: a row for each origin, a column for each horizon.
    scales : array
        For each origin, the mean absolute in-sample naive error that MASE and MSIS divide by.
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

    def _score_intervals(self) -> dict[str, IntervalScores]:
        y, level = self.actual.to_numpy(), self.level or DEFAULT_LEVEL
        scores = {}
        for name in self.lower:
            limits = self.lower[name].to_numpy(), self.upper[name].to_numpy()
            scores[name] = interval_score(snap_to_interval(y, *limits), *limits, level)
        return scores

    @property
    def scores(self) -> pd.DataFrame:
        """Each model's RMSE, MAE, MASE, coverage, interval score and MSIS, over all forecasts."""
        scales = self.scales[:, None]
        rows = {name: error_measures(e.to_numpy(), scales) for name, e in self.errors.items()}
        for name, result in self._score_intervals().items():
            rows[name] |= interval_measures(result, scales)
        return pd.DataFrame(rows).T.rename_axis("model")

    @property
    def table(self) -> pd.DataFrame:
        """RMSE, MAE and MASE of each model; or all of `scores`, if a level was asked for."""
        return self.scores if self.level else self.scores[["RMSE", "MAE", "MASE"]]

    @property
    def interval_scores(self) -> dict[str, pd.DataFrame]:
        """The score of every interval, laid out as the errors are."""
        return {name: 0 * self.actual + r.score for name, r in self._score_intervals().items()}

    @property
    def rmse_by_horizon(self) -> pd.DataFrame:
        """A row for each horizon, a column for each model."""
        return pd.DataFrame({name: (e**2).mean() ** 0.5 for name, e in self.errors.items()})

    @property
    def coverage_by_horizon(self) -> pd.DataFrame:
        """The share of values inside the intervals: a row a horizon, and a column a model."""
        results = self._score_intervals().items()
        return pd.DataFrame({name: (0 * self.actual + r.inside).mean() for name, r in results})

    def _caption(self) -> str:
        origins, h = self.errors["naive"].shape
        caption = f"Forecasts of up to {h} step{'s' if h > 1 else ''} from {origins} origins"
        caption += f", with {100 * (self.level or DEFAULT_LEVEL):g}% intervals"
        without = [name for name, lower in self.lower.items() if np.isnan(lower.to_numpy()).all()]
        return f"{caption} (none from {', '.join(without)})" if without else caption

    def __repr__(self) -> str:
        table = self.scores.to_string(float_format="{:.4g}".format)
        return f"{self._caption()}\n{table}\n{FOOTER}"

    def _repr_html_(self) -> str:
        table = self.scores.to_html(float_format="{:.4g}".format, border=0)
        return f"<p>{self._caption()}</p>{table}<p>{FOOTER}</p>"


@checks_keywords
def cross_validate(
    y: SeriesLike,
    order: Any,
    seasonal: Sequence[int] | None = None,
    *,
    h: int = 1,
    initial: int | None = None,
    step: int = 1,
    window: int | None = None,
    period: int | None = None,
    level: float | None = None,
    progress: bool = True,
    x: Any = None,
    **options: Any,
) -> Validation:
    """Score models on data that they have not seen, beside the naive and seasonal naive forecasts.

    Parameters
    ----------
    y : series
    order : a model, a list of models, or a dict of them by name
        A model is an order (p, d, q); a fitted model or an automatic forecast, whose settings are
        used again; or a function of the training data, such as `ts.ets` or `ts.auto_forecast`.
        It may return anything with a `forecast` method, a Forecast, or the h forecasts themselves,
        which have no intervals to score. If it requires an argument `h`, it is given that too.
    seasonal : (P, D, Q, s), optional
        As for `options`.
    h : int
        How many steps to forecast from each origin.
    initial : int, optional
        How many values precede the first forecast: by default `window`, or two thirds of the data.
    step : int
        How far the origin moves each time.
    window : int, optional
        Train on only this many values before each origin, as R's `tsCV` does; by default on all.
        MASE keeps the scale of all the values before the origin, so windows can be compared.
    period : int, optional
        For the seasonal naive forecast and MASE; by default from `seasonal` or the calendar.
        `ts.ets`, `ts.theta` and `ts.auto_forecast` are given it too.
    level : float, optional
        The level of every model's intervals; 0.95 by default. Their coverage and score are in
        the result's `scores` and, if a level is given, in its `table` too.
    progress : bool
        Show a progress bar when the work is long.
    x : table, term or list of these, optional
        Regressors for the whole of y. They go to the models that are given as orders, and to
        functions that have an argument `x`. A Fit keeps its own regressors, and takes their values
        from here if they are here. Each forecast is given the values of x that followed.
    **options
        For `ts.fit`, such as `box_cox=0`. They go to the models that are given as orders or, if
        there are none, replace the settings of the Fits. A warning names models that ignore them.

    Examples
    --------
    >>> ts.cross_validate([1, 2, 4, 3, 6, 4], (0, 0, 0), initial=4).table["MAE"].to_dict()
    {'ARIMA(0,0,0) with mean': 2.15, 'naive': 2.5}
    """
    if period is None and seasonal is not None and np.ndim(seasonal) and any(seasonal[:3]):
        period = seasonal[-1]
    allows_gaps = str(options.get("method", "ml")).lower() == "ml"
    given_period = 1 if period is None else whole_number(period, "period", 1, checks.MAX_PERIOD)
    data = match_regressors(y, x, given_period, gaps=allows_gaps, least=3)
    series = trim_missing_ends(data.y)
    n, s, step = len(series), resolve_period(series, period), whole_number(step, "step", 1)
    h = whole_number(h, "h", 1, n - 2)
    given_level = level if level is None else probability(level)
    level = given_level or DEFAULT_LEVEL
    models = model_fitters(order, seasonal, options, data, h, period)
    window = None if window is None else whole_number(window, "window", 2)
    default = window or min(2 * n // 3, n - h)
    first = whole_number(default if initial is None else initial, "initial", 1)
    if first + h > n:
        name = "window" if initial is None else "initial"
        raise ValueError(f"{name} + h = {first + h} is more than the {n} values in the series.")
    if window and window > first:
        raise ValueError(
            f"A window of {window} does not fit in the first {first} values. Raise initial, or "
            "leave it out."
        )
    if {"naive", "seasonal naive"} & set(models):
        raise ValueError("The names 'naive' and 'seasonal naive' are taken by the benchmarks.")
    forecasters = {name: partial(_forecast_rows, model) for name, model in models.items()}
    forecasters["naive"] = partial(_naive_rows, 1)
    if 1 < s <= (window or first):
        forecasters["seasonal naive"] = partial(_naive_rows, s)

    ends, values = np.arange(first, n - h + 1, step), series.to_numpy()
    origins = series.index[ends - 1].to_flat_index().rename("origin")
    horizons = pd.RangeIndex(1, h + 1, name="h")
    bar = progress_bar("Validating", "fits", len(ends) * len(forecasters), progress)
    errors, outputs = {}, {name: np.empty((3, len(ends), h)) for name in forecasters}

    first_warnings: list[Warning | str] = []  # one for each fit that gave any

    def as_table(rows: Array) -> pd.DataFrame:
        frame = pd.DataFrame(rows, origins, horizons)
        frame.attrs["step"] = step  # ts.diebold_mariano finds the forecasts' overlap from this
        return frame

    def forecast_from(name: str, end: int) -> Array:
        bar.update()
        start = end - (window or end)
        try:
            with checks.record_warnings() as caught:
                rows = forecasters[name](series.iloc[start:end].copy(), start, h, level)
        except ValueError as error:
            where = f"the {end - start} values up to {format_label(series.index[end - 1])}"
            raise ValueError(f"{name} failed on {where}. {error}") from error
        first_warnings.extend(warning.message for warning in caught[:1])
        if rows.shape[1] != h:
            raise ValueError(f"{name} gave {rows.shape[1]} forecasts, but h is {h}.")
        outputs[name][:, (end - first) // step] = rows
        return rows[0]

    with bar:
        for name in forecasters:
            errors[name] = as_table(rolling_errors(values, partial(forecast_from, name), ends))
    if first_warnings:
        warn(f"{len(first_warnings)} of the fits gave a warning. The first: {first_warnings[0]}")
    actual = as_table(values[ends[:, None] + np.arange(h)])
    lower, upper = ({name: as_table(rows[i]) for name, rows in outputs.items()} for i in (1, 2))
    return Validation(errors, mase_scales(values, ends, s), actual, lower, upper, given_level)


def _forecast_rows(model: Fitter, train: pd.Series, start: int, h: int, level: float) -> Array:
    """Return three rows: forecasts, lower limits and upper limits. Missing limits are NaN."""
    result = model(train, start)
    if isinstance(result, Forecast):
        return np.array([real_numbers(result.mean, "A forecast"), *result.interval(level)])
    return real_numbers(result, "A forecast") * np.array([[1], [np.nan], [np.nan]])


def _naive_rows(period: int, train: pd.Series, start: int, h: int, level: float) -> Array:
    """Return the same three rows for a naive forecast, with the intervals of a random walk."""
    y = train.to_numpy()
    mean = naive_forecast(y, h, period).to_numpy()
    half_width = ndtri((1 + level) / 2) * np.sqrt(naive_variance(y, h, period))
    return np.array([mean, mean - half_width, mean + half_width])

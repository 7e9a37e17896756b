"""`ts.cross_validate`: score several models, and the naive forecasts, from a rolling origin."""

import inspect
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from tsedu.concepts.base import Array
from tsedu.concepts.selection import rolling_errors
from tsedu.core.api_hints import checks_keywords
from tsedu.core.calendar import label, season_of
from tsedu.core.checks import (
    MAX_PERIOD,
    TseduWarning,
    probability,
    real_numbers,
    warn,
    warn_unused,
    whole_number,
)
from tsedu.core.progress import progress_bar
from tsedu.core.series import SeriesLike, trimmed
from tsedu.engine.orders import Orders
from tsedu.models.fitting.fit import evaluate, fit
from tsedu.models.fitting.result import Fit
from tsedu.models.forecasting.baselines import naive_errors, naive_forecast, naive_variance
from tsedu.models.forecasting.result import Forecast
from tsedu.models.regressors.matched import Regressors, with_regressors
from tsedu.models.selection.refitting import recipe_of, supplied
from tsedu.models.selection.scores import USUAL_LEVEL, Validation

Forecaster = Callable[[pd.Series], Any]


@checks_keywords
def cross_validate(
    y: SeriesLike,
    order: Any,
    seasonal: Sequence[int] | None = None,
    *,
    h: int = 1,
    initial: int | None = None,
    step: int = 1,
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
        A model is an order (p, d, q); a Fit or another result, whose settings are used again; or
        a function of the training data, such as `ts.ets` or `ts.auto_forecast`. It may return
        anything with a `forecast` method, a Forecast, or the h forecasts themselves, which have
        no intervals to score. If it requires an argument `h`, it is given that too.
    seasonal : (P, D, Q, s), optional
        As for `options`.
    h : int
        How many steps to forecast from each origin.
    initial : int, optional
        The length of the first training set; by default two thirds of the data.
    step : int
        How far the origin moves each time.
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
        there are none, replace the settings of the Fits. A notice names any that they miss.

    Examples
    --------
    >>> ts.cross_validate([1, 2, 4, 3, 6, 4], (0, 0, 0), initial=4).table["MAE"].to_dict()
    {'ARIMA(0,0,0) with mean': 2.15, 'naive': 2.5}
    """
    if period is None and seasonal is not None and np.ndim(seasonal) and any(seasonal[:3]):
        period = seasonal[-1]
    skips = str(options.get("method", "ml")).lower() == "ml"
    given = 1 if period is None else whole_number(period, "period", 1, MAX_PERIOD)
    data = with_regressors(y, x, given, gaps=skips, least=3)
    series = trimmed(data.y)
    n, s, step = len(series), season_of(series, period), whole_number(step, "step", 1)
    h = whole_number(h, "h", 1, n - 2)
    asked = level if level is None else probability(level)
    level = asked or USUAL_LEVEL
    models = _forecasters(order, seasonal, options, data, h, period)
    first = whole_number(min(2 * n // 3, n - h) if initial is None else initial, "initial", 1)
    if first + h > n:
        raise ValueError(f"initial + h = {first + h} is more than the {n} values in the series.")
    if {"naive", "seasonal naive"} & set(models):
        raise ValueError("The names 'naive' and 'seasonal naive' are taken by the benchmarks.")
    forecasters = {name: partial(_forecast, model) for name, model in models.items()}
    forecasters["naive"] = partial(_naive, 1)
    if 1 < s <= first:
        forecasters["seasonal naive"] = partial(_naive, s)

    ends, values = np.arange(first, n - h + 1, step), series.to_numpy()
    origins = series.index[ends - 1].to_flat_index().rename("origin")
    horizons = pd.RangeIndex(1, h + 1, name="h")
    bar = progress_bar("Validating", "fits", len(ends) * len(forecasters), progress)
    errors, made = {}, {name: np.empty((3, len(ends), h)) for name in forecasters}

    def laid_out(rows: Array) -> pd.DataFrame:
        frame = pd.DataFrame(rows, origins, horizons)
        frame.attrs["step"] = step  # tells ts.diebold_mariano how far the forecasts overlap
        return frame

    def forecast_from(name: str, end: int) -> Array:
        bar.update()
        try:
            rows = forecasters[name](series.iloc[:end].copy(), h, level)
        except ValueError as error:
            where = f"the {end} values up to {label(series.index[end - 1])}"
            raise ValueError(f"{name} failed on {where}. {error}") from error
        if rows.shape[1] != h:
            raise ValueError(f"{name} gave {rows.shape[1]} forecasts, but h is {h}.")
        made[name][:, (end - first) // step] = rows
        return rows[0]

    with bar, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", TseduWarning)
        for name in forecasters:
            errors[name] = laid_out(rolling_errors(values, partial(forecast_from, name), ends))
    if caught:
        warn(f"{len(caught)} of the fits gave a warning. The first: {caught[0].message}")
    actual = laid_out(values[ends[:, None] + np.arange(h)])
    lower, upper = ({name: laid_out(rows[i]) for name, rows in made.items()} for i in (1, 2))
    return Validation(errors, naive_errors(values, ends, s), actual, lower, upper, asked)


def _forecasters(
    models: Any,
    seasonal: Any,
    options: dict[str, Any],
    data: Regressors,
    h: int,
    period: int | None,
) -> dict[str, Forecaster]:
    several = isinstance(models, list | tuple) and not any(map(np.isscalar, models))
    listed = models.values() if isinstance(models, Mapping) else models if several else [models]
    if not listed:
        raise ValueError("There is no model to validate. Give an order, such as (1, 0, 0).")
    options = options if seasonal is None else {"seasonal": seasonal, **options}
    has_orders = not all(recipe_of(model) or isinstance(model, Fit) for model in listed)

    def named(model: Any) -> tuple[str, Forecaster]:
        missed, own_x = dict.fromkeys(options, True), data
        if recipe := recipe_of(model):
            name, model = recipe[0], supplied(recipe[1], h, period)
            if data.columns and "x" not in inspect.signature(model).parameters:
                model = partial(_without_x, name, model)
        elif not isinstance(model, Fit):
            name, missed = _name(model, options, data), {}
            model = partial(fit, order=model, **options)
        else:
            own_x = _regressors_of(model, data)
            missed = missed if has_orders or model.method == "given" else {}
            missed["x"] = bool(set(data.names) - set(own_x.names)) and not own_x.supplied
            name, model = _again(model, {} if has_orders else options, own_x)
        warn_unused(f"{name} keeps its own settings", **missed)
        return name, partial(_regression, model, own_x, h) if own_x.columns else model

    pairs = [named(model) for model in listed]
    if isinstance(models, Mapping):
        return {str(name): model for name, (_, model) in zip(models, pairs, strict=True)}
    if len(dict(pairs)) < len(pairs):
        raise ValueError("Two of the models have the same name. Pass a dict of them, by name.")
    return dict(pairs)


def _name(order: Any, options: dict[str, Any], data: Regressors) -> str:
    orders = Orders.checked(order, options.get("seasonal"), options.get("constant"))
    return replace(orders, regressors=data.names).holding(options.get("fixed")).name


def _again(model: Fit, options: dict[str, Any], data: Regressors) -> tuple[str, Forecaster]:
    """A Fit's name, and how to make it on other data."""
    if model.method == "given":  # the model was not estimated, so it is not estimated again
        orders = model.estimate.problem.orders
        held = {name: value for name, value in orders.fixed if name in data.names}
        known = partial(evaluate, model=model.model, box_cox=model.box_cox, fixed=held)
        return f"{model.name}, as given", model.update if held and not model.n_parameters else known
    own: dict[str, Any] = {
        "order": model.model.order,
        "seasonal": model.model.seasonal_order,
        "method": model.method,
        "constant": model.estimate.problem.orders.constant,
        "box_cox": model.box_cox,
        "fixed": dict(model.estimate.problem.orders.fixed),
    } | options
    name = _name(own["order"], own, data)
    if (lam := own["box_cox"]) is not None:
        name += f", λ = {lam if isinstance(lam, str) else format(lam, '.3g')}"
    return name, partial(fit, **own)


def _regressors_of(model: Fit, data: Regressors) -> Regressors:
    """A Fit's own regressors beside the series to validate, with any values that x has."""
    own = model.regressors
    given = pd.DataFrame(data.columns, data.y.index)
    table = {name: (given if name in given else model.x)[name] for name in own.supplied}
    return own.carried_to(replace(data, own=data.y.index), 0, table)


def _regression(model: Callable[..., Any], data: Regressors, h: int, train: pd.Series) -> Any:
    """Fit with x up to the origin, and forecast with the values that followed."""
    result, end = model(train, x=data.rows(0, len(train))), len(train)
    if not isinstance(result, Fit):
        return result
    future, needed = data.rows(end, end + h)[-1], result.regressors.supplied
    return result.forecast(h, x={name: future[name] for name in future if name in needed})


def _without_x(name: str, model: Forecaster, train: pd.Series, x: Any) -> Any:
    """A function that takes no x may still return a regression, whose forecast needs it."""
    result = model(train)
    warn_unused(
        f"{name} has no argument x", x=not (isinstance(result, Fit) and result.regressors.names)
    )
    return result


def _forecast(model: Forecaster, train: pd.Series, h: int, level: float) -> Array:
    """The forecasts, lower limits and upper limits in rows. Bare forecasts have no limits."""
    result = model(train)
    result = result.forecast(h) if hasattr(result, "forecast") else result
    if isinstance(result, Forecast):
        return np.array([real_numbers(result.mean, "A forecast"), *result.interval(level)])
    return real_numbers(result, "A forecast") * np.array([[1], [np.nan], [np.nan]])


def _naive(period: int, train: pd.Series, h: int, level: float) -> Array:
    """The same rows for a naive forecast, with the intervals of a random walk."""
    y = train.to_numpy()
    mean = naive_forecast(y, h, period).to_numpy()
    reach = ndtri((1 + level) / 2) * np.sqrt(naive_variance(y, h, period))
    return np.array([mean, mean - reach, mean + reach])

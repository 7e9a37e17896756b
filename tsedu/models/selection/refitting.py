"""Convert each kind of model that `ts.cross_validate` accepts to a function of a training set."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from tsedu.core.checks import warn_unused
from tsedu.core.matching import start_offset
from tsedu.core.series import trim_missing_ends
from tsedu.engine.orders import Orders
from tsedu.models.fitting.base import FittedModel
from tsedu.models.fitting.fit import fit
from tsedu.models.fitting.result import Fit
from tsedu.models.forecasting.combined import CombinedForecast
from tsedu.models.forecasting.result import Forecast
from tsedu.models.regressors.matching import Regressors
from tsedu.models.selection.auto_forecast import auto_forecast

# Takes a training series and its first position in y, and returns a fit or forecasts
Fitter = Callable[..., Any]


def _as_function(model: Any) -> tuple[str, Callable[..., Any]] | None:
    """Return a name and a function of the training data, or None for an order or a fitted model."""
    match model:
        case CombinedForecast(period=period, allow_negative=negative):
            return "auto_forecast", partial(auto_forecast, period=period, allow_negative=negative)
        case str() | Forecast():
            shown = repr(model) if isinstance(model, str) else "a forecast"
            raise ValueError(
                "A model is an order such as (1, 0, 1), a fit, or a function such as ts.ets, "
                f"with no quotation marks. It cannot be {shown}."
            )
    return (getattr(model, "__name__", "model"), model) if callable(model) else None


def _bind_arguments(function: Callable[..., Any], h: int, period: int | None) -> Callable[..., Any]:
    """Bind `h` if the function requires it, and `period` if tsedu's own function leaves it None."""
    try:
        _, *rest = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return function
    defaults = {parameter.name: parameter.default for parameter in rest}
    given = {"h": h} if defaults.get("h") is inspect.Parameter.empty else {}
    module = str(getattr(getattr(function, "func", function), "__module__", ""))
    if module.startswith("tsedu.") and period is not None and defaults.get("period", 1) is None:
        given["period"] = period
    return partial(function, **given)


def model_fitters(
    models: Any,
    seasonal: Any,
    options: dict[str, Any],
    data: Regressors,
    h: int,
    period: int | None,
) -> dict[str, Fitter]:
    """Return, by name, a function that fits each of the user's models and forecasts from it."""
    is_list = isinstance(models, list | tuple) and not any(map(np.isscalar, models))
    model_list = models.values() if isinstance(models, Mapping) else models if is_list else [models]
    if not model_list:
        raise ValueError("There is no model to validate. Give an order, such as (1, 0, 0).")
    options = options if seasonal is None else {"seasonal": seasonal, **options}
    has_orders = not all(_as_function(m) or isinstance(m, FittedModel) for m in model_list)

    def name_and_fitter(model: Any) -> tuple[str, Fitter]:
        ignored, model_x = dict.fromkeys(options, True), data
        if isinstance(model, Fit):  # it alone has regressors, and takes the options of `ts.fit`
            own_options = {} if has_orders or model.method == "given" else options
            settings = model._settings | own_options
            model_x = _with_fixed_columns(_regressors_of(model, data), settings["fixed"])
            name, fitter = _fit_name(model, settings, model_x), _refitter(model, data, own_options)
            ignored = {} if own_options else ignored
            ignored["x"] = not (model.regressors.supplied or set(data.names) <= set(model_x.names))
        elif isinstance(model, FittedModel):
            name, fitter, model_x = model.name, _refitter(model, data, {}), Regressors(data.y, {})
            ignored["x"] = bool(data.names)
        elif named_function := _as_function(model):
            name, model = named_function[0], _bind_arguments(named_function[1], h, period)
            if data.columns and "x" not in inspect.signature(model).parameters:
                model = partial(_call_without_x, name, model)
            fitter = partial(_call, model)
        else:
            name, ignored = _order_name(model, options, data), {}
            model_x = _with_fixed_columns(data, options.get("fixed"))
            fitter = partial(_call, partial(fit, order=model, **options))
        warn_unused(f"{name} keeps its own settings", **ignored)
        return name, partial(_forecast, fitter, model_x, h)

    pairs = [name_and_fitter(model) for model in model_list]
    if isinstance(models, Mapping):
        return {str(name): model for name, (_, model) in zip(models, pairs, strict=True)}
    if len(dict(pairs)) < len(pairs):
        raise ValueError("Two of the models have the same name. Pass a dict of them, by name.")
    return dict(pairs)


def _order_name(order: Any, options: dict[str, Any], data: Regressors) -> str:
    orders = Orders.from_arguments(order, options.get("seasonal"), options.get("constant"))
    return replace(orders, regressors=data.names).with_fixed(options.get("fixed")).name


def _fit_name(model: Fit, settings: dict[str, Any], data: Regressors) -> str:
    if model.method == "given":
        return f"{model.name}, as given"
    name = _order_name(settings["order"], settings, data)
    if (lam := settings["box_cox"]) is not None:
        name += f", λ = {lam if isinstance(lam, str) else format(lam, '.3g')}"
    return name


def _regressors_of(model: Fit, data: Regressors) -> Regressors:
    """Return a Fit's regressors on the dates of `data`, using the values in `data` if given."""
    regressors, start = model.regressors, start_offset(data.y, model.y)
    if not model.n_parameters and regressors.terms:  # as in `update`
        model._checked_start(start)
    given = pd.DataFrame(data.columns, data.y.index)
    table = {name: (given if name in given else model.x)[name] for name in regressors.supplied}
    return regressors.carried_to(replace(data, own=data.y.index), start or 0, table)


def _with_fixed_columns(data: Regressors, fixed: Any) -> Regressors:
    """If a term's β is fixed, give its values as data, so that a window does not restart t at 1."""
    is_fixed = fixed is not None and any(name in fixed for name in data.names)
    return replace(data, terms=(), supplied=data.names) if is_fixed else data


def _refitter(model: FittedModel, data: Regressors, options: dict[str, Any]) -> Fitter:
    """Return a function that refits the model. Its `start` counts from the first value of y."""
    offset = start_offset(trim_missing_ends(data.y), trim_missing_ends(model.y))
    refit: Fitter = partial(model._refit, **options)
    return lambda train, start, **x: refit(train, None if offset is None else offset + start, **x)


def _call(function: Callable[..., Any], train: pd.Series, start: int, **x: Any) -> Any:
    return function(train, **x)


def _forecast(model: Fitter, data: Regressors, h: int, train: pd.Series, start: int) -> Any:
    """Fit with any x up to the origin, and forecast with the values that followed."""
    end = start + len(train)
    result = model(train, start, x=data.rows(start, end)) if data.columns else model(train, start)
    if not isinstance(result, Fit):
        return result.forecast(h) if hasattr(result, "forecast") else result
    future, needed = data.rows(end, end + h)[-1], result.regressors.supplied
    return result._forecast_to_score(h, {name: future[name] for name in future if name in needed})


def _call_without_x(name: str, model: Callable[..., Any], train: pd.Series, x: Any) -> Any:
    """Call a function that has no argument x. Warn, unless it returns a regression Fit."""
    result = model(train)
    is_regression = isinstance(result, Fit) and result.regressors.names
    warn_unused(f"{name} has no argument x", x=not is_regression)
    return result

"""Convert each kind of model that `ts.cross_validate` accepts to a function of a training set."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from tsedu.core.checks import warn_unused
from tsedu.engine.ets_forms import argument_name
from tsedu.engine.orders import Orders
from tsedu.models.fitting.fit import evaluate, fit
from tsedu.models.fitting.result import Fit
from tsedu.models.forecasting.combined import CombinedForecast
from tsedu.models.forecasting.result import Forecast
from tsedu.models.regressors.matching import Regressors
from tsedu.models.selection.auto_forecast import auto_forecast
from tsedu.models.smoothing.ets import ets
from tsedu.models.smoothing.result import ETSFit
from tsedu.models.smoothing.theta import ThetaFit, theta

Forecaster = Callable[..., Any]  # takes a training series, and returns a fit or forecasts


def _as_function(model: Any) -> tuple[str, Forecaster] | None:
    """Return a name and a function that refits `model`, or None for an ARIMA order or a Fit."""
    match model:
        case CombinedForecast(period=period, allow_negative=negative):
            return "auto_forecast", partial(auto_forecast, period=period, allow_negative=negative)
        case ThetaFit():
            return model.name, partial(theta, period=model.period)
        case ETSFit():
            given = {argument_name(name): getattr(model.start, name) for name in model.given}
            return model.name, partial(ets, period=model.period, model=model.name, **given)
        case str() | Forecast():
            shown = repr(model) if isinstance(model, str) else "a forecast"
            raise ValueError(
                "A model is an order such as (1, 0, 1), a fit, or a function such as ts.ets, "
                f"with no quotation marks. It cannot be {shown}."
            )
    return (getattr(model, "__name__", "model"), model) if callable(model) else None


def _bind_arguments(function: Forecaster, h: int, period: int | None) -> Forecaster:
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
) -> dict[str, Forecaster]:
    """Return, by name, a function that fits each of the user's models to a training series."""
    is_list = isinstance(models, list | tuple) and not any(map(np.isscalar, models))
    model_list = models.values() if isinstance(models, Mapping) else models if is_list else [models]
    if not model_list:
        raise ValueError("There is no model to validate. Give an order, such as (1, 0, 0).")
    options = options if seasonal is None else {"seasonal": seasonal, **options}
    has_orders = not all(_as_function(model) or isinstance(model, Fit) for model in model_list)

    def name_and_fitter(model: Any) -> tuple[str, Forecaster]:
        ignored, model_x = dict.fromkeys(options, True), data
        if named_function := _as_function(model):
            name, model = named_function[0], _bind_arguments(named_function[1], h, period)
            if data.columns and "x" not in inspect.signature(model).parameters:
                model = partial(_call_without_x, name, model)
        elif not isinstance(model, Fit):
            name, ignored = _order_name(model, options, data), {}
            model = partial(fit, order=model, **options)
        else:
            model_x = _regressors_of(model, data)
            ignored = ignored if has_orders or model.method == "given" else {}
            ignored["x"] = bool(set(data.names) - set(model_x.names)) and not model_x.supplied
            name, model = _refitter(model, {} if has_orders else options, model_x)
        warn_unused(f"{name} keeps its own settings", **ignored)
        return name, partial(_forecast_with_x, model, model_x, h) if model_x.columns else model

    pairs = [name_and_fitter(model) for model in model_list]
    if isinstance(models, Mapping):
        return {str(name): model for name, (_, model) in zip(models, pairs, strict=True)}
    if len(dict(pairs)) < len(pairs):
        raise ValueError("Two of the models have the same name. Pass a dict of them, by name.")
    return dict(pairs)


def _order_name(order: Any, options: dict[str, Any], data: Regressors) -> str:
    orders = Orders.from_arguments(order, options.get("seasonal"), options.get("constant"))
    return replace(orders, regressors=data.names).with_fixed(options.get("fixed")).name


def _refitter(model: Fit, options: dict[str, Any], data: Regressors) -> tuple[str, Forecaster]:
    """Return a Fit's name, and a function that fits it to other data with the same settings."""
    if model.method == "given":  # the model was not estimated, so it is not estimated again
        orders = model.estimate.problem.orders
        fixed = {name: value for name, value in orders.fixed if name in data.names}
        known = partial(evaluate, model=model.model, box_cox=model.box_cox, fixed=fixed)
        is_all_fixed = fixed and not model.n_parameters
        return f"{model.name}, as given", model.update if is_all_fixed else known
    settings: dict[str, Any] = {
        "order": model.model.order,
        "seasonal": model.model.seasonal_order,
        "method": model.method,
        "constant": model.estimate.problem.orders.constant,
        "box_cox": model.box_cox,
        "fixed": dict(model.estimate.problem.orders.fixed),
    } | options
    name = _order_name(settings["order"], settings, data)
    if (lam := settings["box_cox"]) is not None:
        name += f", λ = {lam if isinstance(lam, str) else format(lam, '.3g')}"
    return name, partial(fit, **settings)


def _regressors_of(model: Fit, data: Regressors) -> Regressors:
    """Return a Fit's regressors on the dates of `data`, using the values in `data` if given."""
    regressors = model.regressors
    given = pd.DataFrame(data.columns, data.y.index)
    table = {name: (given if name in given else model.x)[name] for name in regressors.supplied}
    return regressors.carried_to(replace(data, own=data.y.index), 0, table)


def _forecast_with_x(model: Forecaster, data: Regressors, h: int, train: pd.Series) -> Any:
    """Fit with x up to the origin, and forecast with the values that followed."""
    result, end = model(train, x=data.rows(0, len(train))), len(train)
    if not isinstance(result, Fit):
        return result
    future, needed = data.rows(end, end + h)[-1], result.regressors.supplied
    return result.forecast(h, x={name: future[name] for name in future if name in needed})


def _call_without_x(name: str, model: Forecaster, train: pd.Series, x: Any) -> Any:
    """Call a function that has no argument x. Warn, unless it returns a regression Fit."""
    result = model(train)
    is_regression = isinstance(result, Fit) and result.regressors.names
    warn_unused(f"{name} has no argument x", x=not is_regression)
    return result

"""How a validation runs a function, or makes a result again, on each training set."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any

from tsedu.engine.ets_forms import WEIGHTS
from tsedu.models.forecasting.combined import CombinedForecast
from tsedu.models.forecasting.result import Forecast
from tsedu.models.selection.auto_forecast import auto_forecast
from tsedu.models.smoothing.ets import ets
from tsedu.models.smoothing.result import ETSFit
from tsedu.models.smoothing.theta import ThetaFit, theta

Recipe = Callable[..., Any]


def recipe_of(model: Any) -> tuple[str, Recipe] | None:
    """The name and the function behind a model that is no ARIMA order or Fit."""
    match model:
        case CombinedForecast(period=period, allow_negative=negative):
            return "auto_forecast", partial(auto_forecast, period=period, allow_negative=negative)
        case ThetaFit():
            return model.name, partial(theta, period=model.period)
        case ETSFit():
            given = {
                name if name in WEIGHTS else f"initial_{name}": getattr(model.start, name)
                for name in model.given
            }
            return model.name, partial(ets, period=model.period, model=model.name, **given)
        case str() | Forecast():
            shown = repr(model) if isinstance(model, str) else "a forecast"
            raise ValueError(
                "A model is an order such as (1, 0, 1), a fit, or a function such as ts.ets, "
                f"with no quotation marks. It cannot be {shown}."
            )
    return (getattr(model, "__name__", "model"), model) if callable(model) else None


def supplied(recipe: Recipe, h: int, period: int | None) -> Recipe:
    """Give h to a function that needs it, and a season to ours that would look for their own."""
    try:
        _, *rest = inspect.signature(recipe).parameters.values()
    except (TypeError, ValueError):
        return recipe
    defaults = {parameter.name: parameter.default for parameter in rest}
    given = {"h": h} if defaults.get("h") is inspect.Parameter.empty else {}
    is_ours = str(getattr(getattr(recipe, "func", recipe), "__module__", "")).startswith("tsedu.")
    if is_ours and period is not None and defaults.get("period", 1) is None:
        given["period"] = period
    return partial(recipe, **given)

"""Sorts a plot's arguments into data and model, and finds a series' axis values and labels."""

from typing import Any

import numpy as np
import pandas as pd

from tsedu import ARIMA
from tsedu.core.calendar.axis import is_increasing_numeric
from tsedu.core.calendar.labels import dates_of


def _find_model(source: Any) -> ARIMA | None:
    """Return `source` if it is an ARIMA model, its model if it is a fit, and otherwise None."""
    if isinstance(source, pd.Series | pd.DataFrame):  # `.model` could be a row or a column
        return None
    model = getattr(source, "model", source)
    return model if isinstance(model, ARIMA) else None


def as_model(source: Any) -> ARIMA:
    """Return `source` if it is an ARIMA model, or its model if it is a fit. Otherwise raise."""
    if (model := _find_model(source)) is None:
        raise TypeError(
            f"model must be a ts.ARIMA model or the result of ts.fit, not {type(source).__name__}."
        )
    return model


def data_and_model(source: Any, model: Any) -> tuple[Any, ARIMA | None]:
    """Return (data, model) for ``plot(y)``, ``plot(model)`` or ``plot(y, model=model)``."""
    if (source_model := _find_model(source)) is None:
        return source, None if model is None else as_model(model)
    if model is not None:
        raise TypeError("Two models were given. Put the data first, and one model in model=.")
    return None, source_model


def with_time_index(series: pd.Series) -> pd.Series:
    """Return the series indexed by its dates, else its increasing numbers, else its positions."""
    if (dates := dates_of(series.index)) is not None:
        return series.set_axis(dates.tz_localize(None))
    return series if is_increasing_numeric(series.index) else series.reset_index(drop=True)


def times(series: pd.Series) -> np.ndarray:
    """Return the position of each value on the time axis."""
    return with_time_index(series).index.to_numpy()


def time_label(series: pd.Series) -> str:
    """Return the label of the time axis."""
    index = with_time_index(series).index
    if isinstance(index, pd.DatetimeIndex):
        return "Date"
    return _name_as_label(index.name) if index.name else "Time t"


def value_label(series: pd.Series) -> str:
    """Return the label of the value axis: the series' name, and its units if they are known."""
    name = "Value" if series.name is None else _name_as_label(series.name)
    units = series.attrs.get("units")
    if not units:
        return name
    gap = "\n" if len(name) + len(units) > 26 else " "
    return f"{name}{gap}({units})".replace("$", r"\$")


def _name_as_label(name: object) -> str:
    words = str(name).replace("_", " ")
    return words[0].upper() + words[1:] if len(words) > 1 else words

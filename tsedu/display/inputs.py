"""Telling a plot's arguments apart, and finding the words for its axes."""

from typing import Any

import numpy as np
import pandas as pd

from tsedu import ARIMA
from tsedu.core.calendar.axis import counts_up
from tsedu.core.calendar.labels import dates_of


def find_model(source: Any) -> ARIMA | None:
    """A model itself, or the model of a fit. None for anything else."""
    if isinstance(source, pd.Series | pd.DataFrame):  # a label may be called "model"
        return None
    model = getattr(source, "model", source)
    return model if isinstance(model, ARIMA) else None


def as_model(source: Any, argument: str = "model") -> ARIMA:
    """A model itself, or the model of a fit."""
    model = find_model(source)
    if model is None:
        raise TypeError(
            f"{argument} must be a ts.ARIMA model or the result of ts.fit, "
            f"not {type(source).__name__}."
        )
    return model


def data_and_model(source: Any, model: Any) -> tuple[Any, ARIMA | None]:
    """Sort out ``plot(y)``, ``plot(model)`` and ``plot(y, model=model)``."""
    if (own := find_model(source)) is None:
        return source, None if model is None else as_model(model)
    if model is not None:
        raise TypeError("Two models were given. Put the data first, and one model in model=.")
    return None, own


def on_axis(series: pd.Series) -> pd.Series:
    """The series by its dates, its rising numbers, or else its positions, as a forecast goes on."""
    if (dates := dates_of(series.index)) is not None:
        return series.set_axis(dates.tz_localize(None))
    return series if counts_up(series.index) else series.reset_index(drop=True)


def times(series: pd.Series) -> np.ndarray:
    """Where a series' values go along the horizontal axis."""
    return on_axis(series).index.to_numpy()


def time_label(series: pd.Series) -> str:
    """The label of the horizontal axis."""
    index = on_axis(series).index
    if isinstance(index, pd.DatetimeIndex):
        return "Date"
    return _plain(index.name) if index.name else "Time t"


def value_label(series: pd.Series, name: str | None = None) -> str:
    """The label of the vertical axis: the series' name, and its units if they are known."""
    name = name or ("Value" if series.name is None else _plain(series.name))
    units = series.attrs.get("units")
    if not units:
        return name
    gap = "\n" if len(name) + len(units) > 26 else " "
    return f"{name}{gap}({units})".replace("$", r"\$")


def _plain(name: object) -> str:
    words = str(name).replace("_", " ")
    return words[0].upper() + words[1:] if len(words) > 1 else words

"""The fan chart: a series, its forecast and the prediction intervals."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb

from tsedu import Forecast
from tsedu.core.api_hints import checks_keywords
from tsedu.core.checks import whole_number
from tsedu.core.matching import forecast_rows, is_numbered, match_labels
from tsedu.core.series import as_series
from tsedu.display.figures import one_panel
from tsedu.display.inputs import times, value_label, with_time_index
from tsedu.display.series import draw_series
from tsedu.display.style import BLUE, INK, ORANGE


@checks_keywords
def plot_forecast(
    forecast: Forecast,
    *,
    levels: Sequence[float] | None = None,
    actual: Any = None,
    history: int | None = None,
    title: str | None = None,
    ylabel: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot a series and its forecast, in a fan of prediction intervals.

    Parameters
    ----------
    forecast : Forecast
        The result of ``fit.forecast(h)``.
    levels : sequence of float, optional
        The intervals to shade. By default 0.5, 0.8 and the forecast's own level.
    actual : series, optional
        Held-out values. Without dates or years of their own, they start at the first forecast.
    history : int, optional
        How many of the last observations to show. By default, all.
    title, ylabel : str, optional
    ax : Axes, optional
        Where to draw. By default, on a new figure.

    Examples
    --------
    >>> fit = ts.fit(ts.datasets.load("lake_huron"), (2, 0, 0))
    >>> ts.plot_forecast(fit.forecast(10), history=40).get_xlabel()
    'Date'
    """
    if not isinstance(forecast, Forecast):
        raise TypeError(
            f"plot_forecast needs a forecast, not {type(forecast).__name__}. "
            "Make one with fit.forecast(h)."
        )
    if history is not None:
        history = whole_number(history, "history", 1)
    chosen = [0.5, 0.8, forecast.level] if levels is None else np.atleast_1d(levels).tolist()
    intervals = {level: forecast.interval(level) for level in sorted(set(chosen), reverse=True)}
    past = with_time_index(forecast.history).iloc[-(history or 0) :]
    held_out = None if actual is None else _align_with_forecast(actual, forecast)
    future = times(forecast.mean)
    marker = "o" if len(future) <= 3 else ""
    description = f"A series and its forecast {len(future)} steps ahead, with prediction intervals."
    with one_panel(ax, description, title, height=3.4) as ax:
        draw_series(ax, past, color=BLUE, label="observed")
        ax.plot(future, forecast.mean, color=ORANGE, marker=marker, label="forecast")
        strengths = np.linspace(0.18, 0.5, len(intervals))  # the widest interval is the palest
        for strength, (level, (lower, upper)) in zip(strengths, intervals.items(), strict=True):
            shade = tuple(1 - strength * (1 - np.array(to_rgb(ORANGE))))
            style: dict[str, Any] = {"color": shade, "label": f"{100 * level:g}%", "zorder": 1}
            if len(future) == 1:  # a fan of one step has no width to fill
                ax.vlines(future, lower, upper, linewidth=8, **style)
            else:
                ax.fill_between(future, lower, upper, linewidth=0, **style)
        if held_out is not None:
            ax.plot(*held_out, ".", color=INK, label="actual")
        ax.set_ylabel(ylabel or value_label(past))
        ax.legend(ncols=3)
    return ax


def _align_with_forecast(actual: Any, forecast: Forecast) -> tuple[np.ndarray, np.ndarray]:
    """Return the places of the held-out values on the forecast's time axis, and those values."""
    series, future, names = as_series(actual, gaps=True), forecast.mean, ("actual", "the forecast")
    values, places = series.to_numpy(), times(series)
    rows = None if is_numbered(series) else match_labels(series, future, names)
    are_dates = places.dtype.kind == "M", times(future).dtype.kind == "M"
    if rows is None or ((rows < 0).all() and not all(are_dates)):
        rows = forecast_rows(series, future.iloc[: len(series)], names)
    elif are_dates[0] == are_dates[1]:  # the other values can be drawn at their own times
        places = places.astype(np.result_type(places, times(future)))
        places[rows[rows >= 0]] = times(future)[rows >= 0]
        return places, values
    return times(future)[np.flatnonzero(rows >= 0)], values[rows[rows >= 0]]

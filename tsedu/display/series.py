"""Time plots of a series and of its decomposition."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from tsedu.core.api_hints import checks_keywords
from tsedu.core.series import as_series
from tsedu.display.figures import new_figure, one_panel
from tsedu.display.inputs import time_label, times, value_label
from tsedu.display.style import BLUE, GREY, ORANGE, ROW_LEGEND
from tsedu.models.decomposition.result import Decomposition


@checks_keywords
def plot_series(
    y: Any,
    *,
    title: str | None = None,
    ylabel: str | None = None,
    label: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot a series against time. Missing values leave gaps in the line.

    Parameters
    ----------
    y : series
        Its dates, its name and ``y.attrs["units"]`` label the axes, if it has them.
    title, ylabel : str, optional
        Give `ylabel` after your own arithmetic: ``np.log(y)`` keeps the name and units of `y`.
    label : str, optional
        A name for the legend, when several series share one Axes.
    ax : Axes, optional
        Where to draw. By default, on a new figure.

    Examples
    --------
    >>> ts.plot_series(ts.white_noise(100, seed=1)).get_xlabel()
    'Time t'
    """
    series = as_series(y, gaps=True)
    with one_panel(ax, f"Time plot of a series of {len(series)} values.", title) as ax:
        draw_series(ax, series, label=label)
        ax.set_ylabel(ylabel or value_label(series))
        if label:
            ax.legend()
    return ax


@checks_keywords
def plot_decomposition(parts: Decomposition, *, title: str | None = None) -> Figure:
    """Plot a series and its seasonally adjusted values, above its trend, season and remainder.

    The trend has the scale of the data. The remainder has that of the season, so that their
    sizes can be compared. Circles mark the values to which a robust fit gave no weight.
    Several seasons have a panel each.

    Parameters
    ----------
    parts : Decomposition
        The result of `ts.decompose`.
    title : str, optional

    Examples
    --------
    >>> len(ts.plot_decomposition(ts.decompose(ts.datasets.load("air_passengers"))).axes)
    4
    """
    if not isinstance(parts, Decomposition):
        given = type(parts).__name__
        raise TypeError(f"plot_decomposition needs the result of ts.decompose(y), not {given}.")
    description = f"{parts.name}: the series, its trend, its season and its remainder."
    several = len(parts.periods) > 1
    seasons = {f"Season of {s}" if several else "Seasonal": S for s, S in parts.seasons.items()}
    panels = {"Trend": parts.trend, **seasons, "Remainder": parts.remainder}
    with new_figure(description, height=1.45 * (1 + len(panels))) as figure:
        data, trend, *others, remainder = axes = figure.subplots(1 + len(panels), sharex=True)
        trend.sharey(data)
        for ax in *others[1:], remainder:
            ax.sharey(others[0])
        draw_series(data, parts.y, color=BLUE, label="Data")
        draw_series(data, parts.adjusted, color=ORANGE, label="Seasonally adjusted")
        data.set_ylabel(textwrap.fill(value_label(parts.y), 16))
        data.legend(loc="lower right", bbox_to_anchor=(1, 0.95), **ROW_LEGEND)
        for ax, (name, part) in zip(axes[1:], panels.items(), strict=True):
            draw_series(ax, part, color=BLUE)
            ax.set_ylabel(name)
        for ax in *others, remainder:
            ax.axhline(int(parts.multiplicative), color=GREY, linewidth=0.8)
        if (outliers := parts.weights.to_numpy() == 0).any():
            where = times(parts.y)[outliers], parts.remainder.to_numpy()[outliers]
            remainder.plot(*where, "o", color=ORANGE, fillstyle="none", label="Given no weight")
            remainder.legend(loc="lower right", bbox_to_anchor=(1, 0.95))
        for ax in axes[:-1]:
            ax.set_xlabel("")
        figure.align_ylabels()
        data.set_title(title or parts.name)
    return figure


def is_isolated(series: pd.Series) -> np.ndarray:
    """Return True at each value whose neighbours are both missing, so that no line reaches it."""
    known = np.pad(series.notna().to_numpy(), 1)
    return known[1:-1] & ~known[:-2] & ~known[2:]


def draw_series(ax: Axes, series: pd.Series, **style: Any) -> None:
    """Draw a series as a line, with a dot at each isolated value."""
    x, isolated = times(series), is_isolated(series)
    if isolated.any():
        style |= {"marker": ".", "markevery": isolated.tolist()}
    ax.plot(x, series.to_numpy(), linewidth=1.1, **style)
    ax.set_xlabel(time_label(series))
    if x.dtype.kind == "M":
        locator = AutoDateLocator(minticks=3, maxticks=9)
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(ConciseDateFormatter(locator))

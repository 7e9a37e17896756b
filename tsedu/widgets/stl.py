"""The STL explorer: how the two windows divide a series into trend, season and remainder."""

import numpy as np
from matplotlib.figure import Figure

from tsedu import decompose
from tsedu.data.datasets import load
from tsedu.display.style import BLUE, GREEN, GREY, ORANGE, PURPLE
from tsedu.widgets.controls import checkbox, choice, stepped_slider
from tsedu.widgets.explorer import Explorer
from tsedu.widgets.panels import Line, Note, legend_above

SERIES = {
    "UK gas": "uk_gas",
    "Visitors from Japan": "arrivals_japan",
    "Visitors from the UK": "arrivals_uk",
}
SEASONAL_WINDOWS = 3, 5, 7, 9, 11, 15, 21, 35, "periodic"
TREND_WINDOWS = 3, 5, 7, 9, 13, 21, 41, 81, 201
QUARTER_STYLES = (BLUE, "o"), (GREEN, "s"), (ORANGE, "^"), (PURPLE, "D")


def stl_explorer(
    *,
    series: str = "uk_gas",
    seasonal_window: int | str = 11,
    trend_window: int = 7,
    robust: bool = False,
) -> Explorer:
    """Split the log of a quarterly series by STL, and move its two windows.

    Parameters
    ----------
    series : {"uk_gas", "arrivals_japan", "arrivals_uk"}
    seasonal_window : {3, 5, 7, 9, 11, 15, 21, 35, "periodic"}
        In years.
    trend_window : {3, 5, 7, 9, 13, 21, 41, 81, 201}
        In quarters.
    robust : bool
        Whether outliers lose their weight.

    Examples
    --------
    >>> ts.widgets.stl_explorer(seasonal_window="periodic").status
    'The remainder has standard deviation 0.1...'
    """
    controls = {
        "seasonal_window": stepped_slider("Seasonal window", seasonal_window, SEASONAL_WINDOWS),
        "trend_window": stepped_slider("Trend window", trend_window, TREND_WINDOWS),
        "series": choice("Series", series, SERIES),
        "robust": checkbox("Robust", robust),
    }
    return _STLExplorer(controls, seed=None)


class _STLExplorer(Explorer):
    description = (
        "The log of a quarterly series with its STL trend, each quarter's detrended values with "
        "the seasonal part drawn through them, and the remainder."
    )

    def build(self, figure: Figure) -> None:
        self.axes = axes = figure.subplot_mosaic([["trend", "season"], ["remainder", "season"]])
        axes["trend"].set(title="Data and trend", ylabel="Log")
        axes["season"].set(title="Season", xlabel="Year", ylabel="Log, less the trend")
        axes["remainder"].set(title="Remainder", xlabel="Year", ylabel="Log", ylim=(-0.62, 0.62))
        axes["remainder"].axhline(0, color=GREY, linewidth=0.6)
        self.data = Line(axes["trend"], color=BLUE, linewidth=0.7)
        self.trend = Line(axes["trend"], color=ORANGE, linewidth=1.8)
        self.remainder = Line(axes["remainder"], color=BLUE, linewidth=1)
        self.outliers = Line(axes["remainder"], color=ORANGE, ls="", marker="o", fillstyle="none")
        self.note = Note(axes["remainder"], 0.98, 0.9, ha="right")
        self.seasons = [Line(axes["season"], color=colour) for colour, _ in QUARTER_STYLES]
        self.detrended = [
            Line(axes["season"], color=colour, ls="", marker=marker, ms=3, label=f"Q{j + 1}")
            for j, (colour, marker) in enumerate(QUARTER_STYLES)
        ]
        legend_above(axes["season"])
        self.loaded_series = ""

    def update(
        self, seasonal_window: int | str, trend_window: int, series: str, robust: bool
    ) -> str:
        if series != self.loaded_series:
            self._load(series)
        y, years = self.y, self.years
        parts = decompose(
            y, 4, "stl", seasonal_window=seasonal_window, trend_window=trend_window, robust=robust
        )
        work, ignored = parts.working, parts.weights.to_numpy() == 0
        self.data.show(years, y)
        self.trend.show(years, work.trend)
        self.remainder.show(years, work.remainder)
        self.outliers.show(years[ignored], work.remainder[ignored])
        self.note.count_off_scale(work.remainder)
        for j in range(4):  # each series starts in a first quarter
            self.detrended[j].show(years[j::4], (y - work.trend)[j::4])
            self.seasons[j].show(years[j::4], work.seasonal[j::4])
        circled = f" Values given no weight, and circled: {ignored.sum()}." if robust else ""
        return (
            f"The remainder has standard deviation {work.remainder.std():.3f}. The strength of the "
            f"trend is {parts.trend_strength:.2f}, and of the season {parts.seasonal_strength:.2f}."
        ) + circled

    def _load(self, series: str) -> None:
        y = load(series)
        self.y, self.years = np.log(y.to_numpy()), y.index[0].year + np.arange(len(y)) / 4
        for ax in self.axes.values():
            ax.set_xlim(self.years[0] - 0.5, self.years[-1] + 0.5)
        self.axes["trend"].set_ylim(self.y.min() - 0.15, self.y.max() + 0.15)
        self.axes["season"].set_ylim(-0.95, 0.95)
        self.loaded_series = series

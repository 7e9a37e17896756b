"""The smoothing explorer: what Holt–Winters' weights do to the level, slope and season."""

import numpy as np
from matplotlib.figure import Figure

from tsedu import ets
from tsedu.concepts.decomposition import classical_decomposition
from tsedu.concepts.smoothing import Parameters, ets_forecast, ets_recursion
from tsedu.data.datasets import load
from tsedu.display.style import BLUE, GREEN, GREY, ORANGE
from tsedu.widgets.controls import Action, choice, slider
from tsedu.widgets.explorer import Caution, Explorer
from tsedu.widgets.panels import Line, Note, legend_above
from tsedu.widgets.stl import QUARTER_STYLES, SERIES

HORIZON, N_FIRST = 20, 12  # quarters forecast, and quarters that give the initial states


def smoothing_explorer(
    *,
    series: str = "uk_gas",
    alpha: float = 0.2,
    beta: float = 0.02,
    gamma: float = 0.2,
    phi: float = 1.0,
) -> Explorer:
    """Run additive Holt–Winters on the log of a quarterly series, with weights of your choice.

    The initial states come from the first three years. "Best weights" finds the α, β and γ with
    the least squared errors, for those states and the φ that is set.

    Parameters
    ----------
    series : {"uk_gas", "arrivals_japan", "arrivals_uk"}
    alpha, beta, gamma : float
        The shares of each error that go to the level, the slope and the season. β is at most 0.5.
    phi : float
        The damping, from 0.8 to 1.

    Examples
    --------
    >>> ts.widgets.smoothing_explorer(alpha=0.1, beta=0.3).status
    '... These weights are outside the usual range, β ≤ α ≤ 1 − γ.'
    """
    return _SmoothingExplorer(series, alpha, beta, gamma, phi)


class _SmoothingExplorer(Explorer):
    description = (
        "The log of a quarterly series with its smoothed level and five years of forecasts, above "
        "the smoothed slope and the seasonal term of each quarter."
    )

    def __init__(self, series: str, alpha: float, beta: float, gamma: float, phi: float) -> None:
        controls = {
            "alpha": slider("Level α", alpha, 0.0, 1.0, 0.01),
            "beta": slider("Slope β", beta, 0.0, 0.5, 0.01),
            "gamma": slider("Season γ", gamma, 0.0, 1.0, 0.01),
            "phi": slider("Damping φ", phi, 0.8, 1.0, 0.01),
            "series": choice("Series", series, SERIES),
            "best": Action("Best weights", self._choose_best),
        }
        super().__init__(controls, seed=None)

    def build(self, figure: Figure) -> None:
        self.axes = axes = figure.subplot_mosaic([["level", "level"], ["slope", "season"]])
        axes["level"].set(title="Level and forecast", ylabel="Log")
        for name, label, y_max in ("slope", "Log, per quarter", 0.12), ("season", "Log", 1.0):
            axes[name].set(title=name.capitalize(), xlabel="Year", ylabel=label)
            axes[name].set_ylim(-y_max, y_max)
            axes[name].axhline(0, color=GREY, linewidth=0.6)
        self.data = Line(axes["level"], color=BLUE, linewidth=0.7, label="data")
        self.level = Line(axes["level"], color=ORANGE, linewidth=1.8, label="level")
        self.forecast = Line(axes["level"], color=GREEN, linestyle="--", label="forecast")
        self.slope = Line(axes["slope"], color=ORANGE)
        self.seasons = [
            Line(axes["season"], color=colour, marker=marker, ms=3, label=f"Q{j + 1}")
            for j, (colour, marker) in enumerate(QUARTER_STYLES)
        ]
        self.notes = {name: Note(ax, 0.02, 0.92, ha="left") for name, ax in axes.items()}
        legend_above(axes["level"])
        legend_above(axes["season"])
        self.loaded_series = ""

    def update(self, alpha: float, beta: float, gamma: float, phi: float, series: str) -> str:
        if series != self.loaded_series:
            self._load(series)
        run = ets_recursion(self.y, Parameters(alpha, beta, gamma, phi, *self.initial))
        last = Parameters(alpha, beta, gamma, phi, run.level[-1], run.slope[-1], run.season[-4:])
        future = ets_forecast(last, 0.0, HORIZON, False, False).mean
        past, ahead = self.years[:-HORIZON], self.years[-HORIZON:]
        self.data.show(past, self.y)
        self.level.show(past, run.level[1:])
        self.forecast.show(ahead, future)
        self.slope.show(past, run.slope[1:])
        for j, line in enumerate(self.seasons):
            line.show(past[j::4], run.season[4:][j::4])
        self.notes["level"].flag_off_scale(np.append(run.level, future))
        self.notes["slope"].flag_off_scale(run.slope)
        self.notes["season"].flag_off_scale(run.season)

        rmse = np.sqrt(np.mean((self.y - run.fitted) ** 2))
        status = (
            f"The one-step errors have RMSE {rmse:.3f}. "
            f"The last slope is {run.slope[-1]:.3f} a quarter."
        ).replace(" -", " −")
        if beta > alpha or alpha + gamma > 1 + 1e-9:
            return Caution(f"{status} These weights are outside the usual range, β ≤ α ≤ 1 − γ.")
        return status

    def _choose_best(self) -> None:
        level, slope, season = self.initial
        given = {"initial_level": level, "initial_slope": slope, "initial_season": season}
        best = ets(self.y, 4, "AAA", phi=self.settings["phi"], **given).coef
        for name in "alpha", "beta", "gamma":
            self.controls[name].value = round(best[name], 2)

    def _load(self, series: str) -> None:
        y = load(series)
        self.y = np.log(y.to_numpy())
        self.years = y.index[0].year + np.arange(len(y) + HORIZON) / 4
        first = classical_decomposition(self.y[:N_FIRST], 4)
        slope, level = np.polyfit(np.arange(1, N_FIRST + 1), self.y[:N_FIRST] - first.seasonal, 1)
        self.initial = level, slope, first.pattern
        for name, ax in self.axes.items():
            ax.set_xlim(self.years[0] - 0.5, self.years[-1 if name == "level" else -HORIZON] + 0.5)
        self.axes["level"].set_ylim(self.y.min() - 0.2, self.y.max() + 0.7)
        self.loaded_series = series

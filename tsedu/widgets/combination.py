"""Three methods and their combination forecast a real series, and their misses are counted."""

from functools import cache

import numpy as np
from matplotlib.figure import Figure
from scipy.special import ndtri

from tsedu.concepts.base import Array
from tsedu.concepts.forecasting import interval_score
from tsedu.core.checks import suppress_warnings
from tsedu.data import datasets
from tsedu.display.style import AMBER, BLUE, GREEN, GREY, INK, ORANGE, PURPLE
from tsedu.models.forecasting.combined import CombinedForecast
from tsedu.models.selection.auto_forecast import auto_forecast
from tsedu.widgets.controls import choice, slider, stepped_slider
from tsedu.widgets.explorer import Explorer
from tsedu.widgets.panels import Band, Line

WINDOW, H, ORIGINS = 24, 8, 6
STEPS, FACTORS = np.arange(1, H + 1), np.linspace(0.5, 3, 26)
SERIES = {
    "Internet users": "www_usage",
    "US unemployment": "us_unemployment",
    "Nile flow": "nile",
}
LOOKS = {"ARIMA": (GREEN, "-"), "ETS": (PURPLE, "--"), "theta": (AMBER, "-.")}
POOLS = {"mean of the three": "mean", "+ disagreement": "disagreement", "+ estimation": "all"}


def combination_explorer(
    *, series: str = "www_usage", method: str = "ARIMA", level: float = 0.95, widen: float = 1.0
) -> Explorer:
    """Count how often intervals hold a real series, for each member and for their combination.

    At each of six origins the methods see the last 24 values, and forecast the next eight.

    Parameters
    ----------
    series : {"www_usage", "us_unemployment", "nile"}
    method : {"ARIMA", "ETS", "theta", "mean", "disagreement", "all"}
        A member; or their mean, with their mean variance, with their disagreement added, or with
        all that `ts.auto_forecast` adds.
    level : {0.5, 0.8, 0.9, 0.95, 0.99}
    widen : float
        From 0.5 to 3. It multiplies the width of every interval.

    Examples
    --------
    >>> ts.widgets.combination_explorer().status
    'The 95% intervals hold ... of 48 outcomes...'
    """
    controls = {
        "series": choice("Series", series, SERIES),
        "method": choice("Interval", method, {name: name for name in LOOKS} | POOLS),
        "level": stepped_slider("Level", level, (0.5, 0.8, 0.9, 0.95, 0.99)),
        "widen": slider("Widen ×", widen, 0.5, 3.0, 0.1),
    }
    return _CombinationExplorer(controls, seed=None)


@cache
def trials(series: str) -> tuple[Array, dict[int, CombinedForecast]]:
    """The values, and a forecast from each origin. No two forecast the same value."""
    y = datasets.load(series).to_numpy()
    ends = np.linspace(WINDOW, len(y) - H, ORIGINS).astype(int).tolist()
    with suppress_warnings():
        return y, {T: auto_forecast(y[T - WINDOW : T], H, allow_negative=True) for T in ends}


def centre_and_reach(forecast: CombinedForecast, method: str, level: float) -> tuple[Array, Array]:
    """The middle of a method's intervals, and half their width."""
    pool, z = forecast.prediction.working, ndtri((1 + level) / 2)
    if method in LOOKS:
        member = forecast.members[method].prediction
        return member.mean, z * np.sqrt(member.variance)
    if method == "all":
        return pool.mean, forecast.prediction.multiplier(level) * np.sqrt(pool.variance)
    return pool.mean, z * np.sqrt(pool.within + pool.between * (method == "disagreement"))


class _CombinationExplorer(Explorer):
    description = (
        "A real series with six forecasts by ARIMA, ETS and theta, and crosses on the outcomes "
        "that the intervals miss. Below are the coverage at each step, and the interval score as "
        "the intervals are widened."
    )

    def build(self, figure: Figure) -> None:
        axes = figure.subplot_mosaic("AA;BC", height_ratios=[1.7, 1])
        self.top, left, right = axes.values()
        self.top.set(xlabel="Time t")
        self.bands = [Band(self.top) for _ in range(ORIGINS)]
        self.bands[0].artist.set_label("interval")
        self.data = Line(self.top, color=BLUE, linewidth=1.2, label="observed")
        self.members = {
            name: Line(self.top, color=colour, linestyle=dash, linewidth=1.2, label=name)
            for name, (colour, dash) in LOOKS.items()
        }
        self.mean = Line(self.top, color=ORANGE, linewidth=2, label="mean")
        self.misses = Line(self.top, color=INK, marker="x", linestyle="", label="missed")
        figure.legend(loc="outside upper center", ncols=7, columnspacing=1.2)
        left.set(xlim=(0.5, H + 0.5), ylim=(0, 105), xlabel="Steps ahead", ylabel="Inside (%)")
        self.promise = Line(left, color=GREY, linestyle="--")
        self.coverage = Line(left, color=BLUE, marker="o")
        right.set(xlim=(0.4, 3.1), ylim=(0.8, 3), xlabel="Widen ×", ylabel="Score ÷ least")
        self.curve, self.here = Line(right, color=BLUE), Line(right, color=ORANGE, marker="o")

    def update(self, series: str, method: str, level: float, widen: float) -> str:
        y, made = trials(series)
        times = np.array(list(made))[:, None] + STEPS - 1
        centre, reach = np.stack([centre_and_reach(f, method, level) for f in made.values()], 1)
        lower, upper = centre - widen * reach, centre + widen * reach
        judged = interval_score(y[times], lower, upper, level)
        name, room = next(k for k in SERIES if SERIES[k] == series), 0.45 * np.ptp(y)
        if self.top.get_ylabel() != name:
            self.top.set(xlim=(0, len(y)), ylim=(y.min() - room, y.max() + room), ylabel=name)
            self.canvas.lay_out_again()
        self.data.show(np.arange(len(y)), y)
        for band, *limits in zip(self.bands, times, lower, upper, strict=True):
            band.show(*limits)
        for member, line in self.members.items():
            line.show_rows(times, [f.members[member].prediction.mean for f in made.values()])
        self.mean.show_rows(times, [f.prediction.mean for f in made.values()])
        missed = times[judged.inside == 0]
        self.misses.show(missed, y[missed])
        self.promise.show([0, H + 1], [100 * level] * 2)
        self.coverage.show(STEPS, 100 * judged.inside.mean(axis=0))
        each = FACTORS[:, None, None] * reach
        scores = interval_score(y[times], centre - each, centre + each, level).score.mean((1, 2))
        self.curve.show(FACTORS, scores / scores.min())
        self.here.show([widen], [min(judged.score.mean() / scores.min(), 3)])
        return (
            f"The {level:.0%} intervals hold {judged.inside.sum():.0f} of {times.size} outcomes, "
            f"or {judged.inside.mean():.0%}. Their mean width is {np.mean(upper - lower):.4g}, "
            f"and their interval score is {judged.score.mean():.4g}. The MAE is "
            f"{np.abs(y[times] - centre).mean():.3g}."
        )

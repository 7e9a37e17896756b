"""The combination explorer: the interval coverage of three methods and of their combination."""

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
STEPS, WIDTH_FACTORS = np.arange(1, H + 1), np.linspace(0.5, 3, 26)
SERIES = {"Internet users": "www_usage", "US unemployment": "us_unemployment", "Nile flow": "nile"}
MEMBER_STYLES = {"ARIMA": (GREEN, "-"), "ETS": (PURPLE, "--"), "theta": (AMBER, "-.")}
COMBINED = {"mean of the three": "mean", "+ disagreement": "disagreement", "+ estimation": "all"}


def combination_explorer(
    *, series: str = "www_usage", method: str = "ARIMA", level: float = 0.95, widen: float = 1.0
) -> Explorer:
    """Count how often intervals contain a real series, for each method and their combination.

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
        "method": choice("Interval", method, {name: name for name in MEMBER_STYLES} | COMBINED),
        "level": stepped_slider("Level", level, (0.5, 0.8, 0.9, 0.95, 0.99)),
        "widen": slider("Widen ×", widen, 0.5, 3.0, 0.1),
    }
    return _CombinationExplorer(controls, seed=None)


@cache
def rolling_forecasts(series: str) -> tuple[Array, dict[int, CombinedForecast]]:
    """Return the values, and a forecast for each origin. The forecast periods do not overlap."""
    y = datasets.load(series).to_numpy()
    ends = np.linspace(WINDOW, len(y) - H, ORIGINS).astype(int).tolist()
    with suppress_warnings():
        return y, {T: auto_forecast(y[T - WINDOW : T], H, allow_negative=True) for T in ends}


def centre_and_margin(forecast: CombinedForecast, method: str, level: float) -> tuple[Array, Array]:
    """Return the midpoints of a method's intervals, and their margins (half-widths)."""
    combined, z = forecast.prediction.working, ndtri((1 + level) / 2)
    if method in MEMBER_STYLES:
        member = forecast.members[method].prediction
        return member.mean, z * np.sqrt(member.variance)
    if method == "all":
        return combined.mean, forecast.prediction.multiplier(level) * np.sqrt(combined.variance)
    variance = combined.within + combined.between if method == "disagreement" else combined.within
    return combined.mean, z * np.sqrt(variance)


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
            for name, (colour, dash) in MEMBER_STYLES.items()
        }
        self.mean = Line(self.top, color=ORANGE, linewidth=2, label="mean")
        self.misses = Line(self.top, color=INK, marker="x", linestyle="", label="missed")
        figure.legend(loc="outside upper center", ncols=7, columnspacing=1.2)
        left.set(xlim=(0.5, H + 0.5), ylim=(0, 105), xlabel="Steps ahead", ylabel="Inside (%)")
        self.nominal = Line(left, color=GREY, linestyle="--")
        self.coverage = Line(left, color=BLUE, marker="o")
        right.set(xlim=(0.4, 3.1), ylim=(0.8, 3), xlabel="Widen ×", ylabel="Score ÷ least")
        self.curve, self.current = Line(right, color=BLUE), Line(right, color=ORANGE, marker="o")

    def update(self, series: str, method: str, level: float, widen: float) -> str:
        y, by_origin = rolling_forecasts(series)
        times, forecasts = np.array(list(by_origin))[:, None] + STEPS - 1, by_origin.values()
        centre, margin = np.stack([centre_and_margin(f, method, level) for f in forecasts], 1)
        lower, upper = centre - widen * margin, centre + widen * margin
        result = interval_score(y[times], lower, upper, level)
        name, pad = next(k for k in SERIES if SERIES[k] == series), 0.45 * np.ptp(y)
        if self.top.get_ylabel() != name:
            self.top.set(xlim=(0, len(y)), ylim=(y.min() - pad, y.max() + pad), ylabel=name)
            self.canvas.lay_out_again()
        self.data.show(np.arange(len(y)), y)
        for band, *limits in zip(self.bands, times, lower, upper, strict=True):
            band.show(*limits)
        for member, line in self.members.items():
            line.show_rows(times, [f.members[member].prediction.mean for f in forecasts])
        self.mean.show_rows(times, [f.prediction.mean for f in forecasts])
        missed = times[result.inside == 0]
        self.misses.show(missed, y[missed])
        self.nominal.show([0, H + 1], [100 * level] * 2)
        self.coverage.show(STEPS, 100 * result.inside.mean(axis=0))
        each = WIDTH_FACTORS[:, None, None] * margin
        scores = interval_score(y[times], centre - each, centre + each, level).score.mean((1, 2))
        self.curve.show(WIDTH_FACTORS, scores / scores.min())
        self.current.show([widen], [min(result.score.mean() / scores.min(), 3)])
        return (
            f"The {level:.0%} intervals hold {result.inside.sum():.0f} of {times.size} outcomes, "
            f"or {result.inside.mean():.0%}. Their mean width is {np.mean(upper - lower):.4g}, "
            f"and their interval score is {result.score.mean():.4g}. The MAE is "
            f"{np.abs(y[times] - centre).mean():.3g}."
        )

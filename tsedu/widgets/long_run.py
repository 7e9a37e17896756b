"""The long-run explorer: how the constant and the differences shape a distant forecast."""

import numpy as np
from matplotlib.figure import Figure

from tsedu import ARIMA, evaluate
from tsedu.display.style import BLUE, GREY, ORANGE
from tsedu.widgets.controls import slider
from tsedu.widgets.explorer import Explorer
from tsedu.widgets.panels import Band, Line, Note, legend_above

N, HORIZON = 40, 40
STEPS = np.arange(1, HORIZON + 1)


def long_run_explorer(*, d: int = 1, c: float = 0.25, phi: float = 0.5, seed: int = 0) -> Explorer:
    """Forecast one fixed history with (1 − φB)(1 − B)ᵈ y_t = c + ε_t, where σ = 1.

    Parameters
    ----------
    d : int
        The number of differences, from 0 to 2.
    c : float
        The intercept, from −1 to 1.
    phi : float
        From −0.9 to 0.9.
    seed : int
        The first history. It does not change with the model.

    Examples
    --------
    >>> ts.widgets.long_run_explorer(d=1, c=0.2, phi=0.6).status
    'The forecast tends to a straight line with slope c / (1 − φ) = 0.50. ...'
    """
    controls = {
        "d": slider("Differences d", d, 0, 2),
        "c": slider("Intercept c", c, -1.0, 1.0, 0.05),
        "phi": slider("φ", phi, -0.9, 0.9, 0.05),
    }
    return _LongRunExplorer(controls, seed=seed)


class _LongRunExplorer(Explorer):
    description = (
        "One history, forecast forty steps ahead by an ARIMA(1,d,0) with its 95% interval. "
        "Beside it is the standard error of the forecast at each step."
    )
    height = 3.4

    def build(self, figure: Figure) -> None:
        fan, se_ax = figure.subplots(1, 2, width_ratios=[2, 1])
        fan.axhline(0, color=GREY, linewidth=0.6)
        fan.set(xlim=(1 - N, HORIZON), ylim=(-40, 80), title="Forecast")
        fan.set(xlabel="Steps from the last value", ylabel="Value")
        self.band = Band(fan, color=ORANGE, alpha=0.22, label="95%")
        self.history = Line(fan, color=BLUE, label="history")
        self.forecast = Line(fan, color=ORANGE, linewidth=2, linestyle="--", label="forecast")
        self.note = Note(fan, 0.02, 0.93, ha="left")
        legend_above(fan)
        se_ax.set(xlim=(0, HORIZON), ylim=(0, 30), title="Standard error")
        se_ax.set(xlabel="Steps ahead", ylabel="In units of σ")
        self.se = Line(se_ax, color=ORANGE, linewidth=2)

    def update(self, d: int, c: float, phi: float) -> str:
        y = ARIMA(ar=[0.5], d=1).simulate(N, seed=self.rng())
        y += 15 - y[-1]  # end well away from zero, so that a return to the mean shows
        mu = c / (1 - phi)
        forecast = evaluate(y, ARIMA(ar=[phi], d=d, mean=mu)).forecast(HORIZON)
        self.history.show(np.arange(1 - N, 1), y)
        self.forecast.show(np.append(0, STEPS), np.append(y[-1], forecast.mean))
        self.band.show(STEPS, *forecast.interval(0.95))
        self.note.flag_off_scale(forecast.mean)
        se = forecast.se.to_numpy()
        self.se.show(STEPS, se)
        # Far ahead, the forecast of the d-th difference is μ. Sum that d times.
        slope = y[-1] - y[-2] + (y[-1] - 2 * y[-2] + y[-3]) * phi / (1 - phi)
        level = y[-1] + (y[-1] - y[-2]) * phi / (1 - phi)
        without_c = [
            "zero",
            f"a constant, {level:.2f}, set by the last values",
            f"a straight line with slope {slope:.2f}, set by the last values",
        ]
        with_c = ["the mean,", "a straight line with slope", "a parabola with second difference"]
        shape = f"{with_c[d]} c / (1 − φ) = {mu:.2f}" if c else without_c[d]
        growth = ["levels off", "comes to grow like √h", "comes to grow like h√h"][d]
        return (
            f"The forecast tends to {shape}. At step {HORIZON} it is {forecast.mean.iloc[-1]:.1f}. "
            f"Its standard error {growth}: "
            f"{se[9]:.1f} at 10 steps, and {se[-1]:.1f} at {HORIZON}."
        ).replace("-", "−")

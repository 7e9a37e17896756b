"""The fan explorer: a prediction interval over simulated futures, with its coverage counted."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from scipy.signal import lfilter

from tsedu import ARIMA, evaluate, fit
from tsedu.concepts.base import Array
from tsedu.core.checks import suppress_warnings
from tsedu.display.style import BLUE, GREY, INK, ORANGE
from tsedu.widgets.controls import Action, choice, slider, stepped_slider
from tsedu.widgets.explorer import Explorer
from tsedu.widgets.panels import Band, Line, legend_above

SIZES = [20, 40, 100, 400]
LEVELS = {"50%": 0.5, "80%": 0.8, "95%": 0.95}
SOURCES = {"the true model": False, "a fitted model": True}
HORIZON, FUTURES, N_DRAWN, SAMPLES = 20, 2000, 30, 200
PAST_SHOWN, BURN_IN = 40, 200
STEPS = np.arange(1, HORIZON + 1)


def fan_explorer(
    *,
    phi: float = 0.8,
    theta: float = 0.0,
    n: int = 40,
    level: float = 0.95,
    estimated: bool = False,
    seed: int = 0,
) -> Explorer:
    """Draw a prediction interval over simulated futures of an ARMA(1,1), and count those inside.

    Parameters
    ----------
    phi, theta : float
        The true coefficients, each from −0.95 to 0.95. The mean is 0, and σ is 1.
    n : {20, 40, 100, 400}
        The length of the history.
    level : {0.5, 0.8, 0.95}
        The interval's nominal coverage.
    estimated : bool
        Whether the interval comes from a fit to the history, with the true orders and a mean.
    seed : int
        The first sample of shocks.

    Examples
    --------
    >>> ts.widgets.fan_explorer(phi=0.5).status
    'The true model has φ = 0.50, μ = 0.00, σ = 1.00. Of 2,000 futures, its 95% interval holds ...'
    """
    controls = {
        "phi": slider("φ", phi, -0.95, 0.95, 0.05),
        "theta": slider("θ", theta, -0.95, 0.95, 0.05),
        "n": stepped_slider("History n", n, SIZES),
        "level": choice("Interval", level, LEVELS),
        "estimated": choice("Fan from", estimated, SOURCES),
    }
    return _FanExplorer(controls, seed=seed)


class Trial(NamedTuple):
    """One history, its continuations under the true model, and a forecast from the history."""

    history: Array
    futures: Array
    model: ARIMA
    mean: Array
    lower: Array
    upper: Array

    @property
    def coverage(self) -> Array:
        """The percentage of futures inside the interval, at each step."""
        return 100 * np.mean((self.lower <= self.futures) & (self.futures <= self.upper), axis=0)


def run_trial(
    rng: np.random.Generator,
    phi: float,
    theta: float,
    n: int,
    level: float,
    estimated: bool,
    *,
    futures: int = FUTURES,
) -> Trial:
    """Simulate a history and its futures, and forecast it. A larger n only adds earlier values."""
    truth = ARIMA(ar=[phi] if phi else [], ma=[theta] if theta else [])
    ar, ma = [1, -phi], [1, theta]
    past, state = lfilter(ma, ar, rng.standard_normal(BURN_IN + max(SIZES)), zi=[0.0])
    shocks = rng.standard_normal((futures, HORIZON))
    paths, _ = lfilter(ma, ar, shocks, zi=np.tile(state, (futures, 1)))
    with suppress_warnings():  # poor fits are part of the experiment
        fitted = fit(past[-n:], truth.order, starts=1) if estimated else evaluate(past[-n:], truth)
    forecast = fitted.forecast(HORIZON)
    lower, upper = (limit.to_numpy() for limit in forecast.interval(level))
    return Trial(past[-n:], paths, fitted.model, forecast.mean.to_numpy(), lower, upper)


class _FanExplorer(Explorer):
    description = (
        "A series, its forecast and a shaded prediction interval, over thirty simulated futures. "
        "Beside it is the share of futures that the interval holds at each step ahead."
    )
    height = 3.5

    def __init__(self, controls: dict[str, Any], *, seed: int) -> None:
        self.averaged: tuple[dict[str, Any], Array] | None = None
        average = Action(f"Average {SAMPLES} samples", self.average)
        super().__init__({**controls, "average": average}, seed=seed)

    def build(self, figure: Figure) -> None:
        fan, coverage = figure.subplots(1, 2, width_ratios=[2, 1])
        fan.axhline(0, color=GREY, linewidth=0.6)
        fan.set(xlim=(1 - PAST_SHOWN, HORIZON), ylim=(-13, 13), title="The fan")
        fan.set(xlabel="Steps from the last value", ylabel="Value")
        self.band = Band(fan, color=ORANGE, alpha=0.22)
        self.history = Line(fan, color=BLUE, label="history")
        self.futures = Line(fan, color=GREY, linewidth=0.5, alpha=0.7, label="futures")
        self.forecast = Line(fan, color=ORANGE, linewidth=2, label="forecast")
        legend_above(fan)
        coverage.set(xlim=(0, HORIZON + 1), ylim=(0, 102), xlabel="Steps ahead", title="Coverage")
        coverage.set_ylabel("Futures inside (%)")
        self.nominal = Line(coverage, color=ORANGE, linestyle="--", label="promised")
        self.coverage = Line(coverage, color=BLUE, marker=".", label="this sample")
        self.mean_coverage = Line(coverage, color=INK, linewidth=2, label="average")
        coverage.legend(loc="lower left")

    def average(self) -> None:
        """Store the mean coverage over `SAMPLES` new histories, at the current settings."""
        rng, settings = self.rng(), self.settings
        coverages = [run_trial(rng, **settings, futures=200).coverage for _ in range(SAMPLES)]
        self.averaged = settings, np.mean(coverages, axis=0)

    def update(self, phi: float, theta: float, n: int, level: float, estimated: bool) -> str:
        trial = run_trial(self.rng(), phi, theta, n, level, estimated)
        self.history.show(np.arange(1 - n, 1), trial.history)
        paths = np.insert(trial.futures[:N_DRAWN], 0, trial.history[-1], axis=1)
        self.futures.show_rows(np.arange(HORIZON + 1), paths)
        self.forecast.show(STEPS, trial.mean)
        self.band.show(STEPS, trial.lower, trial.upper)
        self.nominal.show([0, HORIZON + 1], [100 * level] * 2)
        self.coverage.show(STEPS, coverage := trial.coverage)
        average = self.averaged[1] if self.averaged and self.averaged[0] == self.settings else None
        self.mean_coverage.show(STEPS, average)
        status = (
            f"The {'fitted' if estimated else 'true'} model has {_parameters_text(trial.model)}. "
            f"Of {FUTURES:,} futures, its {level:.0%} interval holds {_coverage_text(coverage)}."
        )
        if average is None:
            return status
        return f"{status} Over {SAMPLES} samples: {_coverage_text(average)}."


def _parameters_text(model: ARIMA) -> str:
    values = {"φ": model.ar, "θ": model.ma, "μ": [model.mean], "σ": [np.sqrt(model.sigma2)]}
    return ", ".join(f"{name} = {x[0]:.2f}" for name, x in values.items() if x).replace("-", "−")


def _coverage_text(coverage: Array) -> str:
    return f"{coverage[0]:.0f}% at step 1 and {coverage[9]:.0f}% at step 10"

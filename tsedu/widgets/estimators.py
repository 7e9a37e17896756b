"""The sampling distributions of Yule–Walker, least squares and Burg, from 1,000 samples."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from scipy.signal import lfilter

from tsedu import ARIMA
from tsedu.concepts.base import Array
from tsedu.display.style import BLUE, GREY, INK, ORANGE
from tsedu.widgets.controls import choice, slider, stepped_slider
from tsedu.widgets.explorer import Explorer
from tsedu.widgets.panels import Band, Line, Note

SAMPLES = 1000
LENGTHS = (20, 30, 50, 100, 200, 500)
ORDERS = {"AR(1)": 1, "AR(2), and φ is its φ₂": 2}
RHO_1 = 0.8  # ρ₁ of every AR(2) here; with a negative φ₂ it has cycles like the lynx series
X_LIMIT = 1.15


def estimator_race(*, phi: float = 0.9, n: int = 50, p: int = 1, seed: int = 0) -> Explorer:
    """Compare the sampling distributions of three estimators of an autoregression.

    Each estimator is given the same 1,000 simulated series, and must estimate the mean too.

    Parameters
    ----------
    phi : float
        The last coefficient, from −0.99 to 0.99: the one whose estimates are drawn.
    n : {20, 30, 50, 100, 200, 500}
        The length of each series.
    p : {1, 2}
        The order. An AR(2) has φ₂ = `phi` and φ₁ = 0.8 (1 − φ₂), which keeps ρ₁ at 0.8.
    seed : int
        The first set of samples.

    Examples
    --------
    >>> ts.widgets.estimator_race(phi=-0.9, p=2).status
    'An AR(2) with φ₁ = 1.52, φ₂ = −0.90. ...Yule–Walker...'
    """
    controls = {
        "phi": slider("True φ", phi, -0.99, 0.99, 0.01),
        "n": stepped_slider("Length n", n, LENGTHS),
        "p": choice("Process", p, ORDERS),
    }
    return _EstimatorRace(controls, seed=seed)


class _EstimatorRace(Explorer):
    description = (
        "Histograms of 1,000 estimates of an autoregressive coefficient by Yule–Walker, least "
        "squares and Burg's method, each with the true value, its bias and its typical error."
    )
    height = 4.3

    def build(self, figure: Figure) -> None:
        axes = figure.subplots(len(ESTIMATORS), sharex=True)
        self.panels = {
            name: _Histogram(ax, name) for name, ax in zip(ESTIMATORS, axes, strict=True)
        }
        axes[-1].set_xlabel("Estimate of φ (grey: not stationary)")
        handles = [
            Line2D([], [], color=ORANGE, linestyle="--", label="true value"),
            Line2D([], [], color=ORANGE, linewidth=1, label="large-sample normal curve"),
            Line2D([], [], color=INK, linestyle="", marker="^", ms=7, label="average estimate"),
        ]
        figure.legend(handles=handles, loc="outside upper center", ncols=3, borderpad=0)

    def update(self, phi: float, n: int, p: int) -> str:
        model = ARIMA([phi] if p == 1 else [RHO_1 * (1 - phi), phi])
        paths = stationary_paths(model, self.rng().standard_normal((n, SAMPLES)))
        errors = {}
        for name, estimator in ESTIMATORS.items():
            estimates = estimator(paths - paths.mean(axis=0), p)
            errors[name] = float(np.sqrt(np.mean((estimates - phi) ** 2)))
            self.panels[name].show(estimates, phi, n, errors[name])
        values = f"φ = {phi:.2f}" if p == 1 else f"φ₁ = {model.ar[0]:.2f}, φ₂ = {phi:.2f}"
        return f"An AR({p}) with {values}. ".replace("-", "−") + _compare_errors(errors)


class _Histogram:
    """One estimator's histogram. Heights are in units of the normal curve's peak."""

    def __init__(self, ax: Axes, title: str) -> None:
        ax.set(xlim=(-X_LIMIT, X_LIMIT), ylim=(0, 1.45), yticks=[], ylabel="How often", title=title)
        for side in -1, 1:
            ax.axvspan(side, side * X_LIMIT, color=GREY, alpha=0.15, linewidth=0)
        self.histogram = Band(ax, color=BLUE, alpha=0.55)
        self.curve = Line(ax, color=ORANGE, linewidth=1)
        self.truth = Line(ax, color=ORANGE, linestyle="--")
        self.average = Line(ax, color=INK, linestyle="", marker="^", markersize=7)
        self.left = Note(ax, 0.08, 0.8, ha="left")
        self.right = Note(ax, 0.92, 0.8, ha="right")

    def show(self, estimates: Array, phi: float, n: int, error: float) -> None:
        # In large samples the last coefficient has variance (1 − φ²)/n, whatever the order.
        sd = np.sqrt((1 - phi**2) / n)
        width = max(sd / 3, 0.004)
        edges = 1 - width * np.arange(np.ceil(2.2 / width), -np.ceil(0.2 / width), -1)
        density = np.histogram(estimates, edges)[0] / (len(estimates) * width)
        heights = density * sd * np.sqrt(2 * np.pi)
        shrink = min(1, 1.4 / heights.max())
        self.histogram.show_steps(edges, shrink * heights)
        z = np.linspace(-4, 4, 81)
        self.curve.show(phi + sd * z, shrink * np.exp(-(z**2) / 2))
        self.truth.show([phi, phi], [0, 1.45])
        self.average.show([estimates.mean()], [0.09])
        text = f"bias {estimates.mean() - phi:+.3f},  SD {estimates.std():.3f},  RMSE {error:.3f}"
        if nonstationary := np.mean(np.abs(estimates) >= 1):
            text += f"\n{nonstationary:.1%} in the grey"
        text = text.replace("-", "−")
        self.left.show(text if phi >= 0 else "")
        self.right.show(text if phi < 0 else "")


def _compare_errors(errors: dict[str, float]) -> str:
    best, *_, worst = sorted(errors, key=errors.__getitem__)
    gap = errors[worst] / errors[best] - 1
    if gap < 0.05:
        return "A dead heat: the three root mean square errors (RMSE) are within 5% of each other."
    return f"{worst} comes last: its root mean square error (RMSE) is {gap:.0%} above the smallest."


def stationary_paths(model: ARIMA, shocks: Array) -> Array:
    """Return an AR(1) or AR(2) path for each column of shocks, stationary from its first value."""
    gamma_0, gamma_1 = model.acvf(1)
    rho, u = gamma_1 / gamma_0, shocks.copy()
    u[0] *= np.sqrt(gamma_0)
    # y₂ = ρ₁y₁ + noise of variance γ₀(1 − ρ₁²), and the filter will add φ₁y₁ itself.
    u[1] = (rho - model.ar[0]) * u[0] + np.sqrt(gamma_0 * (1 - rho**2)) * u[1]
    return lfilter([1.0], model.ar_polynomial, u, axis=0)


# Each estimator below returns the last coefficient of an AR(1) or AR(2), as `ts.fit` would, for
# all the centred columns of x at once. A thousand calls of `ts.fit` are too slow for a slider.


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("ij,ij->j", a, b)


def _yule_walker(x: Array, p: int) -> Array:
    r1, r2 = (_dot(x[k:], x[:-k]) / _dot(x, x) for k in (1, 2))
    return r1 if p == 1 else (r2 - r1**2) / (1 - r1**2)


def _least_squares(x: Array, p: int) -> Array:
    def S(a: Array, b: Array) -> Array:  # Σ (a − mean(a))(b − mean(b))
        return _dot(a, b) - a.sum(axis=0) * b.sum(axis=0) / len(a)

    y, lag_p = x[p:], x[:-p]
    if p == 1:
        return S(y, lag_p) / S(lag_p, lag_p)
    lag_1 = x[1:-1]
    slope = S(lag_p, lag_1) / S(lag_1, lag_1)
    return (S(y, lag_p) - slope * S(y, lag_1)) / (S(lag_p, lag_p) - slope * S(lag_p, lag_1))


def _burg(x: Array, p: int) -> Array:
    def partial(f: Array, b: Array) -> Array:
        return 2 * _dot(f, b) / (_dot(f, f) + _dot(b, b))

    f, b = x[1:], x[:-1]
    first = partial(f, b)
    return first if p == 1 else partial((f - first * b)[1:], (b - first * f)[:-1])


ESTIMATORS = {"Yule–Walker": _yule_walker, "Least squares": _least_squares, "Burg": _burg}

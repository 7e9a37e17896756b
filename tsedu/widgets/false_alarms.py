"""A regression whose true slope is zero: how often correlated errors make it look significant."""

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from tsedu.concepts.base import Array
from tsedu.display.style import BLUE, GREY, INK, ORANGE
from tsedu.widgets.controls import choice, stepped_slider
from tsedu.widgets.explorer import Explorer
from tsedu.widgets.panels import Band, Line, Note, PathPanel, histogram_density, legend_above
from tsedu.widgets.unit_roots import ar1_paths

PHIS = (-0.5, -0.25, 0.0, 0.25, 0.5, 0.7, 0.8, 0.9, 0.95)
SIZES = (25, 50, 100, 200, 400)
REGRESSORS = {"a trend": "trend", "a step halfway": "step", "white noise": "noise"}
DRAWS = 2000
EDGES = np.arange(-12, 12.01, 0.5)


def false_alarm_explorer(
    *, phi: float = 0.8, n: int = 100, regressor: str = "trend", seed: int = 0
) -> Explorer:
    """Explore how often a t test finds a slope in pure AR(1) noise, before and after whitening.

    Parameters
    ----------
    phi : {-0.5, -0.25, 0.0, 0.25, 0.5, 0.7, 0.8, 0.9, 0.95}
        The errors' coefficient. Their variance is always 1.
    n : {25, 50, 100, 200, 400}
        The length of each series.
    regressor : {"trend", "step", "noise"}
        What the series is regressed on. Its true coefficient is zero.
    seed : int
        The first sample on show. The rates come from 2,000 other samples, which stay fixed.

    Examples
    --------
    >>> ts.widgets.false_alarm_explorer(phi=0.0).status
    'The true slope is 0. Ordinary least squares calls it significant in 5% of 2,000 samples...'
    """
    controls = {
        "phi": stepped_slider("Errors' φ", phi, PHIS),
        "n": stepped_slider("Length n", n, SIZES),
        "regressor": choice("Regressor", regressor, REGRESSORS),
    }
    return _FalseAlarmExplorer(controls, seed=seed)


def regressor_values(regressor: str, n: int) -> Array:
    t = np.arange(1.0, n + 1)
    noise = np.random.default_rng(n).standard_normal(n)
    return {"trend": t, "step": (t > n / 2).astype(float), "noise": noise}[regressor]


def t_ratios(y: Array, x: Array, phi: Array | float) -> Array:
    """Return the slope's t ratio for each row of y, in a regression whitened with that row's φ."""

    def dot(a: Array, b: Array) -> Array:
        return np.asarray(np.einsum("...t,...t->...", a, b))

    def whitened_dot(a: Array, b: Array) -> Array:
        # (1 − φ²) a₁b₁ + Σ (a_t − φa_{t−1})(b_t − φb_{t−1}), multiplied out
        cross = dot(a[..., 1:], b[..., :-1]) + dot(a[..., :-1], b[..., 1:])
        return np.asarray(dot(a, b) - phi * cross + phi**2 * dot(a[..., 1:-1], b[..., 1:-1]))

    # The sums of squares and products after the intercept is regressed out
    ones = np.ones(len(x))
    n, x1, y1 = whitened_dot(ones, ones), whitened_dot(x, ones), whitened_dot(y, ones)
    xx, yy = whitened_dot(x, x) - x1**2 / n, whitened_dot(y, y) - y1**2 / n
    xy = whitened_dot(x, y) - x1 * y1 / n
    return np.asarray(xy * np.sqrt((len(x) - 2) / (xx * yy - xy**2)))


def fitted_values(y: Array, x: Array) -> Array:
    X = np.column_stack([np.ones(len(x)), x])
    return np.asarray(y @ np.linalg.pinv(X).T @ X.T)


def ordinary_and_whitened_t(y: Array, x: Array) -> Array:
    """Return two rows of t ratios: ordinary, and whitened with r₁ of the ordinary residuals."""
    e = y - fitted_values(y, x)
    r1 = np.einsum("it,it->i", e[:, 1:], e[:, :-1]) / np.einsum("it,it->i", e, e)
    return np.array([t_ratios(y, x, 0.0), t_ratios(y, x, r1)])


class _FalseAlarmExplorer(Explorer):
    description = (
        "Regressions on pure AR(1) noise: the slope's t ratio beside Student's t, one sample with "
        "its fitted values, and the share of false alarms against φ, ordinary and whitened."
    )

    def build(self, figure: Figure) -> None:
        self.simulated: dict[tuple[int, str], Array] = {}
        axes = figure.subplot_mosaic("DD;SR")
        top, rate = axes["D"], axes["R"]
        top.set(xlim=(EDGES[0], EDGES[-1]), ylim=(0, 0.75), yticks=[0, 0.3, 0.6])
        top.set(title="Ordinary t ratios", xlabel="Slope / its standard error", ylabel="Density")
        self.actual = Band(top, color=BLUE, alpha=0.35, label="your φ")
        self.student = Line(top, color=ORANGE, linewidth=1.8, label="Student's t")
        self.limits = Line(top, color=INK, linestyle=":", label="significant outside")
        self.off_scale = Note(top, 0.01, 0.9, ha="left")
        legend_above(top)

        self.path = PathPanel(axes["S"], 100, (-4, 4), title="One sample, and its fit")
        axes["S"].set_xlabel("Time, as % of n")
        self.fitted = Line(axes["S"], color=INK, linestyle="--", linewidth=1.4)
        rate.axhline(5, color=GREY, linewidth=0.8, linestyle="--")
        rate.text(-0.53, 8, "5%", color=GREY, size=9)
        rate.set(xlim=(-0.55, 1), ylim=(0, 100), title="False alarms")
        rate.set(xlabel="Errors' φ", ylabel="Significant (%)")
        self.ordinary = Line(rate, color=BLUE, marker=".", label="ordinary")
        self.whitened = Line(rate, color="C2", marker="x", linestyle="--", label="whitened")
        self.points = Line(rate, color=INK, marker="o", linestyle="", markeredgecolor="white")
        rate.legend(loc="upper left")

    def ratios(self, n: int, regressor: str) -> Array:
        """Return t ratios indexed by φ in `PHIS`, test and sample. Every φ uses the same shocks."""
        if (n, regressor) not in self.simulated:
            shocks = np.random.default_rng([n, DRAWS]).standard_normal((DRAWS, n))
            x = regressor_values(regressor, n)
            tests = [ordinary_and_whitened_t(ar1_paths(phi, shocks), x) for phi in PHIS]
            self.simulated[n, regressor] = np.array(tests)
        return self.simulated[n, regressor]

    def update(self, phi: float, n: int, regressor: str) -> str:
        y = np.sqrt(1 - phi**2) * ar1_paths(phi, self.rng().standard_normal(n))
        x, times = regressor_values(regressor, n), 100 * np.arange(1, n + 1) / n
        self.path.show(y)
        self.path.line.show(times, y)
        self.fitted.show(times, fitted_values(y, x))

        ratios, row, limit = self.ratios(n, regressor), PHIS.index(phi), stats.t.ppf(0.975, n - 2)
        ordinary, grid = ratios[row, 0], np.linspace(-5, 5, 101)
        self.actual.show_steps(EDGES, histogram_density(ordinary, EDGES))
        self.student.show(grid, stats.t.pdf(grid, n - 2))
        self.limits.show_rows([[-limit], [limit]], [0, 1])
        outside = np.mean(np.abs(ordinary) > EDGES[-1])
        self.off_scale.show(f"{outside:.0%} lie off the scale" if outside >= 0.01 else "")

        rates = 100 * np.mean(np.abs(ratios) > limit, axis=2)
        self.ordinary.show(PHIS, rates[:, 0])
        self.whitened.show(PHIS, rates[:, 1])
        self.points.show([phi, phi], rates[row])
        return (
            f"The true slope is 0. Ordinary least squares calls it significant in "
            f"{rates[row, 0]:.0f}% of {DRAWS:,} samples. Whitened with an estimated φ, it does in "
            f"{rates[row, 1]:.0f}%. The sample shown has an ordinary t ratio of "
            f"{t_ratios(y, x, 0.0):.1f}."
        ).replace("-", "−")

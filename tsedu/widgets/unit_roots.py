"""The Dickey–Fuller statistic: its null distribution beside Student's t, and its power."""

import numpy as np
from matplotlib.figure import Figure
from scipy import stats
from scipy.signal import lfilter

from tsedu import adf
from tsedu.concepts.base import Array
from tsedu.display.style import BLUE, GREY, INK, ORANGE
from tsedu.models.diagnostics.unit_roots import TREND_TERMS, dickey_fuller_statistics
from tsedu.widgets.controls import choice, stepped_slider
from tsedu.widgets.explorer import Explorer
from tsedu.widgets.panels import Band, Line, Note, PathPanel, histogram_density, legend_above

PHIS = (0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98, 1.0)
SIZES = (25, 50, 100, 200, 400)
TRENDS = {"none": "n", "constant": "c", "constant and trend": "ct"}
DRAWS = 3000
EDGES = np.arange(-8, 4.01, 0.25)


def unit_root_explorer(
    *, phi: float = 0.9, n: int = 100, trend: str = "c", seed: int = 0
) -> Explorer:
    """Explore how often the Dickey–Fuller test tells an AR(1) from a random walk.

    Parameters
    ----------
    phi : {0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98, 1.0}
        The true coefficient.
    n : {25, 50, 100, 200, 400}
        The length of each series.
    trend : {"n", "c", "ct"}
        The terms in the regression, as for `ts.adf`.
    seed : int
        The first path on show. The distributions come from 3,000 other paths, which stay fixed.

    Examples
    --------
    >>> ts.widgets.unit_root_explorer(phi=0.5).status
    'The series is stationary. The test finds that out in 100% of 3,000 samples...'
    """
    controls = {
        "phi": stepped_slider("True φ", phi, PHIS),
        "n": stepped_slider("Length n", n, SIZES),
        "trend": choice("Terms", trend, TRENDS),
    }
    return _UnitRootExplorer(controls, seed=seed)


def ar1_paths(phi: float, shocks: Array) -> Array:
    """Return an AR(1) path for each row of shocks. If |φ| < 1, it is stationary from the start."""
    shocks = shocks.copy()
    shocks[..., 0] /= np.sqrt(1 - phi**2) or 1
    return np.asarray(lfilter([1], [1, -phi], shocks))


class _UnitRootExplorer(Explorer):
    description = (
        "The Dickey–Fuller statistic of an AR(1) series: its distribution beside those of a random "
        "walk and of Student's t, one path, and the share of tests that reject as φ nears 1."
    )

    def build(self, figure: Figure) -> None:
        self.simulated: dict[int, list[dict[str, Array]]] = {}
        axes = figure.subplot_mosaic("DD;SP")
        top, power = axes["D"], axes["P"]
        top.set(xlim=(EDGES[0], EDGES[-1]), ylim=(0, 1), yticks=[0, 0.5, 1])
        top.set(title="The statistic", xlabel="Dickey–Fuller statistic τ", ylabel="Density")
        self.actual = Band(top, color=BLUE, alpha=0.35, label="your φ")
        self.null = Line(top, color=ORANGE, linewidth=1.8, label="unit root")
        self.student = Line(top, color=GREY, linestyle="--", label="Student's t")
        self.limit = Line(top, color=INK, linestyle=":", label="reject to the left")
        self.off_scale = Note(top, 0.01, 0.9, ha="left")
        legend_above(top)

        self.path = PathPanel(axes["S"], 100, (-20, 20))
        axes["S"].set_xlabel("Time, as % of n")
        power.axhline(5, color=GREY, linewidth=0.8, linestyle="--")
        power.text(0.49, 8, "5%", color=GREY, size=9)
        power.set(xlim=(0.48, 1.02), ylim=(0, 106), title="Power")
        power.set(xlabel="True φ", ylabel="Tests that reject (%)")
        self.curve = Line(power, color=BLUE, marker=".")
        self.point = Line(power, color=INK, marker="o", markersize=8, markeredgecolor="white")

    def statistics(self, n: int, trend: str) -> Array:
        """Return a row of simulated statistics for each of `PHIS`, all from the same shocks."""
        if n not in self.simulated:
            shocks = np.random.default_rng([n, DRAWS]).standard_normal((DRAWS, n))
            self.simulated[n] = [dickey_fuller_statistics(ar1_paths(phi, shocks)) for phi in PHIS]
        return np.array([by_trend[trend] for by_trend in self.simulated[n]])

    def update(self, phi: float, n: int, trend: str) -> str:
        y = ar1_paths(phi, self.rng().standard_normal(n))
        test = adf(y, lags=0, trend=trend)
        self.path.show(y)
        self.path.line.show(100 * np.arange(1, n + 1) / n, y)

        limit, statistics = test.critical_values[0.05], self.statistics(n, trend)
        tau, student = statistics[PHIS.index(phi)], stats.t(n - 2 - TREND_TERMS[trend])
        self.actual.show_steps(EDGES, histogram_density(tau, EDGES))
        self.null.show((EDGES[1:] + EDGES[:-1]) / 2, histogram_density(statistics[-1], EDGES))
        self.student.show(EDGES, student.pdf(EDGES))
        self.limit.show([limit, limit], [0, 1])
        outside = np.mean(tau < EDGES[0])
        self.off_scale.show(f"← {outside:.0%} lie further left" if outside >= 0.01 else "")

        power = 100 * np.mean(statistics < limit, axis=1)
        rejected = power[PHIS.index(phi)]
        self.curve.show(PHIS, power)
        self.point.show([phi], [rejected])
        if phi == 1:
            finding = (
                f"There is a unit root. The test wrongly rejects it in {rejected:.0f}% of "
                f"{DRAWS:,} samples; Student's t would in {np.mean(tau < student.ppf(0.05)):.0%}."
            )
        else:
            finding = (
                f"The series is stationary. The test finds that out in {rejected:.0f}% of "
                f"{DRAWS:,} samples."
            )
        verdict = "rejected" if test.statistic < limit else "not rejected"
        shown = f"The path shown has τ = {test.statistic:.2f}, against {limit:.2f}: {verdict}."
        return f"{finding} {shown}".replace("-", "−")

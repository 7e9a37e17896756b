"""The cross-correlations of two linked AR(1) series, before and after prewhitening."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tsedu import ccf
from tsedu.concepts.base import Array
from tsedu.display.correlograms import label_leading_series
from tsedu.display.style import BLUE, GREEN, ORANGE
from tsedu.models.two_series.result import CrossCorrelogram
from tsedu.widgets.controls import slider, stepped_slider
from tsedu.widgets.explorer import Explorer
from tsedu.widgets.panels import Band, Line, legend_above
from tsedu.widgets.unit_roots import ar1_paths

SIZES = (50, 100, 200, 400, 800)
LONGEST_DELAY = 8
LAGS = np.arange(-15, 16)


def ccf_explorer(
    *, phi: float = 0.9, link: float = 0.4, delay: int = 3, n: int = 200, seed: int = 0
) -> Explorer:
    """Explore how autocorrelation distorts cross-correlations, and how prewhitening corrects it.

    y_t = link × x_{t−delay} + √(1 − link²) u_t, where x and u are independent AR(1) series with
    the same φ and variance 1.

    Parameters
    ----------
    phi : float
        The AR coefficient of both series, from −0.95 to 0.95.
    link : float
        The correlation at the true lag, from −0.9 to 0.9. At 0 the series are unrelated.
    delay : int
        How many steps y follows x, from −8 to 8. If it is negative, y leads.
    n : {50, 100, 200, 400, 800}
    seed : int

    Examples
    --------
    >>> ts.widgets.ccf_explorer(link=0.8, delay=5).status
    'x leads by 5, so the true peak is at lag −5. ...'
    """
    controls = {
        "phi": slider("Memory φ", phi, -0.95, 0.95, 0.05),
        "link": slider("Link", link, -0.9, 0.9, 0.1),
        "delay": slider("Delay of y", delay, -LONGEST_DELAY, LONGEST_DELAY),
        "n": stepped_slider("Length n", n, SIZES),
    }
    return _CrossCorrelationExplorer(controls, seed=seed)


def linked_pair(phi: float, link: float, delay: int, shocks: Array) -> tuple[Array, Array]:
    """Return x and y from two rows of shocks. LONGEST_DELAY values are dropped at each end."""
    x, u = np.sqrt(1 - phi**2) * ar1_paths(phi, shocks)  # scaled to variance 1
    y = link * np.roll(x, delay) + np.sqrt(1 - link**2) * u
    return x[LONGEST_DELAY:-LONGEST_DELAY], y[LONGEST_DELAY:-LONGEST_DELAY]


class _CCFPanel:
    def __init__(self, ax: Axes, title: str) -> None:
        ax.set(xlim=(LAGS[0] - 1, LAGS[-1] + 1), ylim=(-1, 1.3), yticks=[-1, -0.5, 0, 0.5, 1])
        ax.set(title=title, ylabel="Cross-correlation")
        label_leading_series(ax)
        self.band = Band(ax)
        self.stems = Line(ax, color=BLUE, linewidth=2, solid_capstyle="butt", label="sample")
        self.theory = Line(ax, color=ORANGE, linestyle="", marker="D", markersize=3, label="theory")
        legend_above(ax)

    def show(self, r: CrossCorrelogram, theory: Array) -> str:
        """Draw the sample and the theory, and return a description of the sample for the status."""
        values, width = r.to_numpy(), r.band()[0]
        self.stems.show_stems(LAGS, values)
        self.theory.show(LAGS, theory)
        self.band.show([LAGS[0] - 1, LAGS[-1] + 1], -width, width)
        outside, strongest = np.sum(np.abs(values) > width), LAGS[np.abs(values).argmax()]
        return f"{outside} of {len(LAGS)} outside the band, the strongest at lag {strongest}"


class _CrossCorrelationExplorer(Explorer):
    description = (
        "Two simulated series against time, and below them their sample and true "
        "cross-correlations, first as they stand and then after prewhitening."
    )

    def build(self, figure: Figure) -> None:
        axes = figure.subplot_mosaic("SS;RW", height_ratios=[2, 3])
        axes["S"].set(xlim=(0, 100), ylim=(-4, 4), title="The two series")
        axes["S"].set(xlabel="Time, as % of n", ylabel="Value")
        self.x = Line(axes["S"], color=BLUE, linewidth=1.1, label="x")
        self.y = Line(axes["S"], color=GREEN, linewidth=1.1, linestyle="--", label="y")
        legend_above(axes["S"])
        self.raw, self.white = _CCFPanel(axes["R"], "Raw"), _CCFPanel(axes["W"], "Prewhitened")

    def update(self, phi: float, link: float, delay: int, n: int) -> str:
        is_linked = abs(link) > 1e-9
        self.controls["delay"].disabled = not is_linked
        shocks = self.rng().standard_normal((n + 2 * LONGEST_DELAY, 2)).T
        x, y = linked_pair(phi, link, delay, shocks)
        time = 100 * np.arange(1, n + 1) / n
        self.x.show(time, x)
        self.y.show(time, y)
        # ρ_k = link × φ^|k + delay|. The filter leaves only the term at k = −delay.
        raw = self.raw.show(ccf(x, y, LAGS[-1]), link * phi ** np.abs(LAGS + delay))
        white = self.white.show(ccf(x, y, LAGS[-1], prewhiten=True), link * np.equal(LAGS, -delay))
        leader = f"{'x' if delay > 0 else 'y'} leads by {abs(delay)}" if delay else "Neither leads"
        truth = f"{leader}, so the true peak is at lag {-delay}"
        if not is_linked:
            truth = "The series are unrelated, so 1 or 2 values should cross the band"
        return f"{truth}. Raw: {raw}. Prewhitened: {white}.".replace("-", "−")

"""Four information criteria choose the order of an autoregression, a thousand times over."""

from itertools import combinations_with_replacement, pairwise

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator
from numpy.typing import NDArray
from scipy.signal import lfilter

from tsedu.concepts.base import Array
from tsedu.concepts.selection import CRITERIA, information_criteria
from tsedu.display.style import AMBER, BLUE, GREEN, GREY, INK, ORANGE, PURPLE
from tsedu.widgets.controls import slider, stepped_slider
from tsedu.widgets.explorer import Explorer
from tsedu.widgets.panels import Band, Line, legend_above

PHI1, MAX_P, SAMPLES, RUN_IN = 0.5, 6, 1000, 100
SIZES = (20, 50, 100, 200, 500, 1000)
ORDERS = np.arange(MAX_P + 1)
LOOKS = {"aic": (BLUE, "o"), "aicc": (GREEN, "s"), "bic": (AMBER, "^"), "hqic": (PURPLE, "v")}


def criteria_race(*, phi2: float = 0.3, n: int = 100, seed: int = 0) -> Explorer:
    """Count the orders that AIC, AICc, BIC and HQIC choose for 1,000 samples of one process.

    The process is y_t = 0.5 y_{t−1} + φ₂ y_{t−2} + ε_t. The candidates are AR(0) to AR(6) with a
    mean, each fitted to the same n values by maximum likelihood, given the six values before.

    Parameters
    ----------
    phi2 : float
        From −0.6 to 0.4. At 0 the true order is 1.
    n : {20, 50, 100, 200, 500, 1000}
        The length of each sample.
    seed : int
        The first batch of samples.

    Examples
    --------
    >>> ts.widgets.criteria_race(phi2=0).status
    'The true order is 1. In 1,000 samples of 100 values it is found by AIC ...'
    """
    controls = {
        "phi2": slider("φ₂", phi2, -0.6, 0.4, 0.05),
        "n": stepped_slider("Length n", n, SIZES),
    }
    return _CriteriaRace(controls, seed=seed)


def residual_sums(paths: Array) -> Array:
    """The least sum of squares, by size in `SIZES`, path and order. A path has `MAX_P` extra."""
    lags = [*range(1, MAX_P + 1), 0]
    columns = [np.ones((1, SIZES[-1])), *(paths[:, MAX_P - j :][:, : SIZES[-1]] for j in lags)]
    products = np.empty((len(SIZES), len(paths), len(columns), len(columns)))
    for size, (start, end) in enumerate(pairwise((0, *SIZES))):
        for i, j in combinations_with_replacement(range(len(columns)), 2):
            sums = np.einsum("...t,...t", columns[i][:, start:end], columns[j][:, start:end])
            products[size, :, i, j] = products[size, :, j, i] = sums
    # The Cholesky factor's last row splits Σy² into what each regressor adds, and the rest.
    parts = np.linalg.cholesky(products.cumsum(axis=0))[..., -1, 1:] ** 2
    return np.cumsum(parts[..., ::-1], axis=-1)[..., ::-1]


def choices(paths: Array) -> dict[str, NDArray[np.intp]]:
    """The order that each criterion picks, by size in `SIZES` and path."""
    n = np.array(SIZES)[:, None, None]
    misfit = n * np.log(residual_sums(paths) / n)  # −2 log L, less a constant
    picked = {}
    for name in CRITERIA:
        charge = [
            [information_criteria(0, p + 2, size)[name] for p in range(MAX_P + 1)] for size in SIZES
        ]
        picked[name] = np.argmin(misfit + np.array(charge)[:, None], axis=-1)
    return picked


class _CriteriaRace(Explorer):
    description = (
        "Bar charts of the autoregressive order chosen by AIC, AICc, BIC and HQIC in 1,000 "
        "samples, and curves of how often each finds the true order as the samples lengthen."
    )

    def build(self, figure: Figure) -> None:
        self.drawn: tuple[int | None, Array] = None, np.empty(0)
        self.picked: dict[float, dict[str, NDArray[np.intp]]] = {}
        rows = figure.add_gridspec(2, 1)
        self.bars, self.true_bars, self.curves = {}, {}, {}
        panels = rows[0].subgridspec(1, len(CRITERIA)).subplots(sharey=True, squeeze=False)[0]
        race = figure.add_subplot(rows[1])
        for ax, (name, title) in zip(panels, CRITERIA.items(), strict=True):
            ax.set(xlim=(-0.6, MAX_P + 0.6), ylim=(0, 100), xticks=ORDERS)
            ax.set(title=title, xlabel="Order chosen")
            self.bars[name] = Band(ax, color=GREY, alpha=0.5)
            self.true_bars[name] = Band(ax, color=ORANGE, alpha=1, label="true order")
            colour, marker = LOOKS[name]
            self.curves[name] = Line(race, color=colour, marker=marker, label=title)
        panels[0].set_ylabel("Samples (%)")
        panels[-1].legend(loc="upper right", handlelength=0.8, borderaxespad=0)
        race.set(xscale="log", xlim=(18, 1100), ylim=(0, 104), title="How often each is right")
        race.set(xlabel="Length n", ylabel="Samples (%)")
        race.set_xticks(SIZES, map(str, SIZES))
        race.xaxis.set_minor_locator(NullLocator())
        legend_above(race)
        self.cursor = Line(race, color=INK, linestyle=":")

    def picks(self, phi2: float) -> dict[str, NDArray[np.intp]]:
        """`choices` for this batch of samples, which is kept until "New sample"."""
        if self.drawn[0] != self.seed:
            shocks = self.rng().standard_normal((SAMPLES, RUN_IN + MAX_P + SIZES[-1]))
            self.drawn, self.picked = (self.seed, shocks), {}
        if phi2 not in self.picked:
            self.picked[phi2] = choices(lfilter([1], [1, -PHI1, -phi2], self.drawn[1])[:, RUN_IN:])
        return self.picked[phi2]

    def update(self, phi2: float, n: int) -> str:
        truth, size, found = 2 if phi2 else 1, SIZES.index(n), []
        edges = (ORDERS[:, None] + [-0.4, 0.4]).ravel()
        for name, picked in self.picks(phi2).items():
            shares = 100 * np.mean(picked[size, :, None] == ORDERS, axis=0)
            self.bars[name].show_steps(edges, np.outer(shares, [1, 0]).ravel()[:-1])
            self.true_bars[name].show_steps([truth - 0.4, truth + 0.4], [shares[truth]])
            self.curves[name].show(SIZES, 100 * np.mean(picked == truth, axis=1))
            found.append(f"{CRITERIA[name]} {shares[truth]:.0f}%")
        self.cursor.show([n, n], [0, 104])
        return (
            f"The true order is {truth}. In {SAMPLES:,} samples of {n:,} values it is found by "
            f"{', '.join(found)}."
        )

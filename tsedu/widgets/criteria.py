"""The orders that four information criteria choose for 1,000 samples of one autoregression."""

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

PHI1, MAX_P, SAMPLES, BURN_IN = 0.5, 6, 1000, 100
SIZES = (20, 50, 100, 200, 500, 1000)
ORDERS = np.arange(MAX_P + 1)
STYLES = {"aic": (BLUE, "o"), "aicc": (GREEN, "s"), "bic": (AMBER, "^"), "hqic": (PURPLE, "v")}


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
    """Return the residual sum of squares of AR(0) to AR(MAX_P), indexed by size, path and order.

    Each size n in `SIZES` uses the n values that follow a path's first `MAX_P` values.
    """
    lags = [*range(1, MAX_P + 1), 0]
    columns = [np.ones((1, SIZES[-1])), *(paths[:, MAX_P - j :][:, : SIZES[-1]] for j in lags)]
    products = np.empty((len(SIZES), len(paths), len(columns), len(columns)))
    for size, (start, end) in enumerate(pairwise((0, *SIZES))):
        for i, j in combinations_with_replacement(range(len(columns)), 2):
            sums = np.einsum("...t,...t", columns[i][:, start:end], columns[j][:, start:end])
            products[size, :, i, j] = products[size, :, j, i] = sums
    # The squares of the Cholesky factor's last row are the part of Σy² that each regressor
    # explains in turn, and lastly the part that none explains.
    parts = np.linalg.cholesky(products.cumsum(axis=0))[..., -1, 1:] ** 2
    return np.cumsum(parts[..., ::-1], axis=-1)[..., ::-1]


def chosen_orders(paths: Array) -> dict[str, NDArray[np.intp]]:
    """Return the order that each criterion picks, indexed by size in `SIZES` and by path."""
    n = np.array(SIZES)[:, None, None]
    deviance = n * np.log(residual_sums(paths) / n)  # −2 log L, less a constant
    picked = {}
    for name in CRITERIA:
        penalty = [
            [information_criteria(0, p + 2, size)[name] for p in range(MAX_P + 1)] for size in SIZES
        ]
        picked[name] = np.argmin(deviance + np.array(penalty)[:, None], axis=-1)
    return picked


class _CriteriaRace(Explorer):
    description = (
        "Bar charts of the autoregressive order chosen by AIC, AICc, BIC and HQIC in 1,000 "
        "samples, and curves of how often each finds the true order as the samples lengthen."
    )

    def build(self, figure: Figure) -> None:
        self.shocks_seed: int | None = None
        self.cache: dict[float, dict[str, NDArray[np.intp]]] = {}
        rows = figure.add_gridspec(2, 1)
        self.bars, self.true_bars, self.curves = {}, {}, {}
        panels = rows[0].subgridspec(1, len(CRITERIA)).subplots(sharey=True, squeeze=False)[0]
        rate_ax = figure.add_subplot(rows[1])
        for ax, (name, title) in zip(panels, CRITERIA.items(), strict=True):
            ax.set(xlim=(-0.6, MAX_P + 0.6), ylim=(0, 100), xticks=ORDERS)
            ax.set(title=title, xlabel="Order chosen")
            self.bars[name] = Band(ax, color=GREY, alpha=0.5)
            self.true_bars[name] = Band(ax, color=ORANGE, alpha=1, label="true order")
            colour, marker = STYLES[name]
            self.curves[name] = Line(rate_ax, color=colour, marker=marker, label=title)
        panels[0].set_ylabel("Samples (%)")
        panels[-1].legend(loc="upper right", handlelength=0.8, borderaxespad=0)
        rate_ax.set(xscale="log", xlim=(18, 1100), ylim=(0, 104), title="How often each is right")
        rate_ax.set(xlabel="Length n", ylabel="Samples (%)")
        rate_ax.set_xticks(SIZES, map(str, SIZES))
        rate_ax.xaxis.set_minor_locator(NullLocator())
        legend_above(rate_ax)
        self.cursor = Line(rate_ax, color=INK, linestyle=":")

    def orders_for(self, phi2: float) -> dict[str, NDArray[np.intp]]:
        """Return `chosen_orders` for the current samples. It is cached until "New sample"."""
        if self.shocks_seed != self.seed:
            self.shocks = self.rng().standard_normal((SAMPLES, BURN_IN + MAX_P + SIZES[-1]))
            self.shocks_seed, self.cache = self.seed, {}
        if phi2 not in self.cache:
            paths = lfilter([1], [1, -PHI1, -phi2], self.shocks)[:, BURN_IN:]
            self.cache[phi2] = chosen_orders(paths)
        return self.cache[phi2]

    def update(self, phi2: float, n: int) -> str:
        truth, size, rates = 2 if phi2 else 1, SIZES.index(n), []
        edges = (ORDERS[:, None] + [-0.4, 0.4]).ravel()
        for name, picked in self.orders_for(phi2).items():
            shares = 100 * np.mean(picked[size, :, None] == ORDERS, axis=0)
            self.bars[name].show_steps(edges, np.outer(shares, [1, 0]).ravel()[:-1])
            self.true_bars[name].show_steps([truth - 0.4, truth + 0.4], [shares[truth]])
            self.curves[name].show(SIZES, 100 * np.mean(picked == truth, axis=1))
            rates.append(f"{CRITERIA[name]} {shares[truth]:.0f}%")
        self.cursor.show([n, n], [0, 104])
        return (
            f"The true order is {truth}. In {SAMPLES:,} samples of {n:,} values it is found by "
            f"{', '.join(rates)}."
        )

"""The seasonal explorer: what ordinary and seasonal factors do to a path and its correlograms."""

import numpy as np
from matplotlib.figure import Figure
from scipy.signal import lfilter

from tsedu import ARIMA, acf, pacf
from tsedu.concepts.polynomials import differencing_polynomial
from tsedu.core.text.equation import lag_factor
from tsedu.core.text.notation import plain
from tsedu.widgets.controls import checkbox, choice, slider
from tsedu.widgets.explorer import Caution, Explorer
from tsedu.widgets.panels import CorrelogramPanel, PathPanel

N, BURN_IN, SEASONS_SHOWN = 480, 600, 10
DIFFERENCES = {"none": (0, 0), "d = 1": (1, 0), "D = 1": (0, 1), "d = D = 1": (1, 1)}


def seasonal_explorer(
    *,
    phi: float = 0.0,
    theta: float = -0.5,
    seasonal_phi: float = 0.0,
    seasonal_theta: float = -0.6,
    period: int = 12,
    seed: int = 0,
) -> Explorer:
    """Explore (1 − φB)(1 − ΦBˢ) w_t = (1 + θB)(1 + ΘBˢ) ε_t: a path, the ACF and the PACF.

    Parameters
    ----------
    phi, theta, seasonal_phi, seasonal_theta : float
        Where the sliders for φ, θ, Φ and Θ start, from −1 to 1.
    period : {4, 7, 12}
        The length s of a season.
    seed : int
        The first sample of shocks.

    Examples
    --------
    >>> ts.widgets.seasonal_explorer(theta=0.5, seasonal_theta=0.8, period=4).status
    'AR side: 1. MA side: 1 + 0.5B + 0.8B⁴ + 0.4B⁵. The ACF is zero except at lags 1, 3, 4 and 5.'
    """
    controls = {
        "phi": slider("AR φ", phi, -1.0, 1.0, 0.05),
        "seasonal_phi": slider("Seasonal Φ", seasonal_phi, -1.0, 1.0, 0.05),
        "theta": slider("MA θ", theta, -1.0, 1.0, 0.05),
        "seasonal_theta": slider("Seasonal Θ", seasonal_theta, -1.0, 1.0, 0.05),
        "period": choice("Period s", period, [4, 7, 12]),
        "differences": choice("Differences", "none", list(DIFFERENCES)),
        "cross_terms": checkbox("Cross terms", True),
    }
    for menu in controls["period"], controls["differences"]:
        menu.layout.width = "200px"
    return _SeasonalExplorer(controls, seed=seed)


def expand_product(coefficient: float, seasonal: float, s: int, cross_term: bool) -> np.ndarray:
    """Return the coefficients of (1 + aB)(1 + ABˢ) = 1 + aB + ABˢ + aABˢ⁺¹, the last optional."""
    polynomial = np.zeros(s + 2)
    last = coefficient * seasonal if cross_term else 0
    polynomial[[0, 1, s, s + 1]] = 1, coefficient, seasonal, last
    return polynomial


class _SeasonalExplorer(Explorer):
    description = (
        "A seasonal model in three panels: ten seasons of a simulated path, and the ACF and PACF "
        "of its differences over three seasons, with the theory drawn over the sample."
    )
    height = 4.2

    def build(self, figure: Figure) -> None:
        axes = figure.subplot_mosaic("yy\nap", height_ratios=[2, 3])
        self.path = PathPanel(axes["y"], N, (-4, 4), title="Ten seasons of y, standardised")
        self.acf = CorrelogramPanel(axes["a"], 1, title="ACF of w", legend=True)
        self.pacf = CorrelogramPanel(axes["p"], 1, title="PACF of w")
        self._period = 0

    def _mark_seasons(self, s: int) -> None:
        self._period = s
        self.path.ax.set(xlim=(0, SEASONS_SHOWN * s + 1), xticks=s * np.arange(SEASONS_SHOWN + 1))
        for panel in self.acf, self.pacf:
            panel.lags = np.arange(1, 3 * s + 3)
            panel.ax.set(xlim=(0, 3 * s + 3), xticks=[1, s, 2 * s, 3 * s])
        for ax in self.canvas.figure.axes:
            ax.grid(True, axis="x")

    def update(
        self,
        phi: float,
        seasonal_phi: float,
        theta: float,
        seasonal_theta: float,
        period: int,
        differences: str,
        cross_terms: bool,
    ) -> str:
        if period != self._period:
            self._mark_seasons(period)
        ar = expand_product(-phi, -seasonal_phi, period, cross_terms)
        ma = expand_product(theta, seasonal_theta, period, cross_terms)
        model = ARIMA(ar=-ar[1:], ma=ma[1:])
        stationary, lags = model.is_stationary, 3 * period + 2

        shocks = self.rng().standard_normal(BURN_IN + N)
        w = lfilter(ma, ar, shocks)[BURN_IN:] if stationary else lfilter(ma, ar, shocks[BURN_IN:])
        delta = differencing_polynomial(*DIFFERENCES[differences], period)
        y = lfilter([1.0], delta, w[: SEASONS_SHOWN * period])
        self.path.show((y - y.mean()) / y.std())

        sides = f"AR side: {_format_polynomial(ar)}. MA side: {_format_polynomial(ma)}."
        if not stationary:
            for panel in self.acf, self.pacf:
                panel.show(note="w is not stationary")
            return Caution(f"{sides} Not stationary: an AR root is on or inside the unit circle.")
        rho = model.acf(lags)
        self.acf.show(acf(w, lags), rho, n=N)
        self.pacf.show(pacf(w, lags), model.pacf(lags), n=N)
        status = f"{sides} {_describe_correlograms(rho, ar, ma)}"
        if not model.is_invertible:
            return Caution(f"{status} Not invertible: an MA root is on or inside the unit circle.")
        return status


def _format_polynomial(polynomial: np.ndarray) -> str:
    return plain(lag_factor(polynomial[1:].tolist())).strip("()") or "1"


def _describe_correlograms(rho: np.ndarray, ar: np.ndarray, ma: np.ndarray) -> str:
    if np.abs(rho[1:]).max() < 1e-9:
        return "So w is white noise."
    if not ar[1:].any():
        *others, last = map(str, np.flatnonzero(np.abs(rho) > 1e-9)[1:])
        lags = f"lags {', '.join(others)} and {last}" if others else f"lag {last}"
        return f"The ACF is zero except at {lags}."
    if not ma[1:].any():
        return f"The PACF cuts off after lag {np.flatnonzero(ar)[-1]}."
    return "With both sides at work, the ACF and the PACF both tail off, unless factors cancel."

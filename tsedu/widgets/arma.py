"""The ARMA explorer: six panels of one process, with true values drawn over estimated ones."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from tsedu import ARIMA, acf, pacf, periodogram
from tsedu.display.roots import ROOT_MARKERS
from tsedu.display.style import BLUE, INK, ORANGE
from tsedu.widgets.controls import slider, stepped_slider
from tsedu.widgets.explorer import Caution, Explorer
from tsedu.widgets.identification import format_coefs, name_with_article, quick_fit, signature
from tsedu.widgets.panels import CorrelogramPanel, Line, PathPanel, RootsPanel, SpectrumPanel

LAGS, N_SHOWN = 15, 200
LENGTHS = (50, 100, 200, 500, 1000, 2000)
ROOT_TOLERANCE = 1e-6  # roots closer than this count as equal


def arma_explorer(
    *,
    phi1: float = 1.2,
    phi2: float = -0.7,
    theta1: float = 0.6,
    theta2: float = 0.0,
    n: int = 200,
    seed: int = 0,
) -> Explorer:
    """Explore (1 − φ₁B − φ₂B²) y_t = (1 + θ₁B + θ₂B²) ε_t, true values over estimated ones.

    The ACF, the PACF and the spectrum are estimated straight from the path. The ψ weights and the
    roots are those of a model of the same order, fitted to it by maximum likelihood.

    Parameters
    ----------
    phi1, phi2, theta1, theta2 : float
        Where the sliders start: φ₁ and θ₁ from −2 to 2, and φ₂ and θ₂ from −1 to 1.
    n : {50, 100, 200, 500, 1000, 2000}
        The length of the path.
    seed : int
        The first sample of shocks.

    Examples
    --------
    >>> ts.widgets.arma_explorer(phi1=0.7, phi2=0, theta1=-0.7).status
    'A common factor cancels, and leaves white noise: ...'
    """
    controls = {
        "phi1": slider("AR φ₁", phi1, -2, 2, 0.05),
        "theta1": slider("MA θ₁", theta1, -2, 2, 0.05),
        "phi2": slider("AR φ₂", phi2, -1, 1, 0.05),
        "theta2": slider("MA θ₂", theta2, -1, 1, 0.05),
        "n": stepped_slider("Length n", n, LENGTHS),
    }
    return _ARMAExplorer(controls, seed=seed)


class _ARMAExplorer(Explorer):
    description = (
        "An ARMA process in six panels: a simulated path, the ACF, the PACF, the reciprocal roots, "
        "the ψ weights and the spectrum, with true values drawn over those estimated from the path."
    )
    height = 4.8

    def build(self, figure: Figure) -> None:
        (path, acf_ax, pacf_ax), (roots, weights, spectrum) = figure.subplots(2, 3)
        self.path = PathPanel(path, N_SHOWN, (-12, 12), title=f"Path, up to t = {N_SHOWN}")
        self.acf = CorrelogramPanel(acf_ax, LAGS)
        self.pacf = CorrelogramPanel(pacf_ax, LAGS, title="PACF", ylabel="Partial correlation")
        self.roots = _TrueAndFittedRoots(roots)
        self.weights = CorrelogramPanel(
            weights, LAGS, title="ψ weights", ylabel="Weight", ylim=(-3, 3), first_lag=0
        )
        self.spectrum = SpectrumPanel(spectrum, (3e-4, 3e2))
        spectrum.set_xlabel("Frequency ω (radians)")
        _add_legend(figure)

    def update(self, phi1: float, theta1: float, phi2: float, theta2: float, n: int) -> str:
        # A last coefficient of 0 lowers the order.
        ar, ma = (np.trim_zeros(np.array(c), "b") for c in ([phi1, phi2], [theta1, theta2]))
        unreduced = ARIMA(ar, ma)
        model = _cancel_common_factors(unreduced)
        y = model.simulate(n if model.is_stationary else min(n, N_SHOWN), seed=self.rng())
        self.path.show(y[:N_SHOWN])

        fitted = quick_fit(y, len(ar), len(ma)) if model.is_stationary else None
        self.roots.show(unreduced, fitted)
        psi = model.psi_weights(LAGS)
        self.weights.show(fitted.psi_weights(LAGS) if fitted else None, psi.clip(-9, 9))
        self.weights.note.flag_off_scale(psi)
        if not fitted:
            self.acf.show(note="not stationary: no ACF")
            self.pacf.show(note="not stationary: no PACF")
            self.spectrum.show(model)
            return Caution(_why_not_stationary(model))
        self.acf.show(acf(y, LAGS), model.acf(LAGS), n=n)
        self.pacf.show(pacf(y, LAGS), model.pacf(LAGS), n=n)
        self.spectrum.show(model, periodogram(y, span=2 * round(n**0.5 / 4) + 1))
        return _describe(unreduced, model, fitted)


class _TrueAndFittedRoots:
    """Reciprocal roots: true in orange and fitted in blue, AR as crosses and MA as rings."""

    def __init__(self, ax: Axes) -> None:
        fitted_style = {"linestyle": "", "color": BLUE, "markersize": 6}
        self.ar, self.ma = (Line(ax, **style | fitted_style) for style in ROOT_MARKERS.values())
        self.true = RootsPanel(ax)
        for line in self.true.ar, self.true.ma:
            line.artist.set(color=ORANGE, markersize=10, markeredgewidth=1.4)

    def show(self, true: ARIMA, fitted: ARIMA | None) -> None:
        self.true.show(true)
        fitted = fitted or ARIMA()
        self.ar.show(fitted.ar_reciprocal_roots.real, fitted.ar_reciprocal_roots.imag)
        self.ma.show(fitted.ma_reciprocal_roots.real, fitted.ma_reciprocal_roots.imag)


def _add_legend(figure: Figure) -> None:
    handles = [
        Line2D([], [], color=ORANGE, marker="D", markersize=4, label="true"),
        Line2D([], [], color=BLUE, linewidth=2, label="estimated from the path"),
        Line2D([], [], color=INK, linestyle="", marker="x", markersize=7, label="AR root"),
        Line2D([], [], color=INK, linestyle="", marker="o", ms=7, mfc="none", label="MA root"),
    ]
    figure.legend(handles=handles, loc="outside upper center", ncols=4, borderpad=0)


def _cancel_common_factors(model: ARIMA) -> ARIMA:
    pairs = model.common_roots(ROOT_TOLERANCE)
    if not pairs:
        return model
    ar, ma = model.ar_roots, model.ma_roots
    for ar_root, ma_root in pairs:
        ar = np.delete(ar, abs(ar - ar_root).argmin())
        ma = np.delete(ma, abs(ma - ma_root).argmin())
    return ARIMA.from_roots(ar.real, ma.real)  # at most one of each is left, so it is real


def _why_not_stationary(model: ARIMA) -> str:
    largest = np.abs(model.ar_reciprocal_roots).max()
    if largest < 1 + ROOT_TOLERANCE:
        cause = "lies on the unit circle, so the ψ weights never fade"
    else:
        cause = f"has modulus {largest:.2f}, so the ψ weights and the path explode"
    return f"Not stationary: a reciprocal AR root {cause}. Nothing is estimated."


def _describe(unreduced: ARIMA, model: ARIMA, fitted: ARIMA) -> str:
    p, _, q = model.order
    name = name_with_article(p, q)
    cancels = model.order != unreduced.order
    opening = f"A common factor cancels, and leaves {name}" if cancels else f"This is {name}"
    status = f"{opening}: {signature(p, q)}."
    if estimates := format_coefs(fitted):
        status += f" Estimated: {estimates}."
    if cancels:
        return Caution(f"{status} Any common factor fits as well, so these mean little.")
    if not model.is_invertible:
        if np.abs(model.ma_reciprocal_roots).max() < 1 + ROOT_TOLERANCE:
            return Caution(f"{status} Not invertible: an MA root lies on the unit circle.")
        return Caution(f"{status} Not invertible, so the fit aims at the invertible twin.")
    if model.common_roots(0.1 + ROOT_TOLERANCE):
        return Caution(f"{status} Two roots nearly cancel, so the estimates are unreliable.")
    return status

"""The spectrum explorer: an AR(2) with complex roots, its path and the peak of its spectrum."""

import numpy as np
from matplotlib.figure import Figure

from tsedu import ARIMA, periodogram
from tsedu.display.style import INK, ORANGE
from tsedu.widgets.controls import slider, stepped_slider
from tsedu.widgets.explorer import Caution, Explorer
from tsedu.widgets.panels import Line, PathPanel, RootsPanel, SpectrumPanel, legend_above

N_SHOWN, BURN_IN = 200, 500
Y_LIMITS = (1e-3, 1e3)


def spectrum_explorer(
    *, modulus: float = 0.8, period: float = 12.0, n: int = 200, span: int = 1, seed: int = 0
) -> Explorer:
    """Explore the AR(2) with reciprocal roots r e^{±2πi/λ}: its roots, a path and its spectrum.

    The spectrum peaks where cos ω = cos(2π/λ) (1 + r²) / (2r), if there is such an ω.

    Parameters
    ----------
    modulus : float
        r, from 0.05 to 1.05.
    period : float
        λ, from 2.5 to 30 steps.
    n : {200, 800, 3200}
        How many values the periodogram is computed from.
    span : {1, 5, 11, 21, 41, 81}
        How many frequencies the periodogram is smoothed over.
    seed : int
        The first sample of shocks.

    Examples
    --------
    >>> ts.widgets.spectrum_explorer(modulus=0.95, period=12).status
    'φ₁ = 1.65, φ₂ = −0.90. The roots have period 12, and the spectrum peaks at period 12.05.'
    """
    controls = {
        "modulus": slider("Modulus r", modulus, 0.05, 1.05, 0.01),
        "period": slider("Period λ", period, 2.5, 30, 0.5),
        "n": stepped_slider("Length n", n, [200, 800, 3200]),
        "span": stepped_slider("Span", span, [1, 5, 11, 21, 41, 81]),
    }
    return _SpectrumExplorer(controls, seed=seed)


class _SpectrumExplorer(Explorer):
    description = (
        "An AR(2) with complex roots in three panels: the reciprocal roots, a simulated path, and "
        "the spectral density over the periodogram, with its peak and the roots' angle marked."
    )
    height = 4.8

    def build(self, figure: Figure) -> None:
        rows = figure.add_gridspec(2)
        top = rows[0].subgridspec(1, 2, width_ratios=[1, 3])
        roots, path, spectrum = (figure.add_subplot(place) for place in (top[0], top[1], rows[1]))
        self.roots = RootsPanel(roots, limit=1.2)
        roots.set(xticks=[-1, 0, 1], yticks=[-1, 0, 1])
        self.ray = Line(roots, color=INK, linestyle="--", linewidth=1)
        self.path = PathPanel(path, N_SHOWN, (-15, 15), title=f"The first {N_SHOWN} values")
        self.spectrum = SpectrumPanel(spectrum, Y_LIMITS)
        self.spectrum.estimate.artist.set_label("periodogram")
        self.angle = Line(spectrum, color=INK, linestyle="--", linewidth=1, label="2π/λ")
        self.peak = Line(spectrum, color=ORANGE, ls="", marker="v", markersize=8, label="peak")
        self.peak.artist.set_clip_on(False)
        legend_above(spectrum)

    def update(self, modulus: float, period: float, n: int, span: int) -> str:
        r, angle = modulus, 2 * np.pi / period
        model = ARIMA.from_cycle(r, period)
        # The burn-in has a fixed length, so that a longer series begins with the shorter one.
        shocks = self.rng().standard_normal(BURN_IN + n)
        y = model.simulate(shocks=shocks if model.is_stationary else shocks[-n:])[-n:]
        self.roots.show(model)
        self.ray.show([0, r * np.cos(angle)], [0, r * np.sin(angle)])
        self.path.show(y[:N_SHOWN])
        self.angle.show([angle, angle], Y_LIMITS)
        if not model.is_stationary:
            self.spectrum.show(model)
            self.peak.show([], None)
            behaviour = "never fade" if r == 1 else "grow without limit"
            return Caution(
                f"Not stationary: with modulus {r:.2f} the swings {behaviour}, so there is no "
                "variance for a spectrum to share out."
            )

        cosine = np.cos(angle) * (1 + r**2) / (2 * r)
        peak = np.arccos(np.clip(cosine, -1, 1))
        self.spectrum.omega = np.union1d(SpectrumPanel.omega, peak)  # a grid could miss the peak
        self.spectrum.show(model, periodogram(y, span=span))
        self.peak.show([peak], np.minimum(3 * model.spectrum([peak]), Y_LIMITS[1]))
        phi1, phi2 = np.round(model.ar, 2) + 0
        facts = f"φ₁ = {phi1:.2f}, φ₂ = {phi2:.2f}. The roots have period {period:g}"
        if abs(cosine) < 1:
            finding = f"and the spectrum peaks at period {2 * np.pi / peak:.2f}"
        else:
            end = "0" if cosine > 0 else "π"
            finding = f"but are too weak to raise a peak: the spectrum is highest at ω = {end}"
        return f"{facts}, {finding}.".replace("-", "−")

"""The AR(2) explorer: the stationary triangle, the roots, a path and the ACF of one model."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tsedu import ARIMA, acf
from tsedu.display.style import AMBER, GREY, INK, SKY
from tsedu.widgets.controls import slider
from tsedu.widgets.explorer import Caution, Explorer
from tsedu.widgets.panels import CorrelogramPanel, Line, PathPanel, RootsPanel

N, LAGS = 150, 20


def ar2_explorer(*, phi1: float = 1.0, phi2: float = -0.5, seed: int = 0) -> Explorer:
    """Explore y_t = φ₁ y_{t−1} + φ₂ y_{t−2} + ε_t: the triangle, the roots, a path and the ACF.

    Parameters
    ----------
    phi1, phi2 : float
        Where the sliders start: φ₁ from −2.2 to 2.2, and φ₂ from −1.2 to 1.2.
    seed : int
        The first sample of shocks.

    Examples
    --------
    >>> ts.widgets.ar2_explorer(phi1=0.6, phi2=0.5).status
    'Not stationary: φ₁ + φ₂ = 1.10 is not below 1. ...'
    """
    controls = {
        "phi1": slider("φ₁", phi1, -2.2, 2.2, 0.05),
        "phi2": slider("φ₂", phi2, -1.2, 1.2, 0.05),
    }
    return _AR2Explorer(controls, seed=seed)


class _AR2Explorer(Explorer):
    description = (
        "An AR(2) model in four panels: its coefficients as a point on the triangle of stationary "
        "models, its reciprocal roots with the unit circle, a simulated path, and its ACF."
    )

    def build(self, figure: Figure) -> None:
        (triangle, path), (roots, correlogram) = figure.subplots(2, 2, width_ratios=[2, 3])
        _draw_triangle(triangle)
        self.point = Line(triangle, marker="o", markersize=8, color=INK, markeredgecolor="white")
        self.roots = RootsPanel(roots, limit=1.6)
        self.path = PathPanel(path, N, (-12, 12))
        self.correlogram = CorrelogramPanel(correlogram, LAGS, first_lag=0, legend=True)

    def update(self, phi1: float, phi2: float) -> str:
        model = ARIMA(ar=[phi1, phi2])
        y = model.simulate(N, shocks=self.rng().standard_normal(N))
        self.point.show([phi1], [phi2])
        self.roots.show(model)
        self.path.show(y)
        if not model.is_stationary:
            self.correlogram.show(note="not stationary, so there is no ACF")
            return Caution(_why_not_stationary(model, phi1, phi2))
        self.correlogram.show(acf(y, LAGS), model.acf(LAGS))
        return _describe_roots(model, phi1, phi2)


def _draw_triangle(ax: Axes) -> None:
    phi1 = np.linspace(-2, 2, 101)
    parabola = -(phi1**2) / 4  # below it φ₁² + 4φ₂ < 0, and the roots are complex
    ax.fill_between(phi1, parabola, 1 - abs(phi1), color=SKY, alpha=0.3, linewidth=0)
    ax.fill_between(phi1, -1, parabola, color=AMBER, alpha=0.3, linewidth=0)
    ax.plot(phi1, parabola, "--", color=GREY, linewidth=0.8)
    ax.plot([-2, 0, 2, -2], [-1, 1, -1, -1], color=GREY, linewidth=1)
    ax.text(0, 0.25, "real", ha="center", size=9)
    ax.text(0, -0.85, "complex", ha="center", size=9)
    ax.set(xlim=(-2.4, 2.4), ylim=(-1.35, 1.35), xlabel="φ₁", ylabel="φ₂", yticks=[-1, 0, 1])
    ax.set_title("The stationary triangle")


def _describe_roots(model: ARIMA, phi1: float, phi2: float) -> str:
    if phi1 == phi2 == 0:
        return "Stationary. With both coefficients zero this is white noise."
    if round(phi1**2 + 4 * phi2, 10) < 0:
        cycle = model.cycles[0]
        return (
            f"Stationary. The reciprocal roots are complex, with modulus {cycle.modulus:.2f}, "
            f"so the ACF is a damped wave with a period of {cycle.period:.1f} steps."
        )
    roots = sorted(model.ar_reciprocal_roots.real, key=abs, reverse=True)
    listed = " and ".join(f"{root:.2f}" for root in roots).replace("-", "−")
    subject = "roots are real," if len(roots) == 2 else "root of this AR(1) model is"
    return f"Stationary. The reciprocal {subject} {listed}, so the ACF dies away geometrically."


def _why_not_stationary(model: ARIMA, phi1: float, phi2: float) -> str:
    sides = {"φ₁ + φ₂": phi1 + phi2, "φ₂ − φ₁": phi2 - phi1, "|φ₂|": abs(phi2)}
    violations = [f"{side} = {x:.2f} is not below 1" for side, x in sides.items() if x > 1 - 1e-6]
    largest = np.abs(model.ar_reciprocal_roots).max()
    if largest < 1 + 1e-6:
        effect = "A reciprocal root lies on the unit circle, so shocks never fade."
    else:
        effect = f"A reciprocal root has modulus {largest:.2f}, so shocks grow without limit."
    return f"Not stationary: {', and '.join(violations)}. {effect}"

"""The twin explorer: the MA(1) models with coefficients θ and 1/θ, which have the same ACF."""

import numpy as np
from matplotlib.figure import Figure

from tsedu import ARIMA, acf
from tsedu.display.style import BLUE, GREEN, GREY, ORANGE, SKY
from tsedu.widgets.controls import checkbox, slider
from tsedu.widgets.explorer import Caution, Explorer
from tsedu.widgets.panels import CorrelogramPanel, Line, Note, PathPanel, legend_above

N, N_SHOWN, LAGS, X_LIMIT = 500, 100, 6, 4.2


def ma_twin_explorer(*, theta: float = 0.5, match_variance: bool = True, seed: int = 0) -> Explorer:
    """Explore y_t = ε_t + θ ε_{t−1} beside its twin, which has coefficient 1/θ and the same ACF.

    Parameters
    ----------
    theta : float
        Where the slider starts, from −2.5 to 2.5.
    match_variance : bool
        Give the twin's shocks variance θ², so that the autocovariances agree too. Otherwise
        both models have σ² = 1.
    seed : int
        The first sample of shocks.

    Examples
    --------
    >>> ts.widgets.ma_twin_explorer(theta=2.0).status
    'θ = 2.00 and its twin 1/θ = 0.50 both give ρ₁ = 0.400. ...'
    """
    controls = {
        "theta": slider("θ", theta, -2.5, 2.5, 0.05),
        "match_variance": checkbox("Match the variances", match_variance),
    }
    return _TwinExplorer(controls, seed=seed)


class _TwinExplorer(Explorer):
    description = (
        "Two MA(1) models, with coefficients θ and 1/θ. They lie at the same height on the curve "
        "of ρ₁ against θ. A path of each is shown, and their sample ACFs with the one theory."
    )

    def build(self, figure: Figure) -> None:
        (curve, path), (correlogram, twin_path) = figure.subplots(2, 2)
        grid = np.linspace(-X_LIMIT, X_LIMIT, 301)
        curve.axvspan(-1, 1, color=SKY, alpha=0.25, linewidth=0)
        curve.axhline(0, color=GREY, linewidth=0.6)
        curve.plot(grid, grid / (1 + grid**2), color=ORANGE)
        curve.text(0, 0.6, "invertible", ha="center", size=9)
        curve.set(xlim=(-X_LIMIT, X_LIMIT), ylim=(-0.75, 0.75), xlabel="Coefficient", ylabel="ρ₁")
        curve.set_title("One height, two models")
        self.level = Line(curve, color=GREY, linestyle=":")
        self.twin_point = Line(curve, color=GREEN, ls="", marker="s", markersize=8, label="1/θ")
        self.point = Line(curve, color=BLUE, ls="", marker="o", markersize=7, label="θ")
        self.note = Note(curve, 0.98, 0.1, ha="right")
        legend_above(curve)

        self.path = PathPanel(path, N_SHOWN, (-8, 8), title="A path with θ")
        self.twin_path = PathPanel(twin_path, N_SHOWN, (-8, 8), title="A path with 1/θ")
        self.twin_path.line.artist.set_color(GREEN)

        self.correlogram = CorrelogramPanel(correlogram, LAGS, ylim=(-0.75, 0.75))
        self.correlogram.stems.artist.set_label("_unused")
        self.stems = [
            Line(correlogram, color=colour, marker=marker, markevery=(1, 3), label=label)
            for colour, marker, label in [(BLUE, "o", "θ"), (GREEN, "s", "1/θ")]
        ]
        legend_above(correlogram)

    def update(self, theta: float, match_variance: bool) -> str:
        shocks = self.rng().standard_normal(N + 1)
        model = ARIMA(ma=[theta])
        rho = model.acf(LAGS)
        self.correlogram.show(theory=rho)
        y = model.simulate(shocks=shocks)[1:]
        self.point.show([theta], [rho[1]])
        self.path.show(y[:N_SHOWN])
        self.stems[0].show_stems(self.correlogram.lags - 0.18, acf(y, LAGS)[1:])

        if theta == 0:
            for line in (self.level, self.twin_point, self.twin_path.line, self.stems[1]):
                line.show([], None)
            for note in (self.note, self.twin_path.note):
                note.show("no twin")
            return "With θ = 0 this is white noise, which has no twin: 1/θ does not exist."

        twin = ARIMA(ma=[1 / theta], sigma2=theta**2 if match_variance else 1)
        twin_y = twin.simulate(shocks=np.sqrt(twin.sigma2) * shocks)[1:]
        self.twin_point.show([1 / theta], [twin.acf(1)[1]])
        self.level.show([theta, 1 / theta], [rho[1], rho[1]])
        self.note.show("1/θ is off the scale" if abs(1 / theta) > X_LIMIT else "")
        self.twin_path.show(twin_y[:N_SHOWN])
        self.stems[1].show_stems(self.correlogram.lags + 0.18, acf(twin_y, LAGS)[1:])
        return _compare(model, twin)


def _compare(model: ARIMA, twin: ARIMA) -> str:
    theta, rho = model.ma[0], model.acf(1)[1]
    if abs(theta) == 1:
        return Caution(
            f"θ = {theta:.0f} is its own twin, and ρ₁ = {rho:.1f} is as far from zero as an MA(1) "
            "can go. The root is on the unit circle, so it is not invertible.".replace("-", "−")
        )
    return (
        f"θ = {theta:.2f} and its twin 1/θ = {1 / theta:.2f} both give ρ₁ = {rho:.3f}. "
        f"With σ² = 1 and {twin.sigma2:.4g}, their variances are {model.acvf(0)[0]:.2f} and "
        f"{twin.acvf(0)[0]:.2f}. Only {'θ' if model.is_invertible else 'the twin'} is invertible."
    ).replace("-", "−")

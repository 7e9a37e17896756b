"""Shock recovery: computing the shocks of an MA(1) from its values and a guess at the first."""

import numpy as np
from matplotlib.figure import Figure
from scipy.signal import lfilter

from tsedu import ARIMA
from tsedu.widgets.controls import checkbox, slider
from tsedu.widgets.explorer import Caution, Explorer
from tsedu.widgets.panels import THEORY_STYLE, CorrelogramPanel, Line, PathPanel, legend_above

N, LAGS = 60, 15
FIRST_SHOCK = 2.0  # ε₀ is the same in every sample, so that a guess is wrong by a known amount


def shock_recovery(
    *, theta: float = 0.8, guess: float = 0.0, use_twin: bool = False, seed: int = 0
) -> Explorer:
    """Recover the shocks of an MA(1) by e_t = y_t − θ e_{t−1}, from a guess at ε₀, which is 2.

    Parameters
    ----------
    theta : float
        Where the slider starts, from −1.5 to 1.5.
    guess : float
        The starting value e₀, from −4 to 4.
    use_twin : bool
        When |θ| > 1, run the recursion with 1/θ in its place.
    seed : int
        The first sample of shocks.

    Examples
    --------
    >>> ts.widgets.shock_recovery(theta=0.5).status
    'Invertible: the error is multiplied by −0.50 at each step, and is below 0.01 from t = 8.'
    """
    controls = {
        "theta": slider("θ", theta, -1.5, 1.5, 0.05),
        "guess": slider("Guess at ε₀", guess, -4.0, 4.0, 0.1),
        "use_twin": checkbox("Recover with 1/θ", use_twin),
    }
    return _ShockRecovery(controls, seed=seed)


class _ShockRecovery(Explorer):
    description = (
        "The true shocks of an MA(1), with those recovered from its values drawn over them. Below "
        "are the error of the recovery at each time, and the weights that it puts on past values."
    )
    height = 4.4

    def build(self, figure: Figure) -> None:
        axes = figure.subplot_mosaic([["shocks", "shocks"], ["error", "weights"]])
        self.recovered = PathPanel(axes["shocks"], N, (-6, 6), title="The shocks")
        self.recovered.line.artist.set_label("recovered")
        self.true = Line(axes["shocks"], label="true", **THEORY_STYLE)
        legend_above(axes["shocks"])
        self.errors = PathPanel(axes["error"], N, (-6, 6), title="Recovered minus true")
        axes["error"].set_ylabel("Error")
        self.weights = CorrelogramPanel(axes["weights"], LAGS, ylim=(-3, 3), first_lag=0)
        axes["weights"].set(title="Weights on past values", ylabel="Weight πⱼ")

    def update(self, theta: float, guess: float, use_twin: bool) -> str:
        self.controls["use_twin"].disabled = abs(theta) <= 1
        coef = 1 / theta if use_twin and abs(theta) > 1 else theta

        shocks = np.r_[FIRST_SHOCK, self.rng().standard_normal(N)]
        y = shocks[1:] + theta * shocks[:-1]
        # e_t = y_t − θ e_{t−1}, from e₀ = guess
        recovered = lfilter([1.0], [1.0, coef], np.r_[guess, y])[1:]
        pi = ARIMA(ma=[coef]).pi_weights(LAGS)

        self.true.show(np.arange(1, N + 1), shocks[1:])
        self.recovered.show(recovered)
        self.errors.show(recovered - shocks[1:])
        self.weights.show(pi)
        self.weights.note.flag_off_scale(pi)
        if coef != theta:
            return (
                f"With 1/θ = {coef:.2f} the recursion is stable, but it finds the twin's shocks: "
                f"white noise of variance θ² = {theta**2:.2f}, and not the shocks that we put in."
            ).replace("-", "−")
        return _describe_error(theta, abs(guess - FIRST_SHOCK))


def _describe_error(theta: float, error: float) -> str:
    if theta == 0:
        return "With θ = 0 the values are the shocks, and the guess does not matter."
    if error == 0 and abs(theta) < 1:
        return "Invertible, and the guess is exactly right: there is no error to fade."
    if error == 0:
        return Caution("Not invertible. An exact guess works, but real data never reveal ε₀.")
    rule = f"the error is multiplied by {-theta:.2f} at each step".replace("-", "−")
    if abs(theta) == 1:
        return Caution(f"Not invertible: {rule}, so it never fades.")
    if abs(theta) > 1:
        last = float(f"{error * abs(theta) ** N:.2g}")
        return Caution(f"Not invertible: {rule}, and its size is about {last:,.0f} at t = {N}.")
    # error × |θ|ᵗ < 0.01
    t = int(np.log(0.01 / error) / np.log(abs(theta)) + 1e-9) + 1
    return f"Invertible: {rule}, and is below 0.01 from t = {t}."

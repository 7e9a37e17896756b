"""Simple exponential smoothing."""

import numpy as np

from tsedu.display.explanations.arithmetic import number, short, terms, total, worked
from tsedu.display.explanations.models import equation
from tsedu.display.explanations.page import Blocks, Explanation, Math, Step
from tsedu.forecasting.smoothing import Smoothing


def explain_smoothing(result: Smoothing) -> Explanation:
    return Explanation(f"Simple exponential smoothing (n = {len(result.y)})", _steps(result))


def _steps(result: Smoothing) -> Blocks:
    y, alpha, sigma2 = result.y.to_numpy(), result.alpha, result.sigma2
    level, n = np.append(result.initial, result.level), len(y)
    like = 10 * max(np.sqrt(sigma2), 1e-9 * np.abs(y).max())

    def update(t: int) -> str:
        before = number(level[t - 1], like)
        moved = before + number(alpha) * (number(y[t - 1], like) - before)
        return f"ℓ_{{{t}}} = {worked(moved, level[t], like)}"

    yield Step(
        "Update the level",
        f"Each new value pulls the level a share $α = {short(alpha)}$ of the way towards itself, "
        f"starting from $ℓ_{{0}} = {short(result.initial, like)}$.",
    )
    yield Math(
        "ℓ_{t} = α y_{t} + (1 − α) ℓ_{t−1} = ℓ_{t−1} + α (y_{t} − ℓ_{t−1})",
        *map(update, range(1, min(n, 3) + 1)),
    )
    yield Step("Forecast", "The last level is the forecast, however far ahead.")
    yield Math(f"ŷ_{{n+h}} = {update(n)}")
    yield Step(
        "Measure the errors",
        "Each level forecasts the next value, with error $e_{t} = y_{t} − ℓ_{t−1}$. Unless you "
        "give them, $α$ and $ℓ_{0}$ are chosen to make the mean square of these errors least.",
    )
    squares = total(terms(lambda e: number(e, like) ** 2, result.residuals.to_numpy(), 4))
    yield Math(f"σ^{{2}} = ⟦Σ e_{{t}}^{{2}}¦n⟧ = {worked(squares / n, sigma2, like**2 / 100)}")
    yield Step("The same thing as an ARIMA", "An ARIMA(0,1,1) with this $θ$ forecasts alike.")
    yield Math(f"θ = α − 1 = {worked(number(alpha) - 1, result.model.ma[0])}")
    yield from equation(result.model)

"""Maximum likelihood for the ETS models that share a kind of season, all in one search.

The search is Levenberg–Marquardt least squares within bounds. The ETS recursion is a Python loop
over time, whose cost hardly depends on the number of rows. Unlike in optimiser.py, the rows belong
to different models. Each model must reach its own optimum, which is often on a bound.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from tsedu.concepts.base import Array
from tsedu.concepts.decomposition import classical_decomposition
from tsedu.concepts.smoothing import Parameters, ets_likelihood, ets_ma_polynomial, ets_recursion
from tsedu.engine.ets_forms import Form
from tsedu.engine.optimiser import damping_factor, jacobian_products

# α, β/α, γ/(1 − α) and φ. There is often one maximum with weights near zero, and one elsewhere.
STARTS = [(0.02, 0.1, 0.0, 0.97), (0.3, 0.1, 0.6, 0.95), (0.8, 0.4, 0.1, 0.85)]
LOWER_BOUNDS, UPPER_BOUNDS = (1e-4, 0, 0, 0.8), (1 - 1e-4, 1, 1, 0.98)
MAX_STEPS = 100
MEAN_SQUARE_FLOOR = 1e-18  # for data with variance 1, a smaller mean square is rounding error
TOLERANCE = 1e-6  # in log-likelihood

Residuals = Callable[[Array, np.ndarray], Array]  # (x, model) gives a column for each row of x


def is_invertible(p: Parameters) -> bool:
    """Return whether the equivalent ARIMA model has no MA root inside the unit circle."""
    if not (p.beta and p.gamma):  # then 0 ≤ β ≤ α and 0 ≤ γ ≤ 1 − α are enough
        return True
    theta = ets_ma_polynomial(p.alpha, p.beta, p.gamma, p.phi, len(p.season))
    return bool(np.abs(np.roots(theta)).max() < 1 + 1e-6)


class ETSProblem:
    """ETS models with the same kind of season, which are fitted to y in one run of the optimiser.

    They share the parameter vector x: α, β/α, γ/(1 − α), φ, ℓ₀, b₀, and all the seasonal states but
    one. The states are centred on the first values and scaled, so that units do not matter.
    """

    def __init__(self, y: Array, forms: list[Form], period: int, given: dict[str, Any]) -> None:
        self.y, self.forms, self.given = y, forms, given
        self.s = 1 if forms[0].season == "N" else period
        self.multiplicative = forms[0].season == "M"
        self.neutral = 1.0 if self.multiplicative else 0.0  # the seasonal state with no effect
        self.centre = float(np.nanmean(y[: max(self.s, 4)]))
        self.spread = float(np.nanstd(y)) or abs(self.centre) or 1.0
        # In a fast-growing series, the first values are far smaller than the standard deviation.
        self.scale = min(self.spread, self.centre) if np.nanmin(y) > 0 else self.spread
        self.season_scale = self.scale / self.centre if self.multiplicative else self.scale
        self.relative = np.array([f.error == "M" for f in forms])
        self.has_trend = np.array([f.trend != "N" for f in forms])
        self.is_damped = np.array([f.trend == "Ad" for f in forms])

    def parameters(self, x: Array, model: Any) -> Parameters:
        """Convert x to Parameters: one vector for one model, or a row for each entry of `model`."""
        alpha, beta, gamma, phi, level, slope, *seasons = x.T.copy()
        free = Parameters(
            alpha,
            np.where(self.has_trend[model], beta * alpha, 0.0),
            gamma * (1 - alpha) if self.s > 1 else np.zeros_like(gamma),
            np.where(self.is_damped[model], phi, 1.0),
            self.centre + self.scale * level,
            self.scale * slope * self.has_trend[model],
            self.neutral + self.season_scale * np.array([*seasons, 0 * alpha - sum(seasons)]),
        )
        ones = np.ones_like(alpha)
        fixed = {name: np.multiply.outer(value, ones) for name, value in self.given.items()}
        return free._replace(**fixed)

    def residuals(self, x: Array, model: np.ndarray) -> Array:
        p, present = self.parameters(x, model), ~np.isnan(self.y)
        shift = 0 if self.multiplicative else self.centre  # so that a high level costs no precision
        if shift and "level" not in self.given:
            p = p._replace(level=self.scale * x[:, 4])
        else:
            p = p._replace(level=p.level - shift)
        fitted = ets_recursion(self.y - shift, p, self.multiplicative).fitted[present]
        e, relative = (self.y[present, None] - shift - fitted) / self.spread, self.relative[model]
        e[:, relative] = ets_likelihood(e[:, relative], fitted[:, relative] + shift).scaled
        # A multiplicative error or season needs positive fitted values, so penalise any others.
        e[:, (relative | self.multiplicative) & (fitted.min(axis=0) + shift <= 0)] *= 100
        return e

    def is_admissible(self, x: Array, model: np.ndarray) -> np.ndarray:
        p = self.parameters(x, model)
        rows = zip(*p[:6], np.transpose(p.season), strict=True)
        return np.array([is_invertible(Parameters(*row)) for row in rows], bool)

    def initial_states(self, alpha: float, trend: bool) -> Array:
        """Return starting ℓ₀, b₀ and seasons, scaled as in x. A smaller α uses more of the data."""
        t, present = np.arange(len(self.y)), ~np.isnan(self.y)
        y = np.interp(t, t[present], self.y[present])
        season = self.given.get("season", np.full(self.s, self.neutral))
        if self.s > 1 and "season" not in self.given:
            first_cycles = y[: max(3, int(0.5 / alpha)) * self.s]
            season = classical_decomposition(first_cycles, self.s, self.multiplicative).pattern
        y = y / np.resize(season, len(y)) if self.multiplicative else y - np.resize(season, len(y))
        first = (y[: int(4 / alpha)] - self.centre) / self.scale
        columns = np.c_[np.ones_like(t), t + 1 if trend else np.zeros_like(t)]
        line = np.linalg.lstsq(columns[: len(first)], first, rcond=None)[0]
        return np.append(line, (season[:-1] - self.neutral) / self.season_scale)

    def fit_all(self) -> list[Parameters]:
        """Return the maximum-likelihood parameters of each model, in the order of `forms`."""
        given, states = self.given, np.full(self.s + 1, np.inf)
        low, high = np.append(LOWER_BOUNDS, -states), np.append(UPPER_BOUNDS, states)
        # β ≤ α ≤ 1 − γ
        least, most = given.get("alpha", given.get("beta", 0)), 1 - given.get("gamma", 0)
        low[0], high[0] = np.clip([low[0], high[0]], least, given.get("alpha", most))
        first = {(a, b): self.initial_states(a, b) for a, *_ in STARTS for b in set(self.has_trend)}
        starts = np.array([[*w, *first[w[0], trend]] for trend in self.has_trend for w in STARTS])
        starts[:, 1] = starts[:, 1].clip(0, 4 / self.s**2)  # so that each start is invertible
        model = np.arange(len(self.forms)).repeat(len(STARTS))
        starts = starts.clip(low, high)
        x, cost = minimise_in_bounds(self.residuals, self.is_admissible, starts, model, low, high)
        best_starts = cost.reshape(-1, len(STARTS)).argmin(axis=1)
        estimates = [self.parameters(x[i * len(STARTS) + w], i) for i, w in enumerate(best_starts)]
        return [Parameters._make([*map(float, p[:6]), p.season]) for p in estimates]


def minimise_in_bounds(
    residuals: Residuals,
    allowed: Callable[[Array, np.ndarray], np.ndarray],
    starts: Array,
    model: np.ndarray,
    low: Array,
    high: Array,
) -> tuple[Array, Array]:
    """Return the final parameters from each row of `starts`, and their (n/2) log(mean square).

    `model` numbers each row's model. A row that starts inside the `allowed` region never leaves it.
    """
    x, identity = starts.copy(), np.eye(starts.shape[1])
    cost, gradient, hessian = _linearise(residuals, x, model)
    damping, started_infeasible = np.full(x.shape, 0.1), ~allowed(x, model)
    active, same_model = np.flatnonzero(np.isfinite(cost)), model[:, None] == model
    for iteration in range(MAX_STEPS):
        current, g, H = x[active], gradient[active], hessian[active]
        # A parameter on a bound stays fixed while the cost falls towards the outside.
        free = ~(((current <= low) & (g >= 0)) | ((current >= high) & (g <= 0)))
        ridge = damping[active] * (H.diagonal(0, 1, 2) + 1e-6)
        damped = H + ridge[:, None] * identity
        step = _newton_step(damped, g, free)
        # A parameter that would cross its bound stops on it. Solve again for the others.
        to_bound = (current + step).clip(low, high) - current
        free &= np.abs(to_bound - step) < 1e-12
        to_bound[free] = 0
        predicted_decrease = -(step * g).sum(axis=1) / 2
        step = to_bound + _newton_step(damped, g + (damped @ to_bound[..., None])[..., 0], free)
        excess_cost = cost[active] - np.where(same_model[active], cost, np.inf).min(axis=1)
        keep = predicted_decrease > np.where(excess_cost > 0.05, 1e-3, TOLERANCE)
        if iteration >= 4:  # drop a start whose cost is too far above its model's best
            keep &= excess_cost < 10 * predicted_decrease + 5 * 0.85**iteration
        if not keep.any():
            break
        active, g, H = active[keep], g[keep], H[keep]
        trial = (x[active] + step[keep]).clip(low, high)
        step = trial - x[active]
        new_cost, new_gradient, new_hessian = _linearise(residuals, trial, model[active])
        gain = cost[active] - new_cost
        predicted_gain = -(step * (g + (H @ step[..., None])[..., 0] / 2)).sum(axis=1)
        accepted = gain > 0
        infeasible = accepted & ~started_infeasible[active]
        infeasible[infeasible] = ~allowed(trial[infeasible], model[active[infeasible]])
        factor = np.where(accepted, damping_factor(gain, predicted_gain, 0.2), 8)[:, None]
        # After a step out of the allowed region, only the bounded parameters need shorter steps.
        factor = np.where(infeasible[:, None], np.where(np.isfinite(low), 8, 1), factor)
        damping[active] = np.maximum(damping[active] * factor, np.where(factor > 1, 0.02, 1e-8))
        accepted &= ~infeasible
        moved = active[accepted]
        x[moved], cost[moved] = trial[accepted], new_cost[accepted]
        gradient[moved], hessian[moved] = new_gradient[accepted], new_hessian[accepted]
    return x, cost


def _newton_step(H: Array, g: Array, free: np.ndarray) -> Array:
    """The step −H⁻¹g in the free parameters."""
    H = np.where(free[:, None] & free[:, :, None], H, np.eye(g.shape[1]))
    return -np.linalg.solve(H, (g * free)[..., None])[..., 0]


def _linearise(residuals: Residuals, x: Array, model: np.ndarray) -> tuple[Array, Array, Array]:
    """Return the cost at each row of x, its gradient (n/S) Jᵀr and its Hessian (n/S) JᵀJ."""
    models = model.repeat(x.shape[1] + 1)  # for each row and its perturbed copies
    products, n = jacobian_products(lambda points: residuals(points, models).T.copy(), x)
    mean_square = products[:, 0, 0] / n + MEAN_SQUARE_FLOOR
    products /= mean_square[:, None, None]
    cost = np.where(np.isfinite(products).all(axis=(1, 2)), n / 2 * np.log(mean_square), np.inf)
    return cost, products[:, 0, 1:], products[:, 1:, 1:]

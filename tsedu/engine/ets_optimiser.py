"""Levenberg–Marquardt least squares within bounds, for several models and starts at once.

The ETS recursion is a Python loop over time, whose cost hardly depends on the number of rows.
Unlike in optimiser.py, the rows belong to different models. Each model must reach its own optimum,
which is often on a bound.
"""

from collections.abc import Callable

import numpy as np

from tsedu.concepts.base import Array
from tsedu.engine.optimiser import damping_factor, jacobian_products

MAX_STEPS = 100
MEAN_SQUARE_FLOOR = 1e-18  # for data with variance 1, a smaller mean square is rounding error
TOLERANCE = 1e-6  # in log-likelihood

Residuals = Callable[[Array, np.ndarray], Array]  # (x, model) gives a column for each row of x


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

"""Levenberg–Marquardt least squares within bounds, for many models and starts side by side.

Each call of the recursion is a Python loop over time, whose cost hardly depends on how many rows
it carries. Unlike `engine.optimiser.climb`, the rows here belong to different models, each of
which must reach its own maximum, and that is often on a bound.
"""

from collections.abc import Callable

import numpy as np

from tsedu.concepts.base import Array

MAX_STEPS = 100
NUDGE = 1e-6  # for derivatives
EXACT = 1e-18  # a mean square this small, of data with variance 1, is only rounding
TOLERANCE = 1e-6  # in log-likelihood

Residuals = Callable[[Array, np.ndarray], Array]  # positions and their models; a column for each


def descend(
    residuals: Residuals,
    allowed: Callable[[Array, np.ndarray], np.ndarray],
    starts: Array,
    model: np.ndarray,
    low: Array,
    high: Array,
) -> tuple[Array, Array]:
    """Where each row ends, and its (n/2) log(mean square). No step leaves what is `allowed`."""
    x, identity = starts.copy(), np.eye(starts.shape[1])
    cost, gradient, hessian = _linearise(residuals, x, model)
    damping, outside = np.full(x.shape, 0.1), ~allowed(x, model)
    rows, rivals = np.flatnonzero(np.isfinite(cost)), model[:, None] == model
    for count in range(MAX_STEPS):
        here, g, H = x[rows], gradient[rows], hessian[rows]
        # A parameter on a bound stays there while the slope presses it outwards.
        free = ~(((here <= low) & (g >= 0)) | ((here >= high) & (g <= 0)))
        ridge = damping[rows] * (H.diagonal(0, 1, 2) + 1e-6)
        damped = H + ridge[:, None] * identity
        step = _newton(damped, g, free)
        # One that would cross its bound stops on it, and the others allow for that.
        short = (here + step).clip(low, high) - here
        free &= np.abs(short - step) < 1e-12
        short[free] = 0
        hope = -(step * g).sum(axis=1) / 2
        step = short + _newton(damped, g + (damped @ short[..., None])[..., 0], free)
        behind = cost[rows] - np.where(rivals[rows], cost, np.inf).min(axis=1)
        going = hope > np.where(behind > 0.05, 1e-3, TOLERANCE)
        if count >= 4:  # drop a start that will not catch up with another of its model
            going &= behind < 10 * hope + 5 * 0.85**count
        if not going.any():
            break
        rows, g, H = rows[going], g[going], H[going]
        there = (x[rows] + step[going]).clip(low, high)
        step = there - x[rows]
        new_cost, new_gradient, new_hessian = _linearise(residuals, there, model[rows])
        gain = cost[rows] - new_cost
        promised = -(step * (g + (H @ step[..., None])[..., 0] / 2)).sum(axis=1)
        better = gain > 0
        barred = better & ~outside[rows]
        barred[barred] = ~allowed(there[barred], model[rows[barred]])
        # Trust the quadratic model more when it kept its promise, and less when it did not.
        trust = np.where(gain > 0.6 * promised, 0.2, np.where(gain > 0.25 * promised, 1, 3))
        change = np.where(better, trust, 8)[:, None]
        # At the edge of what is allowed, only the bounded parameters need shorter steps.
        change = np.where(barred[:, None], np.where(np.isfinite(low), 8, 1), change)
        damping[rows] = np.maximum(damping[rows] * change, np.where(change > 1, 0.02, 1e-8))
        better &= ~barred
        moved = rows[better]
        x[moved], cost[moved] = there[better], new_cost[better]
        gradient[moved], hessian[moved] = new_gradient[better], new_hessian[better]
    return x, cost


def _newton(H: Array, g: Array, free: np.ndarray) -> Array:
    """The step −H⁻¹g in the free parameters."""
    H = np.where(free[:, None] & free[:, :, None], H, np.eye(g.shape[1]))
    return -np.linalg.solve(H, (g * free)[..., None])[..., 0]


def _linearise(residuals: Residuals, x: Array, model: np.ndarray) -> tuple[Array, Array, Array]:
    """The cost at each row of x, its gradient (n/S) Jᵀr and its Gauss–Newton Hessian (n/S) JᵀJ."""
    m, k = x.shape
    nudged = x[:, None] + NUDGE * np.eye(k + 1, k, -1)
    r = residuals(nudged.reshape(-1, k), model.repeat(k + 1)).T.reshape(m, k + 1, -1).copy()
    r[:, 1:] -= r[:, :1]
    r[:, 1:] /= NUDGE  # the rows are now r and Jᵀ
    products, n = r @ r.swapaxes(1, 2), r.shape[2]
    mean_square = products[:, 0, 0] / n + EXACT
    products /= mean_square[:, None, None]
    cost = np.where(np.isfinite(products).all(axis=(1, 2)), n / 2 * np.log(mean_square), np.inf)
    return cost, products[:, 0, 1:], products[:, 1:, 1:]

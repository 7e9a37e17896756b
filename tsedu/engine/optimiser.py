"""Levenberg–Marquardt least squares, run from several starting points at once.

A library optimiser would take the starts one after another. Here they share each call to the
likelihood, and a start that is unlikely to reach the lowest cost so far is dropped early.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tsedu.concepts.base import Array

Residuals = Callable[[Array], Array]  # a row of residuals for each row of parameters

MAX_STEPS = 200
DIFFERENCE_STEP = 1e-6  # for forward-difference derivatives


class OptimizeResult(NamedTuple):
    """The result of the optimiser from one start."""

    path: Array  # a row for each step, from the start to the end
    loglik: float
    converged: bool
    hessian: Array  # an approximation, for −log L at the last step


def maximise(residuals: Residuals, starts: Array) -> list[OptimizeResult]:
    """Maximise −(n/2) (log(2π S/n) + 1), where S is the sum of squared residuals.

    Return the best result, then the others that converged, best first. The first two starts are
    never dropped for a high cost, as other software is likely to report the maxima they lead to.
    """
    x, identity = starts.copy(), np.eye(starts.shape[1])
    cost, gradient, hessian, n = _linearise(residuals, x)
    damping = np.full(len(x), 0.01 * n)
    converged, active, history = np.zeros(len(x), bool), np.arange(len(x)), [x.copy()]
    for iteration in range(MAX_STEPS):
        # (H + λI) step = −g: Newton's step for small λ, a short gradient step for large λ
        g, H = gradient[active], hessian[active]
        step = -np.linalg.solve(H + damping[active, None, None] * identity, g[..., None])[..., 0]
        predicted_decrease = -(step * g).sum(axis=1) / 2
        excess_cost = cost[active] - cost.min()
        converged[active] = predicted_decrease < np.where(excess_cost > 0.05, 1e-4, 1e-10 * n)
        keep = ~converged[active]
        if len(x) > 1:
            # Drop a start that is close to a better one, or whose cost is too far above the best.
            near = np.abs(x[active, None] - x).max(axis=2) < 0.05
            keep &= ~(near & (cost < cost[active, None])).any(axis=1)
            if iteration >= 3:
                keep &= (excess_cost < 10 * predicted_decrease + 3 * 0.85**iteration) | (active < 2)
        if not keep.all():
            active, g, H, step = active[keep], g[keep], H[keep], step[keep]
            if not len(active):
                break

        step /= np.abs(step).max(axis=1, keepdims=True).clip(1)
        new_cost, new_g, new_H, _ = _linearise(residuals, x[active] + step)
        H_step = (H @ step[..., None])[..., 0]
        curvature = (step * H_step).sum(axis=1)
        gain, predicted_gain = cost[active] - new_cost, -(step * g).sum(axis=1) - curvature / 2
        # JᵀJ works far from the optimum. Near it, BFGS adds the curvature that JᵀJ omits.
        bfgs_H = _secant_update(H, step, H_step, new_g - g)
        gauss_newton_H = np.where(gain[:, None, None] > 0, new_H, H)
        hessian[active] = np.where(np.abs(gain)[:, None, None] < 0.5, bfgs_H, gauss_newton_H)
        factor = damping_factor(gain, predicted_gain, 0.25)
        min_damping = np.where(gain > 0, 1e-9 * n, 0.3 * curvature / (step * step).sum(axis=1))
        damping[active] = np.maximum(damping[active] * factor, min_damping)
        accepted = gain > 0
        moved = active[accepted]
        x[moved] += step[accepted]
        cost[moved], gradient[moved] = new_cost[accepted], new_g[accepted]
        history.append(x.copy())

    paths, order = np.array(history), np.argsort(cost, kind="stable")
    ends = [i for i in order if converged[i] or i == order[0]]
    return [
        OptimizeResult(paths[:, i], float(-cost[i]), bool(converged[i]), hessian[i]) for i in ends
    ]


def damping_factor(gain: Array, predicted_gain: Array, reduction: float) -> Array:
    """Return the multiplier of λ: `reduction` if the gain is near its prediction, else 1 or 3."""
    otherwise = np.where(gain > 0.25 * predicted_gain, 1, 3)
    return np.where(gain > 0.6 * predicted_gain, reduction, otherwise)


def jacobian_products(residuals: Residuals, x: Array) -> tuple[Array, int]:
    """Return [r J]ᵀ[r J] at each row of x, by forward differences, and the length n of r."""
    m, k = x.shape
    perturbed = x[:, None] + DIFFERENCE_STEP * np.eye(k + 1, k, -1)
    r = residuals(perturbed.reshape(-1, k)).reshape(m, k + 1, -1)
    r[:, 1:] -= r[:, :1]
    r[:, 1:] /= DIFFERENCE_STEP  # the rows are now r and Jᵀ
    return r @ r.transpose(0, 2, 1), r.shape[2]


def _linearise(residuals: Residuals, x: Array) -> tuple[Array, Array, Array, int]:
    """Return −log L at each row of x, its gradient (n/S) Jᵀr, its Hessian (n/S) JᵀJ, and n."""
    products, n = jacobian_products(residuals, x)
    S = products[:, 0, 0] + 1e-300
    # A huge derivative means that a perturbed model could not be evaluated. Set it to zero.
    products[products.max(axis=(1, 2)) * 1e-14 > S] = 0
    products *= (n / S)[:, None, None]
    return n / 2 * (np.log(2 * np.pi * S / n) + 1), products[:, 0, 1:], products[:, 1:, 1:], n


def _secant_update(H: Array, s: Array, Hs: Array, y: Array) -> Array:
    """Return the BFGS update of H, for the step s and the change y in the gradient."""
    sHs, sy = (s * Hs).sum(axis=1) + 1e-100, (s * y).sum(axis=1)
    # Powell's damping: mix y with Hs where y alone would make H indefinite.
    weight = (0.8 * sHs / np.maximum(sHs - sy, 0.8 * sHs))[:, None]
    y = weight * y + (1 - weight) * Hs
    sy = np.maximum(sy, 0.2 * sHs)
    return H + _outer(y) / sy[:, None, None] - _outer(Hs) / sHs[:, None, None]


def _outer(v: Array) -> Array:
    return v[:, :, None] * v[:, None, :]

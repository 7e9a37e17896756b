"""Levenberg–Marquardt least squares from several starts, all climbing side by side.

A library optimiser would take the starts one after another. In step, they share each call to
the likelihood, and a start that cannot catch the leader is dropped early.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tsedu.concepts.base import Array

Residuals = Callable[[Array], Array]  # a stack of positions in, a stack of residuals out

MAX_STEPS = 200
NUDGE = 1e-6  # for derivatives


class OptimizeResult(NamedTuple):
    """Where one start ended."""

    path: Array  # a row for each step, from the start to the end
    loglik: float
    converged: bool
    hessian: Array  # roughly, of −log L at the end


def climb(residuals: Residuals, starts: Array) -> list[OptimizeResult]:
    """Maximise −(n/2) (log(2π S/n) + 1), with S the sum of squared residuals; best end first.

    The first two starts are followed to their ends, however far behind they fall: that is where
    other software is likely to have stopped.
    """
    x, identity = starts.copy(), np.eye(starts.shape[1])
    cost, gradient, hessian, n = _linearise(residuals, x)
    damping = np.full(len(x), 0.01 * n)
    converged, active, history = np.zeros(len(x), bool), np.arange(len(x)), [x.copy()]
    for count in range(MAX_STEPS):
        # (H + λI) step = −g: Newton's step when λ is small, a short one downhill when it is large
        g, H = gradient[active], hessian[active]
        step = -np.linalg.solve(H + damping[active, None, None] * identity, g[..., None])[..., 0]
        hope = -(step * g).sum(axis=1) / 2
        behind = cost[active] - cost.min()
        converged[active] = hope < np.where(behind > 0.05, 1e-4, 1e-10 * n)
        going = ~converged[active]
        if len(x) > 1:
            # Drop a start that follows in a better one's tracks, or that will not catch up.
            near = np.abs(x[active, None] - x).max(axis=2) < 0.05
            going &= ~(near & (cost < cost[active, None])).any(axis=1)
            if count >= 3:
                going &= (behind < 10 * hope + 3 * 0.85**count) | (active < 2)
        if not going.all():
            active, g, H, step = active[going], g[going], H[going], step[going]
            if not len(active):
                break

        step /= np.abs(step).max(axis=1, keepdims=True).clip(1)
        new_cost, new_g, new_H, _ = _linearise(residuals, x[active] + step)
        H_step = (H @ step[..., None])[..., 0]
        curvature = (step * H_step).sum(axis=1)
        gain, promised = cost[active] - new_cost, -(step * g).sum(axis=1) - curvature / 2
        # JᵀJ leads well from afar. Near the top it misses curvature that the gradients reveal.
        learned = _secant_update(H, step, H_step, new_g - g)
        level = (np.abs(gain) < 0.5)[:, None, None]
        hessian[active] = np.where(level, learned, np.where(gain[:, None, None] > 0, new_H, H))
        # Trust the quadratic model more when it kept its promise, and less when it did not.
        trust = np.where(gain > 0.6 * promised, 0.25, np.where(gain > 0.25 * promised, 1, 3))
        least = np.where(gain > 0, 1e-9 * n, 0.3 * curvature / (step * step).sum(axis=1))
        damping[active] = np.maximum(damping[active] * trust, least)
        better = gain > 0
        moved = active[better]
        x[moved] += step[better]
        cost[moved], gradient[moved] = new_cost[better], new_g[better]
        history.append(x.copy())

    paths, order = np.array(history), np.argsort(cost, kind="stable")
    ends = [i for i in order if converged[i] or i == order[0]]
    return [
        OptimizeResult(paths[:, i], float(-cost[i]), bool(converged[i]), hessian[i]) for i in ends
    ]


def _linearise(residuals: Residuals, x: Array) -> tuple[Array, Array, Array, int]:
    """−log L at each row of x, its gradient (n/S) Jᵀr and its Gauss–Newton Hessian (n/S) JᵀJ."""
    m, k = x.shape
    nudged = x[:, None] + NUDGE * np.eye(k + 1, k, -1)
    r = residuals(nudged.reshape(-1, k)).reshape(m, k + 1, -1)
    n = r.shape[2]
    r[:, 1:] -= r[:, :1]
    r[:, 1:] /= NUDGE  # the rows are now r and Jᵀ
    products = r @ r.transpose(0, 2, 1)
    S = products[:, 0, 0] + 1e-300
    # A cliff one nudge away is the edge of what can be computed: there is no slope to follow.
    products[products.max(axis=(1, 2)) * 1e-14 > S] = 0
    products *= (n / S)[:, None, None]
    return n / 2 * (np.log(2 * np.pi * S / n) + 1), products[:, 0, 1:], products[:, 1:, 1:], n


def _secant_update(H: Array, s: Array, Hs: Array, y: Array) -> Array:
    """BFGS: change H so that Hs = y, the change in gradient over the step s."""
    sHs, sy = (s * Hs).sum(axis=1) + 1e-100, (s * y).sum(axis=1)
    # Powell's damping: lean towards Hs where y alone would leave H indefinite.
    lean = (0.8 * sHs / np.maximum(sHs - sy, 0.8 * sHs))[:, None]
    y = lean * y + (1 - lean) * Hs
    sy = np.maximum(sy, 0.2 * sHs)
    return H + _outer(y) / sy[:, None, None] - _outer(Hs) / sHs[:, None, None]


def _outer(v: Array) -> Array:
    return v[:, :, None] * v[:, None, :]

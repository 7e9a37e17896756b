"""The profile likelihood of one coefficient: the best that the others can do while it is fixed."""

import numpy as np
from scipy.special import chdtri

from tsedu.concepts.base import Array
from tsedu.engine.estimate import Estimate
from tsedu.engine.likelihood import IMPOSSIBLE
from tsedu.engine.optimiser import climb

MAX_STRIDES = 120


class Profile:
    """The profile of the j-th coefficient, over stationary and invertible models.

    It follows the ridge that runs out from the estimate, and does not jump to another maximum.
    """

    def __init__(self, estimate: Estimate, j: int) -> None:
        if estimate.method not in ("ml", "css") or estimate.model.sigma2 == 0:
            raise ValueError("A profile needs a likelihood that method='ml' or 'css' maximised.")
        self.estimate, self.j, self.orders = estimate, j, estimate.problem.orders
        self.label, self.best = self.orders.labels[j], estimate.values
        if not self.orders.free[j]:
            raise ValueError(f"{self.label} was fixed. For its profile, fit with it left free.")
        self.se = float(np.sqrt(estimate.covariance[j, j]))

    def height(self, value: float, near: Array) -> tuple[float, Array]:
        """The profile log-likelihood at `value`, and the point reached from the point `near`."""
        k, j, V = self.orders.n_arma, self.j, self.estimate.covariance
        others, likelihood = self.orders.free[:k] & (np.arange(k) != j), self.estimate.likelihood
        if j >= k:  # μ or a β, which the likelihood would otherwise choose for itself
            orders = self.orders.holding({self.label: value})
            likelihood = type(likelihood)(likelihood.problem.with_orders(orders))
        point = near.copy()
        point[j] = value

        def residuals(x: Array) -> Array:
            coef = np.tile(point[:k], (len(x), 1))
            coef[:, others] = x
            allowed = self.orders.is_regular(coef * (1 - 1e-8))  # the circle itself is allowed
            r = np.full((len(x), likelihood.n), IMPOSSIBLE)
            if allowed.any():
                r[allowed] = likelihood(coef[allowed]).scaled
            return r

        # Start where the last point was, along the ridge from it, and well inside the region.
        along = near[:k] + (value - near[j]) * V[:k, j] / V[j, j]
        starts = np.array([near[:k], along, 0.9 * along])[:, others]
        point[:k][others] = x = climb(residuals, starts)[0].path[-1] if others.any() else starts[0]
        sigma2, n = np.mean(residuals(x[None]) ** 2), likelihood.n
        possible = sigma2 < IMPOSSIBLE**2 / 2
        return -n / 2 * (np.log(2 * np.pi * sigma2) + 1) if possible else -np.inf, point

    def curve(self, values: Array) -> Array:
        """The profile log-likelihood at each value; −inf where no model is allowed."""
        heights, offsets = np.zeros(len(values)), values - self.best[self.j]
        for side in offsets >= 0, offsets < 0:
            near = self.best
            for i in sorted(np.flatnonzero(side), key=lambda i: abs(offsets[i])):
                heights[i], near = self.height(values[i], near)
        return heights

    def interval(self, level: float) -> tuple[float, float]:
        """The values at which 2 (max log L − profile log L) stays below χ²₁(level)."""
        floor = self.estimate.loglik - chdtri(1, 1 - level) / 2
        return self._walk(-1, floor), self._walk(1, floor)

    def _walk(self, direction: int, floor: float) -> float:
        """Step outwards, halving the step where it would cross the floor."""
        unit = self.se if self.j >= self.orders.n_arma else min(self.se, 0.2)
        near, step, growth = self.best, unit, 2
        for _ in range(MAX_STRIDES):
            if step < 1e-6 * unit:
                return float(near[self.j])
            if step > 1e9 * unit:
                return direction * np.inf  # as for the mean of a near random walk
            height, point = self.height(near[self.j] + direction * step, near)
            if height >= floor:
                near, step, growth = point, step * growth, 2
            else:
                step, growth = step / 2, 1
        raise ValueError(
            f"The profile of {self.label} is too rough to follow: the fit lies at "
            "the edge of the stationary or invertible models. Try a smaller model."
        )

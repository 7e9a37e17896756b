"""The profile likelihood of one coefficient: the maximum over the others while it is fixed."""

import numpy as np
from scipy.special import chdtri

from tsedu.concepts.base import Array
from tsedu.engine.estimate import Estimate
from tsedu.engine.likelihood import PENALTY_RESIDUAL
from tsedu.engine.optimiser import maximise

MAX_STEPS = 120


class ProfileLikelihood:
    """The profile likelihood of the j-th coefficient, over stationary and invertible models.

    Each search starts from the last result, so the profile stays with the estimate's own maximum.
    """

    def __init__(self, estimate: Estimate, j: int) -> None:
        if estimate.method not in ("ml", "css") or estimate.model.sigma2 == 0:
            raise ValueError("A profile needs a likelihood that method='ml' or 'css' maximised.")
        self.estimate, self.j, self.orders = estimate, j, estimate.problem.orders
        self.label, self.best = self.orders.labels[j], estimate.values
        if not self.orders.free[j]:
            raise ValueError(f"{self.label} was fixed. For its profile, fit with it left free.")
        self.se = float(np.sqrt(estimate.covariance[j, j]))

    def loglik_at(self, value: float, start: Array) -> tuple[float, Array]:
        """Return the profile log-likelihood at `value` and its maximiser, sought from `start`."""
        k, j, V = self.orders.n_arma, self.j, self.estimate.covariance
        others, likelihood = self.orders.free[:k] & (np.arange(k) != j), self.estimate.likelihood
        if j >= k:  # μ or a β must be fixed in the problem, or the likelihood would estimate it
            orders = self.orders.with_fixed({self.label: value})
            likelihood = type(likelihood)(likelihood.problem.with_orders(orders))
        point = start.copy()
        point[j] = value

        def residuals(x: Array) -> Array:
            coef = np.tile(point[:k], (len(x), 1))
            coef[:, others] = x
            # The factor allows roots on the unit circle.
            allowed = self.orders.is_stationary_and_invertible(coef * (1 - 1e-8))
            r = np.full((len(x), likelihood.n), PENALTY_RESIDUAL)
            if allowed.any():
                r[allowed] = likelihood(coef[allowed]).scaled
            return r

        # Three starts: the given one, a linear prediction from it, and that shrunk towards zero.
        predicted = start[:k] + (value - start[j]) * V[:k, j] / V[j, j]
        starts = np.array([start[:k], predicted, 0.9 * predicted])[:, others]
        x = maximise(residuals, starts)[0].path[-1] if others.any() else starts[0]
        point[:k][others] = x
        sigma2, n = np.mean(residuals(x[None]) ** 2), likelihood.n
        is_allowed = sigma2 < PENALTY_RESIDUAL**2 / 2
        return -n / 2 * (np.log(2 * np.pi * sigma2) + 1) if is_allowed else -np.inf, point

    def loglik_curve(self, values: Array) -> Array:
        """The profile log-likelihood at each value; −inf where no model is allowed."""
        logliks, offsets = np.zeros(len(values)), values - self.best[self.j]
        for side in offsets >= 0, offsets < 0:
            start = self.best
            for i in sorted(np.flatnonzero(side), key=lambda i: abs(offsets[i])):
                logliks[i], start = self.loglik_at(values[i], start)
        return logliks

    def interval(self, level: float) -> tuple[float, float]:
        """Return the limits within which 2 (max log L − profile log L) is below χ²₁(level)."""
        threshold = self.estimate.loglik - chdtri(1, 1 - level) / 2
        return self._find_limit(-1, threshold), self._find_limit(1, threshold)

    def _find_limit(self, direction: int, threshold: float) -> float:
        """Return the last value in this direction whose profile is at or above `threshold`."""
        unit = self.se if self.j >= self.orders.n_arma else min(self.se, 0.2)
        start, step, growth = self.best, unit, 2
        for _ in range(MAX_STEPS):
            if step < 1e-6 * unit:
                return float(start[self.j])
            if step > 1e9 * unit:
                return direction * np.inf  # as for the mean of a near random walk
            loglik, point = self.loglik_at(start[self.j] + direction * step, start)
            if loglik >= threshold:
                start, step, growth = point, step * growth, 2
            else:
                step, growth = step / 2, 1
        raise ValueError(
            f"The profile of {self.label} is too rough to follow: the fit lies at "
            "the edge of the stationary or invertible models. Try a smaller model."
        )

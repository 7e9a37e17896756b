"""The search for a likelihood's highest maximum, exact or conditional, and its starting values.

At most local maxima, an AR and an MA factor nearly cancel, or an MA root is on the unit circle. So
the starts after the first two are smaller models multiplied by such factors.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
from scipy.linalg import solve_toeplitz

from tsedu.concepts.base import Array
from tsedu.concepts.correlation import lagged_sums
from tsedu.concepts.polynomials import lag_polynomial, reflect_roots, smallest_modulus
from tsedu.core.arima import ARIMA
from tsedu.engine.estimate import Estimate, Maximum, OptimiserTrace, covariance_at_maximum
from tsedu.engine.likelihood import Likelihood
from tsedu.engine.optimiser import OptimizeResult, maximise
from tsedu.engine.orders import Orders
from tsedu.engine.polynomials import multiply
from tsedu.engine.problem import Problem

# Reciprocal roots (AR, MA) of the real factors that are tried, and moduli of the complex ones
REAL_PAIRS = [(0.99, 0.97), (-0.98, -0.85), (0.4, 0.95), (-0.7, -0.97)]
COMPLEX_PAIRS = [(0.98, 0.9), (0.9, 0.99)]
PILOT_LENGTH = 5_000


class HannanRissanen:
    """Estimate the shocks by a long autoregression, then regress on past values and shocks."""

    def __init__(self, problem: Problem) -> None:
        self.orders = o = problem.orders
        x, n = problem.x, len(problem.x)
        shocks = x
        long_order = min(n // 3, max(int(5 * np.log10(n)) + o.p + o.q, (o.P + o.Q) * o.s + 2))
        if o.q + o.Q and long_order:
            c = lagged_sums(x, long_order)
            c[0] *= 1 + 1e-8  # keeps the system nonsingular for a series with no noise
            shocks = np.convolve(x, np.append(1, -solve_toeplitz(c[:-1], c[1:])))[:n]
        past = np.zeros((n, o.n_arma))
        sources = (x, 1), (shocks, 1), (x, o.s), (shocks, o.s)
        for columns, (source, spacing) in zip(o.split(past), sources, strict=True):
            for j in range(columns.shape[1]):
                lag = (j + 1) * spacing
                columns[lag:, j] = source[:-lag]
        self._gram, self._moments = past.T @ past, x @ past

    def estimate(self, fewer_ar: int = 0, fewer_ma: int = 0) -> Array:
        """Return a stationary, invertible estimate, with that many of the last φ and θ zero."""
        o = self.orders
        used = o.join(*map(np.ones, (o.p - fewer_ar, o.q - fewer_ma, o.P, o.Q)))
        gram, ridge = self._gram * np.outer(used, used), 1e-6 * self._gram.trace() + 1e-300
        while True:
            coef = np.linalg.solve(gram + ridge * np.eye(o.n_arma), self._moments * used)
            partials = o.to_partials(coef).clip(-0.97, 0.97)
            if np.prod(1 - partials**2) > 1e-10:
                return o.from_partials(partials)
            ridge *= 10  # with many partials near ±1, Ω would be singular to rounding


def _choose_starts(likelihood: Likelihood, count: int | None) -> Array:
    """Return `count` starts, heuristic and then random; or for None, every heuristic start."""
    o = likelihood.problem.orders
    starts = np.array(list(islice(_heuristic_starts(likelihood), count)))
    if count is None or count == len(starts):
        return starts
    return np.vstack([starts, _random_starts(o, count - len(starts))])


def _random_starts(o: Orders, count: int) -> Array:
    angles = np.random.default_rng(0).uniform(-1.45, 1.45, (count, o.n_arma))
    return o.from_partials(np.sin(angles))


def _apply_fixed_values(likelihood: Likelihood, starts: Array) -> Array:
    """Put the fixed values into the starts. If any is then not allowed, use random ones instead."""
    o = likelihood.problem.orders
    starts = o.apply_fixed(starts)
    allowed = likelihood.is_feasible(starts)
    if not allowed.all():
        others = o.apply_fixed(np.vstack([np.zeros(o.n_arma), _random_starts(o, 5000)]))
        starts = np.vstack([starts[allowed], others[likelihood.is_feasible(others)][:3]])
    if not len(starts):
        kind = "stationary" if likelihood.constrained_kind == "ar" else "invertible"
        raise ValueError(
            f"No {kind} model was found with these fixed values, and this method needs one: "
            f"{o.name}. For a unit root, difference the series instead."
        )
    return starts


def _heuristic_starts(likelihood: Likelihood) -> Iterator[Array]:
    o, regression = likelihood.problem.orders, HannanRissanen(likelihood.problem)

    def with_factors(base: Array, ar: Array, ma: Array) -> Array:
        """Multiply the base model's φ(B) and θ(B) by each row of ar and of ma."""
        coef = np.tile(base, (len(ma), 1))
        phi, theta, _, _ = o.split(coef)
        phi[:] = -multiply(np.append(1, -phi[0]), ar)[:, 1 : o.p + 1]
        theta[:] = multiply(np.append(1, theta[0]), ma)[:, 1 : o.q + 1]
        return coef

    full = regression.estimate()
    yield full
    if o.q + o.Q == 0:
        return  # a pure autoregression has one maximum
    yield np.zeros(o.n_arma)
    if o.p and o.q:
        ar, ma = np.transpose(REAL_PAIRS)
        yield from with_factors(regression.estimate(1, 1), _linear(ar), _linear(ma))
    elif o.q:
        yield from with_factors(regression.estimate(0, 1), _linear([0, 0]), _linear([0.95, -0.95]))
    if o.Q:
        phi, theta, _, _ = o.split(full)
        yield o.join(phi, theta, [], [-0.95])
        if o.P:
            yield o.join(phi, theta, [0.98], [-0.85])
    if o.q > 1:
        yield from with_factors(regression.estimate(0, 2), _linear([0]), _quadratic(0.95, [0.6]))
    if o.p > 1 and o.q > 1:
        # A complex pair can have any angle. Start from the best local maxima on a grid of angles.
        base, angles = regression.estimate(2, 2), np.pi * np.arange(1, 36) / 36
        for r_ar, r_ma in COMPLEX_PAIRS:
            scan = with_factors(base, _quadratic(r_ar, angles), _quadratic(r_ma, angles))
            loglik = np.pad(likelihood.evaluate_in_batches(scan).loglik, 1, constant_values=-np.inf)
            peaks = np.flatnonzero((loglik[1:-1] >= loglik[:-2]) & (loglik[1:-1] >= loglik[2:]))
            yield from scan[peaks[np.argsort(-loglik[peaks + 1])[:3]]]
        yield from with_factors(base, _quadratic(0.9, [0.1]), _quadratic(0.99, [0.1]))


def _linear(reciprocal_roots: Array | list[float]) -> Array:
    """Return the coefficients of 1 − rB, in a row for each reciprocal root r."""
    return np.array([[1, -r] for r in reciprocal_roots], dtype=float)


def _quadratic(r: float, angles: Array | list[float]) -> Array:
    """Return the coefficients of 1 − 2r cos(ω) B + r²B², in a row for each angle ω."""
    return np.array([[1, -2 * r * cosine, r * r] for cosine in np.cos(angles)])


def find_maxima(
    likelihood: Likelihood, starts: int | None, guesses: Sequence[Array] = ()
) -> list[OptimizeResult]:
    """Return the distinct local maxima found, highest first, with paths in ARMA coefficients."""
    problem, o = likelihood.problem, likelihood.problem.orders
    if not likelihood.free.any():
        fixed = _apply_fixed_values(likelihood, np.zeros((1, o.n_arma)))[:1]
        return [OptimizeResult(fixed, float(likelihood(fixed).loglik[0]), True, np.zeros((0, 0)))]
    points = list(guesses)
    if starts is None and (pilot := _pilot_problem(problem)):
        points += [end.path[-1] for end in find_maxima(type(likelihood)(pilot), None)[:3]]
        starts = 1
    if starts != 0:
        points += list(_choose_starts(likelihood, starts))

    ends: list[OptimizeResult] = []
    for end in _maximise_from(likelihood, np.array(points)):
        invertible = _invertible_equivalent(o, end.path[-1])
        if not ends and np.abs(invertible - end.path[-1]).max() > 1e-4:
            # An MA root and its reciprocal can form a false optimum. Reflect, and restart.
            restart = _maximise_from(likelihood, invertible[None])[0]
            end = restart._replace(path=np.vstack([end.path, restart.path]))
            invertible = _invertible_equivalent(o, end.path[-1])
        if all(np.abs(invertible - other.path[-1]).max() > 0.05 for other in ends):
            ends.append(end._replace(path=np.vstack([end.path, invertible])))
    # With fixed values a maximum may stay non-invertible. Keep it only if all of them do.
    return [end for end in ends if not o.fixed or _is_invertible(o, end.path[-1])] or ends


def _pilot_problem(problem: Problem) -> Problem | None:
    """Return the end of a long or incomplete series, gaps filled, for a cheap search; or None."""
    o = problem.orders
    length = max(PILOT_LENGTH, 10 * problem.max_lag) + o.n_lost
    if o.q + o.Q == 0 or not (problem.has_gaps or len(problem.y) > length):
        return None
    errors = problem.subtract_regression(problem.design.ols_coefficients[o.constant :])
    pilot = Problem(errors.filled[-length:], errors.orders)
    return None if pilot.has_no_noise else pilot


def _maximise_from(likelihood: Likelihood, coef: Array) -> list[OptimizeResult]:
    coef = _apply_fixed_values(likelihood, coef) if likelihood.problem.orders.fixed else coef
    ends = maximise(
        lambda x: likelihood.perturbed_residuals(likelihood.from_unconstrained(x)),
        likelihood.to_unconstrained(coef),
    )
    return [end._replace(path=likelihood.from_unconstrained(end.path)) for end in ends]


def _invertible_equivalent(orders: Orders, coef: Array) -> Array:
    """Return the coefficients of the invertible model that has the same likelihood.

    An MA part is left unchanged if reflecting its roots would change a fixed coefficient.
    """
    if orders.is_stationary_and_invertible(coef):
        return coef
    invertible, free = coef.copy(), orders.free[: orders.n_arma]
    for part, is_free in list(zip(orders.split(invertible), orders.split(free), strict=True))[1::2]:
        reflected = reflect_roots(lag_polynomial(part))[0][1:]
        if (is_free | (np.abs(reflected - part) < 1e-9)).all():
            part[is_free] = reflected[is_free]
    return invertible


def _is_invertible(orders: Orders, coef: Array) -> bool:
    return all(smallest_modulus(part, 1) > 0.999 for part in orders.split(coef)[1::2])


def model_at_maximum(likelihood: Likelihood, end: OptimizeResult) -> tuple[ARIMA, Array]:
    """Return the model and β at the last point of an optimiser's path."""
    evaluation, problem = likelihood(end.path[-1:]), likelihood.problem
    linear = problem.design.coefficients(evaluation.shift[0])
    return problem.orders.model_and_beta(end.path[-1], linear, evaluation.sigma2[0])


def restricted_estimate(fitted: Estimate) -> Estimate:
    """Return the estimate by restricted maximum likelihood (REML), with σ² still a mean of squares.

    Regressors absorb some of the errors' autocorrelation, which biases the usual estimates. REML
    maximises the likelihood of what the regressors cannot absorb.
    """
    likelihood, o = fitted.likelihood, fitted.problem.orders
    if not (len(fitted.beta) and likelihood.free.any()):
        return fitted
    # An MA root on the unit circle is a stationary point, so start from inside it too.
    coef = _apply_fixed_values(likelihood, np.outer([1, 0.5], o.coefficients(fitted.model)))
    best = maximise(
        lambda x: likelihood(likelihood.from_unconstrained(x)).restricted,
        likelihood.to_unconstrained(coef),
    )[0]
    path = _invertible_equivalent(o, likelihood.from_unconstrained(best.path)[-1])[None]
    model, beta = model_at_maximum(likelihood, best._replace(path=path))
    return Estimate(likelihood, fitted.method, model, beta=beta)


def estimate_from_maxima(
    likelihood: Likelihood, method: str, ends: list[OptimizeResult]
) -> Estimate:
    """Return the Estimate, with its covariance, at the first and highest of the maxima `ends`."""
    best, *others = ends
    linear, sigma2, covariance = covariance_at_maximum(likelihood, best.path[-1], best.hessian)
    model, beta = likelihood.problem.orders.model_and_beta(best.path[-1], linear, sigma2)
    lower = (Maximum(end.loglik, model_at_maximum(likelihood, end)[0]) for end in others)
    maxima = Maximum(best.loglik, model), *lower
    path = best.path[np.append(True, (best.path[1:] != best.path[:-1]).any(axis=1))]
    trace = OptimiserTrace(path, covariance)
    return Estimate(likelihood, method, model, trace, best.converged, maxima, beta)

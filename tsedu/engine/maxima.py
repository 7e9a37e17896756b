"""The search for a likelihood's highest maximum, exact or conditional."""

from collections.abc import Sequence

import numpy as np

from tsedu.concepts.base import Array
from tsedu.concepts.polynomials import lag_polynomial, reflect_roots, smallest_modulus
from tsedu.core.arima import ARIMA
from tsedu.engine.covariance import from_observed_information
from tsedu.engine.estimate import Estimate, Maximum, OptimiserTrace
from tsedu.engine.likelihood import Likelihood
from tsedu.engine.optimiser import OptimizeResult, maximise
from tsedu.engine.orders import Orders
from tsedu.engine.problem import Problem
from tsedu.engine.starts import apply_fixed_values, choose_starts

PILOT_LENGTH = 5_000


def find_maxima(
    likelihood: Likelihood, starts: int | None, guesses: Sequence[Array] = ()
) -> list[OptimizeResult]:
    """Return the distinct local maxima found, highest first, with paths in ARMA coefficients."""
    problem, o = likelihood.problem, likelihood.problem.orders
    if not likelihood.free.any():
        held = apply_fixed_values(likelihood, np.zeros((1, o.n_arma)))[:1]
        return [OptimizeResult(held, float(likelihood(held).loglik[0]), True, np.zeros((0, 0)))]
    points = list(guesses)
    if starts is None and (pilot := _pilot_problem(problem)):
        points += [end.path[-1] for end in find_maxima(type(likelihood)(pilot), None)[:3]]
        starts = 1
    if starts != 0:
        points += list(choose_starts(likelihood, starts))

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
    coef = apply_fixed_values(likelihood, coef) if likelihood.problem.orders.fixed else coef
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


def estimate_from_maxima(
    likelihood: Likelihood, method: str, ends: list[OptimizeResult]
) -> Estimate:
    """Return the Estimate, with its covariance, at the first and highest of the maxima `ends`."""
    best, *others = ends
    linear, sigma2, covariance = from_observed_information(likelihood, best.path[-1], best.hessian)
    model, beta = likelihood.problem.orders.model_and_beta(best.path[-1], linear, sigma2)
    lower = (Maximum(end.loglik, model_at_maximum(likelihood, end)[0]) for end in others)
    maxima = Maximum(best.loglik, model), *lower
    path = best.path[np.append(True, (best.path[1:] != best.path[:-1]).any(axis=1))]
    ascent = OptimiserTrace(path, covariance)
    return Estimate(likelihood, method, model, ascent, best.converged, maxima, beta)

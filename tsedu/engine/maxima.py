"""The search for a likelihood's highest maximum, exact or conditional."""

from collections.abc import Sequence

import numpy as np

from tsedu.concepts.base import Array
from tsedu.concepts.polynomials import lag_polynomial, reflect_roots, smallest_modulus
from tsedu.core.arima import ARIMA
from tsedu.engine.covariance import at_maximum
from tsedu.engine.estimate import Ascent, Estimate, Maximum
from tsedu.engine.likelihood import Likelihood
from tsedu.engine.optimiser import OptimizeResult, climb
from tsedu.engine.orders import Orders
from tsedu.engine.problem import Problem
from tsedu.engine.starts import choose_starts, with_fixed

SURVEY_LENGTH = 5_000


def search(
    likelihood: Likelihood, starts: int | None, guesses: Sequence[Array] = ()
) -> list[OptimizeResult]:
    """The distinct maxima that were found, highest first. Their paths are in coefficients."""
    problem, o = likelihood.problem, likelihood.problem.orders
    if not likelihood.free.any():
        held = with_fixed(likelihood, np.zeros((1, o.n_arma)))[:1]
        return [OptimizeResult(held, float(likelihood(held).loglik[0]), True, np.zeros((0, 0)))]
    points = list(guesses)
    if starts is None and (survey := _cheaper_problem(problem)):
        points += [end.path[-1] for end in search(type(likelihood)(survey), None)[:3]]
        starts = 1
    if starts != 0:
        points += list(choose_starts(likelihood, starts))

    ends: list[OptimizeResult] = []
    for end in _climb(likelihood, np.array(points)):
        twin = _invertible(o, end.path[-1])
        if not ends and np.abs(twin - end.path[-1]).max() > 1e-4:
            # An MA root and its reciprocal can hold each other still. The twin is free to move.
            onward = _climb(likelihood, twin[None])[0]
            end = onward._replace(path=np.vstack([end.path, onward.path]))
            twin = _invertible(o, end.path[-1])
        if all(np.abs(twin - other.path[-1]).max() > 0.05 for other in ends):
            ends.append(end._replace(path=np.vstack([end.path, twin])))
    # Fixed values can leave a model with no twin. It is kept only for want of an invertible one.
    return [end for end in ends if not o.fixed or _is_invertible(o, end.path[-1])] or ends


def _cheaper_problem(problem: Problem) -> Problem | None:
    """A short stretch with no gaps, on which to survey the maxima of a costly likelihood."""
    o = problem.orders
    length = max(SURVEY_LENGTH, 10 * problem.reach) + o.lost
    if o.q + o.Q == 0 or not (problem.has_gaps or len(problem.y) > length):
        return None
    errors = problem.less(problem.design.first[o.constant :])
    survey = Problem(errors.filled[-length:], errors.orders)
    return None if survey.has_no_noise else survey


def _climb(likelihood: Likelihood, coef: Array) -> list[OptimizeResult]:
    coef = with_fixed(likelihood, coef) if likelihood.problem.orders.fixed else coef
    ends = climb(lambda x: likelihood.nudged(likelihood.from_free(x)), likelihood.to_free(coef))
    return [end._replace(path=likelihood.from_free(end.path)) for end in ends]


def _invertible(orders: Orders, coef: Array) -> Array:
    """The coefficients of the invertible twin, which has the same likelihood.

    A part whose twin would move a fixed coefficient stays as it is.
    """
    if orders.is_regular(coef):
        return coef
    twin, free = coef.copy(), orders.free[: orders.n_arma]
    for part, is_free in list(zip(orders.split(twin), orders.split(free), strict=True))[1::2]:
        reflected = reflect_roots(lag_polynomial(part))[0][1:]
        if (is_free | (np.abs(reflected - part) < 1e-9)).all():
            part[is_free] = reflected[is_free]
    return twin


def _is_invertible(orders: Orders, coef: Array) -> bool:
    return all(smallest_modulus(part, 1) > 0.999 for part in orders.split(coef)[1::2])


def model_at(likelihood: Likelihood, end: OptimizeResult) -> tuple[ARIMA, Array]:
    """The model and β at the end of a climb."""
    at, problem = likelihood(end.path[-1:]), likelihood.problem
    linear = problem.design.coefficients(at.shift[0])
    return problem.orders.model_and_beta(end.path[-1], linear, at.sigma2[0])


def from_climbs(likelihood: Likelihood, method: str, ends: list[OptimizeResult]) -> Estimate:
    """The estimate at the highest of the ends, with its standard errors."""
    top, *others = ends
    linear, sigma2, covariance = at_maximum(likelihood, top.path[-1], top.hessian)
    model, beta = likelihood.problem.orders.model_and_beta(top.path[-1], linear, sigma2)
    lower = (Maximum(end.loglik, model_at(likelihood, end)[0]) for end in others)
    maxima = Maximum(top.loglik, model), *lower
    path = top.path[np.append(True, (top.path[1:] != top.path[:-1]).any(axis=1))]
    ascent = Ascent(path, covariance)
    return Estimate(likelihood, method, model, ascent, top.converged, maxima, beta)

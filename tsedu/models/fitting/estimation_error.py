"""Intervals that count the error in μ, β and σ², and the notice for those that leave it out."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri, stdtrit

from tsedu.concepts.base import Array
from tsedu.concepts.regression import RegressionVariance, regression_variance
from tsedu.core.arima import ARIMA
from tsedu.core.checks import warn
from tsedu.engine.estimate import Estimate, estimate_from_model
from tsedu.engine.maxima import restricted_estimate
from tsedu.engine.problem import Problem
from tsedu.models.forecasting.prediction import Prediction, predict

MAX_WIDENING = 1.1  # an interval that should be wider by more than this factor gets a notice
NEGLIGIBLE_WIDENING = 1.04  # below this, the notice does not take the time to run REML


@dataclass(frozen=True, eq=False)
class StudentPrediction:
    """The mean of the usual prediction, with a variance that counts the error of estimation."""

    normal: Prediction
    model: ARIMA  # of the errors, from which the variance comes
    working: RegressionVariance
    df: float
    method = "Student t"

    @property
    def name(self) -> str:
        return self.normal.name

    @property
    def mean(self) -> Array:
        return self.normal.mean

    @property
    def variance(self) -> Array:
        return self.working.variance

    def multiplier(self, level: float) -> float:
        return float(stdtrit(self.df, (1 + level) / 2))


def student_prediction(estimate: Estimate, normal: Prediction) -> StudentPrediction:
    """Count the error of estimation, under the errors' model as REML estimates it."""
    return _count_error(restricted_estimate(estimate), normal)


def _count_error(estimate: Estimate, normal: Prediction) -> StudentPrediction:
    problem, model, h = estimate.problem, estimate.model, len(normal.mean)
    x = normal.regression.x if normal.regression else None

    def forecast_of(y: Array, mean: float) -> Array:
        errors, process = Problem(y, estimate.errors.orders), replace(model, mean=mean)
        return predict(estimate_from_model(errors, process, exact=estimate.exact), h).mean

    # d = how far the forecast moves with μ and each β: the future x, less the model's forecast of x
    zeros = 0 * problem.y  # it keeps the gaps
    d = [forecast_of(zeros, 1)] if problem.orders.constant else []
    if x is not None:
        d += [
            future - forecast_of(zeros + past, 0) for past, future in zip(problem.X, x, strict=True)
        ]
    # The design's orthonormal columns stand for X, as XᵀX can be singular to rounding.
    X, D = (
        estimate.whiten(problem.design.series)[0][1:],
        problem.design.basis @ np.reshape(d, (-1, h)),
    )
    # A given model's σ² is known, so it needs no correction and the multiplier is normal.
    n, is_given = estimate.nobs, estimate.method == "given"
    k = 0 if is_given else int(problem.orders.free.sum())
    working = regression_variance(predict(estimate, h, x).variance, X.T, D.T, model.sigma2, n, k)
    return StudentPrediction(normal, model, working, np.inf if is_given else n - k)


def warn_of_narrow_interval(estimate: Estimate, normal: Prediction, h: int, level: float) -> None:
    """Warn if the error in β would widen the interval by over 10%, at any of the last h steps."""

    def widening(t: StudentPrediction) -> Array:
        ratio = np.sqrt(t.variance / normal.variance)[-h:]
        return t.multiplier(level) / float(ndtri((1 + level) / 2)) * ratio

    free = estimate.problem.orders.free
    if not free[len(free) - len(estimate.beta) :].any() or estimate.model.sigma2 == 0:
        return
    factors = widening(_count_error(estimate, normal))
    if factors.max() > NEGLIGIBLE_WIDENING:
        with suppress(ValueError):  # REML's model can overflow where the fitted one does not
            factors = widening(student_prediction(estimate, normal))
    if (most := factors.max()) > MAX_WIDENING:
        size = f"{most - 1:.0%} wider" if most < 3 else f"{most:,.0f} times as wide"
        warn(
            f"The interval takes β as known. With the error of estimation, it would be {size} "
            f'at step {np.argmax(factors > most - 1e-9) + 1}. To count that, add method="t", as in '
            f'fit.forecast({h}, method="t").'
        )

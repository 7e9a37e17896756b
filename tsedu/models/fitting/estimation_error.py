"""Intervals that count the error in μ, β and σ², and the notice for those that leave it out."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import cast

import numpy as np
from scipy.special import ndtri, stdtrit

from tsedu.concepts.base import Array
from tsedu.concepts.regression import RegressionVariance, regression_variance
from tsedu.core.arima import ARIMA
from tsedu.core.checks import warn, warn_unused
from tsedu.engine.estimate import Estimate, estimate_from_model
from tsedu.engine.maxima import restricted_estimate
from tsedu.engine.problem import Problem
from tsedu.models.forecasting.prediction import Prediction, predict
from tsedu.models.forecasting.result import Forecast

MAX_WIDENING = 1.1  # an interval that should be wider by more than this factor gets a notice
NEGLIGIBLE_WIDENING = 1.04  # below this, the notice does not take the time to run REML


@dataclass(frozen=True, eq=False)
class StudentPrediction:
    """The mean of the usual prediction, with a variance that counts the error of estimation."""

    name: str
    mean: Array
    variance: Array
    df: float
    normal: Prediction
    model: ARIMA  # of the errors, from which the variance comes
    working: RegressionVariance
    method = "Student t"

    def multiplier(self, level: float) -> float:
        return float(stdtrit(self.df, (1 + level) / 2))


def student_prediction(
    fitted: Estimate, current: Estimate, normal: Prediction
) -> StudentPrediction | Prediction:
    """Count the error in the `fitted` estimates, under the errors' model as REML estimates it.

    `current` is those estimates on the series to be forecast, which after `update` is another.
    """
    if fitted.method == "given" and not fitted.problem.orders.free.any():
        warn_unused("the model is given, so fit again to count its error", method=True)
        return normal
    if fitted.model.sigma2 == 0:
        return normal
    return _count_error(restricted_estimate(fitted), current, normal)


def _count_error(estimate: Estimate, current: Estimate, normal: Prediction) -> StudentPrediction:
    problem, model, h = estimate.problem, estimate.model, len(normal.mean)
    x = normal.regression.x if normal.regression else ()

    def prediction_of(y: Array, mean: float) -> Prediction:
        errors, process = Problem(y, current.errors.orders), replace(model, mean=mean)
        return predict(estimate_from_model(errors, process, exact=estimate.exact), h)

    # d = how far the forecast moves with μ and each β: the future x, less the model's forecast of x
    zeros = 0 * current.problem.y  # it keeps the gaps
    of_mean = prediction_of(zeros, float(problem.orders.constant))
    d = [of_mean.mean] if problem.orders.constant else []
    for past, future in zip(current.problem.X, x, strict=True):
        d.append(future - prediction_of(zeros + past, 0).mean)
    # The design's orthonormal columns stand for X, as XᵀX can be singular to rounding.
    X = estimate.whiten(problem.design.series)[0][1:]
    D = problem.design.basis @ np.reshape(d, (-1, h))
    # A given model's σ² is known, so it needs no correction and the multiplier is normal.
    n, is_given = estimate.nobs, estimate.method == "given"
    k = 0 if is_given else int(problem.orders.free.sum())
    working = regression_variance(of_mean.variance, X.T, D.T, model.sigma2, n, k)
    df = np.inf if is_given else n - k
    return StudentPrediction(normal.name, normal.mean, working.variance, df, normal, model, working)


def warn_of_narrow_interval(
    fitted: Estimate, current: Estimate, forecast: Forecast, has_x: bool
) -> None:
    """Warn if the error in β would widen the interval too much at any step."""
    normal, level = cast(Prediction, forecast.prediction), forecast.level

    def widening(t: StudentPrediction) -> Array:
        ratio = np.sqrt(t.variance / normal.variance)[-forecast.h :]
        return t.multiplier(level) / float(ndtri((1 + level) / 2)) * ratio

    free = fitted.problem.orders.free
    if not free[len(free) - len(fitted.beta) :].any() or fitted.model.sigma2 == 0:
        return
    factors = widening(_count_error(fitted, current, normal))
    if factors.max() > NEGLIGIBLE_WIDENING:
        with suppress(ValueError):  # REML's model can overflow where the fitted one does not
            factors = widening(_count_error(restricted_estimate(fitted), current, normal))
    if (most := factors.max()) > MAX_WIDENING:
        size = f"{most - 1:.0%} wider" if most < 3 else f"{most:,.0f} times as wide"
        options = "" if level == 0.95 else f", level={level:g}"
        options += ", bias_adjust=True" if forecast.bias_adjust else ""
        same_x = ", with the same x=" if has_x else ""
        warn(
            f"The interval takes β as known. With the error of estimation, it would be {size} "
            f'at step {np.argmax(factors > most - 1e-9) + 1}. To count that, add method="t", as in '
            f'fit.forecast({forecast.h}{options}, method="t"){same_x}.'
        )

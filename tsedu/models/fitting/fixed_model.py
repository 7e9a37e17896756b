"""Apply a known model to a series, for `ts.evaluate` and every model's `update`."""

import numpy as np
from numpy.typing import ArrayLike

from tsedu.concepts.base import Array
from tsedu.core.arima import ARIMA
from tsedu.core.checks import warn
from tsedu.core.series import require_no_gaps, trim_missing_ends
from tsedu.engine.estimate import Estimate, estimate_from_model
from tsedu.engine.orders import Orders
from tsedu.engine.problem import Problem
from tsedu.models.regressors.matching import Regressors
from tsedu.models.transforms import values_to_model

MAX_SCALE_RATIO = 10


def apply_model(
    data: Regressors, model: ARIMA, orders: Orders, box_cox: float | str | None, exact: bool
) -> tuple[Estimate, float | None]:
    """Return the model's Estimate on the data, and λ. Warn if σ is far from the errors' size."""
    series, coefficients = data.y, orders.values(model, np.zeros(0))
    orders = orders.with_fixed(dict(zip(orders.labels, coefficients, strict=False)))
    if not exact:
        require_no_gaps(trim_missing_ends(series))
    values, lam = values_to_model(series, box_cox)
    estimate = estimate_from_model(Problem(values, orders, data.X), model, exact=exact)
    advice = " To carry a fit over to more data with its transform, use fit.update(y)."
    warn_of_scale(model.sigma2**0.5, estimate.innovations[0], values, advice)
    return estimate, lam


def warn_of_scale(sigma: float, residuals: Array, y: ArrayLike, advice: str = "") -> None:
    """Warn if a known model's σ is far from the size of its residuals on y."""
    errors = np.nanmean(residuals**2) ** 0.5
    too_large = errors > MAX_SCALE_RATIO * sigma + 1e-9 * np.nanmax(np.abs(y))
    if np.isfinite(residuals).sum() < 10:  # small errors may be chance; exercises leave σ² at 1
        is_mismatched = too_large and sigma != 1
    else:
        is_mismatched = too_large or errors < sigma / MAX_SCALE_RATIO
    if is_mismatched:
        warn(
            f"The model's σ is {sigma:.3g}, but its errors on these data are about {errors:.3g}, "
            f"so its intervals will mislead. Check the units and any transform.{advice}"
        )

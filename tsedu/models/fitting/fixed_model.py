"""Apply a known model to a series, for `ts.evaluate` and every model's `update`."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tsedu.concepts.base import Array
from tsedu.core.arima import ARIMA
from tsedu.core.checks import warn
from tsedu.core.matching import is_default, match_labels, paired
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


def start_offset(new: pd.Series, old: pd.Series) -> int | None:
    """Return how many steps after the old series the new one starts, by dates or else by position.

    Return None unless over half of the overlapping values agree within 0.2 standard deviations,
    which allows for revised data.
    """
    try:
        rows = match_labels(new.index, old.index, ("y", "the fitted series"))
    except ValueError:  # the steps differ
        return None
    candidates = [] if rows is None else [rows]
    if rows is None or is_default(new.index) or is_default(old.index):
        candidates.append(np.where(np.arange(len(old)) < len(new), np.arange(len(old)), -1))
    for rows in candidates:
        a, b = paired(new, old, rows)
        agree = np.isclose(a, b, rtol=0, atol=0.2 * np.nanstd(old), equal_nan=True)
        if agree.sum() > 0.5 * len(agree):
            first = int(np.argmax(rows >= 0))
            return first - int(rows[first])
    return None

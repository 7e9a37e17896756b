"""Set a model that is already known beside a series: the work of `ts.evaluate` and `fit.update`."""

import numpy as np
import pandas as pd

from tsedu.core.arima import ARIMA
from tsedu.core.calendar.labels import comparable
from tsedu.core.checks import warn
from tsedu.core.series import refuse_gaps, trimmed
from tsedu.engine.estimate import Estimate, given
from tsedu.engine.orders import Orders
from tsedu.engine.problem import Problem
from tsedu.models.regressors.matched import Regressors
from tsedu.models.transforms import transformed

SCALE_APART = 10


def beside(
    data: Regressors, model: ARIMA, orders: Orders, box_cox: float | str | None, exact: bool
) -> tuple[Estimate, float | None]:
    """Set a model beside a series, with a notice if their scales are far apart."""
    series, own = data.y, orders.values(model, np.zeros(0))
    orders = orders.holding(dict(zip(orders.labels, own, strict=False)))
    if not exact:
        refuse_gaps(trimmed(series))
    values, lam = transformed(series, box_cox)
    estimate = given(Problem(values, orders, data.X), model, exact=exact)
    errors, sigma = np.nanmean(estimate.innovations[0] ** 2) ** 0.5, model.sigma2**0.5
    too_large = errors > SCALE_APART * sigma + 1e-9 * np.nanmax(np.abs(values))
    if estimate.nobs < 10:  # small errors may be chance, and a sum by hand leaves σ² at 1
        is_absurd = too_large and sigma != 1
    else:
        is_absurd = too_large or errors < sigma / SCALE_APART
    if is_absurd:
        warn(
            f"The model's σ is {sigma:.3g}, but its errors on these data are about {errors:.3g}, "
            "so its intervals will mislead. Check the units and any transform. To carry a fit "
            "over to more data with its transform, use fit.update(y)."
        )
    return estimate, lam


def start_within(new: pd.Series, old: pd.Series) -> int | None:
    """How many steps after the old series the new one starts, by dates or else by position.

    None unless they agree, give or take revisions, where they overlap.
    """
    times = new.index.is_unique and old.index.is_unique and comparable(new.index, old.index)
    a, b = times or (pd.RangeIndex(len(new)), pd.RangeIndex(len(old)))
    ours, theirs = new.to_numpy()[a.isin(b)], old.to_numpy()[b.isin(a)]
    agree = np.isclose(ours, theirs, rtol=0, atol=0.2 * np.nanstd(old), equal_nan=True)
    if agree.sum() <= 0.5 * np.count_nonzero((b >= a[0]) & (b <= a[-1])):
        return None
    return int(b.isin(a).argmax() - a.isin(b).argmax())

"""How many differences to take. Criteria cannot decide this, so it is settled first."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from tsedu.concepts.correlation import sample_acf
from tsedu.concepts.selection import (
    STRONG_SEASON,
    Differencing,
    choose_differences,
    seasonal_strength,
)
from tsedu.core.calendar.axis import USUAL_PERIODS
from tsedu.engine.estimate import Estimate
from tsedu.engine.problem import Problem
from tsedu.models.diagnostics.unit_roots import kpss


def differences_of_errors(
    data: Problem, s: int, d: int | None, D: int | None, notices: list[str]
) -> Differencing:
    """Choose by the errors of a least-squares regression, sparing a difference that x forbids."""
    if not len(data.X):
        return choose_differences(data.filled, s, d, D, kpss)
    data.require_enough_values()
    with_mean = data.with_orders(replace(data.orders, constant=True))
    ols = with_mean if with_mean.is_identified else data
    errors = ols.x * (not ols.has_no_noise)
    wanted = choose_differences(errors, s, d, D, kpss)
    fewer_D = [0] if D is None and wanted.seasonal_d else []
    fewer_d = range(wanted.d - 1, -1, -1) if d is None else ()
    for D_now, d_now in product([D, *fewer_D], [d, *fewer_d]):
        chosen = choose_differences(errors, s, d_now, D_now, kpss)
        orders = replace(data.orders, d=chosen.d, D=chosen.seasonal_d, s=s)
        if data.with_orders(orders).is_identified:
            if chosen[:2] != wanted[:2]:
                notices.append(
                    f"The errors call for d = {wanted.d} and D = {wanted.seasonal_d}, but that "
                    f"would remove a regressor, so here d = {orders.d} and D = {orders.D}."
                )
            return chosen
    return wanted  # the user's own choice, which the fit will refuse


def overlooked_season(chosen: Estimate, calendar: int) -> int | None:
    """A season that a model without one has missed: the calendar's, or else a usual one."""
    y, e = chosen.errors.filled, chosen.innovations[0]
    periods = [s for s in ([calendar] if calendar > 1 else USUAL_PERIODS) if 2 * s + 4 <= len(y)]
    if not periods or chosen.model.sigma2 == 0:
        return None
    r = sample_acf(e, max(periods)).acf
    # Either sign will do for the calendar's season. A guess needs both.
    enough = any if calendar > 1 else all

    def signs(s: int) -> Iterator[bool]:
        yield r[s] > 3 / np.sqrt(chosen.nobs)  # it is left in the residuals
        yield seasonal_strength(y, s) > STRONG_SEASON

    return next((s for s in periods if enough(signs(s))), None)

"""`ts.fit`, which estimates an ARIMA model, and `ts.evaluate`, which applies a known one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from tsedu.core.api_hints import checks_keywords
from tsedu.core.arima import ARIMA
from tsedu.core.checks import one_of, real_number, warn, warn_unused, whole_number
from tsedu.core.series import SeriesLike, require_no_gaps, require_variation, trim_missing_ends
from tsedu.engine.dispatch import METHOD_NAMES, estimate
from tsedu.engine.orders import Orders
from tsedu.engine.problem import Problem
from tsedu.models.fitting.fixed_model import apply_model
from tsedu.models.fitting.result import Fit
from tsedu.models.regressors.matching import match_regressors
from tsedu.models.transforms import values_to_model

MAX_STARTS = 1_000


@checks_keywords
def fit(
    y: SeriesLike,
    order: Sequence[int],
    seasonal: Sequence[int] | None = None,
    method: str = "ml",
    constant: bool | None = None,
    box_cox: float | str | None = None,
    starts: int | None = None,
    *,
    x: Any = None,
    fixed: Mapping[str, float] | None = None,
) -> Fit:
    """Fit φ(B) Φ(Bˢ) (w_t − μ) = θ(B) Θ(Bˢ) ε_t, where w_t = (1 − B)ᵈ (1 − Bˢ)ᴰ y_t.

    With regressors, y_t = β′x_t + n_t, and that model describes the errors n_t.

    Parameters
    ----------
    y : series
        NaN marks a missing value. Only "ml" can skip gaps.
    order : (p, d, q)
    seasonal : (P, D, Q, s), optional
    method : {"ml", "css", "mom", "yule-walker", "ols", "burg"}
        Exact maximum likelihood and conditional least squares fit any order. The method of
        moments fits AR(p), MA(1) and ARMA(1,1). The last three fit AR(p). To read the code of one,
        call `ts.source(method)`.
    constant : bool, optional
        Whether to estimate μ. By default, only when there is no differencing.
    box_cox : float or "auto", optional
        Fit to the Box–Cox transform with this λ; 0 is the log. Forecasts are transformed back.
    starts : int, optional
        How many points "ml" and "css" search from. 1 is quickest. The default also starts from
        the regions where a higher local maximum is often found.
    x : table, term or list of these, optional
        Regressors, for "ml" and "css": a DataFrame, Series, array or dict of columns, or a term
        such as `ts.trend()`. Rows are matched to y by date if both have dates, and otherwise by
        position. x is differenced with y, but not transformed.
    fixed : dict, optional
        Coefficients to hold, by their names in `fit.coef`, such as `{"ar2": 0}`.

    Warns
    -----
    TseduWarning
        Once, if a root is on the unit circle, roots nearly cancel, or the search did not converge.

    Examples
    --------
    >>> y = ts.datasets.load("air_passengers")
    >>> fit = ts.fit(y, (0, 1, 1), seasonal=(0, 1, 1, 12), box_cox=0)
    >>> fit.coef.round(4).to_dict(), round(fit.loglik, 4)
    ({'ma1': -0.4018, 'sma1': -0.5569}, 244.6965)
    """
    orders = Orders.from_arguments(order, seasonal, constant)
    method = one_of(method, "method", METHOD_NAMES)
    if starts is not None:
        starts = whole_number(starts, "starts", 1, MAX_STARTS)
        warn_unused(f"method={method!r} does not search", starts=method not in ("ml", "css"))
    data = match_regressors(y, x, orders.s, gaps=method == "ml")
    series, orders = data.y, replace(orders, regressors=data.names).with_fixed(fixed)
    if method != "ml":
        require_no_gaps(trim_missing_ends(series))
    values, lam = values_to_model(series, box_cox, orders.s if orders.s > 1 else None)
    problem = Problem(values, orders, data.X)
    problem.require_enough_values()
    require_variation(trim_missing_ends(series).to_numpy(), "a fit")
    return warn_of_notes(Fit(series, estimate(problem, method, starts), lam, regressors=data))


@checks_keywords
def evaluate(
    y: SeriesLike,
    model: ARIMA,
    *,
    box_cox: float | None = None,
    x: Any = None,
    fixed: Mapping[str, float] | None = None,
) -> Fit:
    """Apply a known model to a series, without estimating any of its parameters.

    The result has the model's exact log-likelihood, its residuals and its forecasts. If the AR
    part is not stationary, they are conditional on the first p values.

    With regressors `x`, the model is that of the errors. `fixed` gives each β by its column's name.
    Any that it leaves out is estimated by generalised least squares.

    Examples
    --------
    >>> ts.evaluate([1, 3, 4], ts.ARIMA(ar=[0.5], mean=2)).forecast(3).mean.tolist()
    [3.0, 2.5, 2.25]
    """
    if not isinstance(model, ARIMA):
        raise TypeError(
            f"model must be a ts.ARIMA, not {type(model).__name__}. To set a fit beside more "
            "data, with its transform, use fit.update(y)."
        )
    real_number(model.sigma2, "The model's sigma2", above=0)
    orders, exact = Orders.of(model), model.differenced().is_stationary
    data = match_regressors(y, x, orders.s, gaps=exact, least=orders.min_length(exact))
    orders = replace(orders, regressors=data.names).with_fixed(fixed)
    if extra := [label for label, _ in orders.fixed if label not in data.names]:
        raise ValueError(
            f"The model already gives {extra[0]}. Here fixed= is for the columns of x."
        )
    return Fit(data.y, *apply_model(data, model, orders, box_cox, exact), regressors=data)


def warn_of_notes(result: Fit, *notices: str) -> Fit:
    """Give one warning that joins `notices` and the fit's notes, if any, and return the fit."""
    if notes := [*notices, *result.notes]:
        warn(f"{result.name}: {' '.join(notes)}")
    return result

"""Model selection: which differences, which orders, and how well they forecast (lesson 12).

Information criteria rank models of the same differenced series. They cannot choose the
differences, so tests do that first, and a stepwise search then chooses the orders (Hyndman and
Khandakar, 2008). The last two functions judge any method by its errors on values that it has
not seen.
"""

from collections.abc import Callable, Iterable, Mapping
from math import inf, log
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .base import Array
from .decomposition import moving_average
from .diagnostics import KPSS, kpss_statistic
from .transforms import difference, is_constant

CRITERIA = {"aic": "AIC", "aicc": "AICc", "bic": "BIC", "hqic": "HQIC"}


def information_criteria(loglik: float, k: int, n: int) -> dict[str, float]:
    """Information criteria (lesson 12, "criteria").

        criterion = −2 log L + penalty

    Return AIC, AICc, BIC and HQIC for k parameters (σ² among them) and n values.
    Lower is better.

    >>> information_criteria(-10.0, k=2, n=15)["aicc"]
    25.0
    """
    # AIC = −2 log L + 2k
    aic = -2 * loglik + 2 * k
    return {
        "aic": aic,
        # AICc = AIC + 2k(k + 1) / (n − k − 1)
        "aicc": aic + 2 * k * (k + 1) / (n - k - 1) if n > k + 1 else inf,
        # BIC = −2 log L + k log n, and HQIC = −2 log L + 2k log log n
        "bic": -2 * loglik + k * log(n),
        "hqic": -2 * loglik + 2 * k * log(log(max(n, 3))),  # below 3 it is negative
    }


STRONG_SEASON = 0.5
NEAREST_CYCLES = 9
# For the first difference and the second. A needless second difference extends the latest
# change as a trend, so it needs stronger evidence.
KPSS_CRITICAL_VALUES = {0.05: 0.463, 0.01: 0.739}  # by significance level


def seasonal_strength(y: Array, period: int) -> float:
    """Return the share of the variance around the trend that a seasonal pattern explains.

    The trend is a centred moving average over one period. The pattern may change slowly: it is
    each season's average over the nearest cycles. Like an adjusted R², the share allows for those
    averages having been estimated.

    >>> seasonal_strength(np.arange(16.0) + np.tile([3, 1, -4, 0], 4), period=4)
    1.0
    """
    detrended = (y - moving_average(y, period))[period // 2 : len(y) - period // 2]
    if is_constant(detrended, period * np.abs(y).max()):
        return 0.0
    cycles = np.pad(detrended, (0, -len(detrended) % period), constant_values=np.nan)
    table, k = cycles.reshape(-1, period), NEAREST_CYCLES // 2  # a row for each cycle
    padded = np.pad(table, [(k, k), (0, 0)], constant_values=np.nan)
    nearby = sliding_window_view(padded, NEAREST_CYCLES, axis=0)
    counts = np.isfinite(nearby).sum(axis=-1)
    remainder = table - np.nansum(nearby, axis=-1) / np.maximum(counts, 1)
    df = (1 - 1 / counts[np.isfinite(remainder)]).sum()
    return max(0.0, float(1 - np.nansum(remainder**2) / df / detrended.var(ddof=1)))


class Differencing(NamedTuple):
    """d and D, with the evidence for each that was chosen and not given."""

    d: int
    seasonal_d: int
    seasonal_strength: float | None
    tests: list[Any]  # KPSS after 0, 1, … ordinary differences


def _kpss_about_mean(w: Array, lags: int) -> KPSS:
    return kpss_statistic(w - w.mean(), lags)


def choose_differences(
    y: Array, s: int, d: int | None, D: int | None, kpss: Callable = _kpss_about_mean
) -> Differencing:
    """How many differences an automatic search takes (lesson 12, "choose_differences").

        strength = 1 − Var(remainder) / [Var(season + remainder)]

    Choose whichever of d and D is None. D is 1 if the season of period s is strong.
    d rises, up to 2, while `kpss(w, lags).statistic` rejects stationarity.

    The season is strong above 0.5. KPSS must reject at 5% for a first difference, and at 1% for a
    second.

    >>> choose_differences(np.arange(50.0), s=1, d=None, D=None)[:2]  # a straight line
    (1, 0)
    """
    strength, tests = None, []
    if D is None:
        # strength = 1 − Var(remainder) / Var(season + remainder)
        strength = seasonal_strength(y, s) if s > 1 else None
        D = int(strength is not None and strength > STRONG_SEASON)
    if d is None:
        d, w, size = 0, difference(y, D, s), np.abs(y).max()
        for critical_value in KPSS_CRITICAL_VALUES.values():
            if len(w) < 4 or is_constant(w, 2 ** (d + D) * size):
                break
            # lags = ⌊3√n / 13⌋, as in Hyndman and Khandakar (2008)
            tests.append(kpss(w, int(3 * np.sqrt(len(w)) / 13)))
            if tests[-1].statistic <= critical_value:
                break
            d, w = d + 1, np.diff(w)
    return Differencing(d, D, strength, tests)


Model = TypeVar("Model")  # anything that names a model, such as the pair (p, q)


def stepwise_search(
    first: list[Model],
    neighbours: Callable[[Model], Iterable[Model]],
    fit: Callable[[Model], Mapping[Model, float]],
    refit: Callable[[Model], Mapping[Model, float]] | None = None,
) -> list[Model]:
    """The stepwise search (lesson 12, "auto_arima").

        AICc = −2 log L + 2k + [2k(k + 1)] / [n − k − 1]

    Fit the first models, then the neighbours of the best, until none is better.
    Return each model that was the best in turn. `fit(model)` returns the criteria of
    all models so far. `refit`, if given, does the same after a more thorough fit.

    A model's neighbours have orders that differ by one, or the other choice of constant.

    >>> aic = {}
    >>> def fit(p):
    ...     aic[p] = (p - 2) ** 2
    ...     return aic
    >>> stepwise_search([0], lambda p: [p + 1], fit)
    [0, 1, 2]
    """
    queue, leaders = list(first), list[Model]()
    tried, refitted = set[Model](), set[Model]()
    while queue or leaders[-1] not in refitted:
        if queue:
            tried.add(queue[0])
            scores = fit(queue.pop(0))
        else:  # before the leader is chosen, check that its fit cannot be improved
            refitted.add(leaders[-1])
            scores = refit(leaders[-1]) if refit else scores
        # leader = the model with the least −2 log L + penalty
        leader = min(scores, key=lambda model: scores[model])
        if [leader] != leaders[-1:]:
            leaders.append(leader)
        if not queue:
            queue = [near for near in neighbours(leader) if near not in tried][:1]
    return leaders


def error_measures(errors: Array, scale: Array | float | None) -> dict[str, float]:
    """Measures of forecast error (lesson 12, "accuracy").

        RMSE = √[mean(e²)]
        MAE = mean(|e|)
        MASE = MAE / [mean(|y_t − y_{t−s}|)]

    Return RMSE, MAE and, given its `scale`, MASE. Missing errors are left out.

    >>> print(*error_measures(np.array([1.0, -7]), scale=2).values())
    5.0 4.0 2.0
    """
    e = errors[~np.isnan(errors)]
    # RMSE = √mean(e²), and MAE = mean|e|
    measures = {"RMSE": np.sqrt(np.mean(e**2)), "MAE": np.mean(np.abs(e))}
    if scale is not None:
        # MASE = mean|e| / mean|y_t − y_{t−s}|, the naive error in the training data
        measures["MASE"] = np.mean((np.abs(errors) / scale)[~np.isnan(errors)])
    return measures


Forecaster = Callable[[int], Array]


def rolling_errors(y: Array, forecast_from: Forecaster, ends: Iterable[int]) -> Array:
    """Validation from a rolling origin (lesson 12, "cross_validate").

        e_{T,h} = y_{T+h} − ŷ_{T+h|T}

    Return the forecast errors, in a row for each origin T in `ends`.
    `forecast_from(T)` must return forecasts that use only the first T values.

    >>> y = np.array([1.0, 2, 4, 8])
    >>> rolling_errors(y, lambda T: y[T - 1 : T], ends=[2, 3])  # the naive forecast
    array([[2.],
           [4.]])
    """
    errors = []
    for T in ends:
        forecasts = forecast_from(T)
        # e_{T,h} = y_{T+h} − ŷ_{T+h|T}
        errors.append(y[T : T + len(forecasts)] - forecasts)
    return np.array(errors)

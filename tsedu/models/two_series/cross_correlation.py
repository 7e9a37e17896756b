"""`ts.ccf` and `ts.prewhiten`, which find the lags at which two series are related."""

import numpy as np
import pandas as pd

from tsedu.concepts import two_series
from tsedu.concepts.base import limit_work
from tsedu.concepts.two_series import best_autoregression, sample_ccf
from tsedu.core.api_hints import checks_keywords
from tsedu.core.arima import ARIMA
from tsedu.core.calendar import seasonal_period
from tsedu.core.checks import warn
from tsedu.core.series import SeriesLike
from tsedu.engine.orders import MAX_ORDER
from tsedu.models.correlation import checked_lags
from tsedu.models.diagnostics.residuals import ljung_box
from tsedu.models.fitting.result import Fit
from tsedu.models.two_series.matching import align_pair, warn_of_season
from tsedu.models.two_series.result import CrossCorrelogram, Prewhitened

MIN_FILTERED_LENGTH = 4
MIN_NOISE = 1e-8  # filtered values below this share of the series' sd are rounding error


@checks_keywords
def ccf(
    x: SeriesLike, y: SeriesLike, lags: int | None = None, *, prewhiten: bool | ARIMA | Fit = False
) -> CrossCorrelogram:
    """The sample cross-correlations r_k = Σ (x_{t+k} − x̄)(y_t − ȳ) / (n s_x s_y), as in R.

    A spike at a negative k means that x leads: y is correlated with an earlier x.

    Parameters
    ----------
    x, y : series
        Dated series are matched by date. Pairs with a missing value are left out.
    lags : int, optional
        k runs from −lags to lags. By default 10 log₁₀ (n/2).
    prewhiten : bool, ARIMA or Fit
        First filter both series with `ts.prewhiten`: by its own choice of model, or by this one.

    Examples
    --------
    >>> lead, sales = ts.datasets.load("bj_lead"), ts.datasets.load("bj_sales")
    >>> r = ts.ccf(ts.diff(lead), ts.diff(sales), 5)
    >>> print(r.abs().idxmax(), r[-3].round(3))
    -3 0.72
    """
    model = None
    if prewhiten is None or (isinstance(prewhiten, bool | np.bool_) and not prewhiten):
        a, b = align_pair(x, y, least=2, gaps=True)
        warn_of_season(a, b, "makes them correlated")
    else:
        pair = _prewhiten(x, y, None if isinstance(prewhiten, bool | np.bool_) else prewhiten)
        a, b, model = pair.x, pair.y, pair.model
    n = len(a)
    lags = checked_lags(min(int(10 * np.log10(n / 2)), n - 1) if lags is None else lags, n, n - 1)
    limit_work(10 * n * lags, "For a cross-correlation, 10 × n × lags")
    working = sample_ccf(a.to_numpy(), b.to_numpy(), lags)
    index = pd.RangeIndex(-lags, lags + 1, name="k")
    result = CrossCorrelogram(working.ccf.copy(), index, name="corr(x[t+k], y[t])")
    vars(result).update(n=int((a + b).count()), pair=(a, b), model=model, working=working)
    return result


@checks_keywords
def prewhiten(x: SeriesLike, y: SeriesLike, model: ARIMA | Fit | None = None) -> Prewhitened:
    """Pass both series through φ(B) (1 − B)ᵈ / θ(B), the filter that makes x white noise.

    Their cross-correlations then stay within the usual band if they are unrelated. If y_t is
    Σ v_j x_{t−j} plus unrelated noise, the cross-correlation at lag −j is proportional to v_j.

    Parameters
    ----------
    x, y : series
        Dated series are matched by date.
    model : ARIMA or Fit, optional
        A model of x. By default the autoregression with the least AIC, by Burg's method. Its
        order is at most 10 log₁₀ n or two seasons and a step, and at most n/4 and 100.

    Warns
    -----
    TseduWarning
        If the filtered x is plainly not white noise.

    Examples
    --------
    >>> a, b = ts.prewhiten([1, 3, 2, 6, 3], [2, 0, 1, 4, 3], ts.ARIMA(ar=[0.5]))
    >>> a.tolist(), b.tolist()
    ([1.0, -1.0, 3.5, -1.5], [-2.0, 0.0, 2.5, 0.0])
    """
    model = None if model is None else _filter_model(model)
    lost = len(model.full_ar_polynomial) - 1 if model else 1
    a, b = align_pair(x, y, least=lost + MIN_FILTERED_LENGTH)
    if model is None:
        max_order = max(int(10 * np.log10(len(a))), 2 * seasonal_period(a) + 1)
        with np.errstate(divide="ignore"):  # an exact pattern is refused below
            best = best_autoregression(a.to_numpy(), min(max_order, len(a) // 4, MAX_ORDER))
        model = ARIMA(ar=best.ar, mean=best.mean, sigma2=best.sigma2)
    filtered = []
    for name, series in ("x", a), ("y", b):
        e = two_series.prewhiten(series.to_numpy(), model)
        if not e.std() > MIN_NOISE * series.std():
            raise ValueError(
                f"{name} follows an exact pattern, so the filter leaves nothing of it."
            )
        filtered.append(pd.Series(e, series.index[-len(e) :], name=series.name))
    if len(filtered[0]) > 20 and (test := ljung_box(filtered[0])).pvalue < 0.001:
        warn(
            f"The filter leaves x autocorrelated (Ljung–Box {test.p_text}), so the usual band for "
            "the cross-correlations may mislead. Give a model that fits x better."
        )
    return Prewhitened(filtered[0], filtered[1], model)


_prewhiten = prewhiten  # for `ccf`, whose argument hides the function's name


def _filter_model(model: object) -> ARIMA:
    """Return the ARIMA of a model or a Fit. Raise if it cannot be used as a filter."""
    if isinstance(model, Fit):
        if model.box_cox is not None:
            raise ValueError(
                "This fit is of a Box–Cox transform of x. Transform the series yourself, as in "
                "ts.box_cox(x, fit.box_cox), and pass fit.model."
            )
        model = model.model
    if not isinstance(model, ARIMA):
        raise TypeError(
            "To prewhiten, give a model of x, such as ts.fit(x, (0, 1, 1)) or "
            f"ts.ARIMA(ar=[0.8]), not {type(model).__name__}."
        )
    if (np.abs(model.ma_roots) < 1 - 1e-4).any():
        raise ValueError("The model is not invertible. Use model.invertible_twin().")
    return model

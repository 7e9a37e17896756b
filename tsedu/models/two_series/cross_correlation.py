"""`ts.ccf`, `ts.prewhiten` and `ts.granger`: match the two series, and call the formula."""

from contextlib import suppress

import numpy as np
import pandas as pd
from scipy.special import fdtri

from tsedu.concepts import two_series
from tsedu.concepts.base import limit_work
from tsedu.concepts.two_series import best_autoregression, granger_test, sample_ccf
from tsedu.core.api_hints import checks_keywords
from tsedu.core.arima import ARIMA
from tsedu.core.calendar import seasonal_period
from tsedu.core.checks import warn, whole_number
from tsedu.core.series import SeriesLike
from tsedu.engine.orders import MAX_ORDER
from tsedu.models.correlation import checked_lags
from tsedu.models.diagnostics.residuals import LEVELS, ljung_box
from tsedu.models.diagnostics.result import HypothesisTest
from tsedu.models.diagnostics.unit_roots import adf, kpss
from tsedu.models.fitting.result import Fit
from tsedu.models.two_series.matching import exact_pattern, matched, names
from tsedu.models.two_series.result import CrossCorrelogram, Prewhitened

FEWEST_FILTERED = 4
NO_NOISE = 1e-8  # of a series' spread; what a filter leaves below this is rounding error


@checks_keywords
def ccf(
    x: SeriesLike, y: SeriesLike, lags: int | None = None, *, prewhiten: bool | ARIMA | Fit = False
) -> CrossCorrelogram:
    """The sample cross-correlations r_k = Σ (x_{t+k} − x̄)(y_t − ȳ) / (n s_x s_y), as in R.

    A spike at a negative k means that x leads: y goes with an earlier x.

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
        a, b = matched(x, y, least=2, gaps=True)
    else:
        white = _prewhitened(x, y, None if isinstance(prewhiten, bool | np.bool_) else prewhiten)
        a, b, model = white.x, white.y, white.model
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

    Their cross-correlations then keep to the usual band if they are unrelated. If y_t is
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
    return _prewhitened(x, y, model)


def _prewhitened(x: SeriesLike, y: SeriesLike, model: ARIMA | Fit | None) -> Prewhitened:
    model = None if model is None else _filter(model)
    lost = len(model.full_ar_polynomial) - 1 if model else 1
    a, b = matched(x, y, least=lost + FEWEST_FILTERED)
    if model is None:
        most = max(int(10 * np.log10(len(a))), 2 * seasonal_period(a) + 1)
        with np.errstate(divide="ignore"):  # an exact pattern is refused below
            best = best_autoregression(a.to_numpy(), min(most, len(a) // 4, MAX_ORDER))
        model = ARIMA(ar=best.ar, mean=best.mean, sigma2=best.sigma2)
    filtered = []
    for name, series in ("x", a), ("y", b):
        e = two_series.prewhiten(series.to_numpy(), model)
        if not e.std() > NO_NOISE * series.std():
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


def _filter(model: object) -> ARIMA:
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


@checks_keywords
def granger(x: SeriesLike, y: SeriesLike, lags: int) -> HypothesisTest:
    """Does the past of x help to predict y? Granger's F test of b₁ = … = b_p = 0 in

        y_t = c + a₁y_{t−1} + … + a_p y_{t−p} + b₁x_{t−1} + … + b_p x_{t−p} + ε_t.

    F = ((S₀ − S₁) / p) / (S₁ / df), for the sums of squares S₀ without x and S₁ with it.

    Parameters
    ----------
    x, y : series
        The predictor first, as in R. Both should be stationary. Dated series are matched by date.
    lags : int
        p. It must reach the delay of x, and be enough for the memory of y.

    Warns
    -----
    TseduWarning
        If the ADF and KPSS tests agree that a series is not stationary.

    Examples
    --------
    >>> lead, sales = ts.datasets.load("bj_lead"), ts.datasets.load("bj_sales")
    >>> ts.granger(ts.diff(lead), ts.diff(sales), 4)
    Granger test (n = 149, 4 lags, df = 136)
    Null hypothesis: the past of x (Δ Leading indicator) does not help to predict y (Δ Sales).
    Statistic ..., p < 0.0001
    Rejected at the 5% level: x helps to predict y, which does not show that it causes y.
    """
    lags = whole_number(lags, "lags", 1)
    a, b = matched(x, y, least=5)
    checked_lags(lags, len(a), (len(a) - 2) // 3)  # leaves one degree of freedom
    with exact_pattern():
        test = granger_test(a.to_numpy(), b.to_numpy(), lags)
        if test.regression.is_exact:
            raise FloatingPointError
    (x_name, y_name), df = names(a, b), test.regression.df
    if wandering := [name for name, series in ((x_name, a), (y_name, b)) if _wanders(series)]:
        warn(
            f"The F test is for stationary series, and {' and '.join(wandering)} may have a unit "
            "root, so the p-value may be too small. Test the differences, from ts.diff."
        )
    return HypothesisTest(
        "Granger",
        null=f"the past of {x_name} does not help to predict {y_name}",
        if_rejected="x helps to predict y, which does not show that it causes y",
        if_not_rejected="there is no sign that these lags of x add to the past of y",
        statistic=test.statistic,
        pvalue=test.pvalue,
        n=len(a),
        critical_values={level: float(fdtri(lags, df, 1 - level)) for level in LEVELS},
        lags=lags,
        df=df,
        working=test,
    )


def _wanders(series: pd.Series) -> bool:
    with suppress(ValueError):  # it is too short or too regular to tell
        values = series.to_numpy()
        return kpss(values).rejects(0.01) and not adf(values, trend="c").rejects(0.10)
    return False

"""Tests of residuals for autocorrelation, normality and constant variance."""

from typing import Protocol, runtime_checkable

import numpy as np
import pandas as pd
from scipy.special import chdtri, fdtri

from tsedu.concepts.base import Array
from tsedu.concepts.diagnostics import jarque_bera_test, ljung_box_test, variance_ratio
from tsedu.core.api_hints import checks_keywords
from tsedu.core.checks import whole_number
from tsedu.core.series import SeriesLike, as_values, require_variation
from tsedu.models.correlation import checked_lags
from tsedu.models.diagnostics.result import HypothesisTest, hypothesis_test

LEVELS = (0.10, 0.05, 0.01)


@runtime_checkable
class Fitted(Protocol):
    """The part of `FittedModel` that the tests use."""

    @property
    def residuals(self) -> pd.Series: ...

    @property
    def n_arma(self) -> int: ...


def _values_to_test(x: SeriesLike | Fitted, what: str, least: int) -> Array:
    values = as_values(x.residuals if isinstance(x, Fitted) else x, gaps=True, least=least)
    require_variation(values, what)
    return values


def _chi_squared_critical_values(df: int) -> dict[float, float]:
    return {level: float(chdtri(df, level)) for level in LEVELS}


@checks_keywords
def ljung_box(x: SeriesLike | Fitted, lags: int = 10, fitdf: int | None = None) -> HypothesisTest:
    """Q = n(n + 2) Σ r_k² / (n − k), over k = 1 … lags, against χ² on lags − fitdf degrees.

    Parameters
    ----------
    x : series, or any fitted model
    lags : int
    fitdf : int, optional
        How many AR and MA coefficients were fitted; the mean does not count. By default 0 for
        a series, p + q + P + Q for an ARIMA, and the estimated weights for smoothing and theta.

    Examples
    --------
    >>> ts.ljung_box(ts.fit(ts.datasets.load("lh"), (1, 0, 0)))
    Ljung–Box test (n = 48, 10 lags, df = 9)
    Null hypothesis: there is no autocorrelation at lags 1 to 10.
    Statistic 9.3564, p = 0.405
    Not rejected at the 5% level: the values are consistent with white noise.
    """
    if fitdf is None:
        fitdf = x.n_arma if isinstance(x, Fitted) else 0
    lags, fitdf = whole_number(lags, "lags", 1), whole_number(fitdf, "fitdf")
    if lags <= fitdf:
        raise ValueError(
            f"lags = {lags} leaves no degrees of freedom after {fitdf} fitted parameters. "
            f"Use more lags than that, such as lags={fitdf + 10}."
        )
    values = _values_to_test(x, "the Ljung–Box statistic", 2)
    n, df = int(np.isfinite(values).sum()), lags - fitdf
    if checked_lags(lags, len(values), len(values) - 1) >= n:
        raise ValueError(f"With {n} values present, lags can be at most {n - 1}, not {lags}.")
    test = ljung_box_test(values, lags, fitdf)
    return hypothesis_test(
        "Ljung–Box",
        null=f"there is no autocorrelation at lags 1 to {lags}",
        if_rejected="there is autocorrelation that a model could use",
        if_not_rejected="the values are consistent with white noise",
        n=n,
        critical_values=_chi_squared_critical_values(df),
        lags=lags,
        df=df,
        working=test,
    )


def jarque_bera(x: SeriesLike | Fitted) -> HypothesisTest:
    """JB = (n/6) (S² + (K − 3)²/4), for skewness S and kurtosis K, against χ² on 2 degrees.

    Examples
    --------
    >>> ts.jarque_bera(ts.white_noise(500, seed=1, kind="student-t")).rejects()
    True
    """
    values = _values_to_test(x, "the Jarque–Bera statistic", 4)
    values = values[np.isfinite(values)]
    test = jarque_bera_test(values)
    return hypothesis_test(
        "Jarque–Bera",
        null="skewness and kurtosis are those of a normal distribution",
        if_rejected="the values do not look normal, so normal intervals may mislead",
        if_not_rejected="the values are consistent with a normal distribution",
        n=len(values),
        critical_values=_chi_squared_critical_values(2),
        df=2,
        working=test,
    )


def variance_test(x: SeriesLike | Fitted) -> HypothesisTest:
    """H = Σ e² over the last third / Σ e² over the first, against F(m, m), on both sides.

    This is Harvey's (1989) test. A plain series has its mean taken out first.

    Examples
    --------
    >>> ts.variance_test(ts.white_noise(90, seed=1) * np.linspace(1, 4, 90)).rejects()
    True
    """
    values = _values_to_test(x, "a ratio of variances", 6)
    values = values[np.isfinite(values)]
    with np.errstate(all="ignore"):
        test = variance_ratio(values if isinstance(x, Fitted) else values - values.mean())
    if test.first == 0:
        raise ValueError("The first third of the series is constant, so it has no variance.")
    m = test.m
    return hypothesis_test(
        "Changing variance",
        null="the variance is the same in the first and last thirds",
        if_rejected=f"the variance {'grows' if test.statistic > 1 else 'shrinks'} over time",
        if_not_rejected="the values are consistent with a steady variance",
        n=len(values),
        critical_values={level: float(fdtri(m, m, 1 - level / 2)) for level in LEVELS},
        df=m,
        working=test,
    )

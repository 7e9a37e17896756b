"""`ts.granger`, the test of whether one series helps to predict another."""

from contextlib import suppress

import pandas as pd
from scipy.special import fdtri

from tsedu.concepts.two_series import granger_test
from tsedu.core.api_hints import checks_keywords
from tsedu.core.checks import warn, whole_number
from tsedu.core.series import SeriesLike
from tsedu.models.correlation import checked_lags
from tsedu.models.diagnostics.residuals import LEVELS
from tsedu.models.diagnostics.result import HypothesisTest, hypothesis_test
from tsedu.models.diagnostics.unit_roots import adf, kpss
from tsedu.models.two_series.matching import align_pair, pair_labels, require_noise, warn_of_season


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
        p. It must be at least the delay of x, and large enough to model y's autocorrelation.

    Warns
    -----
    TseduWarning
        If the ADF and KPSS tests agree that a series is not stationary, or both have a season.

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
    a, b = align_pair(x, y, least=5)
    checked_lags(lags, len(a), (len(a) - 2) // 3)  # leaves one degree of freedom
    with require_noise():
        test = granger_test(a.to_numpy(), b.to_numpy(), lags)
        if test.regression.is_exact:
            raise FloatingPointError
    (x_name, y_name), df = pair_labels(a, b), test.regression.df
    if suspect := [name for name, z in ((x_name, a), (y_name, b)) if _looks_nonstationary(z)]:
        warn(
            f"The F test is for stationary series, and {' and '.join(suspect)} may have a unit "
            "root, so the p-value may be too small. Test the differences, from ts.diff."
        )
    warn_of_season(a, b, "can make one predict the other")
    return hypothesis_test(
        "Granger",
        null=f"the past of {x_name} does not help to predict {y_name}",
        if_rejected="x helps to predict y, which does not show that it causes y",
        if_not_rejected="there is no sign that these lags of x add to the past of y",
        n=len(a),
        critical_values={level: float(fdtri(lags, df, 1 - level)) for level in LEVELS},
        lags=lags,
        df=df,
        working=test,
    )


def _looks_nonstationary(series: pd.Series) -> bool:
    """Return whether KPSS rejects stationarity and ADF does not reject a unit root."""
    with suppress(ValueError):  # the series is too short, or has no noise
        values = series.to_numpy()
        return kpss(values).rejects(0.01) and not adf(values, trend="c").rejects(0.10)
    return False

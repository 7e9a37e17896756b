"""`ts.engle_granger`, the test for cointegration, with its table of quantiles."""

from contextlib import suppress

import numpy as np
from scipy.special import ndtr, ndtri

from tsedu.concepts import two_series
from tsedu.core.api_hints import checks_keywords
from tsedu.core.checks import one_of, warn
from tsedu.core.series import SeriesLike
from tsedu.core.text.numbers import CensoredPValue
from tsedu.models.correlation import checked_lags
from tsedu.models.diagnostics.result import HypothesisTest, hypothesis_test, table_pvalue
from tsedu.models.diagnostics.unit_roots import TREND_NAMES, adf
from tsedu.models.two_series.matching import align_pair, pair_labels, require_noise, warn_of_season

MIN_LENGTH = 12

# Quantiles of the statistic, as b₀ + b₁/T + b₂/T² for T = n − 1, with a row for each b.
# tools/engle_granger_table.py simulates them.
PROBABILITIES = [0.001, 0.01, 0.025, 0.05, 0.10, 0.25, 0.50, 0.75, 0.90, 0.99]
TABLE = {
    "c": [
        [-4.538, -3.89, -3.589, -3.336, -3.043, -2.568, -2.052, -1.532, -1.008, 0.086],
        [-18.91, -11.3, -8.34, -6.12, -4.23, -1.93, -0.56, -0.05, -0.14, -0.86],
        [-64.5, -19.3, -9.9, -6.5, -3.2, -1.3, -0.4, -0.5, 0.0, -5.7],
    ],
    "ct": [
        [-4.952, -4.325, -4.029, -3.778, -3.493, -3.033, -2.535, -2.048, -1.6, -0.686],
        [-24.47, -16.07, -12.3, -9.84, -7.4, -4.14, -2.14, -1.36, -1.57, -4.58],
        [-96.2, -25.5, -15.3, -7.0, -2.0, -0.4, 1.1, 2.1, 3.6, 10.0],
    ],
}


@checks_keywords
def engle_granger(
    x: SeriesLike, y: SeriesLike, lags: int | None = None, trend: str = "c"
) -> HypothesisTest:
    """Engle and Granger's test. Its null hypothesis is no cointegration: a unit root in u, where

        y_t = α + β x_t + u_t.

    The statistic is the augmented Dickey–Fuller statistic of the least-squares residuals. It has
    a table of its own, because least squares makes any residuals look more stationary.
    `working.slope` and `working.intercept` are β̂ and α̂.

    Parameters
    ----------
    x, y : series
        y is regressed on x. Each should have a unit root. Dated series are matched by date.
    lags : int, optional
        The lagged changes in the second step; by default ⌊(n − 1)^⅓⌋, as in `ts.adf`.
    trend : {"c", "ct"}
        A constant in the first step, or a constant and a trend.

    Warns
    -----
    TseduWarning
        If x or y looks stationary by itself, by an ADF test at 1%, or both have a season.

    Examples
    --------
    >>> x = ts.random_walk(200, seed=1)
    >>> test = ts.engle_granger(x, 2 * x + ts.white_noise(200, seed=2))
    >>> print(test.pvalue, test.working.slope.round(1))
    < 0.001 2.0
    """
    trend, (a, b) = one_of(trend, "trend", TABLE), align_pair(x, y, least=MIN_LENGTH)
    n = len(a)
    k = checked_lags(int((n - 1) ** (1 / 3) + 1e-9) if lags is None else lags, n, (n - 3) // 2)
    with require_noise():
        test = two_series.engle_granger(a.to_numpy(), b.to_numpy(), k, trend)
        if test.regression.is_exact or test.dickey_fuller.regression.is_exact:
            raise FloatingPointError
    x_name, y_name = pair_labels(a, b)
    stationary = []
    for name, series in (x_name, a), (y_name, b):
        with suppress(ValueError):  # the series has no noise, so it cannot be tested
            if adf(series.to_numpy(), lags, trend).rejects(0.01):
                stationary.append(name)
    if stationary:
        warn(
            f"The ADF test finds no unit root in {' or in '.join(stationary)}. Cointegration is a "
            "relation between series that each have one, so this test does not apply. Give it "
            "levels, not differences; for stationary series use ts.ccf or ts.granger."
        )
    warn_of_season(a, b, "can make them look cointegrated")
    quantiles = (n - 1.0) ** np.array([0, -1, -2]) @ TABLE[trend]
    pvalue = table_pvalue(test.statistic, quantiles, PROBABILITIES)
    if not isinstance(pvalue, CensoredPValue):
        # Interpolate on the normal scale, where the table is nearly a straight line.
        pvalue = float(ndtr(np.interp(test.statistic, quantiles, ndtri(PROBABILITIES))))
    spread = f"y {'+' if test.slope < 0 else '−'} {abs(test.slope):.4g} x"
    return hypothesis_test(
        "Engle–Granger",
        null=f"{x_name} and {y_name} are not cointegrated",
        if_rejected=f"{spread} looks stationary around {TREND_NAMES[trend]}",
        if_not_rejected=f"{spread} may have a unit root, though that is not proved",
        pvalue=pvalue,
        n=n,
        critical_values=dict(zip(PROBABILITIES[1:5], map(float, quantiles[1:]), strict=False)),
        lags=k,
        trend=trend,
        working=test,
    )

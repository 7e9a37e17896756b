"""The unit-root tests `ts.adf` and `ts.kpss`, with their tables of quantiles."""

import numpy as np

from tsedu.concepts.base import Array
from tsedu.concepts.diagnostics import dickey_fuller, kpss_statistic
from tsedu.concepts.regression import regress
from tsedu.core.api_hints import checks_keywords
from tsedu.core.checks import Seed, one_of, random_generator, whole_number
from tsedu.core.series import SeriesLike, as_values, require_variation
from tsedu.models.correlation import checked_lags
from tsedu.models.diagnostics.result import HypothesisTest, hypothesis_test, table_pvalue

TREND_TERMS = {"n": 0, "c": 1, "ct": 2}  # the number of deterministic regressors for each `trend`
TREND_NAMES = {"n": "zero", "c": "a constant", "ct": "a straight line"}

# Quantiles of the Dickey–Fuller statistic: Fuller (1976), Table 8.5.2. A row for each size.
FULLER_SIZES = [25, 50, 100, 250, 500, 100_000]
FULLER_PROBABILITIES = [0.01, 0.025, 0.05, 0.10, 0.90, 0.95, 0.975, 0.99]
FULLER_TABLE = {
    "n": [
        [-2.66, -2.26, -1.95, -1.60, 0.92, 1.33, 1.70, 2.16],
        [-2.62, -2.25, -1.95, -1.61, 0.91, 1.31, 1.66, 2.08],
        [-2.60, -2.24, -1.95, -1.61, 0.90, 1.29, 1.64, 2.03],
        [-2.58, -2.23, -1.95, -1.62, 0.89, 1.29, 1.63, 2.01],
        [-2.58, -2.23, -1.95, -1.62, 0.89, 1.28, 1.62, 2.00],
        [-2.58, -2.23, -1.95, -1.62, 0.89, 1.28, 1.62, 2.00],
    ],
    "c": [
        [-3.75, -3.33, -3.00, -2.63, -0.37, 0.00, 0.34, 0.72],
        [-3.58, -3.22, -2.93, -2.60, -0.40, -0.03, 0.29, 0.66],
        [-3.51, -3.17, -2.89, -2.58, -0.42, -0.05, 0.26, 0.63],
        [-3.46, -3.14, -2.88, -2.57, -0.42, -0.06, 0.24, 0.62],
        [-3.44, -3.13, -2.87, -2.57, -0.43, -0.07, 0.24, 0.61],
        [-3.43, -3.12, -2.86, -2.57, -0.44, -0.07, 0.23, 0.60],
    ],
    "ct": [
        [-4.38, -3.95, -3.60, -3.24, -1.14, -0.80, -0.50, -0.15],
        [-4.15, -3.80, -3.50, -3.18, -1.19, -0.87, -0.58, -0.24],
        [-4.04, -3.73, -3.45, -3.15, -1.22, -0.90, -0.62, -0.28],
        [-3.99, -3.69, -3.43, -3.13, -1.23, -0.92, -0.64, -0.31],
        [-3.98, -3.68, -3.42, -3.13, -1.24, -0.93, -0.65, -0.32],
        [-3.96, -3.66, -3.41, -3.12, -1.25, -0.94, -0.66, -0.33],
    ],
}

# Upper quantiles of the KPSS statistic: Kwiatkowski, Phillips, Schmidt and Shin (1992), Table 1
KPSS_PROBABILITIES = [0.10, 0.05, 0.025, 0.01]
KPSS_TABLE = {"c": [0.347, 0.463, 0.574, 0.739], "ct": [0.119, 0.146, 0.176, 0.216]}


@checks_keywords
def adf(y: SeriesLike, lags: int | None = None, trend: str = "ct") -> HypothesisTest:
    """The augmented Dickey–Fuller test. Its null hypothesis is a unit root, γ = 0, in

        Δy_t = α + βt + γ y_{t−1} + δ₁Δy_{t−1} + … + δ_k Δy_{t−k} + ε_t.

    The statistic is γ̂ / se(γ̂), and its p-value is interpolated in Fuller's table.

    Parameters
    ----------
    y : series
    lags : int, optional
        k; by default ⌊(n − 1)^⅓⌋, as in R's tseries.
    trend : {"ct", "c", "n"}
        A constant and a trend, a constant alone, or neither.

    Examples
    --------
    >>> ts.adf(ts.datasets.load("lynx")).pvalue
    < 0.01
    """
    trend, values = one_of(trend, "trend", TREND_TERMS), as_values(y, least=6)
    require_variation(values, "the Dickey–Fuller statistic")
    n = len(values)
    most = (n - TREND_TERMS[trend] - 3) // 2  # the largest k that leaves one degree of freedom
    k = checked_lags(min(int((n - 1) ** (1 / 3) + 1e-9), most) if lags is None else lags, n, most)
    with np.errstate(all="ignore"):
        test = dickey_fuller(values, k, trend)
    if test.regression.is_exact:
        raise ValueError("The series follows an exact pattern, so there is no noise to test.")
    quantiles = [np.interp(n - 1, FULLER_SIZES, row) for row in np.transpose(FULLER_TABLE[trend])]
    return hypothesis_test(
        "Augmented Dickey–Fuller",
        null="the series has a unit root",
        if_rejected=f"the series looks stationary around {TREND_NAMES[trend]}",
        if_not_rejected="a unit root is plausible, though not proved",
        pvalue=table_pvalue(test.statistic, quantiles, FULLER_PROBABILITIES),
        n=n,
        critical_values=dict(zip(FULLER_PROBABILITIES[:4], map(float, quantiles), strict=False)),
        lags=k,
        trend=trend,
        working=test,
    )


def dickey_fuller_null(n: int, trend: str = "ct", draws: int = 10_000, seed: Seed = None) -> Array:
    """The Dickey–Fuller statistics (no lags) of `draws` simulated random walks of n values.

    Examples
    --------
    >>> print(np.quantile(ts.dickey_fuller_null(100, "c", seed=1), 0.05).round(1))
    -2.9
    """
    trend, n = one_of(trend, "trend", TREND_TERMS), whole_number(n, "n", 6, 100_000)
    draws, rng = whole_number(draws, "draws", 1, 10**9 // n), random_generator(seed)
    block = max(1, 100_000 // n)
    shocks = (rng.standard_normal((min(block, draws - i), n)) for i in range(0, draws, block))
    return np.concatenate([dickey_fuller_statistics(e.cumsum(axis=1))[trend] for e in shocks])


def dickey_fuller_statistics(paths: Array) -> dict[str, Array]:
    """Return, for each `trend`, the Dickey–Fuller statistic with no lags of each row of `paths`."""
    x, z, m = paths[:, :-1], np.diff(paths), paths.shape[1] - 1
    basis = np.linalg.qr(np.vander(np.linspace(-1, 1, m), 2, increasing=True))[0]
    x_projected, z_projected = x @ basis, z @ basis
    sums = np.array([np.einsum("ij,ij->i", a, b) for a, b in ((x, x), (x, z), (z, z))])
    explained = np.array([x_projected**2, x_projected * z_projected, z_projected**2])
    statistics = {}
    for trend, terms in TREND_TERMS.items():
        # Partial out the constant and trend, which leaves a regression of Δy_t on y_{t−1} alone.
        xx, xz, zz = sums - explained[..., :terms].sum(axis=-1)
        statistics[trend] = xz / np.sqrt(xx * (zz - xz**2 / xx) / (m - 1 - terms))
    return statistics


@checks_keywords
def kpss(y: SeriesLike, lags: int | None = None, trend: str = "c") -> HypothesisTest:
    """The KPSS test. Its null hypothesis is stationarity, and its statistic Σ S_t² / (n² s²).

    S_t is the running sum of the residuals from a constant or a line. s² is their long-run
    variance, c₀ + 2 Σ (1 − j/(lags + 1)) c_j.

    Parameters
    ----------
    y : series
    lags : int, optional
        By default ⌊4 (n/100)^¼⌋, as in R's tseries.
    trend : {"c", "ct"}
        Stationary around a constant, or around a straight line.

    Examples
    --------
    >>> ts.kpss(ts.datasets.load("lynx")).pvalue
    > 0.10
    """
    trend, values = one_of(trend, "trend", KPSS_TABLE), as_values(y, least=4)
    require_variation(values, "the KPSS statistic")
    n = len(values)
    k = checked_lags(int(4 * (n / 100) ** 0.25) if lags is None else lags, n, n - 1)
    time = np.arange(float(n))[:, None]
    regression = regress(values, time[:, : TREND_TERMS[trend] - 1], constant=True)
    if regression.is_exact:
        raise ValueError("The series is an exact straight line, so there is no noise to test.")
    test = kpss_statistic(regression.residuals, k)
    return hypothesis_test(
        "KPSS",
        null=f"the series is stationary around {TREND_NAMES[trend]}",
        if_rejected="the series wanders, as one with a unit root does",
        if_not_rejected="stationarity is plausible, though not proved",
        pvalue=table_pvalue(test.statistic, KPSS_TABLE[trend], KPSS_PROBABILITIES),
        n=n,
        critical_values=dict(zip(KPSS_PROBABILITIES, KPSS_TABLE[trend], strict=True)),
        lags=k,
        trend=trend,
        working=test,
    )

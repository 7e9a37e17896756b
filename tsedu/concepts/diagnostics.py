"""Hypothesis tests: for unit roots, of residuals, and between forecasts (lessons 10, 11, 19).

Before a fit, two tests with opposite null hypotheses say whether to difference. Their statistics
have tables of their own, so no p-value is computed here. After a fit, three tests ask whether the
residuals are uncorrelated, normal and of constant variance. The last test asks whether one
method forecasts better than another by more than chance.
"""

import numpy as np
from scipy.special import chdtrc, fdtr, fdtrc, stdtr

from .base import Array, Working
from .correlation import lagged_sums, sample_acf
from .regression import Regression, lag_matrix, regress


class DickeyFuller(Working):
    regression: Regression
    names: list[str]
    statistic: float


def dickey_fuller(y: Array, lags: int, trend: str) -> DickeyFuller:
    """The augmented Dickey–Fuller test (lesson 10, "adf").

        Δy_t = α + β t + γ y_{t−1} + Σ δ_j Δy_{t−j} + ε_t
        DF = γ / se(γ)

    Return the t ratio of γ, which is 0 under a unit root, with its regression.
    `trend` is "ct" for a constant and a trend, "c" for a constant, or "n" for neither.

    `regress` is least squares, and `lag_matrix(y, p)` has a column for each lag. The p-value comes
    from Fuller's table.

    >>> result = dickey_fuller(np.array([1.0, 0, 1, 0]), 0, "n")  # γ = −1, se = 1/2
    >>> round(result.statistic, 6)
    -2.0
    """
    dy = np.diff(y)
    # Δy_t = γ y_{t−1} + δ₁Δy_{t−1} + … + δ_k Δy_{t−k} + βt + α + ε_t
    columns = {"y(t−1)": y[lags:-1]}
    for j, column in enumerate(lag_matrix(dy, lags).T, 1):
        columns[f"Δy(t−{j})"] = column
    if trend == "ct":
        columns["t"] = np.arange(lags + 1.0, len(y))
    X, constant = np.column_stack([*columns.values()]), trend != "n"
    regression = regress(dy[lags:], X, constant=constant)
    # DF = the estimate of γ / its standard error
    statistic = float(regression.coef[0] / regression.se[0])
    names = [*columns, "constant"] if constant else [*columns]
    return DickeyFuller(regression, names, statistic)


class KPSS(Working):
    running_sums: Array
    acvf: Array
    weights: Array
    variance: float
    statistic: float


def kpss_statistic(e: Array, lags: int) -> KPSS:
    """The KPSS test (lesson 10, "kpss").

        KPSS = [Σ S_t²] / [n² s²]

    Return the statistic for e, a series' deviations from its mean or from a line.
    A large value is evidence against stationarity.

    `lagged_sums(x, lags)` gives $Σ x_t x_{t+k}$ for each lag $k$. The p-value comes from the table
    of Kwiatkowski, Phillips, Schmidt and Shin.

    >>> kpss_statistic(np.array([-1.0, -1, 1, 1]), lags=0).statistic  # (1 + 4 + 1) / 16
    0.375
    """
    n = len(e)
    # S_t = e₁ + … + e_t
    S = np.cumsum(e)
    # s² = c₀ + 2 Σ_j (1 − j / (lags + 1)) c_j, the long-run variance
    c = lagged_sums(e, lags) / n
    weights = 1 - np.arange(1, lags + 1) / (lags + 1)
    s2 = c[0] + 2 * weights @ c[1:]
    # KPSS = Σ S_t² / (n² s²)
    return KPSS(S, c, weights, s2, float(S @ S / (n**2 * s2)))


class LjungBox(Working):
    acf: Array
    terms: Array
    fitdf: int
    statistic: float
    pvalue: float


def ljung_box_test(e: Array, lags: int, fitdf: int) -> LjungBox:
    """The Ljung–Box test (lesson 11, "ljung_box").

        Q = n(n + 2) Σ r_k² / [n − k]

    Test whether r₁ … r_lags of the residuals e are all zero. `fitdf` is the number
    of AR and MA coefficients that were estimated.

    `chdtrc(df, x)` is the upper tail of the chi-squared distribution.

    >>> ljung_box_test(np.array([1.0, 2, 3, 4]), 1, fitdf=0).statistic  # 4 × 6 × 0.25² / 3
    0.5
    """
    n, k = np.isfinite(e).sum(), np.arange(1, lags + 1)
    r = sample_acf(e, lags).acf
    # Q = n(n + 2) Σ r_k² / (n − k)
    terms = n * (n + 2) * r[k] ** 2 / (n - k)
    Q = float(terms.sum())
    # p = P(χ² > Q), on lags − fitdf degrees of freedom
    return LjungBox(r, terms, fitdf, Q, float(chdtrc(lags - fitdf, Q)))


class JarqueBera(Working):
    skewness: float
    kurtosis: float
    statistic: float
    pvalue: float


def jarque_bera_test(e: Array) -> JarqueBera:
    """The Jarque–Bera test (lesson 11, "jarque_bera").

        JB = [n S²] / 6 + [n (K − 3)²] / 24

    Test whether the skewness S and the kurtosis K of e are the normal's 0 and 3.

    >>> jarque_bera_test(np.array([-1.0, 1] * 3)).statistic  # S = 0 and K = 1
    1.0
    """
    # S = Σ z_t³ / n and K = Σ z_t⁴ / n, for the standardised values z
    z = (e - e.mean()) / e.std()
    S, K = float(np.mean(z**3)), float(np.mean(z**4))
    # JB = (n/6) (S² + (K − 3)² / 4), and p = P(χ² > JB) on 2 degrees of freedom
    JB = len(e) / 6 * (S**2 + (K - 3) ** 2 / 4)
    return JarqueBera(S, K, JB, float(chdtrc(2, JB)))


class VarianceRatio(Working):
    first: float
    last: float
    m: int
    statistic: float
    pvalue: float


def variance_ratio(e: Array) -> VarianceRatio:
    """A test for changing variance (lesson 11, "variance_test").

        H = [e_{n−m+1}² + … + e_n²] / [e₁² + … + e_m²]

    Test whether the residuals e vary as much in their last third as in their first
    (Harvey, 1989).

    `fdtr` and `fdtrc` are the lower and upper tails of the $F$ distribution.

    >>> variance_ratio(np.array([1.0, -1, 0, 0, 2, -2])).statistic
    4.0
    """
    m = round(len(e) / 3)
    # H = Σ e_t² over the last m / Σ e_t² over the first m
    first, last = np.sum(e[:m] ** 2), np.sum(e[-m:] ** 2)
    H = float(last / first)
    # p = 2 min(P(F < H), P(F > H)), on m and m degrees of freedom
    p = float(2 * min(fdtr(m, m, H), fdtrc(m, m, H)))
    return VarianceRatio(first, last, m, H, p)


class DieboldMariano(Working):
    d: Array
    mean: float
    acvf: Array
    weights: Array
    variance: float  # of the mean
    correction: float
    statistic: float
    pvalue: float


def diebold_mariano_test(d: Array, h: int, taper: bool) -> DieboldMariano:
    """The Diebold–Mariano test (lesson 19, "diebold_mariano").

        DM = [K × mean(d)] / √[V]
        V = [c₀ + 2 (c₁ + … + c_{h−1})] / n

    Test whether d has mean zero, where d is one method's losses less another's,
    from forecasts h steps ahead. `taper` gives later autocovariances less weight.

    `taper` is used only if $V$ would not be positive without it. `stdtr` is the lower tail of
    Student's $t$.

    >>> result = diebold_mariano_test(np.array([1.0, 3]), 1, False)  # at h = 1, a t test
    >>> round(result.statistic, 6)
    2.0
    """
    n, mean = np.isfinite(d).sum(), float(np.nanmean(d))
    # Forecasts less than h steps apart share shocks, so h − 1 autocovariances count.
    c = sample_acf(d, h - 1).acvf
    weights = 1 - np.arange(1, h) / h if taper else np.ones(h - 1)
    # V = (c₀ + 2 Σ w_k c_k) / n, the variance of the mean
    V = (c[0] + 2 * weights @ c[1:]) / n
    # K = √((n + 1 − 2h + h(h − 1)/n) / n), by Harvey, Leybourne and Newbold (1997)
    K = np.sqrt((n + 1 - 2 * h + h * (h - 1) / n) / n)
    # DM = K mean(d) / √V, against Student's t on n − 1 degrees of freedom
    DM = float(K * mean / np.sqrt(V))
    pvalue = float(2 * stdtr(n - 1, -abs(DM)))
    return DieboldMariano(d, mean, c, weights, V, K, DM, pvalue)

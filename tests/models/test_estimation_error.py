"""`forecast(method="t")`, which counts the error in β, and the notice that points to it."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.linalg import toeplitz
from scipy.optimize import minimize_scalar

import tsedu as ts
from tests.oracles import dense_covariance
from tsedu.core.checks import record_warnings

TERMS = [ts.trend(), ts.seasonal_dummies(12)]
noise = np.random.default_rng(0).normal(50, 5, 100)


def dense_variance(y, X, covariance, n):
    """Return σ² (a mean of squares), and the variance of the best linear unbiased forecast."""
    past, future = np.flatnonzero(np.isfinite(y[:n])), np.arange(n, len(X))
    inverse, cross = np.linalg.inv(covariance[np.ix_(past, past)]), covariance[np.ix_(future, past)]
    V = np.linalg.inv(X[past].T @ inverse @ X[past])
    e = y[past] - X[past] @ V @ X[past].T @ inverse @ y[past]
    d = X[future] - cross @ inverse @ X[past]
    unscaled = covariance[n:, n:] - cross @ inverse @ cross.T + d @ V @ d.T
    return e @ inverse @ e / len(past), unscaled


def test_yearly_fourier_terms_on_100_days():
    y = pd.Series(noise, pd.date_range("2023-01-01", periods=100))
    fit = ts.fit(y, (0, 0, 0), x=ts.fourier(365.25, 4))
    with pytest.warns(ts.TseduWarning, match=r'times as wide at step 60.*\(60, method="t"\)'):
        assert fit.forecast(60).se.iloc[-1] == pytest.approx(fit.sigma2**0.5)
    # The prediction interval of ordinary least squares
    last = fit.forecast(60, method="t").to_frame().iloc[-1]
    assert (round(last["lower"]), round(last["upper"])) == (-32787, 13478)


@pytest.mark.parametrize(("n", "box_cox", "offset"), [(24, None, 0), (36, 0, 0), (60, None, 1e9)])
def test_white_noise_errors_give_the_exact_interval_of_least_squares(n, box_cox, offset):
    t = np.arange(1.0, n + 13)
    X = np.column_stack([t, t[:, None] % 12 == np.arange(12)])
    z = noise if box_cox is None else np.log(noise)
    sigma2, unscaled = dense_variance(z, X, np.eye(n + 12), n)
    half_width = stats.t.ppf(0.9, n - 13) * np.sqrt(sigma2 * n / (n - 13) * unscaled.diagonal())
    fit = ts.fit(noise[:n], (0, 0, 0), x=[TERMS[1], {"t": offset + t[:n]}], box_cox=box_cox)
    forecast = fit.forecast(12, 0.8, method="t", x={"t": offset + t[n:]})
    scale = np.asarray if box_cox is None else np.log
    assert_allclose(scale(forecast.upper) - scale(forecast.mean), half_width, rtol=1e-5)

    widest = half_width.max() / (stats.norm.ppf(0.9) * sigma2**0.5)
    with pytest.warns(ts.TseduWarning, match=f"{widest - 1:.0%} wider at step 1\\."):
        assert fit.forecast(12, 0.8, x={"t": offset + t[n:]}).mean.equals(forecast.mean)


@pytest.mark.parametrize("gaps", [[], [5, 28, 29]])
def test_arma_errors_give_the_variance_of_the_best_linear_unbiased_forecast(gaps):
    model, x = ts.ARIMA([0.6], [0.9]), np.sin(np.arange(35))
    y = 3 + 2 * x[:30] + model.simulate(30, 1)
    y[gaps], n = np.nan, 30 - len(gaps)
    X = np.column_stack([np.ones(35), x])
    sigma2, unscaled = dense_variance(y, X, dense_covariance(model, 35), 30)
    fit = ts.fit(y, (1, 0, 1), x=x[:30], fixed={"ar1": 0.6, "ma1": 0.9})
    se = fit.forecast(5, method="t", x=x[30:]).se
    assert_allclose(se**2, sigma2 * n / (n - 2) * unscaled.diagonal(), rtol=1e-6)


def test_differenced_errors_add_up():
    model, x = ts.ARIMA(ma=[-0.7]), np.sin(np.arange(36))
    y = 2 * x[:31] + model.simulate(31, 2).cumsum()
    sigma2, unscaled = dense_variance(
        np.diff(y), np.diff(x)[:, None], dense_covariance(model, 35), 30
    )
    se = ts.fit(y, (0, 1, 1), x=x[:31], fixed={"ma1": -0.7}).forecast(5, method="t", x=x[31:]).se
    assert_allclose(se**2, sigma2 * 30 / 29 * unscaled.cumsum(0).cumsum(1).diagonal(), rtol=1e-6)


def test_the_variance_uses_the_restricted_maximum_likelihood_estimate():
    y, X = ts.ARIMA([0.7]).simulate(30, 3), np.column_stack([np.ones(32), np.arange(1, 33)])

    def covariance(phi):
        return toeplitz(phi ** np.arange(32)) / (1 - phi**2)

    def deviance(phi):  # (n − k) log SS + log |Γ| + log |XᵀΓ⁻¹X|
        G = covariance(phi)[:30, :30]
        determinants = np.linalg.det(G) * np.linalg.det(X[:30].T @ np.linalg.solve(G, X[:30]))
        return 28 * np.log(dense_variance(y, X, covariance(phi), 30)[0]) + np.log(determinants)

    phi = minimize_scalar(deviance, bounds=(-0.99, 0.99), method="bounded").x
    sigma2, unscaled = dense_variance(y, X, covariance(phi), 30)
    se = ts.fit(y, (1, 0, 0), x=ts.trend()).forecast(2, method="t").se
    assert_allclose(se**2, sigma2 * 30 / 27 * unscaled.diagonal(), rtol=1e-3)


@pytest.mark.parametrize("method", ["ml", "css", "burg"])
def test_a_drift_is_counted_too(method):
    # A random walk with drift: s² h (1 + h/n), from n differences
    y, h = noise[:21].cumsum(), np.arange(1, 5)
    forecast = ts.fit(y, (0, 1, 0), constant=True, method=method).forecast(4, method="t")
    assert_allclose(forecast.se**2, np.diff(y).var(ddof=1) * h * (1 + h / 20))
    assert forecast.method == "Student t"


def test_a_given_variance_is_not_corrected():
    fit = ts.evaluate([1, 2, 6], ts.ARIMA(sigma2=4), x=[1, 2, 2])  # Var(β) = 4/9
    forecast = fit.forecast(1, method="t", x=[3])
    half_width = (forecast.upper - forecast.mean).iloc[0]
    assert half_width == pytest.approx(stats.norm.ppf(0.975) * np.sqrt(4 + 9 * 4 / 9))
    assert "from the normal" in " ".join(repr(ts.explain(forecast)).split())


def test_an_update_counts_the_error_of_the_first_fit():
    # A line fitted to 10 values, at t = 15: s² (1 + 1/n + (t − t̄)² / Σ(t − t̄)²)
    first = ts.fit(noise[:10], (0, 0, 0), x=ts.trend())
    fit, t = first.update(noise[:12]).update(noise[:14]), np.arange(1, 11)
    s2 = np.polyfit(t, noise[:10], 1, full=True)[1].item() / 8
    assert fit.forecast(1, method="t").se.item() ** 2 == pytest.approx(s2 * (1.1 + 9.5**2 / 82.5))
    with pytest.warns(ts.TseduWarning, match="takes β as known"):
        fit.forecast(1)
    with pytest.warns(ts.TseduWarning, match="method= has no effect"):
        assert (
            ts.evaluate([1, 2], ts.ARIMA()).update([1, 2]).forecast(1, method="t").method
            == "normal"
        )


def test_an_update_measures_d_from_its_own_last_x():
    # With a given φ, d = x_{n+1} − φ x_n = 4 − 0.5 × 6, and XᵀX = 0.75 × 2² + (3 − 1)² = 7
    fit = ts.evaluate([1, 2], ts.ARIMA([0.5]), x=[2, 3]).update([1, 2, 4], x=[2, 3, 6])
    assert fit.forecast(1, method="t", x=[4]).se.item() ** 2 == pytest.approx(1 + 1 / 7)


def test_the_notice_repeats_the_rest_of_the_call():
    fit = ts.fit(noise[:8], (0, 0, 0), x=np.arange(8))
    with pytest.warns(
        ts.TseduWarning, match=r'forecast\(1, level=0.8, method="t"\), with the same x'
    ):
        fit.forecast(1, 0.8, x=[20])


@pytest.mark.parametrize(("n", "count"), [(42, 1), (46, 0)])
def test_the_notice_starts_at_ten_percent(n, count):
    # One step from a line: t/z × √(n/(n − 2) × (1 + 2(2n + 1)/(n(n − 1)))) is 1.108 and 1.098
    with record_warnings() as caught:
        ts.fit(noise[:n], (0, 0, 0), x=ts.trend()).forecast(1)
        ts.fit(noise[:8], (0, 0, 0)).forecast(1)  # not a regression
        ts.fit(noise[:8], (0, 0, 0), x=ts.trend(), fixed={"trend": 0}).forecast(1)
    assert len(caught) == count


def test_a_validation_measures_the_coverage_and_gives_no_notice():
    with record_warnings() as caught:
        ts.cross_validate(noise[:40], (0, 0, 0), x=TERMS, window=30)
    assert not caught


def test_the_working_shows_both_variances():
    # Σx² = 9, β = 17/9 and Σe² = 41 − 17²/9, so σ² = 2.963, and b = σ² × 3²/9
    forecast = ts.fit([1, 2, 6], (0, 0, 0), constant=False, x=[1, 2, 2]).forecast(
        1, method="t", x=[3]
    )
    text = repr(ts.explain(forecast))
    assert "√((2.963 + 2.963) × 3 / 2)" in text and "4.3027" in text
    assert 'ts.source("regression_variance")' in text


def test_the_notice_has_the_same_threshold_after_an_update():
    # One step past 30 values on a line: √(30/28 × (1 + 2 × 61 / (30 × 29))) × 2.048 / 1.96 = 1.16
    y = np.random.default_rng(0).normal(size=30)
    with pytest.warns(ts.TseduWarning, match="16% wider"):
        ts.fit(y, (0, 0, 0), x=ts.trend()).update(y).forecast(1)

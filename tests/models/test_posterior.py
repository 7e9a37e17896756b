"""The Metropolis sampler, against posteriors that are known another way."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.linalg import toeplitz

import tsedu as ts
from tsedu.concepts.bayesian import effective_size

QUANTILES = [0.1, 0.5, 0.9]


def test_a_long_autoregression_has_the_closed_form():
    # Given its first values, (φ, c) is Student's t around least squares, and S / σ² is χ².
    y = ts.ARIMA([1.0, -0.5], mean=3).simulate(1000, seed=1)
    X = np.c_[y[1:-1], y[:-2], np.ones(998)]
    b, (S,), *_ = np.linalg.lstsq(X, y[2:], rcond=None)
    se = np.sqrt(S / 995 * np.diag(np.linalg.inv(X.T @ X)))
    posterior = ts.fit(y, (2, 0, 0)).posterior(6000, seed=1)
    found = np.quantile(np.c_[posterior.ar, posterior.intercept], QUANTILES, axis=0)
    assert_allclose((found - b) / se, np.outer(stats.t.ppf(QUANTILES, 995), [1, 1, 1]), atol=0.2)
    expected = S / stats.chi2.isf(QUANTILES, 995)
    assert_allclose(np.quantile(posterior.sigma2, QUANTILES), expected, rtol=0.01)
    omega = [0.3, 0.8, 2]
    closed = ts.ar_posterior(y, 2, 6000, seed=1).spectrum_band(omega, 0.8)
    assert_allclose(posterior.spectrum_band(omega, 0.8), closed, rtol=0.03)
    assert 0.2 < posterior.acceptance_rate < 0.45


def test_a_short_moving_average_has_the_posterior_found_by_quadrature():
    y, theta = ts.ARIMA(ma=[0.6], mean=1).simulate(12, seed=2), np.linspace(-1, 1, 101)
    mu, density = np.linspace(-6, 8, 701), []
    for t in theta:  # ∫ N(y; μ, σ²Γ) dσ² / σ² ∝ |Γ|^(−1/2) S^(−n/2)
        Gamma, x = toeplitz(np.r_[1 + t * t, t, np.zeros(10)]), y - mu[:, None]
        S = np.sum(x * np.linalg.solve(Gamma, x.T).T, axis=1)
        density.append(S**-6.0 / np.sqrt(np.linalg.det(Gamma)))
    weights = np.array(density) * np.r_[0.5, np.ones(99), 0.5][:, None]
    weights /= weights.sum()
    draws = ts.fit(y, (0, 0, 1), starts=1).posterior(8000, seed=1).coef
    for name, grid, marginal in ("ma1", theta, weights.sum(1)), ("mean", mu, weights.sum(0)):
        mean = marginal @ grid
        sd = np.sqrt(marginal @ (grid - mean) ** 2)
        assert draws[name].mean() == pytest.approx(mean, abs=0.1 * sd)
        assert draws[name].std() == pytest.approx(sd, rel=0.1)


def test_each_draw_has_its_own_model_s_spectrum():
    y = ts.datasets.load("air_passengers")
    posterior = ts.fit(y, (0, 1, 1), (0, 1, 1, 12), box_cox=0).posterior(900, seed=1)
    theta, Theta = posterior.coef.iloc[-1]
    z = np.exp(-1j * np.array([0.2, 1.3]))
    expected = posterior.sigma2[-1] * np.abs((1 + theta * z) * (1 + Theta * z**12)) ** 2
    assert_allclose(posterior.spectra([0.2, 1.3])[-1], expected / (2 * np.pi))
    assert posterior.cycles.empty
    assert "acceptance rate" in str(posterior)


def test_the_effective_size_of_an_autoregression():
    draws = ts.ARIMA([0.8]).simulate(100_000, seed=1)
    assert effective_size(draws) == pytest.approx(100_000 * (1 - 0.8) / (1 + 0.8), rel=0.1)


def test_what_cannot_be_trusted_is_said():
    y = ts.datasets.load("lh")
    with pytest.warns(ts.TseduWarning, match="worth only"):
        ts.fit(y, (1, 0, 0)).posterior(40, seed=1)
    with pytest.raises(ValueError, match="method='ml'"):
        ts.fit(y, (1, 0, 0), method="css").posterior()

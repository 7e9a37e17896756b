"""The fast routes equal their plain definitions, for every model and every series."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz
from scipy.stats import multivariate_normal

import tsedu as ts
from tests.oracles import dense_covariance
from tests.strategies import models, seeded, seeds
from tsedu.concepts.estimation import css, exact_likelihood
from tsedu.concepts.processes import simulate


@seeded
@given(models(), st.integers(1, 40), seeds)
def test_banded_likelihood_is_the_dense_normal_density(model, n, seed):
    y = model.simulate(n, seed)
    expected = multivariate_normal(np.full(n, model.mean), dense_covariance(model, n)).logpdf(y)
    assert ts.evaluate(y, model).loglik == pytest.approx(expected, abs=1e-6)


def textbook_coefficients(model):
    return -model.ar_polynomial[1:], model.ma_polynomial[1:], model.mean


@seeded
@given(models(), st.integers(1, 40), seeds)
def test_simulation_is_its_plain_definition(model, n, seed):
    shocks = ts.white_noise(n, seed=seed)
    expected = simulate(*textbook_coefficients(model), shocks)
    assert_allclose(model.simulate(shocks=shocks), expected, atol=1e-10)


@seeded
@given(models(), st.integers(1, 40), seeds)
def test_the_exact_likelihood_is_its_plain_definition(model, n, seed):
    y = model.simulate(n, seed)
    plain = exact_likelihood(y, *textbook_coefficients(model))
    fast = ts.evaluate(y, replace(model, sigma2=plain.sigma2))
    assert fast.loglik == pytest.approx(plain.loglik, abs=1e-6)
    assert_allclose(fast.residuals, plain.residuals, atol=1e-6)


@seeded
@given(models(), st.sampled_from(["ml", "css"]), seeds)
@pytest.mark.filterwarnings("ignore::tsedu.TseduWarning")
def test_a_fit_is_an_optimum_of_its_plain_definition(truth, method, seed):
    y = truth.simulate(120, seed)
    fit = ts.fit(y, truth.order, truth.seasonal_order, method, starts=1)

    def plain(model):
        arguments = y, *textbook_coefficients(model)
        return css(*arguments) if method == "css" else exact_likelihood(*arguments)

    at_fit = plain(fit.model)
    assert fit.sigma2 == pytest.approx(at_fit.sigma2, rel=1e-6)
    residuals = at_fit.shocks if method == "css" else at_fit.residuals
    assert_allclose(fit.residuals.dropna(), residuals, atol=1e-5)
    for shift in -0.05, 0.05:
        moved = plain(replace(fit.model, mean=fit.model.mean + shift))
        assert moved.S > at_fit.S if method == "css" else moved.loglik < at_fit.loglik


@settings(seeded, max_examples=80)
@given(models(d=1), st.sets(st.integers(1, 29), max_size=6), seeds)
def test_gaps_and_forecasts_are_dense_normal_conditioning(model, holes, seed):
    n, h, delta = 30, 5, model.differencing_polynomial
    lost, y = len(delta) - 1, model.simulate(n, seed)
    y[list(holes)] = np.nan
    # y = Hb + Gw: b, the start values, has a flat prior, and w is the differenced series.
    operator = np.tril(toeplitz(np.pad(delta, (0, n + h - len(delta)))))
    operator[:lost] = np.eye(lost, n + h)
    H, G = np.split(np.linalg.inv(operator), [lost], axis=1)
    mean, V = G.sum(axis=1) * model.mean, G @ dense_covariance(model, n + h - lost) @ G.T

    def condition(seen, target):
        system = np.block([[V[np.ix_(seen, seen)], H[seen]], [H[seen].T, np.zeros((lost, lost))]])
        right = np.append(V[seen, target], H[target])
        weights = np.linalg.solve(system, right)
        centre = mean[target] + weights[: len(seen)] @ (y[seen] - mean[seen])
        return centre, V[target, target] - weights @ right

    fit, seen = ts.evaluate(y, model), np.flatnonzero(np.isfinite(y))
    centre, variance = np.transpose([condition(seen, n + step) for step in range(h)])
    assert_allclose(fit.forecast(h).mean, centre, atol=1e-5)
    assert_allclose(fit.forecast(h).se ** 2, variance, rtol=1e-5)
    centre, variance = condition(seen[:-1], seen[-1])
    expected = (y[seen[-1]] - centre) / np.sqrt(variance)
    assert fit.standardized_residuals[seen[-1]] == pytest.approx(expected, abs=1e-5)
    assert fit.nobs == len(seen) - lost


@settings(seeded, max_examples=15)
@given(st.integers(-8, 8), st.integers(-1000, 1000), st.sampled_from([0, 1]), seeds)
@pytest.mark.filterwarnings("ignore::tsedu.TseduWarning")
def test_a_fit_follows_a_change_of_scale_and_level(power, shift, d, seed):
    y, scale = ts.ARIMA([0.6], [0.5], d=d).simulate(80, seed), 10.0**power
    fit, moved = (ts.fit(x, (1, d, 1)) for x in (y, scale * (y + shift)))
    assert_allclose(moved.coef.iloc[:2], fit.coef.iloc[:2], atol=1e-5)
    assert moved.loglik == pytest.approx(fit.loglik - fit.nobs * np.log(scale), abs=1e-6)
    assert_allclose(moved.forecast(4).upper / scale - shift, fit.forecast(4).upper, atol=1e-4)

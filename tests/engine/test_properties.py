"""Identities that must hold for every model and every series."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz
from scipy.signal import lfilter, lfiltic
from scipy.stats import multivariate_normal

import tsedu as ts
from tests.oracles import dense_covariance
from tsedu.concepts.estimation import css, exact_likelihood
from tsedu.concepts.polynomials import solve
from tsedu.concepts.processes import simulate
from tsedu.engine.polynomials import ar_from_partials

seeded = settings(derandomize=True, deadline=None, max_examples=40, database=None)
seeds = st.integers(0, 10**6)


def stationary(most):
    partials = st.lists(st.integers(-7, 7), max_size=most)
    return partials.map(lambda r: ar_from_partials(np.array(r) / 10))


def models(d=0):
    return st.builds(
        ts.ARIMA,
        ar=stationary(3),
        ma=st.lists(st.integers(-12, 12).map(lambda k: k / 10), max_size=3),
        mean=st.sampled_from([0, 2.5]),
        sigma2=st.sampled_from([1, 0.3]),
        d=st.integers(0, d),
        seasonal_ar=stationary(1),
        seasonal_ma=stationary(2),
        seasonal_d=st.integers(0, min(d, 1)),
        period=st.sampled_from([2, 4]),
    )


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


@pytest.mark.parametrize(("p", "n"), [(0, 5), (3, 2), (2, 150_000), (700, 2_000)])
def test_a_recursion_in_blocks_is_scipy_s_filter(p, n):
    rng = np.random.default_rng(p)
    polynomial = np.append(1, rng.uniform(-1, 1, p) / max(p, 1))
    x, past = rng.normal(size=(2, n)), rng.normal(size=p)
    assert_allclose(solve(polynomial, x), lfilter([1], polynomial, x), atol=1e-10)
    if p:
        state = lfiltic([1], polynomial, past[::-1])
        expected = lfilter([1], polynomial, x[0], zi=state)[0]
        assert_allclose(solve(polynomial, x[0], past), expected, atol=1e-10)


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


@seeded
@given(models())
def test_autocovariances_are_sums_of_psi_weights(model):
    assert_allclose(model.acvf(15), dense_covariance(model, 16)[0], atol=1e-8)


@seeded
@given(models())
def test_pacf_is_the_last_yule_walker_coefficient(model):
    rho = model.acf(6)
    expected = [np.linalg.solve(toeplitz(rho[:k]), rho[1 : k + 1])[-1] for k in range(1, 7)]
    assert_allclose(model.pacf(6)[1:], expected, atol=1e-7)


@seeded
@given(models(d=2))
def test_psi_and_pi_weights_are_inverses(model):
    product = np.convolve(model.psi_weights(10), model.pi_weights(10))[:11]
    assert_allclose(product, np.eye(11)[0], atol=1e-7)


@seeded
@given(models())
def test_the_spectrum_integrates_to_the_autocovariances(model):
    omega = (np.arange(4000) + 0.5) * np.pi / 4000
    integrals = 2 * np.pi * (model.spectrum(omega) * np.cos(np.outer(range(3), omega))).mean(axis=1)
    assert_allclose(integrals, model.acvf(2), atol=1e-8)


@seeded
@given(models())
def test_the_invertible_twin_has_the_same_autocovariances(model):
    twin = model.invertible_twin()
    assert_allclose(twin.acvf(12), model.acvf(12), atol=1e-8)
    assert (np.abs(twin.ma_roots) > 1 - 1e-9).all()


@seeded
@given(st.integers(1, 3), st.integers(1, 12), seeds)
def test_differencing_round_trips(d, lag, seed):
    y = ts.random_walk(60, seed=seed)
    assert_allclose(ts.undiff(ts.diff(y, d, lag), y[: d * lag], d, lag), y, atol=1e-9)


@seeded
@given(st.sampled_from([-1, -0.3, 0, 1e-12, 0.5, 2]), seeds)
def test_box_cox_round_trips(lam, seed):
    y = np.exp(ts.white_noise(20, seed=seed))
    assert_allclose(ts.inv_box_cox(ts.box_cox(y, lam), lam), y)


@seeded
@given(st.integers(5, 60), seeds)
def test_the_periodogram_shares_out_the_sample_variance(n, seed):
    y = ts.white_noise(n, seed=seed)
    omega, power = ts.periodogram(y)
    copies = np.where(np.isclose(omega, np.pi), 1, 2)
    assert 2 * np.pi / n * (copies @ power) == pytest.approx(y.var())


@settings(seeded, max_examples=15)
@given(st.integers(-8, 8), st.integers(-1000, 1000), st.sampled_from([0, 1]), seeds)
@pytest.mark.filterwarnings("ignore::tsedu.TseduWarning")
def test_a_fit_follows_a_change_of_scale_and_level(power, shift, d, seed):
    y, scale = ts.ARIMA([0.6], [0.5], d=d).simulate(80, seed), 10.0**power
    fit, moved = (ts.fit(x, (1, d, 1)) for x in (y, scale * (y + shift)))
    assert_allclose(moved.coef.iloc[:2], fit.coef.iloc[:2], atol=1e-5)
    assert moved.loglik == pytest.approx(fit.loglik - fit.nobs * np.log(scale), abs=1e-6)
    assert_allclose(moved.forecast(4).upper / scale - shift, fit.forecast(4).upper, atol=1e-4)


@seeded
@given(st.integers(1, 4), st.sampled_from([1, -1, 1j, np.exp(0.7j)]), stationary(2))
def test_rounding_never_moves_a_unit_root_outside(times, root, other):
    factor = [1, -root] if root in (1, -1) else [1, -2 * root.real, 1]
    polynomial = np.append(1, -other)
    for _ in range(times):
        polynomial = np.convolve(polynomial, factor)
    model = ts.ARIMA(ar=-polynomial[1:], ma=polynomial[1:])
    assert not model.is_stationary
    assert not model.is_invertible
    assert_allclose(np.abs(model.ar_roots[: times * (len(factor) - 1)]), 1, atol=1e-12)

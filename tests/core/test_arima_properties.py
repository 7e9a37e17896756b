"""Identities that must hold for every ARIMA process."""

import numpy as np
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz

import tsedu as ts
from tests.oracles import dense_covariance
from tests.strategies import models, seeded, stationary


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

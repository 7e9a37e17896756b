"""Identities of the transforms and the periodogram, for every series."""

import numpy as np
import pytest
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose

import tsedu as ts
from tests.strategies import seeded, seeds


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

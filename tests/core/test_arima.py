"""Simulation, roots and display, against results derived by hand."""

import dataclasses

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tsedu as ts
from tests.oracles import dense_covariance


def test_simulation_starts_in_the_stationary_law():
    model, rng = ts.ARIMA([0.9], [0.5, 0.3], mean=3, sigma2=2), np.random.default_rng(1)
    paths, covariance = (
        np.array([model.simulate(3, rng) for _ in range(1500)]),
        dense_covariance(model, 3),
    )
    whitened = np.linalg.solve(np.linalg.cholesky(covariance), (paths - 3).T)
    assert_allclose(whitened @ whitened.T / 1500, np.eye(3), atol=4 * np.sqrt(2 / 1500))


def test_given_shocks_drive_every_kind_of_term():
    model = ts.ARIMA(ma=[0.5], seasonal_ar=[0.5], period=2, d=1, mean=1)
    # w − μ = 1, 0.5, 0.5, 0.25, and y is the running sum of w
    assert_allclose(model.simulate(shocks=[1, 0, 0, 0]), [2, 3.5, 5, 6.25])
    assert_allclose(ts.ARIMA([2.0]).simulate(shocks=[1, 0, 0]), [1, 2, 4])


@pytest.mark.parametrize(("kind", "squares"), [("gaussian", 0), ("student-t", 0), ("weak", 0.25)])
def test_white_noise_is_uncorrelated_and_only_the_weak_kind_is_dependent(kind, squares):
    # For z_t z_{t−1}, the squares have variance 9 − 1 and lag-1 covariance 3 − 1.
    x = ts.white_noise(200_000, 4, seed=1, kind=kind, df=12 if kind == "student-t" else 5)
    assert_allclose([x.var() / 4, ts.acf(x, 1)[1], ts.acf(x**2, 1)[1]], [1, 0, squares], atol=0.025)


def test_a_seed_repeats_and_the_global_state_is_untouched():
    model = ts.ARIMA([0.5], [0.4])
    assert_allclose(model.simulate(9, 1), model.simulate(9, np.random.default_rng(1)))
    assert not np.allclose(model.simulate(9, 1), model.simulate(9, 2))


def test_a_model_is_immutable():
    coefficients = [0.5]
    model = ts.ARIMA(coefficients)
    coefficients[0] = 0.9
    assert model == ts.ARIMA([0.5])
    with pytest.raises(dataclasses.FrozenInstanceError):
        model.mean = 1


def test_cycles_and_roots():
    assert_allclose(ts.ARIMA([1, -0.5]).cycles, [[np.sqrt(0.5), 8]])
    assert_allclose(ts.ARIMA([1, -0.5]).ar_roots, [1 + 1j, 1 - 1j])
    assert_allclose(ts.ARIMA.from_cycle(np.sqrt(0.5), 8).ar, [1, -0.5])
    assert ts.ARIMA([1.2, -0.36]).cycles == []  # a double root, 1/0.6, is real
    assert_allclose(ts.ARIMA(seasonal_ar=[1 / 16], period=4).ar_roots ** 4, [16] * 4)
    assert ts.ARIMA([0.5, 0]).ar_roots.tolist() == [2]
    assert ts.ARIMA([0.999999]).is_stationary


def test_a_root_near_a_unit_root_stays_where_it_is():
    assert_allclose(ts.ARIMA.from_roots([1, 1.001, 2, 3]).ar_roots, [1, 1.001, 2, 3], atol=1e-9)


def test_common_roots():
    assert_allclose(ts.ARIMA.from_roots([2, -3], [2.1, 5]).common_roots(), [(2, 2.1)])
    assert ts.ARIMA([0.5], [0.5]).common_roots() == []


def test_equations():
    model = ts.ARIMA([0.5], [-0.4], 2, 1e-5, d=1, seasonal_ma=[0.6], seasonal_d=1, period=12)
    assert str(model) == (
        "(1 − 0.5B)((1 − B)(1 − B¹²) y_t − 2) = (1 − 0.4B)(1 + 0.6B¹²) ε_t,  σ² = 1e−05"
    )
    assert "(1 − θ₁B)(1 − Θ₁B¹²) ε_t,  θ₁ = 0.4,  Θ₁ = −0.6" in model.equation(ma_sign="-")
    assert r"(1 + 0.6B^{12}) \varepsilon_t" in model._repr_latex_()


def test_a_coefficient_that_rounds_to_one_is_not_written_as_a_whole_number():
    assert "(1 − 1.000B¹²) ε_t" in str(ts.ARIMA(seasonal_ma=[-0.99999], period=12))
    assert "(1 − B¹²) ε_t" in str(ts.ARIMA(seasonal_ma=[-1], period=12))


def test_bartlett_band():
    r = ts.acf([1, 2, 3, 4], 3)  # 1, 0.25, −0.3, −0.45
    assert_allclose(
        r.band(kind="bartlett"), 1.959964 * np.sqrt([0, 1, 1.125, 1.305]) / 2, rtol=1e-6
    )
    assert type(r[1:]) is type(r * 2) is np.ndarray
    assert isinstance(r.max(), float)

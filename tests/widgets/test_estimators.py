"""The race runs the library's own estimators, on samples with the right law."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz

import tsedu as ts
from tsedu.widgets.estimators import ESTIMATORS, stationary_paths

METHODS = {"Yule–Walker": "yule-walker", "Least squares": "ols", "Burg": "burg"}


@pytest.mark.parametrize("p", [1, 2])
@pytest.mark.parametrize("name", METHODS)
def test_each_runner_is_the_estimator_of_fit(name, p):
    paths = 5 + stationary_paths(ts.ARIMA([0.5]), np.random.default_rng(0).normal(size=(30, 4)))
    fitted = [ts.fit(y, (p, 0, 0), method=METHODS[name]).model.ar[-1] for y in paths.T]
    assert_allclose(ESTIMATORS[name](paths - paths.mean(axis=0), p), fitted)


@pytest.mark.parametrize("ar", [[0.99], [1.52, -0.9]])
def test_paths_are_stationary_from_the_first_value(ar):
    model = ts.ARIMA(ar)
    effect_of_each_shock = stationary_paths(model, np.eye(6))
    assert_allclose(effect_of_each_shock @ effect_of_each_shock.T, toeplitz(model.acvf(5)))


def test_the_bias_on_show_is_kendalls():
    race = ts.widgets.estimator_race(phi=0.5, n=100)
    average = race.panels["Least squares"].average.artist.get_xdata()[0]
    three_standard_errors = 3 * np.sqrt(0.75 / 100 / 1000)
    assert average == pytest.approx(0.5 - (1 + 3 * 0.5) / 100, abs=three_standard_errors)
    assert race.set(n=500).status.count("dead heat") == 1
    assert "Yule–Walker comes last" in race.set(phi=-0.9, n=50, p=2).status

"""The recovery of shocks, whose error at time t is (−θ)ᵗ times the error of the guess."""

import numpy as np
import pytest

from tsedu import widgets
from tsedu.widgets.explorer import Caution


@pytest.fixture(scope="module")
def explorer():
    return widgets.shock_recovery()


@pytest.mark.parametrize("theta", [-0.9, 0.5, 1.0, 1.05])
def test_the_error_and_the_weights_are_powers_of_minus_theta(explorer, theta):
    explorer.set(theta=theta, guess=0.5, use_twin=False)
    powers = (-theta) ** np.arange(61)
    np.testing.assert_allclose(
        explorer.errors.line.artist.get_ydata(), -1.5 * powers[1:], atol=1e-9
    )
    np.testing.assert_allclose(explorer.weights.stems.artist.get_ydata()[1::3], powers[:16])
    assert isinstance(explorer.status, Caution) == (abs(theta) >= 1)


def test_the_status_names_the_first_time_with_a_small_error(explorer):
    explorer.set(theta=0.8, guess=0.0)  # 2 × 0.8²³ = 0.0118 and 2 × 0.8²⁴ = 0.0094
    assert explorer.status.endswith("from t = 24.")


def test_the_twin_gives_shocks_that_reproduce_the_data_but_are_not_the_true_ones(explorer):
    explorer.set(theta=1.25, use_twin=True)
    found, true = explorer.recovered.line.artist.get_ydata(), explorer.true.artist.get_ydata()
    np.testing.assert_allclose(found[1:] + 0.8 * found[:-1], true[1:] + 1.25 * true[:-1])
    assert np.abs(found - true)[30:].max() > 0.5

"""What the ensemble explorer draws and says, against the formulas of lesson 1."""

import numpy as np
import pytest

from tsedu import widgets
from tsedu.widgets.explorer import Caution


@pytest.fixture(scope="module")
def explorer():
    return widgets.ensemble_explorer()


def test_the_walk_has_mean_drift_times_t_and_correlation_root_t_over_s(explorer):
    explorer.set(process="walk", t=25, drift=-0.2)
    assert "mean −5.00 and standard deviation 5.00" in explorer.status
    s = np.arange(1, 101)
    rho = np.sqrt(np.minimum(s, 25) / np.maximum(s, 25))
    np.testing.assert_allclose(explorer.theory.artist.get_ydata(), rho)
    np.testing.assert_allclose(explorer.sample.artist.get_ydata(), rho, atol=0.08)


@pytest.mark.parametrize(
    ("process", "variance", "rho_1"),
    [
        ("gaussian", 1, 0),
        ("student-t", 1, 0),
        ("weak", 1, 0),
        ("ar", 4 / 3, 0.5),
        ("ma", 1.16, 0.4 / 1.16),
        ("arma", 1.56 / 0.75, 1.2 * 0.9 / 1.56),
    ],
)
def test_late_moments_are_the_textbooks_and_resting_sliders_have_no_effect(
    explorer, process, variance, rho_1
):
    explorer.set(process=process, t=80, phi=0.5, theta=0.4, drift=0.3)
    assert f"mean 0.00 and standard deviation {np.sqrt(variance):.2f}" in explorer.status
    assert explorer.theory.artist.get_ydata()[80] == pytest.approx(rho_1)
    assert explorer.sample.artist.get_ydata()[80] == pytest.approx(rho_1, abs=0.08)


def test_the_shocks_stay_fixed_while_the_drift_moves(explorer):
    still = explorer.set(process="walk", drift=0.0).first_path.artist.get_ydata()
    drifting = explorer.set(drift=0.1).first_path.artist.get_ydata()
    np.testing.assert_allclose(drifting - still, 0.1 * np.arange(1, 101))


def test_a_unit_coefficient_is_a_caution_unless_it_cancels(explorer):
    assert isinstance(explorer.set(process="arma", phi=1.0, theta=0.0).status, Caution)
    assert not isinstance(explorer.set(theta=-1.0).status, Caution)
    assert "standard deviation 1.00" in explorer.status

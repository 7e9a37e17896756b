"""The seasonal explorer, against the autocorrelations that lesson 13 derives."""

import numpy as np
import pytest

import tsedu as ts
from tsedu.widgets.explorer import Caution


def theory(panel):
    return dict(zip(*panel.theory.artist.get_data(), strict=True))


@pytest.mark.parametrize("s", [4, 7, 12])
def test_the_airline_acf_has_four_spikes(s):
    explorer = ts.widgets.seasonal_explorer(theta=-0.5, seasonal_theta=-0.6, period=s)
    one, season = -0.5 / 1.25, -0.6 / 1.36
    spikes = {1: one, s - 1: one * season, s: season, s + 1: one * season}
    assert theory(explorer.acf) == pytest.approx({k: spikes.get(k, 0) for k in range(1, 3 * s + 3)})
    assert f"lags 1, {s - 1}, {s} and {s + 1}." in explorer.status


def test_without_cross_terms_one_satellite_goes_and_the_model_is_not_invertible():
    explorer = ts.widgets.seasonal_explorer().set(cross_terms=False)
    rho = theory(explorer.acf)
    assert (rho[11], rho[13]) == pytest.approx((0.3 / 1.61, 0))
    assert "Not invertible" in explorer.status  # 1 − 0.5 − 0.6 < 0 at B = 1


def test_the_pacf_of_the_ar_product_ends_on_the_cross_term():
    explorer = ts.widgets.seasonal_explorer(phi=0.6, seasonal_phi=0.7, theta=0, seasonal_theta=0)
    partial = theory(explorer.pacf)
    assert (partial[13], partial[14]) == pytest.approx((-0.42, 0), abs=1e-9)
    assert "1 − 0.6B − 0.7B¹² + 0.42B¹³" in explorer.status
    status = explorer.set(cross_terms=False).status
    assert isinstance(status, Caution)
    assert "Not stationary" in status


def test_a_seasonal_difference_with_theta_minus_one_is_a_fixed_pattern_plus_noise():
    explorer = ts.widgets.seasonal_explorer(theta=0, seasonal_theta=-1).set(differences="D = 1")
    path = explorer.path.line.artist.get_ydata()
    shocks = explorer.rng().standard_normal(720)
    expected = shocks[600:] - np.tile(shocks[588:600], 10)
    assert np.corrcoef(path, expected)[0, 1] == pytest.approx(1)

"""What the twin explorer draws and says, against γ₀ = σ²(1 + θ²) and ρ₁ = θ / (1 + θ²)."""

import numpy as np
import pytest

from tsedu import widgets
from tsedu.widgets.explorer import Caution


@pytest.fixture(scope="module")
def explorer():
    return widgets.ma_twin_explorer()


def test_twins_share_their_acf_and_one_is_invertible(explorer):
    explorer.set(theta=-2.0, match_variance=True)
    assert np.ravel(explorer.point.artist.get_data()) == pytest.approx([-2, -0.4])
    assert np.ravel(explorer.twin_point.artist.get_data()) == pytest.approx([-0.5, -0.4])
    assert "σ² = 1 and 4, their variances are 5.00 and 5.00" in explorer.status
    assert explorer.status.endswith("Only the twin is invertible.")
    for stems in explorer.stems:
        assert stems.artist.get_ydata()[1] == pytest.approx(-0.4, abs=0.1)


def test_matching_the_variances_only_rescales_the_twin(explorer):
    matched = explorer.set(theta=0.5, match_variance=True).twin_path.line.artist.get_ydata()
    unmatched = explorer.set(match_variance=False).twin_path.line.artist.get_ydata()
    np.testing.assert_allclose(unmatched, 2 * matched)
    assert "variances are 1.25 and 5.00. Only θ is invertible." in explorer.status


def test_zero_has_no_twin_and_one_is_its_own(explorer):
    assert "no twin" in explorer.set(theta=0.0).status
    assert len(explorer.twin_path.line.artist.get_ydata()) == 0
    assert isinstance(explorer.set(theta=1.0).status, Caution)

"""What the lag explorer draws and says."""

import numpy as np
import pytest

from tsedu import widgets
from tsedu.widgets.explorer import Caution


@pytest.fixture(scope="module")
def explorer():
    return widgets.lag_explorer()


def test_lake_huron_has_the_autocorrelation_that_r_gives(explorer):
    explorer.set(series="lake_huron", lag=2, squared=False)  # R: acf(LakeHuron) has 0.610 at lag 2
    assert "is 0.61 (96 pairs)" in explorer.status
    assert explorer.ring.artist.get_ydata()[0] == pytest.approx(0.610, abs=5e-4)


def test_the_scatter_pairs_each_value_with_the_one_k_steps_before(explorer):
    explorer.set(series="ma", coefficient=-0.5, lag=3, n=50, squared=False)
    z = explorer.path.artist.get_ydata()
    earlier, later = explorer.pairs.artist.get_data()
    assert (len(later), earlier[0], later[0]) == (47, z[0], z[3])
    assert earlier @ later / 50 == pytest.approx(explorer.ring.artist.get_ydata()[0])


@pytest.mark.parametrize(
    ("series", "squared", "rho_1"),
    [("ar", False, 0.6), ("ar", True, 0.36), ("ma", False, 0.6 / 1.36), ("weak", True, 0.25)],
)
def test_a_long_sample_is_near_the_theory(explorer, series, squared, rho_1):
    explorer.set(series=series, coefficient=0.6, lag=1, n=2000, squared=squared)
    assert f"theory gives {rho_1:.2f}" in explorer.status
    assert explorer.ring.artist.get_ydata()[0] == pytest.approx(rho_1, abs=0.1)


def test_a_longer_sample_continues_a_shorter_one(explorer):
    short = explorer.set(series="ar", n=50, squared=False).path.artist.get_ydata()
    long = explorer.set(n=500).path.artist.get_ydata()
    assert np.corrcoef(short, long[:50])[0, 1] == pytest.approx(1)


def test_a_walk_is_given_no_theory(explorer):
    status = explorer.set(series="walk").status
    assert isinstance(status, Caution)
    assert "theory" not in status

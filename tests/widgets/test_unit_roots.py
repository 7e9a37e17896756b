"""What the unit-root explorer computes and claims."""

import numpy as np
import pytest

import tsedu as ts
from tsedu.widgets.unit_roots import PHIS, ar1_paths, dickey_fuller_statistics


@pytest.fixture(scope="module")
def explorer():
    return ts.widgets.unit_root_explorer()


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_the_batched_statistic_is_that_of_the_regression(trend):
    paths = 3 + np.random.default_rng(1).standard_normal((4, 30)).cumsum(axis=1)
    expected = [ts.adf(path, lags=0, trend=trend).statistic for path in paths]
    assert dickey_fuller_statistics(paths)[trend] == pytest.approx(expected)


def test_a_stationary_path_starts_with_its_stationary_variance():
    paths = ar1_paths(0.8, np.eye(6))  # row j is the response to shock j
    assert (paths**2).sum(axis=0) == pytest.approx(1 / (1 - 0.8**2))


@pytest.mark.parametrize(("trend", "fuller"), [("n", -1.95), ("c", -2.89), ("ct", -3.45)])
def test_the_null_distribution_has_fullers_quantile(explorer, trend, fuller):
    below = np.mean(explorer.statistics(100, trend)[PHIS.index(1.0)] < fuller)
    assert below == pytest.approx(0.05, abs=0.012)  # three standard errors


def test_power_falls_towards_the_level_and_the_status_reports_it(explorer):
    explorer.set(phi=0.9, n=100, trend="c")
    power = explorer.curve.artist.get_ydata()
    assert np.all(np.diff(power) <= 0)
    assert (power[0], power[-1]) == pytest.approx((100, 5), abs=1.2)
    assert f"in {power[PHIS.index(0.9)]:.0f}% of" in explorer.status
    assert "wrongly rejects" in explorer.set(phi=1.0).status

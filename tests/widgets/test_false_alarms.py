"""What the false-alarm explorer computes and claims."""

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import toeplitz

import tsedu as ts
from tsedu.widgets.false_alarms import PHIS, REGRESSORS, ordinary_and_whitened_t, regressor_values


@pytest.fixture(scope="module")
def explorer():
    return ts.widgets.false_alarm_explorer(n=50)


@pytest.mark.parametrize("regressor", REGRESSORS.values())
def test_the_batched_ratios_are_those_of_ordinary_and_generalised_least_squares(regressor):
    paths, x = (
        3 + np.random.default_rng(1).standard_normal((3, 25)).cumsum(1),
        regressor_values(regressor, 25),
    )
    for y, (ordinary, whitened) in zip(paths, ordinary_and_whitened_t(paths, x).T, strict=True):
        line = stats.linregress(x, y)
        r1 = ts.acf(y - line.slope * x, 1)[1]
        # b = (XᵀWX)⁻¹XᵀWy and Var(b) = s² (XᵀWX)⁻¹, with W the inverse of the errors' correlations
        X, W = np.column_stack([np.ones(25), x]), np.linalg.inv(toeplitz(r1 ** np.arange(25)))
        V = np.linalg.inv(X.T @ W @ X)
        e = y - X @ (b := V @ X.T @ W @ y)
        ratio = b[1] / np.sqrt(e @ W @ e / 23 * V[1, 1])
        assert (ordinary, whitened) == pytest.approx((line.slope / line.stderr, ratio))


@pytest.mark.parametrize("phi", [-0.5, 0.0, 0.5])
def test_the_ordinary_rate_for_a_trend_follows_the_variance_ratio(phi, explorer):
    explorer.set(phi=phi, n=200, regressor="trend")
    rate = explorer.ordinary.artist.get_ydata()[PHIS.index(phi)]
    expected = 2 * stats.norm.sf(1.96 * np.sqrt((1 - phi) / (1 + phi)))
    assert rate / 100 == pytest.approx(expected, abs=3 * np.sqrt(expected / 2000))
    assert f"significant in {rate:.0f}% of" in explorer.status


def test_whitening_removes_most_false_alarms_and_the_status_reports_it(explorer):
    explorer.set(phi=0.8, n=200, regressor="trend")
    ordinary, whitened = explorer.points.artist.get_ydata()
    assert 5 < whitened < ordinary / 4
    assert f"it does in {whitened:.0f}%" in explorer.status


def test_the_fit_and_the_ratio_belong_to_the_sample_shown(explorer):
    explorer.set(phi=0.9, n=50, regressor="step")
    y, fitted = explorer.path.line.artist.get_ydata(), explorer.fitted.artist.get_ydata()
    assert fitted == pytest.approx(np.repeat([y[:25].mean(), y[25:].mean()], 25))
    t = stats.ttest_ind(y[25:], y[:25]).statistic
    assert explorer.status.endswith(f"ratio of {t:.1f}.".replace("-", "−"))

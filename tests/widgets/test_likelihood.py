"""What the likelihood explorer claims, against the formulas and R's `arima`."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.linalg import toeplitz
from scipy.stats import multivariate_normal

import tsedu as ts
from tsedu.widgets.explorer import Caution
from tsedu.widgets.likelihood import GRID

CHANGES = np.diff(ts.datasets.load("lake_huron"))


def test_the_errors_and_their_sum_of_squares_follow_the_recursion():
    e = [0.0]
    for before, now in pairwise(CHANGES):
        e.append(now - 0.3 * before + 0.6 * e[-1])
    explorer = ts.widgets.likelihood_explorer(series="huron_changes", phi=0.3, theta=-0.6)
    assert explorer.errors.artist.get_ydata() == pytest.approx(e[1:])
    assert f"Your guess: S = {np.dot(e, e):.2f}." in explorer.status


def test_the_map_and_the_predictions_are_those_of_the_multivariate_normal():
    phi, theta, n = GRID[30], GRID[12], len(CHANGES)
    explorer = ts.widgets.likelihood_explorer(
        series="huron_changes", surface="ml", phi=phi, theta=theta
    )
    omega = toeplitz(ts.ARIMA(ar=[phi], ma=[theta]).acvf(n - 1))
    sigma2 = CHANGES @ np.linalg.solve(omega, CHANGES) / n
    height = multivariate_normal(cov=sigma2 * omega).logpdf(CHANGES)
    assert explorer.surface.loglik[12, 30] == pytest.approx(height)
    second = omega[0, 1] / omega[0, 0] * CHANGES[0]
    assert explorer.predicted.artist.get_ydata()[:2] == pytest.approx([0, second])


def test_the_climb_on_the_nile_ends_at_the_estimate_of_r():
    explorer = ts.widgets.likelihood_explorer(surface="ml", steps="all")
    assert explorer.status.endswith("φ = 0.86, θ = −0.52, with log L = −637.04: the best fit.")
    assert explorer.path.artist.get_xydata()[0] == pytest.approx([0, 0])
    assert explorer.set(steps=1).status.endswith("still going.")
    assert len(explorer.path.artist.get_xydata()) == 2


def test_a_local_maximum_is_called_one():
    explorer = ts.widgets.likelihood_explorer(
        series="huron_changes", surface="ml", phi=-0.5, theta=0.5, steps="all"
    )
    assert isinstance(explorer.status, Caution)
    assert "only a local optimum" in explorer.status
    assert explorer.set(phi=0.7, theta=-0.9).status.endswith("the best fit.")


@pytest.mark.parametrize("surface", ["css", "ml"])
def test_no_climb_ends_above_the_star(surface):
    explorer = ts.widgets.likelihood_explorer(series="noise", surface=surface, seed=3)
    for start in [-0.99, 0.99], [0.99, -0.99], [0.99, 0.99], [-0.99, -0.99], [0.0, 0.0]:
        end = explorer.surface.optimizer_path(np.array(start))[-1]
        assert abs(end[1]) <= 1
        assert explorer.surface.assess(end)[0] > -0.01

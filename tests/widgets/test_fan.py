"""What the fan explorer counts, against the normal distribution."""

import numpy as np
import pytest
from scipy.stats import norm

import tsedu as ts
from tsedu.widgets.fan import FUTURES, STEPS, run_trial


def trial(**changes):
    settings = {"phi": 0.9, "theta": 0.0, "n": 40, "level": 0.95, "estimated": False} | changes
    return run_trial(np.random.default_rng(1), **settings)


def test_the_true_fan_of_an_ar1_is_the_textbooks():
    result = trial()
    assert result.mean == pytest.approx(0.9**STEPS * result.history[-1])
    se = np.sqrt((1 - 0.81**STEPS) / 0.19)
    assert result.upper - result.mean == pytest.approx(norm.ppf(0.975) * se)


@pytest.mark.parametrize(("phi", "theta"), [(0.9, 0), (0, 0.8), (-0.5, -0.6), (0, 0)])
def test_the_true_fan_keeps_its_promise(phi, theta):
    coverage = trial(phi=phi, theta=theta, level=0.8).coverage
    assert coverage == pytest.approx(80, abs=4 * 100 * np.sqrt(0.8 * 0.2 / FUTURES))


def test_a_fitted_fan_is_counted_against_the_true_futures():
    result = trial(estimated=True)
    truth = norm(0.9**STEPS * result.history[-1], np.sqrt((1 - 0.81**STEPS) / 0.19))
    exact = 100 * (truth.cdf(result.upper) - truth.cdf(result.lower))
    assert result.model.ar != (0.9,)
    assert result.coverage == pytest.approx(exact, abs=4 * 100 * np.sqrt(0.25 / FUTURES))


def test_a_longer_history_has_the_same_end_and_the_same_futures():
    short, long = trial(n=20), trial(n=400)
    assert np.array_equal(short.history, long.history[-20:])
    assert np.array_equal(short.futures, long.futures)


def test_the_average_falls_short_and_is_shown_only_for_its_own_settings():
    explorer = ts.widgets.fan_explorer(phi=0.9, estimated=True)
    explorer.controls["average"].click()
    assert 78 < explorer.mean_coverage.artist.get_ydata()[9] < 86
    assert "Over 200 samples" in explorer.status
    assert "Over 200 samples" not in explorer.set(phi=0.5).status
    assert len(explorer.mean_coverage.artist.get_ydata()) == 0

"""Finding the highest maximum, and saying when it is doubtful."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tsedu as ts
from tsedu.engine import optimiser

load = ts.datasets.load
quiet = pytest.mark.filterwarnings("ignore::tsedu.TseduWarning")


@quiet
@pytest.mark.parametrize("seed", range(8))
def test_no_point_of_a_grid_beats_the_fit(seed):
    y = ts.white_noise(50, seed=seed)
    grid = itertools.product(np.linspace(-0.95, 0.95, 14), np.linspace(-1, 1, 15))

    def loglik(phi, theta):
        rho1 = (1 + phi * theta) * (phi + theta) / (1 + 2 * phi * theta + theta**2)
        lag = np.abs(np.subtract.outer(range(50), range(50)))
        V = np.where(lag, rho1 * phi ** np.maximum(lag - 1, 0), 1)
        return (
            -25 * (np.log(2 * np.pi * y @ np.linalg.solve(V, y) / 50) + 1)
            - np.linalg.slogdet(V)[1] / 2
        )

    assert ts.fit(y, (1, 0, 1), constant=False).loglik >= max(itertools.starmap(loglik, grid))


@quiet
def test_distinct_maxima_are_kept_highest_first():
    fit = ts.fit(load("air_passengers"), (2, 1, 2))
    heights = [maximum.loglik for maximum in fit.maxima]
    assert min(abs(np.array(heights) + 688.71)) < 0.02  # where R stops
    assert heights == sorted(heights, reverse=True)
    assert_allclose([ts.evaluate(fit.y, m.model).loglik for m in fit.maxima], heights)


@pytest.mark.parametrize(
    ("y", "order", "options", "words"),
    [
        (ts.white_noise(80, seed=3), (0, 1, 1), {}, "MA part has a root on the unit circle"),
        (np.arange(50.0) ** 2, (2, 0, 0), {}, "AR part has a root .*on the unit circle"),
        (ts.ARIMA([1.05]).simulate(80, 1), (1, 0, 0), {"method": "ols"}, "inside the unit circle"),
        (ts.white_noise(300, seed=0), (1, 0, 1), {}, "nearly cancel"),
    ],
)
def test_a_doubtful_fit_warns_once_and_says_so_in_its_summary(y, order, options, words):
    with pytest.warns(ts.TseduWarning, match=words) as caught:
        fit = ts.fit(y, order, **options)
    assert len(caught) == 1
    assert fit.summary().notes[0] in str(caught[0].message)
    assert np.isfinite([fit.loglik, *fit.se, *fit.forecast(3).upper]).all()


def test_running_out_of_steps_is_reported(monkeypatch):
    monkeypatch.setattr(optimiser, "MAX_STEPS", 1)
    with pytest.warns(ts.TseduWarning, match="did not converge"):
        ts.fit(load("lh"), (1, 0, 1))


def test_a_long_series_with_gaps_recovers_its_model():
    y = ts.ARIMA([0.5, 0.25], [0.4], mean=3).simulate(6000, seed=1)
    y[np.random.default_rng(1).choice(6000, 500)] = np.nan
    fit = ts.fit(y, (2, 0, 1))
    assert_allclose((fit.coef - [0.5, 0.25, 0.4, 3]) / fit.se, 0, atol=3)


def test_a_season_that_is_never_seen_is_refused():
    y = load("arrivals").copy()
    y.iloc[1::4] = np.nan
    with pytest.raises(ValueError, match="missing in every cycle"):
        ts.fit(y, (1, 0, 0), (0, 1, 0, 4))

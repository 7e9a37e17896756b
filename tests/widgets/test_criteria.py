"""What the race of the criteria computes and claims."""

import numpy as np
import pytest

import tsedu as ts
from tsedu.widgets.criteria import MAX_P, SIZES, chosen_orders, residual_sums

PATHS = np.array([ts.ARIMA(ar=[0.5, 0.2]).simulate(1006, seed=seed) for seed in range(12)])


def least_squares(path, p, n):
    past = np.column_stack([np.ones(n), *(path[MAX_P - j :][:n] for j in range(1, p + 1))])
    return np.linalg.lstsq(past, path[MAX_P:][:n], rcond=None)[1][0]


def test_every_order_is_a_regression_on_the_same_rows():
    expected = [[least_squares(PATHS[0], p, n) for p in range(MAX_P + 1)] for n in SIZES]
    assert residual_sums(PATHS)[:, 0] == pytest.approx(np.array(expected))


def test_each_criterion_picks_its_own_minimum():
    n, k = 50, np.arange(MAX_P + 1) + 2
    deviance = n * np.log([[least_squares(path, p, n) for p in k - 2] for path in PATHS])
    penalties = {
        "aic": 2 * k,
        "aicc": 2 * k * n / (n - k - 1),
        "bic": k * np.log(n),
        "hqic": 2 * k * np.log(np.log(n)),
    }
    for name, picked in chosen_orders(PATHS).items():
        assert list(picked[SIZES.index(n)]) == list(np.argmin(deviance + penalties[name], axis=1))


def test_in_long_samples_bic_is_right_and_aic_still_overfits():
    race = ts.widgets.criteria_race(phi2=0.0, n=1000)
    aic, bic = (race.curves[name].artist.get_ydata()[-1] for name in ("aic", "bic"))
    # With m = 5 orders to spare, AIC is right if no partial sum of m draws of χ²₁ − 2 is positive.
    gains = np.random.default_rng(0).chisquare(1, (50_000, 5)) - 2
    limit = 100 * np.mean(gains.cumsum(axis=1).max(axis=1) < 0)
    assert aic == pytest.approx(limit, abs=4.2)  # three standard errors
    assert bic > 97
    assert race.status.startswith("The true order is 1.")
    assert f"AIC {aic:.0f}%" in race.status

"""Choosing among models: `compare`, `auto_arima` and `cross_validate`."""

import itertools

import numpy as np
import pytest

import tsedu as ts

load = ts.datasets.load
quiet = pytest.mark.filterwarnings("ignore::tsedu.TseduWarning")


@quiet
def test_compare_never_shows_a_model_below_one_nested_in_it():
    y, orders = load("air_passengers"), list(itertools.product(range(4), repeat=2))
    fits = {(p, q): ts.fit(y, (p, 1, q), starts=1 if p + q > 4 else None) for p, q in orders}
    with pytest.warns(ts.TseduWarning, match="missed their maxima"):
        loglik = ts.compare({str(order): fit for order, fit in fits.items()})["loglik"]
    for small, large in itertools.product(orders, repeat=2):
        if small[0] <= large[0] and small[1] <= large[1]:
            assert loglik[str(large)] >= loglik[str(small)] - 1e-6


@pytest.mark.parametrize("criterion", ["aicc", "aic", "bic"])
@quiet
def test_the_full_search_picks_the_best_that_is_not_set_aside(criterion):
    fit = ts.auto_arima(load("www_usage"), criterion=criterion, stepwise=False, d=1)
    table = fit.search.table
    assert len(table) == 2 * 21  # p + q ≤ 5, with and without drift
    assert fit.name == table[~table["note"].str.contains("set aside")][criterion].idxmin()
    assert fit.model.order == ((1, 1, 1) if criterion == "bic" else (3, 1, 0))  # as in R
    assert getattr(fit, criterion) == pytest.approx(table.loc[fit.name, criterion])
    for a, b in itertools.product(fit.search.candidates, repeat=2):
        assert not a.orders.contains(b.orders) or a.loglik >= b.loglik - 1e-6


def test_the_search_sets_aside_a_root_on_the_circle():
    fit = ts.auto_arima(ts.white_noise(80, seed=3), d=1, constant=False)
    assert "set aside" in fit.search.table.loc["ARIMA(0,1,1)", "note"]
    assert (np.abs(fit.model.ma_roots) >= 1.01).all()


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (ts.ARIMA([0.4]), (0, 0)),
        (ts.ARIMA([0.4], d=1), (1, 0)),
        (ts.ARIMA(d=2), (2, 0)),
        (ts.ARIMA(seasonal_ma=[-0.5], seasonal_d=1, period=4), (0, 1)),
    ],
)
def test_the_search_finds_the_differences(model, expected):
    chosen = ts.auto_arima(model.simulate(300, seed=1), period=4, max_order=1).model
    assert (chosen.d, chosen.seasonal_d) == expected


def test_validation_by_hand():
    result = ts.cross_validate([1, 5, 2, 7, 4, 8], {"zero": lambda y: [0]}, initial=4, period=2)
    assert result.table["MAE"].to_dict() == {"zero": 6, "naive": 3.5, "seasonal naive": 1.5}
    assert result.table.loc["zero", "MASE"] == pytest.approx((4 / 1.5 + 8 / (5 / 3)) / 2)
    assert result.table.loc["naive", "RMSE"] == pytest.approx(np.sqrt((9 + 16) / 2))

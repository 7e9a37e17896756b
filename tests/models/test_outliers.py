"""`ts.outliers`, and the automatic forecasts' notices of a late outlier."""

import re
from functools import partial

import numpy as np
import pandas as pd
import pytest

import tsedu as ts

t, noise = np.arange(72), np.random.default_rng(7).normal(0, 2, 72)
WAVE = np.sin(np.pi * t / 6)
SALES = pd.Series(100 + t / 2 + 10 * WAVE + noise, pd.date_range("2015", periods=72, freq="MS"))
CLEAN = {
    "trend and season": SALES,
    "three years": SALES[:36],
    "gaps": SALES.mask(t % 7 == 3),
    "closed in August": SALES.mask(t % 12 == 7),
    "growing variance": SALES * 0 + np.exp(t / 20 + WAVE / 2 + noise / 40),
    "air passengers": ts.datasets.load("air_passengers"),
    "white noise": pd.Series(100 + noise),
    "random walk": pd.Series(100 + noise.cumsum()),
    "short": pd.Series(100 + noise[:9]),
    "exact line": pd.Series(1 + t / 10),
    "tiny units": SALES * 1e-90,
}


@pytest.mark.parametrize("name", CLEAN)
def test_it_finds_a_spoiled_value_and_nothing_else(name):
    assert ts.outliers(CLEAN[name]).empty
    for factor in 10, 0, 0.3:
        for position in 0, len(CLEAN[name]) // 2, -1:
            y = CLEAN[name].astype(float)
            y.iloc[position] *= factor
            assert ts.outliers(y).to_dict() == y.iloc[[position]].to_dict()


@pytest.mark.parametrize("period", [1, 12])
def test_counts_constants_and_steps_are_left_alone(period):
    rng = np.random.default_rng(1)
    counts = [rng.poisson(mean, 96) for mean in (0.05, 0.3, 1, 3)]
    orders = (rng.random(96) < 0.1) * rng.integers(1, 60, 96)
    for y in *counts, orders, np.zeros(40), np.r_[[5] * 60, 5 + noise], noise + 50 * (t > 40):
        assert ts.outliers(y, period).empty


def test_several_outliers_do_not_hide_each_other():
    y = SALES.copy()
    y.iloc[[5, 30, 31, 70, 71]] = 0, 1300, 900, 20, 8
    assert ts.outliers(y).index.equals(y.index[[5, 30, 31, 70, 71]])


def test_too_little_data_is_told():
    with pytest.raises(ValueError, match="at least 8"):
        ts.outliers([1, 2, 30])
    with pytest.warns(ts.TseduWarning, match="takes 36 values"):
        assert ts.outliers((SALES + 200 * (t % 12 == 11))[:30]).empty


def next_value(method, y):
    result = method(y, period=12)
    return (result if isinstance(result, ts.Forecast) else result.forecast(1)).mean.iloc[0]


def outlier_notice(method, y):
    with pytest.warns(ts.TseduWarning) as caught:
        next_value(method, y)
    (notice,) = re.findall("A late outlier.*?`.*?`", " ".join(str(w.message) for w in caught))
    return notice


@pytest.mark.parametrize(
    "method", [partial(ts.auto_forecast, h=1), ts.ets, ts.theta, ts.auto_arima]
)
def test_the_notice_names_the_date_and_a_remedy_that_works(method):
    y = SALES.copy()
    y.iloc[-1] = 8
    notice = outlier_notice(method, y)
    assert "8 at 2020-12-01" in notice
    assert y.iloc[-1] == 8
    exec(notice.split("`")[1], {"y": y})
    assert next_value(method, y) == pytest.approx(100 + 72 / 2, abs=5)


@pytest.mark.filterwarnings("ignore:The dates were out of order")
@pytest.mark.parametrize(
    "convert",
    [
        list,
        lambda y: y.to_numpy().astype(int),
        lambda y: y.astype(int).to_frame(),
        lambda y: y.to_period(),
        lambda y: y[::-1].copy(),
        lambda y: y.set_axis(y.index.date)[::-1].copy(),
        lambda y: y.set_axis(1990 + t / 12),
        lambda y: y.set_axis(pd.date_range(end="2024-01-05", periods=72, freq="h", tz="CET")),
    ],
)
def test_the_remedy_changes_that_value_alone_in_any_container(convert):
    spoiled = convert(SALES.mask(t == 71, 1300))
    y = spoiled.copy()
    exec(outlier_notice(ts.theta, y).split("`")[1], {"y": y})
    is_changed = np.ravel(y) != np.ravel(spoiled)
    assert np.ravel(spoiled)[is_changed].tolist() == [1300]
    assert np.ravel(y)[is_changed] == pytest.approx(100 + 71 / 2 + 10 * WAVE[-1], abs=6)


@pytest.mark.filterwarnings("error")
def test_there_is_no_notice_of_an_early_outlier_or_for_a_model_that_was_named():
    assert ts.theta(SALES.mask(t == 20, 8)).period == 12
    assert ts.ets(SALES.mask(t == 71, 8), model="ANN").name == "ETS(A,N,N)"

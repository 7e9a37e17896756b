"""Several seasons in `ts.decompose`, and the week in `ts.auto_forecast`."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tsedu as ts

R = json.loads((Path(__file__).parents[1] / "reference" / "mstl.json").read_text())
t = np.arange(1, 1009)
Y = 50 + t / 100 + (5 + t / 300) * np.sin(2 * np.pi * t / 24) - 8 * (t // 24 % 7 >= 5)
Y += t * t % 101 / 50


@pytest.mark.parametrize("case", R["cases"], ids=lambda c: f"{c['periods']} {c['options']}")
def test_it_agrees_with_r(case):
    parts = ts.decompose(Y, case["periods"], **case["options"])
    ours = np.column_stack([parts.trend, parts.seasons, parts.remainder])
    to_sum = np.log if parts.multiplicative else np.asarray
    assert_allclose(to_sum(ours[R["at"]]), case["parts"], atol=1e-7)
    assert_allclose(to_sum(parts.seasonal), to_sum(parts.seasons).sum(axis=1), atol=1e-12)
    assert_allclose(to_sum(parts.adjusted), to_sum(parts.trend) + to_sum(parts.remainder))
    assert parts.seasons.columns.tolist() == case["periods"]


def test_windows_follow_their_periods_in_any_order():
    rising = ts.decompose(Y, (24, 168), "stl", seasonal_window=[7, 35])
    falling = ts.decompose(Y, np.array([168, 24]), "stl", seasonal_window=[35, 7])
    pd.testing.assert_frame_equal(rising.to_frame(), falling.to_frame())


@pytest.mark.parametrize("method", ["classical", "stl"])
def test_one_season_has_one_column(method):
    assert_allclose(ts.decompose(Y, [24], method).seasons[24], ts.decompose(Y, 24, method).seasonal)


def test_the_plot_and_the_explanation_show_each_season():
    parts = ts.decompose(Y, [24, 168], "stl")
    labels = [ax.get_ylabel() for ax in ts.plot_decomposition(parts).axes]
    assert labels[1:] == ["Trend", "Season of 24", "Season of 168", "Remainder"]
    assert "Take out the other seasons" in str(ts.explain(parts))
    assert "Period 24 and 168" in repr(parts)


@pytest.mark.parametrize(
    ("period", "options", "words"),
    [
        ([], {}, "names each season once"),
        ([24, 24], {}, "names each season once"),
        ([1, 24], {}, "at least 2"),
        ([24, 168.5], {}, "whole number"),
        ([[24, 168]], {}, "whole number"),
        ([24, 720], {}, "two full cycles"),
        ([24, 168], {"method": "classical"}, "method='stl'"),
        ([24, 168], {"seasonal_window": [7, 9, 11]}, "one for each period"),
    ],
)
def test_a_bad_list_is_refused(period, options, words):
    with pytest.raises((ValueError, TypeError), match=words):
        ts.decompose(Y, period, **{"method": "stl"} | options)


def traffic(weeks, weekend=40, freq="h", phi=0.0, seed=0):
    """`weeks` weeks with a daily wave and quiet weekends, and then the next week."""
    dates = pd.date_range("2024-01-01", periods=2 + 7 * (weeks + 1), freq="D")
    dates = pd.date_range(dates[0], dates[-2], freq=freq, inclusive="left")
    noise = 2 * ts.ARIMA(ar=[phi]).simulate(len(dates), seed=seed)
    wave = 15 * np.sin(2 * np.pi * (dates.hour + dates.minute / 60) / 24)
    y = pd.Series(100 + wave - weekend * (dates.day_of_week >= 5) + noise, dates)
    return y[: -len(y) // (weeks + 1)], y[-len(y) // (weeks + 1) :]


def forecast_and_notice(*given):
    with pytest.warns(ts.TseduWarning) as caught:
        forecast = ts.auto_forecast(*given)
    (notice,) = caught
    return forecast, str(notice.message)


@pytest.mark.parametrize(
    ("options", "period"),
    [
        ({"weeks": 6}, None),
        ({"weeks": 3, "freq": "30min"}, None),
        ({"weeks": 5, "phi": 0.9}, None),
        ({"weeks": 4}, [24, 168]),
    ],
)
def test_it_beats_last_week_again(options, period):
    train, test = traffic(**options)
    forecast, notice = forecast_and_notice(train, len(test), period)
    assert ("24 and 168" if period else f"the week of {len(test)} steps") in notice
    assert "outlier" not in notice
    scores = ts.accuracy(test, forecast)
    assert scores["RMSE"] < np.sqrt(np.mean((test.to_numpy() - train[-len(test) :]) ** 2))
    assert scores["coverage"] > 0.9
    assert scores["interval score"] < 3 * 4 * scores["RMSE"]  # an ideal width is about 4 RMSE


def test_with_no_weekly_pattern_the_season_is_the_day():
    train, _ = traffic(4, weekend=0, freq="6h", phi=0.5)
    assert_allclose(ts.auto_forecast(train, 4).table, ts.auto_forecast(train, 4, 4).table)


def test_a_week_that_is_not_used_is_told():
    train, _ = traffic(4, freq="6h")
    forecast, notice = forecast_and_notice(train, 4, 4)
    assert forecast.period == 4
    assert "pass period=28" in notice
    assert "are needed to look for a week" in forecast_and_notice(train[:40], 4)[1]


def test_a_season_too_long_for_the_data_leaves_the_others():
    train, _ = traffic(2, weekend=0, freq="6h")
    forecast, notice = forecast_and_notice(train.to_numpy(), 4, [4, 365])
    assert "too few to show a season of 365" in notice
    assert_allclose(forecast.mean, ts.auto_forecast(train, 4, 4).mean)

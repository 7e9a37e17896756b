"""`ts.decompose` against R and by derivation, and what it does with awkward series."""

import json
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tsedu as ts
from tsedu.concepts.decomposition import loess, moving_average

R = json.loads((Path(__file__).parents[1] / "reference" / "decomposition.json").read_text())
t = np.arange(1, 3654)
SERIES = R["series"] | {
    "daily": t / 200 + 3 * np.sin(2 * np.pi * t / 365) + t % 7 / 2 + t * t % 101 / 50
}
air = ts.datasets.load("air_passengers")
LINE, SEASON = 50 + 0.5 * np.arange(48), np.resize([3.0, -1, -4, 2], 48)
METHODS = ["classical", "stl"]


@pytest.mark.parametrize("case", R["cases"], ids=lambda c: f"{c['series']} {c['options']}")
def test_it_agrees_with_r(case):
    parts = ts.decompose(SERIES[case["series"]], case["period"], **case["options"])
    for name in {"trend", "seasonal", "remainder", "weights"} & set(case):
        expected = np.array(case[name], float)
        # R rounds a robustness weight to 0 or 1 when it is within 4e-6 of that
        assert_allclose(
            getattr(parts, name)[case["at"]], expected, atol=1e-5 if parts.robust else 1e-7, rtol=0
        )
    if "strengths" in case:
        assert_allclose([parts.trend_strength, parts.seasonal_strength], case["strengths"], 1e-6)


def test_robust_weights_settle_on_the_true_median_of_an_even_number_of_values():
    y = LINE + SEASON + ts.white_noise(48, seed=4)
    y[20] += 30
    parts = ts.decompose(y, 4, "stl", robust=True, seasonal_window=35, trend_window=35)
    u = parts.remainder.abs() / (6 * parts.remainder.abs().median())
    # They come from the pass before the last, so they lag a little
    assert_allclose(parts.weights, (1 - u.clip(upper=1) ** 2) ** 2, atol=1e-4)
    assert parts.weights[20] == 0
    assert parts.remainder[20] == pytest.approx(30, abs=3)


def test_a_moving_average_by_hand():
    y = np.array([1.0, 2, 4, 8, 16])
    assert_allclose(moving_average(y, 3), [np.nan, 7 / 3, 14 / 3, 28 / 3, np.nan])
    assert_allclose(moving_average(y, 4), [np.nan, np.nan, 22.5 / 4, np.nan, np.nan])
    assert np.isnan(moving_average(y, 6)).tolist() == [True] * 5


def test_loess_is_weighted_least_squares_on_the_nearest_values():
    times = np.array([0.0, 1, 2, 5, 6, 7, 11, 12, 13, 14])
    y, trust = ts.white_noise(10, seed=1), np.linspace(0.5, 1, 10)
    for at in -1, 0, 4, 7, 14:
        distance = np.abs(times - at)
        w = np.clip(1 - (distance / np.sort(distance)[4]) ** 3, 0, 1) ** 3 * trust
        for degree in 0, 1:
            expected = np.polyfit(times - at, y, degree, w=np.sqrt(w))[-1]
            assert loess(times, y, np.array([at]), 5, degree, trust).fit == pytest.approx(expected)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("multiplicative", [False, True])
def test_the_parts_make_the_series_whatever_its_units(method, multiplicative):
    parts = ts.decompose(air, method=method, multiplicative=multiplicative)
    join = np.multiply if multiplicative else np.add
    assert parts.to_frame().index.equals(air.index)
    assert parts.trend.isna().sum() == (12 if method == "classical" else 0)
    assert_allclose(join(parts.adjusted, parts.seasonal), air)
    assert_allclose(join(parts.trend, parts.remainder)[6:-6], parts.adjusted[6:-6])
    assert ("units" in parts.seasonal.attrs) != multiplicative
    for scale, shift in (1e-40, 0), (1e40, 0), (1, 0 if multiplicative else 1e9):
        other = ts.decompose(air * scale + shift, method=method, multiplicative=multiplicative)
        assert_allclose((other.trend - shift) / scale, parts.trend, rtol=1e-7)
        assert other.seasonal_strength == pytest.approx(parts.seasonal_strength)


@pytest.mark.parametrize("method", METHODS)
def test_gaps_do_not_move_the_season(method):
    y = np.r_[np.nan, 50 + SEASON, np.nan, np.nan]
    y[[10, 21, 22, 23, 24, 25, 26, 27, 28, 29]] = np.nan
    with pytest.warns(ts.TseduWarning, match="missing at 10, 21"):
        parts = ts.decompose(y, 4, method)
    assert_allclose(parts.seasonal, np.r_[np.nan, SEASON, np.nan, np.nan])
    assert_allclose(parts.trend.dropna(), 50)
    assert parts.trend.count() == (48 if method == "stl" else 48 - 4 - 5 - 13)
    assert parts.remainder[np.isnan(y)].isna().all()


def test_stl_carries_a_trend_across_a_long_gap():
    y = LINE + SEASON
    y[15:32] = np.nan
    with pytest.warns(ts.TseduWarning, match="estimated there"):
        parts = ts.decompose(y, 4, "stl", robust=True)
    assert_allclose(parts.trend, LINE, atol=0.01)


def test_a_holiday_keeps_the_week_in_step():
    days = pd.bdate_range("2024-01-01", periods=100)
    y = pd.Series(days.day_of_week - 2.0, days).drop(days[[30, 61]])
    with pytest.warns(ts.TseduWarning):
        parts = ts.decompose(y, method="stl")
    assert_allclose(parts.seasonal, days.day_of_week - 2, atol=1e-12)


@pytest.mark.parametrize("options", [{}, {"method": "stl"}, {"method": "stl", "robust": True}])
@pytest.mark.parametrize("multiplicative", [False, True])
def test_rounding_error_is_neither_trend_nor_season(options, multiplicative):
    for y, strengths in (np.full(48, 0.1), [0, 0]), (1e6 + SEASON, [0, 1]):
        parts = ts.decompose(y, 4, multiplicative=multiplicative, **options)
        assert [parts.trend_strength, parts.seasonal_strength] == pytest.approx(strengths)
        assert (parts.weights > 0.99).all()
        assert "undefined" not in str(ts.explain(parts))


@pytest.mark.parametrize(
    ("y", "options", "words"),
    [
        (LINE, {}, "No dates show a season"),
        (air, {"period": 1}, "period=1 means no season"),
        (air, {"period": 52.18}, "whole number"),
        (air[:23], {}, "two full cycles, or 24"),
        (air - 104, {"multiplicative": True}, r"has 0 at position 10 \(1949-11"),
        (air, {"method": "multiplicative"}, "multiplicative=True"),
        (air, {"method": "x11"}, "'classical', 'stl'"),
        (air, {"method": "stl", "seasonal_window": 12}, "try 13"),
        (air, {"method": "stl", "seasonal_window": "fixed"}, "'periodic'"),
        (air, {"method": "stl", "trend_window": 1}, "at least 3"),
        (air.where(air.index.month != 2), {"method": "stl"}, r"season of position 1 .* gaps\.$"),
        (air.where(t[:144] % 11 > 0), {}, "or use method='stl'"),
        (np.ones(1_000_001), {"period": 7, "method": "stl"}, "at most 1,000,000"),
        (air, {"type": "multiplicative"}, "Use multiplicative="),
        (air, {"seasonal": 7}, "Use seasonal_window="),
    ],
)
def test_what_has_no_answer_is_refused(y, options, words):
    with pytest.raises((ValueError, TypeError), match=words):
        ts.decompose(y, **options)


@pytest.mark.parametrize(
    ("y", "options", "words"),
    [
        (air, {"robust": True, "trend_window": 13}, "trend_window= and robust= have no effect"),
        (air[:24], {}, "only one value"),
        (air[:24], {"method": "stl"}, "only two values"),
        (air, {"method": "stl", "seasonal_window": 5}, "7 or more"),
        (air, {"method": "stl", "trend_window": 11}, "21 is usual"),
    ],
)
def test_a_doubtful_request_gets_a_result_and_a_notice(y, options, words):
    with pytest.warns(ts.TseduWarning, match=words):
        assert ts.decompose(y, **options).seasonal.notna().all()


def test_it_prints_what_was_done():
    assert str(ts.decompose(air, method="STL", multiplicative=True)).splitlines()[:2] == [
        "Multiplicative STL decomposition: y = trend × seasonal × remainder",
        "Period 12, seasonal window 11, trend window 21",  # 1.5 × 12 / (1 − 1.5 / 11) = 20.8
    ]


def test_the_plot_shows_each_part_and_marks_outliers():
    parts = ts.decompose(air.where(t[:144] != 70, 900), method="stl", robust=True)
    figure = ts.plot_decomposition(parts)
    for ax, part in zip(figure.axes, ["y", "trend", "seasonal", "remainder"], strict=True):
        assert_allclose(ax.lines[0].get_ydata(), getattr(parts, part))
    assert parts.remainder.iloc[69] in figure.axes[3].lines[-1].get_ydata()
    plt.close(figure)
    with pytest.raises(TypeError, match=r"ts\.decompose\(y\)"):
        ts.plot_decomposition(air)
    with pytest.raises(AttributeError, match=r"ts\.plot_decomposition"):
        parts.plot()

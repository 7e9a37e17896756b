"""The combination of ARIMA, ETS and theta, and the series that its members cannot cope with."""

import re
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import tsedu as ts
from tsedu.concepts.forecasting import combine_forecasts
from tsedu.models.selection import auto_forecast

nile, lh = ts.datasets.load("nile"), ts.datasets.load("lh").to_numpy()
FALLING = np.linspace(20, 3, 20) + ts.white_noise(20, seed=1)


def with_one_notice(words, *given, **named):
    with pytest.warns(ts.TseduWarning, match=words) as caught:
        forecast = ts.auto_forecast(*given, **named)
    assert len(caught) == 1
    assert np.isfinite(forecast.table.to_numpy()).all()
    assert "nan" not in str(ts.explain(forecast))
    return forecast


def test_a_case_by_hand():
    pool = combine_forecasts(np.array([[8.0], [10], [15]]), np.array([[4.0], [9], [14]]), n=10, k=2)
    assert_allclose([pool.mean[0], pool.variance[0]], [11, (9 + 26 / 3) * 1.25 * 1.1])


def test_for_a_mean_alone_it_is_the_exact_prediction_interval():
    y = lh[:8]
    pool = combine_forecasts(np.array([[y.mean()]]), np.array([[y.var()]]), n=8, k=1)
    assert pool.variance[0] == pytest.approx(y.var(ddof=1) * (1 + 1 / 8))


def test_it_pools_the_three_public_methods():
    forecast, fit = ts.auto_forecast(nile, 4, level=0.8), ts.auto_arima(nile)
    each = [model.forecast(4, level=0.8) for model in (fit, ts.ets(nile), ts.theta(nile))]
    for member, alone in zip(forecast.members.values(), each, strict=True):
        pd.testing.assert_frame_equal(member.to_frame(), alone.to_frame())
    means, n, k = np.array([f.mean for f in each]), fit.nobs, len(fit.coef)
    variance = np.mean([f.se**2 for f in each], axis=0) + means.var(axis=0)
    se = np.sqrt(variance * n / (n - k) * (1 + np.arange(1, 5) / n))
    assert_allclose(forecast.disagreement, means.std(axis=0))
    assert_allclose(forecast.upper, means.mean(axis=0) + stats.t.ppf(0.9, n - k) * se)
    assert_allclose(forecast.interval(0.5)[0], means.mean(axis=0) - stats.t.ppf(0.75, n - k) * se)
    assert forecast.mean.index[0] == pd.Timestamp("1971")
    assert ts.plot_forecast(forecast).get_legend()


@pytest.mark.parametrize("scale", [1e-90, 1e90])
def test_units_do_not_matter(scale):
    expected = ts.auto_forecast(lh, 2).table
    assert_allclose(ts.auto_forecast(lh * scale, 2).table / scale, expected, rtol=1e-4)


@pytest.mark.parametrize(
    ("y", "period", "words", "members"),
    [
        ([3, 5, 4], None, "3 values say little", 3),
        (lh, 100, "too few to show a season of 100", 3),
        (lh - 3, None, "only additive", 3),
        (np.r_[lh[:9], np.nan, lh[9:]], None, "theta is left out", 2),
        ([0, -1, np.nan, 4, 2], 12, "say little.*season.*gaps.*additive", 2),
    ],
)
def test_it_copes_and_says_so(y, period, words, members):
    assert len(with_one_notice(words, y, 2, period).members) == members


def test_two_values_are_refused():
    with pytest.raises(ValueError, match="at least 3"):
        ts.auto_forecast([1, np.nan, 2], 1)


@pytest.mark.parametrize(
    ("y", "period", "expected"),
    [([0] * 12, 4, [0, 0]), (range(20, 0, -1), 1, [0, -1]), ([3, 1, 4, 2] * 4, 4, [3, 1])],
)
def test_an_exact_pattern_is_continued(y, period, expected):
    forecast = with_one_notice("exact pattern", y, 2, period)
    assert_allclose([forecast.mean, forecast.lower, forecast.upper], [expected] * 3, atol=1e-9)


def test_missing_values_at_the_end_count_as_steps():
    later = ts.auto_forecast(np.r_[np.nan, lh, np.nan, np.nan], 2)
    assert_allclose(later.table, ts.auto_forecast(lh, 4).table[2:])
    assert later.table.index.tolist() == [51, 52]


def test_a_positive_series_stops_at_zero_unless_allowed():
    held = with_one_notice("allow_negative=True", FALLING, 8)
    free = ts.auto_forecast(FALLING, 8, allow_negative=True)
    assert free.mean.iloc[-1] < 0
    for name in "mean", "lower", "upper":
        assert_allclose(getattr(held, name), getattr(free, name).clip(lower=0))
    assert "cut at 0" in repr(held)
    assert "cut at 0" not in repr(free)


@pytest.mark.parametrize("period", [52, 365])
def test_a_long_season_is_kept_in_step(period):
    wave = 10 * np.sin(2 * np.pi * np.arange(3 * period + 20) / period)
    y = wave[:-10] + ts.white_noise(len(wave) - 10, seed=1) / 100
    forecast = with_one_notice("taken out by STL", y, 10, period)
    for each in forecast, *forecast.members.values():
        assert_allclose(each.mean, wave[-10:], atol=0.05)


def test_a_long_season_is_not_made_from_noise():
    with_one_notice("too weak", ts.white_noise(160, seed=1), 2, 52)


@pytest.mark.parametrize(("factor", "words"), [(1e4, "10 times as wide"), (np.inf, "overflows")])
def test_a_member_that_explodes_is_left_out(monkeypatch, factor, words):
    class Wild:
        def forecast(self, h):
            sound = ts.theta(lh).forecast(h)
            wild = replace(sound.prediction, variance=sound.prediction.variance * factor)
            return replace(sound, prediction=wild)

    monkeypatch.setattr(auto_forecast, "ets", lambda y, s: Wild())
    assert list(with_one_notice(f"ETS is left out.*{words}", lh, 2).members) == ["ARIMA", "theta"]


def test_functions_and_results_serve_as_models():
    y = ts.datasets.load("uk_gas").to_numpy()[:26]
    makers = {
        "ets": (ts.ets, lambda x: ts.ets(x, 4, "ANA", alpha=0.3)),
        "theta": (ts.theta, lambda x: ts.theta(x, 4)),
        "auto": (ts.auto_forecast, lambda x: ts.auto_forecast(x, 2, 4)),
    }
    expected = {
        "ets": ts.ets(y[:24], 4).forecast(2),
        "theta": ts.theta(y[:24], 4).forecast(2),
        "auto": ts.auto_forecast(y[:24], 2, 4),
    }
    for name, (function, make) in makers.items():
        models = {"function": function, "result": make(y), "lambda": make}
        with warnings.catch_warnings(action="error"):
            upper = ts.cross_validate(y, models, h=2, initial=24, period=4, progress=False).upper
        assert_allclose(upper["function"].iloc[0], expected[name].upper)
        assert_allclose(upper["result"], upper["lambda"])


@pytest.mark.parametrize("period", [1, 30])
def test_a_long_series_keeps_all_members_and_its_season_in_step(monkeypatch, period):
    monkeypatch.setattr(auto_forecast, "MAX_FITTED", 70)
    wave = 10 * np.sin(2 * np.pi * np.arange(20_011) / period)
    y = wave[:-10] + ts.white_noise(20_001, seed=1) / 100
    y[5] = np.nan
    forecast = with_one_notice("last 70 of the 20,000", y, 10, period)
    assert len(forecast.members) == 3
    assert forecast.mean.index[0] == 20_001
    assert_allclose(forecast.mean, wave[-10:], atol=0.05)


def test_a_huge_early_value_does_not_make_the_rest_an_exact_pattern():
    with warnings.catch_warnings(action="ignore"):
        assert "exact" not in " ".join(ts.auto_forecast(np.r_[1e9, lh], 2).notes)


@pytest.mark.parametrize(
    ("y", "period", "words"),
    [
        (np.where(np.arange(16) % 4 == 2, np.nan, lh[:16]), 4, "ETS: The season is left out"),
        (lh[:4], None, "ETS: 4 values are too few for AICc"),
        (np.resize([9, -9, 3, 0], 48) + lh, 4, "theta: .* takes the season as additive"),
    ],
)
def test_a_notice_of_a_member_is_kept(y, period, words):
    assert re.search(words, " ".join(with_one_notice(words, y, 2, period).notes))

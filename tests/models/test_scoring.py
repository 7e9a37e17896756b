"""Coverage, the interval score and the Diebold–Mariano test."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tsedu as ts

R = json.loads((Path(__file__).parents[1] / "reference" / "scoring.json").read_text())
air, nile = ts.datasets.load("air_passengers"), ts.datasets.load("nile")
noise = ts.evaluate([1, -1, 1], ts.ARIMA(sigma2=1)).forecast(3)  # 0 ± z, and MASE's scale is 2
Z95, Z80 = 1.959964, 1.281552


def test_intervals_are_scored_at_their_own_level_or_another():
    own = ts.accuracy([1.5, -3, np.nan], noise)
    score = 2 * Z95 + 40 * (3 - Z95) / 2
    found = [own[name] for name in ("coverage", "interval score", "MSIS")]
    assert_allclose(found, [0.5, score, score / 2], rtol=1e-6)
    assert "95% intervals:\ncoverage" in repr(pickle.loads(pickle.dumps(own)))
    score = 2 * Z80 + 10 * (4.5 - 2 * Z80) / 2
    assert_allclose(
        ts.accuracy([1.5, -3, np.nan], noise, level=0.8)[3:], [0, score, score / 2], 1e-6
    )
    with pytest.raises(TypeError, match="whole Forecast"):
        ts.accuracy([1, 2, 3], noise.mean, level=0.8)


def test_three_measures_still_unpack_and_compare():
    scores = ts.accuracy([1, 1, 1], noise)
    assert list(scores) == [1, 1, 0.5]
    assert (scores < ts.accuracy([1, 1, 1], [5, 5, 5], [1, -1, 1])).all()
    assert list(ts.cross_validate(nile, (0, 1, 0), initial=98).table) == ["RMSE", "MAE", "MASE"]


def test_intervals_are_scored_on_their_own_dates():
    forecast = ts.fit(air[:120], (0, 1, 0)).forecast(24)
    late = air[126:130]
    inside = late.between(forecast.lower[6:10], forecast.upper[6:10])
    assert ts.accuracy(late, forecast)["coverage"] == inside.mean() == 0.5


def test_a_validation_keeps_the_intervals():
    models = {"walk": (0, 1, 0), "bare": lambda y, h: np.ones(h)}
    trial = ts.cross_validate(air, models, h=24, initial=120, level=0.8)
    for name in "naive", "seasonal naive":
        assert_allclose(trial.lower[name].iloc[0], R[name]["lower"])
        assert_allclose(trial.upper[name].iloc[0], R[name]["upper"])
    alone = ts.accuracy(air, ts.fit(air[:120], (0, 1, 0)).forecast(24), level=0.8)
    assert_allclose(trial.table.loc["walk"], alone)
    inside = air[120:].between(R["naive"]["lower"], R["naive"]["upper"])
    assert_allclose(trial.coverage_by_horizon["naive"], inside)
    assert trial.table.loc["bare"].isna().tolist() == [False] * 3 + [True] * 3
    assert "80% intervals (none from bare)" in repr(trial)


def test_a_naive_interval_widens_over_a_gap():
    trial = ts.cross_validate([0, 1, 2, np.nan, 5], (0, 1, 0), initial=4)
    assert trial.upper["naive"].iloc[0, 0] == pytest.approx(2 + Z95 * np.sqrt(2))


@pytest.mark.parametrize("r", R["dm"])
def test_diebold_mariano_against_r(r):
    mean = {"mean": lambda y: [y.mean()] * 3}
    errors = ts.cross_validate(nile, mean, h=3, initial=60, step=r["step"]).errors
    a, b, h = errors["mean"], errors["naive"], r["h"]
    plain = 1e9 * a[h].to_numpy(), 1e9 * b[h].to_numpy(), -(-h // r["step"])
    for given in (a, b, h), (a[h], b[h]), plain:
        test = ts.diebold_mariano(*given, power=r["power"])
        assert_allclose([test.statistic, test.pvalue], r["values"], rtol=1e-7)


def test_whole_tables_are_compared_on_each_origins_mean_loss():
    scores = ts.cross_validate(nile, {"mean": (0, 0, 0)}, h=3, initial=80).interval_scores
    means = [scores[name].to_numpy().mean(axis=1) for name in ("mean", "naive")]
    test = ts.diebold_mariano(scores["mean"], scores["naive"], power=1)
    assert test.statistic == pytest.approx(ts.diebold_mariano(*means, 3, power=1).statistic)


def test_a_negative_variance_is_tapered():
    with pytest.warns(ts.TseduWarning, match="Bartlett"):
        test = ts.diebold_mariano([3, 1, 4, 1, 5, 1, 3, 0], [2] * 8, 2)
    assert_allclose([test.statistic, test.pvalue], R["tapered"])


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (([1, 2, 3], [1, 2]), "3 rows, but second has 2"),
        (([1, 2, 3], [-1, 2, -3]), "same amount"),
        (([1, 2, 3], [2, 2, 2], 3), "more than 3"),
    ],
)
def test_errors_that_cannot_be_compared(given, words):
    with pytest.raises(ValueError, match=words):
        ts.diebold_mariano(*given)


def test_the_measures_of_intervals_are_found_by_name_and_survive_rounding():
    scores = ts.accuracy([1, 1, 3], noise).round(2)
    assert "coverage" in scores and "MAPE" not in scores
    assert scores.coverage == scores.get("coverage") == 0.67
    assert round(scores, 1)["coverage"] == 0.7
    assert scores[["MASE", "coverage"]].tolist() == [0.83, 0.67]
    assert list(scores.to_dict()) == ["RMSE", "MAE", "MASE"]
    assert "pass level=0.95" in repr(scores)
    with pytest.raises(AttributeError, match=r"Use \.scores"):
        _ = ts.cross_validate(nile, (0, 1, 0), initial=99).coverage


@pytest.mark.filterwarnings("ignore::tsedu.TseduWarning")
@pytest.mark.parametrize("start", [0.3, -3, 1e9])
def test_an_exact_fit_is_covered_but_a_small_miss_is_not(start):
    line = start + 0.1 * np.arange(40)
    assert ts.cross_validate(line, (0, 2, 0), h=3, step=4).scores["coverage"].iloc[0] == 1
    forecast = ts.fit(line[:30], (0, 2, 0)).forecast(10)
    assert ts.accuracy(line[30:], forecast)["coverage"] == 1
    assert ts.accuracy(line[30:] + 1e-3, forecast)["coverage"] == 0


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: ts.accuracy(noise, [1, 2, 3]), "actual values come first"),
        (lambda: ts.accuracy(nile, ts.theta(nile)), r"\.forecast\(h\)"),
        (lambda: ts.cross_validate(nile, "ets"), "such as ts.ets"),
        (lambda: ts.cross_validate(nile, noise), "cannot be a forecast"),
    ],
)
def test_the_wrong_kind_of_thing_is_answered_with_the_right_one(call, advice):
    with pytest.raises((TypeError, ValueError), match=advice):
        call()


def test_theta_is_validated_with_the_period_that_was_asked_for():
    with pytest.warns(ts.TseduWarning, match="left out"):
        early = ts.theta(air[:24])
    for model, period, used in (early, None, 12), (ts.theta, 1, 1):
        errors = ts.cross_validate(air, {"it": model}, initial=143, period=period).errors["it"]
        expected = air.iloc[-1] - ts.theta(air[:-1], used).forecast(1).mean.item()
        assert errors.iloc[0, 0] == pytest.approx(expected)


@pytest.mark.parametrize("unit", [1e-90, 1e90])
def test_diebold_mariano_takes_no_notice_of_units(unit):
    a, b = np.random.default_rng(1).normal(size=(2, 30))
    usual = ts.diebold_mariano(a, b).statistic
    assert ts.diebold_mariano(unit * a, unit * b).statistic == pytest.approx(usual)

"""`ts.ets` and `ts.theta`, against R's forecast package and against sums done by hand."""

import json
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tsedu as ts
from tsedu.engine.ets_search import is_invertible

R = json.loads((Path(__file__).parents[1] / "reference" / "r_smoothing.json").read_text("utf-8"))
load = ts.datasets.load
air, uk, nile = load("air_passengers"), load("arrivals_uk"), load("nile")
HOLT = {"model": "holt", "alpha": 0.5, "beta": 0.25, "initial_level": 10, "initial_slope": 2}


def cases(kind):
    return pytest.mark.parametrize("r", R[kind], ids=lambda r: r["series"] + r.get("model", ""))


def as_in_r(loglik, n):
    """R leaves out the constant, and takes the log of the sum of squares, not of their mean."""
    return loglik + n / 2 * (np.log(2 * np.pi / n) + 1)


def with_values_of(r):
    seasonal, trend = r["season"] is not None, r["slope"] is not None
    return ts.ets(
        load(r["series"]),
        model=r["model"],
        alpha=0.4,
        beta=0.05 if trend else None,
        gamma=0.3 if seasonal else None,
        phi=0.9 if "Ad" in r["model"] else None,
        initial_level=r["level"],
        initial_slope=r["slope"],
        initial_season=r["season"],
    )


@cases("given")
def test_given_values_agree_with_r(r):
    fit = with_values_of(r)
    forecast = fit.forecast(len(r["mean"]), 0.9)
    assert fit.name == r["model"]
    assert_allclose(fit.fitted[-4:], r["fitted"], rtol=1e-9)
    assert_allclose(fit.residuals[-4:], r["residuals"], rtol=1e-7)
    assert_allclose([as_in_r(fit.loglik, fit.nobs), fit.sigma2], [r["loglik"], r["sigma2"]], 1e-9)
    # With no errors, the path of ETS(M,Ad,M) is its mean for one period only.
    steps = fit.period if fit.name == "ETS(M,Ad,M)" else None
    assert_allclose(forecast.mean[:steps], r["mean"][:steps], rtol=1e-9)
    # An sd of 10,000 paths is good to about 1%, and ETS(A,*,M) is linearised.
    reach = 1.6448536269514722 * np.array(r["se"])
    assert_allclose(forecast.upper - forecast.mean, reach, rtol=0.04 if r["simulated"] else 1e-8)


@pytest.mark.parametrize("r", [r for r in R["given"] if r["model"][4] == r["model"][-2] == "M"])
def test_the_plain_variance_is_exact_for_one_period(r):
    prediction = with_values_of(r).forecast(r["period"]).prediction
    assert_allclose(prediction.working.variance, prediction.variance, rtol=1e-10)


@cases("chosen")
def test_the_maximum_is_as_high_as_that_of_r(r):
    fit = ts.ets(load(r["series"]), r["period"])
    same = fit.table.loc[r["model"]]
    gain = as_in_r(same["loglik"], fit.nobs) - r["loglik"]
    assert gain > -1e-3
    assert same["aicc"] + 2 * same["loglik"] == pytest.approx(r["aicc"] + 2 * r["loglik"])
    assert fit.aicc == fit.table["aicc"].min()
    assert len(fit.table) == (6 if r["period"] == 1 else 15)


@cases("theta")
def test_theta_agrees_with_r(r):
    fit = ts.theta(load(r["series"]), r["period"])
    forecast = fit.forecast(14)
    assert fit.drift == pytest.approx(r["drift"], rel=1e-9)
    assert fit.alpha == pytest.approx(r["alpha"], abs=2e-3)
    assert_allclose(forecast.mean, r["mean"], rtol=5e-4)
    # R leaves its standard errors on the adjusted scale.
    season = forecast.prediction.season if fit.season == "multiplicative" else 1
    reach = np.subtract(r["upper"], r["mean"]) * season
    assert_allclose(forecast.upper - forecast.mean, reach, rtol=3e-3)


def test_holt_by_hand():
    # μ₁ = 12, e₁ = 0; μ₂ = 14, e₂ = 2, ℓ₂ = 15, b₂ = 2.5; σ² = 4/2; ψ₁ = 0.75
    fit = ts.ets([12, 16], **HOLT)
    assert fit.states.to_dict("list") == {"level": [12, 15], "slope": [2, 2.5]}
    assert_allclose(fit.forecast(2).se ** 2, [2, 2 * (1 + 0.75**2)])
    assert fit.loglik == pytest.approx(-np.log(2 * np.pi * 2) - 1)
    # θ₁ = α + β − 2, and θ₂ = 1 − α
    assert (fit.to_arima().d, list(fit.to_arima().ma)) == (2, [-1.25, 0.5])
    text = " ".join(str(ts.explain(fit)).split() + str(ts.explain(fit.forecast(2))).split())
    for line in "b₂ = 2 + 0.25 × 2 = 2.5", "15 + 2 × 2.5 = 20", "√(2 × (1 + 0.75²)) = 1.768":
        assert line in text


@pytest.mark.parametrize("r", [r for r in R["given"] if "M" not in r["model"]])
def test_an_additive_model_is_its_arima(r):
    fit = with_values_of(r)
    model = fit.to_arima()
    left = np.convolve(fit.y, model.full_ar_polynomial, "valid")
    right = np.convolve(fit.residuals, model.ma_polynomial, "valid")
    assert_allclose(left, right, atol=1e-6)


@cases("given")
def test_every_model_is_explained(r):
    fit = with_values_of(r)
    for result in fit, fit.forecast(6):
        assert "nan" not in ts.explain(result)._repr_markdown_()
    assert f"{fit.loglik:.2f}".replace("-", "−").rstrip("0").rstrip(".") in str(ts.explain(fit))


def test_theta_is_explained():
    text = str(ts.explain(ts.theta(air).forecast(2)))
    assert "multiplicative season" in " ".join(text.split())
    assert "440.08" in text  # R: 440.0782


def test_the_simple_model_is_exponential_smoothing():
    fit, simple = ts.ets(nile, model="simple"), ts.exponential_smoothing(nile)
    assert_allclose(fit.coef, [simple.alpha, simple.initial], rtol=5e-3)
    assert ts.ljung_box(fit).df == 9


@pytest.mark.parametrize(("scale", "shift"), [(1e90, 0), (1e-90, 0), (1, 1e11), (-1, 0)])
def test_units_and_level_do_not_matter(scale, shift):
    y, model = uk[:40], "AAdA" if shift or scale < 0 else "MAM"
    plain, moved = (ts.ets(x, model=model).forecast(5) for x in (y, y * scale + shift))
    assert_allclose((moved.mean - shift) / scale, plain.mean, rtol=1e-5)
    assert_allclose(moved.se / abs(scale), plain.se, rtol=1e-5)


@pytest.mark.parametrize(
    ("asked", "names"),
    [
        ({"model": "Holt-Winters"}, "A,A,A M,A,M"),
        ({"model": "holt-winters", "season": "mul", "error": "add"}, "A,A,M"),
        ({"model": "holt", "damped": True}, "A,Ad,N"),
        ({"model": "holt", "phi": 0.5}, "A,Ad,N"),
        ({"model": "AZN"}, "A,N,N A,A,N A,Ad,N"),
        ({"error": "additive", "trend": "additive", "season": "none"}, "A,A,N A,Ad,N"),
        ({"error": "A", "damped": False, "gamma": 0.1}, "A,N,A A,A,A"),
    ],
)
def test_what_is_not_named_is_chosen(asked, names):
    assert set(ts.ets(uk[:20], **asked).table.index) == {f"ETS({n})" for n in names.split()}


def test_the_start_of_a_series_that_grows_a_billionfold_is_fitted():
    y = np.exp(np.cumsum(0.4 + 0.1 * ts.white_noise(55, seed=1)))
    fit = ts.ets(y, model="MNN")
    assert fit.loglik >= ts.ets(y, model="MNN", alpha=0.9999, initial_level=y[0]).loglik


def test_a_multiplicative_model_keeps_its_forecasts_positive():
    fit = ts.ets(load("lynx"))
    assert fit.form.error == "M"  # as in R
    assert fit.fitted.min() > 0


def test_a_given_weight_bounds_the_others():
    fit = ts.ets(uk[:40], model="AAA", beta=0.3, gamma=0.65)
    assert 0.3 <= fit.coef["alpha"] <= 0.35 + 1e-12
    assert (fit.coef["beta"], fit.coef["gamma"], fit.n_parameters) == (0.3, 0.65, 7)


def test_an_estimate_is_invertible_and_given_weights_need_not_be():
    y = np.cumsum(np.cumsum(ts.white_noise(60, seed=1))) + np.resize(np.arange(12), 60)
    assert is_invertible(ts.ets(y, 12, "AAA").start)
    with pytest.warns(ts.TseduWarning, match="not invertible"):
        ts.ets(y, 12, "AAA", alpha=0.5, beta=0.5, gamma=0.4)


def test_a_gap_takes_its_forecast_and_the_ends_keep_their_dates():
    y = pd.Series([np.nan, 12, np.nan, 18, np.nan], pd.period_range("2001", periods=5, freq="Y"))
    with pytest.warns(ts.TseduWarning, match="1 in all"):
        fit = ts.ets(y, **HOLT)
    assert_allclose(fit.fitted, [np.nan, 12, 14, 16, np.nan])
    assert fit.forecast(1).mean.to_dict() == {pd.Period("2006", "Y"): 17 + 2 * 2.5}
    assert "h = 2" in str(ts.explain(fit.forecast(1)))
    padded = ts.theta(np.r_[np.nan, air, np.nan], 12).forecast(2)
    assert_allclose(padded.mean, ts.theta(air).forecast(3).mean[1:])


@pytest.mark.parametrize(
    ("y", "period", "future"),
    [
        ([5.0] * 12, 1, [5, 5]),
        ([0.0] * 12, 4, [0, 0]),
        (np.arange(12.0), 1, [12, 13]),
        ([1, 5, 2] * 5, 3, [1, 5]),
    ],
)
def test_an_exact_fit_is_told(y, period, future):
    with pytest.warns(ts.TseduWarning, match="exactly"):
        fit = ts.ets(y, period)
    assert_allclose(fit.forecast(2).upper, future, atol=1e-6)
    assert fit.name in str(ts.explain(fit)) and fit.name in repr(fit)


@pytest.mark.parametrize(
    ("call", "notice"),
    [
        (lambda: ts.ets(air[:23]), "left out: each of the 12"),
        (lambda: ts.ets(uk[:8]), "left out: 8 values"),
        (lambda: ts.ets(nile, model="MNN", initial_level=-1), "forecasts are negative"),
        (lambda: ts.ets(air, 61), "left out: the period can be at most 60"),
        (lambda: ts.ets([1, 3, 2, 5]), "too few for AICc"),
        (lambda: ts.ets(air, 12, "holt"), "period= has no effect"),
        (lambda: ts.theta(air[:24]), "left out"),
        (lambda: ts.theta(air - 200), "additive"),
    ],
)
def test_a_guess_is_told(call, notice):
    with pytest.warns(ts.TseduWarning, match=notice):
        assert np.isfinite(call().forecast(3).upper).all()


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: ts.ets([1, 2]), "needs 3"),
        (lambda: ts.ets(air - 104, season="multiplicative"), "has 0 at position 10"),
        (lambda: ts.ets(nile, model="holt-winters"), "the period is 1"),
        (lambda: ts.ets(nile, model="MNN", initial_level=0), "divides by zero"),
        (lambda: ts.ets(air, "AAA"), "model='AAA'"),
        (lambda: ts.ets(air, model="MMM"), "cannot be 'MMM'"),
        (lambda: ts.ets(air, trend=None), "'none'"),
        (lambda: ts.ets(air, model="ANN", trend="additive"), "at once"),
        (lambda: ts.ets(air, model="holt", gamma=0.1), "no use for gamma="),
        (lambda: ts.ets(air, alpha=0.2, beta=0.3), r"α × β\*"),
        (lambda: ts.ets(air, alpha=0.8, gamma=0.3), "1 − gamma"),
        (lambda: ts.ets(air, phi=1.1), "at most 1"),
        (lambda: ts.ets(uk, initial_season=[1, 1, 1, 1]), "say if season"),
        (lambda: ts.ets(uk, season="add", initial_season=[0, 0]), "period is 4"),
        (lambda: ts.ets(air, seasonal="add"), "Use season="),
        (lambda: ts.ets(nile, model="MNN").to_arima(), "not linear"),
        (lambda: ts.theta([1, np.nan, 3, 4]), "missing"),
    ],
)
def test_a_refusal_gives_its_reason(call, reason):
    with pytest.raises((ValueError, TypeError), match=reason):
        call()


def test_a_fit_is_diagnosed_but_not_ranked_against_an_arima():
    fit = ts.ets(nile, model="simple")
    assert ts.plot_diagnostics(fit).get_suptitle() == "ETS(A,N,N)"
    with pytest.raises(TypeError, match="depend on the units"):
        ts.compare([ts.fit(nile, (0, 1, 1)), fit])


@pytest.mark.parametrize("method", [ts.ets, ts.theta])
def test_a_season_that_no_dates_show_is_pointed_out(method):
    with pytest.warns(ts.TseduWarning, match="pass period=12"):
        method(air.to_numpy())
    with warnings.catch_warnings(action="error"):
        method(air.to_numpy(), 1)
        method(load("lynx").to_numpy())


def test_the_fitted_values_of_theta_are_its_one_step_forecasts():
    fit = ts.theta(np.r_[np.nan, air], 12)
    alpha, levels = fit.alpha, fit.smoothing.states["level"].to_numpy()
    for n in 1, 2, 100:
        adjusted = levels[n - 1] + fit.drift * (1 - (1 - alpha) ** n) / alpha
        assert fit.fitted[n + 1] == pytest.approx(adjusted * fit.pattern[n % 12])
    assert ts.ljung_box(fit).statistic == ts.ljung_box(air.to_numpy() - fit.fitted[1:]).statistic
    assert ts.ljung_box(fit).df == 9


def test_a_message_names_only_what_was_asked_for():
    with pytest.warns(ts.TseduWarning, match="The theta method fits the series exactly"):
        ts.theta([2, 2, 2])
    with pytest.raises(ValueError, match="has model='holt' and season='add' at once"):
        ts.ets(air, model="holt", season="add")


def test_a_gap_at_the_end_counts_towards_the_longest_forecast():
    with pytest.raises(ValueError, match="gap at the end, can be at most 10,000"):
        ts.ets(np.r_[12, 16, [np.nan] * 10_000], **HOLT).forecast(1)

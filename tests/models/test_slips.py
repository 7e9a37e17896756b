"""What a user who slips is told: nothing is dropped, clipped or mismatched in silence."""

import copy

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tsedu as ts

pytestmark = pytest.mark.filterwarnings("error")  # so each case without a notice has none

load = ts.datasets.load
air, lh = load("air_passengers"), load("lh")
AIRLINE = (0, 1, 1), (0, 1, 1, 12)
early = ts.fit(air[:120], *AIRLINE, box_cox=0)
ar1 = ts.fit(lh, (1, 0, 0))
FALLING = [100, 91, 85, 73, 66, 55, 49, 38, 31, 22, 16, 11, 7, 4]


def notice(words):
    return pytest.warns(ts.TseduWarning, match=words)


@pytest.mark.parametrize(
    "y", [air, air.to_numpy(), air[24:], air.to_period("M"), air.tz_localize("CET")]
)
def test_an_update_keeps_the_transform(y):
    # R: predict(Arima(log(AirPassengers), model = the fit to 1949–1958), 1)
    forecast = early.update(y).forecast(1)
    assert (round(forecast.lower.iloc[0]), round(forecast.upper.iloc[0])) == (418, 484)


@pytest.mark.parametrize("method", ["ml", "css", "burg"])
def test_an_update_with_the_same_data_changes_nothing(method):
    fit = ts.fit(lh, (2, 0, 0), method=method)
    again = fit.update(lh)
    assert (again.name, again.model, again.loglik) == (fit.name, fit.model, fit.loglik)
    assert_allclose(again.forecast(3).to_frame(), fit.forecast(3).to_frame())


@pytest.mark.parametrize("only_new", [air[120:], air[120:].to_numpy()])
def test_an_update_with_only_the_new_values_is_pointed_out(only_new):
    with notice("whole series"):
        early.update(only_new)


@pytest.mark.parametrize(("y", "model"), [(air, early.model), (lh / 1000 + 2.41, ar1.model)])
def test_a_model_on_another_scale_is_pointed_out(y, model):
    with notice(r"fit\.update"):
        ts.evaluate(y, model)


def test_evaluate_sends_a_fit_to_update():
    with pytest.raises(TypeError, match=r"fit\.update"):
        ts.evaluate(air, early)


def test_one_step_predictions_are_conditional_means():
    # An AR(1) predicts its mean at first, and φ² times the last value after one gap.
    fit = ts.evaluate([2, 1, np.nan, 3, 1], ts.ARIMA([0.5]))
    assert_allclose(fit.one_step, [0, 1, np.nan, 0.25, 1.5], atol=1e-12)
    assert fit.fitted[0] == pytest.approx(2 - 2 * np.sqrt(0.75))


def test_options_reach_a_fit_in_a_validation():
    from_fit = ts.cross_validate(air, ts.fit(air, *AIRLINE), step=12, box_cox=0)
    assert from_fit.table["RMSE"].iloc[0] == pytest.approx(7.926, abs=5e-4)


def test_a_given_model_is_validated_as_it_stands():
    given = ts.evaluate([1, 2, 4, 3], ts.ARIMA([0.5], sigma2=4))
    errors = ts.cross_validate([1, 2, 4, 3], {"given": given}, initial=2).errors["given"]
    assert_allclose(errors[1], [4 - 1, 3 - 2])


@pytest.mark.parametrize(
    ("argument", "call"),
    [
        ("starts", lambda: ts.fit(lh, (1, 0, 0), method="burg", starts=3)),
        ("seed", lambda: ar1.forecast(2, seed=1)),
        ("paths", lambda: ar1.forecast(2, paths=500)),
        ("bias_adjust", lambda: ar1.forecast(2, bias_adjust=True)),
        ("df", lambda: ts.white_noise(5, df=3)),
        ("seed", lambda: ts.ARIMA().simulate(shocks=[1, 2], seed=1)),
        ("period", lambda: ts.accuracy([1, 2], [2, 2], period=4)),
        ("max_seasonal_p", lambda: ts.auto_arima(lh, max_seasonal_p=3, max_order=0)),
        ("box_cox", lambda: ts.cross_validate(lh, lambda y: [2], box_cox=0)),
        ("seasonal", lambda: ts.cross_validate(lh, lambda y: [2], (1, 0, 0, 4))),
        ("method", lambda: ts.cross_validate(lh, [ar1, (0, 0, 0)], method="css", step=9)),
    ],
)
def test_no_argument_is_ignored(argument, call):
    with notice(f"{argument}= has no effect"):
        call()


def test_an_automatic_power_uses_the_season_that_was_given():
    # R: BoxCox.lambda(AirPassengers)
    assert ts.fit(air.to_numpy(), *AIRLINE, box_cox="auto").box_cox == pytest.approx(-0.2947, 1e-3)


def test_forecasts_are_scored_on_their_own_dates():
    forecast = early.forecast(12)
    expected = np.abs(air[120:132].to_numpy() - forecast.mean.to_numpy()).mean()
    for actual in air, air[120:], air[120:132].to_period("M"), air[120:132].to_numpy():
        assert ts.accuracy(actual, forecast)["MAE"] == pytest.approx(expected)
    with notice("by position, 1960-01-01 with 1959-01-01"):
        ts.accuracy(air[132:], forecast)
    with notice("only the 11 times"):
        scores = ts.accuracy(air[121:133], forecast)
    assert scores["MAE"] == pytest.approx((air[121:133] - forecast.mean).abs().mean())
    with notice("2003 with 2001"):
        ts.accuracy(pd.Series([1, 2], [2003, 2004]), pd.Series([1, 2], [2001, 2002]))
    with notice("earlier stretch"):
        assert ts.accuracy(air[1:], air[:-1])["MAE"] == pytest.approx(air.diff().abs().mean())


def test_start_up_values_are_skipped_in_a_score():
    y = [1, 4, 2, 6]
    assert ts.accuracy(y, ts.fit(y, (0, 1, 0)).fitted)["MAE"] == pytest.approx(3)


def test_a_measure_that_does_not_exist_withholds_no_other():
    with notice("MASE has no scale"):
        scores = ts.accuracy([1, 2], [1, 4], train=[2, 2, 2])
    assert_allclose(scores, [np.sqrt(2), 1, np.nan])
    with notice("MASE has no scale"):
        table = ts.cross_validate(air[:14], (0, 1, 0), initial=12).table
    assert table.loc["naive", "MAE"] == (3 + 11) / 2


@pytest.mark.parametrize(
    ("y", "period"), [(air, 12), (air.to_numpy(), 12), (load("arrivals_uk"), 4)]
)
def test_a_season_that_the_search_was_not_given_is_named(y, period):
    with notice(f"period={period}"):
        assert ts.auto_arima(y, box_cox=0, max_order=2).model.period == 1


@pytest.mark.parametrize("name", ["lynx", "nile", "us_gdp", "www_usage"])
def test_no_season_is_imagined(name):
    ts.auto_arima(load(name), max_order=2)


@pytest.mark.parametrize(("y", "mean"), [([100, 102, 101], 101), ([10, 14, 6, 10], 10)])
def test_a_few_values_keep_their_mean(y, mean):
    assert ts.auto_arima(y).forecast(1).mean.iloc[0] == pytest.approx(mean)


@pytest.mark.parametrize(
    ("words", "call"),
    [
        (
            "The forecast .* step 1",
            lambda: ts.fit(FALLING, (0, 1, 0), None, "ml", True, 1).forecast(3),
        ),
        ("95% interval .* inf", lambda: ts.fit(air, (0, 1, 0), box_cox=-1).forecast(30)),
        ("99.9% interval", lambda: ts.fit(air, (0, 1, 0), box_cox=-1).forecast(3).interval(0.999)),
        ("simulated", lambda: ts.fit(air, (0, 1, 0), box_cox=-1).simulate(30, seed=1)),
        ("inf", lambda: ts.fit(air, (0, 2, 0), box_cox=0).forecast(2000)),
    ],
)
def test_leaving_the_range_of_a_transform_is_pointed_out(words, call):
    with notice(words):
        call()


def test_a_zero_comes_back_as_zero_under_any_positive_power():
    for lam in np.arange(1, 200) / 97:
        assert ts.inv_box_cox(ts.box_cox([0, 1], lam), lam)[0] == 0


@pytest.mark.parametrize(
    "y", [load("sunspots"), (700 - air) * 1e-12, (700 - air) * 1e80, 1e12 / (700 - air) ** 0.2]
)
def test_an_automatic_power_can_be_used(y):
    lam = ts.box_cox_lambda(y)
    assert lam > 0 or y.min() > 0
    assert_allclose(ts.inv_box_cox(ts.box_cox(y, lam), lam), y, rtol=1e-5)


@pytest.mark.parametrize(
    ("call", "ours"),
    [
        (lambda: ts.ARIMA(load("lake_huron"), (1, 1, 1)), r"ts\.fit"),
        (lambda: ts.ARIMA(lh.tolist(), (1, 0, 0)), r"ts\.fit"),
        (lambda: ts.ARIMA(lh, order=(1, 0, 0)), r"ts\.fit"),
        (lambda: ts.ARIMA(phi=[0.5]), "ar="),
        (lambda: ts.SARIMAX, r"ts\.fit"),
        (lambda: ts.adfuller, r"ts\.adf"),
        (lambda: ar1.params, r"\.coef"),
        (lambda: ar1.resid, r"\.residuals"),
        (lambda: ar1.predict(3), r"\.forecast"),
        (lambda: ar1.AIC, r"\.aic"),
        (lambda: ar1.forecast(3).conf_int(), r"\.interval"),
        (lambda: ts.adf(lh).p_value, r"\.pvalue"),
        (lambda: ar1.forecast(steps=3), "h="),
        (lambda: ar1.forecast(3, alpha=0.05), "level=.* coverage"),
        (lambda: ts.fit(air, (0, 1, 1), seasonal_order=AIRLINE[1]), "seasonal="),
        (lambda: ts.auto_arima(air, m=12), "period="),
        (lambda: ts.auto_arima(air, seasonal=True), "period="),
        (lambda: ts.cross_validate(air, (0, 1, 1), steps=2), "h="),
        (lambda: ts.acf(lh, nlags=3), "lags="),
        (lambda: ts.acf(lh).band("bartlett"), "kind="),
        (lambda: ts.kpss(lh, regression="ct"), "trend="),
        (lambda: ts.fit(lh, (1, 0, 0), verbose=True), "arguments are y, order"),
        (lambda: ts.auto_arima(lh, stepwise="no"), "True or False"),
    ],
)
def test_another_package_s_word_is_answered_with_ours(call, ours):
    with pytest.raises((TypeError, AttributeError), match=ours):
        call()


@pytest.mark.parametrize("arguments", [(1, 1, 1), [(1, 1, 1)], [lh.to_numpy()]])
def test_orders_or_data_taken_as_coefficients_are_pointed_out(arguments):
    with notice(r"ts\.fit"):
        ts.ARIMA(*arguments)


@pytest.mark.parametrize("phi", [0.5, np.array(0.5), pd.Series({"ar1": 0.5})])
def test_one_coefficient_is_not_taken_for_data(phi):
    assert ts.ARIMA(phi).ar == (0.5,)


def test_results_still_copy():
    assert copy.deepcopy(ar1).model == copy.copy(ar1.model)


def test_letter_case_is_free():
    assert ts.fit(lh, (1, 0, 0), method="Yule_Walker").method == "yule-walker"
    assert ts.adf(lh, trend="CT").statistic == ts.adf(lh).statistic
    assert ts.kpss(lh, trend="CT").statistic == ts.kpss(lh, trend="ct").statistic
    assert_allclose(ts.acf(lh).band(kind="Bartlett"), ts.acf(lh).band(kind="bartlett"))
    assert_allclose(ts.white_noise(5, 1, 1, kind="Gaussian"), ts.white_noise(5, 1, 1))


def test_a_regression_slope_past_one_is_given():
    y = load("us_gdp").to_numpy()
    with notice("lag 1"):
        partial = ts.pacf(y, method="regression")
    assert partial[1] == pytest.approx(np.polyfit(y[:-1], y[1:], 1)[0])
    assert "1.003" in str(ts.explain(partial, lag=1))


def test_a_very_large_model_has_a_sound_start(monkeypatch):
    y = ts.ARIMA([0.6], [0.3]).simulate(300, seed=1)
    small = ts.fit(y, (1, 0, 0))
    monkeypatch.setattr("tsedu.engine.optimiser.MAX_STEPS", 2)
    with notice("did not converge"):
        large = ts.fit(y, (60, 0, 20), starts=1)
    assert large.loglik > small.loglik


@pytest.mark.parametrize(
    "call",
    [
        lambda y: ts.pacf(y, 50_001),
        lambda y: ts.pacf(y, 100, method="regression"),
        lambda y: ts.adf(y, 500),
        lambda y: ts.periodogram(np.tile(y, 2), span=100_001),
        lambda y: ts.ar_posterior(y, 100, 100_000),
        lambda y: ts.ARIMA([0.5]).pacf(50_001),
        lambda y: ts.ARIMA(ma=y[:2001]).ma_roots,
        lambda y: ts.ARIMA(seasonal_ar=[0.5], period=4_001).simulate(5),
        lambda y: ts.ARIMA(seasonal_ar=[0.5, 0.1], period=5_001).acf(5),
        lambda y: ar1.forecast(1, method="bootstrap", paths=1_000_001),
    ],
)
def test_past_a_limit_a_call_is_refused(call):
    with pytest.raises(ValueError, match="at most"):
        call(ts.white_noise(100_000, seed=1))


@pytest.mark.parametrize(
    ("labels", "words"),
    [
        ([f"H{half} {year}" for year in (2021, 2020) for half in (2, 1)], "sorted"),
        ([f"Q{quarter} {year}" for year in (21, 20) for quarter in (4, 3, 2, 1)], "sorted"),
        (sorted(f"Week {week}" for week in range(1, 13)), "alphabetical"),
        (sorted(air.index[:30].strftime("%b-%y")), "alphabetical"),
    ],
)
def test_labels_out_of_order(labels, words):
    with notice(words):
        ts.naive_forecast(pd.Series(range(len(labels)), labels), 1)


@pytest.mark.parametrize("other", [np.log(air), air.resample("QS").mean(), air.to_numpy()[15:]])
def test_update_with_another_series(other):
    with notice("do not include the fitted"):
        early.update(other)


def test_update_with_revised_values_or_a_later_start():
    assert early.update(1.01 * air[60:]).y.index[0].year == 1954


def test_a_seasonal_difference_across_a_holiday():
    with notice("out of step"):
        ts.diff(pd.Series(range(29), pd.bdate_range("2020", periods=30).delete(7)), lag=5)

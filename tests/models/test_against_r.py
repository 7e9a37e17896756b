"""Each estimator, test and forecast on the bundled series."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tsedu as ts
from tests.oracles import STATSMODELS, R

load = ts.datasets.load


def fit_case(case, **options):
    y = load(case["name"]).to_numpy(copy=True)
    y[np.array(case["holes"], dtype=int)] = np.nan
    y = np.log(y) if case["log"] else y
    return ts.fit(y, case["order"], case["seasonal"], constant=case["drift"] or None, **options)


def case_id(case):
    return f"{case['name']}-{case['order']}-{case['seasonal']}-{len(case['holes'])}"


def test_theory():
    model, r = ts.ARIMA(ar=[0.5, -0.3], ma=[0.4, 0.2, -0.6]), R["theory"]
    assert_allclose(model.acf(12), r["acf"], atol=1e-10)
    assert_allclose(model.pacf(12)[1:], r["pacf"], atol=1e-10)
    assert_allclose(model.psi_weights(12)[1:], r["psi"], atol=1e-10)


@pytest.mark.parametrize(("name", "r"), R["correlograms"].items())
def test_correlograms(name, r):
    assert_allclose(ts.acvf(load(name), 12), r["acvf"], rtol=1e-9)
    assert_allclose(ts.acf(load(name), 12), r["acf"], atol=1e-10)
    assert_allclose(ts.pacf(load(name), 12)[1:], r["pacf"], atol=1e-10)


@pytest.mark.parametrize(("name", "r"), R["periodograms"].items())
def test_periodogram_is_rs_over_two_pi(name, r):
    assert_allclose(2 * np.pi * ts.periodogram(load(name)).power, r["raw"], rtol=1e-9)
    assert_allclose(2 * np.pi * ts.periodogram(load(name), span=5).power, r["smoothed"], rtol=1e-9)


@pytest.mark.parametrize(("name", "lam"), R["lambda"].items())
def test_box_cox_lambda(name, lam):
    assert ts.box_cox_lambda(load(name)) == pytest.approx(lam, abs=2e-4)  # R's own tolerance


@pytest.mark.parametrize(("name", "r"), R["autoregressions"].items())
def test_autoregression_estimators(name, r):
    y = load(name)
    yw, burg, ols = (ts.fit(y, (3, 0, 0), method=m) for m in ("yule-walker", "burg", "ols"))
    inflation = len(y) / (len(y) - 4)  # in R's ar.yw
    assert_allclose(yw.model.ar, r["yw"], atol=1e-9)
    assert_allclose(yw.sigma2 * inflation, r["yw_sigma2"], rtol=1e-9)
    assert_allclose(yw.se.iloc[:3] * np.sqrt(inflation), r["yw_se"], rtol=1e-9)
    assert_allclose(ts.fit(y, (3, 0, 0), method="mom").model.ar, r["yw"], atol=1e-9)
    assert_allclose([*burg.model.ar, burg.sigma2], [*r["burg"], r["burg_sigma2"]], rtol=1e-8)
    assert_allclose([ols.model.intercept, *ols.model.ar], r["ols"], rtol=1e-8)
    assert_allclose([*ols.se, ols.sigma2], [*r["ols_se"], r["ols_sigma2"]], rtol=1e-8)


@pytest.mark.parametrize("r", R["ml"], ids=case_id)
def test_maximum_likelihood_and_its_forecasts(r):
    fit = fit_case(r)
    assert_allclose((fit.coef - r["coef"]) / fit.se, 0, atol=2e-3)
    assert_allclose(fit.se, r["se"], rtol=5e-3)
    assert_allclose([fit.loglik, fit.aic, fit.bic], [r["loglik"], r["aic"], r["bic"]], atol=1e-3)
    assert (fit.nobs, fit.sigma2) == (r["nobs"], pytest.approx(r["sigma2"], rel=1e-4))
    sigma, forecast = np.sqrt(fit.sigma2), fit.forecast(14)
    assert_allclose(
        fit.residuals.iloc[-30:], np.array(r["last_residuals"], float), atol=1e-3 * sigma
    )
    assert_allclose(forecast.mean, r["mean"], rtol=0, atol=2e-3 * sigma)
    assert_allclose(forecast.se, r["forecast_se"], rtol=5e-4)
    assert ts.ljung_box(fit, 12).statistic == pytest.approx(r["ljung_box"], abs=0.01)


@pytest.mark.parametrize("r", R["css"], ids=case_id)
def test_conditional_least_squares(r):
    fit = fit_case(r, method="css")
    assert_allclose((fit.coef - r["coef"]) / fit.se, 0, atol=2e-3)
    assert fit.sigma2 == pytest.approx(r["sigma2"], rel=1e-6)
    # R's curvature also counts the values that the sum of squares skips.
    assert_allclose(fit.se * np.sqrt(fit.nobs / r["nobs"]), r["se"], rtol=5e-3)
    assert_allclose(fit.residuals.iloc[-30:], r["last_residuals"], atol=1e-3 * np.sqrt(fit.sigma2))


def test_profile_intervals():
    fit = ts.fit(load("lh"), (1, 0, 1))
    assert_allclose(fit.confint(method="profile"), R["profile"], atol=1e-4)
    assert_allclose(fit.profile("ar1", R["profile"][0]), fit.loglik - 3.841459 / 2, atol=1e-4)


@pytest.mark.parametrize(("kind", "r"), R["box_cox"].items())
def test_back_transformed_forecasts(kind, r):
    fit = ts.fit(load("air_passengers"), (0, 1, 1), (0, 1, 1, 12), box_cox=0.3)
    forecast = fit.forecast(12, level=0.8, bias_adjust=kind == "adjusted")
    for part in "mean", "lower", "upper":
        assert_allclose(getattr(forecast, part), r[part], rtol=2e-5)


@pytest.mark.parametrize(("name", "r"), R["smoothing"].items())
def test_exponential_smoothing(name, r):
    smoothing = ts.exponential_smoothing(load(name))
    assert smoothing.alpha == pytest.approx(r["alpha"], abs=1e-3)
    assert smoothing.sigma2 == pytest.approx(r["mse"], rel=1e-5)
    forecast = smoothing.forecast(3)
    assert_allclose(forecast.mean, r["mean"], rtol=5e-4)
    assert_allclose(forecast.se**2, r["mse"] * (1 + np.arange(3) * r["alpha"] ** 2), rtol=2e-3)


def test_accuracy_of_the_seasonal_naive_forecast():
    y = load("air_passengers")
    train, test = y.iloc[:-24], y.iloc[-24:]
    assert_allclose(ts.accuracy(test, ts.naive_forecast(train, 24, 12), train), R["accuracy"])


def test_rolling_validation():
    result = ts.cross_validate(load("lh"), (1, 0, 0), h=2, initial=36)
    assert_allclose(result.errors["ARIMA(1,0,0) with mean"], R["validation"], atol=1e-4)


@pytest.mark.parametrize(("name", "r"), R["tests"].items())
def test_hypothesis_tests(name, r):
    y = load(name)
    results = {
        "adf": ts.adf(y),
        "kpss": ts.kpss(y),
        "kpss_ct": ts.kpss(y, trend="ct"),
        "ljung_box": ts.ljung_box(ts.diff(y), 8, fitdf=2),
        "jarque_bera": ts.jarque_bera(y),
    }
    for key, result in results.items():
        assert result.statistic == pytest.approx(r[key]["statistic"], rel=1e-8), key
        assert result.pvalue == pytest.approx(r[key]["p"], abs=1e-9), key
    for trend in "c", "n":
        assert ts.adf(y, 2, trend).statistic == pytest.approx(r[f"adf_{trend}"], rel=1e-8)


@pytest.mark.parametrize(("name", "expected"), STATSMODELS.items())
def test_what_r_lacks_against_statsmodels(name, expected):
    y = load(name)
    assert_allclose(ts.pacf(y, 8, method="regression"), expected["pacf"], atol=1e-9)
    result = ts.variance_test(y)
    assert_allclose([result.statistic, result.pvalue], expected["variance_test"], rtol=1e-9)
    assert ts.fit(y, (2, 0, 0)).hqic == pytest.approx(expected["hqic"], abs=1e-3)

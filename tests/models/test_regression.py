"""Regression with ARIMA errors and fixed coefficients, against R and against their definitions."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import tsedu as ts
from tests.oracles import _read, dense_covariance
from tsedu.core.checks import suppress_warnings

pytestmark = pytest.mark.filterwarnings("error")
R, load = _read("regression.json"), ts.datasets.load
huron, nile = load("lake_huron"), load("nile")


def regressors(table, y):
    """x for the fit, and for six steps more, as reference/regression.R has them."""
    if table == "year":
        return pd.Series(y.index.year - 1920, y.index, name="year"), {"year": range(53, 59)}
    if table == "belts":
        petrol = np.log(load("uk_petrol_price")).rename("petrol")
        return [petrol, ts.step("1983-02")], {"petrol": petrol.iloc[-1]}
    terms = {
        "dam": [ts.step(1899), ts.pulse("1913")],
        "months": [ts.trend(), ts.seasonal_dummies()],
        "waves": ts.fourier(12, 2),
    }
    return terms.get(table), None


@pytest.mark.parametrize("r", R["fits"], ids=lambda r: f"{r['name']}-{r['order']}-{r['fixed']}")
def test_fits_and_forecasts_are_rs(r):
    y = np.log(load(r["name"])) if r["log"] else load(r["name"])
    y.iloc[r["holes"]] = np.nan
    x, future = regressors(r["table"], y)
    with suppress_warnings():
        labels = ts.fit(y, r["order"], r["seasonal"], x=x, starts=1).coef.index
    fixed = {labels[j]: r["coef"][j] for j in r["fixed"]}
    fit = ts.fit(y, r["order"], r["seasonal"], r["method"], x=x, fixed=fixed)
    assert_allclose((fit.coef - r["coef"]) / fit.se.replace(0, 1e-9), 0, atol=2e-3)
    assert fit.sigma2 == pytest.approx(r["sigma2"], rel=1e-4)
    if r["method"] == "css":  # R's information counts the values that the sum leaves out
        n = len(y) - fit.estimate.problem.orders.n_lost
        assert_allclose(fit.se * np.sqrt(fit.nobs / n), r["se"], rtol=5e-3)
        return
    assert_allclose(fit.se, r["se"], rtol=5e-3)
    assert_allclose([fit.loglik, fit.aic], [r["loglik"], r["aic"]], atol=1e-3)
    forecast = fit.forecast(6, x=future)
    assert_allclose(forecast.mean, r["mean"], rtol=0, atol=2e-3 * np.sqrt(fit.sigma2))
    assert_allclose(forecast.se, r["forecast_se"], rtol=5e-4)


@pytest.mark.parametrize("r", R["automatic"], ids=lambda r: r["name"])
def test_the_search_differences_as_r_does_and_finds_as_good_a_model(r):
    y = load(r["name"])
    with suppress_warnings():
        fit = ts.auto_arima(
            y, r["period"], x=regressors(r["table"], y)[0], box_cox=0 if r["log"] else None
        )
    assert (fit.model.d, fit.model.seasonal_d) == (r["d"], r["D"])
    assert fit.aicc < r["aicc"] + 0.02


@pytest.mark.parametrize("seed", range(8))
def test_beta_is_that_of_the_definition(seed):
    rng = np.random.default_rng(seed)
    (p, q), k = rng.integers(0, 3, 2), rng.integers(1, 7)
    X = rng.normal(size=(60, k)).cumsum(axis=0)
    y = X @ rng.normal(size=k) + ts.ARIMA([0.6], [0.3], mean=5).simulate(60, seed=rng)
    with suppress_warnings():
        fit = ts.fit(y, (p, 0, q), x=X)
    phi, theta = np.array(fit.model.ar), np.array(fit.model.ma)
    plain = ts.source("gls").function(y, np.c_[np.ones(60), X], phi, theta)
    assert_allclose(fit.coef.iloc[p + q :], plain.beta, rtol=1e-6, atol=1e-8)
    assert_allclose(fit.residuals, plain.y - plain.X @ plain.beta, atol=1e-6)


def test_a_long_regression_is_where_cochrane_and_orcutt_end():
    X = np.c_[np.ones(12_000), np.random.default_rng(1).normal(size=(12_000, 5)).cumsum(axis=0)]
    y, phi = X.sum(axis=1) + ts.ARIMA([0.9]).simulate(12_000, seed=2), 0
    for _ in range(20):
        beta = np.linalg.lstsq(X[1:] - phi * X[:-1], y[1:] - phi * y[:-1], rcond=None)[0]
        n = y - X @ beta
        phi = n[1:] @ n[:-1] / (n[:-1] @ n[:-1])
    assert_allclose(ts.fit(y, (1, 0, 0), method="css", x=X[:, 1:]).coef, [phi, *beta], rtol=1e-4)


def test_a_given_model_gives_the_textbooks_gls_across_gaps():
    model, X = ts.ARIMA([0.7], [0.2], sigma2=0.5), np.c_[np.arange(98.0), np.ones(98)]
    y, keep = huron.copy(), ~np.isin(np.arange(98), [5, 6, 40])
    y[~keep], X[40] = np.nan, np.nan  # x need not be known where y is not
    weights = np.linalg.inv(dense_covariance(model, 98)[np.ix_(keep, keep)])
    covariance = np.linalg.inv(X[keep].T @ weights @ X[keep])
    fit = ts.evaluate(y, model, x=X)
    assert_allclose(fit.coef[["x1", "x2"]], covariance @ X[keep].T @ weights @ y[keep])
    assert_allclose(fit.covariance.iloc[2:, 2:], covariance)
    assert fit.n_parameters == 2


def test_a_given_beta_is_used_as_it_is():
    fit = ts.evaluate([12, 24], ts.ARIMA([0.5]), x=[1, 2], fixed={"x": 10})
    # n = 2, 4, so the next errors are 2 and 1
    assert fit.forecast(2, x=[3, 4]).mean.tolist() == pytest.approx([32, 41])
    assert (fit.errors.tolist(), fit.n_parameters) == ([2, 4], 0)


def test_a_step_inside_a_gap_is_still_seen():
    y = pd.Series([0, 1, 0, np.nan, np.nan, 10, 11, 10, 11.0])
    # A random walk's best guess of the step is the whole change across the gap.
    assert ts.fit(y, (0, 1, 0), x=ts.step(4)).coef.iloc[0] == pytest.approx(10)


@pytest.mark.parametrize(("scale", "shift"), [(1, 1874), (1e9, 3e12), (1e-9, 0), (1, 1e9)])
def test_units_do_not_matter(scale, shift):
    t = np.arange(1.0, 99)
    x = pd.DataFrame({"t": scale * t + shift, "wave": np.sin(t)}, huron.index)
    usual = ts.fit(huron, (1, 0, 1), x={"t": t, "wave": np.sin(t)})
    fit = ts.fit(huron, (1, 0, 1), x=x)
    assert fit.loglik == pytest.approx(usual.loglik, abs=1e-6)
    assert_allclose(
        [fit.coef["t"] * scale, fit.se["t"] * scale], [usual.coef["t"], usual.se["t"]], rtol=1e-4
    )


def test_the_transform_is_of_y_alone():
    y = load("air_passengers")
    x = pd.Series(np.sqrt(np.arange(144.0)), y.index, name="root")
    logged, inside = ts.fit(np.log(y), (1, 0, 0), x=x), ts.fit(y, (1, 0, 0), x=x, box_cox=0)
    assert_allclose(
        inside.forecast(2, x=[12, 13]).upper, np.exp(logged.forecast(2, x=[12, 13]).upper)
    )


def test_a_gap_at_the_end_is_stepped_over():
    y = huron.copy()
    y.iloc[-2:] = np.nan
    whole, short = (ts.fit(v, (1, 0, 0), x=ts.trend()) for v in (y, huron[:-2]))
    assert_allclose(whole.forecast(2).to_frame(), short.forecast(4).to_frame()[2:])


@pytest.mark.parametrize("first", [0, 17])
def test_an_update_carries_the_calendar_on(first):
    y = np.log(load("air_passengers"))
    x = [ts.trend(), ts.seasonal_dummies(), ts.step("1955-03")]
    fit = ts.fit(y[5:120], (1, 0, 0), x=x)
    new = fit.update(y[first:])
    b, phi, mu = fit.coef, fit.coef["ar1"], fit.coef["mean"]
    # December 1960 is at t = 139, and January has no dummy.
    error = y.iloc[-1] - (139 * b["trend"] + b["Dec"] + b["step_1955-03"] + mu)
    expected = mu + 140 * b["trend"] + b["step_1955-03"] + phi * error
    assert new.forecast(1).mean.iloc[0] == pytest.approx(expected)
    assert new.coef.equals(fit.coef)


def test_the_bootstrap_counts_the_error_in_beta():
    # With white noise, the interval is the textbook's for a regression.
    t, x0 = np.arange(30.0), 90.0
    y = 2 + 0.5 * t + ts.white_noise(30, seed=3)
    fit = ts.fit(y, (0, 0, 0), x=t)
    s2 = fit.sigma2 * 30 / 28
    variance = s2 * (1 + 1 / 30 + (x0 - t.mean()) ** 2 / (30 * t.var())) * 28 / 26  # Student's t
    se = fit.forecast(1, method="bootstrap", seed=1, paths=2000, x=[x0]).se.iloc[0]
    assert se == pytest.approx(np.sqrt(variance), rel=0.1)
    assert se > 1.7 * fit.forecast(1, x=[x0]).se.iloc[0]


def test_the_profile_and_the_posterior_of_beta_are_the_textbooks():
    t = np.arange(20.0)
    y = 1 + 0.2 * t + ts.white_noise(20, seed=1)
    fit, line = ts.fit(y, (0, 0, 0), x=t), stats.linregress(t, y)
    # n log(1 + t² / (n − 2)) = χ²₁(0.95)
    reach = line.stderr * np.sqrt(18 * np.expm1(stats.chi2.ppf(0.95, 1) / 20))
    limits = fit.confint(method="profile").loc["x"]
    assert_allclose(limits, line.slope + np.array([-reach, reach]), rtol=1e-4)
    draws = fit.posterior(600, seed=1).coef["x"]
    assert stats.kstest(draws, stats.t(18, line.slope, line.stderr).cdf).pvalue > 0.01


def test_a_profile_is_the_likelihood_with_one_more_fixed():
    fit = ts.fit(huron, (3, 0, 0), x=ts.trend(), fixed={"ar2": 0})
    for name, value in ("ar3", 0.05), ("trend", 0):
        held = ts.fit(huron, (3, 0, 0), x=ts.trend(), fixed={"ar2": 0, name: value})
        assert fit.profile(name, [value]).iloc[0] == pytest.approx(held.loglik, abs=1e-5)
    assert (fit.posterior(1000, seed=1).coef["ar2"] == 0).all()


def test_only_free_coefficients_are_counted():
    small, held = ts.fit(huron, (1, 0, 0)), ts.fit(huron, (2, 0, 1), fixed={"ar2": 0, "ma1": 0})
    assert held.criteria == pytest.approx(small.criteria)
    assert (held.n_arma, ts.ljung_box(held, 10).df, held.se["ar2"]) == (1, 9, 0)
    assert str(held.summary()).count("fixed") == 2


def test_everything_can_be_fixed():
    fit = ts.fit([1, 3, 4, 2], (1, 0, 0), method="css", fixed={"ar1": 0.5, "mean": 2})
    assert fit.sigma2 == pytest.approx((1.5**2 + 1.5**2 + 1) / 3)


def test_a_fixed_value_can_put_every_usual_start_out_of_bounds():
    fit = ts.fit(load("lh"), (2, 0, 0), fixed={"ar1": 1.8})
    heights = [
        ts.source("ml")
        .function(load("lh").to_numpy(), np.array([1.8, b]), [], fit.model.mean)
        .loglik
        for b in np.linspace(-0.999, -0.801, 100)
    ]
    assert fit.loglik == pytest.approx(max(heights), abs=0.01)


def test_fits_with_other_regressors_can_be_compared():
    noise = ts.white_noise(98, seed=1)
    fits = [ts.fit(huron, (2, 0, 0), x=x) for x in (None, np.arange(98), noise)]
    table = ts.compare(
        dict(zip("abc", fits, strict=True))
    )  # one name for two columns, and no notice
    assert table["k"].to_dict() == {"b": 5, "a": 4, "c": 5}


def test_the_search_spares_a_trend_that_is_the_drift():
    walk = ts.random_walk(200, drift=0.5, seed=2)
    fit = ts.auto_arima(walk, x=ts.trend())
    assert fit.model.d == 1
    assert fit.coef["trend"] == pytest.approx(ts.auto_arima(walk).coef["mean"], abs=1e-4)


def test_the_search_takes_no_difference_that_removes_a_regressor():
    y = ts.random_walk(150, seed=1).cumsum()
    with pytest.warns(ts.TseduWarning, match="call for d = 2 .* would remove a regressor"):
        assert ts.auto_arima(y, x=ts.trend(), max_order=1).model.d == 1


def test_an_exact_regression_says_so():
    x = ts.white_noise(30, seed=1)
    for fit in (lambda y, x: ts.fit(y, (1, 0, 1), x=x)), (lambda y, x: ts.auto_arima(y, x=x)):
        with pytest.warns(ts.TseduWarning, match="follows from the regressors exactly"):
            assert fit(3 + 2 * x, x).forecast(1, x=[5]).mean.iloc[0] == pytest.approx(13)


def test_validation_uses_the_x_that_followed_however_the_model_is_given():
    x = pd.Series(np.cos(np.arange(98.0)), huron.index, name="wave")
    y, both = huron + 3 * x, [x, ts.trend()]
    models = {
        "order": (1, 0, 0),
        "fit": ts.fit(y, (1, 0, 0), x=both),
        "with x": lambda train, x: ts.fit(train, (1, 0, 0), x=x),
        "without": lambda train: ts.fit(train, (1, 0, 0), x=both),
    }
    result = ts.cross_validate(y, models, x=both, h=2, initial=95)
    by_hand = y[96:] - ts.fit(y[:96], (1, 0, 0), x=both).forecast(2, x=x).mean
    alone = ts.cross_validate(y, {"fit": models["fit"]}, h=2, initial=95)
    for errors in *(result.errors[name] for name in models), alone.errors["fit"]:
        assert_allclose(errors.iloc[-1], by_hand, atol=1e-6)


def test_validation_keeps_a_fits_own_terms():
    held = ts.fit(huron, (2, 0, 0), fixed={"ar2": 0})
    with pytest.warns(ts.TseduWarning, match="x= has no effect"):
        result = ts.cross_validate(huron, {"held": held}, x=ts.trend(), initial=96)
    plain = ts.cross_validate(huron, {"held": (1, 0, 0)}, initial=96)
    assert_allclose(result.errors["held"], plain.errors["held"], atol=1e-4)


def test_a_regression_is_shown_and_explained():
    x = {"price $|$": np.sin(np.arange(100.0)), "t": np.arange(100.0) ** 2}
    fit = pickle.loads(pickle.dumps(ts.fit(nile, (1, 1, 0), x=[x, ts.step(1899)])))
    forecast = fit.forecast(3, x={"price $|$": 1, "t": 1e4})
    assert "β: price $|$" in str(fit)
    assert "Whiten the regression" in str(ts.explain(fit))
    assert "Add the regression" in str(ts.explain(forecast))
    for shown in fit, fit.summary(), ts.explain(fit), ts.explain(forecast):
        assert "$|$" not in shown._repr_markdown_()
    assert ts.plot_forecast(forecast).lines[1].get_ydata()[0] == forecast.mean.iloc[0]
    ts.plot_diagnostics(fit)

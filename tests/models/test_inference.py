"""Standard errors, intervals and null distributions, against theory and by counting."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import tsedu as ts
from tsedu.models.diagnostics.unit_roots import FULLER_PROBABILITIES, FULLER_SIZES, FULLER_TABLE

pytestmark = pytest.mark.filterwarnings("ignore::tsedu.TseduWarning")


@pytest.mark.parametrize(
    "model", [ts.ARIMA(ma=[0.4]), ts.ARIMA([0.7], [-0.3]), ts.ARIMA([-0.6], [-0.3])]
)
def test_the_method_of_moments_matches_the_moments(model):
    y = model.simulate(400, seed=1)
    fit, lags = ts.fit(y, model.order, method="mom"), sum(model.order)
    assert_allclose(fit.model.acvf(lags), ts.acvf(y, lags))


def test_the_moment_estimate_of_an_ma1_has_its_textbook_variance():
    fit = ts.fit(ts.ARIMA(ma=[0.4]).simulate(400, seed=1), (0, 0, 1), method="mom")
    t = fit.coef["ma1"] ** 2
    assert 400 * fit.se["ma1"] ** 2 == pytest.approx(
        (1 + t + 4 * t**2 + t**3 + t**4) / (1 - t) ** 2
    )


@pytest.mark.parametrize(
    ("method", "model"), [("mom", ts.ARIMA([0.6], [0.2])), ("burg", ts.ARIMA([0.5, 0.2]))]
)
def test_standard_errors_are_the_spread_of_the_estimates(method, model):
    fits = [ts.fit(model.simulate(3000, seed), model.order, method=method) for seed in range(300)]
    spread, claimed = np.std([f.coef for f in fits], axis=0), np.mean([f.se for f in fits], axis=0)
    assert_allclose(spread / claimed, 1, atol=3 / np.sqrt(2 * 300))


@pytest.mark.parametrize("trend", FULLER_TABLE)
def test_fullers_table_agrees_with_simulation(trend):
    for n, row in zip(FULLER_SIZES[:4], FULLER_TABLE[trend], strict=False):
        simulated = ts.dickey_fuller_null(n + 1, trend, 20_000, seed=1)
        below, p = (simulated[:, None] < row).mean(axis=0), np.array(FULLER_PROBABILITIES)
        # Four standard errors, and the table's own error of about 0.02 in a quantile
        assert (
            np.abs(below - p) < 4 * np.sqrt(p * (1 - p) / 20_000) + 0.04 * np.minimum(p, 1 - p)
        ).all()


@pytest.mark.parametrize("trend", FULLER_TABLE)
def test_the_simulated_statistic_is_the_tests_own(trend):
    expected = ts.adf(ts.random_walk(50, seed=3), 0, trend).statistic
    assert ts.dickey_fuller_null(50, trend, 1, seed=3)[0] == pytest.approx(expected)


def test_the_posterior_is_students_t_around_least_squares():
    y = ts.datasets.load("lh").to_numpy()[:15]
    line, posterior = stats.linregress(y[:-1], y[1:]), ts.ar_posterior(y, 1, 20_000, seed=1)
    slope = (posterior.ar[:, 0] - line.slope) / line.stderr
    intercept = (posterior.intercept - line.intercept) / line.intercept_stderr
    for draws in slope, intercept:
        assert stats.kstest(draws, stats.t(15 - 3).cdf).pvalue > 0.01


def test_the_posterior_band_holds_the_true_spectrum_and_period():
    model, omega = ts.ARIMA.from_cycle(0.9, 12), np.array([0.1, 0.5, 2.0])
    spectra, periods = [], []
    for seed in range(100):
        posterior = ts.ar_posterior(model.simulate(300, seed), 2, 300, seed)
        lower, upper = posterior.spectrum_band(omega, 0.8)
        spectra.append((lower < model.spectrum(omega)) & (model.spectrum(omega) < upper))
        periods.append(0.1 < (posterior.cycles["period"] < 12).mean() < 0.9)
    assert_allclose([*np.mean(spectra, axis=0), np.mean(periods)], 0.8, atol=3 * 0.04)


def test_simulated_futures_have_the_forecasts_mean_and_spread():
    fit = ts.evaluate([1, 3, 4], ts.ARIMA([0.5], mean=1, d=1, sigma2=4))
    futures = fit.simulate(2, 40_000, seed=1)
    assert_allclose(futures.mean(axis=1), [5, 6], atol=0.06)
    assert_allclose(futures.var(axis=1), [4, 4 * (1 + 1.5**2)], rtol=0.03)


@pytest.mark.slow
def test_the_bootstrap_covers_where_the_textbook_interval_does_not():
    model, covered = ts.ARIMA([0.9]), {"normal": [], "bootstrap": []}
    for seed in range(60):
        y = model.simulate(40, seed)
        fit = ts.fit(y, (1, 0, 0))
        future = stats.norm(0.9**10 * y[-1], np.sqrt((1 - 0.9**20) / (1 - 0.9**2)))
        for method, shares in covered.items():
            forecast = fit.forecast(10, method=method, seed=seed, paths=400)
            shares.append(future.cdf(forecast.upper.iloc[-1]) - future.cdf(forecast.lower.iloc[-1]))
    assert np.mean(covered["normal"]) < 0.87
    assert 0.90 <= np.mean(covered["bootstrap"]) < 0.97


@pytest.mark.parametrize("method", ["ml", "css", "mom", "yule-walker", "ols", "burg"])
def test_with_much_data_the_bootstrap_is_the_normal_interval(method):
    fit = ts.fit(ts.ARIMA([0.5], d=1).simulate(1000, seed=1), (1, 1, 0), method=method)
    normal, bootstrap = fit.forecast(3), fit.forecast(3, method="bootstrap", seed=1, paths=600)
    assert_allclose(bootstrap.se, normal.se, rtol=0.12)
    assert_allclose((bootstrap.upper - normal.upper) / normal.se, 0, atol=0.4)


def test_a_profile_interval_stops_at_the_unit_circle():
    fit = ts.fit(ts.white_noise(60, seed=1), (0, 1, 1))
    lower, upper = fit.confint(method="profile").loc["ma1"]
    assert lower == pytest.approx(-1, abs=1e-5)
    at_upper = ts.evaluate(fit.y, ts.ARIMA(ma=[upper], d=1))
    sigma2 = (at_upper.residuals**2).mean()
    drop = fit.loglik - ts.evaluate(fit.y, ts.ARIMA(ma=[upper], d=1, sigma2=sigma2)).loglik
    assert 2 * drop == pytest.approx(stats.chi2(1).ppf(0.95), abs=1e-3)

"""Results that R 4.2.2, forecast 8.20 and tseries 0.10 give on simulated series."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tsedu as ts
from tests.oracles import WORKED


@pytest.mark.parametrize(
    ("name", "order", "coef"),
    [
        ("ar1_08", (1, 0, 0), [0.8905]),
        ("ma1_08", (0, 0, 1), [0.8387]),
        ("arma11", (1, 0, 1), [0.8561, 0.8383]),
        ("arima111", (1, 1, 1), [0.8611, 0.8377]),
    ],
)
@pytest.mark.parametrize("starts", [None, 1])
def test_coefficients(name, order, coef, starts):
    assert_allclose(
        ts.fit(WORKED[name], order, starts=starts).coef.iloc[: len(coef)], coef, atol=5e-4
    )


@pytest.mark.parametrize(
    ("name", "order", "constant", "coef", "se", "figures"),
    [
        ("select_a", (0, 1, 0), None, [], [], {"loglik": -737.82, "aic": 1477.65, "bic": 1481.86}),
        (
            "select_b", (1, 0, 0), False, [0.8836], [0.0206],
            {"loglik": -682.16, "aic": 1368.33, "aicc": 1368.35, "bic": 1376.75},
        ),
        (
            "select_c", (1, 1, 2), None, [0.8461, -0.9390, -0.0483], [0.0308, 0.0532, 0.0512],
            {"loglik": -696.88, "aic": 1401.76, "aicc": 1401.84, "bic": 1418.61},
        ),
        (
            "ma2_long", (0, 0, 2), None, [0.5009, 0.2515, 0.9510], [0.0196, 0.0197, 0.0356],
            {"loglik": -3586.81, "aic": 7181.63, "bic": 7204.92},
        ),
        (
            "ar2_long", (2, 0, 0), None, [0.4819, 0.2384, 0.8925], [0.0194, 0.0194, 0.0722],
            {"loglik": -3576.81, "aic": 7161.61, "bic": 7184.91},
        ),
    ],
)  # fmt: skip
def test_whole_fits(name, order, constant, coef, se, figures):
    fit = ts.fit(WORKED[name], order, constant=constant)
    assert_allclose(fit.coef, coef, atol=5e-4)
    assert_allclose(fit.se, se, atol=5e-4)
    assert {key: getattr(fit, key) for key in figures} == pytest.approx(figures, abs=0.01)


@pytest.mark.parametrize(
    ("name", "order", "constant", "k", "printed"),
    [
        ("select_a", (0, 1, 0), None, 0, "1.127"),
        ("select_b", (1, 0, 0), False, 0, "0.8938"),
        ("select_c", (1, 1, 2), None, 0, "0.9536"),
        ("ma2_long", (0, 0, 2), None, 3, "1.033"),
        ("ar2_long", (2, 0, 0), None, 3, "1.025"),
    ],
)
def test_sigma2(name, order, constant, k, printed):
    # The last two figures are from R's forecast package, which divides by n − k.
    fit = ts.fit(WORKED[name], order, constant=constant)
    assert f"{fit.sigma2 * fit.nobs / (fit.nobs - k):.4g}" == printed


@pytest.mark.parametrize(
    ("name", "order"), [("select_a", (0, 1, 0)), ("select_b", (1, 0, 0)), ("select_c", (1, 1, 2))]
)
def test_automatic_search_does_as_well_as_rs(name, order):
    chosen, rs = ts.auto_arima(WORKED[name]), ts.fit(WORKED[name], order, constant=False)
    assert chosen.model.d == order[1]
    assert chosen.aicc <= rs.aicc + 1e-6


@pytest.mark.parametrize(
    ("name", "differenced", "statistic", "shown"),
    [
        ("arma11", False, -6.7287, "p < 0.01"),
        ("arima111", False, -0.8881, "p = 0.9537"),
        ("arima111", True, -6.6098, "p < 0.01"),
        ("arima121", False, -2.917, "p = 0.1902"),
        ("arima121", True, -0.9944, "p = 0.9396"),
    ],
)
def test_adf(name, differenced, statistic, shown):
    result = ts.adf(ts.diff(WORKED[name][:500]) if differenced else WORKED[name])
    assert (result.statistic, result.lags) == (pytest.approx(statistic, abs=5e-5), 7)
    assert shown in str(result)


@pytest.mark.parametrize(
    ("name", "order", "statistic", "df", "p"),
    [
        ("ar1_09", (1, 0, 0), 10.7682, 9, 0.2919),
        ("ar2_short", (1, 0, 0), 32.1002, 9, 0.0001913),
        ("arma21", (2, 0, 0), 16.1814, 8, 0.03986),
        ("arma21", (2, 0, 1), 10.8586, 7, 0.1449),
    ],
)
def test_ljung_box(name, order, statistic, df, p):
    result = ts.ljung_box(ts.fit(WORKED[name], order))
    assert (result.statistic, result.df) == (pytest.approx(statistic, abs=0.01), df)
    assert result.pvalue == pytest.approx(p, rel=4e-3)  # what 0.01 on the statistic allows


def test_sample_and_theoretical_acf():
    assert_allclose(
        ts.acf(WORKED["ma2_long"], 5)[1:], [0.457, 0.152, -0.056, -0.034, -0.023], atol=5e-4
    )
    assert_allclose(
        ts.acf(WORKED["ar2_long"], 5)[1:], [0.633, 0.544, 0.400, 0.328, 0.251], atol=5e-4
    )
    assert_allclose(ts.ARIMA(ma=[0.5, 0.25]).acf(3), [1, 10 / 21, 4 / 21, 0])
    assert_allclose(ts.ARIMA(ar=[0.5, 0.25]).acf(3), [1, 2 / 3, 7 / 12, 11 / 24])


@pytest.mark.parametrize(
    ("polynomial", "regular"),
    [
        ((1, 1 / 7), True),
        ((1, -5 / 6, -1 / 6, 1 / 6), True),
        ((1, -3 / 2, 1 / 2), False),
        ((1, 0, -5 / 4, 0, 1 / 4), False),
        ((1, -1 / 2), True),
        ((1, -1 / 2, -1 / 9, 1 / 18), True),
        ((1, -1, -3 / 4), False),
        ((1, -1, -3, 1, 2), False),
    ],
)
def test_polynomials(polynomial, regular):
    assert ts.ARIMA(ar=-np.array(polynomial[1:])).is_stationary is regular
    assert ts.ARIMA(ma=polynomial[1:]).is_invertible is regular

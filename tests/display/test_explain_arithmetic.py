"""Every printed line of arithmetic is read back and worked on a calculator of the test's own."""

import math
import re
import warnings
from functools import cache

import numpy as np
import pytest

import tsedu as ts
from tsedu.core.text.arithmetic import equate_all, number
from tsedu.core.text.numbers import to_fixed, to_short

load = ts.datasets.load
lh, huron, air = load("lh"), load("lake_huron"), load("air_passengers")
gappy = np.append(np.nan, load("presidents").to_numpy()[:110])


def airline(**options):
    return ts.fit(air, (0, 1, 1), seasonal=(0, 1, 1, 12), starts=1, **options)


RESULTS = {
    "acvf": lambda: ts.acvf(huron),
    "acf with gaps": lambda: ts.acf(gappy),
    "acf of tiny values": lambda: ts.acf(lh * 1e-12),
    "pacf": lambda: ts.pacf(huron),
    "pacf by regression": lambda: ts.pacf(lh, 3, method="regression"),
    "yule-walker 0": lambda: ts.fit(lh, (0, 0, 0), method="yule-walker"),
    "yule-walker 1": lambda: ts.fit(lh, (1, 1, 0), method="yule-walker"),
    "yule-walker 2": lambda: ts.fit(huron * 1e14, (2, 0, 0), method="mom"),
    "yule-walker 30": lambda: ts.fit(huron, (30, 0, 0), method="yule-walker"),
    "moments ma": lambda: ts.fit(load("nile"), (0, 1, 1), method="mom"),
    "moments arma": lambda: ts.fit(huron, (1, 0, 1), method="mom"),
    "ols": lambda: ts.fit(huron, (2, 0, 0), method="ols"),
    "burg": lambda: ts.fit(lh, (2, 0, 0), method="burg"),
    "burg 5": lambda: ts.fit(air, (5, 1, 0), method="burg", box_cox=0.5),
    "css": lambda: ts.fit(huron, (1, 0, 1), method="css", starts=1),
    "css seasonal": lambda: ts.fit(air, (1, 1, 0), (1, 1, 1, 12), "css", True, 0, starts=1),
    "ml": lambda: ts.fit(lh, (2, 0, 2)),
    "ml with gaps": lambda: ts.fit(gappy, (1, 0, 0)),
    "ml of a walk": lambda: ts.fit(huron * 1e-9, (0, 1, 0)),
    "given explosive": lambda: ts.evaluate([1, -3, 4, 6], ts.ARIMA(ar=[1.5], ma=[-0.3])),
    "adf": lambda: ts.adf(huron),
    "adf bare": lambda: ts.adf(huron, 0, "n"),
    "kpss": lambda: ts.kpss(huron, trend="ct"),
    "ljung-box": lambda: ts.ljung_box(huron),
    "jarque-bera": lambda: ts.jarque_bera(air),
    "variance": lambda: ts.variance_test(air),
    "ccf": lambda: ts.ccf(load("bj_lead"), load("bj_sales"), prewhiten=True),
    "ccf with gaps": lambda: ts.ccf(gappy, air.to_numpy()[:111] * 1e9),
    "granger": lambda: ts.granger(huron[:96], load("nile") * 1e-9, 2),
    "engle-granger": lambda: ts.engle_granger(load("us_gdp"), load("us_consumption"), 2, "ct"),
    "forecast": lambda: ts.fit(huron, (2, 0, 0)).forecast(10),
    "forecast log": lambda: airline(box_cox=0).forecast(12, bias_adjust=True),
    "forecast power": lambda: airline(box_cox=-0.3).forecast(2, 0.8, bias_adjust=True),
    "forecast drift": lambda: ts.fit(-air, (1, 1, 0), constant=True).forecast(3),
    "forecast gaps": lambda: ts.evaluate(
        [1, 3, np.nan, 2, np.nan], ts.ARIMA([0.5, 0.2], [0.9], mean=-1)
    ).forecast(3),
    "bootstrap": lambda: ts.fit(lh, (1, 0, 0), method="burg", box_cox=0).forecast(
        2, method="bootstrap", seed=1, paths=100
    ),
    "roots": lambda: ts.ARIMA([1.3, -0.7], [-0.45], seasonal_ma=[-0.6], d=1, period=12),
    "search": lambda: ts.auto_arima(lh, max_p=1, max_q=1),
    "smoothing": lambda: ts.exponential_smoothing(load("nile")),
    "classical": lambda: ts.decompose(air, multiplicative=True),
    "classical with gaps": lambda: ts.decompose(gappy * 1e-9, 5),
    "stl": lambda: ts.decompose(gappy, 4, "stl", seasonal_window="periodic"),
    "stl in logs": lambda: ts.decompose(air, method="stl", multiplicative=True, robust=True),
    "posterior": lambda: ts.ar_posterior(huron, 2, 100, seed=1),
}


@cache
def explained(name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ts.TseduWarning)
        return ts.explain(RESULTS[name]())


def calculate(side):
    """The value of one side of an equation, or None if it has letters or dots in it."""
    side = re.sub("[⁰¹²³⁴-⁹]+", lambda m: f"^{m[0]}", side)
    side = side.translate(str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹−×", "0123456789-*"))
    side = re.sub(r"√([\d.]+(e-?\d+)?)", r"√(\1)", side).replace("2π", "tau")
    side = side.replace("√", "sqrt").replace("^", "**")
    if not re.fullmatch(r"(sqrt|log|exp|tau|\de-?\d|[-+*/(). \d])+", side):
        return None
    return eval(side, vars(math).copy())


def sums(text):
    """Each (working, relation, result) in which the working is all numbers."""
    for line in re.sub(r"\n {6,}(?=[-+−=≈] )", " ", text).splitlines():
        parts = re.split(" ([=≈]) ", line.strip())
        if len(parts) >= 5 and (value := calculate(parts[-3])) is not None:
            yield value, parts[-2], parts[-1].replace("−", "-")


def last_place(printed):
    digits, _, exponent = printed.partition("e")
    return 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))


@pytest.mark.parametrize("name", RESULTS)
def test_the_printed_arithmetic_is_true(name):
    found = list(sums(str(explained(name))))
    assert found or name in ("yule-walker 0", "yule-walker 30")
    for value, relation, printed in found:
        places = 0.5001 if relation == "=" else 1.5
        assert abs(value - float(printed)) <= places * last_place(printed), (value, printed)


@pytest.mark.parametrize("name", RESULTS)
def test_plain_text_fits_a_terminal_and_holds_no_markup(name):
    text = str(explained(name))
    assert text == repr(explained(name))
    assert not re.search(r"[\\${}⟦¦⟧⟨⟩]|\bnan\b|undefined|−0(\.0+)?(?![.\d])", text)
    assert max(map(len, text.splitlines())) <= 100
    assert len(text.splitlines()) < 160


@pytest.mark.parametrize("name", RESULTS)
def test_the_markdown_holds_only_portable_latex(name):
    markdown = explained(name)._repr_markdown_()
    formulas = re.findall(r"\$\$\n(.*?)\n\$\$|\$([^$\n]+)\$", markdown, re.DOTALL)
    assert formulas
    for formula in map("".join, formulas):
        assert formula.isascii(), formula
        assert formula.count("{") == formula.count("}")
        assert formula.count(r"\left") == formula.count(r"\right")
        assert not re.search(r"\\[,;!]|[*|%]|\n\n|^ | $", formula), formula


def test_rounding_error_changes_nothing_that_is_printed():
    assert {to_fixed(0.03125 + error) for error in (-1e-16, 0, 1e-16)} == {"0.0313"}
    assert {to_short(error) for error in (-1e-16, -0.0, 1e-16)} == {"0"}
    assert to_short(1.23456e-20, scale=1e-20) == "1.235e−20"
    assert to_short(1200, scale=1e5) == "1200"


def test_working_gains_digits_until_it_adds_up():
    assert (number(1 / 3) + number(1 / 3)).equate(2 / 3) == "0.33333 + 0.33333 = 0.6667"


def test_lines_that_stand_together_gain_digits_together():
    third = number(1 / 3)
    lines = equate_all([("a", third + 1, 4 / 3), ("b", third * 30, 10.0)])
    assert lines == ["a = 0.33333 + 1 = 1.3333", "b = 0.33333 × 30 ≈ 10"]


def test_a_result_is_never_bent_to_fit_its_working():
    assert (number(1) + 1).equate(3.0) == "1 + 1 ≈ 3"

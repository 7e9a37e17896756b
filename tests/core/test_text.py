"""The one writer each of tables, LaTeX and p-values, against text written by hand."""

import pickle
import re
from pathlib import Path

import pytest

import tsedu as ts
from tsedu.core.text.notation import latex, plain
from tsedu.core.text.numbers import CensoredPValue, p_value, to_short
from tsedu.core.text.tables import Table, table


@pytest.mark.parametrize(
    ("p", "options", "text"),
    [
        (0.25, {}, "p = 0.2500"),
        (0.0001, {}, "p = 0.0001"),
        (0.00009999, {}, "p < 0.0001"),
        (0.001, {"places": 3}, "p = 0.001"),
        (0.00099, {"places": 3}, "p < 0.001"),
        (0.25, {"write": to_short}, "p = 0.25"),
        (0.25, {"in_table": True}, "0.2500"),
        (0, {"in_table": True}, "< 0.0001"),
        (CensoredPValue(">", 0.1), {"write": to_short}, "p > 0.10"),
        (CensoredPValue("<", 0.001), {"in_table": True}, "< 0.001"),
    ],
)
def test_p_values(p, options, text):
    assert p_value(p, **options) == text


def test_a_censored_p_value_survives_pickling():
    assert p_value(pickle.loads(pickle.dumps(CensoredPValue("<", 0.01)))) == "p < 0.01"


def test_words_go_left_and_numbers_right():
    written = Table(["term", "$r_{k}$"], [["$φ_{1}$", "0.5"], ["constant", "−12.25"]])
    assert written.text() == "term        r[k]\nφ₁           0.5\nconstant  −12.25"
    assert written.markdown() == (
        "| term | $r_{k}$ |\n| :-- | --: |\n| $\\phi_{1}$ | 0.5 |\n| constant | −12.25 |"
    )


def test_a_table_without_formulas_keeps_its_cells():
    written = Table(["", "value"], [["$a_{1}$ <b>", "yes"]], left_columns=1, has_formulas=False)
    assert written.text() == "             value\n$a_{1}$ <b>    yes"
    cells = re.findall(r"<(t[hd]) style=\"text-align:(\w+)[^>]*>([^<]*)<", written.html())
    assert cells == [
        ("th", "left", ""),
        ("th", "right", "value"),
        ("td", "left", "$a_{1}$ &lt;b&gt;"),
        ("td", "right", "yes"),
    ]


def test_a_long_table_keeps_its_first_rows_its_last_and_those_asked_for():
    rows = table(["k"], lambda k: [str(k)], range(20), most=4, keep=[3, 10]).rows
    assert [row[0] for row in rows] == ["0", "1", "2", "3", "⋮", "10", "⋮", "19"]


@pytest.mark.parametrize(
    ("formula", "as_text", "as_latex"),
    [
        ("σ^{2} = 1e−05", "σ² = 1e−05", r"\sigma^{2} = 1 \times 10^{-5}"),
        ("3e+10B^{12}", "3e+10B¹²", r"3 \times 10^{10}B^{12}"),
        ("β′x_t", "β′x_t", r"\beta' x_t"),
        ("AIC = ⟦a + b¦2⟧", "AIC = (a + b) / 2", r"\mathrm{AIC} = \frac{a + b}{2}"),
    ],
)
def test_a_formula_in_both_forms(formula, as_text, as_latex):
    assert (plain(formula), latex(formula)) == (as_text, as_latex)


def test_a_model_in_latex():
    assert ts.ARIMA([0.5], [0.4], mean=-2).equation(ma_sign="-", latex=True) == (
        r"(1 - 0.5B)(y_t + 2) = (1 - \theta_{1}B) \varepsilon_t,"
        r"\quad  \theta_{1} = -0.4,\quad  \sigma^{2} = 1"
    )


def test_the_text_layer_imports_nothing_else_of_the_package():
    files = list((Path(ts.__file__).parent / "core" / "text").glob("*.py"))
    assert files
    for file in files:
        source = file.read_text(encoding="utf-8")
        assert not re.search(r"(from|import) tsedu(?!\.core\.text)", source), file

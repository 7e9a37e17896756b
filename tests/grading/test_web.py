"""Formulas and prices on the pages, and what is left of a student's markup."""

import pytest
from bs4 import BeautifulSoup

from tsedu.grading.notebooks.markup import as_text
from tsedu.grading.notebooks.web import as_html, as_inert_html, mathml, typeset


def parsed(markup):
    return BeautifulSoup(markup, "html.parser")


def test_a_formula_becomes_mathml_and_the_rest_stays_markdown():
    page = parsed(as_html(r"**So** $\frac{\sigma^2}{1 - a_i * b_j * c}$, or `$a*b$` <b>. $$x<1$$"))
    assert [part.text for part in page.mfrac.children] == ["σ2", "1−ai*bj*c"]
    assert (page.strong.text, page.code.text, page.b, page.em) == ("So", "$a*b$", None, None)
    assert [formula["display"] for formula in page("math")] == ["inline", "block"]
    assert page("math")[1].text == "x<1"


def test_aligned_lines_and_bars_in_a_table():
    page = parsed(as_html(r"$$\begin{aligned} a &= 1 \\ b &= 2 \end{aligned}$$"))
    assert [row.text for row in page("mtr")] == ["a=1", "b=2"]
    assert [cell.text for cell in parsed(as_html("|a|b|\n|-|-|\n|$|x|$|2|"))("td")] == ["|x|", "2"]


@pytest.mark.parametrize(
    "latex", [r"\frac{1}{2}^", r"\left( x", r"\nosuch{<b>}", r"\def\a{\a\a}\a"]
)
def test_a_formula_that_cannot_be_converted_is_shown_as_typed(latex):
    assert parsed(mathml(latex)).code.text == latex


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        (r"\$5 a unit, or \$10", "$5 a unit, or $10"),
        (r"\\$5 a unit, or \\$10", "$5 a unit, or $10"),
        ("$5 a unit, or $10", "$5 a unit, or $10"),
        ("5 $ or 10 $", "5 $ or 10 $"),
        (r"US\$ $x$ and $\$5$", "US$ x and $5"),
    ],
)
def test_a_price_is_no_formula(text, shown):
    pages = [parsed(render(text)).text.strip() for render in (as_html, as_inert_html, typeset)]
    assert [as_text(text), *pages] == [shown] * 4


def test_a_written_answer_keeps_its_stars():
    page = parsed(typeset(r"# a*b*c <b> $ \phi $"))
    assert (page.text, page.mi.text) == ("# a*b*c <b> ϕ", "ϕ")


@pytest.mark.parametrize(
    "latex",
    [
        r"\href{javascript:x()}{y}",
        r"\style{background:url(x)}{y}",
        r"\class{card}{y}",
        r"\text{<script>x()</script>}",
        r"\text{&lt;img src=x&gt;}",
        r"\unicode{x3C}img src=x\unicode{x3E}",
        r'\color{red" onclick="x()}{y}',
        r'x"><img src=x>',
    ],
)
def test_a_formula_holds_only_mathematics(latex):
    for tag in parsed(mathml(latex))(True):
        assert tag.name == "code" or tag.name.startswith("m")
        assert set(tag.attrs) <= {"xmlns", "display", "alttext", "stretchy"}

"""Each formula is written once, in Unicode, and is turned into plain text or LaTeX here.

Beyond ordinary characters there are x_{t−1}, x^{2}, ⟦above¦below⟧ and √⟨x⟩. A run of letters is
a name, such as AIC, so a product of letters needs a space. In a sentence, $…$ marks a formula.
"""

import re
from collections.abc import Sequence

SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
GREEK = "alpha beta gamma delta varepsilon theta lambda mu pi rho sigma phi chi psi omega"
SYMBOLS = "Delta Theta Phi sum ell times approx pm dots sim propto vdots ddots infty"
COMMANDS = zip("αβγδεθλμπρσφχψωΔΘΦΣℓ×≈±…∼∝⋮⋱∞", f"{GREEK} {SYMBOLS}".split(), strict=True)
LATEX = str.maketrans(
    {symbol: f"\\{command} " for symbol, command in COMMANDS}
    | {"⟦": r"\frac{", "¦": "}{", "⟧": "}", "√": r"\sqrt", "⟨": "{", "⟩": "}", "−": "-"}
    | {"ŷ": r"\hat{y}", "ȳ": r"\bar{y}", "ẑ": r"\hat{z}", "û": r"\hat{u}", "′": "' "}
)
SIGNS = (" + ", " − ", " ± ")
FORMULA = re.compile(r"\$([^$]+)\$")


def split_before(formula: str, marks: tuple[str, ...]) -> list[str]:
    """Cut a formula in front of each mark that stands outside all brackets."""
    cuts, depth = [0], 0
    for i, character in enumerate(formula):
        depth += (character in "({⟦⟨") - (character in ")}⟧⟩")
        if i and not depth and formula.startswith(marks, i):
            cuts.append(i)
    return [formula[a:b] for a, b in zip(cuts, [*cuts[1:], len(formula)], strict=True)]


def add_brackets(formula: str, marks: tuple[str, ...] = SIGNS) -> str:
    """Put the formula in brackets if one of the marks stands outside all of its brackets."""
    return f"({formula})" if len(split_before(formula, marks)) > 1 else formula


def join_terms(terms: Sequence[str], most: int) -> str:
    """Join terms with plus signs. Of more than `most`, write only the first and the last."""
    return " + ".join(terms if len(terms) <= most else [terms[0], "…", terms[-1]])


def _plain_script(match: re.Match[str]) -> str:
    kind, inside = match.groups()
    if re.fullmatch(r"[\d,]+", inside):
        return inside.translate(SUBSCRIPTS if kind == "_" else SUPERSCRIPTS)
    if kind == "_":
        return f"[{inside}]"
    return {"−1": "⁻¹", "T": "ᵀ"}.get(inside, f"^{inside}" if len(inside) == 1 else f"^({inside})")


def plain(formula: str) -> str:
    """Convert a formula to plain text, for a terminal.

    >>> plain("⟦r_{2} − r_{1}^{2}¦√⟨n − k⟩⟧ y_{t−1}")
    '(r₂ − r₁²) / √(n − k) y[t−1]'
    """
    text = re.sub(r"([_^])\{([^{}]*)\}", _plain_script, formula)
    while True:  # from the innermost out
        simpler = re.sub(r"⟨([^⟨⟩⟦⟧]*)⟩", lambda m: add_brackets(m[1], (" ",)), text)
        simpler = re.sub(
            r"⟦([^⟨⟩⟦⟧]*)¦([^⟨⟩⟦⟧]*)⟧",
            lambda m: f"{add_brackets(m[1])} / {add_brackets(m[2], (' ',))}",
            simpler,
        )
        if simpler == text:
            return text
        text = simpler


def latex(formula: str) -> str:
    r"""Convert a formula to LaTeX, without commands such as \, that Markdown reads as escapes.

    >>> print(latex("log ⟦1¦c_{0}⟧"))
    \log \frac{1}{c_{0}}
    """

    def name(match: re.Match[str]) -> str:
        word = match[0]
        if word in ("log", "exp", "cos", "sin"):
            return f"\\{word}"
        return word if word in ("kk", "tt") else rf"\mathrm{{{word}}}"

    text = re.sub(r"[A-Za-z]{2,}", name, formula)
    text = re.sub(r"(?<=\d)e\+?(−?)0*(\d+)", r" × 10^{\1\2}", text)
    text = re.sub(r"\(([^()]*⟦[^()]*)\)", r"\\left(\1\\right)", text)
    return re.sub(r" +(?=[ _^}'])", "", text.translate(LATEX)).strip()


def plain_words(sentence: str) -> str:
    return FORMULA.sub(lambda match: plain(match[1]), sentence)


def markdown_words(sentence: str) -> str:
    return FORMULA.sub(lambda match: f"${latex(match[1])}$", sentence)

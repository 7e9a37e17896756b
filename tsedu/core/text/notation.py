"""Each formula is written once, in Unicode, and is turned into plain text or LaTeX here.

Beyond ordinary characters there are x_{t−1}, x^{2}, ⟦above¦below⟧ and √⟨x⟩. A run of letters is
a name, such as AIC, so a product of letters needs a space. In a sentence, $…$ marks a formula.
"""

import re
from collections.abc import Callable

from tsedu.core.text.equation import SUBSCRIPTS, SUPERSCRIPTS

GREEK = "alpha beta gamma delta varepsilon theta lambda mu pi rho sigma phi chi psi omega"
SYMBOLS = "Delta Theta Phi sum ell times approx pm dots sim propto vdots ddots infty"
COMMANDS = zip("αβγδεθλμπρσφχψωΔΘΦΣℓ×≈±…∼∝⋮⋱∞", f"{GREEK} {SYMBOLS}".split(), strict=True)
LATEX = str.maketrans(
    {symbol: f"\\{command} " for symbol, command in COMMANDS}
    | {"⟦": r"\frac{", "¦": "}{", "⟧": "}", "√": r"\sqrt", "⟨": "{", "⟩": "}", "−": "-"}
    | {"ŷ": r"\hat{y}", "ȳ": r"\bar{y}", "ẑ": r"\hat{z}", "û": r"\hat{u}"}
)
SIGNS = (" + ", " − ", " ± ")


def split_before(formula: str, marks: tuple[str, ...]) -> list[str]:
    """Cut a formula in front of each mark that stands outside all brackets."""
    cuts, depth = [0], 0
    for i, character in enumerate(formula):
        depth += (character in "({⟦⟨") - (character in ")}⟧⟩")
        if i and not depth and formula.startswith(marks, i):
            cuts.append(i)
    return [formula[a:b] for a, b in zip(cuts, [*cuts[1:], len(formula)], strict=True)]


def bracketed(formula: str, marks: tuple[str, ...] = SIGNS) -> str:
    """The formula, in brackets if one of the marks would otherwise tear it apart."""
    return f"({formula})" if len(split_before(formula, marks)) > 1 else formula


def _script(match: re.Match[str]) -> str:
    kind, inside = match.groups()
    if re.fullmatch(r"[\d,]+", inside):
        return inside.translate(SUBSCRIPTS if kind == "_" else SUPERSCRIPTS)
    if kind == "_":
        return f"[{inside}]"
    return {"−1": "⁻¹", "T": "ᵀ"}.get(inside, f"^{inside}" if len(inside) == 1 else f"^({inside})")


def plain(formula: str) -> str:
    """For a terminal.

    >>> plain("⟦r_{2} − r_{1}^{2}¦√⟨n − k⟩⟧ y_{t−1}")
    '(r₂ − r₁²) / √(n − k) y[t−1]'
    """
    text = re.sub(r"([_^])\{([^{}]*)\}", _script, formula)
    while True:  # from the innermost out
        simpler = re.sub(r"⟨([^⟨⟩⟦⟧]*)⟩", lambda m: bracketed(m[1], (" ",)), text)
        simpler = re.sub(
            r"⟦([^⟨⟩⟦⟧]*)¦([^⟨⟩⟦⟧]*)⟧",
            lambda m: f"{bracketed(m[1])} / {bracketed(m[2], (' ',))}",
            simpler,
        )
        if simpler == text:
            return text
        text = simpler


def latex(formula: str) -> str:
    r"""For a notebook. It avoids the commands, such as \, that Markdown takes for escapes.

    >>> print(latex("log ⟦1¦c_{0}⟧"))
    \log \frac{1}{c_{0}}
    """

    def name(match: re.Match[str]) -> str:
        word = match[0]
        if word in ("log", "exp", "cos", "sin"):
            return f"\\{word}"
        return word if word in ("kk", "tt") else rf"\mathrm{{{word}}}"

    text = re.sub(r"[A-Za-z]{2,}", name, formula)
    text = re.sub(r"(?<=\d)e(−?\d+)", r" × 10^{\1}", text)
    text = re.sub(r"\(([^()]*⟦[^()]*)\)", r"\\left(\1\\right)", text)
    return re.sub(r" +(?=[ _^}])", "", text.translate(LATEX)).strip()


def _inline(sentence: str, write: Callable[[str], str]) -> str:
    return re.sub(r"\$([^$]+)\$", lambda match: write(match[1]), sentence)


def plain_words(sentence: str) -> str:
    return _inline(sentence, plain)


def markdown_words(sentence: str) -> str:
    return _inline(sentence, lambda formula: f"${latex(formula)}$")

"""Render Markdown that contains LaTeX, for a notebook or a terminal."""

import re
import sys
import textwrap
import unicodedata
from collections.abc import Callable

_CODE_OR_MATH = re.compile(
    r"""(?P<code>```.*?```|`[^`\n]+`)
    | \\{1,2}(?P<dollar>\$)
    | \$\$(?P<display>.+?)\$\$
    | (?P<environment>\\begin\{(?P<name>[a-z]+\*?)\}.{1,5000}?\\end\{(?P=name)\})
    # Not prices, as in "$5 or $10" and "5 $ or 10 $". A formula ends within its paragraph.
    | \$(?=\S|[^$]*[\\^_=])(?P<inline>(?:\\.|[^$\\\n]|\n(?!\n))+)\$(?!\d)""",
    re.DOTALL | re.VERBOSE,
)
_SCRIPTS = {
    "_": dict(zip("0123456789+−=()aehijklmnoprstx", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜₓ", strict=True)),
    "^": dict(zip("0123456789+−=()dhijknpstT", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ᵈʰⁱʲᵏⁿᵖˢᵗᵀ", strict=True)),
}
_NAMES_AND_SYMBOLS = (
    "times× cdot· pm± le≤ leq≤ ge≥ geq≥ ne≠ neq≠ approx≈ to→ infty∞ sumΣ prodΠ int∫ nabla∇ sim~ "
    "dots… cdots… ldots… topT lfloor⌊ rfloor⌋ mid| lvert| rvert| partial∂ ellℓ lambdaλ LambdaΛ"
)
_SYMBOLS = {word[:-1]: word[-1] for word in _NAMES_AND_SYMBOLS.split()}
_SYMBOLS |= dict.fromkeys(["quad", "qquad", ",", ";", " ", "\\"], " ")
_SYMBOLS |= dict.fromkeys(["left", "right", "big", "Big", "bigl", "bigr", "!"], "")
_ACCENTS = {"hat": "\u0302", "bar": "\u0304", "tilde": "\u0303"}
_FONTS = {"text", "operatorname", "mathrm", "mathbf", "mathbb", "boldsymbol"}


def greek_letter(name: str) -> str:
    """Return the Greek letter with this name, or the name itself if there is none."""
    letter = name.removeprefix("var").replace("lambda", "lamda").upper()
    case = "CAPITAL" if name[:1].isupper() else "SMALL"
    try:
        return unicodedata.lookup(f"GREEK {case} LETTER {letter}")
    except KeyError:
        return name


def replace_formulas(
    text: str, formula: Callable[[str, bool], str], other: Callable[[str], str] = str
) -> str:
    """Replace each formula by `formula(latex, is_display)`, and the rest by `other(text)`."""
    parts, end = [], 0
    for match in _CODE_OR_MATH.finditer(text):
        latex = match["inline"] or match["display"] or match["environment"]
        parts.append(other(text[end : match.start()] + (match["code"] or match["dollar"] or "")))
        parts.append(formula(latex, not match["inline"]) if latex else "")
        end = match.end()
    return "".join([*parts, other(text[end:])])


def latex_to_unicode(latex: str) -> str:
    """Return a formula as one line of text."""
    tokens = re.findall(r"\\[a-zA-Z]+|\\.|\s+|.", latex.replace("-", "−"), re.DOTALL)[::-1]

    def next_argument() -> str:
        while tokens and tokens[-1].isspace():
            tokens.pop()
        return next_item() if tokens else ""

    def bracketed(text: str) -> str:
        return text if re.fullmatch(r"[\w.\u0300-\u0304]{1,2}|[\d.]+", text) else f"({text})"

    def next_item() -> str:
        token = tokens.pop()
        if token == "{":
            return "".join(iter(lambda: next_item() if tokens else "}", "}"))
        if token in _SCRIPTS:
            script, small = next_argument().replace(" ", ""), _SCRIPTS[token]
            fits = set(script) <= set(small)
            return "".join(small[char] for char in script) if fits else token + bracketed(script)
        if not token.startswith("\\"):
            return token.replace("&", "")
        name = token[1:]
        if name.endswith("frac"):
            return f"{bracketed(next_argument())} / {bracketed(next_argument())} "
        if name == "sqrt":
            return "√" + bracketed(next_argument())
        if name in _FONTS or name in _ACCENTS:
            return next_argument() + _ACCENTS.get(name, "")
        return _SYMBOLS.get(name, greek_letter(name))

    return " ".join("".join(iter(lambda: next_item() if tokens else None, None)).split())


def as_text(markdown: str) -> str:
    """Return text for a terminal, with formulas in Unicode, code indented and lines wrapped."""
    paragraphs = []
    for i, part in enumerate(re.split(r"(?m)^```.*\n?", markdown)):
        if i % 2:
            paragraphs.append(textwrap.indent(part.rstrip(), "    "))
            continue
        part = replace_formulas(part, lambda latex, _: latex_to_unicode(latex))
        part = re.sub(r"(`[^`]*`)|(?<![\w*])(\*\*?)(\S.*?)\2(?![\w*])", r"\1\3", part)
        for paragraph in filter(str.strip, re.split(r"\n\s*\n", part)):
            lines = re.split(r"\n(?=[-|])", paragraph.strip())
            lines = [textwrap.fill(line, 88, break_on_hyphens=False) for line in lines]
            paragraphs.append("\n".join(lines))
    return "\n\n".join(paragraphs)


def display_markdown(markdown: str, summary: str = "") -> None:
    """Display Markdown in a notebook, collapsed under any `summary`. Elsewhere print it as text."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if not hasattr(shell, "kernel"):
        print(as_text(markdown))
        return
    # Markdown's own tick boxes cannot be clicked.
    rich = re.sub(r"(?m)^- \[ \] (.*)", r'<label><input type="checkbox"> \1</label><br>', markdown)
    if summary:
        rich = f"<details><summary>{summary}</summary>\n\n{rich}\n\n</details>"
    bundle = {"text/markdown": rich, "text/plain": as_text(markdown)}
    sys.modules["IPython.display"].display(bundle, raw=True)

"""`ts.source`: a concept's formula beside its code, both read from tsedu/concepts."""

import ast
import inspect
import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from typing import Any, NamedTuple, overload

from tsedu.concepts import CHAPTERS
from tsedu.core.checks import canonical_name
from tsedu.core.text.blocks import WIDTH, Math, Table
from tsedu.core.text.notation import markdown_words, plain_words

HOW = 'Pass a name to see its formula and its code, as in `ts.source("css")`.'
HEADING = re.compile(r'(?P<title>.+) \(lesson (?P<lesson>\d+), "(?P<name>[\w-]+)"\)\.')
ORDINARY = str.maketrans("₀₁₂₃₄₅₆₇₈₉⁰¹²³⁴⁵⁶⁷⁸⁹⁻ᵀ", "01234567890123456789−T")
# One side of a fraction: anything in [ ], or one symbol such as n, r_{k}^{2} or se(γ)
SIDE = r"\[[^\]]*\]|[^\s()\[\]]+(?:\([^\s()]*\))?"
FRACTION = f"({SIDE}) / ({SIDE})"

# Other names under which a student may look
SYNONYMS = {
    "acvf": "acf",
    "aic": "criteria",
    "band": "bartlett",
    "bic": "criteria",
    "cointegration": "engle_granger",
    "combine": "auto_forecast",
    "compare": "criteria",
    "coverage": "interval_score",
    "decompose": "classical",
    "durbin_levinson": "pacf",
    "evaluate": "ml",
    "fit": "ml",
    "holt": "ets",
    "holt_winters": "ets",
    "maximum_likelihood": "ml",
    "method_of_moments": "mom",
    "posterior": "metropolis",
    "pi_weights": "psi_weights",
}


class Concept(NamedTuple):
    lesson: int
    title: str
    function: Callable[..., Any]
    formulas: list[str]
    code: str
    note: str


def _notation(formula: str) -> str:
    """Rewrite a docstring's formula in the notation of core/text/notation.py.

    >>> _notation("Σ r_k² / [n − k]")
    'Σ ⟦r_{k}^{2}¦n − k⟧'
    """
    text = re.sub("[₀-₉]+", lambda m: f"_{{{m[0].translate(ORDINARY)}}}", formula)
    text = re.sub("[⁰¹²³⁴-⁹⁻ᵀ]+", lambda m: f"^{{{m[0].translate(ORDINARY)}}}", text)
    text = re.sub(r"([_^])(\w)", r"\1{\2}", text)
    text = re.sub(r"√\[([^\]]*)\]", r"√⟨\1⟩", text)
    text = re.sub(FRACTION, lambda m: f"⟦{m[1].strip('[]')}¦{m[2].strip('[]')}⟧", text)
    return re.sub(r"\[(⟦[^⟧]*⟧)\]", r"\1", text)


def _listing(lines: list[str], definition: ast.FunctionDef, description: str) -> str:
    """Return a function's code, with its docstring cut down to `description`."""
    docstring, closing = definition.body[0], '\n"""' if "\n" in description else '"""'
    signature = lines[definition.lineno - 1 : docstring.lineno - 1]
    body = lines[docstring.end_lineno : definition.end_lineno]
    return "\n".join([*signature, textwrap.indent(f'"""{description}{closing}', "    "), *body, ""])


@cache
def concepts() -> dict[str, Concept]:
    """Return, by name and in the order of the course, each function whose docstring has a HEADING.

    The paragraphs after the heading are the formulas, the description, any notes, and the example.
    """
    found = {}
    for chapter in CHAPTERS:
        text = inspect.getsource(chapter)
        for definition in ast.parse(text).body:
            if not isinstance(definition, ast.FunctionDef):
                continue
            first, *paragraphs = (ast.get_docstring(definition) or "").split("\n\n")
            if heading := HEADING.fullmatch(first):
                formulas, description, *notes, _example = paragraphs
                note = " ".join(" ".join(notes).split())
                found[heading["name"]] = Concept(
                    int(heading["lesson"]),
                    heading["title"],
                    getattr(chapter, definition.name),
                    [_notation(line.strip()) for line in formulas.splitlines()],
                    _listing(text.splitlines(), definition, description),
                    re.sub(r"\$([^$]+)\$", lambda m: f"${_notation(m[1])}$", note),
                )
    return dict(sorted(found.items(), key=lambda item: item[1].lesson))


@dataclass(frozen=True, repr=False)
class Source:
    """One concept. A notebook shows mathematics and highlighted code, and `print` plain text."""

    name: str
    _concept: Concept

    @property
    def function(self) -> Callable[..., Any]:
        """The function itself, to call on arrays. It checks nothing."""
        return self._concept.function

    @property
    def code(self) -> str:
        """Its text in the installed package, less the docstring's formula and example."""
        return self._concept.code

    @property
    def file(self) -> str:
        """The file that holds it, such as "tsedu/concepts/estimation.py"."""
        return self.function.__module__.replace(".", "/") + ".py"

    def __repr__(self) -> str:
        lesson, title, _, formulas, code, note = self._concept
        parts = (
            f"{title} (lesson {lesson}, {self.file})",
            textwrap.indent(Math(*formulas).text(), "    "),
            code.rstrip(),
            textwrap.fill(plain_words(note), WIDTH),
        )
        return "\n\n".join(filter(None, parts))

    def _repr_markdown_(self) -> str:
        lesson, title, _, formulas, code, note = self._concept
        parts = (
            f"**{title}** (lesson {lesson}, `{self.file}`)",
            Math(*formulas).markdown(),
            f"```python\n{code}```",
            markdown_words(note),
        )
        return "\n\n".join(filter(None, parts))


class Contents(list[str]):
    """The names that `ts.source` knows: a list, shown as a table."""

    def _table(self, quote: str) -> Table:
        rows = [
            [str(concepts()[n].lesson), f"{quote}{n}{quote}", concepts()[n].title] for n in self
        ]
        return Table(["lesson", "name", "what it computes"], rows)

    def __repr__(self) -> str:
        return f"{self._table('').text()}\n\n{HOW}"

    def _repr_markdown_(self) -> str:
        return f"{self._table('`').markdown()}\n\n{HOW}"


@overload
def source(name: None = None) -> Contents: ...
@overload
def source(name: str | Callable[..., Any]) -> Source: ...
def source(name: str | Callable[..., Any] | None = None) -> Source | Contents:
    """Show a concept's formula beside the function that computes it.

    Parameters
    ----------
    name : str or function, optional
        Such as "acf", "css" or `ts.ljung_box`. With none, list them in the order of the course.

    Examples
    --------
    >>> print(ts.source("random_walk").code)
    def random_walk(shocks: Array, drift: float) -> Array:
    ...
        return np.cumsum(drift + shocks)
    <BLANKLINE>
    """
    if name is None:
        return Contents(concepts())
    asked = getattr(name, "__name__", name)
    if not isinstance(asked, str):
        raise TypeError(
            f'ts.source takes a name, such as "css", not a {type(name).__name__}. For a result, '
            "ts.explain shows the working, and ends with the name."
        )
    functions = {concept.function.__name__: name for name, concept in concepts().items()}
    names = functions | {name: name for name in concepts()} | SYNONYMS
    known = {canonical_name(key): name for key, name in names.items()}
    if found := known.get(word := canonical_name(asked.removeprefix("ts."))):
        return Source(found, concepts()[found])
    guess = "".join(f"Try {known[n]!r}. " for n in get_close_matches(word, known, 1))
    raise ValueError(f"ts.source has no {asked!r}. {guess}The names are {', '.join(concepts())}.")

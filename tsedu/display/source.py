"""`ts.source`: a formula beside the function that computes it."""

import inspect
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from pkgutil import resolve_name
from typing import Any, overload

from tsedu.core.checks import canonical_name
from tsedu.core.text.blocks import WIDTH, Math, Table
from tsedu.core.text.notation import markdown_words, plain_words
from tsedu.display.concepts import ALSO, CONCEPTS, Concept

HOW = 'Pass a name to see its formula and its code, as in `ts.source("css")`.'


@dataclass(frozen=True, repr=False)
class Source:
    """One concept. A notebook shows mathematics and highlighted code, and `print` plain text."""

    name: str
    _concept: Concept

    @property
    def function(self) -> Callable[..., Any]:
        """The function itself, to call on arrays. It checks nothing."""
        return resolve_name(f"tsedu.{self._concept.function}")

    @property
    def code(self) -> str:
        """Its text, read from the installed package."""
        return inspect.getsource(self.function)

    @property
    def file(self) -> str:
        """Where it stands, such as "tsedu/concepts/estimation.py"."""
        return self.function.__module__.replace(".", "/") + ".py"

    def __repr__(self) -> str:
        lesson, title, _, formulas, note = self._concept
        parts = (
            f"{title} (lesson {lesson}, {self.file})",
            textwrap.indent(Math(*formulas).text(), "    "),
            self.code.rstrip(),
            textwrap.fill(plain_words(note), WIDTH),
        )
        return "\n\n".join(filter(None, parts))

    def _repr_markdown_(self) -> str:
        lesson, title, _, formulas, note = self._concept
        parts = (
            f"**{title}** (lesson {lesson}, `{self.file}`)",
            Math(*formulas).markdown(),
            f"```python\n{self.code}```",
            markdown_words(note),
        )
        return "\n\n".join(filter(None, parts))


class Contents(list[str]):
    """The names that `ts.source` knows: a list, shown as a table."""

    def _table(self, quote: str) -> Table:
        rows = [[str(CONCEPTS[n].lesson), f"{quote}{n}{quote}", CONCEPTS[n].title] for n in self]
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
        return Contents(CONCEPTS)
    asked = getattr(name, "__name__", name)
    if not isinstance(asked, str):
        raise TypeError(
            f'ts.source takes a name, such as "css", not a {type(name).__name__}. For a result, '
            "ts.explain shows the working, and ends with the name."
        )
    known = {canonical_name(key): value for key, value in ({n: n for n in CONCEPTS} | ALSO).items()}
    if found := known.get(word := canonical_name(asked.removeprefix("ts."))):
        return Source(found, CONCEPTS[found])
    guess = "".join(f"Try {known[n]!r}. " for n in get_close_matches(word, known, 1))
    raise ValueError(f"ts.source has no {asked!r}. {guess}The names are {', '.join(CONCEPTS)}.")

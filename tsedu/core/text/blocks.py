"""The parts of an explanation, each of which writes itself as plain text and as Markdown."""

import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from tsedu.core.arima import ARIMA
from tsedu.core.text import notation
from tsedu.core.text.notation import SIGNS, latex, markdown_words, plain, plain_words
from tsedu.core.text.numbers import fixed

WIDTH = 88
FORMULA_WIDTH = 76
LARGEST_MATRIX = 5


@dataclass(frozen=True)
class Step:
    """A numbered heading, and what is done under it in plain words."""

    heading: str
    words: str


class Math:
    """Equations, one under another. A long one breaks at its equals signs, then between terms."""

    def __init__(self, *equations: str) -> None:
        self.equations = [_lines(equation) for equation in equations]

    def text(self) -> str:
        written = []
        for left, first, *rest in self.equations:
            written.append(plain(left + first))
            indent = " " * min(len(plain(left)), 12)
            written += [indent + "  " * line.startswith(SIGNS) + plain(line) for line in rest]
        return "\n".join(written)

    def markdown(self) -> str:
        rows = []
        for left, first, *rest in self.equations:
            rows.append(f"{latex(left)} &{latex(first)}")
            rows += ["&" + r"\quad {}" * line.startswith(SIGNS) + latex(line) for line in rest]
        if len(rows) == 1:
            return _display(rows[0].replace("&", ""))
        gap = "[4pt]" * any(r"\frac" in row for row in rows)
        body = f" \\\\{gap}\n".join(rows)
        return _display(f"\\begin{{aligned}}\n{body}\n\\end{{aligned}}")


def _lines(equation: str) -> list[str]:
    """The left-hand side, and then the rest a line at a time."""
    left, *sides = notation.split_before(equation, (" = ", " ≈ ", " ∼ ", " ∝ "))
    room, lines = FORMULA_WIDTH - min(len(plain(left)), 30), [""]
    is_long = len(plain("".join(sides))) > room
    for side in sides:
        if is_long and lines[-1] and len(plain(side)) > 16:
            lines.append("")
        for term in notation.split_before(side, SIGNS):
            if lines[-1] and len(plain(lines[-1] + term)) > room:
                lines.append("")
            lines[-1] += term
    return [left, *lines]


def _display(formula: str) -> str:
    return f"$$\n{formula}\n$$"


@dataclass(frozen=True)
class Equation:
    """A model, as it writes itself, for the series of this letter."""

    model: ARIMA
    letter: str

    def text(self) -> str:
        written = self.model.equation().replace("y_t", f"{self.letter}_t").replace("_t", "[t]")
        return textwrap.fill(written, WIDTH - 5, subsequent_indent="  ")

    def markdown(self) -> str:
        return _display(self.model.equation(latex=True).replace("y_t", f"{self.letter}_t"))


@dataclass(frozen=True)
class Table:
    """Columns of numbers go to the right, and columns of words to the left."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]

    def _is_words(self) -> list[bool]:
        columns = zip(*self.rows, strict=True)
        return [any(re.match(r"[A-Za-z$`]", cell) for cell in column) for column in columns]

    def text(self) -> str:
        cells = [[plain_words(cell) for cell in row] for row in (self.header, *self.rows)]
        columns = [
            [(str.ljust if is_words else str.rjust)(c, max(map(len, column))) for c in column]
            for column, is_words in zip(zip(*cells, strict=True), self._is_words(), strict=True)
        ]
        return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))

    def markdown(self) -> str:
        rule = [":--" if is_words else "--:" for is_words in self._is_words()]
        rows = (map(markdown_words, row) for row in (self.header, rule, *self.rows))
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def table(
    header: Sequence[str],
    row: Callable[[Any], Sequence[str]],
    over: Sequence[Any],
    most: int = 12,
    keep: Iterable[int] = (),
) -> Table:
    """A row for each item. Of more than `most`: the first few, the last, and those at `keep`."""
    n = len(over)
    shown = range(n) if n <= most else sorted({*range(most // 2), *keep, n - 1})
    rows: list[Sequence[str]] = []
    for before, i in zip([-1, *shown], shown, strict=False):
        if i - before > 1:
            rows.append(row(over[i - 1]) if i - before == 2 else ["⋮"] + [""] * (len(header) - 1))
        rows.append(row(over[i]))
    return Table(header, rows)


class LinearSystem:
    """A matrix times the unknowns letter₁, letter₂, … equals a vector."""

    def __init__(self, matrix: Any, letter: str, vector: Any) -> None:
        p = len(vector)
        shown: list[int | None] = [*range(p)] if p <= LARGEST_MATRIX else [0, 1, 2, None, p - 1]

        def entry(i: int | None, j: int | None) -> str:
            if i is None or j is None:
                return "⋱" if i == j else "⋮" if i is None else "…"
            return "1" if matrix[i, j] == 1 else fixed(matrix[i, j])

        self.parts = (
            [[entry(i, j) for j in shown] for i in shown],
            [["⋮" if i is None else f"{letter}_{{{i + 1}}}"] for i in shown],
            [["⋮" if i is None else fixed(vector[i])] for i in shown],
        )

    def text(self) -> str:
        def boxed(rows: list[list[str]]) -> list[str]:
            width = max(len(plain(cell)) for row in rows for cell in row)
            return [f"[ {'  '.join(plain(cell).rjust(width) for cell in row)} ]" for row in rows]

        middle = (len(self.parts[0]) - 1) // 2
        lines = enumerate(zip(*map(boxed, self.parts), strict=True))
        return "\n".join(f"{a} {x} {'=' if i == middle else ' '} {b}" for i, (a, x, b) in lines)

    def markdown(self) -> str:
        def boxed(rows: list[list[str]]) -> str:
            body = r" \\ ".join(" & ".join(map(latex, row)) for row in rows)
            return rf"\begin{{bmatrix}} {body} \end{{bmatrix}}"

        return _display("{}\n{} =\n{}".format(*map(boxed, self.parts)))


Block = str | Step | Math | Equation | Table | LinearSystem
Blocks = Iterator[Block]


def own_name(name: str) -> str:
    """A user's name for a column, with look-alikes for the signs that mark formulas and tables."""
    return name.translate(str.maketrans("$|<", "＄∣‹"))


class Explanation:
    """What `ts.explain` returns. A notebook shows its Markdown, and `print` its plain text."""

    def __init__(self, title: str, blocks: Iterable[Block], source: str) -> None:
        self._title = own_name(title)
        self._blocks = [*blocks, f'To read the code, call `ts.source("{source}")`.']

    def __repr__(self) -> str:
        def paragraph(words: str) -> str:
            indent = " " * 3
            return textwrap.fill(
                plain_words(words), WIDTH, initial_indent=indent, subsequent_indent=indent
            )

        parts, numbers = [self._title], count(1)
        for block in self._blocks:
            if isinstance(block, Step):
                parts.append(f"{next(numbers)}. {block.heading}\n{paragraph(block.words)}")
            elif isinstance(block, str):
                parts.append(paragraph(block))
            else:
                parts.append(textwrap.indent(block.text(), " " * 5))
        return "\n\n".join(parts)

    def _repr_markdown_(self) -> str:
        # Bold type and not headings, which would join the notebook's table of contents
        parts, numbers = [f"**{self._title}**"], count(1)
        for block in self._blocks:
            if isinstance(block, Step):
                parts.append(f"**{next(numbers)}. {block.heading}.** {markdown_words(block.words)}")
            else:
                parts.append(markdown_words(block) if isinstance(block, str) else block.markdown())
        return "\n\n".join(parts)

"""The parts of an explanation, each of which writes itself as plain text and as Markdown."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from tsedu.core.text.equation import on_one_line
from tsedu.core.text.notation import SIGNS, latex, markdown_words, plain, plain_words, split_before
from tsedu.core.text.numbers import to_fixed
from tsedu.core.text.tables import Table

WIDTH = 88
FORMULA_WIDTH = 76
LARGEST_MATRIX = 5


@dataclass(frozen=True)
class Step:
    """A numbered heading, and the sentences that describe the step."""

    heading: str
    words: str


class Math:
    """Equations, one under another. A long one breaks at its equals signs, then between terms."""

    def __init__(self, *equations: str) -> None:
        self.equations = [_break_lines(equation) for equation in equations]

    def text(self) -> str:
        written = []
        for left, first, *rest in self.equations:
            written.append(plain(left + first))
            indent = " " * min(len(plain(left)), 12)
            written += [indent + ("  " if x.startswith(SIGNS) else "") + plain(x) for x in rest]
        return "\n".join(written)

    def markdown(self) -> str:
        rows = []
        for left, first, *rest in self.equations:
            rows.append(f"{latex(left)} &{latex(first)}")
            rows += [(r"&\quad {}" if x.startswith(SIGNS) else "&") + latex(x) for x in rest]
        if len(rows) == 1:
            return _display_math(rows[0].replace("&", ""))
        gap = "[4pt]" if any(r"\frac" in row for row in rows) else ""
        body = f" \\\\{gap}\n".join(rows)
        return _display_math(f"\\begin{{aligned}}\n{body}\n\\end{{aligned}}")


def _break_lines(equation: str) -> list[str]:
    """Return the left-hand side, followed by the rest cut into lines that fit the width."""
    left, *sides = split_before(equation, (" = ", " ≈ ", " ∼ ", " ∝ "))
    width, lines = FORMULA_WIDTH - min(len(plain(left)), 30), [""]
    is_long = len(plain("".join(sides))) > width
    for side in sides:
        if is_long and lines[-1] and len(plain(side)) > 16:
            lines.append("")
        for term in split_before(side, SIGNS):
            if lines[-1] and len(plain(lines[-1] + term)) > width:
                lines.append("")
            lines[-1] += term
    return [left, *lines]


def _display_math(formula: str) -> str:
    return f"$$\n{formula}\n$$"


@dataclass(frozen=True)
class Equation:
    """A model's formulas, side by side."""

    formulas: Sequence[str]

    def text(self) -> str:
        line = on_one_line(self.formulas).replace("_t", "[t]")
        return textwrap.fill(line, WIDTH - 5, subsequent_indent="  ")

    def markdown(self) -> str:
        return _display_math(on_one_line(self.formulas, as_latex=True))


class LinearSystem:
    """The equation matrix × unknowns = vector. The unknowns are `letter` with subscripts."""

    def __init__(self, matrix: Any, letter: str, vector: Any) -> None:
        p = len(vector)
        shown: list[int | None] = [*range(p)] if p <= LARGEST_MATRIX else [0, 1, 2, None, p - 1]

        def entry(i: int | None, j: int | None) -> str:
            if i is None or j is None:
                return "⋱" if i == j else "⋮" if i is None else "…"
            return "1" if matrix[i, j] == 1 else to_fixed(matrix[i, j])

        self.parts = (
            [[entry(i, j) for j in shown] for i in shown],
            [["⋮" if i is None else f"{letter}_{{{i + 1}}}"] for i in shown],
            [["⋮" if i is None else to_fixed(vector[i])] for i in shown],
        )

    def text(self) -> str:
        def write_matrix(rows: list[list[str]]) -> list[str]:
            width = max(len(plain(cell)) for row in rows for cell in row)
            return [f"[ {'  '.join(plain(cell).rjust(width) for cell in row)} ]" for row in rows]

        middle = (len(self.parts[0]) - 1) // 2
        lines = enumerate(zip(*map(write_matrix, self.parts), strict=True))
        return "\n".join(f"{a} {x} {'=' if i == middle else ' '} {b}" for i, (a, x, b) in lines)

    def markdown(self) -> str:
        def write_matrix(rows: list[list[str]]) -> str:
            body = r" \\ ".join(" & ".join(map(latex, row)) for row in rows)
            return rf"\begin{{bmatrix}} {body} \end{{bmatrix}}"

        return _display_math("{}\n{} =\n{}".format(*map(write_matrix, self.parts)))


Block = str | Step | Math | Equation | Table | LinearSystem
Blocks = Iterator[Block]


def safe_name(name: str) -> str:
    """Replace $, | and < in a user's name with similar characters that are not markup."""
    return name.translate(str.maketrans("$|<", "＄∣‹"))


class Explanation:
    """What `ts.explain` returns. A notebook shows its Markdown, and `print` its plain text."""

    def __init__(self, title: str, blocks: Iterable[Block], source: str) -> None:
        self._title = safe_name(title)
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

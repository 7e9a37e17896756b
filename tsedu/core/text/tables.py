"""A table, written as plain text, Markdown or HTML."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

from tsedu.core.text.notation import markdown_words, plain_words
from tsedu.core.text.numbers import to_fixed, to_short


@dataclass(frozen=True)
class Table:
    """A header and rows of text.

    The first `left_columns` are aligned left and the rest right. By default, columns of words are
    aligned left and columns of numbers right. $…$ marks a formula, unless `has_formulas` is False.
    """

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    left_columns: int | None = None
    has_formulas: bool = True

    def _is_left(self) -> list[bool]:
        if self.left_columns is not None:
            return [j < self.left_columns for j in range(len(self.header))]
        columns = zip(*self.rows, strict=True)
        return [any(re.match(r"[A-Za-z$`]", cell) for cell in column) for column in columns]

    def _cells(self, write: Callable[[str], str]) -> list[list[str]]:
        return [[*map(write, r)] if self.has_formulas else [*r] for r in (self.header, *self.rows)]

    def text(self) -> str:
        columns, cells = [], zip(*self._cells(plain_words), strict=True)
        for column, is_left in zip(cells, self._is_left(), strict=True):
            width = max(map(len, column))
            columns.append([cell.ljust(width) if is_left else cell.rjust(width) for cell in column])
        return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))

    def markdown(self) -> str:
        header, *rows = self._cells(markdown_words)
        rule = [":--" if is_left else "--:" for is_left in self._is_left()]
        return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))

    def html(self) -> str:
        lines, sides = [], ["left" if is_left else "right" for is_left in self._is_left()]
        for i, row in enumerate(self._cells(plain_words)):
            tag, wrap = ("th", "normal") if i == 0 else ("td", "nowrap")
            cells = (
                f'<{tag} style="text-align:{side};padding:0 8px;white-space:{wrap}">'
                f"{escape(cell)}</{tag}>"
                for cell, side in zip(row, sides, strict=True)
            )
            lines.append(f"<tr>{''.join(cells)}</tr>")
        return f'<table style="align-self:start">{"".join(lines)}</table>'


def table(
    header: Sequence[str],
    row: Callable[[Any], Sequence[str]],
    over: Sequence[Any],
    most: int = 12,
    keep: Iterable[int] = (),
) -> Table:
    """Return a Table with `row(item)` for each item of `over`.

    With more than `most` items, it has only the first few, the last, and those whose positions
    are in `keep`. A row of dots stands for the others.
    """
    n = len(over)
    shown = range(n) if n <= most else sorted({*range(most // 2), *keep, n - 1})
    rows: list[Sequence[str]] = []
    for before, i in zip([-1, *shown], shown, strict=False):
        if i - before > 1:
            rows.append(row(over[i - 1]) if i - before == 2 else ["⋮"] + [""] * (len(header) - 1))
        rows.append(row(over[i]))
    return Table(header, rows)


def numbered_table(
    header: Sequence[str], numbers: Any, *columns: tuple[Any, float], **options: Any
) -> Table:
    """Return a `table` with a row for each of `numbers`. A column is (values, rounding scale)."""

    def row(i: int) -> list[str]:
        return [to_short(numbers[i]), *(to_fixed(values[i], scale) for values, scale in columns)]

    return table(header, row, range(len(numbers)), **options)

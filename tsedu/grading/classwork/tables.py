"""Read CSV files as spreadsheets save them, and write ones that are safe to open in one."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from tsedu.grading.classwork.results import write_file
from tsedu.grading.errors import GradingError
from tsedu.grading.notebooks.cells import decode

MAX_BYTES = 100 * 2**20
Key = TypeVar("Key")
Value = TypeVar("Value")


@dataclass
class CsvTable:
    """The rows of a file, all of one length, and the character that separated their cells."""

    rows: list[list[str]]
    delimiter: str = ","


@dataclass
class Row:
    """A row of a sheet that the instructor fills in. It may have columns of their own."""

    cells: dict[str, str]
    place: str  # the file's name and the row's number, for messages

    def __getitem__(self, column: str) -> str:
        return self.cells[column]

    def number(self, column: str, maximum: float) -> float | None:
        """Return a cell's number, from 0 to `maximum`, or None if the cell is empty."""
        value = parse_number(self[column])
        if self[column] and (value is None or value > maximum):
            raise GradingError(
                f"{self.place}: the {column} {self[column]!r} is not a number from 0 to "
                f"{format_number(maximum)}. Mend it, and run the same command again."
            )
        return value


def read_rows(
    path: Path, columns: Mapping[str, Sequence[str]], *required: Sequence[str]
) -> list[Row]:
    """Return the rows below a header that has a column from each group in `required`.

    `columns` maps each column to its other accepted headings, best first. A missing file has no
    rows.
    """
    lines = read_table(path).rows if path.exists() else []
    lines = [[re.sub(r"^'(?=[=+@-])", "", cell.strip()) for cell in line] for line in lines]
    for start, header in enumerate(lines[:20], 1):
        titles = [
            cell if cell and cell not in header[:i] else f"{cell or 'column'} {i + 1}"
            for i, cell in enumerate(header)
        ]
        headings = [text_key(cell) for cell in header]
        for column, others in columns.items():
            if found := [name for name in [text_key(column), *others] if name in headings]:
                if headings.count(found[0]) > 1:
                    raise GradingError(f"{path.name} has two columns called {found[0]}.")
                titles[headings.index(found[0])] = column
        if all(set(choice) & set(titles) for choice in required):
            blank = dict.fromkeys(columns, "")
            return [
                Row(blank | dict(zip(titles, line, strict=True)), f"{path.name}, row {place}")
                for place, line in enumerate(lines[start:], start + 1)
                if any(line) and line != header
            ]
    if any(map(any, lines)):
        wanted = ", and ".join(" or ".join(choice) for choice in required)
        raise GradingError(f"{path.name} needs a header row with the columns {wanted}.")
    return []


def read_table(path: Path) -> CsvTable:
    """Read a CSV or text file in any usual encoding, with commas, semicolons, tabs or bars."""
    if path.stat().st_size > MAX_BYTES:
        raise GradingError(f"{path.name} is larger than {MAX_BYTES // 2**20} MB.")
    content = path.read_bytes()
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise GradingError(f"{path.name} is a workbook. Save it as CSV, and give that file.")
    text = decode(content).lstrip("\ufeff").rstrip("\x1a\x00")
    declared = re.match(r'"?sep=(.)"?[\r\n]+', text)  # Excel's way to name the delimiter
    text = text[declared.end() :] if declared else text
    tables = []
    for delimiter in declared[1] if declared else ",;\t|":
        try:
            lines = io.StringIO(text, newline="")
            reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
            tables.append(CsvTable(list(reader), delimiter))
        except csv.Error:
            continue
    table = max(tables, key=_regularity, default=None)
    if "\x00" in text:
        raise GradingError(f"{path.name} holds a NUL character, so it is not plain text.")
    if table is None:
        raise GradingError(f"{path.name} is not a CSV file, or has a quotation mark left open.")
    width = max(map(len, table.rows), default=0)
    table.rows = [row + [""] * (width - len(row)) for row in table.rows]
    return table


def _regularity(table: CsvTable) -> tuple[float, int]:
    """Score a delimiter: the largest share of rows of one width above 1, and that width."""
    widths = [len(row) for row in table.rows if row]
    shares = [(widths.count(width) / len(widths), width) for width in set(widths) - {1}]
    return max(shares, default=(0, 0))


def listed(names: Iterable[str], most: int = 10) -> str:
    """Join names with commas. Of a long list, give the first few and count the rest."""
    names = list(names)
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def grouped(pairs: Iterable[tuple[Key, Value]]) -> dict[Key, list[Value]]:
    """Return the values of each key, in the order in which they came."""
    groups: dict[Key, list[Value]] = {}
    for key, value in pairs:
        groups.setdefault(key, []).append(value)
    return groups


def text_key(cell: str) -> str:
    """Return text without case, spaces or punctuation, for comparing it with other text."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", cell).casefold())


def safe_cell(text: str) -> str:
    """Escape text that a spreadsheet would run as a formula, and replace control characters."""
    text = re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", "\ufffd", text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def parse_number(cell: str) -> float | None:
    """Read a non-negative number with a decimal point or comma. Return None for other text."""
    text = cell.strip().replace(",", ".")
    return float(text) if re.fullmatch(r"\d+\.?\d*|\.\d+", text) else None


def format_number(value: float) -> str:
    """Format a number with two decimals at most."""
    return f"{round(value, 2) + 0:.10g}"


def write_table(path: Path, rows: Iterable[Sequence[str]], delimiter: str = ",") -> None:
    """Write UTF-8, with the byte-order mark that Excel needs only if it is more than ASCII."""
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows(rows)
    text = stream.getvalue()
    write_file(path, text, "utf-8" if text.isascii() else "utf-8-sig")


def write_rows(path: Path, columns: Iterable[str], rows: Sequence[Mapping[str, str]] = ()) -> None:
    """Write a sheet for `read_rows`, with `columns` and any other column that is not empty."""
    header = list(dict.fromkeys([*columns, *(name for row in rows for name in row if row[name])]))
    body = [[safe_cell(row.get(name, "")) for name in header] for row in rows]
    write_table(path, [header, *body])

"""Split text into cells. The separator is the one that puts most digits in numbers and dates."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, pairwise
from statistics import mode
from typing import TypeAlias

import numpy as np

from tsedu.core.calendar.parser.cells import subsample
from tsedu.core.calendar.parser.spellings import read_stamp
from tsedu.data.reader.errors import DecimalMarkError
from tsedu.data.reader.numbers import is_number, monotonic_steps, read_number
from tsedu.data.reader.table import RawTable, check_size, is_comment

# Commas and spaces also occur inside numbers and dates, so the others get a larger bonus.
SCORE_BONUS = {"\t": 0.25, ";": 0.25, "|": 0.25, ",": 0.02, " ": 0.01}
SAMPLE_LENGTH = 200_000  # characters
MIN_ROW_NUMBERS = 8  # this many consecutive integers before a comma are taken as row numbers
WORD = re.compile(r'"[^"]*"(?![^ \t])|[^ \t]+')
Span: TypeAlias = tuple[int, int]


def split_text(text: str, decimal: str | None) -> RawTable:
    """Return the table in a text, which may have any line ending."""
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.removesuffix("\n")
    check_size(text.count("\n") + 1, 1)
    end = text.find("\n", SAMPLE_LENGTH)  # only the start of a long file is examined
    delimiter = _choose_delimiter((text if end < 0 else text[:end]).split("\n"), decimal)
    if delimiter == " ":
        return RawTable.from_rows(_split_spaced(text.split("\n")), delimiter)
    if not delimiter:
        lines = text.split("\n")
        cells = [*map(_unquote if '"' in text else str.strip, lines)]
        if '"' in text and _are_lines_quoted(lines, cells):
            return split_text("\n".join(cells), decimal)
        return RawTable.from_cells(cells, np.ones(len(cells), int))
    check_size(1, text.count(delimiter))
    codes = np.frombuffer(f"\n{text}\n".encode(errors="replace"), np.uint8)
    breaks = np.flatnonzero((codes == ord(delimiter)) | (codes == ord("\n")))
    starts, ends = breaks[:-1] + 1, breaks[1:] - 1
    if '"' in text:  # if quotes only enclose cells with no separator in them, as in R, remove them
        quoted = (codes[starts] == ord('"')) & (codes[ends] == ord('"')) & (starts < ends)
        if 2 * quoted.sum() < text.count('"'):
            return _split_quoted(text.split("\n"), delimiter)
        text, starts, ends = text.replace('"', ""), starts + quoted, ends - quoted
    cells = text.replace("\n", delimiter).split(delimiter)
    edges = codes.view(np.int8)[starts], codes.view(np.int8)[ends]  # non-ASCII bytes are negative
    if any(((edge <= ord(" ")) & (edge != ord("\n"))).any() for edge in edges):
        cells = [*map(str.strip, cells)]
    widths = np.diff(np.flatnonzero(codes[breaks] == ord("\n")))
    return replace(RawTable.from_cells(cells, widths, delimiter), text=text)


def _choose_delimiter(lines: list[str], decimal: str | None) -> str:
    """Return the separator, or "" for a single column."""
    content = [*islice((x for x in lines if x.strip() and not is_comment(x.lstrip())), 1000)]
    sample = [line[:5000] for line in subsample(content, 50) if re.search(r"\d", line)]
    digits = sum(map(_count_digits, sample)) or 1
    scores = {"": sum(_count_digits(line) for line in sample if is_number(_unquote(line))) / digits}
    for mark, bonus in SCORE_BONUS.items():
        rows = [_split_words(line) if mark == " " else _split_line(line, mark) for line in sample]
        if mark == " " and rows:  # drop titles and notes, which also split on spaces
            usual = mode(map(len, rows))
            rows = [row for row in rows if len(row) == usual or is_number(row[0])]
        share = sum(_parsed_digits(row) for row in rows if len(row) > 1) / digits
        scores[mark] = share * (1 + bonus)
    best = max(scores, key=scores.__getitem__)
    if best == " " and scores[","] and _has_comma_header(content, sample):
        return ","  # though "Week 1,5" also splits into a word and a number
    if best in ("", ",", " ") and scores[""] > 0.8 * scores[best]:
        # Most lines can be read whole as one number, such as 12,5 or 1 234.
        mark = "," if scores[","] >= scores[" "] else " "
        return mark if scores[mark] and _is_two_columns(content, mark, decimal) else ""
    return best


def _has_comma_header(lines: list[str], sample: list[str]) -> bool:
    commas = mode(line.count(",") for line in sample)
    return any(
        line.count(",") == commas > 0 and not re.search(r"\d,\d|, ", line) for line in lines[:20]
    )


def _is_two_columns(lines: list[str], mark: str, decimal: str | None) -> bool:
    """Whether lines such as 12,5 or 1 234 are several cells each."""
    numbers = [line.strip() for line in lines if is_number(line.strip())]
    above = lines[: next((i for i, line in enumerate(lines) if is_number(line.strip())), 0)]
    firsts = [line.split(mark)[0] for line in numbers if not line.startswith(mark)]
    steps = monotonic_steps(firsts).tolist()
    by_ones = set(steps) in ({1}, {-1})
    are_years = bool(steps) and all(re.fullmatch(r"[12]\d{3}", first) for first in firsts)
    if numbers and mode(line.count(mark) for line in numbers) > 4:
        return True  # 112 118 132 129 121 135 is six values, and not one of eighteen digits
    if mark == " ":
        return by_ones or are_years
    if decimal == ",":
        return False
    # A short rising series can look like row numbers or uneven years, so require more evidence.
    is_even = len(steps) > 1 and 2 * steps.count(mode(steps)) > len(steps)
    is_numbered = len(firsts) >= MIN_ROW_NUMBERS or lines[0] == ",0"  # pandas' header
    if (are_years and (by_ones or is_even)) or (by_ones and is_numbered):
        return True
    if not (by_ones or are_years) and not (numbers and all(mark in line for line in numbers)):
        return False
    if above and len(_split_line(above[-1], mark)) > 1:
        return True
    if above and not (by_ones or are_years):
        return False
    if all(read_number(line, ".") is not None for line in numbers):
        return False  # the comma groups thousands, or `read_values` will ask what it means
    if decimal is None:
        raise DecimalMarkError(
            f"A line such as {numbers[0]!r} could be one number with a decimal comma, or two "
            "columns. Pass decimal=',' for one number, or decimal='.' for two columns.",
            {"One number, with a decimal comma": ",", "Two columns": "."},
        )
    return True


def _are_lines_quoted(lines: list[str], cells: list[str]) -> bool:
    """Whether most lines are whole CSV rows inside quotes, as a spreadsheet may save them."""
    quoted = [cell for line, cell in zip(lines, cells, strict=True) if line.strip() != cell]
    split = [cell for cell in quoted if re.search("[,;\t]", cell) and not _parsed_digits([cell])]
    return len(split) > sum(map(bool, cells)) / 2


def _count_digits(text: str) -> int:
    return sum(map(str.isdecimal, text))


def _parsed_digits(cells: Sequence[str]) -> int:
    return sum(
        _count_digits(cell)
        for cell in cells
        # 2020 1 4 is more often the start of "2020 1 4,5" than a date.
        if is_number(cell) or (read_stamp(cell) and not re.fullmatch(r"\d{4} +\w+ +\d+", cell))
    )


def _unquote(line: str) -> str:
    line = line.strip()
    if len(line) > 1 and line[0] == line[-1] == '"' and '"' not in line[1:-1].replace('""', ""):
        return line[1:-1].replace('""', '"').strip()
    return line


def _trim_cells(cells: list[str]) -> list[str]:
    """Trim the cells. ="007" is how a spreadsheet is told to keep text as text."""
    return [cell[2:-1] if cell.startswith('="') else cell.strip() for cell in cells]


def _split_line(line: str, delimiter: str) -> list[str]:
    try:
        return _trim_cells(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), []))
    except csv.Error:  # a cell of over 100 kB
        return [line]


def _split_quoted(lines: list[str], delimiter: str) -> RawTable:
    """Split text with quoted cells. A row of several lines gets the number of its first line."""
    with_ends = (line + "\n" for line in lines)
    reader = csv.reader(with_ends, delimiter=delimiter, skipinitialspace=True, strict=True)
    cells: list[str] = []
    widths, starts = [], [1]
    try:
        for row in reader:
            cells += row
            widths.append(len(row))
            starts.append(reader.line_num + 1)
    except csv.Error:  # an unmatched quote: split each line alone, so that later lines are not lost
        return RawTable.from_rows([_split_line(line, delimiter) for line in lines], delimiter)
    return replace(RawTable.from_cells(_trim_cells(cells), widths, delimiter), lines=starts[:-1])


def _split_words(line: str) -> list[str]:
    return [word.strip('"') for word in WORD.findall(line.strip())]


def _split_spaced(lines: list[str]) -> list[list[str]]:
    """Split each line at spaces. If columns are aligned, short lines are split by position."""
    rows = [_split_words(line) for line in lines]
    data = [i for i, row in enumerate(rows) if _is_data(row)]
    if not data:
        return rows
    if _has_wide_gaps(lines, data):
        return [_split_at_gaps(line) for line in lines]
    width = Counter(len(rows[i]) for i in data).most_common(1)[0][0]
    is_padded = any("  " in lines[i].expandtabs().strip() for i in data)
    spans = _aligned_spans([lines[i] for i in data if len(rows[i]) == width]) if is_padded else []
    typical = next(rows[i] for i in reversed(data) if len(rows[i]) == width)
    above = set(lines[: data[0]])  # header lines, which may be repeated further down
    # The last row may be short: an unfinished year, or one series wrapped over several lines.
    is_named = any(len(row) == width for row in rows[: data[0]])
    is_dated = all(read_stamp(rows[i][0]) or not is_number(rows[i][0]) for i in subsample(data))
    tail = data[-1] if width > 12 or not (is_named or is_dated) else None
    for i in range(data[-1] + 1):
        row, line = rows[i], lines[i]
        if not row or (i > data[0] and is_comment(row[0])):
            continue
        if i < data[0] or line in above:
            rows[i] = _split_header(line, typical, spans)
        elif len(row) < width and spans:
            rows[i] = _split_by_position(line, spans)
        elif len(row) != width and _is_data(row) and _may_be_shifted(row, typical, i == tail):
            raise ValueError(
                f"Row {i + 1} has {len(row)} entries where the others have {width}, so it is "
                "unclear which column each is in. Write NA for a missing value, and no spaces "
                "inside a number or a name."
            )
    return rows


def _split_at_gaps(line: str) -> list[str]:
    return [phrase.strip('"') for phrase in re.split(r"\s{2,}|\t", line.strip())]


def _has_wide_gaps(lines: list[str], data: list[int]) -> bool:
    """Whether wide gaps separate all columns, so that a single space can be inside a cell."""
    header = next((line for line in reversed(lines[: data[0]]) if line.strip()), "")
    count = len(_split_at_gaps(header))
    return count > 1 and all(len(_split_at_gaps(lines[i])) == count for i in data)


def _is_data(row: list[str]) -> bool:
    if len(row) < 2 or is_comment(row[0]):
        return False
    is_parsed = [is_number(word) or read_stamp(word) is not None for word in row]
    ends_in_value = is_number(row[-1]) and any(read_stamp(word) for word in row[:-1])
    # Half is enough, as a month's name alone is not parsed. A title has a smaller share.
    return 2 * sum(is_parsed) >= len(row) or is_parsed[0] or ends_in_value


def _may_be_shifted(row: list[str], typical: list[str], may_be_short: bool) -> bool:
    """Whether values may be in the wrong column. A lone date, or a trailing note, is safe."""
    if len(row) > len(typical):
        return any(map(is_number, row[len(typical) :]))
    is_date = all(read_stamp(" ".join(cells)) for cells in (row, typical[: len(row)]))
    return not (is_date or may_be_short)


def _aligned_spans(lines: list[str]) -> list[Span]:
    """Return the start and end position of each column, or [] if the lines are not aligned."""
    sample = [line.expandtabs() for line in subsample(lines, 1000)]
    by_line = ([word.span() for word in WORD.finditer(line)] for line in sample)
    by_column = zip(*by_line, strict=False)
    spans = [(min(a for a, _ in column), max(b for _, b in column)) for column in by_column]
    return spans if all(left[1] < right[0] for left, right in pairwise(spans)) else []


def _split_by_position(line: str, spans: list[Span]) -> list[str]:
    cells = [""] * len(spans)
    for word in WORD.finditer(line.expandtabs()):
        overlaps = [min(word.end(), end) - max(word.start(), start) for start, end in spans]
        j = overlaps.index(max(overlaps))
        cells[j] = f"{cells[j]} {word.group().strip(chr(34))}".strip()
    return cells


def _split_header(line: str, typical: list[str], spans: list[Span]) -> list[str]:
    """Return a header line's names, one for each column. A comment keeps its leading #."""
    comment = is_comment(line.lstrip())
    line = re.sub(r"^\s*[#/]+", lambda mark: " " * len(mark.group()), line) if comment else line
    cells, width = _split_words(line), len(typical)
    if len(_split_at_gaps(line)) == width:
        cells = _split_at_gaps(line)
    elif len(cells) != width and spans:
        cells = _split_by_position(line, spans)
    elif (absent := width - len(cells)) > 0:
        # A date in several words has one name, and R's row numbers have none.
        on_left = comment or typical[0].isdecimal() or read_stamp(" ".join(typical[: absent + 1]))
        cells = [""] * absent + cells if on_left else cells
    else:  # the last name has spaces in it
        cells[width - 1 :] = [" ".join(cells[width - 1 :])]
    return [f"#{cells[0]}", *cells[1:]] if comment else cells

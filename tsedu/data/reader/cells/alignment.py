"""Split space-separated text into cells. Blank cells are found from character positions."""

import re
from collections import Counter
from itertools import pairwise
from typing import TypeAlias

from tsedu.data.reader.dates.spellings import read_stamp
from tsedu.data.reader.numbers.notation import is_number
from tsedu.data.reader.table import is_comment, subsample

WORD = re.compile(r'"[^"]*"(?![^ \t])|[^ \t]+')
Span: TypeAlias = tuple[int, int]


def split_words(line: str) -> list[str]:
    return [word.strip('"') for word in WORD.findall(line.strip())]


def split_spaced(lines: list[str]) -> list[list[str]]:
    """Return the cells of each line. If columns are aligned, short lines are split by position."""
    rows = [split_words(line) for line in lines]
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
    by_column = zip(
        *([word.span() for word in WORD.finditer(line)] for line in sample), strict=False
    )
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
    cells, width = split_words(line), len(typical)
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

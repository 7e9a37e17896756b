"""Join a date that is split over columns: year, month and day, or date and time."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from tsedu.data.reader import words
from tsedu.data.reader.stamps import Stamp, read_stamp
from tsedu.data.reader.table import Table, spread

CLOCK = re.compile(r"\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AaPp][Mm])?")
DAY_NUMBER = re.compile(r"(0?[1-9]|[12]\d|3[01])[.,]?")


def ways_to_date(
    table: Table, names: list[str], j: int, stamps: list[Stamp | None]
) -> Iterator[tuple[tuple[int, ...], list[Stamp | None]]]:
    """Column j with the columns that complete its dates, if there are any, and then alone."""
    units = Counter(stamp.unit for stamp in spread(stamps) if stamp)
    unit = units.most_common(1)[0][0] if units else ""
    if unit == "Y" and (completed := _with_part_of_year(table, names, j, stamps)):
        yield completed
    if unit == "D" and j + 1 < len(names) and (times := _clock_column(table, j + 1, names[j + 1])):
        pairs = zip(table.columns[j], times, strict=True)
        yield (j, j + 1), [read_stamp(f"{date} {time}".strip()) for date, time in pairs]
    yield (j,), stamps


def _clock_column(table: Table, j: int, name: str) -> Sequence[str] | None:
    cells = table.columns[j]
    if words.words_of(name) == ["time"]:
        cells = [re.sub(r"^(\d\d)(\d\d)(\d\d)$", r"\1:\2:\3", cell) for cell in cells]
    sample = [cell for cell in spread(cells) if cell]
    return cells if 2 * sum(bool(CLOCK.fullmatch(cell)) for cell in sample) > len(sample) else None


def _with_part_of_year(
    table: Table, names: list[str], j: int, years: list[Stamp | None]
) -> tuple[tuple[int, ...], list[Stamp | None]] | None:
    """Dates from a year column and one of months, quarters or weeks, and perhaps one of days."""
    first = next(i for i, year in enumerate(years) if year)
    # A year may be written only beside its first month.
    filled, year = [], None
    for cell, stamp in zip(table.columns[j], years, strict=True):
        year = stamp if cell else year
        filled.append(year)
    rows = [i for i in range(first, len(filled)) if filled[i] and not table.is_empty(i)]
    repeats = len({filled[i] for i in rows}) < 0.75 * len(rows)

    def numbered(k: int) -> list[int]:
        cells = [table.columns[k][i] for i in rows if table.columns[k][i]]
        numbers = [int(cell.rstrip(".,")) for cell in cells if re.fullmatch(r"\d\d?[.,]?", cell)]
        return numbers if len(numbers) >= 0.8 * len(cells) else []

    def letter(k: int) -> str | None:
        """What to write before column k's cells to make dates of them; None if nothing does."""
        cells = [table.columns[k][i] for i in spread(rows) if table.columns[k][i]]
        named = [cell for cell in cells if re.search(r"[^\W\d]", cell) and _part(2020, "", cell)]
        if 2 * len(named) > len(cells):
            return ""
        if not (numbers := numbered(k)):
            return None
        for prefix, kind in (("M", words.MONTH), ("Q", words.QUARTER), ("W", words.WEEK)):
            if words.is_called(names[k], kind):
                return prefix
        counts_on = sum(abs(b - a) == 1 for a, b in pairwise(numbers)) >= 0.6 * (len(numbers) - 1)
        if not repeats or min(numbers) < 1 or max(numbers) > 12 or abs(k - j) > 1:
            return None
        if counts_on and (not names[k] or words.is_called(names[k], words.TIME)):
            return "Q" if max(numbers) == 4 and len(numbers) > 4 else "M"
        return "M" if counts_on or _is_day(table, k + 1, rows) else None

    # The finest part wins, and then the nearest column.
    options = [(k, prefix) for k in _nearest(j, len(names)) if (prefix := letter(k)) is not None]
    if not options:
        return None
    k, prefix = max(
        options,
        key=lambda o: (o[1] != "W", len({table.columns[o[0]][i] for i in spread(rows)}) > 4),
    )
    stamps = [
        _part(year.year, prefix, cell) if year else None
        for year, cell in zip(filled, table.columns[k], strict=True)
    ]
    for d in _nearest(k, len(names)):
        is_named = words.is_called(names[d], words.DAY)
        crowded = len({stamps[i] for i in rows}) < 0.75 * len(rows)
        if d != j and (is_named or (crowded and abs(d - k) == 1)) and _is_day(table, d, rows):
            return (j, k, d), [
                _on_day(*pair) for pair in zip(stamps, table.columns[d], strict=True)
            ]
    return (j, k), stamps


def _nearest(j: int, width: int) -> list[int]:
    near = [k for k in range(max(0, j - 4), min(width, j + 5)) if k != j]
    return sorted(near, key=lambda k: (abs(k - j), k < j))


def _part(year: int, prefix: str, cell: str) -> Stamp | None:
    if words.is_called(cell, words.SUMMARY):
        return Stamp("Y", year)
    stamp = read_stamp(f"{year} {prefix}{cell}") if cell else None
    return stamp if stamp and (prefix or stamp.unit != "D" or "w" in cell.lower()) else None


def _is_day(table: Table, k: int, rows: list[int]) -> bool:
    cells = [table.columns[k][i] for i in spread(rows)] if k < len(table.columns) else []
    return sum(bool(DAY_NUMBER.fullmatch(cell)) for cell in cells) > 0.8 * len(cells)


def _on_day(stamp: Stamp | None, cell: str) -> Stamp | None:
    if stamp and stamp.unit == "M" and DAY_NUMBER.fullmatch(cell):
        return stamp._replace(unit="D", day=int(cell.rstrip(".,")))
    return None

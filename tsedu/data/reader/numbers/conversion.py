"""Convert the cells of the chosen series to floats, or say which one cannot be."""

import re
from collections import Counter
from collections.abc import Collection

import numpy as np

from tsedu.concepts.base import Array
from tsedu.data.reader.errors import DecimalMarkError
from tsedu.data.reader.numbers.notation import (
    CURRENCY,
    is_missing,
    plain_numbers,
    read_number,
    shapes_of,
    take_apart,
)
from tsedu.data.reader.table import Candidate, Cells, spread

PLAIN = {mark: re.compile(rf"-?[01]{{1,40}}([{mark}][01]{{1,40}})?") for mark in ".,"}  # shapes
NINES = re.compile(r"-?9{2,}(\.9+)?")


def read_values(
    series: Candidate, decimal: str | None, missing: Collection[str | float] | None
) -> Array:
    """One float for each cell. Adds notices, and any units that the cells show, to `series`."""
    markers = {entry.strip().casefold() for entry in missing or () if isinstance(entry, str)}
    values = None if markers or decimal == "," else _plain_values(series)
    if values is None:
        values = _written_values(series, decimal, markers)
    own = [entry for entry in missing or () if not isinstance(entry, str)]
    own += [float(marker) for marker in markers if re.fullmatch(r"-?\d+", marker)]  # "-1" for -1.0
    sentinels = _guess_sentinels(series, values) if missing is None else own
    return np.where(np.isin(values, sentinels), np.nan, values)


def _plain_values(series: Candidate) -> Array | None:
    """A short cut for a column of nothing but numbers such as -12.5."""
    cells = series.cells.tolist()
    if _proven_mark(Counter(spread(cells))) != "." and "." in "".join(cells):
        return None
    if not np.isfinite(values := plain_numbers(cells)).all():
        return None
    series.assumed["decimal"] = "."
    return values


def _written_values(series: Candidate, decimal: str | None, markers: set[str]) -> Array:
    cells = series.cells
    codes, shapes = shapes_of(cells)
    present = ~np.array([*map(is_missing, shapes)])[codes]
    if markers:
        present &= [cell.casefold() not in markers for cell in cells]
    mark = decimal or _decimal_mark(series, cells[present], _tally(codes[present], shapes))
    series.assumed["decimal"] = mark
    is_plain = present & np.array([bool(PLAIN[mark].fullmatch(shape)) for shape in shapes])[codes]
    plain = cells[is_plain]
    values = np.full(len(cells), np.nan)
    values[is_plain] = plain if mark == "." else [cell.replace(",", ".") for cell in plain]
    rest = {int(k): cells[k] for k in np.flatnonzero(present & ~is_plain)}
    for k, cell in rest.items():
        if (value := read_number(cell, mark)) is None:
            raise ValueError(_not_a_number(series, k, rest, mark))
        values[k] = value
    _note_symbols(series, rest)
    percent = np.array(["%" in shape for shape in shapes])[codes] & present
    if percent.any() and len(bare := np.flatnonzero(present & ~percent & (values != 0))):
        series.notices.append(
            f"{cells[bare[0]]!r} in {series.place(bare[0])} has no percent sign, unlike others, "
            "and was read as it stands. 5% is read as 5."
        )
    return values


def _decimal_mark(series: Candidate, cells: Cells, shapes: Counter[str]) -> str:
    """The mark that the cells prove, or failing that the other rows and columns of the table.

    1.234 is taken at its face value, unless the file shows continental habits or the column
    mixes it with numbers such as 987. 1,234 never is.
    """
    if mark := _proven_mark(shapes):
        return mark
    if not (open_shapes := list(filter(_is_open, shapes))):
        return "."
    example = next(filter(_is_open, cells))
    table, rows = series.kin or (series.table, series.body)
    own = _tally(*shapes_of(table.columns[np.unique(series.columns)][:, rows].ravel()))
    others = table.columns[:, spread(rows, 2000)][list(spread(series.value_columns))].ravel()
    if mark := _proven_mark(own) or _proven_mark(_tally(*shapes_of(others))):
        return mark
    # Semicolons, 31.12.2020 and 5 € come from countries that may write a thousand as 1.000.
    continental = series.table.delimiter == ";" or series.date_text(0).count(".") == 2
    continental |= bool(re.search(rf"\d\s?{CURRENCY}$", example))
    if all("," not in shape for shape in open_shapes):
        # 2.5 and 2.512 prove the point, but 987 and 2.512 are what thousands look like.
        if not (continental or any(re.fullmatch(r"-?\d{3}", shape) for shape in own)):
            return "."
    elif not continental and re.match(r"-?[$£]", example):
        return "."
    point, comma = (f"{read_number(example, mark):.15g}" for mark in ".,")
    raise DecimalMarkError(
        f"A number such as {example!r} could be {point} or {comma}, and nothing in the file says "
        f"which. Pass decimal='.' for {point}, or decimal=',' for {comma}.",
        {f"{example} is {point}": ".", f"{example} is {comma}": ","},
    )


def _tally(codes: np.ndarray, shapes: list[str]) -> Counter[str]:
    return +Counter(dict(zip(shapes, np.bincount(codes).tolist(), strict=False)))


def _is_open(cell: str) -> bool:
    """Whether a cell is a number under both marks, but not the same one."""
    return len({read_number(cell, "."), read_number(cell, ",")} - {None}) == 2


def _proven_mark(shapes: Counter[str]) -> str:
    """The mark under which more cells are numbers; "" if it makes no difference."""
    lead = sum(
        count * ((read_number(shape, ".") is not None) - (read_number(shape, ",") is not None))
        for shape, count in shapes.most_common(1000)
    )
    return "." if lead > 0 else "," if lead < 0 else ""


def _not_a_number(series: Candidate, k: int, cells: dict[int, str], mark: str) -> str:
    cell = cells[k]
    found = f"In {series.place(k)}, {cell[:60]!r}"
    other = "," if mark == "." else "."
    if read_number(cell, other) is not None:
        return (
            f"{found} is not a number when the decimal mark is {mark!r}. Use one mark throughout "
            f"the column, or pass decimal={other!r} if that is the mark."
        )
    if re.search(r"\d", cell) and not cell.startswith("#"):  # a value, so not one to discard
        return (
            f"{found} is not a number as it stands. Write the number alone, with any unit in the "
            "header and any note in another column."
        )
    marks = {text[:60] for text in cells.values() if not re.search(r"\d", text) or text[0] == "#"}
    return (
        f"{found} is not a number. Correct it, or if it marks a missing value, pass "
        f"missing={[cell[:60], *sorted(marks - {cell[:60]})[:9]]}."
    )


def _note_symbols(series: Candidate, cells: dict[int, str]) -> None:
    written = {k: parts for k, cell in cells.items() if (parts := take_apart(cell))}
    symbols = [(k, parts.symbol) for k, parts in written.items() if parts.symbol]
    for k, symbol in symbols:
        if symbol != symbols[0][1]:
            raise ValueError(
                f"In {series.place(k)}, {cells[k]!r} is in {symbol}, but the values before it are "
                f"in {symbols[0][1]}. Put the whole column in one unit."
            )
    if symbols:
        series.units = series.units or symbols[0][1]
    if flagged := [k for k, parts in written.items() if parts.flag]:
        series.notices.append(
            f"Flags were dropped from {len(flagged)} of the values, the first "
            f"{cells[flagged[0]]!r} in {series.place(flagged[0])}. The publisher's notes say "
            "what they mean."
        )


def _guess_sentinels(series: Candidate, values: Array) -> list[float]:
    sure, doubtful = _find_sentinels(values)
    for value in sure + doubtful:
        where = np.flatnonzero(values == value)
        found = f"{value:.15g} occurs in {series.place(where[0])}"
        found += f" and {len(where) - 1} more" if len(where) > 1 else ""
        series.notices.append(
            f"{found}, and was taken to mean a missing value. Pass missing=[] to keep it."
            if value in sure
            else f"{found}, and was kept. If it means a missing value, pass missing=[{value:.15g}]."
        )
    return sure


def _find_sentinels(values: Array) -> tuple[list[float], list[float]]:
    """The numbers made of nines that surely mean "missing", and those that only might."""
    near = values[np.isin(np.floor(abs(values)) + 1, 10.0 ** np.arange(2, 16))]
    if not any(NINES.fullmatch(f"{value:.15g}") for value in set(near.tolist())):
        return [], []
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    ends = {*distinct[:3], *distinct[-3:]}
    nines = sorted(float(value) for value in ends if NINES.fullmatch(f"{value:.15g}"))
    sure, doubtful = [], []
    for value in nines:
        # Measure it against the rest, leaving out only the nines at least half as far out.
        rest = distinct[~np.isin(distinct, [n for n in nines if abs(n) >= abs(value) / 2 or n < 0])]
        if len(rest) == 0:
            continue
        low, high = rest[0], rest[-1]
        repeated = counts[distinct == value][0] > 1
        long = f"{value:.15g}".count("9") >= 4
        far_above = value > 3 * high and value - high > 3 * (high - low)
        if value < min(low, 0):
            apart = low - value > (high - low) / 2
            if low >= 0 or apart or (long and (repeated or value % 1)):
                sure.append(value)
            elif repeated or long:
                doubtful.append(value)
        elif value > max(high, 900):
            if far_above:
                sure.append(value)
            elif value > 1.5 * high and value - high > high - low:
                doubtful.append(value)
        elif value % 1 and value > 99 and far_above:
            doubtful.append(value)
    return sure, doubtful

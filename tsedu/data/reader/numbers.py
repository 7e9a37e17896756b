"""Convert cells to floats, whatever their decimal mark, separators, signs and missing values."""

import math
import re
from collections import Counter
from collections.abc import Collection, Sequence
from functools import lru_cache

import numpy as np
import pandas as pd

from tsedu.concepts.base import Array
from tsedu.core.calendar.parser.cells import SIMPLE, Cells, plain_numbers, subsample
from tsedu.data.reader.errors import DecimalMarkError
from tsedu.data.reader.table import RawSeries, StoredNumber

DIGITS_TO_ONE = str.maketrans("23456789", "11111111")
CURRENCY = (
    r"(?:[A-Z]{0,2}\$|[£€¥₹₽₩₺₪฿¢]|zł|Kč|kr\.?|Rs\.?|Fr\.?|Rp|руб\.?|円|元|원"
    r"|USD|EUR|GBP|JPY|CHF|AUD|CAD|NZD|CNY|INR|SEK|NOK|DKK|PLN|BRL|ZAR"
    r"|MXN|ARS|CLP|COP|HKD|SGD|KRW|IDR|THB|TRY|RUB|CZK|HUF|ILS)"
)
# A code such as EUR1 is not an amount, though EUR 1 is.
FORMATTED_NUMBER = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{CURRENCY}(?!(?<=[A-Z])\d)|%)? ?(?P<inner_sign>[-+]?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?\.?)(?:[eE](?P<exponent>[-+]?\d+))?(?P<scale>[kKMBT])?"
    rf"(?P<last_sign>-?) ?(?P<after>{CURRENCY}|%)?"
    # Statistical offices flag values as provisional, estimated, revised and so on.
    r"(?P<flag> [bdeprsu]{1,2}| ?\([A-Za-z]\)| ?\[[a-z]\]| ?[*#†‡§^]{1,3}|[ePpRrE])?"
)
IN_BRACKETS = re.compile(rf"^({CURRENCY}?) ?\(([^-+()]+)\)(%?)$")
LOOK_ALIKES = str.maketrans("−–‑－．，’\u00a0\u202f\u2009", "----.,'   ", "\u200b\u200e\u200f")
SCALES = {"k": 3, "K": 3, "M": 6, "B": 9, "T": 12}
# Digits are grouped in threes, or in India in twos before the last three.
GROUPS = r"[1-9]\d{0,2}(?:(?P<mark>[%s' ])(?:\d{2,3}(?P=mark))*\d{3})"
DIGITS = {
    ".": re.compile(rf"(?P<whole>\d*|{GROUPS % ','})(?:\.(?P<decimals>\d*))?"),
    ",": re.compile(rf"(?P<whole>\d*|{GROUPS % '.'})(?:,(?P<decimals>\d+))?"),
}
MISSING = re.compile(
    r"(?i)\.*|…|[-–—−]+|\*+|/|:( [a-z]{1,2})?|\$ ?-|\[[xcz]\]|\(na\)"
    r"|#?n[/.]?[adcv]\.?|n/e|s/[de]|<na>|nan|nat|null|none|missing"
)
PLAIN_SHAPE = {mark: re.compile(rf"-?[01]{{1,40}}([{mark}][01]{{1,40}})?") for mark in ".,"}
NINES = re.compile(r"-?9{2,}(\.9+)?")


@lru_cache(maxsize=4096)
def _split_number(cell: str) -> re.Match[str] | None:
    text = cell.translate(LOOK_ALIKES).removeprefix("'").strip() if len(cell) <= 80 else ""
    # In accounts, a number in brackets is negative.
    return FORMATTED_NUMBER.fullmatch(IN_BRACKETS.sub(r"-\1\2\3", text))


def read_number(cell: str, decimal: str) -> float | None:
    """Return the number in a cell under this decimal mark, or None if it is not a number."""
    if isinstance(cell, StoredNumber) or (decimal == "." and SIMPLE.fullmatch(cell)):
        value = float(cell)
    elif (parts := _split_number(cell)) and (form := DIGITS[decimal].fullmatch(parts["digits"])):
        if len(sign := parts["sign"] + parts["inner_sign"] + parts["last_sign"]) > 1:
            return None
        whole = re.sub(r"\D", "", form["whole"])
        exponent = int(parts["exponent"] or 0) + SCALES.get(parts["scale"], 0)
        value = float(f"{sign}0{whole}.{form['decimals'] or 0}e{exponent}")
    else:
        return None
    return value if math.isfinite(value) else None


def is_number(cell: str) -> bool:
    return bool(cell) and (read_number(cell, ".") is not None or read_number(cell, ",") is not None)


def _shapes_of(cells: Cells) -> tuple[np.ndarray, list[str]]:
    """Return each cell's index in a list of distinct shapes, and that list.

    A shape is the cell with the digits 2 to 9 replaced by 1: 20.75 gives 10.11. It is a number, or
    missing, exactly when its cell is, so a long column is classified by testing a few shapes.
    """
    texts = cells.tolist()
    if StoredNumber in set(map(type, texts)):  # a stored number is no evidence of the text's mark
        texts = [t.partition(".")[0] if isinstance(t, StoredNumber) else t for t in texts]
    shapes = "\0".join(texts).translate(DIGITS_TO_ONE).split("\0")[: len(texts)]
    codes, distinct = pd.factorize(np.fromiter(shapes, object, len(shapes)))
    return codes, distinct.tolist()


def are_numbers(cells: Cells) -> np.ndarray:
    codes, shapes = _shapes_of(cells)
    return np.array([*map(is_number, shapes)], dtype=bool)[codes]


def monotonic_steps(cells: Sequence[str]) -> Array:
    """Return the differences of strictly rising or falling whole numbers, or an empty array."""
    steps = np.diff(plain_numbers(cells if "".join(cells).isdecimal() else []))
    return steps if (steps > 0).all() or (steps < 0).all() else steps[:0]


def is_missing(cell: str) -> bool:
    return MISSING.fullmatch(cell) is not None


def read_values(
    series: RawSeries, decimal: str | None, missing: Collection[str | float] | None
) -> Array:
    """Return a float for each cell, NaN if missing. Notices and units are added to `series`."""
    markers = {entry.strip().casefold() for entry in missing or () if isinstance(entry, str)}
    values = None if markers or decimal == "," else _plain_values(series)
    if values is None:
        values = _formatted_values(series, decimal, markers)
    given = [entry for entry in missing or () if not isinstance(entry, str)]
    given += [float(text) for text in markers if re.fullmatch(r"-?\d+", text)]  # "-1" for -1.0
    sentinels = _guess_sentinels(series, values) if missing is None else given
    return np.where(np.isin(values, sentinels), np.nan, values)


def _plain_values(series: RawSeries) -> Array | None:
    """Return the values quickly if every cell is a number such as -12.5, and otherwise None."""
    cells = series.cells.tolist()
    if _majority_mark(Counter(subsample(cells))) != "." and "." in "".join(cells):
        return None
    if not np.isfinite(values := plain_numbers(cells)).all():
        return None
    series.assumed["decimal"] = "."
    return values


def _formatted_values(series: RawSeries, decimal: str | None, markers: set[str]) -> Array:
    cells = series.cells
    codes, shapes = _shapes_of(cells)
    present = ~np.array([*map(is_missing, shapes)])[codes]
    if markers:
        present &= [cell.casefold() not in markers for cell in cells]
    mark = decimal or _decimal_mark(series, cells[present], _count_shapes(codes[present], shapes))
    series.assumed["decimal"] = mark
    is_plain = present & np.array([bool(PLAIN_SHAPE[mark].fullmatch(s)) for s in shapes])[codes]
    texts = cells[is_plain]
    values = np.full(len(cells), np.nan)
    values[is_plain] = texts if mark == "." else [cell.replace(",", ".") for cell in texts]
    rest = {int(k): cells[k] for k in np.flatnonzero(present & ~is_plain)}
    for k, cell in rest.items():
        if (value := read_number(cell, mark)) is None:
            raise ValueError(_not_a_number_message(series, k, rest, mark))
        values[k] = value
    _record_units_and_flags(series, rest)
    percent = np.array(["%" in shape for shape in shapes])[codes] & present
    if percent.any() and len(unmarked := np.flatnonzero(present & ~percent & (values != 0))):
        series.notices.append(
            f"{cells[unmarked[0]]!r} in {series.place(unmarked[0])} has no percent sign, "
            "unlike others, and was read as it stands. 5% is read as 5."
        )
    return values


def _decimal_mark(series: RawSeries, cells: Cells, shapes: Counter[str]) -> str:
    """Return the decimal mark, judged by these cells, or else by the rest of the table.

    If neither decides, 1.234 has a decimal point, unless the file looks European or the column
    also has numbers such as 987. Then, and for 1,234 with no $ or £, raise DecimalMarkError.
    """
    if mark := _majority_mark(shapes):
        return mark
    if not (ambiguous := list(filter(_is_ambiguous, shapes))):
        return "."
    example = next(filter(_is_ambiguous, cells))
    table, rows = series.parent or (series.table, series.body)
    own = _count_shapes(*_shapes_of(table.columns[np.unique(series.columns)][:, rows].ravel()))
    others = table.columns[:, subsample(rows, 2000)][list(subsample(series.value_columns))].ravel()
    if mark := _majority_mark(own) or _majority_mark(_count_shapes(*_shapes_of(others))):
        return mark
    # Semicolons, 31.12.2020 and 5 € come from countries that may write a thousand as 1.000.
    is_european = series.table.delimiter == ";" or series.date_text(0).count(".") == 2
    is_european |= bool(re.search(rf"\d\s?{CURRENCY}$", example))
    if all("," not in shape for shape in ambiguous):
        # Beside a number such as 987, the point in 2.512 may group thousands.
        if not (is_european or any(re.fullmatch(r"-?\d{3}", shape) for shape in own)):
            return "."
    elif not is_european and re.match(r"-?[$£]", example):
        return "."
    point, comma = (f"{read_number(example, mark):.15g}" for mark in ".,")
    raise DecimalMarkError(
        f"A number such as {example!r} could be {point} or {comma}, and nothing in the file says "
        f"which. Pass decimal='.' for {point}, or decimal=',' for {comma}.",
        {f"{example} is {point}": ".", f"{example} is {comma}": ","},
    )


def _count_shapes(codes: np.ndarray, shapes: list[str]) -> Counter[str]:
    return +Counter(dict(zip(shapes, np.bincount(codes).tolist(), strict=False)))


def _is_ambiguous(cell: str) -> bool:
    """Whether a cell is a number under both marks, but not the same one."""
    return len({read_number(cell, "."), read_number(cell, ",")} - {None}) == 2


def _majority_mark(shapes: Counter[str]) -> str:
    """Return the decimal mark under which more cells are numbers, or "" for a tie."""
    point, comma = (
        sum(n for shape, n in shapes.most_common(1000) if read_number(shape, mark) is not None)
        for mark in ".,"
    )
    return "." if point > comma else "," if comma > point else ""


def _not_a_number_message(series: RawSeries, k: int, cells: dict[int, str], mark: str) -> str:
    cell = cells[k]
    found = f"In {series.place(k)}, {cell[:60]!r}"
    other = "," if mark == "." else "."
    if read_number(cell, other) is not None:
        return (
            f"{found} is not a number when the decimal mark is {mark!r}. Use one mark throughout "
            f"the column, or pass decimal={other!r} if that is the mark."
        )
    if re.search(r"\d", cell) and not cell.startswith("#"):  # so do not advise missing=
        return (
            f"{found} is not a number as it stands. Write the number alone, with any unit in the "
            "header and any note in another column."
        )
    marks = {text[:60] for text in cells.values() if not re.search(r"\d", text) or text[0] == "#"}
    return (
        f"{found} is not a number. Correct it, or if it marks a missing value, pass "
        f"missing={[cell[:60], *sorted(marks - {cell[:60]})[:9]]}."
    )


def _record_units_and_flags(series: RawSeries, cells: dict[int, str]) -> None:
    parsed = {k: parts for k, cell in cells.items() if (parts := _split_number(cell))}
    symbols = [
        (k, unit) for k, parts in parsed.items() if (unit := parts["before"] or parts["after"])
    ]
    for k, symbol in symbols:
        if symbol != symbols[0][1]:
            raise ValueError(
                f"In {series.place(k)}, {cells[k]!r} is in {symbol}, but the values before it are "
                f"in {symbols[0][1]}. Put the whole column in one unit."
            )
    if symbols:
        series.units = series.units or symbols[0][1]
    if flagged := [k for k, parts in parsed.items() if parts["flag"]]:
        series.notices.append(
            f"Flags were dropped from {len(flagged)} of the values, the first "
            f"{cells[flagged[0]]!r} in {series.place(flagged[0])}. The publisher's notes say "
            "what they mean."
        )


def _guess_sentinels(series: RawSeries, values: Array) -> list[float]:
    certain, possible = _find_sentinels(values)
    for value in certain + possible:
        where = np.flatnonzero(values == value)
        found = f"{value:.15g} occurs in {series.place(where[0])}"
        found += f" and {len(where) - 1} more" if len(where) > 1 else ""
        series.notices.append(
            f"{found}, and was taken to mean a missing value. Pass missing=[] to keep it."
            if value in certain
            else f"{found}, and was kept. If it means a missing value, pass missing=[{value:.15g}]."
        )
    return certain


def _find_sentinels(values: Array) -> tuple[list[float], list[float]]:
    """Return the values such as -999 that certainly mean "missing", and those that possibly do."""
    near = values[np.isin(np.floor(abs(values)) + 1, 10.0 ** np.arange(2, 16))]
    if not any(NINES.fullmatch(f"{value:.15g}") for value in set(near.tolist())):
        return [], []
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    ends = {*distinct[:3], *distinct[-3:]}
    nines = sorted(float(value) for value in ends if NINES.fullmatch(f"{value:.15g}"))
    certain, possible = [], []
    for value in nines:
        # Compare with the other values, omitting nines that are negative or at least half as large.
        rest = distinct[~np.isin(distinct, [n for n in nines if abs(n) >= abs(value) / 2 or n < 0])]
        if len(rest) == 0:
            continue
        low, high = rest[0], rest[-1]
        repeated = counts[distinct == value][0] > 1
        is_long = f"{value:.15g}".count("9") >= 4
        far_above = value > 3 * high and value - high > 3 * (high - low)
        if value < min(low, 0):
            far_below = low - value > (high - low) / 2
            if low >= 0 or far_below or (is_long and (repeated or value % 1)):
                certain.append(value)
            elif repeated or is_long:
                possible.append(value)
        elif value > max(high, 900):
            if far_above:
                certain.append(value)
            elif value > 1.5 * high and value - high > high - low:
                possible.append(value)
        elif value % 1 and value > 99 and far_above:
            possible.append(value)
    return certain, possible

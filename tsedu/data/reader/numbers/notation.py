"""Read cells as numbers, whatever their decimal mark, separators and signs."""

import io
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from tsedu.concepts.base import Array
from tsedu.data.reader.table import Cells, StoredNumber

SIMPLE = re.compile(r"-?\d+(\.\d+)?")
# A table for bytes.translate: NUL becomes a newline, and a byte not in a plain number becomes x.
AS_LINES = bytes(10 if not c else c if chr(c) in "-.0123456789" else ord("x") for c in range(256))
DIGITS_TO_ONE = str.maketrans("23456789", "11111111")
CURRENCY = (
    r"(?:[A-Z]{0,2}\$|[£€¥₹₽₩₺₪฿¢]|zł|Kč|kr\.?|Rs\.?|Fr\.?|Rp|руб\.?|円|元|원"
    r"|USD|EUR|GBP|JPY|CHF|AUD|CAD|NZD|CNY|INR|SEK|NOK|DKK|PLN|BRL|ZAR"
    r"|MXN|ARS|CLP|COP|HKD|SGD|KRW|IDR|THB|TRY|RUB|CZK|HUF|ILS)"
)
# A code such as EUR1 is not an amount, though EUR 1 is.
FORMATTED_NUMBER = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{CURRENCY}(?!(?<=[A-Z])\d)|%)? ?(?P<inner_sign>[-+]?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?\.?)(?P<exponent>[eE][-+]?\d+)?(?P<scale>[kKMBT])?"
    rf"(?P<last_sign>-?) ?(?P<after>{CURRENCY}|%)?"
    # Statistical offices flag values as provisional, estimated, revised and so on.
    r"(?P<flag> [bdeprsu]{1,2}| ?\([A-Za-z]\)| ?\[[a-z]\]| ?[*#†‡§^]{1,3}|[ePpRrE])?"
)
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


class NumberParts(NamedTuple):
    """The parts of a formatted number. `digits` still has its separators."""

    negative: bool
    digits: str
    exponent: int
    symbol: str
    flag: str


@lru_cache(maxsize=4096)
def split_number(cell: str) -> NumberParts | None:
    if len(cell) > 80:
        return None
    text = cell.translate(LOOK_ALIKES).removeprefix("'").strip()
    # In accounts, a number in brackets is negative.
    text = re.sub(rf"^({CURRENCY}?) ?\(([^-+()]+)\)(%?)$", r"-\1\2\3", text)
    match = FORMATTED_NUMBER.fullmatch(text)
    if not match or len(signs := match["sign"] + match["inner_sign"] + match["last_sign"]) > 1:
        return None
    exponent = int((match["exponent"] or "e0")[1:]) + SCALES.get(match["scale"], 0)
    symbol = match["before"] or match["after"] or ""
    return NumberParts(signs == "-", match["digits"], exponent, symbol, match["flag"] or "")


def read_number(cell: str, decimal: str) -> float | None:
    """Return the number in a cell under this decimal mark, or None if it is not a number."""
    if isinstance(cell, StoredNumber) or (decimal == "." and SIMPLE.fullmatch(cell)):
        value = float(cell)
    elif (parts := split_number(cell)) and (form := DIGITS[decimal].fullmatch(parts.digits)):
        whole = re.sub(r"\D", "", form["whole"])
        value = float(f"0{whole}.{form['decimals'] or 0}e{parts.exponent}")
        value = -value if parts.negative else value
    else:
        return None
    return value if math.isfinite(value) else None


def is_number(cell: str) -> bool:
    return bool(cell) and (read_number(cell, ".") is not None or read_number(cell, ",") is not None)


def shapes_of(cells: Cells) -> tuple[np.ndarray, list[str]]:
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
    codes, shapes = shapes_of(cells)
    return np.array([*map(is_number, shapes)], dtype=bool)[codes]


def plain_numbers(cells: Sequence[str] | Cells) -> Array:
    """Convert cells such as -12.5 to floats in bulk. Any other cell gives NaN."""
    texts = cells.tolist() if isinstance(cells, np.ndarray) else cells
    text = "\0".join(texts).encode(errors="replace").translate(AS_LINES) + b"\n"
    codes = np.frombuffer(bytearray(text), np.uint8)
    sizes = np.diff(np.flatnonzero(codes == ord("\n")), prepend=-1)
    if b"x" in text:
        is_invalid = np.logical_or.reduceat(codes == ord("x"), sizes.cumsum() - sizes)
        text = codes[~np.repeat(is_invalid, sizes) | (codes == ord("\n"))].tobytes()
    # pandas is exact up to 15 digits. It raises an error at a cell such as 1-2.
    if len(texts) > 500 and sizes.max() <= 16:
        with suppress(ValueError):
            table = pd.read_csv(io.BytesIO(b"v\n" + text), dtype=float, skip_blank_lines=False)
            return table["v"].to_numpy(copy=True)
    with suppress(ValueError):
        return np.array([line or b"nan" for line in text.split(b"\n")[: len(texts)]], dtype=float)
    return np.array([float(cell) if SIMPLE.fullmatch(cell) else np.nan for cell in texts])


def monotonic_steps(cells: Sequence[str]) -> Array:
    """Return the differences of strictly rising or falling whole numbers, or an empty array."""
    steps = np.diff(plain_numbers(cells if "".join(cells).isdecimal() else []))
    return steps if (steps > 0).all() or (steps < 0).all() else steps[:0]


def is_missing(cell: str) -> bool:
    return MISSING.fullmatch(cell) is not None

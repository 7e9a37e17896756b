"""A column of text cells: samples of it, and its plain numbers."""

import io
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, TypeAlias, TypeVar

import numpy as np
import pandas as pd

from tsedu.concepts.base import Array

Cells: TypeAlias = np.ndarray  # of str objects
Items = TypeVar("Items", bound=Sequence[Any] | np.ndarray)
SIMPLE = re.compile(r"-?\d+(\.\d+)?")
# A table for bytes.translate: NUL becomes a newline, and a byte not in a plain number becomes x.
AS_LINES = bytes(10 if not c else c if chr(c) in "-.0123456789" else ord("x") for c in range(256))
WHOLE_FLOAT = re.compile(r"\d+[.,]0+|\d\.\d{15,}e\+0\d")  # the second is from np.savetxt


class StoredDate(str):
    """The ISO text of a workbook's date cell. It is read even if `date_format` does not fit."""


def subsample(items: Items, count: int = 200) -> Items:
    """Return about `count` evenly spaced items, enough to tell what a column holds."""
    stride = max(1, len(items) // count) | 1  # odd, in case two kinds of row alternate
    return items[::stride]  # type: ignore[return-value]


def nonblank(cells: Cells, count: int = 200) -> list[str]:
    """Return about `count` evenly spaced cells from those that are not blank."""
    sample = subsample(cells, 10 * count)
    sample = sample if sample.astype(bool).sum() >= count else cells
    return subsample(sample[sample.astype(bool)], count).tolist()


def share(items: Iterable[object]) -> float:
    """Return the share of the items that are true, or 0 if there are none."""
    flags = [*map(bool, items)]
    return sum(flags) / max(len(flags), 1)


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


def without_zero_decimals(cells: Cells) -> Cells:
    """Write 2018.0 as 2018, if all the numbers are whole. Otherwise return `cells` itself."""

    def shorten(cell: str) -> str:
        is_float = WHOLE_FLOAT.fullmatch(cell)
        return repr(float(cell.replace(",", "."))).removesuffix(".0") if is_float else cell

    floats = [cell for cell in nonblank(cells) if re.fullmatch(r"\d+[.,][\de+]+", cell)]
    if not floats or not all(shorten(cell).isdecimal() for cell in floats):
        return cells
    codes, distinct = pd.factorize(cells)
    return np.array([*map(shorten, distinct)], dtype=object)[codes]

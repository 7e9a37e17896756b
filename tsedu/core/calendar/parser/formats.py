"""Read dates by a format such as "%d/%m/%Y", given by the user or guessed for speed."""

import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from typing import TypeAlias

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from tsedu.core.calendar.parser import words
from tsedu.core.calendar.parser.cells import Cells, StoredDate, subsample
from tsedu.core.calendar.parser.spellings import read_stamp
from tsedu.core.calendar.parser.stamps import Stamp, Stamps, from_times, keys, pack, take

Reader: TypeAlias = Callable[[str], Stamp | None]
WORD = re.compile(r"[^\W\d_]+")
ZONE = re.compile(r"(Z|[-+]\d\d(:?\d\d)?)$")


def check_format(form: str) -> None:
    """Raise an error unless `form` is a strftime format that can identify a date."""
    example = "such as '%d/%m/%Y', '%Y %m %d %H' or '%Y-%q'"
    if not isinstance(form, str):
        raise TypeError(f"date_format must be text, {example}, not {form!r}.")
    codes = re.findall("%(.?)", form.replace("%%", ""))
    known = set(codes) <= set("YyGmbBqdjVWUuwaAHIpMSfzZ") and len(set(codes)) == len(codes)
    if not (known and {*"YyG"} & {*codes}):
        raise ValueError(
            f"date_format={form!r} must have a year, and no part twice, in the codes of "
            f"strftime, {example}. %m is the month and %M the minute."
        )
    if "M" in codes and not {*"HI"} & {*codes}:
        raise ValueError(f"In date_format={form!r}, %M is the minute. The month is %m.")


def format_reader(form: str) -> Reader:
    """Return a reader for a strptime format. It also accepts %q, a week with no day, and 24:00."""
    unit = "D" if re.search("%[djVWU]", form) else "M" if re.search("%[mbB]", form) else "Y"
    has_quarter = "%q" in form
    no_weekday = bool(re.search("%[VWU]", form)) and not re.search("%[uwaA]", form)
    form = form.replace("%Y", "%G") if "%V" in form else form.replace("%q", "%m")
    cell_suffix, form_suffix = (" 1", " %u") if no_weekday else ("", "")  # a week starts on Monday
    has_month_name = bool(re.search("%[bB]", form))
    form = form.replace("%B", "%b")

    def read(cell: str) -> Stamp | None:
        text = WORD.sub(_english_month, cell) if has_month_name else cell
        for variant, extra in ((form, 0), (form.replace("%H", "24"), 86400)):
            with suppress(ValueError):
                time = datetime.strptime(text + cell_suffix, variant + form_suffix)
                year = time.year % 100 if "%y" in form and not no_weekday else time.year
                if has_quarter:
                    return Stamp.of_part("Q", year, time.month)
                clock = time - time.replace(hour=0, minute=0, second=0, microsecond=0)
                zone = np.nan if (offset := time.utcoffset()) is None else offset.total_seconds()
                return Stamp(unit, year, time.month, time.day, clock.total_seconds() + extra, zone)
        return read_stamp(cell) if isinstance(cell, StoredDate) else None

    return read


def _english_month(word: re.Match[str]) -> str:
    month = words.MONTHS.get(words.normalise(word[0]))
    return f"{datetime(2000, month, 1):%b}" if month else word[0]


def read_all(cells: Cells, read: Reader, form: str | None = None) -> Stamps:
    """Return `read(cell)` for each cell, using pandas where it agrees with `read` on a sample."""
    sample = subsample(cells, 2000)
    if len(set(sample)) == len(sample):  # so looking for repeats would cost more than it saves
        return _read_each(cells, read, form)
    codes, distinct = pd.factorize(cells)
    return take(_read_each(distinct, read, form), codes)


def _read_each(cells: Cells, read: Reader, form: str | None) -> Stamps:
    sample = np.array([cell for cell in subsample(cells, 20) if read(cell)], dtype=object)
    if not len(sample):
        return pack(map(read, cells))
    expected, example = pack(map(read, sample)), str(sample[0])
    same_zone = np.nan_to_num(expected.zone) == np.nan_to_num(expected.zone[0])
    # With the offset from UTC as fixed text, a cell that has another is left to `read`.
    zone = match[0] if (match := ZONE.search(example)) else "%z"
    for guess in [form] if form else _guess_formats(example):
        if re.search("%[zZ]", guess := guess.replace("%z", zone)):
            continue
        with suppress(ValueError):  # a format that pandas does not know
            template = Stamp(*expected[0].item())
            if (keys(_read_bulk(sample, guess, template)) == keys(expected))[same_zone].all():
                stamps = _read_bulk(cells, guess, template)
                rest = np.flatnonzero(stamps.unit == "")
                stamps[rest] = pack(map(read, cells[rest]))
                return stamps
    return pack(map(read, cells))


def _guess_formats(text: str) -> list[str]:
    """Return pandas' guesses at the format of a date: month first, then day first."""
    with warnings.catch_warnings(action="ignore"):  # pandas warns when the day cannot be first
        orders = [False] if re.match(r"\d{4}", text) else [False, True]
        forms = [guess_datetime_format(text, dayfirst) for dayfirst in orders]
    return [form for form in forms if form and "%Y" in form]


def _read_bulk(cells: Cells, form: str, template: Stamp) -> Stamps:
    has_stored = StoredDate in set(map(type, cells.tolist()))  # pandas takes only a plain str
    texts = np.array([*map(str, cells)], dtype=object) if has_stored else cells
    clock = pd.to_datetime(texts, format=form, errors="coerce", cache=False).to_numpy("M8[us]")
    stamps = from_times(clock, template)
    if template.either_order and form.find("%m") < form.find("%d"):
        stamps.month, stamps.day = stamps.day.copy(), stamps.month.copy()
    # pandas takes "now" and "today" for dates under any format.
    is_now = abs(clock - np.datetime64(datetime.now())) < np.timedelta64(1, "D")
    stamps.unit[is_now | (stamps.year < 1000) | (stamps.year > 2999)] = ""
    return stamps

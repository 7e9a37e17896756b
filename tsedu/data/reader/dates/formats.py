"""Read dates by a format such as "%d/%m/%Y": one that is given, or a guess that saves time."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from typing import TypeAlias

import numpy as np
import pandas as pd

from tsedu.core.calendar.labels import guessed_formats
from tsedu.data.reader import words
from tsedu.data.reader.dates.spellings import part_of_year, read_stamp
from tsedu.data.reader.stamps import Stamp, Stamps, from_times, keys, pack, read_distinct
from tsedu.data.reader.table import Cells, StoredDate, spread

Reader: TypeAlias = Callable[[str], Stamp | None]
WORD = re.compile(r"[^\W\d_]+")
LONG = 2000  # a column of so many cells is worth reading in bulk


def check_format(form: str) -> None:
    """Refuse a format that can read no date."""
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


def formatted(form: str) -> Reader:
    """A reader for a strptime format, which also takes %q, a week with no day, and hour 24."""
    unit = "D" if re.search("%[djVWU]", form) else "M" if re.search("%[mbB]", form) else "Y"
    quarter = "%q" in form
    monday = bool(re.search("%[VWU]", form)) and not re.search("%[uwaA]", form)
    form = form.replace("%Y", "%G") if "%V" in form else form.replace("%q", "%m")
    named = bool(re.search("%[bB]", form))
    form = form.replace("%B", "%b")

    def read(cell: str) -> Stamp | None:
        text = WORD.sub(_abbreviated, cell) if named else cell
        for variant, extra in ((form, 0), (form.replace("%H", "24"), 86400)):
            with suppress(ValueError):
                time = datetime.strptime(text + " 1" * monday, variant + " %u" * monday)
                year = time.year % 100 if "%y" in form and not monday else time.year
                if quarter:
                    return part_of_year("Q", year, time.month)
                clock = time - time.replace(hour=0, minute=0, second=0, microsecond=0)
                zone = np.nan if (offset := time.utcoffset()) is None else offset.total_seconds()
                return Stamp(unit, year, time.month, time.day, clock.total_seconds() + extra, zone)
        return read_stamp(cell) if isinstance(cell, StoredDate) else None

    return read


def _abbreviated(word: re.Match[str]) -> str:
    month = words.MONTHS.get(words.plain(word[0]))
    return f"{datetime(2000, month, 1):%b}" if month else word[0]


def read_all(cells: Cells, read: Reader, form: str | None = None) -> Stamps:
    """The stamp of each cell. In a long column, pandas reads those that it reads alike."""
    varied = len(cells) > LONG and len(set(cells[:LONG])) > LONG / 100  # unlike a column of years
    sample = [cell for cell in spread(cells, 60)[1:] if read(cell)] if varied else []
    expected = pack(map(read, sample))
    if sample and not np.ptp(expected.zone) > 0:  # offsets from UTC that change are left to `read`
        for guess in [form] if form else guessed_formats(sample[0]):
            with suppress(ValueError):  # a format that pandas does not know
                if (keys(_in_bulk(np.array(sample), guess, expected)) == keys(expected)).all():
                    stamps = _in_bulk(cells, guess, expected)
                    rest = np.flatnonzero(stamps.unit == "")
                    stamps[rest] = read_distinct(read, cells[rest])
                    return stamps
    return read_distinct(read, cells)


def _in_bulk(cells: Cells, form: str, model: Stamps) -> Stamps:
    utc = pd.to_datetime(cells, format=form, errors="coerce", utc=True, cache=False)
    zone = np.timedelta64(int(np.nan_to_num(model.zone[0])), "s")
    clock = utc.tz_localize(None).to_numpy("M8[us]") + zone
    stamps = from_times(clock, model)
    if model.either_order[0] and form.find("%m") < form.find("%d"):
        stamps.month, stamps.day = stamps.day.copy(), stamps.month.copy()
    # pandas takes "now" and "today" for dates under any format.
    is_now = abs(clock - np.datetime64(datetime.now())) < np.timedelta64(1, "D")
    stamps.unit[is_now | (stamps.year < 1000) | (stamps.year > 2999)] = ""
    return stamps

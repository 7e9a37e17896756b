"""Choose how to read a column as dates. Whether 1945.25 is a date depends on the other cells."""

import re
from calendar import isleap
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from functools import partial
from itertools import pairwise
from statistics import median

import numpy as np

from tsedu.core.calendar.parser import words
from tsedu.core.calendar.parser.cells import Cells, nonblank, plain_numbers, share
from tsedu.core.calendar.parser.formats import Reader, format_reader, read_all
from tsedu.core.calendar.parser.spellings import FINANCIAL_YEAR, is_financial_year, read_stamp
from tsedu.core.calendar.parser.stamps import MONTHS_IN, UNIT_NAMES, Stamp, Stamps, from_times

NUMBER = re.compile(r"\d+([.,]\d+)?")
DECIMAL_YEAR = re.compile(r"([12]\d{3})(?:[.,](\d+))?")
YEAR_LAST = re.compile(r"([0-3]?\d)([0-3]\d)((?:19|20)\d\d)")
WITH_HOUR = re.compile(r"((?:19|20)\d\d(?:0\d|1[0-2])[0-3]\d)([0-2]\d)([0-5]\d)?([0-5]\d)?")
YEAR_AND_PART = re.compile(r"([12]\d{3})[-/:., _]?(\d\d?)")
PART_AND_YEAR = re.compile(r"(\d\d?)[-/:. _]([12]\d{3})")
YEAR_AND_DAY = re.compile(r"((?:19|20)\d\d)[-/ ]?([0-3]\d\d)")
YEAR_PREFIX = re.compile(r"(?i)^(year|yr|yyyy|jahr)[-_/ ]*(?=[hkmqw])")  # of yearweek or YYYYQQ


def read_time_column(cells: Cells, name: str) -> tuple[Stamps, bool] | None:
    """Return the stamps and whether the cells are plain numbers, or None if they are not dates."""
    sample = [cell for cell in nonblank(cells) if re.search(r"\d", cell)]
    numbers = [cell for cell in sample if NUMBER.fullmatch(cell)]
    texts = (cell for cell in sample if not NUMBER.fullmatch(cell))
    text_dates = [cell for cell in texts if read_stamp(cell) or is_financial_year(cell)]
    is_numeric = len(numbers) > 4 * len(text_dates)
    reader = _part_reader(cells, numbers if is_numeric else sample, name) or (
        _number_reader(cells, numbers) if is_numeric else _text_reader(text_dates)
    )
    stamps = read_all(cells, reader) if reader else None
    stamps = _read_serial_times(cells, numbers, name) if stamps is None and is_numeric else stamps
    return None if stamps is None else (stamps, is_numeric)


def part_notice(stamps: Stamps, text: str, name: str) -> list[str]:
    """Return a notice if the first date, `text`, looks like a month but was not read as one."""
    is_padded = re.fullmatch(r"0\d[-/:. _]\d{4}|\d{4}[-/:., _]?0\d([.,]0+)?", text)
    is_named = words.is_called(YEAR_PREFIX.sub("", name), words.QUARTER | words.HALF)
    if stamps.unit[0] not in ("Q", "H") or not is_padded or is_named:
        return []
    return [
        f"Dates such as {text!r} were read as {UNIT_NAMES[stamps.unit[0]]}, since no later month "
        "occurs in any year. If they are months, write them with the month's name."
    ]


def _most_match(pattern: re.Pattern[str] | str, cells: Sequence[str]) -> bool:
    return share(map(re.compile(pattern).fullmatch, cells)) >= 0.8


def _text_reader(sample: Sequence[str]) -> Reader | None:
    if not sample:
        return None
    may_be_a_month = len(set(sample)) == 1 and re.search(r"\D(0\d|1[0-2])$", sample[0])  # 2011-12
    if all(map(is_financial_year, sample)) and not may_be_a_month:
        return _regex_reader(FINANCIAL_YEAR, r"\1")
    return read_stamp


def year_and_part(cell: str) -> tuple[int, int] | None:
    """Return the two numbers of 201501, 2015-1 or 01/2015, or None for any other cell."""
    if match := YEAR_AND_PART.fullmatch(cell):
        return int(match[1]), int(match[2])
    return (int(match[2]), int(match[1])) if (match := PART_AND_YEAR.fullmatch(cell)) else None


def _part_reader(cells: Cells, sample: Sequence[str], name: str) -> Reader | None:
    """Return a reader if the 02 of 201502 is a quarter, half or week, or 2015002 is a day."""
    name = YEAR_PREFIX.sub("", name)
    if not sample or all(map(is_financial_year, sample)) or words.is_called(name, words.MONTH):
        return None
    is_time = words.is_called(name, words.TIME)
    if is_time and _most_match(YEAR_AND_DAY, sample):
        return _regex_reader(YEAR_AND_DAY, r"\1 \2", format_reader("%Y %j"))
    if share(map(year_and_part, sample)) < 0.8:
        return None
    pairs = sorted(filter(None, map(year_and_part, set(cells))))
    (first, lowest), (last, highest) = pairs[0], pairs[-1]
    parts = {part for _, part in pairs}
    is_decimal = _most_match(r"\d{4}[.,]\d+", sample)  # 2015.25 is no week
    for letter in "HQ" if is_decimal else "HQW":
        header, counts = words.PARTS_OF_YEAR[letter]
        if min(parts) < 1 or max(parts) > max(counts):
            continue
        # With no header to say so, the count must start again in a new year, with few gaps.
        span = (last - first) * min(counts) + highest - lowest + 1
        cycles = first < last and min(parts) == 1 and max(parts) in counts
        if words.is_called(name, header) or (cycles and len(pairs) > max(3, 0.8 * span)):
            return partial(_read_year_and_part, letter)
    return None


def _read_year_and_part(letter: str, cell: str) -> Stamp | None:
    return read_stamp(f"{pair[0]}{letter}{pair[1]}" if (pair := year_and_part(cell)) else cell)


def _number_reader(cells: Cells, sample: Sequence[str]) -> Reader | None:
    if _most_match(r"[12]\d{3}", sample) and not re.search(r"[.,]\d*[1-9]", " ".join(sample)):
        return read_stamp
    if _most_match(DECIMAL_YEAR, sample):
        return _decimal_year_reader(list(filter(DECIMAL_YEAR.fullmatch, cells[:5000])))
    if _most_match(r"[12]\d{3}(0[1-9]|1[0-2])([0-3]\d)?|[12]\d{3}", sample):
        return _regex_reader(r"([12]\d{3})(\d\d)?(\d\d)?", r"\1 \2 \3")  # 202001 or 20200131
    if _most_match(WITH_HOUR, sample):  # 2020013123, 202001312359 or 20200131235959
        template = {10: r"\1 \2:00", 12: r"\1 \2:\3"}.get(len(sample[-1]), r"\1 \2:\3:\4")
        return _regex_reader(WITH_HOUR, template)
    if _most_match(YEAR_LAST, sample):
        return _regex_reader(YEAR_LAST, r"\1/\2/\3")  # 31012020, or 1022020 for 01022020
    if _most_match(r"(0?[1-9]|1[0-2])\.(19|20)\d\d", sample):
        return lambda cell: read_stamp(cell.replace(".", "/"))
    return None


def _regex_reader(
    pattern: re.Pattern[str] | str, template: str, then: Reader = read_stamp
) -> Reader:
    """Return a reader that rewrites a cell by `template` and passes it to `then`."""

    def read(cell: str) -> Stamp | None:
        match = re.fullmatch(pattern, cell)
        return then(match.expand(template)) if match else None

    return read


def _read_serial_times(cells: Cells, sample: Sequence[str], name: str) -> Stamps | None:
    """Read spreadsheet day numbers, or Unix times in s, ms, µs or ns. Return None for others."""
    is_time = words.is_called(name, words.TIME)
    if _most_match(r"[1-6]\d{4}([.,]\d+)?", sample):
        origin, seconds_each = "1899-12-30", 86400.0
        days = _from_epoch(origin, seconds_each, np.array([*set(sample)], dtype=object)).day
        by_month = len(days) > 5 and (days.max() == 1 or days.min() > 27)
        in_order = sorted(sample) in (sample, sample[::-1])
        is_sequence = is_time and words.normalise(name) != "time" and in_order
        if not (by_month or is_sequence or words.is_called(name, words.DATE)):
            return None
    elif is_time and _most_match(r"\d{9,10}(\d{3}){0,3}([.,]\d+)?", sample):
        digits = len(re.split("[.,]", sample[len(sample) // 2])[0])
        origin, seconds_each = "1970-01-01", 0.001 ** max(0, digits // 3 - 3)
    else:
        return None
    return _from_epoch(origin, seconds_each, cells)


def _from_epoch(origin: str, seconds_each: float, cells: Cells) -> Stamps:
    numbers = plain_numbers(cells)
    unparsed = np.isnan(numbers)
    numbers[unparsed] = plain_numbers([cell.replace(",", ".") for cell in cells[unparsed]])
    seconds = (numbers * seconds_each).round(0 if seconds_each > 1 else 3)  # days are inexact
    elapsed = np.where(abs(seconds) < 1e10, (1e3 * seconds).round(), np.nan).astype("m8[ms]")
    return from_times(np.datetime64(origin) + elapsed, Stamp("D", 0))


def _decimal_year_reader(cells: list[str]) -> Reader | None:
    times = sorted({float(cell.replace(",", ".")) for cell in cells})
    if len(times) < 2:
        return None
    decimals = {re.sub(r"^\d+[.,]?", "", cell) for cell in cells}
    if all(1 <= round(100 * (time % 1), 6) <= 12 for time in times) and all(
        len(digits) <= 2 for digits in decimals
    ):  # 1871.01 is January, and 1871.1 October
        return _fraction_reader(lambda year, fraction: Stamp("M", year, round(100 * fraction)))
    if {"9", "11"} <= decimals <= {str(month) for month in range(1, 13)}:
        return lambda cell: read_stamp(re.sub("[.,]", "-", cell))
    step = median(b - a for a, b in pairwise(times))
    for unit, months in MONTHS_IN.items():
        if abs(12 * step / months - 1) < 0.21 or (unit == "Y" and step > 1):
            return _fraction_reader(partial(_part_containing, unit))
    is_finer = abs(52.18 * step - 1) < 0.1 or abs(365.25 * step - 1) < 0.2  # weeks, or days
    return _fraction_reader(_day_containing) if is_finer else None


def _fraction_reader(convert: Callable[[int, float], Stamp]) -> Reader:
    def read(cell: str) -> Stamp | None:
        match = DECIMAL_YEAR.fullmatch(cell)
        return convert(int(match[1]), float(f"0.{match[2] or 0}")) if match else None

    return read


def _part_containing(unit: str, year: int, fraction: float) -> Stamp:
    # The fraction marks the period's start or middle. Adding 0.25 allows for a start rounded down.
    parts = 12 // MONTHS_IN[unit]
    return Stamp.of_part(unit, year, min(int(fraction * parts + 0.25), parts - 1) + 1)


def _day_containing(year: int, fraction: float) -> Stamp:
    day = datetime(year, 1, 1) + timedelta(days=int(fraction * (365 + isleap(year)) + 0.25))
    return Stamp("D", day.year, day.month, day.day)

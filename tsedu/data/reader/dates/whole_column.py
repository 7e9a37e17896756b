"""Choose how to read a column as dates. Whether 1945.25 is a date depends on the other cells."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from functools import partial
from itertools import pairwise
from statistics import median

import numpy as np
import pandas as pd

from tsedu.core.calendar.labels import FINANCIAL_YEAR, is_financial_year, is_monotonic
from tsedu.data.reader import words
from tsedu.data.reader.dates.formats import Reader, read_all
from tsedu.data.reader.dates.spellings import part_of_year, read_stamp
from tsedu.data.reader.numbers import plain_numbers
from tsedu.data.reader.stamps import MONTHS_IN, Stamp, Stamps, from_times, pack
from tsedu.data.reader.table import Cells, nonblank

NUMBER = re.compile(r"\d+([.,]\d+)?")
DECIMAL_YEAR = re.compile(r"([12]\d{3})(?:[.,](\d+))?")
YEAR_LAST = re.compile(r"([0-3]?\d)([0-3]\d)((?:19|20)\d\d)")
WITH_HOUR = re.compile(r"((?:19|20)\d\d(?:0\d|1[0-2])[0-3]\d)([0-2]\d)([0-5]\d)?([0-5]\d)?")
YEAR_AND_PART = re.compile(r"([12]\d{3})[-/:. ]?([1-4])")


def read_time_column(cells: Cells, name: str) -> tuple[Stamps, bool] | None:
    """Return the stamps and whether the cells are plain numbers, or None if they are not dates."""
    sample = [cell for cell in nonblank(cells) if re.search(r"\d", cell)]
    numbers = [cell for cell in sample if NUMBER.fullmatch(cell)]
    texts = (cell for cell in sample if not NUMBER.fullmatch(cell))
    text_dates = [cell for cell in texts if read_stamp(cell) or is_financial_year(cell)]
    is_numeric = len(numbers) > 4 * len(text_dates)
    reader = _number_reader(cells, numbers, name) if is_numeric else _text_reader(text_dates)
    stamps = read_all(cells, reader) if reader else None
    stamps = _read_serial_times(cells, numbers, name) if stamps is None and is_numeric else stamps
    return None if stamps is None else (stamps, is_numeric)


def _most_match(pattern: re.Pattern[str] | str, cells: Sequence[str]) -> bool:
    return sum(map(bool, map(re.compile(pattern).fullmatch, cells))) >= 0.8 * len(cells)


def _text_reader(sample: Sequence[str]) -> Reader | None:
    if not sample:
        return None
    may_be_a_month = len(set(sample)) == 1 and re.search(r"\D(0\d|1[0-2])$", sample[0])  # 2011-12
    if all(map(is_financial_year, sample)) and not may_be_a_month:
        return _regex_reader(FINANCIAL_YEAR, r"\1")
    return _regex_reader(YEAR_AND_PART, r"\1Q\2") if _are_quarters(sample) else read_stamp


def _are_quarters(sample: Sequence[str]) -> bool:
    """Whether the cells are quarters: all of 2020-1 to 2020-4 occur, and more than one year."""
    matches = [match for cell in sample if (match := YEAR_AND_PART.fullmatch(cell))]
    parts, years = {m[2] for m in matches}, {m[1] for m in matches}
    return len(matches) == len(sample) and len(parts) == 4 and len(years) > 1


def _number_reader(cells: Cells, sample: Sequence[str], name: str) -> Reader | None:
    if _most_match(r"[12]\d{3}", sample) and not re.search(r"[.,]\d*[1-9]", " ".join(sample)):
        return read_stamp
    if _most_match(DECIMAL_YEAR, sample):
        return _decimal_year_reader(list(filter(DECIMAL_YEAR.fullmatch, cells[:5000])))
    if _are_quarters(sample):
        return _regex_reader(YEAR_AND_PART, r"\1Q\2")
    if words.is_called(name, words.WEEK) and _most_match(r"[12]\d{3}[0-5]\d", sample):
        return lambda cell: read_stamp(f"{cell[:4]}W{cell[4:]}")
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


def _regex_reader(pattern: re.Pattern[str] | str, template: str) -> Reader:
    """Return a reader that rewrites a cell by `template` and passes it to `read_stamp`."""

    def read(cell: str) -> Stamp | None:
        match = re.fullmatch(pattern, cell)
        return read_stamp(match.expand(template)) if match else None

    return read


def _read_serial_times(cells: Cells, sample: Sequence[str], name: str) -> Stamps | None:
    """Read spreadsheet day numbers, or Unix times in s, ms, µs or ns. Return None for others."""
    is_time = words.is_called(name, words.TIME)
    if _most_match(r"[1-6]\d{4}([.,]\d+)?", sample):
        origin, seconds_each = "1899-12-30", 86400.0
        days = _from_epoch(origin, seconds_each, np.array([*set(sample)], dtype=object)).day
        by_month = len(days) > 5 and (days.max() == 1 or days.min() > 27)
        is_sequence = is_time and words.normalise(name) != "time" and is_monotonic(pd.Index(sample))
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
    return from_times(np.datetime64(origin) + elapsed, pack([Stamp("D", 0)]))


def _decimal_year_reader(cells: list[str]) -> Reader | None:
    times = sorted({float(cell.replace(",", ".")) for cell in cells})
    if len(times) < 2:
        return None
    if _are_quarters(cells):
        return _regex_reader(YEAR_AND_PART, r"\1Q\2")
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
    return part_of_year(unit, year, min(int(fraction * parts + 0.25), parts - 1) + 1)


def _day_containing(year: int, fraction: float) -> Stamp:
    start = datetime(year, 1, 1)
    days = (start.replace(year=year + 1) - start).days
    day = start + timedelta(days=int(fraction * days + 0.25))
    return Stamp("D", day.year, day.month, day.day)

"""Parse one cell as a date. The century and the order of day and month are decided later."""

import re

from tsedu.core.calendar.parser import words
from tsedu.core.calendar.parser.stamps import Stamp

ISO_DATE = re.compile(r"([12]\d{3})-(\d\d)-(\d\d)(?:[ T]([01]\d|2[0-3]):([0-5]\d):([0-5]\d))?")
FINANCIAL_YEAR = re.compile(r"(?:FY ?)?([12]\d{3}) ?[-/–] ?(?:[12]\d)?(\d\d)")
PLAIN_NUMBER = re.compile(r"[-+]?[\d.,]*(e[-+]?\d+)?")
DECIMAL = re.compile(r"-?\d+\.\d+")
FOOTNOTE = re.compile(
    r"\s*(\*+|\[[^\]]*\]|\([a-z\d]{1,4}\)| \d\)|(?<=\d)\s*[pre]|(?<=[a-z]) [pre])$"
)
AS_HYPHENS = str.maketrans(dict.fromkeys("年月日년월일–—‐‑−", "-"))
ASIAN_QUARTER = re.compile("第?([1-4一二三四])(?:季度?|四半期|분기)")
ORDINAL = re.compile(r"(?<=\d)\.?(o|°|e|eme)(?= ?(trim|sem))")  # 1º trimestre
DOTTED_CLOCK = re.compile(r"(?<=\d{4} )(\d\d?)\.(\d\d)\.(\d\d)$")
CLOCK = re.compile(
    r"(?:,? |(?<=\d)t)(?:at )?(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)?"
    r" ?(z|utc|msk|[a-z]{1,3}t)? ?(?:([-+])(\d\d):?(\d\d)?)?$"
)
WORD_CODES = {"Q": words.QUARTER, "H": words.HALF, "m": words.MONTH, "W": words.WEEK}


def read_stamp(cell: str) -> Stamp | None:
    """Return the date in a cell, or None. The only plain number that is a date is a year."""
    if iso := ISO_DATE.fullmatch(cell):
        year, month, day, hours, minutes, seconds = map(int, iso.groups("0"))
        return Stamp("D", year, month, day, 3600 * hours + 60 * minutes + seconds)
    if len(cell) > 60 or DECIMAL.fullmatch(cell):  # the commonest cell, so it is settled early
        return None
    text = ASIAN_QUARTER.sub(lambda m: f"q{'1234一二三四'.index(m[1]) % 4 + 1}", cell)
    text = words.normalise(re.sub("(年度?|년)$", "", text).translate(AS_HYPHENS))
    text = DOTTED_CLOCK.sub(r"\1:\2:\3", ORDINAL.sub(" ", text))
    text = FOOTNOTE.sub("", text).removeprefix("x").strip("'")  # R writes X1960
    if re.fullmatch(r"[12]\d{3}", text):
        return Stamp("Y", int(text))
    if text.count(".") < 2 and PLAIN_NUMBER.fullmatch(text):
        return None
    clock = CLOCK.search(text)
    stamp = _read_date(text[: clock.start()] if clock else text)
    return _with_clock(stamp, clock) if stamp and clock else stamp


def is_financial_year(text: str) -> bool:
    """Whether a label names a financial year, as 2012-13 and 2012/2013 do."""
    match = FINANCIAL_YEAR.fullmatch(text)
    return match is not None and (int(match[1]) + 1) % 100 == int(match[2])


def _read_date(text: str) -> Stamp | None:
    if not re.fullmatch(r"[a-z\d][-a-z\d/.,:'_ ]*", text):
        return None
    # Neither 2020-01,5 nor 2021 11.5 is a date: each is a date and a value.
    marks = re.findall(r"\D+", text.rstrip(".")) if not re.search("[a-z]|-$", text) else []
    if re.search(r",\d{1,3}$", text) or len({mark.strip() for mark in marks}) > 1:
        return None
    if re.fullmatch(r"[12]\d{7}", text):  # the date before a time of day
        return Stamp("D", int(text[:4]), int(text[4:6]), int(text[6:]))
    tokens = [token for token in re.findall(r"\d+|[a-z]+", text) if token not in words.FILLER]
    # The form has a letter for each token: Y a year, n a small number, M a month's name, and so on.
    form = "".join(map(_token_code, tokens))
    years = [int(token) for token, kind in zip(tokens, form, strict=True) if kind == "Y"]
    small = [int(token) for token, kind in zip(tokens, form, strict=True) if kind == "n"]
    month = words.MONTHS[tokens[form.index("M")]] if "M" in form else 0
    match form:
        case "Ynn":
            return Stamp("D", years[0], small[0], small[1])
        case "nnY" | "nnn":
            year = (years or small)[-1]
            return Stamp("D", year, small[1], small[0], either_order=True)
        case "nMY" | "MnY" | "YMn" | "nMn" | "Mnn":
            return Stamp("D", (years or small)[-1], month, small[0])
        case "YM" | "MY" | "Mn" | "nM":
            return Stamp("M", (years or small)[0], month)
        case "MMY" | "YMM" if words.MONTHS[tokens[form.rindex("M")]] == month + 2:  # Jan-Mar
            return Stamp("M", years[0], month)
        case "Ymn" if small[0] == 13:  # the yearly average, in US labour statistics
            return Stamp("Y", years[0])
        case "Yn" | "nY" | "Ymn":
            return Stamp("M", years[0], small[0])
        case "YQn" | "QnY" | "nQY" | "YnQ" | "YHn" | "HnY" | "nHY":
            return Stamp.of_part("Q" if "Q" in form else "H", years[0], small[0])
        case "Qnn" | "nQn":
            year_first = len(tokens[0]) == 2 and form == "nQn"  # 20Q1, not 1Q20
            return Stamp.of_part("Q", *(small if year_first else small[::-1]))
        case "YR" | "RY" | "RQY" | "YQR":
            return Stamp.of_part("Q", years[0], words.ROMAN_QUARTERS[tokens[form.index("R")]])
        case "YWn" | "WnY" if 1 <= small[0] <= 53:
            return Stamp("W", years[0], day=small[0])
    return None


def _token_code(token: str) -> str:
    if token.isdecimal():
        return "n" if len(token) <= 2 else "Y" if len(token) == 4 and token[0] in "12" else "?"
    if token in words.MONTHS:
        return "M"
    if token in words.ROMAN_QUARTERS:
        return "R"
    return next((letter for letter, names in WORD_CODES.items() if token in names), "?")


def _with_clock(stamp: Stamp, clock: re.Match[str]) -> Stamp | None:
    hours, minutes, seconds, half_day, name, sign, zone_hours, zone_minutes = clock.groups()
    hour = int(hours) % 12 + (12 if half_day == "pm" else 0) if half_day else int(hours)
    if hour > 24 or int(minutes) > 59 or stamp.unit != "D":
        return None
    zone = 0 if name in ("z", "utc", "gmt") else stamp.zone
    if sign:
        zone = int(f"{sign}1") * (3600 * int(zone_hours) + 60 * int(zone_minutes or 0))
    return stamp._replace(seconds=3600 * hour + 60 * int(minutes) + float(seconds or 0), zone=zone)

"""Month names and header words, in the main languages of Western Europe."""

import re
import unicodedata
from functools import lru_cache

MONTH_NAMES = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt marts",
    "april avril abril aprile",
    "may mai mayo maggio maio mei maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus augusti",
    "september septembre septiembre setiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december desember dezember decembre diciembre dicembre dezembro",
)
# Every abbreviation of three letters or more, except the French "jui", which fits two months.
MONTHS = {
    name[:length]: month
    for month, names in enumerate(MONTH_NAMES, start=1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
ROMAN_QUARTERS = {"i": 1, "ii": 2, "iii": 3, "iv": 4}


def _word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


YEAR = _word_set("year years yr yyyy jahr annee ano anno jaar")
QUARTER = _word_set("quarter quarters qtr q qq quartal trimestre trim kwartaal t k kv kw")
HALF = _word_set("half semester semestre halbjahr h s")
MONTH = _word_set("month months mon mo mm m monat mois mes mese maand")
WEEK = _word_set("week weeks wk w ww ew epiweek woche kalenderwoche semaine semana settimana")
DAY = _word_set("day days dd dy tag jour dia giorno dag")
DAY_OF_YEAR = frozenset(["doy", "day of year", "dayofyear", "day_of_year", "yday", "julian day"])
HOUR = _word_set("hour hr hh h he hhmm time utc stunde uhrzeit zeit heure hora ora uur")
MINUTE = _word_set("minute min mi mm mn minuto minuut")
SECOND = _word_set("second sec ss")
DATE = _word_set("date dates datetime timestamp unix epoch datum fecha")
PERIOD = _word_set("time period periode periodo zeit zeitraum ds")
# These letters and plurals are more often the name of a measurement than of a date.
MEASURES = _word_set("m w ww ew q qq t k kv kw mm years months weeks days")
TIME = (PERIOD | DATE | YEAR | QUARTER | MONTH | WEEK | DAY) - MEASURES
# For each unit: the words that name it, and how many of it a year has.
PARTS_OF_YEAR = {"H": (HALF, [2]), "Q": (QUARTER, [4]), "M": (MONTH, [12]), "W": (WEEK, [52, 53])}
# Things that are numbered 1, 2, 3, … but are not parts of a year or a month.
NUMBERED_ITEMS = _word_set(
    "hour hours hr stunde heure hora age ages alter edad lag horizon rank grade class group "
    "store shop branch site station region zone district product item unit id decile quartile"
)
COUNTER = _word_set("index id no nr n t x row rownames obs observation step unnamed")
QUALIFIERS = _word_set(
    "decimal observation obs ref reference fiscal calendar trade ending of iso epi mmwr"
)
FILLER = _word_set(
    "of de del st nd rd th er monday tuesday wednesday thursday friday saturday sunday "
    "mon tue tues wed thu thur thurs fri sat sun "
    "montag dienstag mittwoch donnerstag freitag samstag sonntag"
)
# Headers of dates that describe the table, not the time of an observation.
METADATA = _word_set(
    "update updated release released publication published realtime vintage start end"
)
SUMMARY = _word_set("total annual average avg mean sum summe insgesamt year jahr min max median")
FOOTER = SUMMARY | _word_set("source sources quelle fuente fonte bron note notes copyright")
UNITS = _word_set("unit units einheit unite unidad unita")
# Headers of numeric columns that hold codes or flags, not observations.
CODES = _word_set(
    "code id decimals mult multiplier powercode flag flags status openint per footnote footnotes"
)


def normalise(text: str) -> str:
    """Return the text in lower case, without accents, and with single spaces."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(text.casefold().split())


def words_of(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", normalise(name))


@lru_cache(maxsize=4096)
def is_called(name: str, vocabulary: frozenset[str]) -> bool:
    """Whether a header has only `vocabulary` words, apart from QUALIFIERS and bracketed text."""
    words = re.findall(r"[^\W_]+", normalise(re.sub(r"\(.*\)|: 0$", "", name)))
    rest = [word for word in words if word not in QUALIFIERS] or words
    return bool(rest) and all(word in vocabulary for word in rest)

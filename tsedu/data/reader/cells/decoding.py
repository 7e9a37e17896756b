"""Decode bytes in the given encoding, or else as Unicode, or else in a detected code page."""

import codecs
import encodings
import re

WESTERN = "cp1252"
# The code pages in which spreadsheets and statistical offices save text.
LATIN = [WESTERN, "cp1250", "cp1254", "cp1257", "iso8859-2"]
NON_LATIN = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]
NON_LATIN += ["cp874", "cp866", "koi8-r", "euc_jis_2004"]
# No evidence of the page: digits, and single symbols (€, £, ¥, °, a dash, a non-breaking space).
NON_LETTERS = re.compile(
    rb"[\d.]+|(?<![A-z\x80-\xff])[\x80\x85\x96\x97\xa0\xa3\xa5\xb0]+(?![\x80-\xff])"
)


def decode(
    content: bytes, encoding: str | None, names: list[str], notices: list[str]
) -> tuple[str, str]:
    """Return the text and its encoding. A code page that yields all the `names` is preferred."""
    encoding = encoding or _unicode_encoding(content)
    if encoding is None:
        page = _page_containing(names, content)
        if page is None and (page := _detect_page(content)):
            notices.append(
                f"The file does not say its encoding, and was read as {page}. If its names look "
                "wrong, pass encoding=, such as encoding='cp1252' for Western Europe or 'cp1251' "
                "for Cyrillic."
            )
        return content.decode(page or WESTERN, errors="replace"), page or WESTERN
    try:
        return content.decode(encoding), encoding
    except LookupError:
        raise ValueError(f"encoding={encoding!r} is unknown. Try 'utf-8' or 'cp1250'.") from None
    except UnicodeError:
        raise ValueError(
            f"The file is damaged, or is not {encoding} text. Save it again, or pass encoding=."
        ) from None


def _unicode_encoding(content: bytes) -> str | None:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    start = content[:2000]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _page_containing(names: list[str], content: bytes) -> str | None:
    parts = [part for name in names for part in name.casefold().split(" / ") if not part.isascii()]
    for page in LATIN + NON_LATIN if parts else ():
        text = content.decode(page, errors="replace").casefold()
        if all(part in text for part in parts):
            return page
    return None


def _detect_page(content: bytes) -> str | None:
    """Return the code page that the words suggest, or None if WESTERN reads them as well."""
    import chardet  # slow to load, and most files are Unicode

    lines = [line for line in content.splitlines() if not line.isascii()]
    words = dict.fromkeys(NON_LETTERS.sub(b"", line) for line in lines[:2000])
    sample = b"\n".join(line for line in words if not line.isascii())
    if len(re.findall(rb"[\x80-\xff]", sample)) < 3:
        return None
    # Latin text has one or two non-ASCII bytes in a row. Other scripts have longer runs.
    has_runs = re.search(rb"[\x80-\xff]{3}|[\x81-\x90][\x80-\xff]", sample)
    pages = LATIN + NON_LATIN if has_runs else LATIN
    if [int(part) for part in chardet.__version__.split(".")[:2]] < [7, 7]:
        # Older chardet, as on Colab, takes no list of pages and cannot tell the Latin ones apart.
        page = chardet.detect(sample)["encoding"] if has_runs else None
        return page if page and encodings.search_function(page.lower()) else WESTERN
    found = chardet.detect_all(sample, True, include_encodings=pages, compat_names=False)
    scores = {guess["encoding"]: guess["confidence"] for guess in found}
    page = found[0]["encoding"]
    # The sample is small, so use the commonest page unless another scores much higher.
    if not page or scores[page] < 1.5 * scores.get(WESTERN, 0):
        return None
    return None if sample.decode(page, "replace") == sample.decode(WESTERN, "replace") else page

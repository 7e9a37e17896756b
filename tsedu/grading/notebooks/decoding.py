"""Turn the bytes of a notebook or a sheet into text."""

import codecs
import re

_INVALID = "[\udc80-\udcff]"  # a byte that is not UTF-8, as "surrogateescape" keeps it


def decode(content: bytes) -> str:
    """Decode UTF-16, UTF-8 or Windows-1252. In UTF-8, invalid bytes are read as Windows-1252."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    if b"\x00" in content[:2]:  # UTF-16 without a byte-order mark (BOM)
        return content.decode("utf-16-le" if content[0] else "utf-16-be", errors="replace")
    text = content.decode("utf-8", errors="surrogateescape")
    invalid = len(re.findall(_INVALID, text))
    runs = re.findall(r"[^\0-\x7f]+", text) if invalid else []
    valid = "".join(rest for rest, n in (re.subn(_INVALID, "", run) for run in runs) if n <= 1)
    # Text in another code page is seldom valid UTF-8, and almost never a BOM or a Latin letter.
    if invalid and len(valid) <= invalid and not re.search("[\xa0-\u017f\ufeff]", valid):
        return content.decode("cp1252", errors="replace")
    return re.sub(_INVALID, lambda m: bytes([ord(m[0]) & 0xFF]).decode("cp1252", "replace"), text)

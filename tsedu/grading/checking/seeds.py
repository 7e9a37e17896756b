"""Derive the seeds of a student's random numbers from the student's ID.

Notebooks already handed in depend on every detail here: see docs/formats.md.
"""

import hashlib
import json
import unicodedata


def normalise_id(student_id: object) -> str:
    """Return the ID as text, ignoring letter case, extra spaces and Unicode variants."""
    text = "" if student_id is None or student_id is ... else str(student_id)
    return " ".join(unicodedata.normalize("NFKC", text).split()).casefold()


def seed(*parts: str | int) -> int:
    """Return a 128-bit hash of `parts`. Python's own `hash` changes from run to run."""
    return int.from_bytes(hashlib.sha256(json.dumps(parts).encode("ascii")).digest()[:16], "big")


def variant(set_name: str, label: str, student_id: str, variants: int) -> int:
    """Return which version of some hidden data a student gets, from 0 to `variants` − 1."""
    return seed("variant", set_name, label, student_id) % variants

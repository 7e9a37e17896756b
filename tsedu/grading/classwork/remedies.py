"""Troubles that may be the grader's doing and not the student's, each with its remedy."""

import re

_OVERRIDE = "override the mark in marks.csv"
_REMEDIES = {
    r"raised (ModuleNotFound|Import)Error": "A package is missing. Install it beside tsedu, or "
    "upgrade it, and grade again.",
    r"raised (URL|HTTP|Connection\w*|gai)[Ee]rror": "The grader has no "
    f"network. Read the code, and {_OVERRIDE}.",
    r"raised (FileNotFound|NotADirectory|Permission|OS)Error": "A file is out of reach. Give it "
    f"with --files and grade again. For a path on the student's own computer, {_OVERRIDE}.",
    r"raised (EOF|StdinNotImplemented)Error": "The grader cannot answer input(). Read the code, "
    f"and {_OVERRIDE}.",
    r"raised (Usage|Tcl)Error": "The grader has no screen, and lacks some magics. Read the code, "
    f"and {_OVERRIDE}.",
    r"ran out of time|too long a time": "Time ran out. Unless the code never ends, raise --timeout "
    "and grade again.",
    r"MemoryError|ran out of memory": "Memory ran out. Raise --memory and grade again.",
    r"crashed|too many processes|raised KeyboardInterrupt": "Python was stopped. Grade again; if "
    "it recurs, read the code.",
}


def remedy(trouble: str) -> str:
    """What an instructor can do about a trouble, or "" for an ordinary error in the code."""
    kind = trouble.partition(": ")[0]  # what follows is the error's own text
    return next((advice for sign, advice in _REMEDIES.items() if re.search(sign, kind)), "")

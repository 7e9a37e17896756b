"""The errors that the grading commands show without a traceback."""

import re


class GradingError(ValueError):
    """A file or an option cannot be used; the message says why, and what to do."""


class MissingKey(GradingError):
    """A notebook is of a set for which no key was given."""


class SolutionFailed(GradingError):
    """A cell of a solution notebook raised `error`. `summary` is the message without the ID."""

    def __init__(self, place: str, student_id: str, error: Exception) -> None:
        super().__init__(f"{place}, fails for student_id {student_id!r}: {describe_error(error)}")
        self.summary = f"{place}, fails: {describe_error(error)}"


class NewerFormat(GradingError):
    """A file was written by a later release."""


def describe_error(error: BaseException) -> str:
    """Return one short line, "Type: text", for an exception raised by code in a notebook."""
    try:
        text = " ".join(str(error).split())[:300]
    except Exception:  # a student's own exception class can fail even here
        text = ""
    text = re.sub(r"<ipython-input-[\w-]+>, ", "", text)  # a name that the student never saw
    # Python 3.13 raises a private subclass for some syntax errors.
    name = next(kind.__name__ for kind in type(error).__mro__ if not kind.__name__.startswith("_"))
    return f"{name}: {text}" if text else name

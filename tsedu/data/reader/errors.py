"""Errors for a file that can be read in several ways. Each lists the possible choices."""

from collections.abc import Mapping
from typing import ClassVar


class AmbiguousFileError(ValueError):
    """The file can be read in more than one way.

    Attributes
    ----------
    argument : str
        The argument of `read_series` that settles it.
    choices : list
        The values that the argument can take.
    labels : list of str
        Each choice in words, for a menu.
    """

    argument: ClassVar[str]

    def __init__(self, message: str, choices: Mapping[str, object] | None = None) -> None:
        super().__init__(message)
        self.labels = list(choices or {})
        self.choices = list((choices or {}).values())


class ColumnChoiceError(AmbiguousFileError):
    """The file holds several series, and `column` does not pick out one of them.

    Attributes
    ----------
    time_advice : str
        The sentence of the message that suggests `time` instead, or "".
    """

    argument = "column"
    time_advice = ""


class DateOrderError(AmbiguousFileError):
    """Dates such as 01/02/2024 could have the day or the month first."""

    argument = "dayfirst"


class DecimalMarkError(AmbiguousFileError):
    """The mark in numbers such as 1,234 could start the decimals or group the thousands."""

    argument = "decimal"

"""Series to work on: the bundled ones, and a reader for your own files."""

from tsedu.data import datasets
from tsedu.data.reader.errors import (
    AmbiguousFileError,
    ColumnChoiceError,
    DateOrderError,
    DecimalMarkError,
)
from tsedu.data.reader.read import read_series, read_table

__all__ = [
    "AmbiguousFileError",
    "ColumnChoiceError",
    "DateOrderError",
    "DecimalMarkError",
    "datasets",
    "read_series",
    "read_table",
]

"""Series to work on: the bundled ones, and a reader for your own files."""

from tsedu.data import datasets

__all__ = ["datasets"]

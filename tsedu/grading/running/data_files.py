"""Choose the files that student code may read: those of --files that hold no answers."""

import contextlib
import re
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path

# Files are recognised by content, to catch copies and exports of a key, and classmates' work.
_ANSWERS = re.compile(
    rb"(?i:(#|<!--) *BEGIN[ _-]*(SOLUTION|HIDDEN))|\bExercises\("
    rb'|question,mark,out_of|"tsedu": "'
)


def data_files(paths: Sequence[Path]) -> tuple[dict[Path, Path], list[Path]]:
    """Return the files to give, keyed by their path from the notebook, and those withheld."""
    given, withheld = {}, []
    for root in paths:
        for path, is_safe in _walk(root):
            if is_safe:
                given[Path(root.resolve().name, path.relative_to(root))] = path
            else:
                withheld.append(path)
    return given, withheld


def _walk(path: Path) -> Iterator[tuple[Path, bool]]:
    if _holds_answers(path):
        yield path, False
    elif path.is_dir():
        for inner in sorted(path.iterdir()):
            if not path.resolve().is_relative_to(inner.resolve()):  # a link that leads back up
                yield from _walk(inner)
    elif path.is_file():
        yield path, True


def _holds_answers(path: Path) -> bool:
    if not path.is_file():
        is_results = any((path / name).exists() for name in (".graded", "class.html"))
        return is_results or path.name in (".git", "__pycache__")
    with contextlib.suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return any(name.lower().endswith((".ipynb", ".zip")) for name in archive.namelist())
    return bool(_ANSWERS.search(path.read_bytes().replace(b"\0", b"")))  # UTF-16 too

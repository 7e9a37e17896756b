"""Locate the course's notebooks, and copy them to a student's working folder."""

import sqlite3
from collections.abc import Iterable
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, get_args

Part = Literal["lessons", "exercises", "solutions"]

_PACKAGE = Path(__file__).resolve().parents[1]


def folder(part: Part) -> Path:
    """The folder that holds one part of the course, as it was shipped.

    >>> folder("lessons").name
    'lessons'
    """
    if part not in get_args(Part):
        raise ValueError(f"The course has no part {part!r}. Choose one of {get_args(Part)}.")
    # A wheel carries the notebooks inside the package; a checkout keeps them beside it.
    in_wheel = _PACKAGE / "_course"
    return (in_wheel if in_wheel.is_dir() else _PACKAGE.parent) / part


@dataclass
class CopyResult:
    """The relative paths of the files that `copy` wrote, and of those that already existed."""

    new: list[Path] = field(default_factory=list)
    same: list[Path] = field(default_factory=list)
    different: list[Path] = field(default_factory=list)


def copy(destination: str | Path, *, solutions: bool = False) -> CopyResult:
    """Copy the lessons and exercises to a working folder, never overwriting a file.

    Jupyter hides some stored output of a notebook it does not trust, so the shipped notebooks are
    signed as they are copied. A signature is of the content, so no other notebook gains trust.

    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as mine:
    ...     first, second = copy(mine), copy(mine)
    >>> second.new, second.same == first.new
    ([], True)
    """
    parts: list[Part] = ["lessons", "exercises"]
    if solutions:
        parts.append("solutions")
    shipped = {name: source for part in parts for name, source in _shipped_files(part).items()}

    result = CopyResult()
    for name, source in shipped.items():
        target, content = Path(destination, name), source.read_bytes()
        target.parent.mkdir(parents=True, exist_ok=True)
        if _write_new_file(target, content):
            result.new.append(name)
        else:
            (result.same if _has_content(target, content) else result.different).append(name)

    # The copy is still usable if the signatures cannot be stored.
    with suppress(OSError, sqlite3.Error):
        _sign_notebooks(shipped[name] for name in result.new if name.suffix == ".ipynb")
    return result


def _shipped_files(part: Part) -> dict[Path, Path]:
    """Map each file's relative path in a copy to its source, omitting checkpoints and caches."""
    root = folder(part)
    found = {path.relative_to(root.parent): path for path in sorted(root.rglob("*"))}
    files = {
        name: path
        for name, path in found.items()
        if path.is_file() and not any(step.startswith((".", "__")) for step in name.parts)
    }
    if not files:
        raise FileNotFoundError(f"This installation of tsedu has no {part}. Install it again.")
    return files


def _write_new_file(path: Path, content: bytes) -> bool:
    """Write the file and return True, or return False if the path already exists."""
    if path.is_symlink() or path.exists():
        return False
    file = path.open("xb")
    try:
        with file:
            file.write(content)
    except BaseException:
        # The next copy would take a partly written file for the student's work, and keep it.
        path.unlink()
        raise
    return True


def _has_content(path: Path, content: bytes) -> bool:
    try:
        return path.read_bytes() == content
    except OSError:
        return False


def _sign_notebooks(notebooks: Iterable[Path]) -> None:
    # Imported here because they are slow to load, and `folder` is often all that is wanted.
    import nbformat
    from jupyter_core.paths import jupyter_data_dir
    from nbformat.sign import NotebookNotary

    Path(jupyter_data_dir()).mkdir(mode=0o700, parents=True, exist_ok=True)
    notary = NotebookNotary(data_dir=jupyter_data_dir())
    with closing(notary.store):
        for path in notebooks:
            notary.sign(nbformat.read(path, as_version=4))

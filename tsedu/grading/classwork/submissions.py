"""Find the notebooks in files, folders and zips. Nothing is unpacked to disk, or changed."""

import contextlib
import functools
import hashlib
import io
import os
import re
import unicodedata
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from tsedu.grading.classwork.results import Result, Sender, write_file
from tsedu.grading.errors import GradingError

MAX_NOTEBOOK_BYTES = 100 * 2**20
MAX_ZIP_BYTES = 4 * 2**30  # unpacked
MAX_ZIP_ENTRIES = 50_000

_MOODLE = re.compile(r"(?P<name>.*?)_(?P<id>\d+)_assignsubmission_(file|onlinetext)(_.*)?")
# No ID starts with 0, so "name_2026_03_autoregression.ipynb" is a student's own file name.
_CANVAS_END = r"_([1-9]\d*_.+|text\.html|link\.html)"
_CANVAS_ANONYMOUS = re.compile(rf"(?P<late>LATE_)?anon_(?P<id>[A-Za-z0-9]+){_CANVAS_END}")
_CANVAS_NAME = r"(?P<name>(?:[A-Za-z0-9_-]|[^\x00-\x7f])*?)"  # \w would miss vowel signs
_CANVAS = re.compile(rf"{_CANVAS_NAME}(?P<late>_LATE|_late)?_(?P<id>[1-9]\d*){_CANVAS_END}")


@dataclass
class Submission:
    """A file to grade. `read` gives its bytes, or raises `GradingError` with the reason."""

    file: str
    read: Callable[[], bytes]
    unopened: bool = False  # a zip that was not opened, and may hold work


def sender_of(file: str) -> Sender:
    """Return the sender that a Canvas or Moodle file name states. It is not checked here."""
    parts = PurePosixPath(file).parts
    for part in parts:
        # Canvas puts its own part in front of a student's file name, whatever that looks like.
        if (match := _MOODLE.fullmatch(part)) and not _CANVAS.fullmatch(match["name"]):
            return Sender("moodle", match["name"].replace("_", " "), match["id"], entry=part)
    for part in (part for part in parts if re.search(r"\.\w{1,5}$", part)):
        if match := _CANVAS_ANONYMOUS.fullmatch(part):
            return Sender("canvas", "", f"anon_{match['id']}", bool(match["late"]), part)
        if match := _CANVAS.fullmatch(part):
            return Sender("canvas", match["name"], match["id"], bool(match["late"]), part)
    return Sender()


@contextlib.contextmanager
def collect(paths: Iterable[Path], ignore: Iterable[Path] = ()) -> Iterator[list[Submission]]:
    """The submissions under `paths`, readable while the context lasts.

    The files and folders in `ignore` are skipped if they lie inside one of the folders.
    """
    skipped = {path.resolve() for path in ignore}
    given = list({path.resolve(): path for path in paths}.values())
    with contextlib.ExitStack() as stack:
        found: list[Submission] = []
        seen: set[Path] = set()
        for path in given:
            is_name_shared = sum(other.name == path.name for other in given) > 1
            root = _distinct_name(path, given) if is_name_shared else path.resolve().name
            files = _walk(path, skipped) if path.is_dir() else [path]
            for file in (file for file in files if file.absolute() not in seen):
                seen.add(file.absolute())
                if file == path:
                    name = root
                else:  # include the folder's name if there are several, or it names the sender
                    named = len(given) > 1 or sender_of(root).platform
                    name = Path(root if named else "", file.relative_to(path)).as_posix()
                found += _from_disk(file, _printable(name), stack, explicit=file == path)
        yield _drop_extra_files(found)


def copy_path(folder: Path, digest: str) -> Path:
    """Return where a results folder keeps a notebook. Its name must not look like a submission."""
    return folder / "handed-in" / f"{digest}.json"


def keep_copies(submissions: list[Submission], results: list[Result], folder: Path) -> None:
    """Set each result's `digest`, and copy the notebooks that a person will mark."""
    for submission, result in zip(submissions, results, strict=True):
        with contextlib.suppress(GradingError):
            content = submission.read()
            result.digest = hashlib.sha256(content).hexdigest()[:32]
            if any(item.verdict == "written" for item in result.items):
                write_file(copy_path(folder, result.digest), content)


def _distinct_name(path: Path, given: list[Path]) -> str:
    try:
        common = os.path.commonpath([other.resolve() for other in given])
    except ValueError:  # on different drives
        return path.resolve().as_posix()
    return path.resolve().relative_to(common).as_posix()


def _printable(name: str) -> str:
    return unicodedata.normalize("NFC", name.encode(errors="replace").decode())


def _entry_name(entry: zipfile.ZipInfo) -> str:
    """Many programs write UTF-8 names without the flag that says so; zipfile then reads CP437."""
    name = entry.filename
    if not entry.flag_bits & 0x800:
        with contextlib.suppress(UnicodeError):
            name = name.encode("cp437").decode("utf-8")
    return _printable(name).replace("\\", "/")


def _is_ignored(part: str) -> bool:
    return part.startswith(".") or part in ("__MACOSX", "__pycache__", "site-packages")


def _walk(folder: Path, skipped: set[Path]) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if _is_ignored(path.name) or path.resolve() in skipped:
            continue
        if path.is_dir() and not path.is_symlink():
            yield from _walk(path, skipped)
        elif not path.is_dir():
            yield path


def _unreadable(name: str, reason: str, *, unopened: bool = False) -> Submission:
    def read() -> bytes:
        raise GradingError(reason)

    return Submission(name, read, unopened)


def _is_notebook(name: str) -> bool:
    """Browsers sometimes add .json or .txt to a downloaded notebook."""
    return name.lower().endswith((".ipynb", ".ipynb.json", ".ipynb.txt"))


def _from_disk(
    path: Path, name: str, stack: contextlib.ExitStack, *, explicit: bool
) -> list[Submission]:
    is_zip = path.suffix.lower() == ".zip"
    if not (explicit or is_zip or _is_notebook(name)):
        return _other_file(name)
    if not explicit and (path.is_symlink() or not path.is_file()):
        # A link could pass off the key, or a classmate's file, as the student's own.
        return [_unreadable(name, "it is a link, not a file")]
    if is_zip and explicit:
        return _from_zip(name, lambda: stack.enter_context(zipfile.ZipFile(path)), keep_open=True)
    if is_zip:
        return _from_zip(name, lambda: zipfile.ZipFile(path))
    return [Submission(name, lambda: _read(lambda: path.open("rb")))]


def _other_file(name: str) -> list[Submission]:
    """Return an unreadable submission for a PDF or the like, if its name states a sender."""
    return [_unreadable(name, "no notebook was handed in")] if sender_of(name).platform else []


def _drop_extra_files(found: list[Submission]) -> list[Submission]:
    """Keep a non-notebook only if its sender has no other file. Make the names unique."""

    def key(submission: Submission) -> tuple[str, str]:
        sender = sender_of(submission.file)
        return sender.platform, sender.id

    def is_work(submission: Submission) -> bool:
        file = submission.file
        return not sender_of(file).platform or _is_notebook(file) or submission.unopened

    covered = {key(submission) for submission in found if is_work(submission)}
    kept: dict[str, Submission] = {}
    for submission in found:
        if is_work(submission) or key(submission) not in covered:
            covered.add(key(submission))
            while submission.file in kept:  # a zip may hold one name twice
                submission.file += " (again)"
            kept[submission.file] = submission
    return list(kept.values())


def _read(opener: Callable[[], io.BufferedIOBase]) -> bytes:
    try:
        with opener() as stream:
            content = stream.read(MAX_NOTEBOOK_BYTES + 1)
    except GradingError:
        raise
    except Exception as error:  # zipfile has an error of its own for each way to be broken
        reason = getattr(error, "strerror", None) or "it is damaged or encrypted"
        raise GradingError(f"the file cannot be read: {reason}") from None
    if len(content) > MAX_NOTEBOOK_BYTES:
        raise GradingError(f"the file is larger than {MAX_NOTEBOOK_BYTES // 2**20} MB")
    return content


def _from_zip(
    name: str, opener: Callable[[], zipfile.ZipFile], *, keep_open: bool = False, depth: int = 0
) -> list[Submission]:
    """List a zip's notebooks. Only with `keep_open` does it stay open: open files are limited."""
    try:
        archive = opener()
        entries = archive.infolist()
        if not keep_open:
            archive.close()
        _check_zip(entries, depth)
    except GradingError as error:
        return [_unreadable(name, f"the zip was refused: {error}", unopened=True)]
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return [_unreadable(name, "the zip is truncated or damaged", unopened=True)]

    def open_entry(entry: zipfile.ZipInfo) -> io.BufferedIOBase:
        if keep_open:
            return archive.open(entry)  # type: ignore[return-value]
        with opener() as reopened:  # the entry keeps the file open until it is closed itself
            return reopened.open(entry)  # type: ignore[return-value]

    def open_inner(entry: zipfile.ZipInfo) -> zipfile.ZipFile:
        return zipfile.ZipFile(io.BytesIO(_read(functools.partial(open_entry, entry))))

    found: list[Submission] = []
    for entry in sorted(entries, key=_entry_name):
        inner = PurePosixPath(_entry_name(entry))
        full = f"{name}/{inner}"
        if entry.is_dir() or any(map(_is_ignored, inner.parts)):
            continue
        if inner.suffix.lower() == ".zip":
            found += _from_zip(full, functools.partial(open_inner, entry), depth=depth + 1)
        elif _is_notebook(full):
            read = functools.partial(_read, functools.partial(open_entry, entry))
            found.append(Submission(full, read))
        else:
            found += _other_file(full)
    return found or [_unreadable(name, "the zip holds no notebook")]


def _check_zip(entries: list[zipfile.ZipInfo], depth: int) -> None:
    """Raise `GradingError` if a zip is unsafe to read. A nested zip has lower limits."""
    if depth > 1:
        raise GradingError("it is a zip in a zip in a zip")
    most_entries = MAX_ZIP_ENTRIES // (50 if depth else 1)
    most_bytes = MAX_ZIP_BYTES // (16 if depth else 1)
    if len(entries) > most_entries:
        raise GradingError(f"it has more than {most_entries} entries")
    if sum(entry.file_size for entry in entries) > most_bytes:
        raise GradingError(f"it unpacks to more than {most_bytes // 2**20} MB")
    for entry in entries:
        path = entry.filename.replace("\\", "/")
        if ".." in path.split("/") or (re.match(r"/|[A-Za-z]:/", path) and path != "/"):
            raise GradingError(f"the path {entry.filename!r} leads outside it")

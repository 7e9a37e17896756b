"""Open a path or a file: check its size, unpack any archive, and read it as workbook or text."""

import gzip
import os
import re
import zlib
from io import BytesIO
from pathlib import Path
from typing import IO, TypeAlias, TypeVar
from zipfile import BadZipFile, ZipFile

from tsedu.data.reader.assumptions import Assumptions
from tsedu.data.reader.cells.decoding import decode
from tsedu.data.reader.cells.separators import split_text
from tsedu.data.reader.cells.workbook import DAMAGED, formula_notice, read_workbook
from tsedu.data.reader.table import MAX_BYTES, MAX_UNZIPPED_BYTES, RawTable

PathOrFile: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]
Content = TypeVar("Content", bound=bytes | str)

ZIP, GZIP, XLS = b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
# Members of an archive that are documentation or system files.
NON_DATA_FILES = re.compile(
    r"(?i)(^|/)(\.|__MACOSX|read ?me|licen[cs]e)|meta_?data|(/|\.(pdf|html?|xml|json|md|docx?))$"
)
UNPACKING_ERRORS = (BadZipFile, zlib.error, OSError, EOFError, RuntimeError)


def read_tables(
    source: PathOrFile, encoding: str | None, names: list[str], decimal: str | None
) -> tuple[list[RawTable], list[str], Assumptions, bool]:
    """Return a table for each sheet, the notices and assumptions, and whether it is a workbook."""
    content, assumed = _read_content(source), Assumptions()
    notices: list[str] = []
    if encoding and isinstance(content, str):
        notices.append("encoding was not used, as the file is already open as text.")
    if isinstance(content, bytes):
        try:
            content = _unpack(content, assumed)
            if kind := _workbook_kind(content):
                tables = read_workbook(content, kind, decimal)
                notices = formula_notice(ZipFile(BytesIO(content))) if kind == "xlsx" else []
                if encoding:
                    notices.append("encoding was not used, as a workbook has its own.")
                return tables, notices, assumed, True
        except UNPACKING_ERRORS as error:
            raise ValueError(DAMAGED) from error
        if content.startswith(b"%PDF"):
            raise ValueError("The file is a PDF document. Download the data as CSV or .xlsx.")
        content, assumed["encoding"] = decode(content, encoding, names, notices)
    text = content.replace("\ufeff", "").rstrip("\x00\x1a")
    if not text or text.isspace():
        raise ValueError("The file is empty.")
    if "\x00" in text:
        raise ValueError("The file is neither text nor a workbook. Save it as CSV or .xlsx.")
    if re.match(r'(?i)\s*(<(!doctype|html|\?xml|table)|\[?\s*\{\s*"|\[(?!1\] )\s*[\[\d])', text):
        raise ValueError("The file is a web page, XML or JSON. Download the data as CSV or .xlsx.")
    return [split_text(text, decimal)], notices, assumed, False


def _unpack(content: bytes, assumed: Assumptions) -> bytes:
    """Return the one data file in a gzip or zip archive. Other content is returned unchanged."""
    if content.startswith(GZIP):
        return _check_length(gzip.GzipFile(fileobj=BytesIO(content)).read(MAX_BYTES + 1))
    if not content.startswith(ZIP) or _workbook_kind(content):
        return content
    archive = ZipFile(BytesIO(content))
    names = [name for name in archive.namelist() if not name.endswith("/")]
    names = [name for name in names if not NON_DATA_FILES.search(name)] or names
    if len(names) != 1:
        raise ValueError(
            f"The archive holds {len(names)} files, such as {', '.join(map(repr, names[:3]))}. "
            "Unpack it, and read the one that you want."
        )
    assumed["member"] = names[0]
    return _check_length(archive.open(names[0]).read(MAX_BYTES + 1))


def _workbook_kind(content: bytes) -> str | None:
    if not content.startswith(ZIP):
        return "xls" if content.startswith(XLS) else None
    archive = ZipFile(BytesIO(content))
    names = archive.namelist()
    if not {"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & set(names):
        return None
    # zipfile never unpacks more of a member than its stated size, so the sum can be trusted.
    if sum(member.file_size for member in archive.infolist()) > MAX_UNZIPPED_BYTES:
        raise ValueError(
            f"The file is too large when unzipped: the limit is {MAX_UNZIPPED_BYTES // 10**6} MB. "
            "Save the sheet that you need as CSV."
        )
    if "xl/workbook.bin" in names:
        raise ValueError("The file is an .xlsb workbook. Save it as .xlsx or CSV.")
    return "ods" if "content.xml" in names else "xlsx"


def _check_length(content: Content) -> Content:
    if len(content) > MAX_BYTES:
        raise ValueError(
            f"The file is too large: the limit is {MAX_BYTES // 10**6} MB, packed or unpacked. "
            "Save the part that you need as a file of its own."
        )
    return content


def _read_content(source: PathOrFile) -> bytes | str:
    """Read a path or an open file. An open file's position is restored, so it can be read again."""
    if isinstance(source, str | os.PathLike):
        with _existing_path(source).open("rb") as file:
            return _check_length(file.read(MAX_BYTES + 1))
    if not hasattr(source, "read"):
        raise TypeError(
            f"read_series takes a path or an open file, not {type(source).__name__}. "
            "Wrap the bytes of a file in io.BytesIO."
        )
    start = source.tell() if hasattr(source, "seekable") and source.seekable() else None
    try:
        content = source.read(MAX_BYTES + 1)
        if not content and start:  # just written, or already read
            source.seek(0)
            content = source.read(MAX_BYTES + 1)
    except UnicodeError:
        raise ValueError(
            "The file was opened as text in the wrong encoding. Give its path, or open it in "
            "mode 'rb'."
        ) from None
    finally:
        if start is not None:
            source.seek(start)
    return _check_length(content)


def _existing_path(name: str | os.PathLike[str]) -> Path:
    if "\n" in str(name):
        raise ValueError("read_series takes a file's name. Wrap a file's text in io.StringIO.")
    if re.match(r"(https?|ftp)://", str(name)):
        raise ValueError("read_series does not download. Save the file, and give its path.")
    path = Path(name).expanduser()
    if path.is_dir():
        raise ValueError(f"{str(name)!r} is a folder. Give the path of one file in it.")
    if not path.exists():
        raise FileNotFoundError(
            f"There is no file {str(name)!r}. Check the spelling, and put the file beside the "
            "notebook or give its full path."
        )
    return path

"""Read notebook files: their cells, blocks and sections, without running their code.

A notebook is read as plain JSON, not with nbformat. That accepts metadata which an editor has
changed, and saves every process the time to import a schema validator.
"""

import ast
import codecs
import hashlib
import json
import re
import textwrap
import threading
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from tsedu.grading.errors import GradingError

FORMAT = 1

_PARSE_LOCK = threading.Lock()  # catch_warnings is not thread-safe, nor ast.parse in early 3.11
_INVALID = "[\udc80-\udcff]"  # a byte that is not UTF-8, as "surrogateescape" keeps it
_SINCE = re.compile(r"<!--\s*since edition (\d+)\s*-->", re.IGNORECASE)
_CHECK = re.compile(r"^[^#\n]*\.check\(([^()]*)\)", re.MULTILINE)
_HANDOUT = re.compile(r'(?m)^(# @title.*\n)?\w+\.load\("\d+:.*')
_WRAPPING_MAGIC = re.compile(r"^%%(time|capture)\b.*|^([ \t]*)%time[ \t]+", re.MULTILINE)
_OTHER_MAGIC = re.compile(r"^([ \t]*)[%!].*", re.MULTILINE)

# Many spellings match, because an unrecognised marker would leave a solution in the handout.
_MARKER = re.compile(
    r"([ \t]*)(?:#+|<!--)\s*(BEGIN|END)[ _-]*(SOLUTIONS?|HIDDEN)(?: TESTS?)?[\s#:.]*(?:-->)?\s*",
    re.IGNORECASE,
)
_MISPLACED_MARKER = re.compile(r"(?>.*?(#|<!--)).*\b(BEGIN|END)[ _-]*(SOL|HID)")
_SOLUTION_PROSE = re.compile(r"\s*(\*\*Solution\b|#+ +Solution[.:]?[ \t]*(\n|$))", re.IGNORECASE)


@dataclass
class CellBlock:
    """Consecutive lines of a cell, between markers. `kind` is "shown", "solution" or "hidden"."""

    kind: str
    indent: str
    lines: list[str]

    @property
    def code(self) -> "Cell":
        """The block as a cell of its own."""
        return Cell("code", textwrap.dedent("\n".join(self.lines)))


@dataclass
class Cell:
    """One cell: its type, its text, and the JSON it came from."""

    kind: str
    source: str
    raw: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def tree(self) -> ast.Module | None:
        """The syntax tree of the code without IPython's magics, or None if it is not Python."""
        if self.kind != "code":
            return None
        unwrapped = _WRAPPING_MAGIC.sub(lambda match: match[2] or "", self.source)
        for source in (self.source, _OTHER_MAGIC.sub(r"\1pass", unwrapped)):
            try:
                with _PARSE_LOCK, warnings.catch_warnings(action="ignore"):
                    return ast.parse(source)
            except (SyntaxError, ValueError, RecursionError, MemoryError):
                continue
        return None

    @cached_property
    def assigned_names(self) -> set[str]:
        """The global names that the cell assigns, defines or imports."""
        if self.tree is not None:
            return bound_names(self.tree)
        found = re.findall(r"^(?:def[ \t]+(\w+)|(\w+)[ \t]*=)", self.source, re.MULTILINE)
        return {a or b for a, b in found} if self.kind == "code" else set()

    @cached_property
    def checks(self) -> list[str]:
        """The names of the questions in the cell's calls to `check`."""
        calls = _CHECK.findall(self.source) if self.kind == "code" else []
        return [name for call in calls for name in re.findall(r"""["'](\w+)["']""", call)]

    @cached_property
    def set_and_edition(self) -> tuple[str, int] | None:
        """The set's name and edition if this cell calls `Exercises`, or else None."""
        pattern = r"""^[^#\n]*\bExercises\(\s*(?:name\s*=\s*)?["']([^"'\n]+)["']([^)]*)"""
        if self.kind != "code" or not (match := re.search(pattern, self.source, re.MULTILINE)):
            return None
        edition = re.search(r"edition\s*=\s*(\d{1,6})", match[2])
        return match[1], int(edition[1]) if edition else 1

    @cached_property
    def heading(self) -> str:
        """The last Markdown heading in the cell."""
        text = self.source if self.kind == "markdown" else ""
        return ["", *re.findall(r"^#{1,6} +(?!(?:BEGIN|END) )(.+)", text, re.MULTILINE)][-1].strip()

    @cached_property
    def blocks(self) -> list[CellBlock]:
        """The shown, solution and hidden blocks, in order."""
        if self.kind != "code" and _SOLUTION_PROSE.match(self.source):
            return [CellBlock("solution", "", self.source.split("\n"))]
        blocks = [CellBlock("shown", "", [])]
        for line in self.source.split("\n"):
            marker = _MARKER.fullmatch(line)
            if marker is None and _MISPLACED_MARKER.match(line):
                raise GradingError(f"a marker must be spelt right and stand alone: {line.strip()}")
            if marker is None:
                blocks[-1].lines.append(line)
                continue
            kind, begins = marker[3].lower().rstrip("s"), marker[2].upper() == "BEGIN"
            if blocks[-1].kind != ("shown" if begins else kind):
                raise GradingError(f"“{line.strip()}” does not pair up with another marker")
            blocks.append(CellBlock(kind if begins else "shown", marker[1], []))
        if blocks[-1].kind != "shown":
            raise GradingError(f"“### END {blocks[-1].kind.upper()}” is missing")
        return blocks

    @property
    def readable_source(self) -> str:
        """The text without a private set's packed data."""
        return _HANDOUT.sub("", self.source) if '.load("' in self.source else self.source

    @property
    def solution_lines(self) -> set[int]:
        """The line numbers of the solution blocks, counting the marker line after each block."""
        kinds = [kind for block in self.blocks for kind in [*[block.kind] * len(block.lines), ""]]
        return {number for number, kind in enumerate(kinds, 1) if kind == "solution"}

    def text_of(self, *kinds: str) -> str:
        """Return the lines of the blocks of these kinds, without their markers."""
        return "\n".join(line for b in self.blocks if b.kind in kinds for line in b.lines)

    def student_source(self, kinds: Mapping[str, str]) -> str:
        """Return the cell's text for students. `kinds` maps each question's name to its kind."""
        lines: list[str] = []
        for block in self.blocks:
            if block.kind == "shown":
                lines += block.lines
            elif block.kind == "solution" and self.kind == "code":
                lines += [block.indent + line for line in _stub(block, kinds, "\n".join(lines))]
        return "\n".join(lines).strip("\n").rstrip()


def _stub(block: CellBlock, kinds: Mapping[str, str], before: str) -> list[str]:
    """Return the lines that replace a solution block. They run, and set each answer to `...`."""
    if block.indent:
        returns = re.search(r"^\s*return\b", block.code.source, re.MULTILINE)
        return ["# YOUR CODE HERE", "return ..." if returns else "..."]
    code = block.code
    new_names = code.assigned_names - Cell("code", before).assigned_names
    names = [name for name in kinds if name in new_names]
    if not names and not code.assigned_names & set(kinds):
        return []  # working or a figure that belongs to the solution alone
    functions = {
        node.name: ast.unparse(node.args)
        for node in (code.tree.body if code.tree else [])
        if isinstance(node, ast.FunctionDef)
    }
    lines = [] if {kinds[name] for name in names} == {"written"} else ["# YOUR CODE HERE"]
    for name in names:
        if name in functions:
            lines += [f"def {name}({functions[name]}):", "    return ..."]
        elif kinds[name] == "written":
            lines += [f'{name} = r"""', "...", '"""']
        elif kinds[name] == "formula":
            lines.append(f'{name} = "..."')
        else:
            lines.append(f"{name} = ...")
    return lines


def bound_names(node: ast.AST) -> set[str]:
    """Return the names that `node` assigns, defines or imports, except in nested scopes."""
    names: set[str] = set()
    pending = [node]
    while pending:
        match current := pending.pop():
            case ast.FunctionDef(name) | ast.ClassDef(name) | ast.Name(name, ast.Store()):
                names.add(name)
            case ast.alias(name=name, asname=alias):
                names.add(alias or name.partition(".")[0])
            case ast.comprehension() | ast.Lambda():
                pass
            case _:
                pending += ast.iter_child_nodes(current)
    return names


@dataclass
class Notebook:
    """The cells of a notebook, and what `tsedu assign` put in its metadata."""

    cells: list[Cell]
    metadata: dict[str, Any]

    @classmethod
    def parse(cls, content: bytes) -> "Notebook":
        """Return the notebook in a file's bytes, or raise `GradingError` with the reason."""
        if not content.strip():
            raise GradingError("the file is empty")
        try:
            try:
                document = json.loads(content)  # detects UTF-8, its BOM and UTF-16
            except UnicodeDecodeError:
                document = json.loads(decode(content).lstrip("\ufeff"))
        except (ValueError, RecursionError):
            started = content.lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"{")
            fault = "truncated or damaged" if started else "not a notebook"
            raise GradingError(f"the file is {fault}") from None
        if not isinstance(document, dict) or not isinstance(document.get("cells"), list):
            raise GradingError("the file is not a notebook")
        cells = [
            Cell(str(raw.get("cell_type")), cell_text(raw.get("source")), raw)
            for raw in document["cells"]
            if isinstance(raw, dict)
        ]
        metadata = document.get("metadata")
        metadata = metadata.get("tsedu") if isinstance(metadata, dict) else None
        metadata = metadata if isinstance(metadata, dict) else {}
        if isinstance(metadata.get("format"), int) and metadata["format"] > FORMAT:
            raise GradingError("the notebook was made by a newer tsedu; upgrade to read it")
        return cls(cells, metadata)

    @property
    def identity(self) -> tuple[str, int] | None:
        """The set's name and edition: from the code, else from the metadata, else None."""
        for cell in self.cells:
            if cell.set_and_edition:
                return cell.set_and_edition
        match self.metadata:
            case {"set": str(name), "edition": int(edition)}:
                return name, edition
        return None

    @property
    def is_untouched(self) -> bool:
        """Whether the cells are still as `tsedu assign` wrote them."""
        return self.metadata.get("digest") == digest(cell.source for cell in self.cells)

    @property
    def typed_id(self) -> str:
        """The student ID as written in the code, or "". Running the code may give another."""
        pattern = r"""^student_id\s*=\s*(?:["']([^"'\n]*)["']|(\w+)[ \t]*(?:#|$))"""
        for cell in self.cells:
            if cell.kind == "code" and (match := re.search(pattern, cell.source, re.MULTILINE)):
                return (match[1] or match[2] or "").strip()[:200]
        return ""

    @property
    def last_run_id(self) -> str | None:
        """The ID in the set-up cell's stored output: "" if it was empty, None if there is none."""
        for cell in (cell for cell in self.cells if cell.set_and_edition):
            printed = json.dumps(cell.raw.get("outputs"), ensure_ascii=False)
            if match := re.search(r'these numbers are for \\"(.{1,200}?)\\"\.', printed):
                return match[1]
            if "student_id is empty" in printed:
                return ""
        return None


def sections(cells: list[Cell]) -> list[list[Cell]]:
    """Split the cells into lists. Each heading that students see starts a new list."""
    result: list[list[Cell]] = []
    for cell in cells:
        if not result or Cell(cell.kind, cell.student_source({})).heading:
            result.append([])
        result[-1].append(cell)
    return result


def edition_before(cells: list[Cell], edition: int, changed: list[Cell]) -> list[Cell] | None:
    """Return the cells of the edition before `edition`, or None if no difference is recorded.

    Sections marked as new are left out. A section in `changed` replaces the one with the same
    number. If `changed` calls `Exercises`, it is the whole old notebook.
    """
    if any(cell.set_and_edition for cell in changed):
        return changed
    current = sections(cells)
    kept = [each for each in current if str(edition) not in _SINCE.findall(each[0].source)]
    if not changed and len(kept) == len(current):
        return None
    old = {number: each for each in sections(changed) if (number := _section_number(each))}
    earlier = [cell for section in kept for cell in old.get(_section_number(section), section)]
    argument, before = re.compile(r"edition\s*=\s*\d+"), f"edition={edition - 1}"
    return [
        replace(c, source=argument.sub(before, c.source)) if c.set_and_edition else c
        for c in earlier
    ]


def _section_number(section: list[Cell]) -> str:
    return "".join(re.findall(r"^\d+", section[0].heading))


def decode(content: bytes) -> str:
    """Decode UTF-16, UTF-8 or Windows-1252. In UTF-8, invalid bytes are read as Windows-1252."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    if b"\x00" in content[:2]:  # UTF-16 without a byte-order mark (BOM)
        return content.decode("utf-16-le" if content[0] else "utf-16-be", errors="replace")
    text = content.decode("utf-8", errors="surrogateescape")
    invalid = len(re.findall(_INVALID, text))
    runs = re.findall(r"[^\0-\x7f]+", text) if invalid else []
    valid = "".join(rest for rest, n in (re.subn(_INVALID, "", run) for run in runs) if n <= 1)
    # Text in another code page is seldom valid UTF-8, and almost never a BOM or a Latin letter.
    if invalid and len(valid) <= invalid and not re.search("[\xa0-\u017f\ufeff]", valid):
        return content.decode("cp1252", errors="replace")
    return re.sub(_INVALID, lambda m: bytes([ord(m[0]) & 0xFF]).decode("cp1252", "replace"), text)


def digest(sources: Iterable[str]) -> str:
    """Return a hash of the texts, as 16 hexadecimal digits."""
    return hashlib.sha256(json.dumps(list(sources)).encode("ascii")).hexdigest()[:16]


def cell_text(source: Any) -> str:
    """Return a source or an output, which is a string or a list of lines, as one valid string."""
    text = "".join(map(str, source)) if isinstance(source, list) else str(source or "")
    return text.replace("\r\n", "\n").encode("utf-8", errors="replace").decode("utf-8")

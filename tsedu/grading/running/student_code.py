"""Add to a result the code and the text that the student wrote."""

import ast
import contextlib
import re
from dataclasses import replace

from tsedu.grading.checking.key import Key
from tsedu.grading.checking.values import MAX_TEXT
from tsedu.grading.classwork.events import GradingEvent
from tsedu.grading.classwork.results import Result
from tsedu.grading.notebooks.cells import Cell, bound_names, digest
from tsedu.grading.running.plan import Planner

MAX_CODE = 100_000


def add_student_code(result: Result, cells: list[Cell], planner: Planner, key: Key) -> None:
    """Store the code and its digests. Where a written answer is unset, use the text near it."""
    cells = [replace(cell, source=cell.readable_source) for cell in cells]
    numbered = [(n, cell) for n, cell in enumerate(cells, 1) if cell.kind == "code" and cell.source]
    result.code = "\n\n".join(f"# cell {n}\n{cell.source}" for n, cell in numbered)[:MAX_CODE]
    written = planner.cells_by_question(cells)
    shown = planner.cells_to_show(cells)
    for item in result.items:
        own, item.cells = written[item.name], shown[item.name]
        item.code = "\n\n".join(cell.source for cell in own if cell.kind == "code")[:MAX_TEXT]
        if item.kind == "written" and item.verdict != "written":
            text = _added_text(item.name, own, planner.original)
            if re.search(r"\w", text):
                item.verdict, item.answer, item.message = "written", text[:MAX_TEXT], ""
                note = f"{item.name} was not set, so the text near it is the answer"
                result.events.append(GradingEvent("answer_outside_variable", note))
        item.digest = digest([] if item.verdict == "written" else [item.digest, item.code])
        if item.kind == "function" and item.verdict != "blank":
            text = _definition(item.name, own)
            is_own = text and text != _definition(item.name, key.cells)
            item.likeness = digest([text]) if is_own else ""


def _added_text(name: str, cells: list[Cell], handed_out: list[Cell]) -> str:
    """Return the lines that were not handed out, without the assignment and its quotes."""
    given = {line for cell in handed_out for line in cell.source.split("\n") if line}
    text = "\n\n".join(cell.source for cell in cells)
    text = "\n".join(line for line in text.split("\n") if line not in given)
    return re.sub(rf"""(?m)^{name} *= *r?["']*|^ex\.\w+\(.*|\"\"\"""", "", text).strip()


def _definition(name: str, cells: list[Cell]) -> str:
    """Return the last statement that sets `name`, without comments, docstrings or spacing."""
    lines = [line for cell in cells if cell.tree for line in cell.tree.body]
    with contextlib.suppress(StopIteration, RecursionError):
        last = next(line for line in reversed(lines) if name in bound_names(line))
        return re.sub(r'(?s)\n +""".*?"""', "", ast.unparse(last))
    return ""

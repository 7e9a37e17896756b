"""Decide in what order to run a student's cells, and when to read each answer.

Cells are recognised by their ID where it survives, and otherwise by their content.
"""

import ast
import contextlib
import difflib
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from tsedu.grading.errors import GradingError
from tsedu.grading.notebooks.cells import Cell, bound_names, sections


@dataclass(frozen=True)
class Run:
    """Run a cell. `label` is how reports refer to it; `sets` are the answers it assigns."""

    label: str
    source: str
    sets: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Read:
    """Read an answer. Only a read at a check cell may replace an answer already read."""

    name: str
    at_check: bool


@dataclass(frozen=True)
class MatchedCell:
    """A student's cell. `origin` is the index of the handed-out cell it matches, or None."""

    label: str
    cell: Cell
    origin: int | None


class Planner:
    """Plans for the notebooks of one set, given its cells as handed out."""

    def __init__(self, original: list[Cell], questions: Iterable[str]) -> None:
        self.original = original
        self.spans: dict[str, range] = {}  # from each answer cell to its check cell
        for name in questions:
            check = next(i for i, cell in enumerate(original) if name in cell.checks)
            setters = [i for i in range(check + 1) if name in original[i].assigned_names]
            self.spans[name] = range(max(setters, default=check), check + 1)

    def plans(self, cells: list[Cell]) -> list[list[Run | Read]]:
        """Return the plan for the cells as submitted and, if it differs, for them repaired."""
        matched = self._match(cells)
        plans = [self._steps(matched)]
        repaired = self._repair(matched)
        if _code(repaired) != _code(matched):
            plans.append(self._steps(repaired))
        return plans

    def plan_with_original_setup(self, cells: list[Cell]) -> list[Run | Read]:
        """Return a repaired plan that runs the handed-out set-up cell before the student's."""
        repaired = self._repair(self._match(cells))
        origin = next(i for i, cell in enumerate(self.original) if cell.set_and_edition)
        at = next((i for i, item in enumerate(repaired) if item.origin == origin), 0)
        repaired.insert(at, MatchedCell("a restored cell", self.original[origin], None))
        return self._steps(repaired)

    def cells_by_question(self, cells: list[Cell]) -> dict[str, list[Cell]]:
        """For each question, what the student wrote in its part of the notebook."""
        written: dict[str, list[Cell]] = {name: [] for name in self.spans}
        in_order = sorted(self.spans, key=lambda name: self.spans[name].stop)
        here = None
        for item in self._match(cells):
            cell, given = item.cell, None if item.origin is None else self.original[item.origin]
            if item.origin is not None:
                here = next((n for n in in_order if item.origin < self.spans[n].stop), here)
            names = cell.assigned_names & set(self.spans)
            if given and not names and not given.assigned_names & set(self.spans):
                # Of a cell that was handed out, only what was added to it.
                added = cell.source.partition(given.source)[2].strip() if given.source else ""
                cell = Cell(cell.kind, added)
            for name in names or ([here] if here and cell.source.strip() else []):
                written[name].append(cell)
        return written

    def cells_to_show(self, cells: list[Cell]) -> dict[str, list[int]]:
        """For each question, the indices of its section's cells that are new or have output."""
        section_of = [n for n, section in enumerate(sections(self.original)) for _ in section]
        shown: dict[str, list[int]] = {name: [] for name in self.spans}
        here = 0
        for i, item in enumerate(self._match(cells)):
            cell, here = item.cell, here if item.origin is None else section_of[item.origin]
            # A check prints a verdict, and the set-up cell prints the student's ID.
            is_ours = cell.set_and_edition or (cell.checks and "\n" not in cell.source.strip())
            if (item.origin is None or cell.raw.get("outputs")) and not is_ours:
                for name in (n for n, span in self.spans.items() if section_of[span[-1]] == here):
                    shown[name].append(i)
        return shown

    def differences(self, cells: list[Cell]) -> list[str]:
        """Describe the questions and given statements in which a notebook differs from the key."""
        # Students are meant to change the ID, the answers, and whatever else holds a `...`.
        inputs = {"student_id", *self.spans}
        for line in (line for cell in self.original if cell.tree for line in cell.tree.body):
            if any(isinstance(n, ast.Constant) and n.value is ... for n in ast.walk(line)):
                inputs |= bound_names(line)
        given = [_given_statements(cell, inputs) for cell in self.original]
        own = {text for cell in cells for text in _given_statements(cell, inputs)}
        in_key = dict.fromkeys(text for statements in given for text in statements)
        checked = {name for cell in cells for name in cell.checks}
        assigned = {name for cell in cells for name in cell.assigned_names}
        found = [f"only the key has `{_shortened(text)}`" for text in in_key if text not in own]
        found += [f"only the key asks for `{n}`" for n in self.spans if n not in checked | assigned]
        found += [f"the key does not ask for `{n}`" for n in sorted(checked & assigned - inputs)]
        for item in self._match(cells):
            if item.origin is None or self.original[item.origin].assigned_names & inputs:
                continue
            variables = self.original[item.origin].assigned_names
            statements, wanted = _given_statements(item.cell, inputs), given[item.origin]
            for text, names in statements.items():
                if text not in in_key and (names & variables or (variables and "rng" in text)):
                    found.append(f"the key lacks `{_shortened(text)}`")
            if [t for t in statements if t in wanted] != [t for t in wanted if t in statements]:
                found.append(f"the lines of {item.label} are in another order")
        return found[:10]

    def _match(self, cells: list[Cell]) -> list[MatchedCell]:
        """Match the student's cells to those handed out, trying the most reliable test first."""
        origins: dict[int, int] = {}
        texts = [_as_handed_out(cell) for cell in cells]
        inputs = {"student_id", *self.spans}  # the variables that a student sets
        tests = [
            lambda cell, text, given: cell.raw.get("id") == given.raw["id"],
            lambda cell, text, given: text == given.source,
            lambda cell, text, given: cell.heading and cell.heading == given.heading,
            lambda cell, text, given: cell.set_and_edition and given.set_and_edition,
            lambda cell, text, given: cell.assigned_names & given.assigned_names & inputs,
            lambda cell, text, given: cell.checks and cell.checks == given.checks,
            lambda cell, text, given: given.assigned_names and _is_similar(text, given.source),
        ]
        for test in tests:
            for origin, given in enumerate(self.original):
                if origin in origins.values():
                    continue
                free = [i for i, c in enumerate(cells) if i not in origins and c.kind == given.kind]
                if found := [i for i in free if test(cells[i], texts[i], given)]:
                    # Of several, take the nearest after the cell that should come just before.
                    after = max((i for i, o in origins.items() if o == origin - 1), default=-1)
                    origins[next((i for i in found if i > after), found[0])] = origin
        return [MatchedCell(f"cell {i + 1}", cell, origins.get(i)) for i, cell in enumerate(cells)]

    def _repair(self, matched: list[MatchedCell]) -> list[MatchedCell]:
        """Restore the order and any given cells that were deleted, and drop exact repeats."""
        ranked, seen = [], {item.cell.source for item in matched if item.origin is not None}
        rank = -1
        for item in matched:  # a cell of the student's own stays behind the one it followed
            rank = rank if item.origin is None else item.origin
            if item.origin is not None or item.cell.source not in seen:
                ranked.append((rank, item))
            seen.add(item.cell.source)
        present = {item.origin for item in matched}
        for origin, cell in enumerate(self.original):
            names = cell.assigned_names
            if origin not in present and names and names.isdisjoint(self.spans):
                # Before the student's own cells that follow its predecessor: they may need it.
                before = max((o for o in present if o is not None and o < origin), default=-1)
                own = [i for i, (r, p) in enumerate(ranked) if r == before and p.origin is None]
                restored = MatchedCell("a restored cell", cell, origin)
                ranked.insert(min(own, default=len(ranked)), (before, restored))
        return [item for _, item in sorted(ranked, key=lambda pair: pair[0])]

    def _steps(self, matched: list[MatchedCell]) -> list[Run | Read]:
        matched = list(self._without_stale_blanks(matched))
        reads: list[list[Read]] = [[] for _ in matched]
        for name, span in self.spans.items():
            own = self._own_cells(name, matched)
            for i, item in enumerate(matched):
                if name in item.cell.checks:
                    # A later check counts only if the answer is set again just before it.
                    retried = any(
                        name in near.cell.assigned_names and near.origin in (None, *span)
                        for near in matched[max(i - 1, 0) : i + 1]
                    )
                    reads[i].append(Read(name, at_check=i in own or retried))
                elif i == own.stop - 1 or (i >= own.stop and name in item.cell.assigned_names):
                    reads[i].append(Read(name, at_check=False))
        steps: list[Run | Read] = []
        for item, after in zip(matched, reads, strict=True):
            if item.cell.kind == "code" and item.cell.source.strip():
                sets = frozenset(item.cell.assigned_names & set(self.spans))
                steps.append(Run(item.label, item.cell.source, sets))
            steps += after
        return steps

    def _own_cells(self, name: str, matched: list[MatchedCell]) -> range:
        """Return the indices from a question's answer cell up to the next unrelated cell."""
        span = self.spans[name]
        starts = [i for i, item in enumerate(matched) if item.origin == span.start]
        starts += [i for i, item in enumerate(matched) if name in item.cell.assigned_names]
        if not starts:
            return range(len(matched))
        others = [i for i, item in enumerate(matched) if item.origin not in (None, *span)]
        return range(starts[0], next((i for i in others if i > starts[0]), len(matched)))

    def _without_stale_blanks(self, matched: list[MatchedCell]) -> Iterator[MatchedCell]:
        """Take out each `answer = ...` that was left standing below the student's own answer."""
        answered: set[str] = set()
        for item in matched:
            statements = item.cell.tree.body if item.cell.tree else []
            stale: set[int] = set()
            for statement in statements:
                names = bound_names(statement) & set(self.spans)
                if not _is_blank(statement):
                    answered |= names
                elif names and names <= answered:
                    stale |= _lines(statement)
            for statement in statements if stale else []:  # keep a line shared with other code
                stale -= set() if _is_blank(statement) else _lines(statement)
            if not stale:
                yield item
            elif not all(_lines(statement) <= stale for statement in statements):
                lines = enumerate(item.cell.source.split("\n"), 1)
                source = "\n".join("" if number in stale else line for number, line in lines)
                yield replace(item, cell=Cell("code", source))


def without_id(steps: list[Run | Read]) -> list[Run | Read]:
    """The same steps, with the student ID emptied just before the set is opened."""
    changed: list[Run | Read] = []
    for step in steps:
        if isinstance(step, Run) and Cell("code", step.source).set_and_edition:
            changed.append(Run("the student ID", 'student_id = ""'))
        changed.append(step)
    return changed


def _given_statements(cell: Cell, inputs: set[str]) -> dict[str, set[str]]:
    """Return the statements that can change a student's numbers, and the names that each sets."""
    found = {}
    with contextlib.suppress(RecursionError):
        for statement in cell.tree.body if cell.tree else []:
            text, names = ast.unparse(statement), bound_names(statement)
            is_import = isinstance(statement, ast.Import | ast.ImportFrom)
            sets_numbers = (
                names
                or re.search(r"rng|seed", text)
                or isinstance(statement, ast.Assign | ast.AugAssign)
            )
            if sets_numbers and not (is_import or names & inputs or "Exercises(" in text):
                found[text] = names
    return found


def _shortened(code: str) -> str:
    return " ".join(code.split())[:120]


def _is_blank(statement: ast.stmt) -> bool:
    """Whether this is what `tsedu assign` leaves in place of an answer."""
    match statement:
        case (
            ast.Assign(value=ast.Constant(value))
            | ast.FunctionDef(
                body=[ast.Return(ast.Constant(value))]
                | [ast.Expr(ast.Constant()), ast.Return(ast.Constant(value))]
            )
        ):
            return value is ... or (isinstance(value, str) and value.strip() == "...")
    return False


def _lines(statement: ast.stmt) -> set[int]:
    return set(range(statement.lineno, (statement.end_lineno or statement.lineno) + 1))


def _code(matched: list[MatchedCell]) -> list[str]:
    return [item.cell.source for item in matched if item.cell.kind == "code" and item.cell.source]


def _as_handed_out(cell: Cell) -> str:
    """Return a cell's text without solution and hidden blocks, so that a key matches too."""
    with contextlib.suppress(GradingError):
        return cell.student_source({})
    return cell.source


def _is_similar(text: str, handout: str) -> bool:
    matcher = difflib.SequenceMatcher(None, text.split(), handout.split())
    return matcher.real_quick_ratio() > 0.6 and matcher.ratio() > 0.6

"""Find the faults of an exercise set, by running its solution for many made-up student IDs."""

import ast
import collections
import copy
import json
import symtable
from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace

import numpy as np

from tsedu.grading.checking.forecasts import forecast_error, forecast_rows, full_marks_error
from tsedu.grading.checking.key import Key, Variant
from tsedu.grading.checking.questions import Question
from tsedu.grading.checking.values import as_numbers, format_value, round_floats
from tsedu.grading.checking.verdicts import mark
from tsedu.grading.errors import GradingError, SolutionFailed
from tsedu.grading.notebooks.cells import Cell


def trial_ids(count: int) -> list[str]:
    """Return `count` made-up IDs. The first is empty, as when a student forgets to fill it in."""
    return ["", *(f"s{number:03}" for number in range(1, count))]


def find_faults(key: Key, student_ids: Iterable[str]) -> list[str]:
    """Return a message for each fault of a set, with the first IDs for which it occurs."""
    found: dict[str, list[str]] = collections.defaultdict(list)
    caught: dict[tuple[str, str], list[bool]] = collections.defaultdict(list)
    by_name: dict[str, list[Question]] = collections.defaultdict(list)
    first_layout = None
    for student_id in student_ids:
        try:
            variant = key.solve_in_own_folder(student_id)
        except GradingError as error:
            fault = error.summary if isinstance(error, SolutionFailed) else str(error)
            found[fault].append(student_id)
            continue
        layout = {name: (q.kind, q.points) for name, q in variant.questions.items()}
        if first_layout is None:
            first_layout = layout
            if _comparable_text(variant) != _comparable_text(key.solve_in_own_folder(student_id)):
                found["Two runs differ: draw all random numbers from ex.rng."].append(student_id)
        if layout != first_layout:
            found["The questions or their points change with the student."].append(student_id)
        for question in variant.questions.values():
            by_name[question.name].append(question)
            for fault in _question_faults(question):
                found[f"{question.name}: {fault}"].append(student_id)
            for known in question.mistakes:
                caught[question.name, known["hint"]].append(_is_caught(question, known))
    report = [
        f"{fault} [{len(ids)} IDs: {', '.join(map(repr, ids[:3]))}]" for fault, ids in found.items()
    ]
    report += [
        f"{name}: the mistake “{hint}” is caught for only {sum(hits)} of {len(hits)} IDs."
        for (name, hint), hits in caught.items()
        if np.mean(hits) < 0.5
    ]
    report += [
        f"{name} can be passed without its subject: {shortcut}"
        for name, questions in by_name.items()
        if (shortcut := _passing_guess(questions, key.is_bundled))
    ]
    return report + list(_dependency_faults(key))


def _passing_guess(questions: list[Question], is_bundled: bool) -> str:
    """Describe one guess that earns full marks for most students, or return "" if none does."""
    kind, count = questions[0].kind, len(questions)
    hits: dict[str, int] = {}
    if kind == "forecast":
        limits = [full_marks_error(question) for question in questions]
        for scale in sorted(np.arange(50, 201, 2) / 100, key=lambda scale: abs(scale - 1)):
            scaled = [(scale * forecast_rows(q, q.naive)).tolist() for q in questions]
            errors = list(map(forecast_error, questions, scaled))
            hits[f"{questions[0].baseline} times {scale:g}"] = np.less_equal(errors, limits).sum()
    # In a private set, a choice or an order may rightly be the same for the whole class.
    elif kind == "number" or (is_bundled and kind in ("choice", "order")):
        guesses = [value for q in questions[:12] for value in [q.expected, *q.accepted]]
        keys = [np.asarray(as_numbers(q.expected)) for q in questions]
        if kind == "number" and len({key.size for key in keys}) == 1:
            guesses.append(np.median(np.real(keys), axis=0).tolist())
        bare = [replace(question, mistakes=[]) for question in questions]
        for text, guess in {format_value(guess): guess for guess in guesses}.items():
            hits[text] = sum(mark(q, {"value": guess}, explain=False).share == 1 for q in bare)
    best = max(hits, key=hits.__getitem__, default="")
    # More than half, by two standard deviations of the count that a fair coin would give.
    if best and hits[best] > count / 2 + np.sqrt(count):
        return f"{best} is good enough for {hits[best]} of {count} IDs. Vary what is given more."
    return ""


def _comparable_text(variant: Variant) -> str:
    """Return the variant as text, to 9 digits: threaded arithmetic may change later digits."""
    questions = {n: replace(q, given="", working="") for n, q in variant.questions.items()}
    return json.dumps(round_floats(asdict(replace(variant, questions=questions)), 9))


def _is_caught(question: Question, known: dict[str, object]) -> bool:
    return mark(question, {"value": known["value"]}, explain=False).mistake == known["hint"]


def _question_faults(question: Question) -> Iterator[str]:
    if question.kind == "written":
        return
    numbers = as_numbers(question.expected)
    if question.kind == "number" and numbers is not None and np.isnan(numbers).all():
        yield "the solution is NaN."
    for value in [question.expected, *question.accepted]:
        if mark(question, {"value": value}).verdict != "right":
            shown = format_value(value)
            yield f"the solution or an accepted answer, {shown}, does not earn full marks."
    for number, value in enumerate(question.other_methods, 1):
        if mark(question, {"value": value}).verdict != "right":
            yield f"other method {number} does not earn full marks; is the tolerance too tight?"
    for known in question.mistakes:
        if known["always"] and not _is_caught(question, known):
            yield (
                f"the mistake “{known['hint']}” cannot be told from the right answer or from an "
                "earlier mistake, or has the wrong form. Draw numbers that keep them apart."
            )
    if question.kind == "forecast" and mark(question, {"value": question.naive}).share > 0:
        own, naive = (forecast_error(question, v) for v in (question.expected, question.naive))
        yield f"the solution does not beat the naive forecast (error ratio {own / naive:.1f})."


def _dependency_faults(key: Key) -> Iterator[str]:
    """Yield a message wherever a solution needs another solution's name, or a hidden block's."""
    missing: dict[str, str] = {}  # for each name, why a student may lack it
    for number, cell in enumerate(key.cells, 1):
        if cell.kind != "code":
            continue
        answers = cell.assigned_names & set(key.titles)
        if len(answers) > 1:
            yield f"Cell {number} sets {' and '.join(sorted(answers))}: give each its own cell."
        code = Cell("code", cell.text_of("shown", "solution"))
        if answers and code.tree:
            for name in sorted((_global_reads(code.tree) - code.assigned_names) & set(missing)):
                yield f"The solution in cell {number} uses {name}, which {missing[name]}."
        for block in cell.blocks:
            for name in block.code.assigned_names if not block.indent else ():
                if block.kind == "hidden":
                    missing[name] = "a hidden block sets, so a student does not have it"
                elif block.kind == "solution":
                    missing[name] = "another solution sets, so one slip would cost two questions"
                else:
                    missing.pop(name, None)
        missing |= dict.fromkeys(answers, "is another answer, so one slip would cost two questions")


class _AsGenerators(ast.NodeTransformer):
    """Turns comprehensions into generators, which in Python 3.12 still have symbol tables."""

    def visit(self, node: ast.AST) -> ast.AST:
        node = self.generic_visit(node)
        if isinstance(node, ast.DictComp):
            return ast.GeneratorExp(ast.Tuple([node.key, node.value], ast.Load()), node.generators)
        if isinstance(node, ast.ListComp | ast.SetComp):
            return ast.GeneratorExp(node.elt, node.generators)
        return node


def _global_reads(tree: ast.Module) -> set[str]:
    source = ast.unparse(_AsGenerators().visit(copy.deepcopy(tree)))
    names, tables = set(), [symtable.symtable(source, "<cell>", "exec")]
    while tables:
        table = tables.pop()
        names |= {s.get_name() for s in table.get_symbols() if s.is_global() and s.is_referenced()}
        tables += table.get_children()
    return names

"""What every set in solutions/ must satisfy. For one set: pytest tests/test_exercise_sets.py -k 03_

TSEDU_IDS=500 in the environment tries that many student IDs in place of ten.
"""

import json
import os
import re
from pathlib import Path

import nbformat
import pytest

from tests.grading.slips import slips
from tests.grading.warm import WarmGrader
from tsedu.app import course
from tsedu.grading.authoring import verification
from tsedu.grading.authoring.student_copy import student_notebook
from tsedu.grading.checking.key import Key, bundled_key
from tsedu.grading.checking.values import as_words, call_text
from tsedu.grading.checking.verdicts import mark
from tsedu.grading.notebooks.cells import Cell, Notebook
from tsedu.grading.notebooks.markup import as_text
from tsedu.grading.notebooks.rewriting import SkipPlots, closing_figures
from tsedu.grading.running import sandbox
from tsedu.grading.running.grader import Settings

SOLUTIONS = sorted(course.folder("solutions").glob("*.ipynb"))
# What the first release gave for some answers of "s001", as [answer, share]. Never remake it.
FIRST_EDITION = json.loads(
    (Path(__file__).parent / "grading/stored/bundled-edition-1.json").read_bytes()
)


@pytest.fixture(scope="module", params=SOLUTIONS, ids=lambda path: path.stem)
def key(request):
    return Key(request.param)


@pytest.fixture(scope="module")
def questions(key):
    return key.solve("s001").questions


@pytest.fixture(scope="module")
def grader():
    with WarmGrader([], Settings(timeout=120, isolated=not sandbox.find_obstacle())) as grader:
        yield grader


def blank_copy(key):
    return course.folder("exercises") / key.path.name


def with_student_id(cells, student_id):
    line = f'student_id = "{student_id}"'
    return [Cell(c.kind, re.sub(r'(?m)^student_id = ".*"', line, c.source), c.raw) for c in cells]


def run_as_a_student(cells):
    variables = {"__name__": "__main__"}
    for cell in cells:
        if cell.kind == "code":
            with closing_figures():
                exec(compile(SkipPlots().visit(cell.tree), "<cell>", "exec"), variables)


def grade(grader, path, student_id):
    notebook = Notebook(with_student_id(Notebook.parse(path.read_bytes()).cells, student_id), {})
    return grader.grade(path.name, notebook, grader.key_for(notebook))


def test_the_students_copy_has_not_drifted(key):
    assert key.name == key.path.stem
    stored = blank_copy(key).read_text(encoding="utf-8")
    assert stored == student_notebook(key)[0], "run: tsedu assign solutions/NAME --out exercises"
    nbformat.validate(json.loads(stored))


def test_the_solution_is_stored_with_its_outputs(key):
    code = [cell for cell in key.cells if cell.kind == "code"]
    assert [cell.raw["execution_count"] for cell in code] == list(range(1, len(code) + 1))
    assert key.notebook.last_run_id == key.notebook.typed_id == "example"


def test_there_are_six_questions_and_solutions_explain(key, questions):
    assert sum(question.kind != "written" for question in questions.values()) >= 6
    assert {"number", "function"} <= {question.kind for question in questions.values()}
    prose = [
        block
        for cell in key.cells
        for block in cell.blocks
        if cell.kind == "markdown" and block.kind == "solution"
    ]
    assert len(prose) >= len(set(key.titles.values())) >= 6


def test_half_name_a_mistake_and_some_another_method(questions):
    automatic = [question for question in questions.values() if question.kind != "written"]
    assert 2 * sum(bool(question.mistakes) for question in automatic) >= len(automatic)
    assert sum(bool(question.other_methods) for question in automatic) >= 2
    for question in automatic:
        hints = [known["hint"] for known in question.mistakes]
        assert len(set(hints)) == len(hints), question.name


def test_hints_point_to_sections_that_exist(questions):
    headings = {
        re.sub(r"^\d+\. ", "", heading).strip()
        for path in course.folder("lessons").glob("*.ipynb")
        for cell in Notebook.parse(path.read_bytes()).cells
        for heading in re.findall(r"(?m)^#+ (.+)", cell.source if cell.kind == "markdown" else "")
    }
    for question in questions.values():
        sections = {known["see"] or question.see for known in question.mistakes}
        assert (sections | {question.see} - {""}) <= headings, question.name


@pytest.mark.slow
def test_solvable_for_many_ids_with_every_mistake_caught_and_other_methods_scoring(key):
    student_ids = verification.trial_ids(int(os.environ.get("TSEDU_IDS", "10")))
    faults = verification.find_faults(key, student_ids)
    assert not faults, "\n".join(faults)


def test_ordinary_slips_get_their_reasons(questions):
    wrong, unexplained = 0, []
    for question in questions.values():
        for value, pattern in slips(question):
            outcome = mark(question, {"value": value})
            wrong += outcome.share < 1
            if not (
                outcome.share == 1 or outcome.mistake or re.search(pattern, outcome.message, re.I)
            ):
                unexplained.append(f"{question.name}: no “{pattern}” in “{outcome.message}”")
    assert wrong >= 20
    assert len(unexplained) <= 0.05 * wrong, "\n".join(unexplained)


def test_notebooks_of_the_first_edition_keep_their_questions_and_marks(key, questions):
    old = FIRST_EDITION.get(key.name, {})
    if old and key.edition > 1:
        questions = bundled_key(key.name, 1).solve("s001").questions
    assert not old or {n: q.points for n, q in questions.items()} == {
        n: old[n]["points"] for n in old
    }
    for name, stored in old.items():
        question = questions[name]
        for value, share in stored["answers"]:
            value = value + question.expected[-question.unmarked :] if question.unmarked else value
            assert round(mark(question, {"value": value}).share, 3) == share, (name, value)


def test_there_is_a_derivation(questions):
    formulas = [question for question in questions.values() if question.kind == "formula"]
    assert formulas
    assert all(question.mistakes and question.other_methods for question in formulas)


def test_every_question_has_its_own_help(key, questions):
    for name, question in questions.items():
        assert set(key.help_sources[name].prose) == {"solution", "hint", "method"}, name
        for text in *question.hints, question.working, *question.rubric:
            assert not re.search(r"\$|(begin|end)(aligned|pmatrix|cases)", as_text(text)), name
        if question.kind == "written":
            assert len(question.rubric) in (3, 4), f"{name}: list the points under **Solution.**"
            assert "\n- " in key.help_sources[name].prose["solution"], name
        elif question.kind == "function":
            shortest = min(len(call_text("", arguments, 99)) for arguments in question.inputs)
            assert shortest <= 140, f"{name}: give an input that can be worked by hand, in small="
        elif question.kind != "formula":
            assert "With your numbers" in question.working, f"{name}: print what it rests on"
        if question.kind == "choice":
            for place, word in enumerate(as_words(question.expected)):
                assert question.why.get(f"#{place}") or question.why.get(word), f"{name}: why="
        assert question.kind != "forecast" or question.level, f"{name}: score the interval too"


def test_the_stated_accuracy_is_the_marked_one(questions):
    for name, question in questions.items():
        if question.kind in ("number", "function"):
            is_relative = question.relative > 1e-6
            amount = 100 * question.relative if is_relative else question.tolerance
            stated = f"within {amount:.9f}".rstrip("0").rstrip(".") + ("%" if is_relative else "")
            assert re.search(rf"{re.escape(stated)}(?!\.?\d|%)", question.given), (
                f"{name}: {stated}"
            )
            assert not re.search(r"(to|[Gg]ive) \w+ decimal", question.given), name


def test_numbers_differ_between_students(key, questions):
    others = key.solve("s002").questions
    assert sum(others[name].expected != questions[name].expected for name in questions) >= 3


def test_the_blank_copy_runs_and_says_not_answered_yet(key, capsys):
    run_as_a_student(Notebook.parse(blank_copy(key).read_bytes()).cells)
    printed = capsys.readouterr().out
    assert [name for name in key.titles if f"{name}: not answered yet" not in printed] == []


def test_the_solutions_work_without_the_hidden_blocks(key, questions, capsys):
    cells = [Cell(cell.kind, cell.text_of("shown", "solution")) for cell in key.cells]
    run_as_a_student(with_student_id(cells, "s001"))
    printed = capsys.readouterr().out
    automatic = [name for name, question in questions.items() if question.kind != "written"]
    assert [name for name in automatic if f"✓ {name}: right" not in printed] == []


@pytest.mark.slow
def test_the_grader_gives_the_solution_full_marks(key, grader):
    result = grade(grader, key.path, "Another Student")
    assert (result.student, result.status) == ("Another Student", "graded")
    assert result.score == result.max_score > 0


def test_the_set_is_known_by_its_questions_alone(key, grader):
    cells = [
        cell
        for cell in Notebook.parse(blank_copy(key).read_bytes()).cells
        if not cell.set_and_edition
    ]
    assert grader.key_for(Notebook(cells, {})).name == key.name


def test_the_grader_gives_the_blank_copy_none(key, grader):
    result = grade(grader, blank_copy(key), "s001")
    assert (result.score, result.status) == (0, "graded")
    assert {item.verdict for item in result.items} == {"blank"}


def test_the_grader_marks_a_first_edition_on_its_own_questions(grader):
    notebook = Notebook(with_student_id(bundled_key("15_case_study", 1).cells, "s001"), {})
    result = grader.grade("old.ipynb", notebook, grader.key_for(notebook))
    assert [item.name for item in result.items] == list(FIRST_EDITION["15_case_study"])
    assert result.score == result.max_score == 11

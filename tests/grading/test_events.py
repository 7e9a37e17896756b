"""Events get their kind where they happen, and results stored without kinds get the same ones."""

import json

import pytest

from tests.grading.kit import QUIZ, RIGHT, answered, code, place, save
from tests.grading.warm import WarmGrader
from tsedu.grading.classwork.events import GradingEvent
from tsedu.grading.classwork.results import Grades, Item, Result
from tsedu.grading.classwork.submissions import collect
from tsedu.grading.platforms import autograder
from tsedu.grading.running.batch import grade_all
from tsedu.grading.running.grader import Settings

# The wording of releases bd8a9dc and a171121, with the kind and the start of the remedy.
STORED_TROUBLES = [
    ("cell 4 raised ModuleNotFoundError: No module named 'x'", "exception", "A package"),
    ("lag_one raised ImportError: cannot import name 'x'", "exception", "A package"),
    ("a restored cell raised gaierror: [Errno -3]", "exception", "The grader has no network"),
    ("cell 4 raised ConnectionResetError", "exception", "The grader has no network"),
    ("cell 4 raised PermissionError: [Errno 13]", "exception", "A file"),
    ("the student ID raised EOFError: EOF", "exception", "The grader cannot answer"),
    ("cell 4 raised TclError: no display", "exception", "The grader has no screen"),
    ("cell 4 raised MemoryError", "exception", "Memory"),
    ("cell 4 raised KeyboardInterrupt", "exception", "Python was stopped"),
    ("cell 4 raised ValueError: it crashed, raised OSError, ran out of time", "exception", ""),
    ("cell 4 ran out of time", "timeout", "Time"),
    ("lag_one ran out of memory", "out_of_memory", "Memory"),
    ("cell 4 crashed", "crash", "Python was stopped"),
    ("cell 4 started too many processes", "too_many_processes", "Python was stopped"),
    ("lag_one gave too large an answer", "answer_too_large", ""),
    ("the rest was not run, after too many crashes or too long a time", "run_abandoned", "Time"),
    ("the student ID changes part-way; the first one was used", "id_changed", ""),
    ("last run with no ID, so the student saw other numbers", "last_run_with_other_id", ""),
    (
        "the key no longer makes the data that this notebook was handed out with",
        "key_data_changed",
        "",
    ),
    ("graded with its cells put back as they were handed out", "cells_restored", ""),
    ("a note that someone typed in", "other_trouble", ""),
]
STORED_FLAGS = {
    "missing student ID": "missing_id",
    "duplicate ID, also in b.ipynb": "duplicate_id",
    "ID not on the roster": "not_on_roster",
    "the same student also sent b.ipynb": "several_files",
    "graded on the numbers for no ID, with which it was last run": "graded_without_id",
    "why was not set, so the text near it is the answer": "answer_outside_variable",
    "cell 4 crashed": "other_flag",
}


def reopened_without_kinds(result, folder, **texts):
    Grades([result]).save(folder)
    document = json.loads((folder / "results.json").read_bytes())
    (submission,) = document["submissions"]
    del submission["events"], submission["handed_in"]
    submission |= texts
    (folder / "results.json").write_text(json.dumps(document), encoding="utf-8")
    return Grades.load(folder).results[0]


@pytest.mark.parametrize(("text", "kind", "remedy"), STORED_TROUBLES)
def test_a_stored_trouble_gets_its_kind_and_remedy(tmp_path, text, kind, remedy):
    result = reopened_without_kinds(Result("a.ipynb"), tmp_path, troubles=[text])
    (event,) = result.events
    assert (event.kind, result.troubles, result.flags) == (kind, [text], [])
    assert event.remedy.startswith(remedy) if remedy else not event.remedy
    assert bool(result.concerns) == (kind in ("last_run_with_other_id", "key_data_changed"))


def test_stored_flags_and_an_absent_student(tmp_path):
    texts = {"flags": list(STORED_FLAGS), "refusal": "nothing was handed in"}
    result = reopened_without_kinds(Result("a.ipynb"), tmp_path, **texts)
    assert {event.text: event.kind for event in result.events} == STORED_FLAGS
    assert (result.flags, result.troubles, result.handed_in) == (list(STORED_FLAGS), [], False)
    assert reopened_without_kinds(Result("a.ipynb", refusal="empty"), tmp_path).handed_in


def test_a_kind_does_not_depend_on_its_wording(tmp_path):
    events = [GradingEvent("timeout", "zu langsam"), GradingEvent("key_data_changed", "anders")]
    Grades([Result("a.ipynb", items=[Item("mu", "", "number", 2)], events=events)]).save(tmp_path)
    (result,) = Grades.load(tmp_path).results
    assert (result.environment_troubles, result.concerns) == (events[:1], ["anders"])
    stored = json.loads((tmp_path / "results.json").read_bytes())["submissions"][0]
    assert (stored["troubles"], stored["flags"]) == (["zu langsam", "anders"], [])


def test_exceptions_are_recorded_by_class(grade_harmless, handout, tmp_path):
    changes = {
        "mu": "mu = 1\nraise ValueError('it raised OSError: crashed')",
        "lag_one": "def lag_one(y):\n    import not_installed",
    }
    result = grade_harmless(answered(handout, **changes))
    assert [(e.kind, e.exception, e.raised_by, bool(e.remedy)) for e in result.events] == [
        ("exception", "ValueError", "cell 6", False),
        ("exception", "ModuleNotFoundError", "lag_one", True),
    ]
    assert reopened_without_kinds(result, tmp_path).events == result.events


@pytest.mark.parametrize("visibility", ["visible", "after_published"])
def test_gradescope_shows_no_unseen_input(tmp_path, handout, visibility):
    save(tmp_path / "source" / "key" / "solution.ipynb", QUIZ)
    options = {"timeout": 60, "memory_mb": 700, "visibility": visibility}
    (tmp_path / "source" / "options.json").write_text(json.dumps(options), encoding="utf-8")
    source = "def lag_one(y):\n    raise OSError(f'length {len(y)}')"
    save(tmp_path / "submission" / "a.ipynb", answered(handout, lag_one=source))
    autograder.run(tmp_path)
    report = json.loads((tmp_path / "results" / "results.json").read_bytes())
    assert report["output"].count("lag_one raised an error") == 1
    assert "length" not in report["output"]
    # A question's own output stays hidden until the marks are published.
    assert ("length" in report["tests"][2]["output"]) == (visibility == "after_published")


def test_a_cell_that_gives_the_id_may_use_hidden_data(grade_harmless, handout):
    cells = answered(handout)
    cells[place(cells, "ex = Exercises(")]["source"] += ['\nearly = ex.data("mystery")']
    assert grade_harmless(cells).status == "graded"


def test_scipy_is_imported_before_the_first_cell(grade, handout):
    check = "import sys\nassert {'pandas', 'scipy.linalg', 'scipy.special'} <= set(sys.modules)"
    assert grade([code(check), *answered(handout)]).troubles == []


def test_a_cached_result_without_kinds_is_graded_again(key, handout, tmp_path):
    work = save(tmp_path / "a.ipynb", answered(handout, mu=f"{RIGHT['mu']}\n1 / 0"))
    with WarmGrader([key], Settings()) as grader, collect([work]) as found:
        (first,), _ = grade_all(grader, found, tmp_path / "cache")
        assert grade_all(grader, found, tmp_path / "cache") == ([first], 1)
        (cached,) = (tmp_path / "cache").iterdir()
        stored = first.to_json()
        del stored["events"]
        cached.write_text(json.dumps(stored), encoding="utf-8")
        assert grade_all(grader, found, tmp_path / "cache") == ([first], 0)
    assert first.troubles == ["cell 6 raised ZeroDivisionError: division by zero"]

"""What the grader's own environment does to a mark, and what it lets student code reach."""

import os
import re
import subprocess
import sys
import zipfile

import pytest

from tests.grading.kit import QUIZ, RIGHT, answered, code, dumps, markdown, place, save, tsedu
from tests.grading.warm import WarmGrader
from tsedu.grading.classwork.results import Grades
from tsedu.grading.classwork.submissions import collect
from tsedu.grading.platforms import autograder
from tsedu.grading.reports.publish import publish
from tsedu.grading.running import sandbox
from tsedu.grading.running.batch import grade_all
from tsedu.grading.running.grader import Settings


@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        ({"mu": f"import not_installed\n{RIGHT['mu']}"}, "A package is missing"),
        ({"lag_one": "def lag_one(y):\n    import not_installed"}, "A package is missing"),
        ({"mu": "mu = float(open('/no/such/folder/mu.txt').read())"}, "--files"),
        ({"why": "why = input()"}, None),
        ({"mu": "mu = float(input())"}, "cannot answer input()"),
        ({"mu": f"{RIGHT['mu']}\nimport not_installed"}, None),
        ({"mu": "mu = crashed"}, None),
    ],
)
def test_points_lost_to_the_grader_head_the_page(
    grade_harmless, handout, tmp_path, changes, advice
):
    publish(Grades([grade_harmless(answered(handout, **changes))]), tmp_path)
    page = (tmp_path / "class.html").read_text(encoding="utf-8")
    first_box = "".join(page.split('<div class="box">')[1:2])
    assert advice in first_box if advice else "lost to the grader" not in page


def test_a_result_hurt_by_the_environment_is_not_cached(key, handout, tmp_path):
    source = f"open({str(tmp_path / 'data.txt')!r}).close()\n{RIGHT['mu']}"
    work = save(tmp_path / "a.ipynb", answered(handout, mu=source))
    with WarmGrader([key], Settings()) as grader, collect([work]) as found:
        outcomes = []
        for _ in range(3):
            (result,), kept = grade_all(grader, found, tmp_path / "store")
            outcomes.append((result.score, kept))
            (tmp_path / "data.txt").touch()
    assert outcomes == [(8, 0), (10, 0), (10, 1)]


def test_a_ctrl_c_that_reaches_a_worker_costs_nothing(grade_harmless, handout):
    source = f"import signal\nsignal.raise_signal(signal.SIGINT)\n{RIGHT['mu']}"
    assert grade_harmless(answered(handout, mu=source)).status == "graded"


@pytest.mark.parametrize("where", ["above", "below", "last", "instead", "appended", "comment"])
def test_a_written_answer_outside_its_variable(grade_harmless, handout, where):
    cells, text = answered(handout, why=None), "It cuts off at lag 2."
    at = place(cells, "why = r")
    if where == "instead":
        cells[at] = markdown(f'why = r"""\n{text}\n"""')
    elif where == "appended":
        cells[at - 1]["source"] = f"## Why?\n\n{text}"
    elif where == "comment":
        cells.insert(at, code(f"# {text}"))
    else:
        cells.insert(at + ["above", "below", "last"].index(where), markdown(text))
    result = grade_harmless(cells)
    assert (result.items[-1].verdict, result.items[-1].answer.strip("# ")) == ("written", text)
    assert "why was not set" in result.concerns[0]


def test_code_is_shown_and_like_answers_are_pointed_out(grade_harmless, handout, tmp_path):
    model = QUIZ[place(QUIZ, "def lag_one")]["source"]
    recommented = RIGHT["lag_one"].replace("(y):", '( y ):  # <mine>\n    """Lag one."""')
    changes = [
        {},
        {"lag_one": recommented, "why": 'why = "it  cuts OFF"'},
        *[{"lag_one": model, "why": 'why = "The PACF cuts off."'}] * 2,
    ]
    results = [grade_harmless(answered(handout, f"s{i}", **c)) for i, c in enumerate(changes)]
    for result in results:
        result.file = f"{result.student}.ipynb"
    publish(Grades(results), tmp_path)
    page = (tmp_path / "class.html").read_text(encoding="utf-8")
    pair = '<a href="code/s0.html">s0</a>, <a href="code/s1.html">s1</a>'
    assert re.findall("<li>.*", page) == [
        f"<li><code>{name}</code>: {pair}</li>" for name in ("lag_one", "why")
    ]
    assert "# &lt;mine&gt;" in (tmp_path / "code" / "s1.html").read_text(encoding="utf-8")
    assert {item.name: item.code for item in results[0].items} == RIGHT
    again = grade_harmless(answered(handout, "s0", lag_one=recommented))
    same = [a.digest == b.digest for a, b in zip(results[0].items, again.items, strict=True)]
    assert same == [True, True, False, True, True, True]


def test_nothing_that_holds_answers_is_among_the_data_files(handout, tmp_path):
    week = tmp_path / "week"
    for name in ("quiz.ipynb", ".ipynb_checkpoints/quiz-checkpoint.ipynb", "old/quiz.txt"):
        save(week / name, QUIZ)
    (week / "copy.json").write_text(dumps(QUIZ), encoding="utf-16")
    save(week / "in" / "a.ipynb", answered(handout))
    publish(Grades([]), week / "results")
    save(week / ".git" / "objects" / "ab", [])
    with zipfile.ZipFile(week / "all.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("key/solution.ipynb", dumps(QUIZ))
    save(week / "old" / "sales.csv", [])
    given = sandbox.data_files([week, week / "quiz.ipynb", week / "results" / "results.json"])[0]
    assert [name.as_posix() for name in given] == ["week/old/sales.csv"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX permissions")
def test_gradescope_shuts_earlier_results_away(tmp_path, monkeypatch):
    save(tmp_path / "source" / "key" / "solution.ipynb", QUIZ)
    options = '{"timeout": 20, "memory_mb": 450, "visibility": "hidden"}'
    (tmp_path / "source" / "options.json").write_text(options, encoding="utf-8")
    (tmp_path / "submission").mkdir()
    metadata = save(tmp_path / "submission_metadata.json", [])
    metadata.chmod(0o644)
    autograder.run(tmp_path, "nobody")
    assert metadata.stat().st_mode & 0o777 == 0o600


@pytest.mark.skipif(sys.platform != "linux", reason="bubblewrap is tried only on Linux")
def test_apparmor_gets_its_own_advice(monkeypatch, tmp_path):
    blocked = [sys.executable, "-c", "exit('bwrap: setting up uid map: Permission denied')"]
    monkeypatch.setattr(sandbox.shutil, "which", lambda name: name)
    monkeypatch.setattr(sandbox.Sandbox, "wrapper", lambda self: blocked)
    monkeypatch.setattr(
        sandbox, "find_obstacle", sandbox.find_obstacle.__wrapped__
    )  # without its cache
    for choice in ("auto", "require"):
        output = tsedu("grade", tmp_path, "--out", tmp_path / "out", "--sandbox", choice).output
        assert ("AppArmor" in output, "install" in output) == (True, False)


def test_a_name_that_the_pipe_cannot_take(tmp_path):
    (tmp_path / "作业.ipynb").touch()
    command = [sys.executable, "-m", "tsedu", "grade", tmp_path, "--out", tmp_path / "out"]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert rb"\u4f5c\u4e1a.ipynb" in printed

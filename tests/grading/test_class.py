"""A class from a Canvas zip to the gradebook, through the commands."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

from tests.grading.kit import QUIZ, answered, code, dumps, rows, save, tsedu
from tsedu.app import course
from tsedu.grading.classwork.tables import read_table, write_table

pytestmark = pytest.mark.slow

HOSTILE = '=1+1 <script>alert("x")</script> | [a](b) \x07\x00'


@pytest.fixture(scope="module")
def graded(tmp_path_factory, key, handout):
    root = tmp_path_factory.mktemp("a class")
    good = dumps(answered(handout))
    entries = {
        "onestudent_101_9001_quiz.ipynb": good,
        "twostudent_LATE_102_9002_quiz.ipynb": dumps(
            answered(handout, "S001", mu="mu = c", why=None)
        ),
        "threestudent_103_9003_quiz.ipynb": dumps(
            answered(handout, HOSTILE, mu="mu = c", why=f"why = {HOSTILE!r}")
        ),
        "fourstudent_104_9004_quiz.ipynb": good.replace("s001", "s004")[:2000],
        "fivestudent_105_9005_quiz.ipynb": (
            course.folder("exercises") / "03_autoregression.ipynb"
        ).read_bytes(),
    }
    with zipfile.ZipFile(root / "submissions.zip", "w") as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    (root / "roster.csv").write_text("id\ns001\ns004\ns009\n", encoding="utf-8")
    before = (root / "submissions.zip").read_bytes()
    arguments = [
        "grade",
        root / "submissions.zip",
        "--key",
        key.path,
        "--roster",
        root / "roster.csv",
    ]
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GITHUB_STEP_SUMMARY", str(root / "summary.md"))
        result = tsedu(*arguments, "--out", root / "out")
    assert (root / "submissions.zip").read_bytes() == before
    return SimpleNamespace(root=root, result=result, arguments=arguments)


@pytest.fixture
def out(graded, tmp_path):
    return shutil.copytree(graded.root / "out", tmp_path / "out")


def grades(out):
    return {row["file"].split("/")[1].split("student")[0]: row for row in rows(out / "grades.csv")}


def test_every_submission_has_its_row(graded, out):
    assert graded.result.exit_code == 0
    table = grades(out)
    assert (
        ",".join(table["one"]) == "student,file,score,max_score,status,mu,rho,lag_one,p,spread,why"
    )
    scores = {name: (row["score"], row["max_score"]) for name, row in table.items()}
    assert scores == {
        "one": ("10", "10"),
        "two": ("8", "10"),
        "three": ("8", "10"),
        "four": ("0", "10"),
        "five": ("0", "10"),
    }
    assert "duplicate ID" in table["one"]["status"]
    assert "duplicate ID" in table["two"]["status"]
    assert table["two"]["status"].endswith("late")
    assert table["three"]["status"] == "graded; ID not on the roster"
    assert (table["four"]["student"], table["four"]["status"]) == (
        "s004",
        "not graded: the file is truncated or damaged",
    )
    assert table["five"]["status"] == "not graded: wrong set: this is 03_autoregression, not quiz"
    assert (
        "no submission (unless theirs is that of fivestudent, threestudent): s009"
        in graded.result.output
    )


def test_pages(out):
    assert len(list((out / "feedback").glob("*.html"))) == 5
    feedback = (out / "feedback" / "twostudent.html").read_text(encoding="utf-8")
    assert "That is the intercept." in feedback
    stored = json.loads((out / "results.json").read_bytes())
    assert stored["format"] == 3
    assert stored["submissions"][-1]["items"][0]["expected"] not in feedback
    assert "s001" not in feedback.replace("student ID S001", "").lower()
    page = " ".join((out / "class.html").read_text(encoding="utf-8").split())
    assert '>33%<span class="meter">' in page
    assert 'That is the intercept. <span class="faint">(2 of 3)' in page
    assert "It cuts off." in (out / "written.html").read_text(encoding="utf-8")


def test_names_and_answers_stay_text(graded, out):
    for page in out.rglob("*.html"):
        assert "<script" not in page.read_text(encoding="utf-8")
    assert grades(out)["three"]["student"].startswith("'=1+1")
    assert [row["answer"][0] for row in rows(out / "marks.csv")] == ["I", "'"]
    summary = (graded.root / "summary.md").read_text(encoding="utf-8")
    assert "<script" not in summary
    assert "[a]" not in summary
    assert {line.count("|") for line in summary.splitlines() if line.startswith("|")} == {5}
    assert "That is the intercept." in summary


def test_junit(out):
    root = ElementTree.parse(out / "junit.xml").getroot()
    totals = {name: int(root.get(name)) for name in ("tests", "failures", "errors", "skipped")}
    assert totals == {"tests": 20, "failures": 2, "errors": 2, "skipped": 3}


def test_a_second_run_reuses_the_first_and_can_fail_under(graded, out):
    result = tsedu(*graded.arguments, "--out", out, "--fail-under", 80)
    assert "(3 kept from an earlier run)" in result.output
    assert (result.exit_code, "Below 80%: 2 of 5" in result.output) == (1, True)
    assert rows(out / "grades.csv") == rows(graded.root / "out" / "grades.csv")


def enter_mark(out, text):
    sheet = (out / "marks.csv").read_text(encoding="utf-8-sig")
    (out / "marks.csv").write_text(
        sheet.replace("s001,why,,3,", f"s001,why,{text},3,Say why."), "utf-8"
    )


def test_marks_are_merged_and_survive_regrading(graded, out):
    enter_mark(out, '"2,5"')
    assert "Marks merged: 1. Written answers still to mark: 1." in tsedu("merge", out).output
    for _ in ("after merging", "after grading again"):
        table = grades(out)
        assert [table["one"][c] for c in ("score", "max_score", "why")] == ["12.5", "13", "2.5"]
        assert [table["two"][c] for c in ("score", "max_score", "why")] == ["8", "13", "0"]
        assert "not marked yet: why" in table["three"]["status"]
        assert "Say why." in (out / "feedback" / "onestudent.html").read_text(encoding="utf-8")
        tsedu(*graded.arguments, "--out", out)


def test_a_mark_for_an_answer_that_changed_is_kept_but_not_used(out):
    enter_mark(out, "3")
    stored = (out / "results.json").read_bytes()
    (out / "results.json").write_bytes(stored.replace(b"It cuts off.", b"No idea."))
    assert "was not used" in tsedu("merge", out).output
    assert grades(out)["one"]["score"] == "10"
    assert rows(out / "marks.csv")[-1]["mark"] == "3"


def test_the_sheet_keeps_an_instructors_own_column_and_comes_back_if_deleted(out):
    enter_mark(out, "2")
    header, first, *rest = (out / "marks.csv").read_text(encoding="utf-8-sig").splitlines()
    edited = [f"{header},Marker", f"{first},TA 1", *rest]
    (out / "marks.csv").write_text("\n".join(edited), encoding="utf-8")
    tsedu("merge", out)
    assert [row["Marker"] for row in rows(out / "marks.csv")] == ["TA 1", ""]
    (out / "marks.csv").unlink()
    tsedu("merge", out)
    assert grades(out)["one"]["score"] == "12"


def test_a_table_inside_an_answer_does_not_change_the_delimiter(tmp_path):
    lines = [["question", "mark", "answer"], ["why", "1", "a | b; c\n" * 20]]
    write_table(tmp_path / "marks.csv", lines)
    assert read_table(tmp_path / "marks.csv").rows == lines


@pytest.mark.parametrize("text", ["4", "-1", "good", "nan"])
def test_a_bad_mark_changes_nothing(out, text):
    enter_mark(out, text)
    before = {path: path.read_bytes() for path in out.glob("*.*") if path.is_file()}
    result = tsedu("merge", out)
    assert (result.exit_code, "marks.csv, row 2" in result.output) == (1, True)
    assert before == {path: path.read_bytes() for path in before}


def test_a_file_of_ones_own_can_override_a_score(out, tmp_path):
    own = tmp_path / "own.csv"
    own.write_text("Student;Question;Mark\nS004;mu;1,5\n", encoding="utf-8")
    tsedu("merge", out, own)
    tsedu("merge", out)
    assert [grades(out)["four"][column] for column in ("score", "max_score")] == ["1.5", "10"]
    for student, words in [("nobody", "No student and question"), ("s001", "several submissions")]:
        own.write_text(f"student,question,mark\n{student},mu,1\n", encoding="utf-8")
        assert words in tsedu("merge", out, own).output


def test_a_canvas_import_from_the_zip_alone(out):
    assert tsedu("gradebook", out).exit_code == 0
    sheet = rows(out / "canvas.csv")
    assert ",".join(sheet[0]) == "Student,ID,SIS User ID,SIS Login ID,Section,quiz"
    assert {row["ID"]: row["quiz"] for row in sheet} == {
        "": "10",
        "103": "80%",  # of whatever maximum Canvas has; 101 and 102 share an ID, and are held
        "104": "0%",
        "105": "0%",
    }


def test_a_changed_key_is_not_answered_from_the_store(graded, out, tmp_path, handout):
    cells = [code(c["source"].replace("300", "299")) if "300" in c["source"] else c for c in QUIZ]
    work = save(tmp_path / "a.ipynb", answered(handout))
    result = tsedu("grade", work, "--key", save(tmp_path / "quiz.ipynb", cells), "--out", out)
    assert "kept" not in result.output
    assert "the key no longer makes the data" in result.output
    assert [page.name for page in (out / "feedback").iterdir()] == ["s001.html"]


def test_a_private_set_with_no_key_or_a_refused_zip_is_not_a_success(handout, tmp_path):
    work = save(tmp_path / "a.ipynb", answered(handout))
    (tmp_path / "b.zip").write_bytes(b"PK")
    for path, words in [(work, "give it with --key"), (tmp_path / "b.zip", "b.zip")]:
        result = tsedu("grade", path, "--out", tmp_path / "out")
        assert (result.exit_code, words in result.output) == (1, True)


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_an_interrupted_run_resumes(key, handout, tmp_path):
    save(tmp_path / "in" / "a.ipynb", answered(handout))
    save(
        tmp_path / "in" / "b.ipynb",
        [*answered(handout, "s002"), code("import time; time.sleep(600)")],
    )
    arguments = [
        "grade",
        tmp_path / "in",
        "--key",
        key.path,
        "--out",
        tmp_path / "out",
        "--jobs",
        1,
    ]
    command = [sys.executable, "-m", "tsedu", *map(str, arguments)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not list(tmp_path.glob("out/.graded/*.json")):
            time.sleep(0.1)
        os.kill(process.pid, signal.SIGTERM)
        assert "the same command resumes" in process.communicate(timeout=60)[1]
    assert process.returncode == 130
    save(tmp_path / "in" / "b.ipynb", answered(handout, ""))
    assert "Graded 2 of 2 (1 kept" in tsedu(*arguments).output
    assert [row["status"] for row in rows(tmp_path / "out" / "grades.csv")] == [
        "graded",
        "graded; missing student ID",
    ]

"""Canvas and Moodle sheets, the job summary, Gradescope, and the workflow."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import yaml

from tests.grading.kit import answered, rows, save, tsedu
from tsedu.grading.classwork.results import Grades, Item, Result, Sender
from tsedu.grading.platforms import autograder
from tsedu.grading.reports.ci import append_summary

needs_bash = pytest.mark.skipif(sys.platform == "win32", reason="runs a bash script")
PATH = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
WORKFLOW = Path(__file__).parents[2] / ".github" / "workflows" / "grade.yml"


def result(student, earned, sender=None):
    item = Item("mu", "The mean", "number", 8, "partly", earned)
    return Result(f"{student}-{earned}.ipynb", student, "quiz", [item], sender=sender or Sender())


def fill(folder, results, sheet, *options):
    Grades(results).save(folder)
    (folder / "download.csv").write_text(sheet, encoding="utf-8-sig")
    return tsedu("gradebook", folder, folder / "download.csv", *options)


CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Week 2 (11),Week 3 (12),Current Score
,,,,,,Manual Posting,
    Points Possible,,,,,5.00,20.00,(read only)
"One, Student",101,s001,one,A,4,,80
"Two, Student",102,s002,two,A,5,,100
"Three, Student",103,s003,three,A,5,EX,100
"""


def test_canvas_export(tmp_path):
    results = [
        result("s001", 8, Sender("canvas", "onestudent", "101")),
        result("TWO", 3, Sender("canvas", "", "anon_x1")),
        result("s999", 1),
    ]
    assert "'Week 2 (11)', 'Week 3 (12)'" in fill(tmp_path, results, CANVAS).output
    assert "s999-1.ipynb matches no" in fill(tmp_path, results, CANVAS, "--column", "week 3").output
    sheet = rows(tmp_path / "canvas.csv")
    assert list(sheet[0])[4:] == ["Section", "Week 3 (12)"]
    assert [row["Week 3 (12)"] for row in sheet] == ["Manual Posting", "20.00", "20", "7.5", "EX"]


def test_two_claims_to_one_row(tmp_path):
    sender = Sender("canvas", "onestudent", "101")
    results = [result("one", 2, sender), result("", 4, sender), result("s002", 1), result("two", 8)]
    output = fill(tmp_path, results, CANVAS, "--column", "Week 3").output
    assert "the best was used" in output
    assert output.count("is held back") == 2
    assert [row["Week 3 (12)"] for row in rows(tmp_path / "canvas.csv")][2:4] == ["10", ""]


MOODLE = """ID,Vollständiger Name,ID-Nummer,Status,Bewertung,Bestwertung,Bewertung kann geändert werden,Zuletzt geändert (Bewertung)
Teilnehmer/in7,Student One,1001,Abgegeben,,"100,00",Ja,-
Teilnehmer/in8,Student Two,1002,Abgegeben,,"100,00",Ja,-
Teilnehmer/in9,Student Three,1003,Keine Abgabe,,"100,00",Ja,-
"""  # noqa: E501


def test_a_localised_moodle_worksheet(tmp_path):
    results = [result("", 7, Sender("moodle", "Student One", "7")), result("1002", 8)]
    assert fill(tmp_path, results, MOODLE).exit_code == 0
    filled, download = rows(tmp_path / "moodle.csv"), rows(tmp_path / "download.csv")
    assert [row.pop("Bewertung") for row in filled] == ["87,5", "100", ""]
    assert [row.pop("Bewertung") for row in download] == ["", "", ""]
    assert filled == download


def test_a_localised_worksheets_comments_follow_the_time_of_grading(tmp_path):
    sheet = MOODLE.replace("(Bewertung)\n", "(Bewertung),Feedback als Kommentar\n")
    fill(tmp_path, [result("1002", 8)], sheet.replace(",-\n", ',"Montag, 2. März 2026, 09:15",\n'))
    comments = [row["Feedback als Kommentar"] for row in rows(tmp_path / "moodle.csv")]
    assert comments == ["", "Score: 8 of 8.", ""]


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ("a,b\n1,2\n", "neither a Canvas"),
        ("", "neither a Canvas"),
        ("Identifier,Grade,Scale\nParticipant 7,,Pass\n", "not on a scale"),
        (MOODLE, "Is it for this class?"),
    ],
)
def test_an_unusable_sheet(tmp_path, sheet, words):
    outcome = fill(tmp_path, [result("s001", 1)], sheet)
    assert (outcome.exit_code, words in outcome.output) == (1, True)


def test_the_job_summary_is_appended_and_stays_within_a_mebibyte(tmp_path, monkeypatch):
    summary = tmp_path / "summary.md"
    summary.write_bytes(b"Earlier\n")
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", str(summary))
    append_summary([result("é" * 200 + str(number), 1) for number in range(2000)])
    text = summary.read_text(encoding="utf-8")
    assert (text[:8], text[-16:]) == ("Earlier\n", "see grades.csv.\n")
    assert 2**20 - 2000 < summary.stat().st_size <= 2**20


@needs_bash
def test_the_gradescope_zip_grades_with_its_own_code(key, handout, tmp_path):
    assert "points to 10" in tsedu("gradescope", key.path, "--out", tmp_path / "a.zip").output
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        assert archive.getinfo("run_autograder").external_attr >> 16 & 0o111 == 0o111
        assert b"tsedu" not in archive.read("requirements.txt")
        assert not [name for name in archive.namelist() if "03_autoregression" in name]
        archive.extractall(tmp_path / "source")
    subprocess.run(["bash", "-n", tmp_path / "source" / "setup.sh"], check=True)
    script = tmp_path / "run_autograder"
    script.write_bytes((tmp_path / "source" / "run_autograder").read_bytes())
    script.chmod(0o755)
    cells = answered(handout, mu="mu = c", why="why = ts.__file__")
    save(tmp_path / "submission" / "quiz.ipynb", cells)
    environment = os.environ | {"PATH": PATH, "TSEDU_HOME": str(tmp_path / "not set up")}
    subprocess.run([script], cwd=tmp_path, env=environment, check=True)

    report = json.loads((tmp_path / "results" / "results.json").read_bytes())
    assert report["score"] == sum(test["score"] for test in report["tests"]) == 8
    assert str(Path("source", "package", "tsedu")) in report["output"]
    assert report["tests"][0] == {
        "name": "The mean (mu)",
        "number": "1",
        "score": 0,
        "max_score": 2,
        "status": "failed",
        "output": "That is the intercept.",
        "visibility": "after_published",
    }


def test_gradescope_scales_an_earlier_edition(tmp_path, monkeypatch):
    said = tsedu("gradescope", "03_autoregression", "--out", tmp_path / "a.zip").output
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        archive.extractall(tmp_path / "source", [n for n in archive.namelist() if n[:4] != "pack"])
    (tmp_path / "submission").mkdir()
    shutil.copy(Path(__file__).parent / "stored/03-handed-in.ipynb.json", tmp_path / "submission")
    monkeypatch.setattr("tsedu.app.course.folder", lambda part: tmp_path / "not in the zip")
    autograder.run(tmp_path)
    report = json.loads((tmp_path / "results" / "results.json").read_bytes())
    earned, points = (sum(test[k] for test in report["tests"]) for k in ("score", "max_score"))
    assert (earned > 0, points, "points to 14" in said) == (True, 12, True)
    assert report["score"] == pytest.approx(earned * 14 / 12, abs=0.005)


def run_step(name, folder, **variables):
    steps = yaml.safe_load(WORKFLOW.read_text(encoding="utf-8"))["jobs"]["grade"]["steps"]
    script = next(step["run"] for step in steps if step.get("name") == name)
    environment = (
        os.environ | {"PATH": PATH, "TSEDU_SOURCE": "", "TSEDU_FAIL_UNDER": ""} | variables
    )
    command = ["bash", "-eo", "pipefail", "-c", script]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def test_the_workflow_grades_a_repository(bubblewrap, key, handout, tmp_path):
    save(tmp_path / "submissions" / "my work.ipynb", answered(handout, mu=None))
    (tmp_path / "keys").mkdir()
    (tmp_path / "keys" / "quiz.ipynb").write_bytes(key.path.read_bytes())
    summary = tmp_path / "summary.md"
    step = run_step("Grade", tmp_path, RUNNER_TEMP=str(tmp_path), GITHUB_STEP_SUMMARY=str(summary))
    assert step.returncode == 0, step.stderr
    assert "| s001 | my work.ipynb | 8 / 10 | graded |" in summary.read_text(encoding="utf-8")


@needs_bash
def test_the_workflow_never_installs_by_name(tmp_path):
    stand_in = tmp_path / "bin" / "python"
    stand_in.parent.mkdir()
    stand_in.write_text('#!/bin/sh\necho "$@"\n', encoding="utf-8")
    stand_in.chmod(0o755)
    path = f"{stand_in.parent}{os.pathsep}{PATH}"
    step = run_step("Install tsedu", tmp_path, PATH=path)
    assert (step.returncode, step.stdout[:9]) == (1, "::error::")
    (tmp_path / "tsedu-1.0-py3-none-any.whl").touch()
    step = run_step("Install tsedu", tmp_path, PATH=path)
    assert step.stdout == "-m pip install ./tsedu-1.0-py3-none-any.whl\n"

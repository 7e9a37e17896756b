"""Files as users stored them under format 1. Never remake these: add new ones beside them."""

import hashlib
import json
import runpy
import shutil
import sys
from pathlib import Path

import pytest

from tests.grading.kit import QUIZ, code, dumps, rows, tsedu
from tsedu.app import course
from tsedu.grading.checking import seeds
from tsedu.grading.checking.handout import Handout
from tsedu.grading.checking.key import bundled_key
from tsedu.grading.classwork.results import Grades
from tsedu.grading.errors import GradingError
from tsedu.grading.notebooks.cells import Notebook

STORED = Path(__file__).parent / "stored"


def test_the_seed_recipe():
    digest = hashlib.sha256(b'["rng", "quiz", "mean", "\\u00e9tudiant 7"]').hexdigest()
    student_id = seeds.normalise_id(" E\u0301TUDIANT\u00a0 7 ")
    assert seeds.seed("rng", "quiz", "mean", student_id) == int(digest[:32], 16)


@pytest.mark.parametrize(
    ("name", "options", "score"),
    [("03", [], "12"), ("quiz", ["--key", STORED / "quiz-key.ipynb.json"], "10")],
)
def test_a_notebook_with_typed_in_numbers_keeps_its_marks(tmp_path, name, options, score):
    work = STORED / f"{name}-handed-in.ipynb.json"
    assert tsedu("grade", work, *options, "--out", tmp_path, "--fail-under", 100).exit_code == 0
    assert [(row["score"], row["status"]) for row in rows(tmp_path / "grades.csv")] == [
        (score, "graded")
    ]


def as_far_as(old, new):
    """`new`, without the fields that later releases added."""
    if isinstance(old, dict):
        return {name: as_far_as(old[name], new[name]) for name in old}
    if isinstance(old, list):
        return [as_far_as(a, b) for a, b in zip(old, new, strict=True)]
    return new


def test_results_and_marks_open_whole(tmp_path):
    for name in ("results.json", "marks.csv"):
        shutil.copyfile(STORED / name, tmp_path / name)
    assert "Marks merged: 1." in tsedu("merge", tmp_path).output
    before, after = (json.loads((d / "results.json").read_bytes()) for d in (STORED, tmp_path))
    assert as_far_as(before["submissions"], after["submissions"]) == before["submissions"]
    assert rows(tmp_path / "grades.csv")[0]["score"] == "12"


def test_a_folder_of_version_2_opens_whole(tmp_path):
    shutil.copytree(STORED / "results-2", tmp_path, dirs_exist_ok=True)
    before = json.loads((tmp_path / "results.json").read_bytes())
    assert "was not used" not in tsedu("merge", tmp_path).output
    after = json.loads((tmp_path / "results.json").read_bytes())
    del before["format"], before["tsedu"]
    assert as_far_as(before, after) == before
    # 1.5 + 8 + 2 points, less 20% of 13 for three days late with one excused; and a whole mark
    assert [row["score"] for row in rows(tmp_path / "grades.csv")] == ["8.9", "4"]


@pytest.mark.parametrize(("earned", "score"), [(2, "10.5"), (0, "12")])
def test_marks_of_version_1_survive_grading_again_unless_the_answer_changed(
    tmp_path, earned, score
):
    for name in ("results.json", "marks.csv"):
        shutil.copyfile(STORED / name, tmp_path / name)
    grades = Grades.load(tmp_path)
    function = grades.results[0].items[2]
    function.earned, function.mark = earned, 0.5
    grades.save(tmp_path)
    (tmp_path / "marks.csv").unlink()  # it comes back with that override, under version 1's `ref`
    key = STORED / "quiz-key.ipynb.json"
    tsedu("grade", STORED / "quiz-handed-in.ipynb.json", "--key", key, "--out", tmp_path)
    assert rows(tmp_path / "grades.csv")[0]["score"] == score


def test_a_zips_script_still_runs_on_an_image_that_has_this_code(tmp_path, monkeypatch):
    """run_autograder prefers the tsedu that some setup.sh installed to the one in its own zip."""
    for stored, place in [("key", "source/key/solution"), ("handed-in", "submission/quiz")]:
        target = tmp_path / f"{place}.ipynb"
        target.parent.mkdir(parents=True)
        shutil.copyfile(STORED / f"quiz-{stored}.ipynb.json", target)
    options = '{"format": 1, "timeout": 20.0, "memory_mb": 450, "visibility": "visible"}'
    (tmp_path / "source" / "options.json").write_text(options, encoding="utf-8")
    monkeypatch.setattr("sys.argv", ["-m", str(tmp_path)])
    monkeypatch.delitem(sys.modules, "tsedu.grading.gradescope", raising=False)  # or runpy warns
    runpy.run_module("tsedu.grading.gradescope", run_name="__main__")
    assert json.loads((tmp_path / "results" / "results.json").read_bytes())["score"] == 10


def test_an_earlier_edition_finds_its_own_key(tmp_path, monkeypatch):
    monkeypatch.setattr(course, "folder", lambda part: tmp_path)
    (tmp_path / "earlier").mkdir()
    (tmp_path / "earlier" / "quiz.1.ipynb").write_text(dumps(QUIZ), encoding="utf-8")
    newer = [
        QUIZ[0],
        code(QUIZ[1]["source"].replace("student_id)", "student_id, edition=2)")),
        *QUIZ[2:],
    ]
    (tmp_path / "quiz.ipynb").write_text(dumps(newer), encoding="utf-8")
    assert [bundled_key("quiz", edition).edition for edition in (None, 1, 2)] == [2, 1, 2]
    assert bundled_key("quiz", 3) is None


def test_newer_formats_ask_for_an_upgrade(tmp_path):
    with pytest.raises(GradingError, match="newer tsedu"):
        Notebook.parse(dumps([], {"tsedu": {"format": 2}}).encode())
    with pytest.raises(GradingError, match="newer tsedu"):
        Handout.loads("3:")
    (tmp_path / "results.json").write_bytes(b'{"format": 4}')
    assert "newer tsedu" in tsedu("merge", tmp_path).output


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_notebook_saved_again_by_a_text_editor(encoding):
    text = json.dumps({"cells": [code('student_id = "é"\r\n')]}, ensure_ascii=False)
    assert Notebook.parse(text.encode(encoding)).typed_id == "é"


@pytest.mark.parametrize(
    "content",
    [b"", b"[1]", b"<html>", b'{"cells": 3}', b"\xff\xfe\x00", b"[" * 10**5],
    ids=lambda content: str(len(content)),
)
def test_what_is_not_a_notebook(content):
    with pytest.raises(GradingError, match="the file is"):
        Notebook.parse(content)

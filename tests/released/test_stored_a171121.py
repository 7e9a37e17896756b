"""Files that release a171121 wrote open whole, and lead to the same marks. Never remake them.

In tests/grading/stored/a171121:

- `download/` has a class's notebooks for a private set, named as Canvas names them. Each
  uploader's name says what happens in the notebook.
- `results/` is that class, graded, marked, merged and graded again. It has two more submissions,
  whose notebooks take too long to run here.
- `gradescope/` has the set's key and options from its zip, and four results that the zip gave.
- `editions.json` has the keys' answers to every bundled set, for each of `STUDENT_IDS`.
"""

import json
import re
import runpy
import shutil
import sys
import zipfile
from pathlib import Path

import pytest

from tests.grading.kit import rows, tsedu
from tsedu.grading.checking.key import bundled_key
from tsedu.grading.checking.verdicts import mark

STORED = Path(__file__).parents[1] / "grading" / "stored" / "a171121"
KEY = STORED / "gradescope" / "solution.ipynb.json"
STUDENT_IDS = ["s001", "Étudiant 7"]


def read_json(path):
    return json.loads(path.read_bytes())


EDITIONS = read_json(STORED / "editions.json")


def upload(uploader):
    return next((STORED / "download").glob(f"{uploader}_*"))


def by_uploader(folder):
    return {
        each["sender"]["name"]: each for each in read_json(folder / "results.json")["submissions"]
    }


def assert_kept(old, new, place=""):
    """Assert that `new` has all of `old`. A later release may add fields."""
    if isinstance(old, dict):
        for name in old:
            assert_kept(old[name], new[name], f"{place}/{name}")
    elif isinstance(old, list):
        assert len(new) == len(old), place
        for index, pair in enumerate(zip(old, new, strict=True)):
            assert_kept(*pair, f"{place}/{index}")
    else:
        assert new == old, place


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.delenv("GITHUB_STEP_SUMMARY", raising=False)
    return shutil.copytree(STORED / "results", tmp_path / "results")


@pytest.mark.parametrize("name", EDITIONS)
def test_a_bundled_edition_keeps_its_questions_and_answers(name):
    stored = EDITIONS[name]["questions"]
    key = bundled_key(name, EDITIONS[name]["edition"])
    for index, student_id in enumerate(STUDENT_IDS):
        questions = key.solve(student_id).questions
        assert list(questions) == list(stored)
        for question in questions.values():
            old = stored[question.name]
            assert (question.kind, question.points) == (old["kind"], old["points"])
            if question.kind != "written":
                answer = {"value": old["answers"][index]}
                assert mark(question, answer).share == 1, (question.name, student_id)


def test_a_version_2_handout_still_gives_its_data_and_checks_forms(capsys):
    cells = read_json(upload("right"))["cells"]
    source = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    assert 'ex.load("2:' in source
    variables = {"__name__": "__main__"}
    exec(source, variables)
    printed = capsys.readouterr().out
    for name in "mu", "variance", "lag_one", "ahead":
        assert f"● {name}: the form is fine" in printed
    assert len(variables["y"]) == 12
    exec('variance, ahead = "1 / rho", ahead[0]\nex.check("variance", "ahead")', variables)
    printed = " ".join(capsys.readouterr().out.split())
    assert "Use phi, sigma2, numbers" in printed
    assert "Give a Forecast of 4 steps" in printed


def test_a_handed_in_copy_of_that_handout_keeps_its_marks(tmp_path):
    tsedu("grade", upload("right"), "--key", KEY, "--out", tmp_path)
    (row,) = rows(tmp_path / "grades.csv")
    assert (row["variance"], row["ahead"], row["score"], row["status"]) == ("2", "2", "8", "graded")


def test_the_results_folder_opens_whole(folder):
    before = read_json(folder / "results.json")
    del before["format"], before["tsedu"]
    for _ in range(2):  # the second merge reads what the first one wrote
        output = tsedu("merge", folder).output
        assert "Marks merged: 5. Written answers still to mark: 2." in output
        assert_kept(before, read_json(folder / "results.json"))
        for sheet in "grades.csv", "marks.csv", "owners.csv", "late.csv":
            assert_kept(rows(STORED / "results" / sheet), rows(folder / sheet), sheet)
    scores = {name: each["score"] for name, each in by_uploader(folder).items()}
    assert scores["late"] == 2.3  # 0.5 + 0 + 2 + 1 + 1, less 20% of 11 for two unexcused days
    assert scores["imports"] == 5.5  # 4, and an override of 1.5
    assert scores["truncated"] == 6  # one mark for the whole


def test_stored_troubles_keep_their_remedies(folder):
    """The counts are those that a171121 printed."""
    for _ in range(2):
        output = tsedu("merge", folder).output
        found = re.findall(r"(\d+) of 19 may have lost points to the grader\. ([^.,]+)", output)
        assert {cause: int(count) for count, cause in found} == {
            "Python was stopped": 4,
            "A package is missing": 1,
            "A file is out of reach": 2,
            "The grader cannot answer input()": 1,
            "The grader has no network": 1,
            "The grader has no screen": 1,
            "Time ran out": 2,
            "Memory ran out": 1,
        }
        assert "Held back from the gradebook: 1." in output


def test_stored_troubles_with_a_students_numbers_are_still_listed_for_the_instructor(folder):
    tsedu("merge", folder)
    page = (folder / "class.html").read_text(encoding="utf-8")
    listed = re.findall(r"<li><a [^>]*>[^<]*</a>: ([^<]*)</li>", page)
    for start in "last run with the ID", "the key no longer makes", "missing student ID":
        assert any(text.startswith(start) for text in listed), start
    assert not any("changes part-way" in text for text in listed)


def test_the_results_go_on_to_the_gradebook(folder):
    assert tsedu("gradebook", folder).exit_code == 0
    entered = {row["ID"]: list(row.values())[-1] for row in rows(folder / "canvas.csv")}
    assert (entered["101"], entered["102"]) == ("100%", "20.91%")  # 11 and 2.3 of 11
    assert "111" not in entered  # held back: it has the ID of 101


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the limit on memory differs elsewhere")
def test_grading_the_class_again_keeps_every_mark_and_finds_the_same_troubles(folder):
    download = folder.parent / "submissions.zip"
    with zipfile.ZipFile(download, "w") as archive:
        for path in sorted((STORED / "download").iterdir()):
            archive.write(path, path.stem)
    options = ["--key", KEY, "--out", folder, "--timeout", 10, "--memory", 500]
    assert "was not used" not in tsedu("grade", download, *options).output
    assert_kept(rows(STORED / "results" / "marks.csv"), rows(folder / "marks.csv"))
    before, after = by_uploader(STORED / "results"), by_uploader(folder)
    assert set(before) - set(after) == {"manycrashes", "processes"}
    for name, new in after.items():
        old = before[name]
        for field in "student", "score", "max_score", "refusal", "flags", "owners", "held", "late":
            assert new[field] == old[field], (name, field)
        for field in "verdict", "earned", "mark", "comment":
            assert [i[field] for i in new["items"]] == [i[field] for i in old["items"]], name
        # What follows a colon is Python's own text, which changes with its version.
        troubles = [[text.partition(":")[0] for text in each["troubles"]] for each in (new, old)]
        assert troubles[0] == troubles[1], name


@pytest.mark.parametrize(
    "uploader",
    [
        "unseen",
        *(pytest.param(name, marks=pytest.mark.slow) for name in ("late", "imports", "crash")),
    ],
)
def test_a_gradescope_zip_gives_the_same_results(tmp_path, monkeypatch, uploader):
    for stored, place in [
        (KEY, "source/key/solution.ipynb"),
        (STORED / "gradescope" / "options.json", "source/options.json"),
        (upload(uploader), "submission/quiz.ipynb"),
    ]:
        (tmp_path / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(stored, tmp_path / place)
    monkeypatch.setattr("sys.argv", ["-m", str(tmp_path)])
    monkeypatch.delitem(sys.modules, "tsedu.grading.gradescope", raising=False)  # or runpy warns
    runpy.run_module("tsedu.grading.gradescope", run_name="__main__")
    results = read_json(tmp_path / "results" / "results.json")
    assert_kept(read_json(STORED / "gradescope" / f"results-{uploader}.json"), results)
    assert "[2. 6." not in results["output"]  # students see this at once; the input is unseen

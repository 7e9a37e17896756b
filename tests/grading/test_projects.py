"""Whole notebooks, marked against a rubric, and the cells that a marker is shown."""

import re
import shutil
import zipfile
from pathlib import Path

import pytest

from tests.grading.kit import answered, code, dumps, markdown, place, rows, tsedu
from tests.grading.test_changes import WORKSHEET, edit
from tests.grading.test_marks import CANVAS, gradebook, page, scores, write
from tests.released.test_stored_a171121 import assert_kept, read_json
from tsedu.grading.classwork.rubric import PROJECT, Rubric
from tsedu.grading.classwork.tables import write_rows
from tsedu.grading.notebooks.cells import Cell, Notebook
from tsedu.grading.notebooks.viewer import cells_as_html

ESSAY = "criterion,points,full marks\n1. Data,6,Has units. Has a source.\n2. The summary,4,\n"
ONE, TWO = "onestudent_101_9001_p.ipynb", "twostudent_LATE_102_9002_p.ipynb"


def report(text):
    printed = {"output_type": "stream", "name": "stdout", "text": [text]}
    return dumps([markdown("# Sales"), code("raise SystemExit") | {"outputs": [printed]}])


def grade(folder, files, *options):
    with zipfile.ZipFile(folder / "z.zip", "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    rubric = folder / "quiz.csv"
    rubric = rubric if rubric.exists() else write(folder, rubric.name, ESSAY)
    return tsedu(
        "grade", folder / "z.zip", "--rubric", rubric, "--out", folder / "out", *options
    ).output


def enter(out, file, **marks):
    table = rows(out / "marks.csv")
    for row in (row for row in table if file in row["file"] and row["question"] in marks):
        row |= {"mark": str(marks[row["question"]]), "ticks": "b"}
    write_rows(out / "marks.csv", table[0], table)


def test_a_project_goes_to_canvas_once_it_is_fully_marked(tmp_path):
    out, files = tmp_path / "out", {ONE: report("a"), TWO: report("b"), "diazana_1_9003_p.pdf": "%"}
    said = grade(tmp_path, files, "--roster", write(tmp_path, "class.csv", CANVAS))
    assert ("Marks to give: 4" in said, "missing student ID" in said) == (True, False)
    enter(out, ONE, data=3, the_summary=4)
    enter(out, TWO, data=6)
    grades, said = gradebook(out, CANVAS)
    assert (grades, said.count("was left empty")) == (["14", "", ""], 2)
    feedback = re.sub("<.*?>", "", page(out, "feedback/onestudent.html")).split()
    assert "Not met: Has units. ✓ Met: Has a source." in " ".join(feedback)
    enter(out, TWO, the_summary=2)
    oral = write(tmp_path, "pdf.csv", "student,question,mark\ns003,score,5")
    tsedu("merge", out, oral, "--late-penalty", 10)
    assert gradebook(out, CANVAS)[0] == ["14", "14", "10"]
    assert len(zipfile.ZipFile(out / "feedback.zip").namelist()) == 3

    files = {ONE.replace("9001", "9007"): report("a"), TWO: report("other output")}
    assert "The mark for s002 on data, the_summary was not used" in grade(tmp_path, files)
    assert gradebook(out, CANVAS)[0] == ["14", "", ""]
    for row in (table := rows(out / "marks.csv")):  # keep the old marks, as the guide says
        row |= {"ref": "", "file": ""} if row["student"] == "s002" and row["mark"] else {}
    write_rows(out / "marks.csv", table[0], table)
    assert gradebook(out, CANVAS)[0] == ["14", "14", ""]


def test_a_groups_project_goes_to_moodle_and_a_changed_rubric_is_told(tmp_path):
    out, files = tmp_path / "out", {"Team RD_9_assignsubmission_file/p.ipynb": report("a")}
    grade(tmp_path, files)
    enter(out, "Team RD", data=6, the_summary=3)
    assert gradebook(out, WORKSHEET)[0] == ["18", "18", ""]
    assert "1. Data: 6 of 6" in rows(out / "moodle.csv")[1]["Feedback comments"]
    edit(tmp_path / "quiz.csv", "1. Data,6,Has units. ", "3. Data,6,")
    assert "data: the model answer or its points have changed" in grade(tmp_path, files)
    assert (scores(out), "Met:" in page(out, "feedback/Team-RD.html")) == (["9"], False)


def test_the_teaching_plan_has_the_rubric_that_is_shipped(tmp_path):
    text = (Path(__file__).parents[2] / "docs" / "teaching.md").read_text(encoding="utf-8")
    lines = re.findall(r"(?m)^\| (.*) \|$", text.partition("### The marking scheme")[2])
    shipped = [list(row.values()) for row in rows(PROJECT)]
    assert [line.split(" | ") for line in lines[1:]] == [row[:4] for row in shipped]
    assert re.findall(r"(?m)^- Step (\d): (.*)", text) == [(r[0][0], r[4]) for r in shipped if r[4]]
    assert tsedu("rubric", copy := tmp_path / "project.csv").exit_code == 0
    assert Rubric.read(copy) == Rubric.read(PROJECT)
    assert sum(item.points for item in Rubric.read(copy).items) == 100
    assert "exists already" in tsedu("rubric", copy).output


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "has no criteria"),
        ("criterion,points", "has no criteria"),
        ("Data,10", "needs a header row with the columns criterion, and points"),
        ("criterion,points\nData,ten", "row 2: the points 'ten' is not a number"),
        ("criterion,points\nData,-1", "row 2: the points '-1' is not a number"),
        ("criterion,points\nData,", "row 2: a criterion needs a name, and points"),
        ("criterion,points\n,3", "row 2: a criterion needs a name, and points"),
        ("criterion,points\n1. Data,3\n2. data,4", "row 3: the name 'data' is taken"),
        ("criterion,points\nScore,3", "row 2: the name 'score' is taken"),
        ("Step;Marks\nData;3\nTotal;4", "row 3: the rows above add up to 3"),
        ("Step;Marks\nData;3,5\nTotal;3,5", "Marks to give: 1."),
    ],
)
def test_a_slip_in_a_rubric(tmp_path, text, words):
    write(tmp_path, "quiz.csv", text)
    assert words in grade(tmp_path, {ONE: report("a")})


def test_slips_in_the_command(tmp_path):
    assert "leave out --timeout" in grade(tmp_path, {ONE: report("a")}, "--timeout", 5)
    assert "saved without any output" in grade(tmp_path, {ONE: dumps([code("1")])})
    command = "grade", tmp_path / "z.zip", "--out", tmp_path / "out"
    assert "was made with --rubric" in tsedu(*command).output
    assert "neither a file nor `project`" in tsedu(*command, "--rubric", "projet").output


def test_a_question_shows_the_cells_of_its_own_section(grade_harmless, handout):
    cells = answered(handout)
    cells.insert(place(cells, 'why = "'), code("ts.plot_acf(y)"))
    for cell in (cell for cell in cells if cell["cell_type"] == "code"):
        cell["outputs"] = [{"output_type": "stream", "text": "printed"}]
    shown = [cells[i]["source"] for i in grade_harmless(cells).items[-1].cells]
    assert shown == ["ts.plot_acf(y)", 'why = "It cuts off."']


@pytest.mark.parametrize(
    ("output", "shown"),
    [
        ({"output_type": "stream", "text": ["\x1b[31ma<b\n", "c"]}, "a&lt;b\nc"),
        ({"output_type": "stream", "text": "x" * 10**6 + "end"}, "980,003 characters are not"),
        ({"output_type": "error", "ename": "KeyError", "evalue": "1"}, "KeyError: 1"),
        ({"data": {"text/html": "<style>a</style><table><tr><td>5</td></tr></table>"}}, "<td>5"),
        (
            {"data": {"text/html": "<div><script>a</script></div>", "text/plain": "Figure"}},
            "Figure",
        ),
        ({"data": {"text/latex": "$\\frac12$"}}, "<mfrac>"),
        ({"data": {"image/png": 7}}, "<img"),
        ({"data": []}, "x = 1"),
        (None, "x = 1"),
    ],
    ids=range(9),
)
def test_each_kind_of_output(output, shown):
    assert shown in cells_as_html([Cell("code", "x = 1", {"outputs": [output]})])


def test_a_stored_folder_of_version_3_opens_whole(tmp_path):
    stored = Path(__file__).parent / "stored" / "results-3"
    shutil.copytree(stored, tmp_path, dirs_exist_ok=True)
    assert "data: marked out of 6, but now out of 8" in tsedu("merge", tmp_path).output
    assert_kept(rows(stored / "marks.csv"), rows(tmp_path / "marks.csv"))
    assert_kept(
        *(read_json(folder / "results.json")["submissions"] for folder in (stored, tmp_path))
    )
    assert [item.points for item in Rubric.read(stored / "quiz.csv").items] == [8, 4]
    assert gradebook(tmp_path, WORKSHEET)[0] == ["15", "15", ""]  # 6 + 3 of 12, scaled to 20


def test_a_whole_notebook_is_shown_without_its_packed_data(handout):
    page = cells_as_html(Notebook.parse(handout.encode()).cells)
    assert (".load(" in handout, ".load(" in page, "ex.rng(" in page) == (True, False, True)

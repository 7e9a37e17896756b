"""Whose mark it is, what the instructor can change, and what goes back. No notebook is run."""

import json
import zipfile

import nbformat
import pytest

from tests.grading.kit import rows, tsedu
from tsedu.grading.classwork.results import Grades, Item, Result
from tsedu.grading.notebooks.cells import Notebook
from tsedu.grading.reports.ci import append_summary
from tsedu.grading.reports.publish import publish

CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,quiz (12)
    Points Possible,,,,,20.00
"One, Student",101,s001,one,A,
"Two, Student",102,s002,two,A,
"Díaz, Ana",1,s003,three,A,
"""
MOODLE = """Identifier,Full name,ID number,Status,Grade,Maximum Grade,Last modified (grade),Feedback comments
Participant 701,Student One,s001,Submitted for grading,,20.00,-,
Participant 702,Student Two,s002,Submitted for grading - 1 day 2 hours late,,20.00,-,
Participant 703,Ana_Díaz,s003,No submission,,20.00,-,
"""  # noqa: E501
ONE, TWO = "z.zip/onestudent_101_9001_q.ipynb", "z.zip/twostudent_102_9002_q.ipynb"
TEAM = "z.zip/Team Red_702_assignsubmission_file/q.ipynb"


def work(file, student, earned=10, why="", digest="a"):
    items = [Item("f", "A function", "function", 10, "partly", earned, digest=digest)]
    items += [Item("why", "", "written", 2, "written", answer=why, digest="w")] if why else []
    return Result(file, student, "quiz", items)


def write(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def gradebook(folder, sheet, *options, results=None):
    """The grades of the sheet's three students, and what was said."""
    if results:
        Grades(results).save(folder)
    filled = folder / ("canvas.csv" if sheet.startswith("Student") else "moodle.csv")
    filled.unlink(missing_ok=True)
    output = tsedu("gradebook", folder, write(folder, "sheet.csv", sheet), *options).output
    table = rows(filled)[-3:] if filled.exists() else []
    return [row.get("Grade", list(row.values())[-1]) for row in table], output


def page(folder, name):
    return " ".join((folder / name).read_text(encoding="utf-8").split())


def scores(folder):
    return [row["score"] for row in rows(folder / "grades.csv")]


@pytest.mark.parametrize(
    "files",
    [
        ("quiz_1_20260001_final.ipynb", "quiz_1_20260002_final.ipynb"),
        ("z.zip/hw_102_2026_ann.ipynb", "z.zip/hw_101_2026_bob.ipynb"),
    ],
)
def test_a_name_that_only_looks_like_canvas_is_no_evidence(tmp_path, files):
    results = [work(files[0], "s001", 4, "Yes."), work(files[1], "s002", 4, "Yes.")]
    publish(Grades(results), tmp_path)
    assert [row["student"] for row in rows(tmp_path / "marks.csv")] == ["s001", "s002"]
    assert "Give the sheet" in tsedu("gradebook", tmp_path).output
    tsedu("merge", tmp_path, write(tmp_path, "own.csv", "student,question,mark\ns001,f,5"))
    assert gradebook(tmp_path, CANVAS)[0] == ["10", "8", ""]


@pytest.mark.parametrize("typed", ["s001", "three", "s0002"], ids=["copied", "absent", "typo"])
def test_an_uploader_who_is_not_the_typed_id_is_held_back_until_settled(tmp_path, typed):
    grades, output = gradebook(tmp_path, CANVAS, results=[work(ONE, "s001"), work(TWO, typed, 5)])
    assert (grades, "twostudent uploaded it, but" in output) == (["20", "", ""], True)
    assert "Held back" in page(tmp_path, "class.html")
    assert zipfile.ZipFile(tmp_path / "feedback.zip").namelist() == [ONE[6:]]
    write(tmp_path, "owners.csv", f"work,student\n{TWO[6:]},s002")
    assert gradebook(tmp_path, CANVAS)[0] == ["20", "10", ""]
    assert "Held back" not in page(tmp_path, "class.html")


def test_a_canvas_upload_named_like_moodle_s_is_still_its_uploader_s(tmp_path):
    name = "z.zip/twostudent_102_9002_Student Three_703_assignsubmission_file_q.ipynb"
    grades, output = gradebook(tmp_path, CANVAS, results=[work(ONE, "s001"), work(name, "three")])
    assert (grades, "twostudent uploaded it, but" in output) == (["20", "", ""], True)


def test_an_uploader_from_outside_the_class_credits_nobody(tmp_path):
    results = [work(ONE, "s001"), work("z.zip/leftstudent_109_9009_q.ipynb", "s002")]
    assert gradebook(tmp_path, CANVAS, results=results)[0] == ["20", "", ""]


def test_an_unreadable_upload_is_not_an_absence(tmp_path):
    broken = work(TWO, "", 0)
    broken.refusal = "the file is empty"
    assert gradebook(tmp_path, CANVAS, results=[work(ONE, "s001"), broken])[0] == ["20", "0", ""]
    assert "with no submission: s003<" in page(tmp_path, "class.html")


def test_a_groups_number_is_no_students(tmp_path):
    own = work("z.zip/Ana Díaz_703_assignsubmission_file/q.ipynb", "s003", 1)
    grades, output = gradebook(tmp_path, MOODLE, results=[work(TEAM, "red", 9), own])
    assert (grades, "Team Red (702) is a group" in output) == (["", "", "2"], True)
    write(tmp_path, "owners.csv", "ID number;Group\ns001;team red\ns002;Team Red\ns003;\n")
    assert gradebook(tmp_path, MOODLE)[0] == ["18", "18", "2"]
    assert zipfile.ZipFile(tmp_path / "feedback.zip").namelist() == [
        f"{name}_assignsubmission_file_/feedback.html" for name in ("Team Red_702", "Ana Díaz_703")
    ]


def test_a_canvas_group_is_held_until_it_is_mapped(tmp_path):
    results = [work("z.zip/teamred_101_9001_q.ipynb", "red")]
    assert "teamred (101) is a group" in gradebook(tmp_path, CANVAS, results=results)[1]
    write(tmp_path, "owners.csv", "group_name,login_id\nTeam Red,one\nTeam Red,three")
    assert gradebook(tmp_path, CANVAS)[0] == ["20", "", "20"]


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("owners.csv", "work,student\nTeam Blue,s001", "no file or group is called Team Blue"),
        ("owners.csv", "work,student\nq.ipynb,s001", "fits several uploads"),
        ("owners.csv", "s001,Team Red", "needs a header row"),
        ("late.csv", "student,extension\ns001,2026-03-01", "row 2: the extension"),
        ("late.csv", "student,extension\ns011,2", "nobody has the ID 's011'"),
        ("late.csv", "student,days_late\ns001,2", "until `tsedu merge` gets --late-penalty"),
    ],
)
def test_a_slip_in_a_sheet_is_told(tmp_path, name, text, words):
    Grades([work(TEAM, "s001"), work(TEAM.replace("Red_702", "Tan_3"), "s002")]).save(tmp_path)
    write(tmp_path, name, text)
    assert words in tsedu("merge", tmp_path).output


def test_what_was_entered_by_hand_stays_but_our_own_grades_are_updated(tmp_path):
    def sheet(*grades):
        return CANVAS.replace("A,\n", "A,{}\n").format(*grades)

    results = [work(ONE, "s001", 5), work(TWO, "s002"), work("mail.ipynb", "s003")]
    grades, output = gradebook(tmp_path, sheet("", "EX", "7.00"), results=results)
    assert (grades, output.count("that is in the sheet")) == (["10", "EX", "7.00"], 2)
    tsedu("merge", tmp_path, write(tmp_path, "own.csv", "student,question,mark\none,f,6"))
    grades, output = gradebook(tmp_path, sheet("10.00", "EX", "7.00"))
    assert (grades, "from 10.00 to 12" in output) == (["12", "EX", "7.00"], True)
    grades, output = gradebook(tmp_path, sheet("12", "EX", "7.00"), "--overwrite")
    assert (grades, "to Díaz, Ana" in output) == (["12", "EX", "20"], True)
    assert "Did you mean --column 'quiz'" in gradebook(tmp_path, CANVAS, "--column", "quz")[1]


def test_moodle_gets_comments_and_keeps_those_written_there(tmp_path):
    Grades([work("a.ipynb", "s001", 5, "Yes."), work("b.ipynb", "s002")]).save(tmp_path)
    write(tmp_path, "marks.csv", "student,question,mark,comment\ns001,why,1,Is |φ| < 1?")
    output = gradebook(tmp_path, MOODLE.replace("late,,20.00,-,", "late,,20.00,-,See me"))[1]
    assert [row["Feedback comments"] for row in rows(tmp_path / "moodle.csv")] == [
        "Score: 6 of 12.<br>why: 1 of 2. Is |φ| &lt; 1?",
        "See me",
        "",
    ]
    assert "Allow updating records" in output


def test_canvas_feedback_keeps_the_uploads_name_and_opens_as_a_notebook(tmp_path):
    late = "z.zip/twostudent_LATE_102_9002_q.ipynb"
    gradebook(tmp_path, CANVAS, results=[work(late, "s002", 7, "One.\n\n<b>Two.</b>")])
    with zipfile.ZipFile(tmp_path / "feedback.zip") as archive:
        notebook = nbformat.reads(archive.read(late[6:]).decode(), as_version=4)
    nbformat.validate(notebook)
    assert "7 / 10" in notebook.cells[0].source
    assert "One.&#10;&#10;&lt;b&gt;Two." in notebook.cells[0].source


def test_canvas_feedback_has_formulas_and_prices_that_jupyter_can_show(tmp_path):
    gradebook(tmp_path, CANVAS, results=[work(ONE, "s001", 7, r"$\frac{1}{\phi}>2$ at \$5, \$6")])
    notebook = json.loads(zipfile.ZipFile(tmp_path / "feedback.zip").read(ONE[6:]))
    dollar = "<span>&#36;</span>"
    assert f"1 / φ &gt;2 at {dollar}5, {dollar}6" in notebook["cells"][0]["source"]


def test_the_late_policy(tmp_path):
    results = [work(f"z.zip/s_LATE_10{n}_900{n}_q.ipynb", f"s00{n}", 9) for n in range(1, 6)]
    Grades([*results, work("mail.ipynb", "s006", 1)]).save(tmp_path)
    late = "student,days_late,extension\ns002,2.5,\ns003,,2\ns004,9,\ns005,3,1\ns006,2,"
    write(tmp_path, "late.csv", late)
    output = tsedu("merge", tmp_path, "--late-penalty", 10, "--late-cap", 50).output
    assert "one day was counted" in output
    tsedu("merge", tmp_path)
    assert scores(tmp_path) == ["8", "6", "9", "4", "7", "0"]
    assert (
        "late by 3 days, with an extension of 1 day: 20% of the points taken off. Before that, it "
        "scored 9." in page(tmp_path, "feedback/s-5.html")
    )


def test_moodle_says_how_late(tmp_path):
    Grades([work("a.ipynb", "s001"), work("b.ipynb", "s002")], late_penalty=10).save(tmp_path)
    assert gradebook(tmp_path, MOODLE)[0] == ["20", "16", ""]


def test_a_whole_mark_by_roster_id_even_with_nothing_sent(tmp_path):
    gradebook(tmp_path, CANVAS, results=[work(ONE, "s001", 5, "Yes.")])
    own = "student,question,mark,comment\none,score,9,Agreed.\nthree,score,3,Oral."
    tsedu("merge", tmp_path, write(tmp_path, "own.csv", own))
    assert gradebook(tmp_path, CANVAS)[0] == ["15", "", "5"]
    assert "whole submission" in page(tmp_path, "feedback/onestudent.html")
    assert "Oral." in page(tmp_path, "feedback/three.html")

    before = Grades.load(tmp_path)
    resubmitted = [work(ONE, "s001", 6, "Yes.", digest="b"), work("mail.ipynb", "s003", 8)]
    warnings = publish(Grades(resubmitted, sheet=before.sheet), tmp_path, before=before)
    assert scores(tmp_path) == ["6", "8"]
    assert "for s001, three on score was not used" in " ".join(warnings)


@pytest.mark.parametrize("merged", [True, False])
@pytest.mark.parametrize(("digest", "score"), [("a", "3"), ("b", "10")])
def test_an_override_does_not_outlive_its_answer(tmp_path, merged, digest, score):
    publish(Grades([work(ONE, "s001", 0)]), tmp_path)
    write(tmp_path, "marks.csv", "student,question,mark\ns001,f,3")
    if merged:
        tsedu("merge", tmp_path)
    again = Grades([work(ONE.replace("9001", "9007"), "s001", 10, digest=digest)])
    warnings = publish(again, tmp_path, before=Grades.load(tmp_path))
    assert (scores(tmp_path), "was not used" in warnings[-1]) == ([score], digest == "b")
    assert [row["mark"] for row in rows(tmp_path / "marks.csv")] == ["3"]


def test_a_colleagues_sheet_changes_nothing_in_silence(tmp_path):
    Grades([work(ONE, "s001", 5, "Yes.")]).save(tmp_path)
    write(tmp_path, "marks.csv", "student,question,mark,comment\ns001,f,6,Mine.\ns001,why,2,")
    other = write(tmp_path, "b.csv", "student,question,mark,comment\ns001,f,7,\ns001,why,,Theirs.")
    assert "s001 on f from 6 to 7" in tsedu("merge", tmp_path, other).output
    assert [(row["mark"], row["comment"]) for row in rows(tmp_path / "marks.csv")] == [
        ("7", "Mine."),
        ("2", "Theirs."),
    ]


@pytest.mark.parametrize(
    ("comment", "encoding", "is_read"),
    [("很好的解释", "gbk", False), ("很好的解释", "utf-8", True), ("Très «bien»", "cp1252", True)],
)
def test_a_garbled_comment_reaches_no_student(tmp_path, comment, encoding, is_read):
    Grades([work(ONE, "s001")]).save(tmp_path)
    (tmp_path / "marks.csv").write_text(
        f"student,question,mark,comment\ns001,f,6,{comment}", encoding
    )
    assert ("CSV UTF-8" not in tsedu("merge", tmp_path).output) == is_read


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("Très bien".encode() + b" \x96 l\x92ACF", "Très bien – l’ACF"),
        ("很好的解释".encode() + b"\xa0!", "很好的解释\xa0!"),
        (b"\xe9t\xe9 " + "déjà".encode(), "été déjà"),
        ("«\xa0café\xa0»".encode("cp1252"), "«\xa0café\xa0»"),  # its last three bytes are UTF-8
    ],
)
def test_a_stray_byte_spoils_no_other_letter(tmp_path, written, read):
    Grades([work(ONE, "s001")]).save(tmp_path)
    (tmp_path / "marks.csv").write_bytes(b"student,question,mark,comment\ns001,f,6," + written)
    tsedu("merge", tmp_path)
    assert rows(tmp_path / "marks.csv")[0]["comment"] == read
    notebook = b'{"cells": [{"cell_type": "markdown", "source": "%s"}]}' % written
    assert Notebook.parse(notebook).cells[0].source == read


def test_each_edition_is_out_of_its_own_total(tmp_path):
    new, old = work(ONE, "s001", 5), work(TWO, "s002", 5)
    new.edition, new.items = 2, [*new.items, Item("g", "", "formula", 15)]
    grades, said = gradebook(tmp_path, CANVAS, results=[new, old])
    assert grades == ["4", "10", ""]
    assert "edition 1 has 10 points, edition 2 has 25 points" in said
    for edition, total in [(1, 10), (2, 25)]:
        figures = f"1 graded. The mean is 5 and the median 5, out of {total}."
        assert f"edition {edition}</h2> <p>{figures}" in page(tmp_path, "class.html")
    tsedu("merge", tmp_path, write(tmp_path, "own.csv", "student,question,mark\ns003,score,5"))
    assert not (tmp_path / "feedback.zip").exists()
    assert gradebook(tmp_path, CANVAS)[0] == ["4", "10", "4"]


def test_a_grade_that_has_lost_its_work_is_pointed_out(tmp_path):
    assert gradebook(tmp_path, CANVAS, results=[work(ONE, "s001", 5)])[0] == ["10", "", ""]
    write(tmp_path, "owners.csv", f"work,student\n{ONE},s002")
    grades, said = gradebook(tmp_path, CANVAS.replace("one,A,", "one,A,10.00"))
    assert grades == ["10.00", "10", ""]
    assert "One, Student still has the 10.00" in said


def test_a_group_that_has_a_members_number_is_pointed_out(tmp_path):
    grades, said = gradebook(tmp_path, MOODLE, results=[work(TEAM, "s002")])
    assert (grades, "Team Red counts only for s002" in said) == (["", "20", ""], True)


@pytest.mark.parametrize("is_open", ["Yes", "No"])
def test_a_locked_moodle_grade_is_pointed_out(tmp_path, is_open):
    sheet = MOODLE.replace("m Grade,", "m Grade,Grade can be changed,")
    sheet = sheet.replace("20.00,", f"20.00,{is_open},")
    said = gradebook(tmp_path, sheet, results=[work("a.ipynb", "s001")])[1]
    assert ("Moodle will skip Student One" in said) == (is_open == "No")


def test_addresses_do_not_become_links_in_the_job_summary(tmp_path, monkeypatch):
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", str(tmp_path / "summary.md"))
    append_summary([work("a.ipynb", "WWW.a.invalid b@c.invalid")])
    assert "WWW&#8288;.a.invalid b&#64;&#8288;c.invalid" in page(tmp_path, "summary.md")


def test_the_gradebook_takes_in_marks_that_were_not_merged(tmp_path):
    Grades([work(ONE, "s001", 5)]).save(tmp_path)
    write(tmp_path, "marks.csv", "student,question,mark\ns001,f,6")
    assert gradebook(tmp_path, CANVAS)[0] == ["12", "", ""]
    assert json.loads((tmp_path / "results.json").read_bytes())["submissions"][0]["score"] == 6

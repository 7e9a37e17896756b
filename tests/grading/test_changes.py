"""A mark that rests on something since changed, or on a check that was not made, is told."""

import html
import json
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from tests.grading.kit import QUIZ, RIGHT, answered, code, place, rows, save, tsedu
from tests.grading.test_marks import CANVAS, ONE, TWO, gradebook, scores, work, write
from tsedu.grading.classwork.results import Grades, Student
from tsedu.grading.classwork.tables import write_rows
from tsedu.grading.notebooks.cells import Cell
from tsedu.grading.platforms import autograder
from tsedu.grading.reports.publish import publish
from tsedu.grading.running.plan import Planner

STORED = Path(__file__).parent / "stored"
# The columns of Moodle's mod/assign/gradingtable.php, for a group assignment.
WORKSHEET = """Identifier,Full name,ID number,Status,Group,Grade,Maximum Grade,Last modified (submission),Last modified (grade),Feedback comments
Participant 701,Student One,s001,Submitted,Team R&D,,20.00,"2 March 2026, 9:15",-,
Participant 702,Student Two,s002,Submitted,Team R&D,,20.00,"2 March 2026, 9:15",-,
Participant 703,Ana Díaz,s003,Submitted,Team Tan,,20.00,"2 March 2026, 9:30",-,
"""  # noqa: E501
GERMAN = WORKSHEET.replace("Status,Group", "Stand,Gruppe")
RD, TAN = (f"z.zip/Team {team}_assignsubmission_file/q.ipynb" for team in ("RD_703", "Tan_5"))


def regrade(folder, *results):
    before = Grades.load(folder)
    return " ".join(publish(replace(before, results=list(results)), folder, before=before))


def told(folder, words, sheet=CANVAS):
    """Whether the gradebook command, the class page and a later merge each say so."""
    said = [gradebook(folder, sheet)[1], (folder / "class.html").read_text(encoding="utf-8")]
    said.append(tsedu("merge", folder).output)
    (answer,) = {words in html.unescape(text) for text in said}
    return answer


def edit(path, old, new):
    assert old.encode() in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode()))


@pytest.mark.slow
def test_a_key_edited_after_hand_out_and_then_put_back(handout, tmp_path):
    for student in "s001", "s002":
        save(tmp_path / "in" / f"{student}.ipynb", answered(handout, student))
    key, out = save(tmp_path / "quiz.ipynb", QUIZ), tmp_path / "out"
    edit(key, "[9, 0.8]", "[5, 0.8]")
    said = tsedu("grade", tmp_path / "in", "--key", key, "--out", out).output
    for words in "in 2 of 2 notebooks (s001, s002): only the key has", "Nobody passes mu":
        assert (words in said, told(out, words)) == (True, True)
    with (out / "marks.csv").open("a", encoding="utf-8") as sheet:
        sheet.write("s001,mu,1,Nearly.\n")
    key = save(tmp_path / "mended" / "quiz.ipynb", QUIZ)
    said = tsedu("grade", tmp_path / "in", "--key", key, "--out", out).output
    for words in "went from 0 to 2 under an override", "s002 from 8/10 to 10/10":
        assert (words in said, told(out, words)) == (True, True)
    assert (scores(out), "given cells" in said, "Nobody" in said) == (["9", "10"], False, False)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("[9, 0.8])", "[9,0.80])  # mine\nprint(c)\nmine = 2 * c", ""),
        ("[9, 0.8])", "[9, 0.7])", "only the key has `c, phi ="),
        ("[9, 0.8])", "[9, 0.8])\nphi = -phi", "the key lacks `phi = -phi`"),
        ("c, phi = ", "# c, phi = ", "only the key has `c, phi ="),
    ],
)
def test_only_a_difference_that_can_change_the_numbers_counts(
    grade_harmless, handout, old, new, words
):
    cells = answered(handout)
    given = cells[place(cells, "c, phi =")]
    given["source"] = "".join(given["source"]).replace(old, new)
    found = grade_harmless(cells).other_code
    assert found[0].startswith(words) if words else found == []


@pytest.mark.parametrize(
    ("given", "handed_in", "found"),
    [
        ("a = rng.random()\nb = rng.random()", "b = rng.random()\na = rng.random()", 1),
        ("def helper(y):\n    return ...", "def helper(y):\n    return y", 0),
    ],
)
def test_lines_in_another_order_count_and_a_filled_in_helper_does_not(given, handed_in, found):
    planner = Planner([Cell("code", given, {"id": "c1"})], [])
    assert len(planner.differences([Cell("code", handed_in, {"id": "c1"})])) == found


@pytest.mark.parametrize("question", ["f", "score"])
def test_an_override_is_pointed_out_until_it_is_confirmed(tmp_path, question):
    publish(Grades([work(ONE, "s001", 0)]), tmp_path)
    write(tmp_path, "marks.csv", f"student,question,mark\ns001,{question},1")
    assert "from 0 to 10 under" in regrade(tmp_path, work(ONE, "s001", 10))
    assert "from 0 to 10 under" in regrade(tmp_path, work(ONE, "s001", 10))
    (tmp_path / "marks.csv").unlink()  # it is restored from results.json
    assert told(tmp_path, "from 0 to 10 under")
    edit(tmp_path / "marks.csv", ",0\r\n", ",\r\n")
    assert (told(tmp_path, "under an override"), scores(tmp_path)) == (False, ["1"])


@pytest.mark.parametrize(
    ("points", "words", "score"),
    [(4, "marked out of 2, but now out of 4", "12"), (1, "more than the question now has", "10")],
)
def test_a_written_question_gets_other_points(tmp_path, points, words, score):
    publish(Grades([work(ONE, "s001", why="Yes.")]), tmp_path)
    edit(tmp_path / "marks.csv", "why,,2,", "why,2,2,Good.")
    again = work(ONE, "s001", why="Yes.")
    again.items[1].points = points
    assert (words in regrade(tmp_path, again), scores(tmp_path)) == (True, [score])
    assert ("2", "Good.") in [(r["mark"], r["comment"]) for r in rows(tmp_path / "marks.csv")]
    assert told(tmp_path, words if points == 4 else "was not used")


def test_work_that_was_left_out_of_a_later_run(tmp_path):
    publish(Grades([work(ONE, "s001"), work(TWO, "s002")]), tmp_path)
    regrade(tmp_path, work(TWO, "s002"))
    assert told(tmp_path, "onestudent from 10/10 to no submission")


def test_an_upgrade_in_the_middle_of_a_term(tmp_path):
    """Hand edits that were never merged, and then a mended key."""
    shutil.copytree(STORED / "a171121" / "results", tmp_path, dirs_exist_ok=True)
    sheet = tmp_path / "marks.csv"
    edit(sheet, "s14,why,,3,,", "s14,why,2.5,3,By hand.,")
    with sheet.open("a", encoding="utf-8") as file:
        file.write("s04,mu,1,Half.\n")
    results = Grades.load(tmp_path).results
    for result in (r for r in results if r.student in ("s04", "s06")):
        result.items[0].earned = 2
    said = regrade(tmp_path, *results)
    assert "went from 0 to 2 under an override. Your mark still counts: crash has 1, imp" in said
    assert said.count("still counts") == 1
    entered = {(row["student"], row["mark"], row["comment"]) for row in rows(sheet)}
    stored = rows(STORED / "a171121" / "results" / "marks.csv")
    assert entered >= {(r["student"], r["mark"], r["comment"]) for r in stored if r["mark"]}
    assert entered >= {("s14", "2.5", "By hand."), ("s04", "1", "Half.")}


@pytest.mark.parametrize(
    ("start", "words"), [("2,", "out_of is 'Right'"), ("2,,", "'but for the path.' is under")]
)
def test_a_comment_cut_by_its_commas_is_refused_and_kept(tmp_path, start, words):
    publish(Grades([work(ONE, "s001", why="Yes.")]), tmp_path)
    with (tmp_path / "marks.csv").open("a", encoding="utf-8") as sheet:
        sheet.write(f"s001,f,{start}Right, but for the path.\n")
    assert f"row 3: {words}" in tsedu("merge", tmp_path).output
    assert "Right, but for the path." in (tmp_path / "marks.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("handed_in", "found"),
    [
        ("a = 1", []),
        ("ex.check('a')", []),
        ("a = 1\nex.check('a', 'typo')", []),
        ("", ["only the key asks for `a`"]),
        ("a = b = 1\nex.check('b')", ["the key does not ask for `b`"]),
    ],
)
def test_a_question_added_to_the_key_or_taken_out(handed_in, found):
    planner = Planner([Cell("code", "a = ...\nex.check('a')", {"id": "c1"})], ["a"])
    assert planner.differences([Cell("code", handed_in, {"id": "c1"})]) == found


def test_a_renamed_question_is_told_once_and_its_marks_can_be_moved(tmp_path):
    results = [work(ONE, "s001", why="Yes."), work(TWO, "s002", why="No.")]
    publish(Grades(results), tmp_path)
    edit(tmp_path / "marks.csv", "why,,2,", "why,1,2,")
    for result in results:
        result.items[1].name = "reason"
    assert "s001, s002 on why was not used: no question has" in regrade(tmp_path, *results)
    moved = [row | {"question": "reason", "ref": ""} for row in rows(tmp_path / "marks.csv")]
    write_rows(tmp_path / "marks.csv", [], moved)
    assert (told(tmp_path, "was not used"), scores(tmp_path)) == (False, ["11", "11"])


def test_an_absent_students_mark_outlives_a_new_question(tmp_path):
    write(tmp_path, "marks.csv", "student,question,mark\ns002,score,7")
    publish(Grades([work(ONE, "s001")], roster=[Student(["s001"]), Student(["s002"])]), tmp_path)
    again = work(ONE, "s001")
    again.items.append(replace(again.items[0], name="new"))
    assert "Your mark still counts: s002 has 7" in regrade(tmp_path, again)
    assert scores(tmp_path) == ["20", "7"]


@pytest.mark.parametrize(
    ("sheet", "is_read"),
    [("Week 3, autumn\n\n" + WORKSHEET, True), (WORKSHEET + "Mean,,,,,12\n", False)],
    ids=["title", "footer"],
)
def test_a_worksheet_with_added_rows_is_read_or_pointed_out(tmp_path, sheet, is_read):
    save(tmp_path / "in" / RD.removeprefix("z.zip/"), [code("1")])
    options = "--rubric", "project", "--roster", write(tmp_path, "sheet.csv", sheet)
    said = tsedu("grade", tmp_path / "in", *options, "--out", tmp_path / "out").output
    assert ("joint work of s001, s002" in said, "not laid out" in said) == (is_read, not is_read)


@pytest.mark.parametrize("sheet", [WORKSHEET, GERMAN], ids=["English", "German"])
def test_moodle_groups_get_one_folder_each(tmp_path, sheet):
    results = [work(RD, "s002", 9), work(TAN, "", 5)]
    assert gradebook(tmp_path, sheet, results=results)[0] == ["18", "18", "10"]
    with zipfile.ZipFile(tmp_path / "feedback.zip") as archive:
        pages = {name.split("_")[1]: archive.read(name) for name in archive.namelist()}
    assert (list(pages), b"9 / 10" in pages["703"]) == (["703", "5"], True)


def test_in_a_group_assignment_no_page_is_sent_under_a_participants_number(tmp_path):
    said = gradebook(tmp_path, WORKSHEET, results=[work(RD, "s001"), work("mail.ipynb", "s003")])[1]
    assert len(zipfile.ZipFile(tmp_path / "feedback.zip").namelist()) == 1
    assert "feedback to Ana Díaz" in said


def test_a_group_with_an_outsiders_id_is_held_back(tmp_path):
    grades, said = gradebook(tmp_path, WORKSHEET, results=[work(RD, "s001"), work(TAN, "s002")])
    assert (grades, "Student Two, whose ID is in it" in said) == (["20", "20", ""], True)


@pytest.mark.parametrize("sheet", [WORKSHEET, GERMAN], ids=["English", "German"])
def test_work_that_came_after_the_worksheet(tmp_path, sheet):
    def version(digest):
        return [work(RD, "s001"), replace(work(TAN, "s003"), digest=digest)]

    older, newer = "older than the work of Team Tan", "submission for Team Tan has changed"
    Grades(version("first")).save(tmp_path)
    assert told(tmp_path, older, sheet.replace('"2 March 2026, 9:30"', "-"))
    assert not told(tmp_path, "worksheet is", sheet)
    assert older not in regrade(tmp_path, *version("first"))
    assert told(tmp_path, newer, later := sheet.replace("2 March 2026, 9:30", "5 March 2026, 8:00"))
    regrade(tmp_path, *version("second"))
    assert told(tmp_path, older, sheet)
    assert not told(tmp_path, "Team Tan,", later)
    assert not told(tmp_path, newer, later)
    regrade(tmp_path, work(RD, "s001"))
    assert told(tmp_path, "shows a submission from Ana Díaz", later)


@pytest.mark.parametrize(
    ("sheet", "is_told"), [(WORKSHEET, False), (GERMAN, True)], ids=["en", "de"]
)
def test_lateness_that_cannot_be_read(tmp_path, sheet, is_told):
    Grades([work(RD, "s001"), work(TAN, "s003")], late_penalty=10).save(tmp_path)
    assert told(tmp_path, "it is unknown for Team RD, Team Tan", sheet) == is_told


def test_with_no_class_list_the_ids_are_said_to_be_unchecked(tmp_path):
    words = "could not be checked against who uploaded them"
    assert words in " ".join(publish(Grades([work(ONE, "s001"), work(TWO, "s002")]), tmp_path))
    assert words in tsedu("gradebook", tmp_path).output
    assert words in (tmp_path / "class.html").read_text(encoding="utf-8")
    assert not told(tmp_path, words)


def test_two_notebooks_with_no_id_are_held_back(tmp_path):
    results = [work(ONE, ""), work(TWO, ""), work("mail.ipynb", "s003")]
    assert gradebook(tmp_path, CANVAS, results=results)[0] == ["", "", "20"]
    write(tmp_path, "owners.csv", f"work,student\n{ONE},s001")
    assert gradebook(tmp_path, CANVAS)[0] == ["20", "", "20"]


@pytest.mark.parametrize("file", [ONE, "mail.ipynb"])
@pytest.mark.parametrize("typed", ["s001, s002", "s001 and two", "s001/s002"])
def test_a_pair_that_types_both_ids(tmp_path, file, typed):
    said = gradebook(tmp_path, CANVAS, results=[work(file, typed)])[1]
    assert "IDs of One, Student and Two, Student; list each in owners.csv" in said
    write(tmp_path, "owners.csv", f'work,student\n"{typed}",s001\n"{typed}",s002')
    assert gradebook(tmp_path, CANVAS)[0] == ["20", "20", ""]


@pytest.mark.parametrize(
    ("source", "advice"),
    [
        ("try:\n    import absent\n    mu = absent.mu\nexcept ImportError:\n    pass", "A package"),
        ("try:\n    from math import absent as mu\nexcept Exception:\n    mu = 0", "A package"),
        (f"try:\n    import absent\nexcept ImportError:\n    {RIGHT['mu']}", ""),
        (f"from google.colab import drive\n{RIGHT['mu']}", "The code uses a part of Colab"),
    ],
)
def test_an_import_that_fails_here(grade_harmless, handout, source, advice):
    result = grade_harmless(answered(handout, mu=source))
    assert result.environment_troubles[0].remedy.startswith(advice) if advice else not result.notes


def test_equal_files_in_a_first_run_are_not_from_an_earlier_one(key, handout, tmp_path):
    for name in "ab":
        save(tmp_path / "in" / f"{name}.ipynb", answered(handout))
    command = "grade", tmp_path / "in", "--key", key.path, "--out", tmp_path / "out", "--jobs", 1
    assert "Graded 2 of 2. " in tsedu(*command).output
    assert "(2 kept from an earlier run)" in tsedu(*command).output


@pytest.mark.parametrize(
    ("typed", "user", "words"),
    [
        ("S001", {"email": "s001@a.invalid"}, ""),
        ("al@a.invalid", {"email": "AL@a.invalid"}, ""),
        ("77", {"email": "al@a.invalid", "sid": "0077"}, ""),
        ("x1", {"email": "cy@a.invalid"}, ""),
        ("s002", {"email": "s001@a.invalid"}, "is not the student ID"),
        ("di@a.invalid", {"email": "cy@a.invalid"}, "is not the student ID"),
        ("s2@a.invalid", {"email": "s1@a.invalid"}, "is not the student ID"),
        ("al.lee@a.invalid", {"email": "al12@a.invalid"}, "could not be checked"),
        ("20231234", {"email": "40917755@a.invalid"}, "could not be checked"),
        ("78", {"email": "al@a.invalid", "sid": "77"}, "is not the student ID"),
        ("yy22", {"email": "cy@a.invalid"}, "is not the student ID"),
        ("s002", {"email": "al@a.invalid"}, "could not be checked"),
    ],
)
def test_gradescope_checks_the_id_or_says_that_it_cannot(typed, user, words):
    roster = autograder.Roster([Student(["x1", "cy@a.invalid"]), Student(["yy22", "di@a.invalid"])])
    result = work("a.ipynb", typed)
    report = autograder._report(result, 10, "visible", autograder._check_id(result, [user], roster))
    assert words in report["output"] if words else report["output"].endswith(f"{typed}.")
    assert report["score"] == (0 if "is not" in words else 10)


def test_a_gradescope_group_may_use_the_id_of_a_member_who_has_no_sid():
    users = [{"email": "al@a.invalid", "sid": "s001"}, {"email": "bo@a.invalid", "sid": None}]
    result = work("a.ipynb", "s002")
    assert "could not be checked" in autograder._check_id(result, users, autograder.Roster([]))
    assert result.score == 10


def test_gradescope_does_not_quote_a_failing_key(handout, tmp_path, capsys):
    failing = code("### BEGIN HIDDEN\nassert student_id != 's001', 'SECRET'\n### END HIDDEN")
    save(tmp_path / "source" / "key" / "solution.ipynb", [*QUIZ, failing])
    options = {"timeout": 60, "memory_mb": 700, "visibility": "visible"}
    write(tmp_path / "source", "options.json", json.dumps(options))
    save(tmp_path / "submission" / "a.ipynb", answered(handout))
    autograder.run(tmp_path)
    report = (tmp_path / "results" / "results.json").read_text(encoding="utf-8")
    assert ("SECRET" in report, "tell your instructor" in report) == (False, True)
    assert "SECRET" in capsys.readouterr().out


def test_a_roster_column_without_a_roster_is_pointed_out(key):
    options = key.path, "--roster-column", "ID"
    assert "needs a --roster" in tsedu("gradescope", *options).output
    assert "not used without a --roster" in tsedu("verify", *options, "--ids", 1).output


def test_no_answer_waits_for_a_mark_under_one_for_the_whole(tmp_path):
    write(tmp_path, "marks.csv", "student,question,mark\ns001,score,7")
    results = [work(ONE, "s001", why="Yes."), work(TWO, "s002", why="No.")]
    assert "not marked yet: 1." in gradebook(tmp_path, CANVAS, results=results)[1]

"""The commands that follow grading: mark, merge and gradebook."""

import contextlib
import webbrowser
from pathlib import Path

import click

from tsedu.core.console import print_line
from tsedu.grading.classwork.results import Grades, count_unmarked, newest_by_set
from tsedu.grading.classwork.tables import read_table, write_table
from tsedu.grading.commands import common
from tsedu.grading.errors import GradingError
from tsedu.grading.platforms.canvas_moodle import canvas_table, open_sheet, write_feedback
from tsedu.grading.reports.marking import MarkingServer
from tsedu.grading.reports.publish import apply_sheets, publish

folder_argument = click.argument("folder", metavar="DIR", type=common.FOLDER)


@common.command()
@folder_argument
@click.option("--no-browser", is_flag=True, help="Print the address, and open no browser.")
@click.option("--port", metavar="N", type=click.IntRange(0, 65535), default=0, help="0 for any.")
def mark(folder: Path, no_browser: bool, port: int) -> None:
    """Mark the written answers or the projects in DIR, in a browser.

    Each change is saved in DIR/marks.csv as you type. Ctrl-C stops, and updates the reports.
    """
    grades = Grades.load(folder)
    apply_sheets(grades, folder)  # report an error in a sheet before the browser opens
    if not any(item.verdict == "written" for result in grades.results for item in result.items):
        raise GradingError(f"{folder} has no written answers to mark.")
    with MarkingServer(folder, port) as server:
        with contextlib.suppress(KeyboardInterrupt), common.terminate_as_interrupt():
            print_line(f"Mark at this address, and then press Ctrl-C here:\n\n    {server.url}\n")
            if not no_browser:
                webbrowser.open(server.url)
            server.serve_forever()
        with server.lock:
            _merge(Grades.load(folder), folder)


@common.command()
@folder_argument
@click.argument("marks", metavar="[MARKS.csv]", type=common.FILE, required=False)
@common.percent_option(
    "--late-penalty",
    help="The share of the points that late work loses for each day begun. It is remembered.",
)
@common.percent_option("--late-cap", help="The most that late work loses. It is remembered.")
def merge(
    folder: Path, marks: Path | None, late_penalty: float | None, late_cap: float | None
) -> None:
    """Take in what you have entered in DIR's sheets. No notebook is run.

    \b
    marks.csv   student, question, mark: for a written answer, to override a
                question, or for the whole with the question `score`
    owners.csv  work, student: who is in a group, or whose a held-back file is
    late.csv    student, days_late, extension (in days)

    MARKS.csv has further marks, such as a colleague's.
    """
    grades = Grades.load(folder)
    grades.late_penalty = grades.late_penalty if late_penalty is None else late_penalty
    grades.late_cap = grades.late_cap if late_cap is None else late_cap
    _merge(grades, folder, marks)


def _merge(grades: Grades, folder: Path, marks: Path | None = None) -> None:
    common.warn(*publish(grades, folder, marks))
    common.remove_feedback_zip(folder)
    for result in grades.results:
        if reason := "one mark for the whole" if result.whole.mark is not None else result.late:
            print_line(common.printable(f"{result.score_text:>8}  {result.name}: {reason}"))
    items = [item for result in grades.results for item in [*result.items, result.whole]]
    merged, waiting = sum(i.mark is not None for i in items), count_unmarked(grades.results)
    print_line(f"Marks merged: {merged}. Written answers still to mark: {waiting}.")
    common.warn_of_doubtful_marks(grades.results)


@common.command()
@folder_argument
@click.argument("download", metavar="[SHEET.csv]", type=common.FILE, required=False)
@click.option("--column", metavar="NAME", help="The Canvas assignment, or Moodle's grade column.")
@click.option("--set", "set_name", metavar="NAME", help="The set to enter, if DIR has several.")
@click.option("--overwrite", is_flag=True, help="Replace grades and comments entered by hand.")
def gradebook(
    folder: Path, download: Path | None, column: str | None, set_name: str | None, overwrite: bool
) -> None:
    """Fill in a Canvas or Moodle sheet with the scores in DIR, and zip the feedback.

    SHEET.csv is Canvas's gradebook export or Moodle's grading worksheet. It is not changed: the
    files to upload are DIR/canvas.csv or DIR/moodle.csv, and DIR/feedback.zip. For a zip from
    Canvas it may be left out.
    """
    grades = Grades.load(folder)
    sets = sorted(newest_by_set(grades.results))
    set_name = sets[0] if len(sets) == 1 and not set_name else set_name
    if set_name is None or set_name not in sets:
        raise GradingError(f"Give --set one of the sets that were graded: {', '.join(sets)}.")
    apply_sheets(grades, folder)
    results = [result for result in grades.results if result.set_name in (set_name, "")]
    table = read_table(download) if download else canvas_table(results)
    sheet = open_sheet(table, column, set_name, max(result.max_score for result in results))
    target = folder / f"{sheet.platform}.csv"
    if download and target.exists() and target.samefile(download):
        raise GradingError(f"The filled-in sheet would replace {download}. Rename that first.")

    known = grades.sheet
    if download or not known:
        grades.sheet = [student for student, _ in sheet.rows]
    else:  # identify the students from an export that was given earlier
        exported = {student.number: student for student in known}
        sheet.rows = [(exported.get(student.number, student), row) for student, row in sheet.rows]
    warnings = apply_sheets(grades, folder)[1]
    results = [result for result in grades.results if result.set_name in (set_name, "")]
    graded = sheet.fill(results, grades.entered, overwrite)
    common.warn(*warnings, *sheet.warnings)
    if not graded:
        hint = "See the warnings above. " if sheet.warnings else ""
        raise GradingError(f"No grade can be entered in this sheet. {hint}Is it for this class?")
    entered = [result for result in results if not result.held]
    common.warn(
        *(f"{r.name}: {'; '.join(r.concerns)}." for r in entered if r.concerns and not r.refusal)
    )
    common.warn_of_doubtful_marks(entered)
    if waiting := count_unmarked(results):
        common.warn(f"Written answers not marked yet: {waiting}. See `tsedu mark`.")
    if not download:  # an empty cell would wipe out the grade that Canvas has
        table.rows = [row for row in table.rows if row[-1]]
        common.warn("With no export, grades go in as percentages, over any that Canvas has.")

    write_table(target, table.rows, table.delimiter)
    has_groups = any(result.sender.is_group for result in results)
    pages, left_out = write_feedback(graded, folder / "feedback.zip", has_groups)
    grades.sheet = grades.sheet if download else known
    publish(grades, folder)
    if left_out:
        common.warn(
            "The zip can return feedback only for an upload. Unless their group shares one, "
            f"send the page in {folder / 'feedback'} to {'; '.join(left_out)}."
        )
    print_line(
        f"Wrote {target}: grades for {len(graded)} of {len(sheet.rows)} students, out of "
        f"{sheet.maximum}, under {table.rows[0][sheet.grade_column]!r}.\n"
        f"Wrote {folder / 'feedback.zip'}: feedback for {pages}."
    )
    if sheet.platform == "moodle":
        print_line(
            "Moodle skips students who were graded after you downloaded the worksheet. For a "
            "regrade, download it anew, or tick “Allow updating records…” as you upload."
        )

"""The `grade` command."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import click
import psutil
from click.core import ParameterSource

from tsedu.core.console import print_line
from tsedu.grading.classwork.marks import read_marks
from tsedu.grading.classwork.owners import assign_owners
from tsedu.grading.classwork.results import Grades, Result, Student, count_unmarked
from tsedu.grading.classwork.roster import Roster, flag_ids
from tsedu.grading.classwork.rubric import PROJECT, Rubric
from tsedu.grading.classwork.submissions import Submission, collect, keep_copies
from tsedu.grading.classwork.tables import read_table
from tsedu.grading.commands import common
from tsedu.grading.errors import GradingError, NewerFormat
from tsedu.grading.platforms.canvas_moodle import class_list
from tsedu.grading.reports.ci import append_summary
from tsedu.grading.reports.publish import publish
from tsedu.grading.running import sandbox
from tsedu.grading.running.batch import grade_all
from tsedu.grading.running.grader import Grader, Settings

MAX_LISTED = 20
RUBRIC_OPTIONS = ("submissions", "rubric_name", "out", "roster", "roster_column", "help")


@common.command()
@click.argument("submissions", nargs=-1, required=True, type=common.EXISTING)
@click.option(
    "--key",
    "key_names",
    metavar="SOLUTION.ipynb",
    multiple=True,
    help="The solution notebook; not needed for a bundled set. May be repeated.",
)
@click.option(
    "--rubric",
    "rubric_name",
    metavar="RUBRIC.csv",
    help="Run nothing: mark whole notebooks by hand against this file, or `project`.",
)
@common.out_option(help="Where the results go.")
@common.timeout_option(default=Settings.timeout)
@common.memory_option(default=Settings.memory_mb, help="The memory allowed for one notebook.")
@click.option(
    "--jobs",
    metavar="N",
    type=click.IntRange(1),
    help="Notebooks to run at once.  [default: one a core, up to 8]",
)
@common.percent_option("--fail-under", help="Exit with 1 if any submission scores less.")
@click.option("--roster", type=common.FILE, help="The class list: a CSV file, or one ID a line.")
@common.roster_column_option
@common.files_option
@click.option(
    "--sandbox",
    "isolation",
    type=click.Choice(["auto", "require", "off"]),
    default="auto",
    help="Whether to isolate student code with bubblewrap.",
)
@click.option("--fresh", is_flag=True, help="Run again the notebooks that were already graded.")
@click.option(
    "--show-working",
    is_flag=True,
    help="Put a private set's worked solutions on the feedback pages. They reveal its key.",
)
def grade(
    submissions: Sequence[Path],
    key_names: Sequence[str],
    rubric_name: str | None,
    out: Path,
    timeout: float,
    memory: int,
    jobs: int | None,
    fail_under: float | None,
    roster: Path | None,
    roster_column: str | None,
    files: Sequence[Path],
    isolation: str,
    fresh: bool,
    show_working: bool,
) -> None:
    """Grade notebooks, folders of them, or zips from Canvas or Moodle.

    Writes grades.csv, a feedback page for each student and a page for the class to DIR. If it is
    interrupted, the same command goes on from where it stopped.
    """
    keys = [common.read_key(name) for name in key_names]
    rubric = _read_rubric(rubric_name) if rubric_name is not None else None
    before = _earlier_grades(out)
    if before and before.by_rubric != bool(rubric):
        kind = "with" if before.by_rubric else "without"
        raise GradingError(f"{out} was made {kind} --rubric. Do the same, or give another --out.")
    grades = replace(before) if before else Grades([])  # the class list and the policy carry over
    if roster and not roster_column and (sheet := _platform_list(roster)):
        grades.sheet = sheet
    else:
        grades.roster = common.read_students(roster, roster_column) or grades.roster
    read_marks(out / "marks.csv")  # fail now, rather than after the whole class has run
    grades.isolated = not rubric and _choose_isolation(isolation)
    with collect(submissions, ignore=[out]) as found:
        if not found:
            raise GradingError(f"There is no notebook in {', '.join(map(str, submissions))}.")
        out.mkdir(parents=True, exist_ok=True)
        if rubric:
            results, cached = list(map(rubric.result, found)), 0
        else:
            jobs = min(jobs or _default_jobs(), len(found))
            settings = Settings(timeout, memory, grades.isolated, files, jobs)
            results, cached = _run(Grader(keys, settings, [out, *submissions]), found, out, fresh)
        keep_copies(found, results, out)
    for result in results:
        result.shows_working |= show_working
    grades.results, grades.absent = results, []
    students = Roster(grades.roster).merged_with(grades.sheet)
    assign_owners(results, students, out / "owners.csv")
    flag_ids(results, students)
    common.warn(*publish(grades, out, before=before))
    common.remove_feedback_zip(out)
    append_summary(results)
    _print_summary(grades, cached, out)
    below = [result for result in results if fail_under and result.percent < fail_under]
    if below:
        print_line(f"Below {fail_under:g}%: {len(below)} of {len(results)}.", err=True)
    if below or any(result.unfinished for result in results):
        raise SystemExit(1)


def _run(
    grader: Grader, found: list[Submission], out: Path, fresh: bool
) -> tuple[list[Result], int]:
    try:
        with common.terminate_as_interrupt(), grader:
            common.warn_of_withheld(grader.withheld)
            return grade_all(grader, found, out / ".graded", fresh=fresh)
    except KeyboardInterrupt:
        print_line("\nInterrupted. Finished work is kept: the same command resumes.", err=True)
        raise SystemExit(130) from None


def _platform_list(path: Path) -> list[Student]:
    """Return the students of a Canvas or Moodle sheet, or [] for another class list."""
    students = [student for student, _ in class_list(read_table(path))]
    if not students and re.search(rb"Participant \d", path.read_bytes()):
        common.warn(
            f"{path.name} is not laid out as Moodle's worksheet, so its groups and lateness are "
            "not read. Give the worksheet as it was downloaded."
        )
    return students


def _read_rubric(name: str) -> Rubric:
    """Read the rubric, and refuse the options that are only for running notebooks."""
    context = click.get_current_context()
    for option in context.command.params:
        is_given = context.get_parameter_source(option.name or "") != ParameterSource.DEFAULT
        if is_given and option.name not in RUBRIC_OPTIONS:
            raise GradingError(f"With --rubric no notebook is run, so leave out {option.opts[0]}.")
    if not Path(name).is_file() and name != PROJECT.stem:
        raise GradingError(f"The rubric {name} is neither a file nor `{PROJECT.stem}`.")
    return Rubric.read(Path(name) if Path(name).is_file() else PROJECT)


def _earlier_grades(out: Path) -> Grades | None:
    try:
        return Grades.load(out) if (out / "results.json").exists() else None
    except NewerFormat:
        raise
    except GradingError:
        common.warn("results.json is damaged, and will be remade. State any late policy again.")
        return None


def _print_summary(grades: Grades, cached: int, out: Path) -> None:
    """Print every result of a small batch, and of a large one those that need attention."""
    results = grades.results
    is_small = len(results) <= MAX_LISTED
    notable = [r for r in results if is_small or r.concerns or r.held or r.environment_troubles]
    for result in notable[:MAX_LISTED]:
        line = f"{result.score_text:>8}  {result.file}  [{result.student}]  {result.status}"
        print_line(common.printable(line))
    if len(notable) > MAX_LISTED:
        print_line(f"... and {len(notable) - MAX_LISTED} more to look at.")
    if grades.absent:
        print_line(common.printable(grades.absence_message))
    graded = sum(not result.refusal for result in results)
    reused = f" ({cached} kept from an earlier run)" if cached else ""
    verb = "Read" if grades.by_rubric else "Graded"
    print_line(f"{verb} {graded} of {len(results)}{reused}. Open {out / 'class.html'}")
    if waiting := count_unmarked(results):
        what = "Marks to give" if grades.by_rubric else "Written answers to mark"
        print_line(f"{what}: {waiting}. Run `tsedu mark {out}`.")
    common.warn_of_doubtful_marks(results)


def _default_jobs() -> int:
    try:
        return min(8, len(psutil.Process().cpu_affinity() or [0]))
    except AttributeError:  # macOS
        return min(8, os.cpu_count() or 1)


def _choose_isolation(choice: str) -> bool:
    """Return whether to use the sandbox. If not, warn, or fail when the user required it."""
    obstacle = sandbox.Obstacle("--sandbox is off") if choice == "off" else sandbox.find_obstacle()
    if obstacle and choice == "require":
        raise GradingError(f"Student code cannot be isolated: {obstacle.reason}. {obstacle.advice}")
    if obstacle:
        common.warn(
            f"Student code is NOT isolated ({obstacle.reason}). It runs as you: it can read the "
            "key, the other submissions and your files, change them, and use the network. Time "
            f"and memory are still capped. {obstacle.advice}"
        )
    return not obstacle

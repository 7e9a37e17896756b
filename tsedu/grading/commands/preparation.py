"""The commands that come before grading: verify, assign, rubric and gradescope."""

from collections.abc import Sequence
from pathlib import Path

import click
from tqdm import tqdm

from tsedu.core.console import print_line
from tsedu.grading.authoring import verification
from tsedu.grading.authoring.student_copy import student_notebook
from tsedu.grading.checking.guidance import preview
from tsedu.grading.classwork.results import write_file
from tsedu.grading.classwork.roster import read_roster
from tsedu.grading.classwork.rubric import PROJECT
from tsedu.grading.classwork.tables import format_number
from tsedu.grading.commands import common
from tsedu.grading.errors import GradingError
from tsedu.grading.notebooks.cells import Notebook
from tsedu.grading.notebooks.markup import as_text
from tsedu.grading.platforms import autograder
from tsedu.grading.running.grader import Settings
from tsedu.grading.running.sandbox import data_files


def _draw_off_screen() -> None:
    import matplotlib

    matplotlib.use("agg")


@common.command()
@click.argument("solutions", metavar="SOLUTION.ipynb...", nargs=-1, required=True)
@common.out_option(help="Where the copies go.")
@click.option("--force", is_flag=True, help="Replace a notebook that has been worked in.")
def assign(solutions: Sequence[str], out: Path, force: bool) -> None:
    """Make the students' copies of solution notebooks."""
    _draw_off_screen()
    keys = [common.read_key(name) for name in solutions]
    if len({key.path.name for key in keys}) < len({key.path for key in keys}):
        raise GradingError("Two of these notebooks have the same file name. Rename one.")
    for key in keys:
        target = out / key.path.name
        if target.exists() and target.samefile(key.path):
            raise GradingError(f"That would replace the solution {target}. Choose another --out.")
        if target.exists() and not force and not _is_fresh_copy(target):
            raise GradingError(f"{target} has work in it. Choose another --out, or add --force.")
        text, warnings = student_notebook(key)
        write_file(target, text)
        common.warn(*warnings)
        kind = "bundled" if key.is_bundled else "private"
        checks = "say right or wrong" if key.is_bundled else "test form only"
        print_line(f"Wrote {target} ({len(key.titles)} questions; {kind}: checks {checks}).")


def _is_fresh_copy(path: Path) -> bool:
    """Whether a file is as `assign` left it, so that replacing it loses nothing."""
    try:
        return Notebook.parse(path.read_bytes()).is_untouched
    except GradingError:
        return False


@common.command()
@click.argument("solutions", metavar="SOLUTION.ipynb...", nargs=-1, required=True)
@click.option("--ids", type=click.IntRange(1), default=50, help="IDs to try.")
@click.option("--roster", type=common.FILE, help="Try the IDs in this class list instead.")
@common.roster_column_option
@click.option("--show", is_flag=True, help="Also print each question's hints and working.")
def verify(
    solutions: Sequence[str], ids: int, roster: Path | None, roster_column: str | None, show: bool
) -> None:
    """Try solution notebooks on many student IDs.

    Each must run, its other methods must score, each known mistake must get its own hint, no
    question may rest on another's answer, and no single guess may pass for most students.
    """
    _draw_off_screen()
    student_ids = verification.trial_ids(ids)
    if roster:
        student_ids = [name for each in read_roster(roster, roster_column) for name in each.ids]
    elif roster_column:
        common.warn("--roster-column is not used without a --roster.")
    sound = True
    for key in map(common.read_key, solutions):
        if show:
            variant = key.solve_in_own_folder(key.notebook.typed_id)
            print_line(as_text(preview(variant.questions)) + "\n")
        progress = tqdm(student_ids, key.name, leave=False, disable=None)
        faults = verification.find_faults(key, progress)
        outcome = f"{len(faults)} to mend" if faults else "sound"
        print_line(f"{key.path.name}, tried on {len(student_ids)} IDs: {outcome}.")
        for fault in faults:
            print_line(f"  - {fault}")
        sound = sound and not faults
    if not sound:
        raise SystemExit(1)


@common.command()
@click.argument("file", default=PROJECT.name, type=click.Path(dir_okay=False, path_type=Path))
def rubric(file: Path) -> None:
    """Write the project's rubric to FILE, by default project.csv, for you to change."""
    if file.exists():
        raise GradingError(f"{file} exists already. Name another file.")
    write_file(file, PROJECT.read_text("utf-8"), "utf-8-sig")  # Excel needs the byte-order mark
    print_line(f"Wrote {file}. Give it to `tsedu grade` with --rubric.")


@common.command()
@click.argument("solution", metavar="SOLUTION.ipynb")
@click.option(
    "--out",
    metavar="FILE.zip",
    type=click.Path(path_type=Path),
    default="autograder.zip",
    help="The zip to write.",
)
@click.option(
    "--visibility",
    type=click.Choice(["visible", "after_due_date", "after_published", "hidden"]),
    help="When students see their marks.  [default: at once if bundled, else after_published]",
)
@common.timeout_option(default=20)
@common.memory_option(default=450, help="The memory allowed; the grader needs about 300 more.")
@common.files_option
@click.option(
    "--require",
    metavar="PACKAGE",
    multiple=True,
    help="Another package to install. May be repeated.",
)
@click.option("--roster", type=common.FILE, help="A class list with emails, to check typed IDs.")
@common.roster_column_option
def gradescope(
    solution: str,
    out: Path,
    visibility: str | None,
    timeout: float,
    memory: int,
    files: Sequence[Path],
    require: Sequence[str],
    roster: Path | None,
    roster_column: str | None,
) -> None:
    """Make an autograder zip for Gradescope."""
    _draw_off_screen()
    key = common.read_key(solution)
    target = out if out.suffix.lower() == ".zip" else out / "autograder.zip"
    questions = key.solve_in_own_folder(key.notebook.typed_id).questions.values()
    visibility = visibility or ("visible" if key.is_bundled else "after_published")
    students = common.read_students(roster, roster_column)
    settings = Settings(timeout, memory, files=files)
    autograder.build(key, target, settings, visibility, require, students)
    if not any("@" in name for student in students for name in student.ids):
        common.warn(
            "With no --roster of IDs and emails, a typed ID can be checked only if it is the "
            "student's email address, or the part before the @."
        )
    common.warn_of_withheld(data_files(files)[1])
    points = format_number(sum(q.points for q in questions if q.kind != "written"))
    print_line(f"Wrote {target}. It holds the key. Set the autograder points to {points}.")

"""The results of grading, and results.json, from which every report can be made again."""

import json
import string
import uuid
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

from tsedu import __version__
from tsedu.grading.classwork.events import GradingEvent
from tsedu.grading.classwork.migration import add_events
from tsedu.grading.errors import GradingError, NewerFormat

FORMAT = 3


@dataclass
class Item:
    """One student's outcome on one question."""

    name: str
    title: str
    kind: str
    points: float
    verdict: str = "blank"
    earned: float = 0.0  # from the automatic marking
    message: str = ""
    mistake: str = ""
    answer: str = ""
    expected: str = ""
    mark: float | None = None  # from the instructor; it overrides `earned`
    comment: str = ""
    given: str = ""  # Markdown: the question's text, and this student's numbers
    working: str = ""  # Markdown: the worked solution, or a written question's model answer
    rubric: list[str] = field(default_factory=list)  # the points to tick in a written answer
    explained: str = ""  # in a private set, `message` with the reasons that would reveal the key
    code: str = ""  # the student's own cells for this question
    digest: str = ""  # of the answer and its code: a mark holds only while this stays the same
    likeness: str = ""  # a digest of a function that differs from the key's, to find copies
    cells: list[int] = field(default_factory=list)  # indices of the cells to show to a marker
    ticks: str = ""  # the letters of the points in `rubric` that were ticked
    marked_out_of: float | None = None  # `points` when the mark was given
    basis: str = ""  # what else the mark was given against; see `marks.basis`
    outdated: str = ""  # which of those two has changed since, as text

    @property
    def score(self) -> float:
        """The points that count."""
        return self.earned if self.mark is None else self.mark

    @property
    def awaits_mark(self) -> bool:
        """Whether this is a written answer that nobody has marked."""
        return self.verdict == "written" and self.mark is None

    @property
    def ticked(self) -> list[str]:
        """The points that the marker ticked; none if the letters may now mean other points."""
        lettered = zip(string.ascii_lowercase, self.rubric, strict=False)
        return [point for letter, point in lettered if letter in self.ticks and not self.outdated]


@dataclass
class Sender:
    """Who uploaded a file, according to its name in a Canvas or Moodle download."""

    platform: str = ""
    name: str = ""
    id: str = ""
    late: bool = False
    entry: str = field(default="", compare=False)  # the file or folder name that this was read from
    is_group: bool = False  # in Moodle: `name` and `id` are a group's


@dataclass
class Student:
    """A line of a class list."""

    ids: list[str]  # every ID of this student; reports use the first
    names: list[str] = field(default_factory=list)
    platform: str = ""
    number: str = ""  # the platform's user number
    days_late: float = 0
    # The rest is from a Moodle worksheet.
    groups: list[str] = field(default_factory=list)  # the cells that may name the student's group
    submitted: str = ""  # the time of the last submission, as written; "-" for none
    states_lateness: bool = True  # False if the sheet's language is not English


@dataclass
class Result:
    """One submission's outcome."""

    file: str
    student: str = ""
    set_name: str = ""
    items: list[Item] = field(default_factory=list)
    refusal: str = ""  # why it could not be graded
    unfinished: bool = False  # it was refused, but may hold work: the instructor must act
    events: list[GradingEvent] = field(default_factory=list)
    sender: Sender = field(default_factory=Sender)
    merged: bool = False  # whether written answers count yet
    shows_working: bool = False  # whether the feedback page may reveal the key
    code: str = ""  # of the whole notebook
    owners: list[str] = field(default_factory=list)  # the students whose work it is
    held: str = ""  # why it is kept out of the gradebook
    late: str = ""  # how late it was, with any extension and penalty, as text
    penalty: float = 0  # percent of the points on offer
    whole: Item = field(default_factory=lambda: Item("score", "", "whole", 0))  # one mark for all
    edition: int = 1
    handed_in: bool = True  # False for a result made only to hold an absent student's mark
    digest: str = ""  # of the file, which also names its copy in handed-in/
    other_code: list[str] = field(default_factory=list)  # how its given cells differ from the key's
    submitted: str = ""  # the time that a Moodle worksheet gave for this file
    replaces: str = ""  # that time, for the file that this one replaced
    by_rubric: bool = False  # a whole notebook that is marked by hand, and not run

    def copy_questions(self, other: "Result") -> None:
        """Take the set and the questions of `other`, with every question unanswered."""
        self.set_name, self.edition = other.set_name, other.edition
        self.by_rubric = other.by_rubric
        self.items = [Item(item.name, item.title, item.kind, item.points) for item in other.items]

    @property
    def counted_items(self) -> list[Item]:
        """The questions that make up the score."""
        has_written = self.merged or self.by_rubric or self.whole.mark is not None
        return [item for item in self.items if has_written or item.kind != "written"]

    @property
    def subtotal(self) -> float:
        """The sum of the questions' points."""
        return round(sum(item.score for item in self.counted_items), 2)

    @property
    def score(self) -> float:
        """The points less any late penalty, unless the instructor gave a mark for the whole."""
        if self.whole.mark is not None:
            return self.whole.mark
        return round(max(0.0, self.subtotal - self.penalty / 100 * self.max_score), 2)

    @property
    def max_score(self) -> float:
        """The highest possible score."""
        return round(sum(item.points for item in self.counted_items), 2)

    @property
    def score_text(self) -> str:
        """The score and its maximum, as in "7.5/10"."""
        return f"{round(self.score, 2):g}/{self.max_score:g}"

    @property
    def percent(self) -> float:
        """The score out of 100."""
        return round(100 * self.score / self.max_score, 6) if self.max_score else 0.0

    @property
    def points_lost(self) -> float:
        """The points lost in automatic marking, on questions that the instructor has not marked."""
        items = [item for item in self.items if item.mark is None and not item.awaits_mark]
        return 0 if self.whole.mark is not None else sum(i.points - i.earned for i in items)

    @property
    def is_incomplete(self) -> bool:
        """Whether its score is not yet fit for a gradebook."""
        is_half_marked = self.by_rubric and any(item.mark is None for item in self.items)
        return (self.unfinished or is_half_marked) and self.whole.mark is None

    @property
    def troubles(self) -> list[str]:
        """The texts of the events that happened while the notebook ran."""
        return [event.text for event in self.events if not event.is_flag]

    @property
    def flags(self) -> list[str]:
        """The texts of the events that are for the instructor only."""
        return [event.text for event in self.events if event.is_flag]

    @property
    def environment_troubles(self) -> list[GradingEvent]:
        """The events in which the grader's own environment may have cost points."""
        return [event for event in self.events if event.remedy] if self.points_lost else []

    @property
    def notes(self) -> list[str]:
        """The remarks for the instructor, most important first."""
        has_whole_mark = self.whole.mark is not None
        waiting = [item.name for item in self.counted_items if item.awaits_mark]
        waiting = ["all"] if self.by_rubric and len(waiting) == len(self.items) else waiting
        notes = [
            f"held back: {self.held}" if self.held else "",
            "one mark given for the whole" if has_whole_mark else "",
            f"joint work of {', '.join(self.owners)}" if len(self.owners) > 1 else "",
            *self.flags,
            "given cells differ from the key's" if self.other_code and self.points_lost else "",
            *(f"{i.name}: {i.outdated}" for i in [*self.items, self.whole] if i.outdated),
            f"not marked yet: {', '.join(waiting)}" if waiting and not has_whole_mark else "",
            self.late or ("late" if self.sender.late else ""),
            *self.troubles,
        ]
        return list(filter(None, notes))

    @property
    def concerns(self) -> list[str]:
        """The texts that need the instructor's attention. An ordinary error is not one."""
        kinds = ("last_run_with_other_id", "key_data_changed")  # the student saw other numbers
        other_numbers = [event.text for event in self.events if event.kind in kinds]
        return list(filter(None, [self.refusal, *self.flags, *other_numbers]))

    @property
    def status(self) -> str:
        """The text "graded", or "not graded" with the reason, followed by the first five notes."""
        more = [f"and {len(self.notes) - 5} more"] if len(self.notes) > 5 else []
        outcome = f"not graded: {self.refusal}" if self.refusal else "graded"
        return "; ".join([outcome, *self.notes[:5], *more])

    @property
    def id_or_name(self) -> str:
        """The typed ID, or else the uploader's name, or else the file's name."""
        return self.student or self.sender.name or self.file

    @property
    def name(self) -> str:
        """The uploader's name if that is known, since the typed ID may be someone else's."""
        return self.sender.name or self.id_or_name

    def to_json(self) -> dict[str, Any]:
        """Return the fields, and the properties that other programs read from results.json."""
        properties = ("score", "max_score", "status", "troubles", "flags")
        return {name: getattr(self, name) for name in properties} | asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Result":
        """The inverse of `to_json`."""
        result = _from_dict(cls, stored)
        result.items = [_from_dict(Item, item) for item in stored["items"]]
        result.events = [_from_dict(GradingEvent, event) for event in stored["events"]]
        result.sender = _from_dict(Sender, stored["sender"])
        if "whole" in stored:
            result.whole = _from_dict(Item, stored["whole"])
        return result


@dataclass
class Grades:
    """The results of a class."""

    results: list[Result]
    absent: list[str] = field(default_factory=list)  # on the roster, with no submission
    isolated: bool = False
    roster: list[Student] = field(default_factory=list)
    sheet: list[Student] = field(default_factory=list)  # from Canvas's or Moodle's own list
    late_penalty: float = 0  # percent a day
    late_cap: float = 100
    entered: dict[str, list[str]] = field(default_factory=dict)  # every cell written, by student
    changed: list[str] = field(default_factory=list)  # the scores that the last grading changed

    @property
    def by_rubric(self) -> bool:
        """Whether these are whole notebooks, marked against a rubric."""
        return any(result.by_rubric for result in self.results)

    @property
    def absence_message(self) -> str:
        """A sentence that lists the absent students, and any work of unknown owner."""
        known = {student.ids[0] for student in self.sheet or self.roster}
        unknown = [r.name for r in self.results if known and not known & set(r.owners)]
        caveat = f" (unless theirs is that of {', '.join(unknown[:10])})" if unknown else ""
        return f"Roster IDs with no submission{caveat}: {', '.join(self.absent)}"

    def save(self, folder: Path) -> None:
        """Write results.json."""
        document = {
            "format": FORMAT,
            "tsedu": __version__,
            **{name: value for name, value in vars(self).items() if name != "results"},
            "submissions": [result.to_json() for result in self.results],
        }
        text = json.dumps(document, indent=1, ensure_ascii=False, default=asdict)
        write_file(folder / "results.json", text)

    @classmethod
    def load(cls, folder: Path) -> "Grades":
        """Read the results.json of this release or any before it."""
        path = folder / "results.json"
        try:
            document = json.loads(path.read_bytes())
            if document["format"] <= FORMAT:
                stored = [s if "events" in s else add_events(s) for s in document["submissions"]]
                document["results"] = list(map(Result.from_json, stored))
                for name in ("roster", "sheet"):
                    document[name] = [_from_dict(Student, each) for each in document.get(name, [])]
                return _from_dict(cls, document)
        except FileNotFoundError:
            fault = "is missing. Name the --out folder of `tsedu grade`"
        except (ValueError, KeyError, TypeError):
            fault = "is damaged. Run `tsedu grade` again to remake it"
        else:
            raise NewerFormat(f"{path} was written by a newer tsedu. Upgrade to read it.")
        raise GradingError(f"{path} {fault}.")


def newest_by_set(results: list[Result]) -> dict[str, Result]:
    """For each set that was handed in, return one result of its latest edition."""
    return {r.set_name: r for r in sorted(results, key=lambda r: r.edition) if r.items}


def count_unmarked(results: list[Result]) -> int:
    """Count the written answers that need a mark. Under one mark for the whole, none does."""
    return sum(item.awaits_mark for r in results if r.whole.mark is None for item in r.items)


def _from_dict(kind: Any, stored: dict[str, Any]) -> Any:
    return kind(**{f.name: stored[f.name] for f in fields(kind) if f.name in stored})


def write_file(path: Path, text: str | bytes, encoding: str = "utf-8") -> None:
    """Replace a file in one step, so that an interruption never leaves half of one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        draft.write_bytes(text.encode(encoding, "replace") if isinstance(text, str) else text)
        draft.replace(path)
    except PermissionError:
        raise GradingError(
            f"{path} cannot be written. If it is open in another program, close it and run the "
            "same command again."
        ) from None
    finally:
        draft.unlink(missing_ok=True)

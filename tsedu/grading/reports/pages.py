"""Web pages: feedback for each student, the class at a glance, code, and written answers."""

import collections
import functools
import re
import statistics
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2

from tsedu.grading.classwork.changes import remedies
from tsedu.grading.classwork.results import Grades, Item, Result, write_file
from tsedu.grading.classwork.tables import format_number, grouped, text_key
from tsedu.grading.notebooks.web import as_inert_html, typeset

SIGNATURE = b'<meta name="generator" content="tsedu">'

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["points"] = format_number
# A question's text can quote a student's ID, so it is made inert too. Much is the same for all.
_TEMPLATES.filters["markdown"] = functools.lru_cache(1000)(as_inert_html)
_TEMPLATES.filters["typeset"] = functools.lru_cache(1000)(typeset)


@dataclass
class QuestionSummary:
    """How a class did on one question."""

    answers: list[tuple[Result, Item]]

    @property
    def item(self) -> Item:
        """Any student's item, for the question's name, title and points."""
        return self.answers[0][1]

    @property
    def success_rate(self) -> float | None:
        """The share of students with full marks; None for a written question until it counts."""
        if self.item.kind == "written" and not self.answers[0][0].merged:
            return None
        scored = [item.score >= item.points for _, item in self.answers if not item.awaits_mark]
        return statistics.fmean(scored) if scored else None

    @property
    def mean(self) -> float:
        """The mean points, over the answers that have been marked."""
        return statistics.fmean([i.score for _, i in self.answers if not i.awaits_mark] or [0])

    @property
    def blank_count(self) -> int:
        """How many students gave no answer."""
        return sum(item.verdict == "blank" for _, item in self.answers)

    @property
    def written_answers(self) -> list[tuple[Result, Item]]:
        """The answers that are for the instructor to mark."""
        return [(result, item) for result, item in self.answers if item.verdict == "written"]

    @property
    def matching_groups(self) -> list[list[Result]]:
        """The groups of students whose text or function is the same, and is not the model's."""
        groups: dict[str, dict[str, Result]] = collections.defaultdict(dict)
        for result, item in self.answers:
            text = text_key(item.answer) if item.verdict == "written" else ""
            is_model = text in (text_key(item.expected), text_key(item.working))
            if likeness := item.likeness or ("" if is_model else text):
                groups[likeness][result.sender.id or result.student or result.file] = result
        return [list(group.values()) for group in groups.values() if len(group) > 1]

    @property
    def commonest_mistake(self) -> tuple[str, int] | None:
        """The hint of the commonest known mistake, and how many students got it."""
        hints = collections.Counter(item.mistake for _, item in self.answers if item.mistake)
        return hints.most_common(1)[0] if hints else None


def summarise(results: list[Result]) -> dict[str, dict[str, Any]]:
    """Return the statistics of each edition of each set, over the graded submissions."""
    groups = grouped(((r.set_name, r.edition), r) for r in results if not r.refusal)
    editions = collections.Counter(name for name, _ in groups)
    return {
        f"{name}, edition {edition}" if editions[name] > 1 else name: _statistics(group)
        for (name, edition), group in sorted(groups.items())
    }


def _statistics(results: list[Result]) -> dict[str, Any]:
    answers = grouped((item.name, (result, item)) for result in results for item in result.items)
    max_score = min(result.max_score for result in results)  # a whole mark adds written points
    scores = [result.percent / 100 * max_score for result in results]
    tenths = collections.Counter(min(int(result.percent // 10), 9) for result in results)
    return {
        "count": len(results),
        "max_score": max_score,
        "mean": statistics.fmean(scores),
        "median": statistics.median(scores),
        "histogram": [tenths[tenth] for tenth in range(10)],
        "questions": [QuestionSummary(group) for group in answers.values()],
    }


def _page_names(results: list[Result]) -> dict[str, str]:
    """For each file, a page name that is safe and distinct on any file system."""
    names: dict[str, str] = {}
    several_sets = len({result.set_name for result in results if not result.refusal}) > 1
    uses: collections.Counter[str] = collections.Counter()
    taken = {"con", "prn", "aux", "nul"}  # Windows keeps these names for devices
    taken |= {f"{port}{n}" for port in ("com", "lpt") for n in range(10)}
    for result in results:
        label = result.sender.name or result.student or Path(result.file).stem
        label += f"-{result.set_name}" if several_sets else ""
        label = unicodedata.normalize("NFC", label)
        stem = name = re.sub(r"\W+", "-", label).strip("-")[:60] or "student"
        while name.casefold() in taken:
            uses[stem] += 1
            name = f"{stem}-{uses[stem] + 1}"
        taken.add(name.casefold())
        names[result.file] = f"{name}.html"
    return names


def render(template: str, **context: object) -> str:
    """A page's HTML."""
    return _TEMPLATES.get_template(template).render(context)


def write_pages(grades: Grades, folder: Path, warnings: list[str]) -> None:
    """Write class.html, feedback/, code/ and, if there are written answers, written.html."""
    sets = summarise(grades.results)
    pages = _page_names(grades.results)
    has_written = any(item.verdict == "written" for r in grades.results for item in r.items)

    # Remove the pages that tsedu wrote in an earlier run: they could be mistaken for current ones.
    for pattern in ("feedback/*.html", "code/*.html", "written.html"):
        for old in list(folder.glob(pattern)):
            if SIGNATURE in old.read_bytes():
                old.unlink()
    for result in grades.results:
        for kind in ("feedback", "code"):
            page = pages[result.file]
            write_file(folder / kind / page, render(f"{kind}.html", result=result, page=page))
    context = {"grades": grades, "sets": sets, "pages": pages, "has_written": has_written}
    context |= {"remedies": remedies(grades.results), "warnings": warnings}
    write_file(folder / "class.html", render("class.html", **context))
    if has_written:
        write_file(folder / "written.html", render("written.html", sets=sets))

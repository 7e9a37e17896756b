"""Reports for continuous integration: JUnit XML, and a job summary in Markdown."""

import os
import re
from pathlib import Path
from xml.etree import ElementTree

from tsedu.grading.classwork.results import Item, Result, write_file
from tsedu.grading.classwork.tables import format_number

MAX_SUMMARY_BYTES = 2**20  # GitHub drops a step's summary if it is larger


def _xml_text(text: str) -> str:
    """Replace the control characters that XML cannot hold, even escaped."""
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)


def _add(parent: ElementTree.Element, tag: str, **attributes: str) -> ElementTree.Element:
    return ElementTree.SubElement(parent, tag, {k: _xml_text(v) for k, v in attributes.items()})


def write_junit(results: list[Result], path: Path) -> None:
    """A test suite for each submission, and a test for each question."""
    root = ElementTree.Element("testsuites", name="tsedu")
    for result in results:
        suite = _add(root, "testsuite", name=result.file)
        if result.refusal:
            case = _add(suite, "testcase", classname=result.id_or_name, name="submission")
            _add(case, "error", message=result.refusal)
        owner = f"{result.set_name}.{result.id_or_name}"
        for item in [] if result.refusal else result.items:
            case = _add(suite, "testcase", classname=owner, name=item.name)
            if item.awaits_mark or item not in result.counted_items:
                _add(case, "skipped", message="a written answer, not marked yet")
            elif item.score < item.points:
                _add(case, "failure", message=_describe_loss(item))
        _add(suite, "system-out").text = _xml_text(result.status)
    counted = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
    for element in [root, *root]:
        for total, tag in counted.items():
            element.set(total, str(len(element.findall(f".//{tag}"))))
    ElementTree.indent(root)
    write_file(path, ElementTree.tostring(root, encoding="utf-8", xml_declaration=True).decode())


def _describe_loss(item: Item) -> str:
    """One line on a question that lost points."""
    reason = item.comment or item.message or ("Not answered." if item.verdict == "blank" else "")
    return f"{format_number(item.score)} of {format_number(item.points)}. {reason}".strip()


def _markdown_text(text: str) -> str:
    """Escape text for GitHub, so that it makes no markup or link and ends no table cell."""
    # GitHub looks for addresses after it decodes them, so an invisible word joiner breaks them.
    text = re.sub(r"(?i)(?<=www)(?=\.)|(?<=[@#:])(?=\S)", "\u2060", " ".join(text.split()))
    return re.sub(r"[\\`*_\[\]<>&|!#~$@:\u2060]", lambda m: f"&#{ord(m[0])};", text)


def append_summary(results: list[Result]) -> None:
    """On GitHub Actions, add the scores and the hints to the job's page."""
    if not (target := os.environ.get("GITHUB_STEP_SUMMARY")):
        return
    lines = ["", "## Grades", "", "| Student | File | Score | Status |", "|---|---|--:|---|"]
    for result in results:
        score = f"{format_number(result.score)} / {format_number(result.max_score)}"
        cells = map(_markdown_text, (result.student, result.file, score, result.status))
        lines.append(f"| {' | '.join(cells)} |")
    for result in results:
        tried = [item for item in result.counted_items if item.verdict not in ("blank", "written")]
        lost = [item for item in tried if item.score < item.points]
        lines += ["", f"### {_markdown_text(result.file)}", ""] if lost else []
        lines += [f"- `{item.name}`: {_markdown_text(_describe_loss(item))}" for item in lost]
    path = Path(target)
    room = MAX_SUMMARY_BYTES - (path.stat().st_size if path.exists() else 0)
    text = ("\n".join(lines) + "\n").encode(errors="replace")
    if len(text) > room:
        notice = b"\nCut short: see grades.csv.\n"
        room -= len(notice)
        text = text[: text.rfind(b"\n", 0, room) + 1] + notice if room > 0 else b""
    with path.open("ab") as summary:
        summary.write(text)

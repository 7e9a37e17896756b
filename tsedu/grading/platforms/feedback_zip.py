"""The zip of feedback that Canvas's "Re-upload submissions" or Moodle's feedback upload takes."""

import io
import json
import re
import zipfile
from pathlib import Path, PurePosixPath

from tsedu.grading.classwork.results import Result, Student, write_file
from tsedu.grading.reports.pages import render


def write_feedback(graded: list[tuple[Student, Result]], path: Path) -> tuple[int, list[str]]:
    """Write the zip. Return its number of pages, and the names of the students left out."""
    entries, left_out = {}, []
    for student, result in graded:
        page, sender = render("feedback.html", result=result), result.sender
        if student.platform == "moodle":
            # Moodle reads the participant's number from between the first two underscores.
            name = re.sub(r"[\W_]+", " ", student.names[0]).strip()
            entries[f"{name}_{student.number}_assignsubmission_file_/feedback.html"] = page
        elif (sender.id == student.number or sender.id.startswith("anon_")) and re.search(
            rf"(^|_){sender.id}_\d+_", sender.entry
        ):
            # Canvas needs the numbers of the user and of their upload, and gives the file the
            # name of that upload. So the page for a notebook must itself open as a notebook.
            entry = PurePosixPath(sender.entry)
            if entry.suffix.lower() == ".ipynb":
                entries[sender.entry] = _as_notebook(page)
            else:
                entries[f"{entry.stem}.html"] = page
        else:
            left_out.append(student.names[0])
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in entries.items():
            archive.writestr(name, text.encode(errors="replace"))
    write_file(path, stream.getvalue())
    return len(entries), left_out


def _as_notebook(page: str) -> str:
    """Return a notebook of one Markdown cell: the page in one line, as a blank line ends HTML."""
    body = page.partition("<main>")[2].rpartition("</main>")[0]
    source = "<div>" + re.sub(r">\n\s*<", "> <", body.strip()).replace("\n", "&#10;") + "</div>"
    cells = [{"cell_type": "markdown", "metadata": {}, "source": source}]
    metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}  # or Jupyter asks
    document = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 4}
    return json.dumps(document, ensure_ascii=False)

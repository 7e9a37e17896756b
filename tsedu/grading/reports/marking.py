"""Serve the page on which written answers are marked. Each change goes straight to marks.csv."""

import json
import secrets
import string
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from tsedu.grading.classwork.marks import COLUMNS, basis, read_marks, reference
from tsedu.grading.classwork.results import Grades, Item, Result
from tsedu.grading.classwork.roster import Roster
from tsedu.grading.classwork.submissions import copy_path
from tsedu.grading.classwork.tables import format_number, parse_number, write_rows
from tsedu.grading.errors import GradingError
from tsedu.grading.notebooks.cells import Notebook
from tsedu.grading.notebooks.viewer import cells_as_html
from tsedu.grading.reports.pages import render, summarise
from tsedu.grading.reports.publish import publish

FIELDS = ("mark", "comment", "ticks")
MAX_REQUEST_BYTES = 2**20


class MarkingServer(ThreadingHTTPServer):
    """Listens on loopback alone, and answers only those who have the token in `url`."""

    def __init__(self, folder: Path, port: int = 0) -> None:
        super().__init__(("127.0.0.1", port), _Handler)
        self.folder, self.token, self.lock = folder, secrets.token_hex(24), threading.Lock()
        self.url = f"http://127.0.0.1:{self.server_port}/?token={self.token}"
        self._saved: dict[tuple[str, str, str], tuple[int, list[str]]] = {}
        self._shown: dict[tuple[str, str], tuple[Result, Item]] = {}  # by `ref` and file

    def page(self) -> str:
        """The page, with the marks as they stand in the sheet."""
        grades = Grades.load(self.folder)
        publish(grades, self.folder)
        sets = summarise(grades.results)
        if grades.by_rubric:  # a whole notebook is read once, for all its criteria
            answers = [(r, i) for r in grades.results for i in r.items if i.verdict == "written"]
        else:
            questions = [question for each in sets.values() for question in each["questions"]]
            answers = [answer for question in questions for answer in question.written_answers]
        self._shown |= {(reference(r, item), r.file): (r, item) for r, item in answers}
        roster = Roster(grades.roster).merged_with(grades.sheet)
        return render(
            "marking.html",
            answers=answers,
            students={r.file: (n, _name(r, roster)) for n, r in enumerate(grades.results, 1)},
            by_rubric=grades.by_rubric,
            several_sets=len(sets) > 1,
            reference=reference,
            letters=string.ascii_lowercase,
            nonce=secrets.token_hex(16),
        )

    def work(self, ref: str, file: str, whole: bool) -> str:
        """The cells that a student handed in for one answer, or all of them, as inert HTML."""
        result, item = self._shown[ref, file]
        path = copy_path(self.folder, result.digest)
        if not path.is_file():
            return "<p>These results hold no copy of the notebook. Grade again to see it.</p>"
        cells = Notebook.parse(path.read_bytes()).cells
        shown = cells if whole or result.by_rubric else [cells[i] for i in item.cells]
        return cells_as_html(shown) or "<p>No figure or output was saved with this question.</p>"

    def save(self, change: dict[str, Any]) -> None:
        """Change one row, unless a spreadsheet or another tab has changed it since it was shown."""
        path, key = self.folder / "marks.csv", (change["page"], change["ref"], change["file"])
        turn, shown = self._saved.get(key, (0, _normalised(change["was"])))
        if change["turn"] <= turn:  # a later change to this row has already been saved
            return
        rows = read_marks(path)
        found = [row for row in rows if row["ref"] == change["ref"]]
        row = max(found, key=lambda row: row["file"] == change["file"], default=None)
        if row is None or _normalised(row.cells) != shown:
            raise GradingError("This answer or its mark was changed elsewhere. Reload the page.")
        row.cells |= {name: str(change[name]).strip() for name in FIELDS}
        if answer := self._shown.get((change["ref"], change["file"])):  # it is marked as shown now
            row.cells |= {"out_of": format_number(answer[1].points), "basis": basis(*answer)}
        row.number("mark", parse_number(row["out_of"]) or 0)
        write_rows(path, COLUMNS, [row.cells for row in rows])
        self._saved[key] = change["turn"], _normalised(row.cells)


def _name(result: Result, roster: Roster) -> str:
    """Return the owners' names from the class list, or else what the submission says."""
    names = [name for owner in result.owners for s in roster.find(owner) for name in s.names[:1]]
    return "; ".join(names) or result.name


def _normalised(cells: dict[str, str]) -> list[str]:
    """Return a row's mark, comment and ticks, with numbers and spacing in a standard form."""
    texts = [" ".join(cells.get(name, "").split()) for name in FIELDS]
    return [text if parse_number(text) is None else str(parse_number(text)) for text in texts]


class _Handler(BaseHTTPRequestHandler):
    server: MarkingServer
    timeout = 30

    def do_GET(self) -> None:
        query = dict(parse_qsl(urlsplit(self.path).query))
        token = query.get("token", "")
        status, kind, text = 200, "plain", "Saved"
        try:
            size = int(self.headers.get("Content-Length", 0))
            body = self.rfile.read(size) if 0 < size <= MAX_REQUEST_BYTES else b""
            has_token = secrets.compare_digest(token.encode(), self.server.token.encode())
            # Another site's name can be pointed at this computer, so the name is checked too.
            host = self.headers.get("Host", "").partition(":")[0]
            if not has_token or host not in ("127.0.0.1", "localhost"):
                status, text = 403, "Open the whole address that `tsedu mark` printed."
            elif "ref" in query:  # sent as text, and with no lock, so that saving never waits
                text = self.server.work(query["ref"], query["file"], "whole" in query)
            elif self.command == "GET":
                with self.server.lock:
                    kind, text = "html", self.server.page()
            else:
                with self.server.lock:
                    self.server.save(json.loads(body))
        except (GradingError, OSError) as error:
            status, text = 409, str(error)
        except (ValueError, KeyError, TypeError, AttributeError):
            status, text = 400, "That is not a mark."
        self.send_response(status)
        self.send_header("Content-Type", f"text/{kind}; charset=utf-8")
        self.send_header("Cache-Control", "no-store")
        self.send_header("X-Content-Type-Options", "nosniff")
        self.send_header("Referrer-Policy", "no-referrer")
        self.end_headers()
        self.wfile.write(text.encode(errors="replace"))

    do_POST = do_GET

    def log_message(self, *args: Any) -> None:
        """Log nothing, since a log would show the token."""

"""Serve the page on which written answers are marked. Each change goes straight to marks.csv."""

import json
import secrets
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, urlsplit

from tsedu.grading.classwork.marks import COLUMNS, read_marks, reference
from tsedu.grading.classwork.results import Grades
from tsedu.grading.classwork.tables import parse_number, write_rows
from tsedu.grading.errors import GradingError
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

    def page(self) -> str:
        """The page, with the marks as they stand in the sheet."""
        grades = Grades.load(self.folder)
        publish(grades, self.folder)
        rows = read_marks(self.folder / "marks.csv")
        ticks = {(row["ref"], row["file"]): row.cells.get("ticks", "") for row in rows}
        context = {"sets": summarise(grades.results), "reference": reference, "ticks": ticks}
        return render("written.html", nonce=secrets.token_hex(16), **context)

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
        row.number("mark", parse_number(row["out_of"]) or 0)
        write_rows(path, COLUMNS, [row.cells for row in rows])
        self._saved[key] = change["turn"], _normalised(row.cells)


def _normalised(cells: dict[str, str]) -> list[str]:
    """Return a row's mark, comment and ticks, with numbers and spacing in a standard form."""
    texts = [" ".join(cells.get(name, "").split()) for name in FIELDS]
    return [text if parse_number(text) is None else str(parse_number(text)) for text in texts]


class _Handler(BaseHTTPRequestHandler):
    server: MarkingServer
    timeout = 30

    def do_GET(self) -> None:
        token = parse_qs(urlsplit(self.path).query).get("token", [""])[0]
        status, kind, text = 200, "plain", "Saved"
        try:
            size = int(self.headers.get("Content-Length", 0))
            body = self.rfile.read(size) if 0 < size <= MAX_REQUEST_BYTES else b""
            with self.server.lock:
                has_token = secrets.compare_digest(token.encode(), self.server.token.encode())
                # Another site's name can be pointed at this computer, so the name is checked too.
                host = self.headers.get("Host", "").partition(":")[0]
                if not has_token or host not in ("127.0.0.1", "localhost"):
                    status, text = 403, "Open the whole address that `tsedu mark` printed."
                elif self.command == "GET":
                    kind, text = "html", self.server.page()
                else:
                    self.server.save(json.loads(body))
        except (GradingError, OSError) as error:
            status, text = 409, str(error)
        except (ValueError, KeyError, TypeError, AttributeError):
            status, text = 400, "That is not a mark."
        self.send_response(status)
        self.send_header("Content-Type", f"text/{kind}; charset=utf-8")
        self.send_header("Cache-Control", "no-store")
        self.send_header("Referrer-Policy", "no-referrer")
        self.end_headers()
        self.wfile.write(text.encode(errors="replace"))

    do_POST = do_GET

    def log_message(self, *args: Any) -> None:
        """Log nothing, since a log would show the token."""

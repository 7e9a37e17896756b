"""What the grader records about a submission. Code tests an event's kind, and never its text."""

import re
from dataclasses import dataclass
from typing import Literal, get_args

# A trouble happens while a notebook runs, and is shown to the student too.
TroubleKind = Literal[
    "exception",
    "import_failed",
    "timeout",
    "out_of_memory",
    "crash",
    "too_many_processes",
    "answer_too_large",
    "run_abandoned",
    "id_changed",
    "last_run_with_other_id",
    "key_data_changed",
    "cells_restored",
    "other_trouble",
]
# A flag is shown to the instructor only.
FlagKind = Literal[
    "missing_id",
    "duplicate_id",
    "not_on_roster",
    "several_files",
    "graded_without_id",
    "answer_outside_variable",
    "no_output",
    "other_flag",
]

_OVERRIDE = "override the mark in marks.csv"
# Each key is a pattern for the start of "KIND:EXCEPTION:TEXT". EXCEPTION is a class's name, and
# TEXT is searched only for the module that Python's own message names.
_REMEDIES = {
    r"timeout|run_abandoned": "Time ran out. Unless the code never ends, raise --timeout and "
    "grade again.",
    r"out_of_memory|exception:\w*MemoryError": "Memory ran out. Raise --memory and grade again.",
    r"crash|too_many_processes|exception:KeyboardInterrupt": "Python was stopped. Grade again; "
    "if it recurs, read the code.",
    r"exception:ModuleNotFoundError:.*'(google(\.colab)?|piplite|micropip|pyodide)'": "The code "
    "uses a part of Colab or of the browser, which cannot be installed. Ask for the notebook "
    f"without those lines, or read the code and {_OVERRIDE}.",
    r"import_failed|exception:(ModuleNotFound|Import)Error": "A package is missing. Install it "
    "beside tsedu, or upgrade it, and grade again. Give a student's own module with --files.",
    r"exception:(URL|HTTP|Connection\w*|gai)[Ee]rror": "The grader has no network. Read the code, "
    f"and {_OVERRIDE}.",
    r"exception:(FileNotFound|NotADirectory|Permission|OS)Error": "A file is out of reach. Give it "
    f"with --files and grade again. For a path on the student's own computer, {_OVERRIDE}.",
    r"exception:(EOF|StdinNotImplemented)Error": "The grader cannot answer input(). Read the code, "
    f"and {_OVERRIDE}.",
    r"exception:(Usage|Tcl)Error": "The grader has no screen, and lacks some magics. Read the "
    f"code, and {_OVERRIDE}.",
}


@dataclass(frozen=True)
class GradingEvent:
    """A trouble or a flag: its kind, and the text that reports show."""

    kind: TroubleKind | FlagKind
    text: str
    exception: str = ""  # for the kind "exception": the name of the exception's class,
    raised_by: str = ""  # and the cell or the function that raised it

    @property
    def is_flag(self) -> bool:
        """Whether this is a flag, rather than a trouble."""
        return self.kind in get_args(FlagKind)

    @property
    def remedy(self) -> str:
        """Advice for the instructor if the grader's environment may be the cause, or else ""."""
        cause = f"{self.kind}:{self.exception}:{self.text}"
        return next((text for pattern, text in _REMEDIES.items() if re.match(pattern, cause)), "")

    @property
    def redacted_text(self) -> str:
        """The text without an exception's name and message, which could quote unseen inputs."""
        return f"{self.raised_by} raised an error" if self.kind == "exception" else self.text

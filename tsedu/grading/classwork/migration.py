"""Read a results.json that was written before events had kinds.

This is the only code that reads the grader's own English. The patterns are the wording of the
releases that wrote those files, so they must not follow later changes to the messages.
"""

import re
from typing import Any

# The first pattern that matches the start of a text gives its kind.
_PATTERNS = {
    "troubles": {
        "last_run_with_other_id": "last run with",
        "key_data_changed": "the key no longer makes",
        "id_changed": "the student ID changes",
        "cells_restored": "graded with its cells put back",
        "run_abandoned": "the rest was not run",
        "exception": "(?P<raised_by>.+?) raised (?P<exception>[^:]*)",
        "timeout": ".+ ran out of time",
        "out_of_memory": ".+ ran out of memory",
        "crash": ".+ crashed",
        "too_many_processes": ".+ started too many processes",
        "answer_too_large": ".+ gave too large an answer",
        "other_trouble": "",
    },
    "flags": {
        "missing_id": "missing student ID",
        "duplicate_id": "duplicate ID",
        "not_on_roster": "ID not on the roster",
        "several_files": "the same student also sent",
        "graded_without_id": "graded on the numbers for no ID",
        "answer_outside_variable": r"\w+ was not set",
        "other_flag": "",
    },
}


def add_events(submission: dict[str, Any]) -> dict[str, Any]:
    """Return a stored submission with `events` and `handed_in` worked out from its texts."""
    events = []
    for field, patterns in _PATTERNS.items():
        for text in submission[field]:
            for kind, pattern in patterns.items():
                if match := re.match(pattern, text):
                    events.append({"kind": kind, "text": text, **match.groupdict()})
                    break
    handed_in = submission["refusal"] != "nothing was handed in"
    return submission | {"events": events, "handed_in": handed_in}

"""Run the lessons and solutions in the browser, and compare them with their stored outputs."""

import difflib
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
from playwright.sync_api import Page

from tools.live.build import for_the_browser
from tools.live.session import run_all

WHERE_IT_WARNED = re.compile(r"^.*:\d+: (?=\w*Warning)", re.MULTILINE)
LOAD = "content => jupyterapp.shell.currentWidget.context.model.fromJSON(content)"
RESTART = "jupyterapp.shell.currentWidget.sessionContext.restartKernel()"


def words(cell: dict[str, Any]) -> list[str]:
    """What a cell shows as text, with its errors and warnings."""
    streams, shown = {"stdout": "", "stderr": ""}, []
    for output in cell.get("outputs", []):
        if output["output_type"] == "stream":
            streams[output["name"]] += "".join(output["text"])
        elif output["output_type"] == "error":
            shown.append(f"{output['ename']}: {output['evalue']}")
        else:
            shown.append("".join(output["data"].get("text/plain", "")))
    # A progress bar has times in it, and a warning quotes its place and its line of code.
    warned = [line for line in streams["stderr"].splitlines() if re.match(r"\S", line)]
    warned = [WHERE_IT_WARNED.sub("", line) for line in warned if "%|" not in line]
    return [*streams["stdout"].splitlines(), *warned, *"\n".join(shown).splitlines()]


def differences(page: Page, file: Path) -> Iterator[str]:
    """Run `file` in the open notebook. Give each line that comes (+) in place of one stored (-)."""
    page.evaluate(LOAD, json.loads(for_the_browser(file)))
    page.evaluate(RESTART)
    cells = run_all(page)
    stored = nbformat.read(file, as_version=4).cells
    for number, (old, new) in enumerate(zip(stored, cells, strict=False)):
        if old.cell_type == "code" and old.source and not new["execution_count"]:
            yield f"cell {number} and those after it did not run"
            return
        for line in difflib.ndiff(words(old), words(new)):
            if line[0] in "+-":
                yield f"cell {number} {line}"

"""Find the lessons' cells that show an explorer, and run them."""

import ast
import json
import re
import tomllib
from base64 import b64decode
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from tools.live.build import address
from tsedu.widgets.explorer import Explorer

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
CALL = re.compile(r"\bts\.widgets\.(\w+)\(")


@dataclass(frozen=True)
class WidgetCell:
    """A lesson's cell that shows a widget, with the Markdown between it and the next code."""

    lesson: str
    function: str
    id: str
    source: str
    still: bytes = field(repr=False)
    description: str
    text_after: str

    @property
    def name(self) -> str:
        """The name by which a page embeds it, such as 03_autoregression/ar2_explorer."""
        return f"{self.lesson}/{self.function}"

    @property
    def live_address(self) -> str:
        """Where the cell is in the live course, from the top of the site."""
        return address(f"lessons/{self.lesson}.ipynb", self.id)

    @property
    def options(self) -> dict[str, Any]:
        """The cell's table in explorers.toml."""
        return all_options().get(self.lesson, {}).get(self.function, {})

    def run(self) -> Explorer:
        """Run the cell, and return the value of its last line."""
        module, variables = ast.parse(self.source), {}
        last = module.body.pop()
        exec(compile(module, self.name, "exec"), variables)
        explorer = eval(ast.unparse(last), variables)
        if not isinstance(explorer, Explorer):
            raise TypeError(f"{self.name}: the cell's last line does not give an Explorer.")
        return explorer


@cache
def all_options() -> dict[str, Any]:
    return tomllib.loads((HERE / "explorers.toml").read_text(encoding="utf-8"))


def widget_cells() -> list[WidgetCell]:
    """Every cell that shows a widget. A cell that asks for a still picture is not one."""
    found: dict[str, WidgetCell] = {}
    for file in sorted((ROOT / "lessons").glob("*.ipynb")):
        cells = json.loads(file.read_text(encoding="utf-8"))["cells"]
        for number, cell in enumerate(cells):
            source = "".join(cell["source"])
            call = CALL.search(source)
            if cell["cell_type"] != "code" or not call or ".still(" in source:
                continue
            still, text = stored_still(cell, file), text_of(cells[number + 1 :])
            widget = WidgetCell(file.stem, call[1], cell["id"], source, *still, text)
            if found.setdefault(widget.name, widget) is not widget:
                raise ValueError(f"{file.name} shows {call[1]} twice. Make one of them a still.")
    return list(found.values())


def explorer_cells() -> list[WidgetCell]:
    """The cells to record. The workbench takes files and free text, so it needs Python."""
    return [cell for cell in widget_cells() if cell.function != "workbench"]


def stored_still(cell: dict[str, Any], file: Path) -> tuple[bytes, str]:
    """The PNG that is stored with the cell, and its alt text."""
    for output in cell["outputs"]:
        if png := output.get("data", {}).get("image/png"):
            return b64decode("".join(png)), output["metadata"]["image/png"]["alt"]
    raise ValueError(f"{file.name} has a widget with no stored picture. Run tools/store.py on it.")


def text_of(cells: list[dict[str, Any]]) -> str:
    """The Markdown of these cells, as far as the first heading or code cell."""
    parts = []
    for cell in cells:
        if cell["cell_type"] != "markdown":
            break
        parts.append("".join(cell["source"]))
    return re.split(r"^#+ ", "\n\n".join(parts), flags=re.MULTILINE)[0]

"""Show a notebook's cells and stored outputs as inert HTML. Nothing is run."""

import base64
import html
import re
from collections.abc import Iterable
from typing import Any

from tsedu.grading.notebooks.cells import Cell, cell_text
from tsedu.grading.notebooks.web import IMAGE_TYPES, as_inert_html, inert

MAX_TEXT = 20_000
MAX_MARKUP = 5 * 10**6  # a Markdown cell may hold a pasted picture


def cells_as_html(cells: Iterable[Cell]) -> str:
    """Return the cells' text, code, figures and other output, as they were saved."""
    parts = []
    for cell in cells:
        if cell.kind == "markdown":
            attached = _as_dict(cell.raw.get("attachments")).items()
            images = {f"attachment:{name}": _image(_as_dict(data)) for name, data in attached}
            parts.append(_markdown(cell.source, images))
        elif cell.source.strip():
            parts.append(_text(cell.readable_source, "box"))
        outputs = cell.raw.get("outputs")
        parts += map(_output, map(_as_dict, outputs if isinstance(outputs, list) else []))
    return "".join(f'<div class="cell">{part}</div>' for part in parts if part)


def _output(output: dict[str, Any]) -> str:
    if output.get("output_type") == "error":
        return _text(f"{output.get('ename')}: {output.get('evalue')}", "wrong")
    data = _as_dict(output.get("data"))
    if image := _image(data):
        return inert(f'<img src="{html.escape(image)}" alt="A figure">')
    if markdown := cell_text(data.get("text/markdown") or data.get("text/latex")):
        return _markdown(markdown, {})
    markup = inert(cell_text(data.get("text/html"))[:MAX_MARKUP])
    if re.search(r"(^|>)\s*[^<\s]|<img", markup):  # something is left to see
        return markup
    text = _text(cell_text(output.get("text") or data.get("text/plain")), "output")
    if set(data) - {"text/plain"}:
        text += '<p class="faint">This output needs a script, and is not shown.</p>'
    return text


def _image(data: dict[str, Any]) -> str:
    """Return the data URL of an output's or an attachment's image, or "" if it has none."""
    for kind in (kind for kind in IMAGE_TYPES if kind in data):
        content = cell_text(data[kind])
        if "<" in content:  # an SVG is stored as text
            content = base64.b64encode(content.encode()).decode()
        return f"data:{kind};base64,{''.join(content.split())}"
    return ""


def _markdown(text: str, images: dict[str, str]) -> str:
    return as_inert_html(text, images) if len(text) <= MAX_MARKUP else _text(text, "output")


def _text(text: str, style: str) -> str:
    """Return preformatted text without terminal colours. Of a long one, keep both ends."""
    text = re.sub(r"\x1b\[[\d;]*[A-Za-z]", "", text).strip("\n")
    if (extra := len(text) - MAX_TEXT) > 0:
        half = MAX_TEXT // 2
        text = f"{text[:half]}\n… {extra:,} characters are not shown …\n{text[-half:]}"
    return f'<pre class="{style}">{html.escape(text)}</pre>' if text else ""


def _as_dict(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}

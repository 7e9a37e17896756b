"""A Sphinx extension that writes each lesson's deck to slides/, for reveal.js to show."""

import re
import shutil
from base64 import b64decode
from html import escape
from io import BytesIO
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from PIL import Image
from sphinx.application import Sphinx

from tools import npm
from tools.sliders.cells import explorer_cells, widget_cells
from tools.slides.deck import QUESTION, Deck
from tools.website.contents import Chapter, Part, read_parts

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
REVEAL = ["dist/reset.css", "dist/reveal.css", "dist/reveal.js", "plugin/notes/notes.js"]


def tex(formula: str, options: dict[str, bool]) -> str:
    opening, closing = (r"\[", r"\]") if options["display_mode"] else (r"\(", r"\)")
    return opening + escape(formula) + closing


MARKDOWN = MarkdownIt("commonmark").enable("table")
MARKDOWN.use(dollarmath_plugin, renderer=tex, double_inline=True, allow_labels=False)
# A link in a lesson points to a notebook, so a slide keeps only its words.
MARKDOWN.add_render_rule("link_open", lambda *_: "")
MARKDOWN.add_render_rule("link_close", lambda *_: "")


def is_tall(picture: str) -> bool:
    """Whether a figure would be larger beside its caption than above it."""
    width, height = Image.open(BytesIO(b64decode(picture))).size
    return height > 0.55 * width


def as_html(text: str) -> str:
    """Markdown as HTML, in which a line does not break between a formula and its full stop."""
    formula_and_stop = r'<span class="math inline">[^<]*</span>[.,;:?)]+'
    return re.sub(formula_and_stop, r'<span class="together">\g<0></span>', MARKDOWN.render(text))


def stress_questions(text: str) -> str:
    return QUESTION.sub(r'<span class="stressed">\g<0></span>', text)


def deck_page(deck: Deck, part: Part, chapter: Chapter) -> str:
    name = Path(chapter.page).stem
    templates = Environment(loader=FileSystemLoader(HERE), undefined=StrictUndefined)
    templates.filters.update(
        markdown=as_html, stress_questions=stress_questions, inline=MARKDOWN.renderInline
    )
    templates.tests.update(tall=is_tall)
    return templates.get_template("deck.html").render(
        deck=deck, part=part, chapter=chapter, name=name
    )


def write_decks(app: Sphinx, error: Exception | None) -> None:
    if error:
        return
    site = Path(app.outdir)
    npm.copy("reveal.js", REVEAL, site / "_static" / "reveal")
    shutil.copytree(HERE / "static", site / "_static", dirs_exist_ok=True)
    (site / "slides").mkdir(exist_ok=True)
    widgets, recorded = widget_cells(), {cell.name for cell in explorer_cells()}
    for part in read_parts(ROOT):
        for chapter in part.chapters:
            if chapter.slides and chapter.page.removesuffix(".ipynb") in app.env.found_docs:
                deck = Deck(ROOT / chapter.page, widgets, recorded)
                (site / chapter.slides).write_text(deck_page(deck, part, chapter), encoding="utf-8")


def setup(app: Sphinx) -> None:
    app.connect("build-finished", write_decks)

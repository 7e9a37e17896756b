"""A Sphinx extension that sets pages as a book's: chapter heads, the menu, descriptions, type."""

import json
import re
from pathlib import Path
from textwrap import shorten
from typing import Any

from bs4 import BeautifulSoup, Tag
from docutils import nodes
from sphinx.application import Sphinx

from tools import npm
from tools.website.contents import Chapter, Part, read_parts

PARTS = read_parts(Path(__file__).resolve().parents[2])
LESSONS = {c.number: c for part in PARTS for c in part.chapters if c.number}
COURSE = "tsedu, a free course in time-series analysis with Python"
FONT = "@fontsource-variable/source-serif-4"
FONT_FILES = [
    f"files/source-serif-4-{alphabet}-wght-{style}.woff2"
    for alphabet, style in [("latin", "normal"), ("latin", "italic"), ("greek", "normal")]
]
NUMBERED_TITLE = re.compile(r"((?:Lesson|Exercises) \d+)([:.] )(.*)")


def docname(page: str) -> str:
    return page.rpartition(".")[0]


def place_in_course(page: str) -> tuple[Part | None, Chapter | None]:
    for part in PARTS:
        for chapter in part.chapters:
            if page in (docname(chapter.page), docname(chapter.exercises or "")):
                return part, chapter
    return None, None


def description(body: BeautifulSoup, title: str) -> str:
    """The page's first paragraph of plain prose, or else its title."""
    for paragraph in body.select("section > p"):
        text = re.sub(r"\\[()]|\\", "", paragraph.get_text())
        if len(text.split()) >= 8:
            return text
    return f"{title}, in {COURSE}."


def unseen(body: BeautifulSoup, words: str) -> Tag:
    return body.new_tag("span", attrs={"class": "visually-hidden"}, string=words)


def set_chapter_head(body: BeautifulSoup, part: Part) -> None:
    """Put "Lesson 3" and its part on a line above the title. The heading's text is unchanged."""
    words = body.h1.contents[0]
    if match := NUMBERED_TITLE.fullmatch(str(words)):
        number = body.new_tag("span", attrs={"class": "chapter-number", "data-part": part.title})
        number.extend([match[1], unseen(body, match[2])])
        words.replace_with(number, match[3])


def mend_for_screen_readers(body: BeautifulSoup) -> None:
    for summary in body.select("summary[aria-label]"):
        del summary["aria-label"]  # it differs from the words that are shown
    for header in body.select("th"):
        if not (text := header.get_text(strip=True)):
            header.name = "td"
        elif re.fullmatch(r"\\\(.*\\\)", text):  # empty, to a reader that cannot speak MathML
            header.insert(0, unseen(body, "Formula "))


def mark_wide_figures(body: BeautifulSoup) -> None:
    for image in body.select(".cell_output .text_html > img:only-child"):
        image.parent["class"].append("wide-figure")


def book_menu(html: str, top: str) -> str:
    """The theme's menu, with each chapter's number in a column, and its slides beside it."""
    menu = BeautifulSoup(html, "html.parser")
    for caption in menu.select("p.caption"):
        caption["aria-level"] = "2"
    for link in menu.select("li.toctree-l1 > a"):
        if match := re.fullmatch(r"(\d+)\. (.*)", link.get_text()):
            number = menu.new_tag("span", attrs={"class": "number"}, string=f"{match[1]} ")
            link.clear()
            link.extend([number, match[2]])
            slides = menu.new_tag("a", href=top + LESSONS[match[1]].slides, string="Slides")
            slides["class"] = "reference internal"
            if not link.parent.ul:  # a lesson with no exercises
                link.parent.append(menu.new_tag("ul"))
            entry = menu.new_tag("li", attrs={"class": "toctree-l2"})
            entry.append(slides)
            link.parent.ul.append(entry)
    return str(menu)


def set_page(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    is_source_code = page.startswith("_modules/")  # slow to parse, and has nothing to change
    body = BeautifulSoup("" if is_source_code else context.get("body", ""), "html.parser")
    title = BeautifulSoup(context.get("title") or page.capitalize(), "html.parser").get_text()
    summary = description(body, title)
    part, chapter = place_in_course(page)
    if part and chapter:
        set_chapter_head(body, part)
        summary = f"{chapter.question} {summary}"
    mend_for_screen_readers(body)
    mark_wide_figures(body)
    run = body.select_one(".notebook-links a.run-live")
    context.update(
        body=context["body"] if is_source_code else str(body),
        description=shorten(summary, 220, placeholder=" …"),
        run_live=run and run["href"],
        furo_navigation_tree=book_menu(context["furo_navigation_tree"], "../" * page.count("/")),
    )


def searchable_sections(tree: nodes.document) -> list[dict[str, Any]]:
    """A lesson's opening and its sections: the anchor, heading, bold terms and prose of each."""

    def texts(parents: list[nodes.Node], kind: type) -> list[str]:
        return [node.astext() for parent in parents for node in parent.findall(kind)]

    top = tree.next_node(nodes.section)
    sections = [child for child in top.children if isinstance(child, nodes.section)]
    opening = [child for child in top.children if not isinstance(child, nodes.section)]
    pieces = [("", opening), *((f"#{section['ids'][0]}", [section]) for section in sections)]
    return [
        {
            "anchor": anchor,
            "headings": texts(parents, nodes.title),
            "terms": texts(parents, nodes.strong),
            "prose": texts(parents, nodes.paragraph),
        }
        for anchor, parents in pieces
    ]


def write_assets(app: Sphinx, error: Exception | None) -> None:
    if error:
        return
    static = Path(app.outdir, "_static")
    npm.copy(FONT, FONT_FILES, static / "fonts")
    pages = [docname(lesson.page) for lesson in LESSONS.values()]
    lessons = {
        page: searchable_sections(app.env.get_doctree(page))
        for page in pages
        if page in app.env.found_docs
    }
    text = json.dumps(lessons, ensure_ascii=False)
    (static / "lessons.js").write_text(f"const LESSONS = {text};\n", encoding="utf-8")


def setup(app: Sphinx) -> None:
    app.connect("html-page-context", set_page, priority=900)  # after the theme has made its menu
    app.connect("build-finished", write_assets)

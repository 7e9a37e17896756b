"""The README and the manual: their code runs, their links lead somewhere, their lists are whole."""

import inspect
import re
import sys
import typing
from pathlib import Path
from pkgutil import resolve_name
from types import ModuleType
from urllib.parse import unquote, urlsplit

import click
import matplotlib
import nbformat
import pytest
from markdown_it import MarkdownIt

import tsedu as ts
import tsedu.data
import tsedu.grading
from tools.website import checks, reference
from tools.website.contents import START
from tools.website.sources import CONTENTS, FRONT, Sources
from tsedu import cli

ROOT = Path(__file__).parents[1]
README, API = ROOT / "README.md", ROOT / "docs" / "api.md"
MANUAL = sorted((ROOT / "docs").glob("*.md"))
PAGES = [README, *MANUAL, *sorted(ROOT.glob("LICENSE-*.md"))]


def parse(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text(encoding="utf-8"))


def blocks(page, language):
    return [token for token in parse(page) if token.type == "fence" and token.info == language]


def inline(page):
    return [child for token in parse(page) for child in token.children or []]


def links(page):
    targets = (token.attrs.get("href") or token.attrs.get("src") for token in inline(page))
    return [url for url in map(urlsplit, filter(None, targets)) if not url.scheme]


def linked_files(page):
    return {(page.parent / unquote(url.path)).resolve() for url in links(page)}


def anchors(page):
    """The names that GitHub gives to a page's headings."""
    tokens = parse(page)
    titles = [tokens[i + 1].content for i, t in enumerate(tokens) if t.type == "heading_open"]
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def broken_links(page):
    def works(url):
        target = page.parent / unquote(url.path) if url.path else page
        return target.is_file() and (not url.fragment or url.fragment in anchors(target))

    return [url.geturl() for url in links(page) if not works(url)]


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run a page's blocks in order as __main__, like a notebook's cells, in an empty folder."""

    def run(page):
        main = ModuleType("__main__")
        monkeypatch.setitem(sys.modules, "__main__", main)
        monkeypatch.chdir(tmp_path)
        with matplotlib.rc_context():
            for block in blocks(page, "python"):
                padding = "\n" * (block.map[0] + 1)  # so that a traceback gives the page's line
                exec(compile(padding + block.content, str(page), "exec"), vars(main))
        return main

    return run


@pytest.mark.filterwarnings("error::tsedu.TseduWarning")
@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_code_runs(page, run):
    run(page)


def test_the_readme_quotes_what_its_example_gives(run):
    fit = run(README).fit
    quoted = f"ma1 {fit.coef['ma1']:.4f}, sma1 {fit.coef['sma1']:.4f}".replace("-", "−")
    words = " ".join(README.read_text(encoding="utf-8").split())
    assert f"{quoted} and a log-likelihood of {fit.loglik:.4f}" in words


def test_the_readme_is_true_of_the_small_library():
    files = Path(ts.concepts.__file__).parent.glob("*.py")
    lines = sum(len(path.read_text(encoding="utf-8").splitlines()) for path in files)
    words = " ".join(README.read_text(encoding="utf-8").split())
    size = f"{len(ts.concepts.CHAPTERS)} files, one a topic, and {round(lines, -2):,} lines"
    assert size in words
    assert [block.content for block in blocks(README, "py")] == [ts.source("yule-walker").code]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_relative_links_lead_somewhere(page):
    assert broken_links(page) == []


def test_a_missing_file_picture_or_heading_is_noticed(tmp_path):
    page = tmp_path / "a.md"
    text = "# 1. Try it\n[a](#1-try-it) [b](a.md#try) [c](c.md) ![d](d.png) `[e](e.md)`"
    page.write_text(text, encoding="utf-8")
    assert broken_links(page) == ["a.md#try", "c.md", "d.png"]


@pytest.mark.parametrize("page", [README, *MANUAL], ids=lambda page: page.name)
def test_commands_and_their_flags_exist(page):
    lines = [token.content for token in inline(page) if token.type == "code_inline"]
    lines += [line for block in blocks(page, "sh") for line in block.content.splitlines()]
    for name, rest in re.findall(
        r"(?<!import )(?<!from )\btsedu ([a-z]+)([^#&\n]*)", "\n".join(lines)
    ):
        command = cli.main.get_command(click.Context(cli.main), name)
        assert command, name
        flags = {flag for parameter in command.params for flag in parameter.opts}
        assert set(re.findall(r"--[\w-]+", rest)) <= flags, name


def test_the_readme_lists_every_page_lesson_and_set():
    notebooks = [*ROOT.glob("lessons/*.ipynb"), *ROOT.glob("exercises/*.ipynb")]
    assert {path.resolve() for path in [*MANUAL, *notebooks]} <= linked_files(README)


def test_each_readme_command_has_its_windows_form():
    commands = [block.content.strip() for block in blocks(README, "sh")]
    spans = [token.content for token in inline(README) if token.type == "code_inline"]
    assert [command.split()[-1] for command in commands] == ["start", ".venv/bin/pytest"]
    for command in commands:
        assert command.startswith("python3 -m venv ")  # which .ci/run looks for
        assert command.replace("python3", "py").replace("/bin/", "\\Scripts\\") in spans


def public_objects():
    found = [getattr(ts, name) for name in dir(ts) if not name.startswith("_")]
    for package in (ts.widgets, tsedu.data, tsedu.grading):
        found += [getattr(package, name) for name in package.__all__]
    found += [
        function
        for name, function in inspect.getmembers(ts.datasets, inspect.isfunction)
        if function.__module__ == ts.datasets.__name__ and not name.startswith("_")
    ]
    return {thing for thing in found if not inspect.ismodule(thing)}


def result_classes(thing):
    """The library's own classes that a function, or a class's methods and properties, return."""
    members = [m for name, m in vars(thing).items() if not name.startswith("_")]
    for member in members if inspect.isclass(thing) else [thing]:
        function = member.fget if isinstance(member, property) else member
        result = getattr(function, "__annotations__", {}).get("return")
        if isinstance(result, str):
            result = typing.get_type_hints(function)["return"]
        for kind in (result, *typing.get_args(result)):
            if inspect.isclass(kind) and kind.__module__.startswith("tsedu."):
                yield kind


def entries():
    found = reference.ENTRY.finditer(API.read_text(encoding="utf-8"))
    return {resolve_name(reference.full_name(entry)): entry["file"] for entry in found}


def test_the_reference_has_every_public_name_and_every_result():
    listed = set(entries())
    results = {kind for thing in listed for kind in result_classes(thing)}
    assert ts.Forecast in results
    assert (public_objects() | results) - listed == set()


def test_each_entry_has_a_docstring_and_links_to_its_own_file():
    for thing, file in entries().items():
        assert thing.__doc__, thing
        assert Path(inspect.getfile(inspect.unwrap(thing))).as_posix().endswith(f"{file}.py")


def test_the_reference_has_every_command():
    listed = re.findall(r"^\| `tsedu (\w+)`", API.read_text(encoding="utf-8"), flags=re.MULTILINE)
    assert sorted(listed) == sorted(cli.main.list_commands(click.Context(cli.main)))


def test_the_site_takes_its_pages_and_the_files_they_link_to_and_no_more(tmp_path):
    root, staged = tmp_path / "repository", tmp_path / "staged"
    (root / "lessons").mkdir(parents=True)
    for name in ("repository/.linked.py", "repository/marks.csv", "outside.txt"):
        (tmp_path / name).write_text("x\n", encoding="utf-8")
    readme = "[a](.linked.py) [b](../outside.txt)\n"
    (root / "README.md").write_text(readme, encoding="utf-8")
    (root / FRONT).parent.mkdir(parents=True)
    (root / FRONT).write_text(CONTENTS, encoding="utf-8")
    cell = nbformat.v4.new_markdown_cell("# One\n[home](../README.md) $[a](b)$")
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), root / "lessons" / "01.ipynb")
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), root / "lessons" / "02.ipynb")
    cell = nbformat.v4.new_markdown_cell("# Start\n| **Models** | [1. One](01.ipynb) | Why? | |")
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), root / START)

    faults = Sources(root, staged).write()

    assert faults == [
        f"lessons/02.ipynb is not in the map of {START}, so not in the menu",
        "README.md: ../outside.txt is not a file of the repository",
    ]
    assert {p.relative_to(staged).as_posix() for p in staged.rglob("*") if p.is_file()} == {
        "index.md",
        "about.md",
        "files/linked.py.md",
        *(
            folder + name
            for folder in ("", "downloads/")
            for name in (START, "lessons/01.ipynb", "lessons/02.ipynb")
        ),
    }
    lesson = nbformat.read(staged / "lessons" / "01.ipynb", as_version=4)
    assert lesson.cells[0].source.endswith("[home](/about.md) $[a](b)$")
    assert 'href="../live/lab/index.html?path=lessons/01.ipynb">Run in' in lesson.cells[0].source
    front = (staged / "index.md").read_text(encoding="utf-8")
    assert "[One](/lessons/01.ipynb)" in front
    assert ":caption: Part I · Models\n\n1. One <lessons/01.ipynb>" in front


@pytest.mark.parametrize(
    ("html", "fault"),
    [
        ('<a id="a" href="#a"></a><code>$x$</code><span class="math">\\(\\phi\\)</span>', None),
        ('<a href="index.html?path=01.ipynb#cell-id=12ab"></a>', None),
        ('<a href="gone.html"></a>', "has a broken link to gone.html"),
        ('<a href="index.html#gone"></a>', "has a broken link to index.html#gone"),
        ('<img src="data:," alt="plot.png">', "has a picture with no description"),
        ("<summary>Is $x$ odd?</summary>", "has unrendered mathematics: Is $x$ odd?"),
        ('<script src="//a.invalid/b.js"></script>', "loads //a.invalid/b.js from another host"),
        ("<pre>/secret/file.py</pre>", "shows the path /secret"),
    ],
)
def test_the_check_of_the_built_site(tmp_path, html, fault):
    (tmp_path / "index.html").write_text(f"<article>{html}</article>", encoding="utf-8")
    assert checks.faults(tmp_path, ["/secret"]) == ([f"index.html {fault}"] if fault else [])

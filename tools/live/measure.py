"""Measure the live course: its download, its starts, a slider's move and further notebooks."""

import gzip
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import psutil
from playwright.sync_api import BrowserContext, Page

from tools.live.build import address
from tools.live.packages import ROOT
from tools.live.session import close_notebooks, open_notebook, run_all, wait_until_ready

LESSON = "lessons/00_start_here.ipynb"
MOVE = """async ([widget, key]) => {
    const picture = widget.querySelector("img.widget-image"), start = performance.now();
    const drawn = new Promise(done => picture.addEventListener("load", done, {once: true}));
    widget.querySelector(".noUi-handle").dispatchEvent(new KeyboardEvent("keydown", {key}));
    await drawn;
    return (performance.now() - start) / 1000;
}"""
RUN_EXPLORER = """async () => {
    const notebook = jupyterapp.shell.currentWidget.content;
    const isExplorer = cell => /^ts[.]widgets[.]/m.test(cell.model.sharedModel.getSource());
    notebook.activeCellIndex = notebook.widgets.findIndex(isExplorer);
    await jupyterapp.commands.execute("notebook:run-cell");
}"""


def page_processes() -> list[psutil.Process]:
    """Chromium's processes that hold pages, with their workers."""
    children = psutil.Process().children(recursive=True)
    return [child for child in children if "--type=renderer" in " ".join(child.cmdline())]


def cpu_seconds() -> float:
    """Unlike the time on the clock, this changes little when the machine is busy."""
    return sum(sum(process.cpu_times()[:2]) for process in page_processes())


def memory(page: Page) -> str:
    page.request_gc()
    return f"{max(process.memory_info().rss for process in page_processes()) / 1e6:.0f} MB"


def further_notebooks(page: Page) -> Iterator[str]:
    """Open each further lesson, run an explorer in each, and leave their tabs open."""
    yield f"Memory with one notebook: {memory(page)}"
    for file in sorted(ROOT.glob("lessons/*.ipynb"))[1:]:
        start, cpu = time.perf_counter(), cpu_seconds()
        open_notebook(page, f"lessons/{file.name}")
        wait_until_ready(page)
        ready = f"{time.perf_counter() - start:.1f} s ({cpu_seconds() - cpu:.1f} s of CPU)"
        page.evaluate(RUN_EXPLORER)
        yield f"{file.stem}: ready in {ready}, and {memory(page)} with its explorer"
    close_notebooks(page)
    open_notebook(page, LESSON)
    wait_until_ready(page)
    page.evaluate(RUN_EXPLORER)
    yield f"Memory with one notebook again: {memory(page)}"


def visit(page: Page, site: str) -> str:
    start, cpu = time.perf_counter(), cpu_seconds()
    page.goto(site + address(LESSON))
    page.get_by_role("heading", name="Start here").wait_for()
    readable = time.perf_counter() - start
    wait_until_ready(page)
    ready = f"{time.perf_counter() - start:.1f} s ({cpu_seconds() - cpu:.1f} s of CPU)"
    run_all(page)
    ran = time.perf_counter() - start
    return f"readable at {readable:.1f} s, Python ready at {ready}, all run at {ran:.1f} s"


def megabytes(sent: list[Path]) -> str:
    contents = [file.read_bytes() for file in sent]
    plain = sum(map(len, contents))
    packed = sum(min(len(content), len(gzip.compress(content, 6))) for content in contents)
    return f"{plain / 1e6:.1f} MB, or {packed / 1e6:.1f} MB from a host that uses gzip"


def figures(browser: BrowserContext, site: str, sent: list[Path]) -> Iterator[str]:
    for start in ("Cold", "Warm"):
        sent.clear()
        with browser.new_page() as page:
            yield f"{start} start: {visit(page, site)}"
            yield f"{start} download: {megabytes(sent)}"
            widget = page.locator(".jp-OutputArea-child:has(.noUi-handle)")
            widget.scroll_into_view_if_needed()
            keys = ["ArrowLeft"] * 10 + ["ArrowRight"] * 10
            moves = [page.evaluate(MOVE, [widget.element_handle(), key]) for key in keys]
            yield f"A slider's move: median {median(moves):.2f} s, worst {max(moves):.2f} s"
            if start == "Warm":
                yield from further_notebooks(page)

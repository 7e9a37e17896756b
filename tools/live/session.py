"""Serve the live course on loopback, and work in it through Chromium."""

import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

import click
from playwright.sync_api import BrowserContext, Page, sync_playwright

PATIENCE = 240_000  # milliseconds: every wait is for a sign, which a busy machine gives late
LOOPBACK_ONLY = [
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


class Files(SimpleHTTPRequestHandler):
    """A plain host of static files. It notes each one that it sends, in `server.sent`."""

    def copyfile(self, source: Any, outputfile: Any) -> None:
        self.server.sent.append(Path(source.name))
        super().copyfile(source, outputfile)

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")  # keep it, and ask if it has changed
        super().end_headers()

    def log_message(self, *_: object) -> None:
        pass


@contextmanager
def serving(folder: Path, handler: type = Files) -> Iterator[tuple[str, list[Path]]]:
    """The folder's address, and the growing list of the files that have been sent."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(handler, directory=folder)) as server:
        server.sent = []
        server.handle_error = lambda *_: None  # a page that is closed drops its connections
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/", server.sent
        finally:
            server.shutdown()


def chromium_path() -> str | None:
    return shutil.which("chromium") or shutil.which("chromium-browser")


@contextmanager
def chromium(profile: Path) -> Iterator[BrowserContext]:
    """A browser in a laptop's window, which keeps its cache and storage in `profile`."""
    if not (path := chromium_path()):
        raise click.ClickException("Chromium is not on the PATH.")
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch_persistent_context(
            profile,
            executable_path=path,
            args=LOOPBACK_ONLY,
            viewport={"width": 1366, "height": 768},
            reduced_motion="reduce",  # with no GPU, a spinner takes time from Python
            timeout=PATIENCE,
        ) as browser,
    ):
        browser.set_default_timeout(PATIENCE)
        yield browser


def wait_until_ready(page: Page) -> None:
    bar = page.locator("#course-bar[data-state=ready], #course-bar[data-state=failed]")
    if bar.get_attribute("data-state") == "failed":
        raise click.ClickException(bar.get_by_role("status").inner_text())


def run_all(page: Page) -> list[dict[str, Any]]:
    """Run the notebook that is in front, and give its cells with their new outputs."""
    return page.evaluate("""async () => {
        await jupyterapp.commands.execute("notebook:clear-all-cell-outputs");
        await jupyterapp.commands.execute("notebook:run-all-cells");
        return jupyterapp.shell.currentWidget.context.model.toJSON().cells;
    }""")


def open_notebook(page: Page, path: str) -> None:
    """Open a notebook, or bring it to the front, as a click in the list of files does."""
    opened = "async path => void await jupyterapp.commands.execute('docmanager:open', {path})"
    page.evaluate(opened, path)
    page.wait_for_function(
        "path => jupyterapp.shell.currentWidget?.context?.path === path", arg=path
    )


def close_notebooks(page: Page) -> None:
    """Save and close every notebook. Raise if that takes a minute, as when a dialog is open."""
    page.evaluate("""async () => {
        const timeout = (step) => new Promise((_, reject) => setTimeout(() => reject(new Error(
            `${step} hangs. Dialog: ${document.querySelector(".jp-Dialog")?.innerText}`)), 60000));
        for (const tab of [...window.jupyterapp?.shell.widgets("main") ?? []]) {
            await Promise.race([tab.context?.save(), timeout(`Saving ${tab.title.label}`)]);
            await Promise.race([tab.sessionContext?.shutdown(), timeout("Closing a kernel")]);
            tab.dispose();
        }
    }""")

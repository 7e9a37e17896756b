"""Photograph a notebook in JupyterLab: ``python tools/look.py NOTEBOOK OUT [--live] [--dark]``."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from playwright.sync_api import Locator, Page, sync_playwright

WIDTH, PAGE_HEIGHT = 1000, 1500
CHROMIUM_FLAGS = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
RUN_ALL = "async () => { await window.jupyterapp.commands.execute('notebook:run-all-cells') }"


def write_settings(folder: Path, dark: bool) -> None:
    settings = {
        "notebook-extension/tracker": {"windowingMode": "none", "scrollPastEnd": False},
        "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
        "apputils-extension/themes": {"theme": f"JupyterLab {'Dark' if dark else 'Light'}"},
    }
    for plugin, values in settings.items():
        file = folder / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(values), encoding="utf-8")


@contextmanager
def jupyterlab(notebook: Path, dark: bool) -> Iterator[str]:
    """Serve a copy of the notebook on loopback, and give its address."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        home, token = Path(scratch), secrets.token_hex(16)
        shutil.copy(notebook, home / "lesson.ipynb")
        write_settings(home / "settings", dark)
        folders = {
            "JUPYTER_RUNTIME_DIR": str(home / "runtime"),
            "JUPYTERLAB_SETTINGS_DIR": str(home / "settings"),
            "JUPYTERLAB_WORKSPACES_DIR": str(home / "workspaces"),
        }
        command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"]
        command += ["--ip=127.0.0.1", "--port=0", "--expose-app-in-browser"]
        command += ["--LabApp.extension_manager=readonly"]
        environment = os.environ | folders | {"JUPYTER_TOKEN": token}
        log = home / "server.log"
        with log.open("wb") as file:
            server = subprocess.Popen(command, cwd=home, env=environment, stderr=file)
        try:
            # The server writes this page once it is listening, after the file with its port.
            while not any(home.glob("runtime/jpserver-*-open.html")):
                if server.poll() is not None:
                    raise click.ClickException(
                        f"JupyterLab did not start.\n{log.read_text('utf-8')}"
                    )
                time.sleep(0.2)
            info = next(home.glob("runtime/jpserver-*.json")).read_text(encoding="utf-8")
            yield f"{json.loads(info)['url']}doc/tree/lesson.ipynb?token={token}"
        finally:
            server.terminate()
            server.wait()


@contextmanager
def opened(notebook: Path, *, dark: bool = False) -> Iterator[Page]:
    """A copy of the notebook, open in JupyterLab in Chromium."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        raise click.ClickException("Install Chromium, and put it on PATH.")
    with jupyterlab(notebook, dark) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)
        page = browser.new_page(viewport={"width": WIDTH, "height": PAGE_HEIGHT})
        page.set_default_timeout(90_000)
        page.goto(address)
        page.locator(".jp-Notebook .jp-Cell").first.wait_for()
        page.evaluate("async () => { await window.jupyterapp.restored }")
        page.evaluate("window.jupyterapp.shell.collapseLeft()")
        page.locator("#jupyterlab-splash").wait_for(state="detached")
        page.wait_for_timeout(3000)  # MathJax gives no signal when it has finished
        yield page


def photograph_pages(page: Page, out: Path) -> Iterator[Path]:
    """The stored notebook from top to bottom, with its folded answers open."""
    scroller = page.locator(".jp-WindowedPanel-outer")
    top, number = 0, 1
    while top < scroller.evaluate("element => element.scrollHeight") - 60:
        scroller.evaluate("(element, top) => element.scrollTop = top", top)
        page.wait_for_timeout(400)
        # On each page, as JupyterLab may draw a cell only when it comes into view
        page.evaluate("document.querySelectorAll('details').forEach(answer => answer.open = true)")
        file = out / f"page-{number:02}.png"
        scroller.screenshot(path=file)
        yield file
        top, number = top + scroller.evaluate("element => element.clientHeight") - 60, number + 1
    for error in page.locator("mjx-merror").all():
        click.echo(f"Bad mathematics: {error.get_attribute('data-mjx-error')}")


def run_for_widgets(page: Page) -> list[Locator]:
    """Run every cell, and give the outputs that are live widgets, once they are drawn."""
    page.wait_for_function("window.jupyterapp.shell.currentWidget.sessionContext.isReady")
    page.evaluate(RUN_ALL)
    cells = page.evaluate("window.jupyterapp.shell.currentWidget.model.toJSON().cells")
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    if not any(WIDGET_VIEW in output.get("data", {}) for output in outputs):
        return []
    page.locator(".jupyter-widgets").first.wait_for(state="attached")
    page.wait_for_timeout(1500)
    return page.locator(".jp-OutputArea-output:has(.widget-image)").all()


def photograph_widgets(page: Page, out: Path) -> Iterator[Path]:
    """Each widget as it opens, and with its first slider dragged to the right-hand end."""
    widgets = run_for_widgets(page)
    if not widgets:
        click.echo("The run showed no widget to photograph.")
    for number, widget in enumerate(widgets, start=1):
        file = out / f"widget-{number}.png"
        widget.screenshot(path=file)
        yield file
        slider = widget.locator(".noUi-target:not([disabled]):visible").first
        if slider.count() and (track := slider.bounding_box()):
            slider.locator(".noUi-handle").hover()
            page.mouse.down()
            page.mouse.move(track["x"] + track["width"] + 20, track["y"], steps=10)
            page.mouse.up()
            page.wait_for_timeout(2500)
            file = out / f"widget-{number}-moved.png"
            widget.screenshot(path=file)
            yield file


@click.command(help="Photograph NOTEBOOK as JupyterLab shows it, into the folder OUT.")
@click.argument("notebook", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.argument("out", type=click.Path(file_okay=False, path_type=Path))
@click.option("--pages/--no-pages", default=True, help="Photograph the stored notebook.")
@click.option("--live", is_flag=True, help="Then run it, and photograph its widgets.")
@click.option("--dark", is_flag=True, help="Use the dark theme.")
def main(notebook: Path, out: Path, pages: bool, live: bool, dark: bool) -> None:
    if "kernelspec" not in json.loads(notebook.read_text(encoding="utf-8"))["metadata"]:
        raise click.ClickException("This notebook has not been run. Use tools/store.py first.")
    out.mkdir(parents=True, exist_ok=True)
    with opened(notebook, dark=dark) as page:
        for file in photograph_pages(page, out) if pages else []:
            click.echo(file)
        for file in photograph_widgets(page, out) if live else []:
            click.echo(file)


if __name__ == "__main__":
    main()

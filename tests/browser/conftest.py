"""Fixtures seen through Chromium: `lab` is `tsedu start`, and `site` is the built website."""

import json
import os
from pathlib import Path
from shutil import which

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.lab import Lab
from tests.server import PATIENCE, started
from tools.live.session import serving

NO_NETWORK = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@pytest.fixture(scope="module")
def browser():
    # Playwright holds this thread's event loop while it lives, so it must not outlive the module.
    path = which("chromium") or which("chromium-browser")
    if not path:
        pytest.skip("Chromium is not on the PATH. On Debian: apt-get install chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=path, args=["--disable-gpu", *NO_NETWORK], timeout=PATIENCE * 1000
        )
        yield browser
        browser.close()


@pytest.fixture
def lab(browser, tmp_path):
    """JupyterLab on a new copy of the course, at the printed address, in a laptop's window.

    The last thing it showed is left in `tmp_path`, as last.png.
    """
    # Some versions drop the cells that are out of view from the page, where no test can find them.
    settings = tmp_path / "config/lab/user-settings/@jupyterlab/notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text(
        json.dumps({"windowingMode": "none"}), encoding="utf-8"
    )
    with (
        started(tmp_path, "my course", "--no-browser") as server,
        browser.new_context(viewport={"width": 1366, "height": 768}) as context,
    ):
        context.set_default_timeout(PATIENCE * 1000)
        page = context.new_page()
        page.goto(server.url)
        lab = Lab(page)
        lab.wait_for_notebook("00_start_here.ipynb")
        yield lab
        page.screenshot(path=tmp_path / "last.png")


@pytest.fixture(scope="module")
def site_folder():
    if not (folder := os.environ.get("TSEDU_SITE")):
        pytest.skip("TSEDU_SITE is not set: build the website, and set it to site")
    return Path(folder).resolve()


@pytest.fixture(scope="module")
def site(site_folder, browser):
    """A browser's tab, in which addresses start at the top of the built website."""
    with serving(site_folder) as (origin, _), browser.new_context(base_url=origin) as context:
        context.set_default_timeout(PATIENCE * 1000)
        yield context.new_page()

"""What a student does in the live course, beyond what `Lab` does in any JupyterLab."""

import re
import shutil

from playwright.sync_api import expect

from tests.browser.lab import Lab
from tests.server import wait_until
from tools.live import session
from tools.live.build import address


class Live(Lab):
    def __init__(self, page, releases, folder, site, sent):
        super().__init__(page)
        self.releases, self.folder, self.site, self.sent = releases, folder, site, sent
        self.release = None  # the one that the site now serves
        self.bar = page.locator("#course-bar")

    def publish(self, release):
        shutil.rmtree(self.folder, ignore_errors=True)
        shutil.copytree(self.releases / release, self.folder / "live", copy_function=shutil.copy)
        self.release = release

    def load(self, path, cell=""):
        """Follow a link from outside, which starts Python."""
        self.page.goto("about:blank")
        self.page.goto(self.site + address(path, cell))
        self.wait_for_notebook(path)

    def open(self, path):
        """Bring a notebook to the front, without leaving the page if it is loaded."""
        if self.page.url == "about:blank":
            self.load(path)
        else:
            session.open_notebook(self.page, path)
            self.wait_for_notebook(path)
        self.bar.and_(
            self.page.locator(":not([data-state=loading], [data-state=starting])")
        ).wait_for()

    def wait_for_notebook(self, path):
        tab = self.page.locator(f'.lm-DockPanel-tabBar .jp-mod-current[title*="{path}"]')
        self.notebook = self.page.locator(f'[id="{tab.get_attribute("data-id")}"]')
        self.notebook.locator(".jp-MarkdownOutput h1").wait_for(state="attached")
        expect(self.page).to_have_url(self.site + address(path))

    def cell(self, text):
        """The first code cell with this text, as it is now."""
        return self.held(self.notebook.locator(".jp-CodeCell", has_text=text).first)

    def held(self, cell):
        """The same cell, even after its text has changed or another has become active."""
        index = cell.get_attribute("data-windowed-list-index")
        return self.notebook.locator(f'.jp-CodeCell[data-windowed-list-index="{index}"]')

    def edit(self, text, typed=None):
        """Click in the cell with this text, and type over it."""
        cell = self.cell(text)
        cell.scroll_into_view_if_needed()
        cell.locator(".cm-content").click()
        if typed:
            self.page.keyboard.press("ControlOrMeta+a")
            self.page.keyboard.insert_text(typed)
        return cell

    def run(self, text, typed=None):
        """Run the cell with this text, after typing over it, and give its output."""
        cell = self.edit(text, typed)
        prompt = cell.locator(".jp-InputArea-prompt")
        self.page.evaluate("jupyterapp.commands.execute('notebook:clear-cell-output')")
        expect(prompt).to_have_text("[ ]:")
        return self.run_active(cell)

    def type(self, code, wait=True):
        """Run `code` in a new cell below the active one, and give its output."""
        self.notebook.locator('[data-command="notebook:insert-cell-below"]').first.click()
        cell = self.held(self.notebook.locator(".jp-CodeCell.jp-mod-active"))
        cell.locator(".cm-content").click()
        self.page.keyboard.insert_text(code)
        return self.run_active(cell, wait)

    def run_active(self, cell, wait=True):
        self.page.keyboard.press("ControlOrMeta+Enter")
        if wait:
            cell.locator(".jp-InputArea-prompt", has_text=re.compile(r"\d")).wait_for()
        return cell.locator(".jp-Cell-outputArea")

    def move_a_slider(self, fraction):
        """Move the first widget's first slider, and wait for the picture to change."""
        widget = self.widget()
        picture = widget.locator("img.widget-image").first
        before = self.pixels(picture)
        self.drag(widget.locator(".widget-slider").first, fraction)
        wait_until(lambda: self.pixels(picture) != before, "the picture to change")

    def stop(self):
        self.notebook.locator('[data-command="notebook:interrupt-kernel"]').click()

    def restart(self):
        self.choose("Kernel", "kernelmenu:restart")
        self.page.locator(".jp-Dialog .jp-mod-accept").click()
        expect(self.page.locator(".jp-Dialog")).to_have_count(0)
        session.wait_until_ready(self.page)

    def wait_until_saved(self):
        expect(self.page.locator(".lm-TabBar-tab.jp-mod-dirty")).to_have_count(0)

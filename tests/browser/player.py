"""Puts an explorer on a page as the website does, and uses it as a reader would."""

from base64 import b64decode
from io import BytesIO

from PIL import Image

from tools.sliders.cache import cached
from tools.sliders.pages import complete_page, install, with_explorer

PAGE = """<!doctype html><html lang="en"><head><meta charset="utf-8"><title>A lesson</title>
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
</head><body><img src="../still.png" alt="{}" class="figure"></body></html>"""


def write_page(site, cell, *, thin=True):
    """Write a page with only this cell's explorer, and return its path within the site."""
    install(site, {cell: cached(cell, thin=thin)})
    (site / "still.png").write_bytes(cell.still)
    page = site / "lessons" / f"{cell.lesson}.html"
    page.parent.mkdir(exist_ok=True)
    html = with_explorer(PAGE.format(cell.description), cell, is_recorded=True)
    page.write_text(html, encoding="utf-8")
    assert complete_page(page, site, {cell.name: cell}) == []
    return page.relative_to(site).as_posix()


class Player:
    def __init__(self, page):
        self.page = page

    def wait(self):
        self.page.wait_for_selector(".explorer-player:not([aria-busy])")

    def control(self, name):
        return self.page.locator(f'.explorer-controls [name="{name}"]')

    def box(self, name):
        return self.page.locator(f'.explorer-slider:has([name="{name}"]) [type=text]')

    def set(self, control, position):
        """Type a slider's value, or use a menu or tick box."""
        if control.kind == "slider":
            self.box(control.name).fill(control.texts[position])
            self.box(control.name).press("Enter")
        elif control.kind == "menu":
            self.control(control.name).select_option(index=position)
        else:
            self.control(control.name).set_checked(bool(position))
        self.wait()

    def press(self, name):
        self.control(name).click()
        self.wait()

    def key(self, name, key):
        self.control(name).press(key)
        self.wait()

    def shown(self):
        """The text of each control's value, by name."""
        return self.page.evaluate(
            """() => Object.fromEntries([...document.querySelectorAll("input[name], select")].map(
                (c) => [c.name, c.type === "range" ? c.closest("div").lastChild.value
                    : c.type === "checkbox" ? (c.checked ? "on" : "off") : c.value]))"""
        )

    def disabled(self):
        return set(self.page.locator("[name]:disabled").evaluate_all("c => c.map(x => x.name)"))

    @property
    def status(self):
        return self.page.get_by_role("status").text_content()

    @property
    def is_caution(self):
        return self.page.locator(".explorer-caution").count() == 1

    @property
    def notice(self):
        return self.page.locator(".explorer-notice").text_content()

    def picture(self):
        address = self.page.locator("canvas").evaluate("canvas => canvas.toDataURL()")
        return Image.open(BytesIO(b64decode(address.partition(",")[2]))).convert("RGB")

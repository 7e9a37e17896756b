"""The built website, in Chromium on loopback. TSEDU_SITE names its folder."""

import re
from io import BytesIO

import pytest
from bs4 import BeautifulSoup
from PIL import Image
from playwright.sync_api import expect

from tests.browser.site import LAPTOP, PHONE, ROOT, accessibility_faults, visit
from tools.website.contents import read_parts

PARTS = read_parts(ROOT)
CHAPTERS = [chapter for part in PARTS for chapter in part.chapters]
LESSON = "lessons/10_unit_roots.html"


def html(page):
    return re.sub(r"\.(ipynb|md)$", ".html", page)


def test_every_page_has_an_icon_a_description_and_a_title_of_its_own(site_folder):
    titles = []
    for file in site_folder.rglob("*.html"):
        folder = file.relative_to(site_folder).parts[0]
        if folder in ("live", "_static"):
            continue
        head = BeautifulSoup(file.read_text(encoding="utf-8").split("</head>")[0], "html.parser")
        assert len(head.select_one("meta[name=description]")["content"].split()) >= 8, file
        assert (file.parent / head.select_one("link[rel~=icon]")["href"]).is_file(), file
        if folder in ("lessons", "exercises", "slides"):
            titles.append(head.title.string)
    assert len(set(titles)) == len(titles) > len(CHAPTERS)


def test_next_leads_through_each_lesson_and_its_exercises_to_the_manual(site_folder):
    course = [html(page) for c in CHAPTERS for page in (c.page, c.exercises) if page]
    file = site_folder / "index.html"
    for expected in ["lessons/00_start_here.html", *course, "about.html"]:
        link = re.search(r'class="next-page" href="(.*?)"', file.read_text(encoding="utf-8"))
        file = (file.parent / link[1]).resolve()
        assert file == site_folder / expected


def test_the_menu_is_by_parts_with_the_manual_last(site):
    page = visit(site, LESSON)
    captions = page.locator(".sidebar-tree .caption").all_text_contents()
    assert captions == [*(part.title for part in PARTS), "Manual"]
    page.locator(".sidebar-tree .current-page").get_by_role("link", name="Exercises").click()
    expect(page).to_have_title(re.compile("Exercises 10"))
    page.locator(".sidebar-tree li.current").get_by_role("link", name="Slides").click()
    expect(page).to_have_title(re.compile("Slides 10"))


@pytest.mark.parametrize("size", [LAPTOP, PHONE])
def test_the_middle_of_a_lesson_has_a_way_to_run_it(site, size):
    page = visit(site, LESSON, size)
    page.evaluate("scrollTo({top: document.body.scrollHeight / 2, behavior: 'instant'})")
    run = page.get_by_role("link", name="Run this page")
    expect(run).to_be_in_viewport(ratio=1)
    assert run.evaluate("link => link.href").endswith("?path=lessons/10_unit_roots.ipynb")
    assert page.evaluate("document.documentElement.scrollWidth") <= size["width"]


def test_a_figure_on_a_phone_is_large_enough_to_read_and_can_be_seen_whole(site):
    page = visit(site, LESSON, PHONE)
    figure = page.locator("article img").first
    assert figure.bounding_box()["width"] >= 600
    page.get_by_role("button", name="show it whole").first.click()
    assert figure.bounding_box()["width"] <= PHONE["width"]


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_a_figure_has_the_background_of_its_page(site, theme):
    page = visit(site, LESSON, theme=theme)
    box = page.locator("article img").first.bounding_box()
    corner = {"x": box["x"] - 4, "y": box["y"] + 2, "width": 8, "height": 1}
    pixels = Image.open(BytesIO(page.screenshot(clip=corner))).convert("L")
    outside, inside = pixels.getpixel((0, 0)), pixels.getpixel((7, 0))
    assert abs(outside - inside) <= 2
    assert (inside < 50) == (theme == "dark")


SEARCHES = {
    "unit root": "lessons/10_",
    "prediction interval": "lessons/08_",
    "white noise": "lessons/01_",
    "stationarity": "lessons/02_",
    "backshift operator": "lessons/03_",
    "invertibility": "lessons/04_",
    "partial autocorrelation": "lessons/05_",
    "Yule-Walker": "lessons/06_",
    "maximum likelihood": "lessons/07_",
    "Box-Cox": "lessons/09_",
    "ljung box": "lessons/11_",
    "AIC": "lessons/12_",
    "airline model": "lessons/13_",
    "periodogram": "lessons/14_",
    "cointegration": "lessons/17_",
    "Holt-Winters": "lessons/18_",
    "auto_arima": "docs/api/",
    "Moodle": "docs/",
}


def test_search_puts_first_the_lesson_that_teaches_a_term(site):
    found = {}
    for query, expected in SEARCHES.items():
        page = visit(site, f"search.html?q={query}")
        found[query] = page.locator("ul.search a").first.get_attribute("href")[: len(expected)]
    assert found == SEARCHES


@pytest.mark.parametrize(
    ("address", "size"),
    [
        ("index.html", LAPTOP),
        ("lessons/15_case_study.html", PHONE),
        ("exercises/10_unit_roots.html", LAPTOP),
        ("docs/conventions.html", LAPTOP),
        ("docs/api/commands.html", PHONE),
        ("docs/api/widgets.html", LAPTOP),
        ("_modules/tsedu/concepts/spectra.html", LAPTOP),
        ("search.html?q=Burg", LAPTOP),
    ],
)
def test_axe_finds_nothing_serious_in_either_theme(site, address, size):
    page = visit(site, address, size)
    page.evaluate("document.querySelectorAll('details:not(.hide)').forEach(d => d.open = true)")
    light = accessibility_faults(page)
    page.emulate_media(color_scheme="dark")
    dark = accessibility_faults(page, only=["color-contrast", "link-in-text-block"])
    assert not light + dark, "\n".join(light + dark)

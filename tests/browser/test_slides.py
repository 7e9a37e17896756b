"""The built slides, in Chromium on loopback. TSEDU_SITE names the website's folder."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.site import ROOT, accessibility_faults, visit
from tools.website.contents import read_parts

DECKS = [c.slides for part in read_parts(ROOT) for c in part.chapters if c.slides]
DECK = "slides/10_unit_roots.html"

# Show each slide with its answer, and list what is outside the room between its title and footer.
FAULTS = """async () => {
  const found = [], frame = () => new Promise(requestAnimationFrame);
  for (let number = 0; number < Reveal.getTotalSlides(); number++) {
    Reveal.slide(number, 0, 0);
    const slide = Reveal.getCurrentSlide().querySelector(".frame");
    const explorer = slide.querySelector("[data-explorer]");
    if (explorer && document.querySelector("script[src$='player.js']"))
      while (!explorer.querySelector("canvas, [role=alert]")) await frame();
    await Promise.all([...slide.querySelectorAll("img")].map((image) => image.decode()));
    const content = slide.querySelector(".content") ?? slide;
    const room = content.getBoundingClientRect();
    const outside = (box) => box.width && (
      box.left < Math.max(room.left, 0) - 1 || box.right > Math.min(room.right, 1280) + 1 ||
      box.top < Math.max(room.top, 0) - 1 || box.bottom > Math.min(room.bottom, 720) + 1);
    const parts = [...content.querySelectorAll(":not(mjx-container *), mjx-math")];
    const over = parts.find((part) => outside(part.getBoundingClientRect()));
    if (over) found.push(`slide ${number + 1}: ${over.tagName} overflows`);
    if (slide.querySelector("mjx-merror, [role=alert], .math:not(:has(mjx-container))"))
      found.push(`slide ${number + 1}: a formula or an explorer has failed`);
  }
  return found;
}"""


def open_deck(site, address):
    page = visit(site, address)
    page.wait_for_selector(".reveal.ready")
    return page


@pytest.mark.parametrize("deck", DECKS)
def test_nothing_overflows_with_the_answers_shown(site, deck):
    assert open_deck(site, deck).evaluate(FAULTS) == []


def test_the_check_sees_a_slide_that_is_too_full(site):
    page = open_deck(site, DECK)
    page.locator("#slide-2 .content p").last.evaluate("p => p.append(p.textContent.repeat(20))")
    assert page.evaluate(FAULTS) == ["slide 2: P overflows"]


def test_a_vote_hides_its_answer_until_the_next_key_and_leads_to_its_explorer(site):
    page = open_deck(site, DECK)
    page.evaluate("Reveal.slide(Reveal.getIndices(document.querySelector('.vote')).h)")
    vote = page.locator(".vote").first
    expect(vote.locator(".question")).to_be_visible()
    expect(vote.locator(".answer")).to_be_hidden()
    vote.get_by_role("link", name="try it").click()
    expect(page.locator("[data-explorer]")).to_be_visible()
    page.go_back()
    expect(vote.locator(".question")).to_be_visible()
    page.keyboard.press("Space")
    expect(vote.locator(".answer")).to_be_visible()
    assert accessibility_faults(page) == []


def test_the_speaker_sees_the_prose_with_its_mathematics(site):
    page = open_deck(site, f"{DECK}#/slide-5")
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    notes = opened.value.locator(".speaker-controls-notes .value")
    notes.get_by_text("mean reversion").wait_for()
    expect(notes.locator("math").first).to_be_visible()
    opened.value.close()


def test_a_deck_prints_one_page_a_slide(site):
    slides = open_deck(site, DECK).evaluate("Reveal.getTotalSlides()")
    site.add_init_script("window.print = () => { window.isPrinting = true }")
    site.get_by_role("link", name="Print").click()
    site.wait_for_function("window.isPrinting")
    expect(site.locator(".answer").first).to_be_visible()
    pdf = site.pdf(prefer_css_page_size=True)
    assert len(re.findall(rb"/Type\s*/Page\b", pdf)) == slides

"""The website's explorers, used in Chromium beside the same explorers in Python."""

import os
import re

import numpy as np
import pytest
from matplotlib import rc_context
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.transforms import Affine2D
from PIL import Image
from playwright.sync_api import expect
from scipy.ndimage import gaussian_filter, maximum_filter, minimum_filter

from tests.browser.player import Player, write_page
from tests.server import PATIENCE
from tools.live.session import serving
from tools.sliders.cells import explorer_cells
from tools.sliders.plan import moves
from tools.sliders.states import describe
from tsedu.display.pictures import DPI
from tsedu.display.style import styled
from tsedu.widgets.explorer import Caution

pytestmark = pytest.mark.slow

CELLS = {cell.name: cell for cell in explorer_cells()}
AR2 = "03_autoregression/ar2_explorer"
THIN = os.environ.get("TSEDU_SLIDERS", "thin") != "full"
TOLERANCE = 30  # of 255


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A folder, and its address, which is not the top of its server."""
    top = tmp_path_factory.mktemp("server")
    (top / "my course").mkdir()
    with serving(top) as (origin, _):
        yield top / "my course", f"{origin}my course"


@pytest.fixture
def visit(browser, site):
    contexts, errors = [], []

    def visit(name, *, blocked=None, dashes=True, **options):
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE * 1000)
        page.on("pageerror", lambda error: errors.append(error))
        if not dashes:
            page.add_init_script("CanvasRenderingContext2D.prototype.setLineDash = () => {}")
        if blocked:
            page.route(blocked, lambda route: route.abort())
        page.goto(f"{site[1]}/{write_page(site[0], CELLS[name], thin=THIN)}")
        player = Player(page)
        if not blocked and options.get("java_script_enabled", True):
            player.wait()
        return player

    yield visit
    for context in contexts:
        context.close()
    assert not errors


def drawn_by_agg(explorer, dashes):
    """Python's picture. Agg fits marks and letters to whole pixels, so it is drawn larger."""
    explorer.canvas.figure.set_dpi(3 * DPI)
    with (
        styled(),
        rc_context({"text.hinting": "no_hinting"}),
        pytest.MonkeyPatch.context() as patch,
    ):
        patch.setattr(GraphicsContextBase, "get_snap", lambda self: False)
        if not dashes:
            patch.setattr(GraphicsContextBase, "get_dashes", lambda self: (0, None))
        picture = explorer.canvas.frame()
    explorer.canvas.figure.set_dpi(DPI)
    return picture.reduce(3)


def difference(replayed, explorer, dashes=True):
    """The largest gap in colour between two pictures that a shift of one pixel cannot explain."""
    drawn = drawn_by_agg(explorer, dashes)
    a, b = (
        gaussian_filter(np.asarray(picture, np.float32), (1.2, 1.2, 0))
        for picture in (replayed.resize(drawn.size, Image.Resampling.LANCZOS), drawn)
    )
    near = (3, 3, 1)
    return max(
        np.maximum(minimum_filter(y, near) - x, x - maximum_filter(y, near)).max()
        for x, y in [(a, b), (b, a)]
    )


def controls_of(explorer):
    return {name: describe(name, explorer.controls[name]) for name in explorer.settings}


def assert_same_words(player, explorer):
    controls = controls_of(explorer)
    texts = {n: c.texts[c.position(explorer.settings[n])] for n, c in controls.items()}
    assert player.shown() == texts
    assert player.status == explorer.status
    assert player.is_caution == isinstance(explorer.status, Caution)
    assert player.disabled() == {name for name, c in explorer.controls.items() if c.disabled}


def assert_same(player, explorer, dashes=True):
    assert_same_words(player, explorer)
    assert difference(player.picture(), explorer, dashes) < TOLERANCE


def copy_settings(player, explorer):
    """Give Python the settings that the page shows."""
    shown, controls = player.shown(), controls_of(explorer)
    explorer.set(**{name: c.values[c.texts.index(shown[name])] for name, c in controls.items()})


def press(player, explorer, button):
    player.press(button)
    explorer.controls[button].click()


@pytest.mark.parametrize("name", CELLS)
def test_the_page_shows_what_python_shows(visit, name):
    # Along a long, jagged line, rounding puts the dashes out of step. So here both sides draw
    # solid lines, and the other tests compare dashes.
    player, explorer = visit(name, dashes=False), CELLS[name].run()
    controls, first_seed = controls_of(explorer), explorer.seed

    def move(key, position):
        player.set(controls[key], position)
        if sample := re.search(r"this is sample (\d+)", player.notice):
            explorer.seed = first_seed + int(sample[1]) - 1

    # Follow the prompts. Each setting must be reached exactly, with no other control moved.
    assert_same_words(player, explorer)
    for prompt in CELLS[name].options.get("prompts", {}).values():
        for key, value in moves(prompt):
            if key not in controls:
                for _ in range(value):
                    press(player, explorer, key)
                    assert_same_words(player, explorer)
                continue
            every = [*controls[key].values, explorer.settings[key]]
            for stop in every if value == "every" else [value]:
                move(key, controls[key].position(stop))
                assert_same_words(player, explorer.set(**{key: stop}))
        assert_same(player, explorer, dashes=False)

    # Then move at random. If another control has to move too, the page must say so.
    rng = np.random.default_rng(0)
    for key in controls:
        if key not in player.disabled():
            before = player.shown()
            move(key, int(rng.integers(len(controls[key].values))))
            for other, text in player.shown().items():
                if other != key and text != before[other]:
                    assert f"{controls[other].label} is now {text}" in player.notice
            copy_settings(player, explorer)
            assert_same_words(player, explorer)
    assert_same(player, explorer, dashes=False)


def test_the_comparison_notices_any_line_that_is_missing_or_misplaced(visit):
    replayed, explorer = visit(AR2).picture(), CELLS[AR2].run()
    panel = explorer.correlogram
    for line in explorer.point, explorer.roots.ar, explorer.path.line, panel.stems, panel.theory:
        artist, transform = line.artist, line.artist.get_transform()
        artist.set_transform(transform + Affine2D().translate(9, 0))  # 3 pixels, drawn 3× as large
        assert difference(replayed, explorer.set()) > TOLERANCE
        artist.set(transform=transform, visible=False)
        assert difference(replayed, explorer.set()) > TOLERANCE
        artist.set_visible(True)
    explorer.path.ax.lines[0].set_visible(False)  # the thin grey line at zero
    assert difference(replayed, explorer.set()) > TOLERANCE


def test_the_keyboard_moves_a_labelled_slider(visit):
    player, explorer = visit(AR2), CELLS[AR2].run()
    slider, values = player.page.get_by_role("slider", name="φ₂"), []
    for key in "ArrowRight", "ArrowRight", "ArrowLeft", "End", "Home":
        slider.press(key)
        player.wait()
        copy_settings(player, explorer)
        assert_same_words(player, explorer)
        assert slider.get_attribute("aria-valuetext") == player.shown()["phi2"]
        values.append(explorer.settings["phi2"])
    assert -0.5 < values[0] == values[2] < values[1]
    assert values[3:] == [1.2, -1.2]


def test_a_finger_drags_a_slider_on_a_phone(visit):
    phone = {"viewport": {"width": 390, "height": 800}, "device_scale_factor": 4}
    player, explorer = visit(AR2, has_touch=True, is_mobile=True, **phone), CELLS[AR2].run()
    box = player.control("phi1").bounding_box()
    session, values = player.page.context.new_cdp_session(player.page), []
    for kind, share in [("touchStart", 0.71), *(("touchMove", x / 20) for x in range(13, 4, -1))]:
        point = {"x": box["x"] + share * box["width"], "y": box["y"] + box["height"] / 2}
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
        player.wait()
        values.append(float(player.shown()["phi1"].replace("−", "-")))
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    player.wait()
    assert values == sorted(values, reverse=True)
    assert len(set(values)) > 3
    copy_settings(player, explorer)
    assert -1.6 <= explorer.settings["phi1"] <= -0.8
    assert_same(player, explorer)
    assert box["height"] >= 40
    assert player.page.evaluate("document.documentElement.scrollWidth") == 390
    assert player.picture().width == 4 * player.page.locator("canvas").bounding_box()["width"]


@pytest.mark.parametrize(
    ("typed", "told"),
    [("abc", "needs a number"), ("", "needs a number"), ("9", "is 2.20"), ("1,001", "is 1.00")],
)
def test_a_value_that_cannot_be_shown_is_told(visit, typed, told):
    player, explorer = visit(AR2), CELLS[AR2].run()
    player.box("phi1").fill(typed)
    player.box("phi1").press("Enter")
    player.wait()
    assert told in player.notice
    copy_settings(player, explorer)
    assert_same_words(player, explorer)


def test_the_samples_come_round_again_and_the_page_says_so(visit):
    player, explorer = visit(AR2), CELLS[AR2].run()
    for _ in range(3):
        press(player, explorer, "new_sample")
    assert_same(player, explorer)
    player.press("new_sample")
    assert "the first again" in player.notice
    assert_same(player, CELLS[AR2].run())
    link = player.page.get_by_role("link", name="Run this cell in Python").get_attribute("href")
    assert link.endswith(f"/my%20course/{CELLS[AR2].live_address}")


def test_the_game_keeps_the_score_as_python_does(visit):
    name = "05_arma/name_that_process"
    player, explorer = visit(name), CELLS[name].run()
    level = controls_of(explorer)["n"]
    for number in range(5):
        # Find the answer on another copy, so as to be right in all rounds but one.
        spy = CELLS[name].run()
        for _ in range(number):
            spy.controls["new_sample"].click()
        spy.controls["AR(1)"].click()
        truth = spy.status.split("It is ")[1].removeprefix("an ").split(" with")[0].split(":")[0]
        wrong = "MA(1)" if truth == "AR(2)" else "AR(2)"
        for button in (wrong, truth) if number == 1 else (truth, wrong):
            press(player, explorer, button)
            assert_same_words(player, explorer)
        for n in 150, 400:
            player.set(level, level.position(n))
            assert_same_words(player, explorer.set(n=n))
        press(player, explorer, "new_sample")
        assert_same_words(player, explorer)
    assert player.status.endswith("Score: 4 of 5, with 3 in a row.")


@pytest.mark.parametrize(
    ("name", "button"),
    [("08_forecasting/fan_explorer", "average"), ("18_smoothing/smoothing_explorer", "best")],
)
def test_a_button_does_what_it_does_in_python(visit, name, button):
    player, explorer = visit(name), CELLS[name].run()
    player.key("phi", "Home")
    player.press(button)
    copy_settings(player, explorer)
    explorer.controls[button].click()
    assert_same(player, explorer)
    player.key("phi", "End")
    copy_settings(player, explorer)
    assert_same(player, explorer)


def test_without_scripts_the_still_remains(visit):
    page = visit(AR2, java_script_enabled=False).page
    expect(page.get_by_alt_text(CELLS[AR2].description)).to_be_visible()
    expect(page.get_by_role("link", name="Run this cell in Python")).to_be_visible()


@pytest.mark.parametrize("blocked", ["**/explorers.json", "**/index.gz", "**/chunk-*.gz"])
def test_a_failed_start_is_told_and_can_be_tried_again(visit, blocked):
    player = visit(AR2, blocked=blocked)
    assert "could not be downloaded" in player.page.get_by_role("alert").text_content()
    expect(player.page.get_by_alt_text(CELLS[AR2].description)).to_be_visible()
    player.page.unroute(blocked)
    player.page.get_by_role("button", name="Try again").click()
    player.wait()
    assert_same_words(player, CELLS[AR2].run())


def test_a_failed_move_is_told_and_undone(visit):
    name = "14_spectra/spectrum_explorer"  # it has several chunks, even when thin
    player, explorer = visit(name), CELLS[name].run()
    position = player.control("modulus").input_value()
    player.page.route("**/chunk-*.gz", lambda route: route.fulfill(status=404))
    player.key("modulus", "Home")
    assert "could not be downloaded" in player.notice
    assert player.control("modulus").input_value() == position
    assert_same(player, explorer)
    player.page.unroute("**/chunk-*.gz")
    player.key("modulus", "Home")
    assert player.notice == ""
    assert_same_words(player, explorer.set(modulus=0.05))

"""From `tsedu start` to a moving picture, in a real browser."""

import pytest
from playwright.sync_api import expect

from tests.server import wait_until


@pytest.mark.slow
def test_in_lesson_03_a_click_unfolds_code_and_the_widget_runs_alone(lab):
    lab.open("lessons/03_autoregression.ipynb")
    set_up = lab.notebook.locator(".jp-CodeCell").first
    expect(set_up).not_to_contain_text("use_style")
    set_up.locator(".jp-Placeholder-content").click()
    expect(set_up).to_contain_text("use_style")

    cell = lab.notebook.locator(".jp-CodeCell", has_text="ts.widgets.ar2_explorer")
    cell.scroll_into_view_if_needed()
    cell.locator(".cm-content").click()
    lab.page.keyboard.press("Shift+Enter")
    widget = lab.widget()
    picture = widget.locator("img.widget-image").first
    before = lab.pixels(picture)

    lab.drag(widget.locator(".widget-slider").first, 0.3)

    wait_until(lambda: lab.pixels(picture) != before, "the picture to change")
    assert lab.errors() == []

"""From `tsedu start` to a moving picture, in a real browser."""

from tests.server import wait_until


def test_a_slider_in_lesson_03_changes_the_picture(lab):
    lab.open("lessons/03_autoregression.ipynb")
    lab.run_all()
    widget = lab.widget()
    picture = widget.locator("img.widget-image").first
    before = lab.pixels(picture)

    lab.drag(widget.locator(".widget-slider").first, 0.3)

    wait_until(lambda: lab.pixels(picture) != before, "the picture to change")
    assert lab.errors() == []

"""Remake the README's two pictures: ``python -m tools.readme_pictures``. Needs Chromium."""

import re
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib.pyplot as plt
import numpy as np
from PIL import Image
from PIL.PngImagePlugin import Blend

from tools.live.session import chromium, serving
from tools.sliders.cells import WidgetCell, explorer_cells
from tools.sliders.pages import HEAD, install
from tools.sliders.recording import record

ROOT = Path(__file__).parents[1]
IMAGES = ROOT / "docs" / "images"
COLOURS = 40
PAGE = f"""<!doctype html><meta charset="utf-8">{HEAD.format(top="")}
<style>.explorer-player {{ padding: 10px }} .explorer-note {{ display: none }}</style>
<div data-explorer="03_autoregression/ar2_explorer"></div>"""


class Sweep(WidgetCell):
    """Lesson 3's explorer, with just the settings that the animation passes through."""

    @property
    def options(self) -> dict:
        return {"prompts": {"sweep": {"moves": [{"phi2": -0.9, "phi1": "every"}]}}}


def slider_screenshots() -> list[Image.Image]:
    """The website's AR(2) explorer, as φ₁ goes from 1.8 to −1.8."""
    (cell,) = (Sweep(**vars(c)) for c in explorer_cells() if f'"{c.name}"' in PAGE)
    with TemporaryDirectory() as scratch:
        frames, site = Path(scratch, "frames"), Path(scratch, "site")
        frames.mkdir()
        record(cell, frames, thin=True)
        install(site, {cell: frames})
        (site / "index.html").write_text(PAGE, encoding="utf-8")
        with serving(site) as (address, _), chromium(Path(scratch, "profile")) as browser:
            page, pictures = browser.new_page(), []
            page.goto(address)
            for label, value in [("φ₂", -0.9), *(("φ₁", x / 20) for x in range(36, -37, -4))]:
                box = page.get_by_label(f"{label}, as a number")
                box.fill(str(value))
                box.blur()
                png = page.locator(".explorer-player:not([aria-busy])").screenshot()
                pictures.append(Image.open(BytesIO(png)).convert("RGB"))
    return pictures[1:]


def save_animation(pictures: list[Image.Image], file: Path) -> None:
    """Save an animated PNG that goes there and back, with few colours so that it is small."""
    palette = pictures[0].quantize(COLOURS, Image.Quantize.FASTOCTREE)
    there = [np.asarray(p.quantize(palette=palette, dither=Image.Dither.NONE)) for p in pictures]
    frames = np.array(there + there[-2:0:-1])
    # A pixel that has not changed is transparent, and lets the last frame show through.
    frames[1:][frames[1:] == frames[:-1]] = COLOURS
    first, *rest = images = [Image.fromarray(frame) for frame in frames]
    for image in images:
        image.putpalette([*palette.getpalette()[: 3 * COLOURS], 255, 255, 255])
    timing = {"duration": 170, "loop": 0, "blend": Blend.OP_OVER}
    first.save(file, save_all=True, append_images=rest, transparency=COLOURS, **timing)


def fan_chart() -> bytes:
    """What the README's own code draws, small enough for its labels to be read at half width."""
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    exec(re.findall(r"```python\n(.*?)```", readme, flags=re.DOTALL)[0], {})
    figure, png = plt.gcf(), BytesIO()
    figure.set_size_inches(5.8, 2.9)
    figure.savefig(png, dpi=150)
    return png.getvalue()


if __name__ == "__main__":
    plt.switch_backend("Agg")
    IMAGES.mkdir(exist_ok=True)
    save_animation(slider_screenshots(), IMAGES / "slider.png")
    Image.open(BytesIO(fan_chart())).convert("RGB").save(IMAGES / "forecast.png", optimize=True)
    print(f"Wrote slider.png and forecast.png in {IMAGES}")

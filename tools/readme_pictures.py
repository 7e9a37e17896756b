"""Remake the README's two pictures: ``python -m tools.readme_pictures``. Needs Chromium."""

import re
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib.pyplot as plt
import nbformat
from PIL import Image

from tools.look import opened, run_for_widgets
from tools.store import METADATA

ROOT = Path(__file__).parents[1]
IMAGES = ROOT / "docs" / "images"


def widget() -> bytes:
    """A screenshot of the ARMA explorer, live in JupyterLab."""
    cell = nbformat.v4.new_code_cell("import tsedu as ts\nts.widgets.arma_explorer()")
    with TemporaryDirectory() as folder:
        notebook = Path(folder, "widget.ipynb")
        nbformat.write(nbformat.v4.new_notebook(cells=[cell], metadata=METADATA), notebook)
        with opened(notebook) as page:
            (output,) = run_for_widgets(page)
            return output.locator(".widget-vbox").first.screenshot()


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
    for name, png in {"arma_explorer.png": widget(), "forecast.png": fan_chart()}.items():
        Image.open(BytesIO(png)).convert("RGB").save(IMAGES / name, optimize=True)
        print(IMAGES / name)

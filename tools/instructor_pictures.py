"""Make the pictures of the instructor's guide: ``python -m tools.instructor_pictures``.

The guide's own set is handed out, answered by a made-up class, graded and marked. Needs Chromium.
"""

import re
import subprocess
import sys
import threading
from io import BytesIO
from pathlib import Path
from shutil import which
from tempfile import TemporaryDirectory

import nbformat
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from PIL import Image
from playwright.sync_api import Page, expect, sync_playwright

from tsedu.grading.reports.marking import MarkingServer

DOCS = Path(__file__).parents[1] / "docs"
RIGHT, MISTAKE = "sigma2 / (1 - phi**2)", "sigma2 / (1 - phi)"
# For each student: the variance, the written answer, and the keys that the marker presses.
CLASS = [
    (RIGHT, "Only the first bar is large.", "a\tSay which function you mean.\n"),
    (MISTAKE, r"It is no MA(1), as $\rho_2 \ne 0$.", "b\tWhat does the PACF show?\n"),
    (MISTAKE, r"The ACF decays like $\rho_k = \phi^k$, and the PACF stops at lag 1.", "ab"),
    (RIGHT, "An MA(1) has no correlation after lag 1.", ""),
    ("float(input())", "The PACF has one spike.", ""),
]


def tsedu(folder: Path, command: str) -> None:
    """Run a command of the guide."""
    subprocess.run([sys.executable, "-m", "tsedu", *command.split()], cwd=folder, check=True)


def write_key(path: Path) -> None:
    """Write the notebook whose cells the guide's first section lists."""
    guide = (DOCS / "instructors.md").read_text(encoding="utf-8")
    section = guide.partition("## 1. Write a set")[2].partition("\n## 2. Try it")[0]
    kinds = {"python": new_code_cell, "markdown": new_markdown_cell}
    blocks = re.findall(r"```(python|markdown)\n(.*?)\n```", section, flags=re.DOTALL)
    nbformat.write(new_notebook(cells=[kinds[kind](text) for kind, text in blocks]), path)


def hand_in(folder: Path) -> None:
    """Fill in and run each student's copy, and list the class, with one who sends nothing."""
    (folder / "submissions").mkdir()
    for number, (variance, reason, _) in enumerate(CLASS, 1):
        notebook = nbformat.read(folder / "handout" / "week3.ipynb", as_version=4)
        answers = {
            "student_id": f'"s00{number}"',
            "variance": variance,
            "family": '"AR" if ts.acf(y, 2)[2] > 0.25 else "MA"',
            "reason": f'r"{reason}"',
        }
        for cell in notebook.cells:
            for name, answer in answers.items():
                if re.search(f"(?m)^{name} = ", cell.source):
                    cell.source = f"{name} = {answer}"
        NotebookClient(notebook, allow_errors=True).execute()
        nbformat.write(notebook, folder / "submissions" / f"s00{number}.ipynb")
    names = [f"s00{n},Student {letter}" for n, letter in enumerate("ABCDEF", 1)]
    (folder / "class.csv").write_text("\n".join(["Student ID,Name", *names]), encoding="utf-8")


def save(page: Page, name: str, width: int, height: int) -> None:
    """Save the top of the page, with few colours to keep the file small."""
    page.set_viewport_size({"width": width, "height": height})
    picture = Image.open(BytesIO(page.screenshot())).convert("RGB")
    picture.quantize(dither=Image.Dither.NONE).save(DOCS / "images" / name, optimize=True)
    print(DOCS / "images" / name)


def take_pictures(page: Page, results: Path) -> None:
    """Mark three answers from the keyboard, and save the three pages."""
    with MarkingServer(results) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        page.goto(server.url)
        for key in "".join(keys for _, _, keys in CLASS):
            page.keyboard.press("Tab" if key == "\t" else key)
        expect(page.locator("#status")).to_contain_text("3 of 5 marked. All saved.")
        page.locator("#work img").wait_for()
        save(page, "marking_page.png", 1100, 590)
        server.shutdown()
    tsedu(results.parent, "merge results")
    page.goto((results / "class.html").as_uri())
    save(page, "class_page.png", 1000, 790)
    page.goto((results / "feedback" / "s002.html").as_uri())
    save(page, "feedback_page.png", 780, 540)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_key(folder / "week3.ipynb")
        tsedu(folder, "assign week3.ipynb --out handout")
        hand_in(folder)
        tsedu(folder, "grade submissions --key week3.ipynb --roster class.csv --out results")
        chromium = which("chromium") or which("chromium-browser")
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=chromium)
            take_pictures(browser.new_page(), folder / "results")

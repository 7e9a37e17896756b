"""The live course, in Chromium on loopback. TSEDU_PYODIDE names a folder that holds Pyodide."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import click
import nbformat
import pandas as pd
import pytest
from packaging.requirements import Requirement
from playwright.sync_api import expect

import tsedu as ts
from tests.browser.live import Live
from tests.server import wait_until
from tools.live import packages, session
from tools.live.build import build
from tools.website.sources import repository_files
from tsedu.grading import Exercises

ROOT = packages.ROOT
SET = "exercises/01_processes.ipynb"


@pytest.fixture(scope="module")
def pyodide():
    if not (folder := os.environ.get("TSEDU_PYODIDE")):
        pytest.skip("TSEDU_PYODIDE is not set: see docs/browser.md")
    return Path(folder).resolve()


@pytest.fixture(scope="module")
def releases(pyodide, tmp_path_factory):
    """Today's site with its own Pyodide, and a later one that takes it from another host."""

    class OpenToAll(session.Files):
        def end_headers(self):
            self.send_header("Access-Control-Allow-Origin", "*")
            super().end_headers()

    folder, files = tmp_path_factory.mktemp("releases"), repository_files(ROOT)
    build(ROOT, files, folder / "today", pyodide)
    later = folder / "source"
    for part in ("tsedu", "lessons", "exercises", "solutions"):
        shutil.copytree(ROOT / part, later / part)
    with (later / "tsedu/__init__.py").open("a", encoding="utf-8") as file:
        file.write('__version__ = "99.0"\n')
    notebook = nbformat.read(later / SET, as_version=4)
    notebook.cells[0].source += "\n\nRevised since."
    nbformat.write(notebook, later / SET)
    with session.serving(pyodide, OpenToAll) as (elsewhere, _):
        build(later, files, folder / "later", elsewhere)
        yield folder


@pytest.fixture(scope="module")
def visitor(releases, tmp_path_factory):
    """One page for all the tests, under a sub-path, so that most find Python already started."""
    host, asked = tmp_path_factory.mktemp("host"), []
    with (
        session.serving(host) as (origin, sent),
        session.chromium(tmp_path_factory.mktemp("profile")) as browser,
    ):
        browser.on("request", lambda request: asked.append(request.url))
        page = browser.new_page()
        page.on("dialog", lambda dialog: dialog.accept())
        live = Live(page, releases, host / "a course", f"{origin}a%20course/", sent)
        live.publish("today")
        yield live
    ours = ("http://127.0.0.1:", "blob:", "data:")
    assert [url for url in asked if not url.startswith(ours)] == []


@pytest.fixture
def live(visitor, tmp_path):
    """The page with no notebook open. The last thing it showed is in `tmp_path`, as last.png."""
    yield visitor
    visitor.page.screenshot(path=tmp_path / "last.png")
    session.close_notebooks(visitor.page)


def test_a_link_to_a_cell_of_a_lesson_and_from_there_to_its_set_and_back(live):
    lesson = "lessons/03_autoregression.ipynb"
    cells = nbformat.read(ROOT / lesson, as_version=4).cells
    explorer = next(cell for cell in cells if "ts.widgets.ar2_explorer" in cell.source)
    live.load(lesson, explorer.id)
    expect(live.bar).to_contain_text("Loading Python")
    expect(live.cell("ts.widgets.ar2_explorer").locator(".cm-content")).to_be_in_viewport()
    expect(live.cell("ts.widgets.ar2_explorer")).to_be_focused()
    expect(live.notebook.locator(".jp-Toolbar-kernelName")).to_contain_text("Python")
    live.page.keyboard.press("Shift+Enter")
    live.move_a_slider(0.3)
    expect(live.bar).to_contain_text("in this browser only")

    set_up = live.notebook.locator(".jp-CodeCell").first
    expect(set_up).not_to_contain_text("use_style")
    set_up.locator(".jp-Placeholder-content").click()
    expect(set_up).to_contain_text("use_style")
    expect(live.type("mine = np.sqrt(49); print(mine)")).to_have_text("7.0")  # no set-up was run

    live.notebook.locator('a[href*="exercises/03"]').last.click()
    live.wait_for_notebook("exercises/03_autoregression.ipynb")
    expect(live.run("ex.rng(")).to_contain_text("σ² =")
    expect(live.type("mine")).to_contain_text("NameError")
    live.notebook.get_by_role("link", name="lesson 3").first.click()
    live.wait_for_notebook(lesson)
    expect(live.type('print(mine, "ex" in dir())')).to_have_text("7.0 False")
    live.move_a_slider(0.6)
    assert live.errors() == []

    bytecode = "caches.match('bytecode').then(async kept => (await kept?.blob())?.size > 1e7)"
    wait_until(lambda: live.page.evaluate(bytecode), "the compiled modules to be kept")

    live.page.evaluate("location.hash = 'cell-id=gone'")
    expect(live.bar).to_contain_text("lacks the cell that the link names")
    session.close_notebooks(live.page)
    live.open(lesson)
    still = live.cell("ts.widgets.ar2_explorer")
    still.scroll_into_view_if_needed()
    expect(still.get_by_role("img", name="AR(2)")).to_be_visible()


CHANGE_EVERYTHING = """import os, warnings, pandas as pd
open("helper.py", "w").write("value = 1")
import helper
os.chdir("..")
plt.title = "Sales"
plt.rcParams["lines.linewidth"] = 9
pd.options.display.precision = 1
warnings.simplefilter("ignore")
np.random.seed(0)"""
REPORT = """import os, sys, warnings, pandas as pd, matplotlib.pyplot as plt
warnings.warn("Careful")
print(os.getcwd(), "helper" in sys.modules, callable(plt.title))
print(plt.rcParams["lines.linewidth"] == 9, pd.options.display.precision)
print(round(np.random.rand(), 9) == 0.548813504)"""  # the first number for seed 0


def test_settings_stay_in_their_notebook_until_it_is_restarted(live):
    lesson, other = "lessons/02_stationarity.ipynb", "exercises/02_stationarity.ipynb"
    live.open(lesson)
    expect(live.type(CHANGE_EVERYTHING)).to_have_text("")
    live.open(other)
    report = live.type(f"{REPORT}\nkept = 5")
    expect(report).to_contain_text("/drive/exercises False True False 6 False")
    expect(report).to_contain_text("UserWarning: Careful")
    live.open(lesson)
    expect(live.type(REPORT)).to_have_text("/drive True False True 1 True")

    live.restart()
    report = live.type(REPORT)
    expect(report).to_contain_text("/drive/lessons False True False 6 False")
    expect(report).to_contain_text("UserWarning: Careful")
    expect(live.type("plt.plot([1, 2]);").locator("img")).to_have_count(1)
    live.open(other)
    expect(live.type('print(kept, open("../lessons/helper.py").read())')).to_have_text(
        "5 value = 1"
    )
    expect(live.notebook.locator(".jp-OutputArea img")).to_have_count(0)


def test_late_output_goes_to_its_own_notebook_and_a_closed_one_is_freed(live):
    first, second = "exercises/04_moving_averages.ipynb", "exercises/05_arma.ipynb"
    live.open(first)
    late = live.type("""import asyncio, sys, weakref
explorer = ts.widgets.ar2_explorer()
sys.left, sys.go = weakref.ref(explorer), asyncio.Event()
async def later():
    await sys.go.wait()
    print("late")
task = asyncio.create_task(later())""")
    live.open(second)
    code = "import asyncio, sys; sys.go.set(); await asyncio.sleep(0.1); print(bool(sys.left()))"
    expect(live.type(code)).to_have_text("True")
    live.open(first)
    expect(late).to_have_text("late")
    live.wait_until_saved()
    live.page.locator(".lm-DockPanel-tabBar .jp-mod-current .lm-TabBar-tabCloseIcon").click()
    live.open(second)
    expect(live.type("print(sys.left())")).to_have_text("None")


def test_a_fifth_notebook_closes_the_one_used_longest_ago_and_keeps_its_work(live):
    sets = [f"exercises/{file.name}" for file in sorted(ROOT.glob("exercises/*.ipynb"))[8:13]]
    live.open(sets[0])
    live.open(sets[1])
    live.type("typed = 12")
    for path in [sets[0], *sets[2:]]:
        live.open(path)
    expect(live.bar).to_contain_text("was saved and closed")
    tabs = live.page.locator(".lm-DockPanel-tabBar .lm-TabBar-tab", has_text=".ipynb")
    expect(tabs).to_have_count(4)
    expect(tabs.filter(has_text=Path(sets[1]).name)).to_have_count(0)
    live.open(sets[1])
    live.edit("typed = 12")
    expect(live.type("typed")).to_contain_text("A cell above has typed in it")


def test_the_set_up_follows_the_student_id_and_tells_of_a_slip_in_it(live):
    live.open("exercises/06_moment_estimators.ipynb")
    live.edit("student_id =", "student_id = ada")
    live.type("print(ex.student_id)", wait=False)
    expect(live.bar).to_contain_text("A set-up cell gave an error")
    expect(live.notebook.locator(".jp-InputArea-prompt", has_text="*")).to_have_count(0)
    live.edit("student_id =", 'student_id = "ada"')
    expect(live.run("print(ex.student_id)")).to_have_text("ada")


def test_stop_ends_a_loop_and_restart_ends_one_that_will_not_stop(live):
    looping, other = "exercises/07_likelihood.ipynb", "exercises/08_forecasting.ipynb"
    live.open(other)
    live.type("kept = 5")
    live.open(looping)
    loop = live.type("before = 3\nwhile True: pass", wait=False)
    expect(live.bar).to_contain_text("To stop the cell")
    live.open(other)
    cancelled = live.type("kept = 6", wait=False)
    expect(live.bar).to_contain_text(f"Waiting for {looping}")
    live.stop()
    expect(cancelled).to_contain_text("Stopped before it began")
    waiting = live.type("print(kept)", wait=False)
    expect(live.bar).to_contain_text(f"Waiting for {looping}")
    live.open(looping)
    live.stop()
    expect(loop).to_contain_text("KeyboardInterrupt")
    expect(live.type("print(before)")).to_have_text("3")
    live.open(other)
    expect(waiting).to_have_text("5")

    live.open(looping)
    live.type("import itertools; sum(itertools.repeat(0))", wait=False)  # a loop inside C
    expect(live.bar).to_contain_text("To stop the cell")
    live.stop()
    expect(live.bar).to_contain_text("This cell will not stop")
    live.restart()
    expect(live.type("print(ex.name)")).to_have_text("07_likelihood")
    expect(live.notebook).to_contain_text("before = 3")
    live.open(other)
    expect(live.bar).to_contain_text("this notebook's variables are gone")
    expect(live.run("print(kept)")).to_contain_text("A cell above has kept in it")


def test_work_outlasts_a_reload_and_a_release_and_is_graded_the_same(live, tmp_path):
    rng = Exercises("01_processes", "ada", edition=2).rng("walk")  # in this, the native Python
    c, sigma2, days = rng.integers(2, 6), rng.integers(20, 31) * 100, rng.integers(40, 91)
    answer = f"walk_moments = [{c * days}, {(days * sigma2) ** 0.5:.2f}]"

    live.open(SET)
    live.run("student_id =", 'student_id = "ada"')
    live.run("Exercises(")
    expect(live.run('ex.rng("walk")')).to_contain_text(f"c = {c}, σ² = {sigma2}, t = {days}")
    expect(live.run("walk_moments =", 'ex.hint("walk_moments")')).to_contain_text("the pattern?")
    live.run('ex.hint("walk_moments")', answer)
    expect(live.run('ex.check("walk_moments")')).to_contain_text("✓")
    live.run("chance_of_loss =", "chance_of_loss = 0.99")
    expect(live.run('ex.check("chance_of_loss")')).to_contain_text("✗")

    live.wait_until_saved()
    live.publish("later")
    live.page.reload()
    live.wait_for_notebook(SET)
    expect(live.notebook).to_contain_text(answer)
    expect(live.notebook).not_to_contain_text("Revised since.")
    expect(live.bar).to_contain_text("Your answers are still here")
    expect(live.run('ex.check("walk_moments")')).to_contain_text("Run All Above Selected Cell")
    live.choose("Run", "notebook:run-all-above")
    expect(live.run('ex.check("walk_moments")')).to_contain_text("✓")
    # Every student's work is under this name, whatever the release or the site's path.
    assert "tsedu" in {base["name"] for base in live.page.evaluate("indexedDB.databases()")}

    with live.page.expect_download() as download:
        live.bar.get_by_role("button", name="Download").click()
    download.value.save_as(handed_in := tmp_path / download.value.suggested_filename)

    live.bar.get_by_role("button", name="Fresh copy").click()
    expect(live.page.locator(".jp-Notebook")).to_contain_text("Revised since.")
    expect(live.page.locator(".jp-Notebook")).not_to_contain_text(answer)
    live.open("exercises/01_processes_mine_1.ipynb")
    expect(live.notebook).to_contain_text(answer)

    grade = ["grade", handed_in, "--out", tmp_path / "marks", "--timeout", "300"]
    subprocess.run([sys.executable, "-m", "tsedu", *grade], check=True)
    [graded] = json.loads((tmp_path / "marks/results.json").read_bytes())["submissions"]
    verdicts = [item["verdict"] for item in graded["items"][:3]]
    assert (graded["student"], graded["score"], verdicts) == ("ada", 1, ["right", "wrong", "blank"])


def test_a_later_release_reads_each_kind_of_upload_and_gives_a_forecast(live, tmp_path):
    sales = (500 + 10 * ts.random_walk(60, seed=1)).round()
    months = pd.period_range("2019-01", periods=60, freq="M").astype(str)
    table = pd.DataFrame({"Месяц": months, "Продажи магазина": sales})
    table.to_csv(tmp_path / "shop.csv", index=False, encoding="cp1251")
    table[:55].to_excel(tmp_path / "shop.ods", index=False, engine="odf")
    table[:50].to_excel(tmp_path / "shop.xlsx", index=False)

    if live.release != "later":
        live.publish("later")
        live.page.goto("about:blank")
    live.sent.clear()
    live.open("lessons/15_case_study.ipynb")
    code = "import tsedu as ts; print(ts.__version__); ts.widgets.workbench()"
    expect(live.run("ts.widgets.workbench", code)).to_contain_text("99.0")
    assert live.errors() == []
    bench = live.widget()
    status = bench.get_by_role("status")
    for name, reader in [("shop.xlsx", "openpyxl"), ("shop.ods", "odfpy"), ("shop.csv", "chardet")]:
        assert not any(file.name.startswith(reader) for file in live.sent)
        with live.page.expect_file_chooser() as chooser:
            bench.get_by_role("button", name="Upload a file").click()
        chooser.value.set_files(tmp_path / name)
        expect(bench.locator("pre")).to_contain_text(name)
        assert any(file.name.startswith(reader) for file in live.sent)
    expect(status).to_contain_text("48 values to model")

    bench.get_by_role("button", name="2 Transform").click()
    bench.get_by_label("d", exact=True).select_option(label="1")
    expect(bench.locator("pre")).to_contain_text("ts.diff(train)")
    bench.get_by_role("button", name="6 Forecast").click()
    expect(bench.get_by_role("row").last).to_contain_text("2023-12-01")
    with live.page.expect_download() as download:
        bench.get_by_role("link", name="Download as CSV").click()
    saved = pd.read_csv(download.value.path())
    # A random walk's forecast is the last value that it saw.
    assert saved["forecast"].tolist() == pytest.approx([sales[47]] * 12)
    assert saved["held back"].tolist() == sales[48:].tolist()
    assert live.errors() == []


def test_a_download_that_fails_is_told(live):
    live.publish("today")
    next(live.folder.glob("live/python/scipy*")).unlink()
    live.load("lessons/01_processes.ipynb")
    with pytest.raises(click.ClickException, match="Python could not start"):
        session.wait_until_ready(live.page)


def test_the_pins_are_those_of_the_official_lock_file(pyodide):
    official = json.loads((pyodide / "pyodide-lock.json").read_bytes())
    assert packages.PYODIDE["info"] == official["info"]
    for name, entry in packages.PYODIDE["packages"].items():
        assert entry == official["packages"][name]


def test_the_browser_has_a_version_of_all_that_tsedu_requires_there():
    first, later = packages.pinned()
    versions = first | later | {n: p["version"] for n, p in packages.PYODIDE["packages"].items()}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for needed in map(Requirement, project["dependencies"]):
        if not needed.marker or needed.marker.evaluate({"sys_platform": "emscripten"}):
            assert versions[needed.name] in needed.specifier


def test_a_folder_with_other_files_is_refused(tmp_path):
    (tmp_path / "pyodide.mjs").write_text("// something else", encoding="utf-8")
    with pytest.raises(click.ClickException) as refusal:
        build(ROOT, [], tmp_path / "live", tmp_path)
    assert "pyodide.mjs has the wrong SHA-256." in refusal.value.message
    assert "python_stdlib.zip is missing." in refusal.value.message

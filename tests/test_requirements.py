"""The requirements suit each place where the course runs."""

import subprocess
import sys
import tomllib
from io import BytesIO
from pathlib import Path
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement

import tsedu as ts

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))
REQUIREMENTS = [Requirement(line) for line in PROJECT["project"]["dependencies"]]

# From pip-freeze.txt in github.com/googlecolab/backend-info, as it stood in October 2026.
COLAB = """
numpy=2.1.3 scipy=1.16.3 pandas=2.2.3 matplotlib=3.10.0 pillow=11.3.0 ipywidgets=7.7.1
ipython=7.34.0 openpyxl=3.1.5 xlrd=2.0.2 chardet=5.2.0 tqdm=4.67.3 mistune=3.4.0 ipykernel=6.17.1
jupyter-client=7.4.9 jupyter-server=2.20.0 nbformat=5.11.1 lazy-loader=0.6 click=8.5.0
jinja2=3.1.6 psutil=5.9.5
"""


def test_installing_on_colab_keeps_its_packages():
    there = dict(pin.split("=") for pin in COLAB.split())
    wanted = {each.name: each.specifier for each in REQUIREMENTS}
    assert wanted.keys() - there.keys() == {"odfpy", "jupyterlab", "latex2mathml", "nh3"}
    assert [name for name in there if there[name] not in wanted[name]] == []


def required_on(platform):
    return {
        each.name.replace("-", "_")
        for each in REQUIREMENTS
        if each.marker is None or each.marker.evaluate({"sys_platform": platform})
    }


def test_a_browser_needs_no_kernel_server_or_thread():
    left_out = required_on("linux") - required_on("emscripten")
    assert {"psutil", "ipykernel", "jupyterlab", "jupyter_server"} <= left_out
    code = f"""
import sys, threading
sys.modules.update(dict.fromkeys({sorted(left_out)}))  # to import one is now an error
import tsedu as ts
from tsedu.grading import Exercises
for name in dir(ts):
    getattr(ts, name)
ts.auto_arima(ts.datasets.load("lh"), max_p=1, max_q=0)
assert threading.active_count() == 1, threading.enumerate()
"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(
    ("name", "guess", "page"),
    [
        ("Цена", "KOI8-R", "KOI8-R"),
        ("Größe in m³", "KOI8-R", "cp1252"),
        ("äöü", "EUC-TW", "cp1252"),
    ],
)
def test_with_colabs_chardet_the_reader_tells_its_guess(monkeypatch, name, guess, page):
    old = SimpleNamespace(__version__="5.2.0", detect=lambda _: {"encoding": guess})
    monkeypatch.setitem(sys.modules, "chardet", old)
    file = BytesIO(f"Year,{name}\n2001,1\n2002,4\n2003,2\n".encode(page))
    with pytest.warns(ts.TseduWarning, match=f"read as {page}"):
        assert ts.read_series(file).name == name

"""The small library stands alone, is plain and documented, and is the code that runs."""

import ast
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import tsedu as ts
from tests.concepts.calls import CALLS, DEFINITIONS
from tests.released.interface import functions
from tests.test_imports import imported_names
from tsedu.concepts import CHAPTERS

FOLDER = Path(ts.concepts.__file__).parent
FILES = sorted(FOLDER.glob("*.py"))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_it_imports_only_numpy_scipy_and_itself(path):
    names = imported_names(path.read_text(encoding="utf-8"), "copy")
    libraries = {name.partition(".")[0] for name, _ in names}
    assert libraries - sys.stdlib_module_names <= {"numpy", "scipy", "copy"}


def test_a_copy_of_the_folder_passes_its_examples_without_tsedu(tmp_path):
    shutil.copytree(FOLDER, tmp_path / "concepts")
    program = """
import doctest, sys
sys.modules.update(tsedu=None, pandas=None, matplotlib=None)  # to import one is now an error
import concepts
results = [doctest.testmod(module) for module in (concepts, *concepts.CHAPTERS)]
print(sum(result.failed for result in results), all(result.attempted for result in results))
"""
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
    assert printed.split() == ["0", "True"]


def test_every_file_is_a_chapter_and_is_in_the_reference():
    assert {Path(chapter.__file__).stem for chapter in CHAPTERS} | {"__init__", "base"} == {
        path.stem for path in FILES
    }
    reference = (FOLDER.parents[1] / "docs" / "api.md").read_text(encoding="utf-8")
    listed = re.findall(r"\[`(tsedu\.concepts\.\w+)`\]", reference)
    assert listed == [chapter.__name__ for chapter in CHAPTERS]


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda chapter: chapter.__name__)
def test_every_function_has_an_example_that_calls_it(chapter):
    for name in functions(chapter):
        assert re.search(rf">>> .*\b{name}\(", getattr(chapter, name).__doc__), name


def test_no_concept_is_lost_to_a_mistyped_heading_or_a_repeated_name():
    text = "".join(path.read_text(encoding="utf-8") for path in FILES)
    assert len(re.findall(r'(?m)^    """.*\([Ll]esson', text)) == len(ts.source())
    assert set(ts.source()) == set(CALLS) | DEFINITIONS


@pytest.mark.parametrize("name", ts.source())
def test_each_function_is_short_and_plain(name):
    code = ts.source(name).code
    (function,) = ast.parse(code).body
    assert max(map(len, code.splitlines())) <= 88, "or JupyterLab wraps it on a laptop"
    assert function.end_lineno - function.body[0].end_lineno < 30
    assert re.search(r"^ +# .*[=≈~]", code, re.MULTILINE), "an equation stands above its line"
    assert not re.search(r"Problem|raise |as_series|as_values|_number|\[\.\.\.", code)


@pytest.mark.parametrize("name", [name for name in ts.source() if name not in DEFINITIONS])
def test_it_is_the_code_that_runs(name):
    ran = set()
    sys.setprofile(lambda frame, *_: ran.add(frame.f_code))
    try:
        CALLS[name]()
    finally:
        sys.setprofile(None)
    assert ts.source(name).function.__code__ in ran

"""What every stored lesson must satisfy. docs/writing-lessons.md gives the conventions."""

import re
from pathlib import Path
from urllib.parse import unquote

import nbformat
import pytest

LESSONS = sorted((Path(__file__).parents[1] / "lessons").glob("*.ipynb"))
MACHINE_PATH = re.compile(r"/(?:home|Users|root|tmp|work|var|opt)/|\b[A-Z]:\\\w|site-packages")
FILE_ACCESS = re.compile(
    r"\bopen\(|\bPath\(|sys\.path|os\.chdir|^\s*(?:!|%(?:run|cd|load)\b)"
    r"|\b(?:read_\w+|loadtxt|genfromtxt|imread|savefig|to_csv|to_excel)\(\s*[rf]?[\"']",
    re.MULTILINE,
)


@pytest.fixture(scope="module", params=LESSONS, ids=lambda path: path.stem)
def path(request):
    return request.param


@pytest.fixture(scope="module")
def lesson(path):
    return nbformat.read(path, as_version=4)


def cells(lesson, kind):
    return [cell for cell in lesson.cells if cell.cell_type == kind]


def outputs(lesson):
    return [(cell, output) for cell in cells(lesson, "code") for output in cell.outputs]


def tags(cell):
    return cell.metadata.get("tags", [])


def test_is_small(path):
    assert path.stat().st_size < 1_000_000


def test_was_stored_after_a_run_from_top_to_bottom(lesson):
    nbformat.validate(lesson)
    counts = [cell.execution_count for cell in cells(lesson, "code")]
    assert counts == list(range(1, len(counts) + 1))
    assert lesson.metadata.kernelspec.name == "python3"
    assert "widgets" not in lesson.metadata, "store it with tools/store.py"
    for cell, output in outputs(lesson):
        assert not any("widget-view" in kind for kind in output.get("data", {})), cell.source


def test_has_no_error_and_no_warning_that_it_does_not_teach(lesson):
    for cell, output in outputs(lesson):
        assert output.output_type != "error", cell.source
        if output.get("name") == "stderr":
            assert "teaches-warning" in tags(cell), output.text


def test_holds_no_path_of_the_machine_that_ran_it(lesson):
    texts = [cell.source for cell in lesson.cells]
    for _, output in outputs(lesson):
        texts += [output.get("text", ""), output.get("data", {}).get("text/plain", "")]
    assert not [text for text in texts if MACHINE_PATH.search(text)]


def test_every_figure_has_a_description_of_its_own(lesson):
    for cell, output in outputs(lesson):
        data = output.get("data", {})
        if "image/png" in data:
            assert re.search(r'alt="[^"]{30,}"', data.get("text/html", "")), cell.source
            assert "ts.show(" in cell.source or "ts.widgets." in cell.source, cell.source


def test_shows_no_stray_object(lesson):
    for cell, output in outputs(lesson):
        data = output.get("data", {})
        if set(data) == {"text/plain"}:
            assert not re.match(r"\[?<\w|Text\(|np\.float", data["text/plain"]), cell.source


def test_relative_links_lead_somewhere(path, lesson):
    text = "\n".join(cell.source for cell in cells(lesson, "markdown"))
    prose = re.sub(r"```.*?```|`[^`]*`|\$\$.*?\$\$|\$[^$\n]*\$", "", text, flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", prose)
    assert not [target for target in targets if not (path.parent / unquote(target)).exists()]


def test_needs_no_file_beside_it(lesson):
    assert not [cell.source for cell in cells(lesson, "code") if FILE_ACCESS.search(cell.source)]


def test_nbval_compares_all_but_widgets(lesson):
    for cell in cells(lesson, "code"):
        assert "NBVAL" not in cell.source
        assert "nbval-skip" not in tags(cell)
        if "nbval-ignore-output" in tags(cell):
            assert "ts.widgets." in cell.source, cell.source

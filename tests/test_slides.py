"""The slides that tools/slides makes of the lessons. tests/browser/test_slides.py looks at them."""

import re
from functools import cache
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tools import store
from tools.sliders.cells import explorer_cells, widget_cells
from tools.slides.deck import Deck
from tools.slides.excerpts import BLOCK, PREDICT, excerpts, kind, sentences, word_count

LESSONS = sorted((Path(__file__).parents[1] / "lessons").glob("*.ipynb"))[1:]
PROSE = """## 2. A model

Nothing needs this. Take a walk with $c = 0.5$. Each step adds a shock:

$$y_t = y_{t-1} + e_t ,$$

where $e_t$ is noise. Its variance grows.

Is it stationary?

<details><summary>Answer</summary>

No.

</details>"""


@cache
def widgets():
    return widget_cells(), {cell.name for cell in explorer_cells()}


def slides_of(tmp_path, cell):
    nbformat.write(new_notebook(cells=[new_markdown_cell("# One"), cell]), tmp_path / "01.ipynb")
    return Deck(tmp_path / "01.ipynb", [], set()).slides


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda file: file.stem)
def test_a_deck_has_the_puzzle_each_widget_and_prediction_and_the_summary(lesson):
    slides = Deck(lesson, *widgets()).slides
    cells = nbformat.read(lesson, as_version=4).cells
    assert 12 <= 1 + len(slides) <= 25
    assert [slide.layout for slide in slides[:2]] == ["puzzle", "figure"]
    assert slides[-1].layout == "summary"
    recorded = {name for name in widgets()[1] if name.startswith(lesson.stem)}
    assert {slide.explorer for slide in slides if slide.explorer} == recorded
    predictions = sum(cell.source.count("<details") for cell in cells if PREDICT in cell.source)
    assert sum(bool(slide.answer and slide.try_it) for slide in slides) == predictions
    for slide in slides:
        prose = [block for block in BLOCK.findall(slide.text) if kind(block) == "paragraph"]
        assert word_count(" ".join(prose)) <= 90, slide.text
    notes = "\n\n".join(note for slide in slides for note in slide.notes)
    for cell in cells[1:]:
        if cell.cell_type == "markdown":
            assert all(b in notes for b in BLOCK.findall(cell.source) if kind(b) == "paragraph")


def test_a_sentence_does_not_end_inside_mathematics_code_brackets_or_bold():
    expected = ["Take $a. B$ and `x. Y`.", "**One. Two.**", "(Yes. No.)", "Is 0.5 small?"]
    assert sentences(" ".join(expected)) == expected


def test_an_equation_comes_with_its_introduction_and_the_end_of_its_sentence():
    equation, question = excerpts(PROSE, short=True)
    assert equation.text.split("\n\n") == [
        "Each step adds a shock:",
        "$$y_t = y_{t-1} + e_t ,$$",
        "where $e_t$ is noise.",
    ]
    assert (question.text, question.answer) == ("Is it stationary?", "No.")


@pytest.mark.parametrize(
    ("tags", "layouts"), [([], []), (["slide"], ["text", "vote"]), (["slide-2"], ["vote"])]
)
def test_tags_choose_the_slides_and_outlast_storing(tmp_path, tags, layouts):
    cell = new_markdown_cell(PROSE, metadata={"tags": tags})
    store.clean(notebook := new_notebook(cells=[cell]))
    slides = slides_of(tmp_path, notebook.cells[0])
    assert [(slide.layout, slide.title) for slide in slides] == [(x, "A model") for x in layouts]


@pytest.mark.parametrize(
    ("new_cell", "tag", "message"),
    [
        (new_markdown_cell, "slide-3", "it is tagged slide-3, but has 2 excerpts"),
        (new_markdown_cell, "slides", "slides is not like slide, slide-2"),
        (new_markdown_cell, "slide-0", "slide-0 is not like"),
        (new_code_cell, "slide", "a code cell needs a stored picture"),
    ],
)
def test_a_tag_that_makes_no_slide_is_an_error(tmp_path, new_cell, tag, message):
    with pytest.raises(ValueError, match=f"(?s)01.ipynb.*{re.escape(message)}"):
        slides_of(tmp_path, new_cell(PROSE, metadata={"tags": [tag]}))

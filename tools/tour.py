"""Remake docs/tour.md from what `ts.source` shows: ``python -m tools.tour``."""

from itertools import groupby
from pathlib import Path

import tsedu as ts
from tsedu.display.source import concepts

ROOT = Path(__file__).parents[1]
OPENING = """\
# A tour of the library

Each concept of the course is one plain function on NumPy arrays, in the folder `tsedu/concepts/`.
Here they all are, in the order of the lessons. The [API reference](api.md#the-small-library) lists
them by file, with examples. `ts.source("css")` shows any one in a notebook or a terminal.

This is the code that runs. A call such as `ts.acf(y)` checks your input, hands the bare values to
its function, and puts the dates back. Only simulation, conditional least squares and the exact
likelihood take [a faster route](methods.md#the-likelihood), and each says so below.

`Array` is an array of floats, and `@` is a sum of products. Coefficients come as `phi` and `theta`,
with any seasonal terms multiplied out. A result such as `YuleWalker` is a record of named values:
the answer, and the steps that `ts.explain` sets out.
"""


def section(name: str) -> str:
    source = ts.source(name)
    body = source._repr_markdown_().partition("\n\n")[2]
    place = f'`ts.source("{name}")`, in [`{source.file}`](../{source.file})'
    # The manual's `python` blocks are run, and these are excerpts.
    return f"### {concepts()[name].title}\n\n{place}\n\n{body.replace('```python', '```py')}\n"


def page() -> str:
    parts = [OPENING]
    for lesson, names in groupby(concepts(), lambda name: concepts()[name].lesson):
        (notebook,) = ROOT.glob(f"lessons/{lesson:02}_*.ipynb")
        parts += [f"## [Lesson {lesson}](../lessons/{notebook.name})\n", *map(section, names)]
    return "\n".join(parts)


if __name__ == "__main__":
    (ROOT / "docs" / "tour.md").write_text(page(), encoding="utf-8", newline="\n")

"""A small private set of five two-point questions and a written one, and ways to answer it."""

import csv
import json
import re

from click.testing import CliRunner

from tsedu.cli import main

SETUP = """import numpy as np
import tsedu as ts
from tsedu.grading import Exercises

ex = Exercises("quiz", student_id)"""


def solution(text):
    return f"### BEGIN SOLUTION\n{text}\n### END SOLUTION"


def hidden(text, shown=""):
    return f"### BEGIN HIDDEN\n{text}\n### END HIDDEN\n{shown}"


def markdown(text):
    return {"cell_type": "markdown", "metadata": {}, "source": text}


def code(text):
    return {
        "cell_type": "code",
        "metadata": {},
        "source": text,
        "outputs": [],
        "execution_count": None,
    }


QUIZ = [
    code('student_id = "author"'),
    code(SETUP),
    markdown("## The mean"),
    code('c, phi = ex.rng("mean").uniform([2, 0.5], [9, 0.8])'),
    code(solution("mu = c / (1 - phi)")),
    code(
        hidden('ex.number("mu", points=2).mistake(c, "That is the intercept.")', 'ex.check("mu")')
    ),
    markdown("**Solution.** Take expectations."),
    markdown("## The ACF"),
    code(solution("rho = phi ** np.arange(1, 5)")),
    code(hidden('ex.number("rho", points=2)', 'ex.check("rho")')),
    markdown("## Lag one"),
    code(
        "def lag_one(y):\n    ### BEGIN SOLUTION\n    z = y - y.mean()\n"
        "    return (z[1:] @ z[:-1]) / (z @ z)\n    ### END SOLUTION"
    ),
    code(
        hidden(
            'inputs = [(ex.rng("unseen").normal(5, 1, n),) for n in (11, 30)]\n'
            'ex.function("lag_one", inputs, examples=[(np.array([1.0, 2, 4]),)])',
            'ex.check("lag_one")',
        )
    ),
    markdown("## A hidden process"),
    code(
        hidden(
            'rng = ex.hidden_rng("mystery", secret="swordfish", variants=4)\n'
            "truth = ts.ARIMA(ar=[[0.8125], [0.3125, 0.5625]][rng.integers(2)])\n"
            'ex.hide("mystery", truth.simulate(300, seed=rng))',
            'y = ex.data("mystery")',
        )
    ),
    code(solution("p = 2 if ts.pacf(y, 2)[2] > 0.25 else 1")),
    code(hidden('ex.order("p", points=2).other_method(truth.order[0])', 'ex.check("p")')),
    markdown("## Its spread"),
    code(solution("spread = y.std()")),
    code(hidden('ex.number("spread", points=2)', 'ex.check("spread")')),
    markdown("## Why?"),
    code(solution('why = "The PACF cuts off."')),
    code(hidden('ex.written("why", points=3)', 'ex.check("why")')),
]

# By other routes than the key's.
RIGHT = {
    "mu": "mu = c * sum(phi**j for j in range(300))",
    "rho": "rho = [round(phi**k, 3) for k in (1, 2, 3, 4)]",
    "lag_one": "def lag_one(y):\n    z = y - np.mean(y)\n"
    "    return np.correlate(z, z, 'full')[len(y)] / np.sum(z**2)",
    "p": "r = ts.acf(y, 2)\np = 2 if (r[2] - r[1] ** 2) / (1 - r[1] ** 2) > 0.25 else 1",
    "spread": "spread = ts.acvf(y, 1)[0] ** 0.5",
    "why": 'why = "It cuts off."',
}


def dumps(cells, metadata=None):
    document = {"cells": cells, "metadata": metadata or {}, "nbformat": 4, "nbformat_minor": 4}
    return json.dumps(document)


def save(path, cells):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(dumps(cells), encoding="utf-8")
    return path


def place(cells, text):
    """The position of the first cell that contains `text`."""
    return next(i for i, cell in enumerate(cells) if text in "".join(cell["source"]))


def answered(handout, student_id="s001", **changes):
    """The handed-out cells, filled in rightly but for `changes`; None leaves a blank."""
    cells = json.loads(handout)["cells"]
    cells[0]["source"] = f"student_id = {student_id!r}"
    for name, source in (RIGHT | changes).items():
        for cell in cells:
            if source and re.search(
                rf"(?m)^({name} = (\.\.\.|r\")|def {name}\()", "".join(cell["source"])
            ):
                cell["source"] = source
    return cells


def tsedu(*arguments):
    return CliRunner().invoke(main, [str(a) for a in arguments], catch_exceptions=False)


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))

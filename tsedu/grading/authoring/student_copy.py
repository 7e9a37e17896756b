"""Make the students' notebook from a solution notebook."""

import ast
import itertools
import json
import re
from typing import Any

from tsedu.grading.checking.handout import Handout, public_form, version_indices
from tsedu.grading.checking.key import Key, Variant
from tsedu.grading.errors import GradingError
from tsedu.grading.notebooks.cells import FORMAT, Cell, digest

KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
QUESTION_METHODS = {"number", "function", "choice", "order", "formula", "forecast", "written"}


def student_cells(key: Key, variant: Variant) -> list[Cell]:
    """Return the key's cells without solutions, hidden blocks, outputs or the author's ID."""
    kinds = {name: question.kind for name, question in variant.questions.items()}
    cells = []
    for number, cell in enumerate(key.cells, 1):
        source = cell.student_source(kinds)
        if cell.kind == "code":
            source = re.sub(r"""(?m)^(student_id\s*=\s*)(".*?"|'.*?'|\d+)""", r'\1""', source)
        if source:
            cells.append(Cell(cell.kind, source, {"id": f"c{number}", **cell.raw}))
    return cells


def student_notebook(key: Key) -> tuple[str, list[str]]:
    """Return the text of the file to hand out, and any warnings for its author."""
    variant = key.solve_in_own_folder("")
    cells = student_cells(key, variant)
    _refuse_leaks(key, variant, cells)
    stored = [_cell_json(cell) for cell in cells]
    warnings = []
    if not key.is_bundled:
        position = next(i for i, cell in enumerate(cells) if cell.set_and_edition)
        stored.insert(position + 1, _handout_cell(cells[position], _make_handout(key, variant)))
        warnings = [
            f"{key.path.name}: {name!r} is drawn without a secret, so a student could work out "
            'its random numbers. Add secret="any phrase" to its hidden_rng.'
            for name, entry in variant.hidden.items()
            if not entry["secret"]
        ]
    document = {
        "cells": stored,
        "metadata": {
            "kernelspec": KERNEL,
            "language_info": {"name": "python"},
            "tsedu": {
                "format": FORMAT,
                "set": key.name,
                "edition": key.edition,
                "digest": digest("".join(cell["source"]) for cell in stored),
            },
        },
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(document, indent=1, ensure_ascii=False, sort_keys=True) + "\n", warnings


def _cell_json(cell: Cell) -> dict[str, Any]:
    stored = {
        "cell_type": cell.kind,
        "id": cell.raw["id"],
        "metadata": {},
        "source": cell.source.splitlines(keepends=True),
    }
    if cell.kind == "code":
        return stored | {"execution_count": None, "outputs": []}
    images = cell.raw.get("attachments") or {}
    shown = {name: image for name, image in images.items() if f"attachment:{name}" in cell.source}
    return stored | ({"attachments": shown} if shown else {})


def _refuse_leaks(key: Key, variant: Variant, cells: list[Cell]) -> None:
    """Raise if an answer, or a call that belongs in a hidden block, would be handed out."""
    solved = {
        name
        for cell in key.cells
        for block in cell.blocks
        if block.kind == "solution" and cell.kind == "code"
        for name in (cell if block.indent else block.code).assigned_names
    }
    if exposed := [name for name in variant.questions if name not in solved]:
        raise GradingError(
            f"{key.path.name}: {', '.join(exposed)} must be set between "
            "“### BEGIN SOLUTION” and “### END SOLUTION”."
        )
    variable = _exercises_variable(next(cell for cell in cells if cell.set_and_edition))
    private = "|".join([*QUESTION_METHODS, "hide", "hidden_rng"])
    pattern = rf"\b{variable}\.({private})\(|\.(mistake|accept|other_method)\("
    for cell in cells:
        if cell.kind == "code" and cell.tree is None:
            raise GradingError(
                f"{key.path.name}: this cell is not valid Python once its blocks are removed:\n"
                + cell.source
            )
        if cell.kind == "code" and (call := re.search(pattern, cell.source)):
            raise GradingError(
                f"{key.path.name}: “{call[0]}…)” would be handed out. "
                "Put it between “### BEGIN HIDDEN” and “### END HIDDEN”."
            )
        if cell.set_and_edition and f"{variable}.data(" in cell.source:
            raise GradingError(f"{key.path.name}: move {variable}.data(…) out of the set-up cell.")


def _exercises_variable(setup: Cell) -> str:
    """Return the name of the variable that holds the `Exercises` object, usually `ex`."""
    for node in ast.walk(setup.tree or ast.Module([], [])):
        match node:
            case ast.Assign(targets=[ast.Name(id=name)], value=ast.Call(func=called)):
                if ast.unparse(called).endswith("Exercises"):
                    return name
    raise GradingError('The set-up cell must have the line ex = Exercises("its name", student_id).')


def _make_handout(key: Key, variant: Variant) -> Handout:
    """Run the key for made-up IDs until it has made every version of the hidden data."""
    pools = {
        name: {"label": entry["label"], "versions": [None] * entry["variants"]}
        for name, entry in variant.hidden.items()
    }
    repeated: set[str] = set()  # data that came out the same for two IDs with one version
    for student_id in map(str, itertools.count()):
        if all(n in repeated and None not in pool["versions"] for n, pool in pools.items()):
            break
        indices = version_indices(pools, key.name, student_id)
        if all(n in repeated and pools[n]["versions"][indices[n]] is not None for n in pools):
            continue
        for name, data in key.solve_in_own_folder(student_id).data.items():
            known = pools[name]["versions"][indices[name]]
            if known is not None and json.dumps(known) != json.dumps(data):
                raise GradingError(
                    f"{key.path.name}: the data {name!r} must depend on nothing random but the "
                    "last hidden_rng made before it is hidden."
                )
            if known is not None:
                repeated.add(name)
            pools[name]["versions"][indices[name]] = data
    return Handout(_public_forms(key, variant), pools)


def _public_forms(key: Key, variant: Variant) -> dict[str, dict[str, Any]]:
    """Return each question's public form, without a size or options that vary by student."""
    forms = {name: public_form(question) for name, question in variant.questions.items()}
    for student_id in "1234":
        for name, question in key.solve_in_own_folder(student_id).questions.items():
            other, form = public_form(question), forms[name]
            if other["size"] != form["size"]:
                form["size"] = None
            if other["question"].get("options") != form["question"].get("options"):
                form["question"]["options"] = []
    return forms


def _handout_cell(setup: Cell, handout: Handout) -> dict[str, Any]:
    source = (
        "# @title Run this cell: it holds the data for this set. There is no need to read it.\n"
        f'{_exercises_variable(setup)}.load("{handout.dumps()}")  # fmt: skip  # noqa: E501'
    )
    collapsed = {"jupyter": {"source_hidden": True}, "cellView": "form"}  # JupyterLab, Colab
    return _cell_json(Cell("code", source, {"id": "tsedu-handout"})) | {"metadata": collapsed}

"""Rewrite a cell's code before it runs: record its assignments as working, and skip its plots."""

import ast
import contextlib
import copy
import itertools
import re
import sys
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

RECORDER = "_tsedu_record"  # the global name that traced code calls; see `recorder`
_FUNCTIONS = re.compile(r"((np|numpy|math)\.)?(sqrt|exp|log|cos|sin|arccos|abs|array)")
_SYMBOLS = {" ** ": "^", " * ": " × ", "np.sqrt": "√", "np.pi": "π", "np.array": "", "np.": ""}


class AssignmentTracer:
    """Rewrites the assignments on `lines` of a cell, in place, to record the value of each term.

    Each term is still evaluated exactly once. Its value is recorded under a number, its slot.
    """

    def __init__(self, tree: ast.Module, lines: set[int]) -> None:
        self._slot_count = 0
        self._steps: list[tuple[str, ast.expr, int]] = []  # name, formula and first slot
        self._trace_statements(tree.body, lines)

    def _trace_statements(self, body: list[ast.stmt], lines: set[int]) -> None:
        for line in body:
            match line:
                case ast.With(body=inner):
                    self._trace_statements(inner, lines)
                case ast.Assign([ast.Name(name)], value) if line.lineno in lines:
                    line.value = self._trace(name, value)
                case ast.Assign([ast.Tuple(names)], ast.Tuple(values)) if line.lineno in lines:
                    if not any(isinstance(item, ast.Starred) for item in [*names, *values]):
                        values[: len(names)] = map(self._trace, map(ast.unparse, names), values)

    def _trace(self, name: str, value: ast.expr) -> ast.expr:
        """Return `value`, rewritten to record each of its terms and then its result."""
        self._steps.append((name, copy.deepcopy(value), self._slot_count))
        return self._record(_map_terms(value, self._record))

    def _record(self, term: ast.expr) -> ast.expr:
        slot = ast.Constant(self._slot_count)
        self._slot_count += 1
        return ast.Call(ast.Name(RECORDER, ast.Load()), [slot, term], [])

    def working(self, recorded: dict[int, str]) -> str:
        """Return "name = formula = numbers = result" for each step whose result can be shown."""
        return "\n".join(line for step in self._steps for line in _step_lines(*step, recorded))


def recorder(recorded: dict[int, str]) -> Callable[[int, Any], Any]:
    """Return the function that traced code calls. It stores text, as arrays may change later."""

    def record(slot: int, value: Any) -> Any:
        recorded[slot] = _short_text(value)
        return value

    return record


def _map_terms(
    node: ast.expr, change: Callable[[ast.expr], ast.expr], loop_names: frozenset[str] = frozenset()
) -> ast.expr:
    """Replace each operand in an expression by `change(operand)`, unless it uses a loop's name."""
    match node:
        case ast.Constant() | ast.Starred():
            pass
        case ast.BinOp(left, operator, right) if not isinstance(operator, ast.MatMult):
            node.left, node.right = (_map_terms(x, change, loop_names) for x in (left, right))
        case ast.UnaryOp(operand=operand):
            node.operand = _map_terms(operand, change, loop_names)
        case ast.List(items) | ast.Tuple(items):
            items[:] = [_map_terms(item, change, loop_names) for item in items]
        case ast.Call(function, [argument], []) if _FUNCTIONS.fullmatch(ast.unparse(function)):
            node.args = [_map_terms(argument, change, loop_names)]
        case ast.ListComp(item, generators):
            targets = {name for generator in generators for name in _names(generator.target)}
            node.elt = _map_terms(item, change, loop_names | targets)
        case _ if not _names(node) & loop_names:
            return change(node)
    return node


def _names(node: ast.AST) -> set[str]:
    return {child.id for child in ast.walk(node) if isinstance(child, ast.Name)}


def _step_lines(name: str, formula: ast.expr, start: int, recorded: dict[int, str]) -> list[str]:
    slots = itertools.count(start)

    def with_value(term: ast.expr) -> ast.expr:
        text = recorded.get(next(slots))
        return ast.Name(f"({text})" if text.startswith("-") else text) if text else term

    forms = [ast.unparse(formula), ast.unparse(_map_terms(copy.deepcopy(formula), with_value))]
    if not (result := recorded.get(next(slots))):
        return []
    for code, symbol in _SYMBOLS.items():
        forms = [form.replace(code, symbol) for form in forms]
    bare_result = re.sub(r"[][() ]", "", result)
    forms = [form for form in dict.fromkeys(forms) if re.sub(r"[][() ]", "", form) != bare_result]
    if len(line := " = ".join([name, *forms, result])) <= 80:
        return [line]
    return [f"{'' if i else name:{len(name)}} = {form}" for i, form in enumerate([*forms, result])]


def _short_text(value: Any) -> str:
    """Return a number, a short string or up to 12 of them as text, and anything else as ""."""
    if isinstance(value, np.ndarray | pd.Series | np.generic) and value.ndim <= 1:
        value = np.asarray(value)[:13].tolist() if value.ndim else value.item()
    if isinstance(value, list | tuple):
        items = [_short_text(item) for item in value[:13]]
        return f"[{', '.join(items)}]" if all(items) and len(items) <= 12 else ""
    if isinstance(value, str | bool | int):
        return repr(value) if not isinstance(value, str) or len(value) <= 60 else ""
    return f"{value:z.5g}" if isinstance(value, float | complex) else ""


class SkipPlots(ast.NodeTransformer):
    """Replace each statement `ts.plot_…(a, b)` by `a, b`, since those may use random numbers."""

    def visit_Module(self, node: ast.Module) -> ast.Module:
        """Rewrite the top-level statements of a cell. Drawing would only cost time."""
        # A cell that uses pyplot may go on to work with the figure.
        uses_pyplot = any(isinstance(n, ast.Name) and n.id == "plt" for n in ast.walk(node))
        for line in node.body:
            match line:
                case ast.Expr(ast.Call(ast.Attribute(ast.Name("ts"), name), args, keywords)):
                    own_figure = not uses_pyplot and all(k.arg != "ax" for k in keywords)
                    if name in ("show", "use_style") or (name.startswith("plot_") and own_figure):
                        line.value = ast.Tuple([*args, *(k.value for k in keywords)], ast.Load())
        return ast.fix_missing_locations(node)


def _open_figures() -> set[int]:
    pyplot = sys.modules.get("matplotlib.pyplot")
    return set(pyplot.get_fignums()) if pyplot else set()


@contextlib.contextmanager
def closing_figures() -> Iterator[None]:
    """Close the figures opened in the `with` block, as a notebook does after each cell."""
    before = _open_figures()
    try:
        yield
    finally:
        for number in _open_figures() - before:
            sys.modules["matplotlib.pyplot"].close(number)

"""Skip and close figures when a notebook is run only for its variables, to save time."""

import ast
import contextlib
import sys
from collections.abc import Iterator


class SkipPlots(ast.NodeTransformer):
    """Replace each statement `ts.plot_…(a, b)` by `a, b`, since those may use random numbers."""

    def visit_Module(self, node: ast.Module) -> ast.Module:
        """Rewrite the top-level statements of a cell."""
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

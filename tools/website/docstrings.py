"""A Sphinx extension for docstrings that are written to be read as plain text."""

import inspect
import re
from collections.abc import Iterator
from typing import Any

from sphinx.application import Sphinx

from tsedu.core.text.blocks import Math
from tsedu.display.source import concepts

BUILT_BY_USERS = ("tsedu.ARIMA", "tsedu.grading.Exercises")
CODE_OR_MARKUP = re.compile(r"(``.*?``|`.*?`)|([|*]|_(?!\w))")
# Code and mathematics are matched first, and left alone. Then y_t and e^{iω}, but not max_p.
INDEX = re.compile(
    r'<(pre|code)\b.*?</\1>|<\w+ class="(?:math|pre).*?</|<[^>]*>'
    r"|(?<=[^\W\d_])(?<![A-Za-z_].)(?P<mark>[_^])(?P<index>\{[^}]*\}|(?:lags|[a-z]{1,2})(?![a-z_]))",
    re.DOTALL,
)


def escaped(lines: list[str]) -> Iterator[str]:
    """The bars of |x| and the like are mathematics, not reStructuredText. Examples stay as is."""
    in_example = False
    for line in lines:
        in_example = bool(line.strip()) and (in_example or line.lstrip().startswith(">>>"))
        yield line if in_example else CODE_OR_MARKUP.sub(lambda m: m[1] or f"\\{m[2]}", line)


def prepare(_app: Sphinx, what: str, _name: str, obj: Any, _options: Any, lines: list) -> None:
    lines[:] = [line for line in escaped(lines) if not line.startswith("Alias for field number")]
    if what in ("attribute", "property") and lines:
        # After an empty comment, "n: the values left" is not taken for a type and a description.
        lines[:0] = ["..", ""]


def typeset_concept(
    _app: Sphinx, _what: str, _name: str, obj: Any, _options: Any, lines: list
) -> None:
    """Set a concept's formulas as mathematics, as `ts.source` does."""
    for concept in concepts().values():
        if concept.function is obj:
            formulas = Math(*concept.formulas).markdown().strip("$\n").splitlines()
            block = [".. math::", "", *(f"   {line}" for line in formulas)]
            rest = "\n".join(lines[2 + len(concept.formulas) :])
            lines[2:] = [*block, *rest.replace("$", "").split("\n")]


def link_result(_app: Sphinx, _what: str, _name: str, obj: Any, _options: Any, lines: list) -> None:
    """Name the class that a function returns, where it is one of the library's own."""
    result = getattr(obj, "__annotations__", {}).get("return")
    if inspect.isclass(result) and result.__module__.startswith("tsedu."):
        lines += ["", f":rtype: ~{result.__module__}.{result.__name__}"]


def hide_constructor(
    _app: Sphinx, what: str, name: str, _obj: Any, _options: Any, signature: str | None, _: Any
) -> tuple[str, None] | None:
    """Users receive results and never build them, so their arguments would only distract."""
    is_result = what in ("class", "exception") and name not in BUILT_BY_USERS
    return ("", None) if is_result and signature else None


def drop_back_links(_app: Sphinx, page: str, _template: str, context: dict, _tree: Any) -> None:
    """Viewcode's links from code to reference break where only part of a module is exported."""
    if page.startswith("_modules/"):
        context["body"] = re.sub(r'<a class="viewcode-back".*?</a>\n?', "", context["body"])


def set_indices(_app: Sphinx, page: str, _template: str, context: dict, _tree: Any) -> None:
    """Set the subscripts and powers in a docstring's prose."""

    def typeset(match: re.Match[str]) -> str:
        if not match["mark"]:
            return match[0]
        tag = "sub" if match["mark"] == "_" else "sup"
        return f"<{tag}>{match['index'].strip('{}')}</{tag}>"

    if page.startswith("docs/api/"):
        context["body"] = INDEX.sub(typeset, context["body"])


def setup(app: Sphinx) -> dict[str, bool]:
    # Napoleon, which turns NumPy sections into markup, has priority 500.
    app.connect("autodoc-process-docstring", prepare, priority=400)
    app.connect("autodoc-process-docstring", typeset_concept, priority=550)
    app.connect("autodoc-process-docstring", link_result, priority=600)
    app.connect("autodoc-process-signature", hide_constructor)
    app.connect("html-page-context", drop_back_links, priority=400)
    app.connect("html-page-context", set_indices)
    return {"parallel_read_safe": True}

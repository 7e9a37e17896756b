"""Describe the public interface as JSON: python -m tests.released.interface > COMMIT.json

Run it once for each release. A file that it has written is never remade.
"""

import ast
import inspect
import json
import re
import textwrap
from contextlib import suppress
from pathlib import Path
from pkgutil import resolve_name

import click

from tools.website import reference
from tsedu import cli

ROOT = Path(__file__).parents[2]
IMPORT = re.compile(r"^from (tsedu[\w.]*) import (.+)$", re.MULTILINE)


def documented():
    """Each name in the API reference or imported by an example, and where it is found today."""
    entries = reference.ENTRY.finditer((ROOT / "docs" / "api.md").read_text(encoding="utf-8"))
    names = {entry["name"]: reference.full_name(entry) for entry in entries}
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]:
        for module, imported in IMPORT.findall(page.read_text(encoding="utf-8")):
            names |= {f"{module}.{name}": f"{module}.{name}" for name in imported.split(", ")}
    return names


def find(name):
    """A dotted name must be where it was. A bare one is a result, whose module may move."""
    return resolve_name(re.sub(r"^ts\.", "tsedu.", name) if "." in name else documented()[name])


def parameters(function):
    """Each as in a signature: `name` or `name=default`, with `*` before the keyword-only ones."""
    signature = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    stars = [p.kind for p in bare].count(inspect.Parameter.VAR_POSITIONAL)
    keyword = [str(p) for p in bare if p.kind >= p.KEYWORD_ONLY]
    return [str(p) for p in bare if p.kind < p.KEYWORD_ONLY] + ["*"] * (1 - stars) + keyword


def attributes(cls):
    """What the package's own classes define, annotate, or assign to `self`."""
    names = set()
    for base in cls.__mro__:
        if base.__module__.startswith("tsedu."):
            nodes = ast.walk(ast.parse(textwrap.dedent(inspect.getsource(base))))
            names |= {*vars(base), *inspect.get_annotations(base)} | {
                node.attr
                for node in nodes
                if isinstance(node, ast.Attribute)
                and isinstance(node.ctx, ast.Store)
                and ast.unparse(node.value) == "self"
            }
    return sorted(name for name in names if not name.startswith("_"))


def functions(module):
    """The public functions that a module defines, in their order there."""
    own = [f for f in vars(module).values() if getattr(f, "__module__", "") == module.__name__]
    return [f.__name__ for f in own if inspect.isfunction(f) and not f.__name__.startswith("_")]


def members(name):
    """The parameters of a name and of each of its methods; None for a plain attribute."""
    thing = find(name)
    found = {name: None}
    if inspect.ismodule(thing):
        return {f"{name}.{f}": parameters(getattr(thing, f)) for f in functions(thing)}
    if "." in name:  # a result is only ever returned, and a bare exception has no signature
        with suppress(ValueError):
            found[name] = parameters(thing)
    for attribute in attributes(thing) if inspect.isclass(thing) else []:
        member = getattr(thing, attribute, None)
        is_method = inspect.isfunction(member) or inspect.ismethod(member)
        found[f"{name}.{attribute}"] = parameters(member) if is_method else None
    return found


def options(command):
    """Each flag or argument of a command: how it is read, whether it is needed, its default."""
    found = {}
    for position, parameter in enumerate(command.params):
        info = parameter.to_info_dict()
        default = parameter.default if isinstance(parameter.default, str | int | float) else None
        for flag in parameter.opts + parameter.secondary_opts:
            found[flag if flag.startswith("-") else f"argument {position + 1}"] = {
                "reads": "flag" if info.get("is_flag") else info["type"]["param_type"],
                "choices": list(info["type"].get("choices", [])),
                "many": parameter.multiple or parameter.nargs == -1,
                "required": parameter.required,
                "default": default or None,
            }
    return found


def commands():
    names = cli.main.list_commands(click.Context(cli.main))
    return {"": options(cli.main)} | {name: options(cli.main.commands[name]) for name in names}


if __name__ == "__main__":
    interface = {"names": {name: members(name) for name in documented()}, "commands": commands()}
    parts = (
        f'"{part}": {{\n'
        + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items())
        + "\n}"
        for part, entries in interface.items()
    )
    print("{\n" + ",\n".join(parts) + "\n}")

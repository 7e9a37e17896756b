"""Turn the index in docs/api.md into reference pages, one for each of its sections."""

import inspect
import re
from pkgutil import resolve_name

import click

from tsedu import cli

ENTRY = re.compile(r"\[`(?P<name>[\w.]+)`\]\(\.\./(?P<file>tsedu/[\w/]+)\.py\)")
DESCRIBED = re.compile(r"^(\w+(?:, \w+)*) : ", re.MULTILINE)  # in a class's own docstring
LISTED_ELSEWHERE = "Periodogram, Parameters"  # the concepts' results that `ts.` functions return
# Other classes show all that they define.
MEMBERS = {
    "tsedu.grading.Exercises": [":members:", ":inherited-members:"],
    "tsedu.grading.Question": [":members: mistake, accept, other_method"],
    "tsedu.widgets.case_study.workbench.Workbench": [
        ":members: y, fit, forecast",
        ":undoc-members:",
    ],
}


def full_name(entry: re.Match[str]) -> str:
    """The importable name. A result class has no public one, so it goes by its module."""
    name = re.sub(r"^ts\.", "tsedu.", entry["name"])
    return name if "." in name else f"{entry['file'].replace('/', '.')}.{name}"


def directive(name: str) -> str:
    thing = resolve_name(name)
    if inspect.ismodule(thing):
        options = [":members:", ":undoc-members:", f":exclude-members: {LISTED_ELSEWHERE}"]
        return "\n   ".join([f"{heading(name, '-')}\n.. automodule:: {name}", *options]) + "\n"
    if not inspect.isclass(thing):
        return f".. autofunction:: {name}\n"
    described = ", ".join(DESCRIBED.findall(inspect.getdoc(thing) or ""))
    options = MEMBERS.get(name, [":members:", ":undoc-members:", f":exclude-members: {described}"])
    return "\n   ".join([f".. autoclass:: {name}", *options]) + "\n"


def heading(title: str, rule: str) -> str:
    return f"{title}\n{rule * len(title)}\n"


def command_help() -> list[str]:
    top = click.Context(cli.main, info_name="tsedu", terminal_width=80)
    blocks = []
    for name in cli.main.list_commands(top):
        command = cli.main.commands[name]
        lines = click.Context(command, top, name).get_help().splitlines()
        text = "".join(f"   {line}\n" for line in lines)
        blocks += [heading(f"tsedu {name}", "-"), f".. code-block:: text\n\n{text}"]
    return blocks


def pages(index: str) -> tuple[str, dict[str, str]]:
    """The index with its names linked to their entries, and each page's text by file name."""
    sections = {}
    for section in index.split("\n## ")[1:]:
        title = section.partition("\n")[0]
        entries = [directive(full_name(entry)) for entry in ENTRY.finditer(section)]
        blocks = command_help() if title == "Commands" else entries
        file = f"api/{title.lower().replace(' ', '-')}.rst"
        sections[file] = "\n".join([heading(title, "="), *blocks])
    return ENTRY.sub(lambda entry: f"[`{entry['name']}`](#{full_name(entry)})", index), sections

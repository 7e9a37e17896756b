"""Find the packages that this Python can import, without the folders of work around them."""

import functools
import json
import os
import site
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import tsedu

PACKAGE = Path(tsedu.__file__).resolve().parent


def site_folders() -> list[Path]:
    """Where pip installs: for this environment, any that it inherits, and the user."""
    user = [site.getusersitepackages()] if site.ENABLE_USER_SITE else []
    return [Path(folder) for folder in [*site.getsitepackages(), *user]]


def python_path() -> list[Path]:
    """The PYTHONPATH for a student: tsedu's checkout, and folders from `pip install --target`."""
    is_installed = any(PACKAGE.is_relative_to(folder.resolve()) for folder in site_folders())
    given = [Path(part).absolute() for part in os.environ.get("PYTHONPATH", "").split(os.pathsep)]
    return [*([] if is_installed else [PACKAGE.parent]), *filter(_holds_installs, given)]


def importable() -> Iterator[Path]:
    """Every folder that imports need, both as Python spells it and with its links followed."""
    sites = site_folders()
    for folder in {*sites, *_search_path(), *python_path()}:
        if folder in sites or _holds_installs(folder):
            found = [folder, *(path for path in folder.glob("*") if _is_linked_package(path))]
        else:  # an editable project, whose other files may be keys or marks
            found = [marker.parent for marker in folder.glob("*/__init__.py")]
        yield from found
        yield from (path.resolve() for path in found)


def _holds_installs(folder: Path) -> bool:
    """Whether pip has installed into this folder, and it is not also a place of work."""
    workplaces = [Path.home().resolve(), Path.cwd().resolve()]
    is_workplace = any(place.is_relative_to(folder.resolve()) for place in workplaces)
    return not is_workplace and any(folder.glob("*.dist-info"))


def _is_linked_package(path: Path) -> bool:
    return path.is_symlink() and (path / "__init__.py").is_file()


@functools.cache
def _search_path() -> list[Path]:
    """The `sys.path` of a new Python: what .pth files add, but not the working folder."""
    program = "import json, sys; print(); print(json.dumps(sys.path))"
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    printed = subprocess.check_output([sys.executable, "-P", "-c", program], env=variables)
    return [Path(folder) for folder in json.loads(printed.splitlines()[-1]) if folder]

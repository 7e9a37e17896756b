"""Runs in the browser, from python.js, as Python starts."""

import hashlib
import importlib
import io
import marshal
import sys
import sysconfig
import zipfile
from collections.abc import Callable
from contextlib import suppress
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType
from typing import Any

import js
import pyodide_js
from pyodide.ffi import JsException, jsnull, to_js

PACKAGES = str(Path(sysconfig.get_path("purelib")).resolve())  # it comes with two slashes


class OnFirstUse:
    """The last finder that an import asks. Pyodide itself sees only the imports in a cell."""

    def __init__(self) -> None:
        packages = pyodide_js.lockfile.packages.to_py().values()
        self.waiting = {module: package for package in packages for module in package["imports"]}

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        if name not in self.waiting:
            return None
        package, content = self.waiting[name], b""
        request = js.XMLHttpRequest.new()
        address = js.URL.new(package["file_name"], pyodide_js.lockfileBaseUrl)
        request.open("GET", address, False)  # an import cannot wait in any other way
        request.responseType = "arraybuffer"
        with suppress(JsException):
            request.send()
            content = request.response.to_bytes()
        if hashlib.sha256(content).hexdigest() != package["sha256"]:
            raise ImportError(
                f"Could not download {name}, which is fetched when it is first needed. "
                "Check your connection and try again. If that fails, reload the page."
            )
        zipfile.ZipFile(io.BytesIO(content)).extractall(PACKAGES)
        importlib.invalidate_caches()
        return PathFinder.find_spec(name)


class Bytecode:
    """Compiled modules, kept between starts: Pyodide would compile a thousand of them each time."""

    def __init__(self, kept: bytes, keep: Callable[[Any], None]) -> None:
        self.keep, self.changed = keep, False
        self.modules: dict[str, tuple[bytes, bytes]] = {}
        with suppress(EOFError, ValueError, TypeError):
            self.modules = marshal.loads(kept)

    def compile(self, source: bytes, path: str, *_: object, **__: object) -> CodeType:
        if not path.startswith(PACKAGES):
            return compile(source, path, "exec", dont_inherit=True)
        stamp = hashlib.sha256(sys.version.encode() + source).digest()
        if self.modules.get(path, [None])[0] != stamp:
            code = compile(source, path, "exec", dont_inherit=True)
            self.modules[path], self.changed = (stamp, marshal.dumps(code)), True
            return code
        return marshal.loads(self.modules[path][1])

    def save(self, *_: object) -> None:
        if self.changed:
            self.keep(to_js(marshal.dumps(self.modules)))
            self.changed = False


def with_nulls(value: Any) -> Any:
    """None would reach the page as undefined, and a widget would never hear of that change."""
    if isinstance(value, dict):
        return {name: with_nulls(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [with_nulls(item) for item in value]
    return jsnull if value is None else value


def start(kept: Any, keep: Callable[[Any], None]) -> None:
    bytecode = Bytecode(kept.to_bytes(), keep)
    SourceFileLoader.source_to_code = bytecode.compile
    sys.meta_path.append(OnFirstUse())

    shell = importlib.import_module("pyodide_kernel").ipython_shell
    comm = importlib.import_module("pyodide_kernel.comm").Comm
    publish = comm.publish_msg
    comm.publish_msg = lambda self, kind, data=None, **rest: publish(
        self, kind, with_nulls(data or {}), **rest
    )
    shell.Completer.use_jedi = False
    shell.events.register("post_run_cell", bytecode.save)
    # Each look in the notebook's folder is a message to the page, so look there last.
    sys.path.sort(key=lambda folder: folder == "")

    # Do the slow imports now, while the student reads, so that no notebook waits for them.
    for module in ("scipy.stats", "ipywidgets", "tsedu.grading.checking.exercises"):
        importlib.import_module(module)
    importlib.import_module("tsedu").fit  # noqa: B018
    # The first figure sets matplotlib up for notebooks. Each notebook starts from that state.
    pyplot = importlib.import_module("matplotlib.pyplot")
    pyplot.close(pyplot.figure())
    bytecode.save()

"""Runs in the browser: gives each notebook its own variables, inside the one Python they share.

Before each request, the state of the notebook that sent it is put in place, and that of the last
one is put aside. page/shared_python.js is the other half.
"""

import asyncio
import builtins
import copy
import gc
import math
import os
import random
import signal
import sys
import traceback
import warnings
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from types import FrameType, ModuleType
from typing import Any

import ipywidgets
import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from pyodide_kernel import ipython_shell as shell

import tsedu

DRIVE = "/drive"  # where JupyterLite mounts the student's files


@dataclass(frozen=True)
class State:
    """Something of which Python has one, and each notebook needs its own."""

    read: Callable[[], Any]  # gives a copy
    write: Callable[[Any], None]


def entries(table: dict, chosen: Callable[[Any, Any], bool] = lambda *_: True) -> State:
    """The entries of a dictionary, or those for whose key and value `chosen` is true."""

    def read() -> dict:
        return {key: value for key, value in dict.items(table) if chosen(key, value)}

    def write(saved: dict) -> None:
        for key in read().keys() - saved.keys():
            dict.pop(table, key)
        dict.update(table, saved)

    return State(read, write)


def attributes(owner: object, *names: str) -> State:
    def write(saved: list) -> None:
        for name, value in zip(names, saved, strict=True):
            setattr(owner, name, value)

    return State(lambda: [getattr(owner, name) for name in names], write)


def items(sequence: Any) -> State:
    """The contents of a list, or of a mapping that must be changed through its own methods."""

    def write(saved: Any) -> None:
        sequence.clear()
        (sequence.extend if isinstance(sequence, list) else sequence.update)(saved)

    return State(sequence.copy, write)


def is_public(name: str, value: object) -> bool:
    return not name.startswith("_") and not isinstance(value, ModuleType)


def is_students_module(_: str, module: object) -> bool:
    return str(getattr(module, "__dict__", {}).get("__file__")).startswith(f"{DRIVE}/")


def set_pandas_options(saved: dict) -> None:
    pd._config.config._global_config.update(copy.deepcopy(saved))


STATES = [
    attributes(shell, "user_module", "user_ns", "user_ns_hidden", "ns_table"),
    attributes(shell, "history_manager", "execution_count"),
    attributes(shell.displayhook, "_", "__", "___"),
    entries(shell.kernel.comm_manager.comms),
    entries(ipywidgets.widgets.widget._instances),
    attributes(ipywidgets.Widget, "_control_comm"),
    entries(mpl.rcParams),
    State(lambda: copy.deepcopy(pd._config.config._global_config), set_pandas_options),
    State(np.random.get_state, np.random.set_state),
    State(random.getstate, random.setstate),
    items(warnings.filters),
    items(sys.path),
    items(os.environ),
    entries(sys.modules, is_students_module),
    # A slip such as `plt.title = "Sales"` must stay in its notebook, and a restart must undo it.
    *(entries(vars(module), is_public) for module in (builtins, math, np, pd, plt, tsedu)),
]


@dataclass
class Notebook:
    folder: str
    saved: list  # a value for each of STATES, while another notebook is in place
    request: dict = field(default_factory=dict)  # its latest, to which its output is addressed


class Notebooks:
    def __init__(self, watch_permit: Callable[[str | None], None]) -> None:
        self.watch_permit = watch_permit
        self.at_the_start = [state.read() for state in STATES]
        self.open: dict[int, Notebook] = {}
        self.current: Notebook | None = None
        # A task that a cell leaves running inherits this, so its output still goes to its notebook.
        self.sender: ContextVar[Notebook] = ContextVar("sender")

    def receive(self, request: dict) -> None:
        """Make ready for a request, and free the notebooks that have been closed."""
        self.watch_permit(None)
        key, course = request["header"]["notebook"], request["course"]
        for closed in self.open.keys() - set(course["open"]):
            self.close(self.open.pop(closed))
        if key in self.open:
            self.switch_to(self.open[key])
        else:
            self.open[key] = self.new(f"{DRIVE}/{course['folder']}")
        self.open[key].request = request
        self.watch_permit(course["permit"])

    def switch_to(self, notebook: Notebook) -> None:
        self.sender.set(notebook)
        if notebook is self.current:
            return
        if self.current:
            self.current.saved = [state.read() for state in STATES]
            self.current.folder = os.getcwd()  # noqa: PTH109
        self.current = notebook
        for state, value in zip(STATES, notebook.saved, strict=True):
            state.write(value)
        # If the folder is gone, no file should be found, and least of all another notebook's.
        os.chdir("/tmp")
        with suppress(OSError):
            os.chdir(notebook.folder)
        sys.path_importer_cache.clear()
        warnings._filters_mutated()  # or a warning shown in one notebook is hidden in the next
        shell.init_sys_modules()
        shell.set_completer_frame()

    def new(self, folder: str) -> Notebook:
        notebook = Notebook(folder, self.at_the_start)
        self.switch_to(notebook)
        shell.init_create_namespaces()
        shell.history_manager = type(shell.history_manager)(shell=shell, parent=shell)
        shell.history_manager.outputs = defaultdict(list)  # IPython shares one among all histories
        shell.init_user_ns()
        shell.init_sys_modules()
        shell.set_completer_frame()
        np.random.seed()  # noqa: NPY002
        random.seed()
        return notebook

    def close(self, notebook: Notebook) -> None:
        self.switch_to(notebook)  # so that what is printed as its objects go is sent nowhere
        for task in asyncio.all_tasks():
            if task.get_context().get(self.sender) is notebook:
                task.cancel()
        ipywidgets.Widget.close_all()
        plt.close("all")
        shell.user_ns.clear()
        shell.history_manager.reset(new_session=False)
        shell.last_execution_result = sys.last_exc = sys.last_value = sys.last_traceback = None
        self.current, notebook.saved = None, []
        gc.collect()

    def interrupt(self, _: int, frame: FrameType | None) -> None:
        """Stop a cell's own code. An import, or the kernel itself, is left to finish first."""
        callers = [caller.f_globals for caller, _ in traceback.walk_stack(frame)]
        is_importing = any(names.get("__name__") == "importlib._bootstrap" for names in callers)
        if any(names is shell.user_ns for names in callers) and not is_importing:
            self.watch_permit(None)
            raise KeyboardInterrupt


def share(watch_permit: Callable[[str | None], None]) -> None:
    notebooks = Notebooks(watch_permit)
    # JupyterLite sets this attribute before each request, and reads it to address each output.
    type(shell.kernel)._parent_header = property(
        lambda _: notebooks.sender.get(notebooks.current).request,
        lambda _, request: notebooks.receive(request),
    )
    # The page revokes a permit when its request is done, too.
    shell.events.register("post_run_cell", lambda _: watch_permit(None))
    signal.signal(signal.SIGINT, notebooks.interrupt)

"""The program in a child process. It answers each line of JSON with one of its own.

A student's worker runs cells and reads variables, and is never trusted. A key's worker runs
solution notebooks, and stays alive so that its imports are done once for a class.
"""

import _thread
import ast
import contextlib
import functools
import gc
import json
import os
import re
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

# tsedu would import these on first use: inside a cell's time limit, under the memory limit, and
# after student code could have changed sys.path. NumPy and pandas come with `read_answer`.
import scipy.linalg
import scipy.special  # noqa: F401
from IPython.core.error import UsageError
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from tsedu.grading.checking.answers import read_answer
from tsedu.grading.checking.key import Key, process_state
from tsedu.grading.errors import GradingError, describe_error
from tsedu.grading.notebooks.cells import Cell
from tsedu.grading.notebooks.rewriting import SkipPlots, closing_figures

Message = dict[str, Any]

MAX_FILE_BYTES = 200 * 2**20

_read_key = functools.cache(Key)


class SilentShell(InteractiveShell):
    """IPython with magics and shell escapes, but no display, history or installer."""

    def showtraceback(self, *args: Any, **kwargs: Any) -> None:
        """Errors are reported by `run_cell`'s result."""

    showsyntaxerror = showtraceback

    def ask_exit(self) -> None:
        """Ignore `exit()`, since later questions are still to be graded."""

    def enable_matplotlib(self, gui: str | None = None) -> tuple[None, str]:
        """`%matplotlib` changes nothing: figures are not drawn."""
        return None, "agg"

    def enable_gui(self, gui: str | None = None) -> None:
        """There is no event loop to join."""

    def system(self, cmd: str) -> None:
        """Run `!command`, unless it would change the packages that the class is graded with."""
        if not re.search(r"\b(pip3?|conda|mamba|uv|apt(-get)?)\b.*\b(un)?install\b", cmd):
            self.system_piped(cmd)

    def run_line_magic(self, magic_name: str, line: str, _stack_depth: int = 1) -> Any:
        """Skip installers, and magics or extensions that only the student's Jupyter has."""
        if magic_name in ("pip", "conda", "mamba", "micromamba", "uv"):
            return None
        absent = ImportError if magic_name.endswith("load_ext") else UsageError
        with contextlib.suppress(absent):
            return super().run_line_magic(magic_name, line, _stack_depth + 1)
        return None

    def _tee(self, channel: str) -> Any:
        """Do not record printed output, as IPython 9 does: it could fill the memory."""
        return contextlib.nullcontext()


@contextlib.contextmanager
def time_limit(seconds: float) -> Iterator[threading.Event]:
    """Interrupt the code inside as Jupyter's stop button would, which keeps the variables."""
    expired = threading.Event()

    def interrupt() -> None:
        expired.set()
        if sys.platform == "win32":
            _thread.interrupt_main()
        else:  # a real signal also ends a sleep
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)

    def stop(*_: object) -> None:
        if expired.is_set():  # any other interrupt is a Ctrl-C that was meant for the grader
            raise KeyboardInterrupt

    signal.signal(signal.SIGINT, stop)
    timer = threading.Timer(seconds, interrupt)
    timer.daemon = True
    timer.start()
    try:
        yield expired
    except KeyboardInterrupt:
        expired.set()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, signal.SIG_IGN)


def failed_imports(source: str) -> list[str]:
    """Return the imports inside a `try` that fail here. The cell itself hides their errors."""
    tree = Cell("code", source).tree if "try" in source else None
    blocks = [node.body for node in ast.walk(tree or ast.Pass()) if isinstance(node, ast.Try)]
    failed = []
    for node in (node for block in blocks for line in block for node in ast.walk(line)):
        # Importing google.colab in a `try` is the usual way to ask whether this is Colab.
        if isinstance(node, ast.Import | ast.ImportFrom) and "colab" not in ast.unparse(node):
            try:
                exec(ast.unparse(node), {})
            except Exception:
                failed.append(ast.unparse(node))
    return failed


def student_service(memory_mb: int) -> Callable[[Message], Message]:
    """Set limits and start a shell. Return the function that answers a request."""
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (memory_mb * 2**20,) * 2)
        resource.setrlimit(resource.RLIMIT_FSIZE, (MAX_FILE_BYTES,) * 2)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    config = Config({"HistoryManager": {"enabled": False}})
    config.DisplayFormatter.active_types = ["text/plain"]
    shell = SilentShell.instance(config=config)
    shell.ast_transformers.append(SkipPlots())
    process_state.grading, process_state.data = True, {}

    def serve(request: Message) -> Message:
        if "data" in request:
            process_state.data = request["data"]
            return {}
        if getattr(sys.stdout, "closed", False):  # an earlier cell closed it
            sys.stdout = Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115
        reply: Message = {}
        with time_limit(request["seconds"]) as expired, closing_figures():
            if "read" in request:
                try:
                    reply["answer"] = read_answer(shell.user_ns, **request["read"])
                except Exception as error:
                    reply["answer"] = {"error": f"It could not be read: {describe_error(error)}"}
            else:
                outcome = shell.run_cell(request["run"], store_history=True)
                failure = outcome.error_before_exec or outcome.error_in_exec
                if failure is not None:
                    reply["error"] = describe_error(failure)
                    reply["exception"] = type(failure).__name__
                    failure.__traceback__ = None  # frees the memory that its frames hold
                elif failed := failed_imports(request["run"]):
                    reply["failed_imports"] = "; ".join(failed)
        if process_state.exercises is not None:
            reply["student_id"] = process_state.exercises._typed_id
            reply["stale"] = process_state.exercises._handout_differs(process_state.data)
        return reply | {"timeout": expired.is_set()}

    return serve


def serve_key(request: Message) -> Message:
    """Run a solution notebook for one student."""
    try:
        key = _read_key(Path(request["key"]), request["edition"])
        return asdict(key.solve_in_own_folder(request["student_id"]))
    except GradingError as error:
        return {"error": str(error)}


def main() -> None:
    """Answer requests on the original stdin and stdout, which notebook code cannot use."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    serve = serve_key if sys.argv[1] == "key" else student_service(int(sys.argv[2]))
    gc.freeze()
    gc.enable()
    null = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(null, descriptor)
    dumps, loads, pid = json.JSONEncoder().encode, json.JSONDecoder().decode, os.getpid()
    reply: Message = {"ready": True}
    while os.getpid() == pid:  # a copy made by os.fork() must not answer too
        replies.write(dumps(reply).encode("ascii") + b"\n")
        replies.flush()
        if not (line := requests.readline()):
            break
        reply = serve(loads(line.decode("ascii")))
    os._exit(0)  # wait for no thread that a notebook left running

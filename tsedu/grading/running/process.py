"""Talk to worker processes, within limits of time, memory and size, and end them cleanly."""

import contextlib
import json
import os
import queue
import re
import signal
import subprocess
import sys
import tempfile
import threading
import time
import uuid
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO, Any

import psutil

from tsedu.grading.checking.key import Key, Variant
from tsedu.grading.checking.questions import Question
from tsedu.grading.classwork.events import TroubleKind
from tsedu.grading.errors import GradingError

MAX_REPLY_BYTES = 32 * 2**20
MAX_PROCESSES = 64
START_SECONDS = 180

# -P keeps the working folder off the path: a stray numpy.py there must not be imported.
# Imports are most of a notebook's cost, and are quicker with the garbage collector off.
_PROGRAM = "import gc; gc.disable(); from tsedu.grading.running.worker import main; main()"
WORKER = [sys.executable, "-P", "-c", _PROGRAM]

WORKER_VARIABLES = {
    "MPLBACKEND": "agg",
    "PYTHONHASHSEED": "0",
    "PYTHONUTF8": "1",
    **dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1"),
}


# Each text follows a subject, as in "cell 3 crashed".
FAILURE_TEXTS: dict[TroubleKind, str] = {
    "crash": "crashed",
    "timeout": "ran out of time",
    "out_of_memory": "ran out of memory",
    "too_many_processes": "started too many processes",
    "answer_too_large": "gave too large an answer",
}


class WorkerLost(Exception):
    """The worker died or had to be killed. `kind` says why."""

    def __init__(self, kind: TroubleKind) -> None:
        super().__init__(FAILURE_TEXTS[kind])
        self.kind = kind


class StartFailed(GradingError):
    """No worker can run on this machine with these settings."""


class Cancelled(Exception):
    """Grading was interrupted."""


def _user_arguments(user: str | None) -> dict[str, Any]:
    """Return the arguments with which `Popen`, called by root, runs a process as `user`."""
    if user is None or sys.platform == "win32":
        return {}
    import pwd

    return {"user": user, "group": pwd.getpwnam(user).pw_gid, "extra_groups": []}


class Worker:
    """A child process that answers requests. Nothing that it sends is trusted."""

    def __init__(
        self,
        command: Sequence[str],
        environment: Mapping[str, str],
        cancelled: threading.Event,
        *,
        folder: Path | None = None,
        memory_mb: float = float("inf"),
        isolated: bool = False,
        user: str | None = None,
    ) -> None:
        self._cancelled, self._memory_mb, self._isolated = cancelled, memory_mb, isolated
        self._token = uuid.uuid4().hex
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (closed with the worker)
        self._process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            cwd=folder,
            env={**environment, **WORKER_VARIABLES, "TSEDU_WORKER": self._token},
            start_new_session=True,  # so Ctrl-C does not reach it; on Windows, see next line
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            **_user_arguments(user),
        )
        self._requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._replies: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._ready = False
        pipes = self._process.stdin, self._process.stdout
        threading.Thread(target=self._relay, args=pipes, daemon=True).start()

    def _relay(self, requests: IO[bytes], replies: IO[bytes]) -> None:
        """Write requests and read replies. It runs in a thread, as a stuck worker blocks both."""
        with contextlib.suppress(OSError), requests, replies:
            while True:
                self._replies.put(replies.readline(MAX_REPLY_BYTES))
                if not (request := self._requests.get()):
                    break
                requests.write(request)
                requests.flush()
        self._replies.put(b"")

    def wait_until_ready(self) -> None:
        """Wait for the worker to finish its imports. Raise `StartFailed` if it cannot."""
        if self._ready:
            return
        try:
            self._receive(START_SECONDS)
        except WorkerLost as lost:
            self._log.seek(0)
            log = self._log.read().decode(errors="replace").strip()
            last_line = f" Its last words: {log.splitlines()[-1][:300]}" if log else ""
            advice = self._advice(lost, log)
            raise StartFailed(
                f"The Python process for grading {lost} as it started.{advice}{last_line}"
            ) from None
        self._ready = True

    def _advice(self, lost: WorkerLost, log: str) -> str:
        """Return advice on a failed start, or "". `log` is what Python wrote to stderr."""
        memory_errors = r"MemoryError|out of memory|[Aa]llocat(e|ion)|failed to map"
        if lost.kind == "out_of_memory" or re.search(memory_errors, log):
            return " Raise --memory." if self._memory_mb < float("inf") else ""
        if self._isolated and re.search("ModuleNotFoundError|ImportError", log):
            return (
                " A package that it needs cannot be seen from the sandbox. Install tsedu in a "
                "virtual environment of its own, or use --sandbox off for work that you trust."
            )
        return ""

    def ask(self, request: Mapping[str, Any], seconds: float) -> dict[str, Any]:
        """Send a request and wait for the reply. Starting up does not count against `seconds`."""
        self.wait_until_ready()
        self._requests.put(json.dumps(request).encode("ascii") + b"\n")
        return self._receive(seconds)

    def _receive(self, seconds: float) -> dict[str, Any]:
        deadline = time.monotonic() + seconds
        while True:
            if self._cancelled.is_set():
                raise Cancelled
            try:
                line = self._replies.get(timeout=0.25)
                break
            except queue.Empty:
                self._enforce_limits(deadline)
        with contextlib.suppress(ValueError, RecursionError):
            if isinstance(reply := json.loads(line), dict):
                return reply
        raise WorkerLost("answer_too_large" if len(line) == MAX_REPLY_BYTES else "crash")

    def _enforce_limits(self, deadline: float) -> None:
        if self._process.poll() is not None:
            raise WorkerLost("crash")
        if time.monotonic() > deadline:
            raise WorkerLost("timeout")
        processes, used = self._process_tree(), 0
        if len(processes) > MAX_PROCESSES:
            raise WorkerLost("too_many_processes")
        for process in processes:
            with contextlib.suppress(psutil.Error):
                used += process.memory_info().rss
        if used > self._memory_mb * 2**20:
            raise WorkerLost("out_of_memory")

    def _process_tree(self) -> list[psutil.Process]:
        try:
            worker = psutil.Process(self._process.pid)
            return [worker, *worker.children(recursive=True)]
        except psutil.Error:
            return []

    def close(self) -> None:
        """End the worker, and every process that it started."""
        to_kill = self._process_tree() if self._process.returncode is None else []
        if not self._isolated:  # a child that detached itself still carries the worker's token
            for process in psutil.process_iter():
                with contextlib.suppress(psutil.Error, OSError):
                    if process.environ().get("TSEDU_WORKER") == self._token:
                        to_kill.append(process)
        if sys.platform != "win32":
            with contextlib.suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        for process in to_kill:
            with contextlib.suppress(psutil.Error):
                process.kill()
        self._process.wait()
        self._requests.put(b"")
        self._log.close()


class KeyWorkers:
    """A pool of processes that run keys and never student code. They start immediately."""

    def __init__(self, count: int, seconds: float, cancelled: threading.Event) -> None:
        self._seconds, self._cancelled = seconds, cancelled
        self._idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
        for _ in range(count):
            self._idle.put(self._start())

    def _start(self) -> Worker:
        return Worker([*WORKER, "key"], os.environ, self._cancelled)

    def solve(self, key: Key, student_id: str) -> Variant:
        """The questions and hidden data that `key` makes for one student."""
        worker = self._idle.get()
        try:
            request = {"key": str(key.path), "edition": key.edition, "student_id": student_id}
            reply = worker.ask(request, self._seconds)
        except WorkerLost as lost:
            worker.close()
            worker = self._start()
            raise GradingError(f"{key.path.name} {lost} for student_id {student_id!r}") from None
        finally:
            self._idle.put(worker)
        if "error" in reply:
            raise GradingError(reply["error"])
        questions = {name: Question(**reply["questions"][name]) for name in key.titles}
        return Variant(questions, reply["hidden"])

    def close(self) -> None:
        """End the processes."""
        while not self._idle.empty():
            self._idle.get().close()

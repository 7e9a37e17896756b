"""Runs `tsedu start` as a student would, for the tests that need a live JupyterLab."""

import os
import re
import subprocess
import sys
import sysconfig
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from shutil import which

import psutil

PATIENCE = 180  # seconds; only a failing test on a busy machine waits this long


def wait_until(condition, what):
    """Poll until `condition()` gives something true, and return that."""
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.05)
    return result


@dataclass
class Server:
    process: subprocess.Popen
    log: Path
    url: str  # as printed: the first page, with the token
    origin: str
    token: str


@contextmanager
def started(home, *arguments, **variables):
    """Run `tsedu start ARGUMENTS` in `home`, which also holds the user's Jupyter folders."""
    environment = {
        **os.environ,
        "JUPYTER_CONFIG_DIR": str(home / "config"),
        "JUPYTER_DATA_DIR": str(home / "data"),
        "IPYTHONDIR": str(home / "ipython"),
        "PYTHONUTF8": "1",
        **variables,
    }
    script = which("tsedu", path=sysconfig.get_path("scripts"))
    command = [script] if script else [sys.executable, "-m", "tsedu"]
    log = home / "start.log"
    with log.open("wb") as output:
        process = subprocess.Popen(
            [*command, "start", "--port", "0", *arguments],
            cwd=home,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
        )

    def address():
        text = log.read_text(encoding="utf-8")
        assert process.poll() is None, f"tsedu start ended early:\n{text}"
        return re.search(r"(http://[^/\s]+)\S*token=(\w+)(?=\s)", text)

    try:
        yield Server(process, log, *wait_until(address, "the address").group(0, 1, 2))
    finally:
        _end(process)


def _end(process):
    if process.poll() is not None:
        return
    # Windows has no polite way to end a process, so the kernels might be left behind.
    children = psutil.Process(process.pid).children(recursive=True)
    process.terminate()
    with suppress(subprocess.TimeoutExpired):
        process.wait(30)
    for leftover in [*children, process]:
        with suppress(psutil.NoSuchProcess):
            leftover.kill()
    process.wait()

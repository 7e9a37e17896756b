"""Start student code where it can reach nothing but Python and its own scratch folder."""

import functools
import os
import shutil
import site
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from tsedu import course
from tsedu.grading.running.packages import PACKAGE, importable, python_path, site_folders

SCRATCH = "/tmp/scratch"
SCRATCH_BYTES = 256 * 2**20

UNPROTECTED = (
    "Student code is NOT isolated ({reason}). It runs as you: it can read the key, the other "
    "submissions and your files, change them, and use the network. Time and memory are still "
    "capped. For isolation, grade on Linux with bubblewrap installed."
)

_SYSTEM = ["/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64"]
_SYSTEM += [f"/etc/{name}" for name in ("ld.so.cache", "alternatives", "fonts", "localtime")]
_NAMESPACES = ["--unshare-all", "--cap-drop", "ALL", "--die-with-parent", "--new-session"]
_KEPT_VARIABLES = ["PATH", "LD_LIBRARY_PATH", "SYSTEMROOT", "COMSPEC", "PATHEXT"]


@functools.cache
def obstacle() -> str:
    """Why there can be no sandbox here, or "" if there can."""
    if sys.platform != "linux":
        return "the sandbox needs Linux"
    if shutil.which("bwrap") is None:
        return "bubblewrap is not installed"
    trial = [*Sandbox([]).wrapper(), sys.executable, "-c", ""]
    result = subprocess.run(trial, capture_output=True, text=True, env=environment(SCRATCH))
    return f"bubblewrap cannot run here: {result.stderr.strip()[:200]}" if result.returncode else ""


@functools.cache
def _can_size_folders() -> bool:
    """Bubblewrap before 0.7 has no --size."""
    return "--size" in subprocess.run(["bwrap", "--help"], capture_output=True, text=True).stdout


def environment(home: str) -> dict[str, str]:
    """The few variables that a student's process gets, with or without the sandbox."""
    variables = {name: os.environ[name] for name in _KEPT_VARIABLES if name in os.environ}
    variables |= dict.fromkeys(["HOME", "USERPROFILE", "TMPDIR", "TEMP", "TMP"], home)
    variables["MPLCONFIGDIR"] = str(Path(home, ".matplotlib"))
    variables["PYTHONUSERBASE"] = site.getuserbase()
    if folders := python_path():
        variables["PYTHONPATH"] = os.pathsep.join(map(str, folders))
    return variables


def _interpreter_paths() -> Iterator[Path]:
    """What Python needs. Never a whole prefix, which may be a home or a project folder."""
    for prefix in {sys.prefix, sys.base_prefix}:
        yield from (Path(prefix, part) for part in ("bin", "lib", "lib64", "pyvenv.cfg"))
    link = Path(sys.executable)
    while link.is_symlink():
        yield link
        link = Path(os.path.normpath(link.parent / link.readlink()))
    yield link


class Sandbox:
    """Bubblewrap's arguments. `secrets` are hidden even if they lie inside Python's folders."""

    def __init__(self, secrets: Iterable[Path]) -> None:
        self._shown: list[Path] = []
        packages = {PACKAGE, *importable()}
        for path in sorted({*map(Path, _SYSTEM), *_interpreter_paths(), *packages}):
            if path.exists() and not any(path.is_relative_to(outer) for outer in self._shown):
                self._shown.append(path)
        # A second copy of tsedu, in an inherited environment, holds the solutions too.
        bundled = [path / part / "_course/solutions" for path in packages for part in ("", "tsedu")]
        hidden = [course.folder("solutions"), *bundled, Path.home(), *secrets]
        needed = [path.resolve() for path in [PACKAGE, *site_folders()]]
        self._secrets = {
            secret
            for secret in (path.resolve() for path in hidden)
            if not any(path.is_relative_to(secret) for path in needed)
        }

    def wrapper(self, files: Path | None = None) -> list[str]:
        """The start of a command line. What is in `files` appears in the scratch folder."""
        size = ["--size", str(SCRATCH_BYTES)] if _can_size_folders() else []
        command = [
            shutil.which("bwrap") or "bwrap",
            *_NAMESPACES,
            "--proc",
            "/proc",
            "--dev",
            "/dev",
        ]
        command += [*size, "--tmpfs", "/dev/shm", "--remount-ro", "/dev", *size, "--tmpfs", SCRATCH]
        for path in self._shown:
            command += ["--ro-bind", str(path), str(path)]
        for path in sorted(self._masks(), reverse=True):
            empty = (
                ["--tmpfs", str(path), "--remount-ro"]
                if path.is_dir()
                else ["--ro-bind", os.devnull]
            )
            command += [*empty, str(path)]
        for file in sorted(files.rglob("*")) if files else []:
            if files and file.is_file():
                command += ["--ro-bind", str(file), f"{SCRATCH}/{file.relative_to(files)}"]
        # As root, /proc/sys would be writable by ownership alone.
        command += ["--remount-ro", "/proc", "--remount-ro", "/"]
        return [*command, "--chdir", SCRATCH, "--"]

    def _masks(self) -> Iterator[Path]:
        """Every path inside the sandbox at which a secret would show."""
        for shown in self._shown:
            real = shown.resolve()
            for secret in self._secrets:
                if secret.is_relative_to(real) and secret.exists():
                    yield shown / secret.relative_to(real)

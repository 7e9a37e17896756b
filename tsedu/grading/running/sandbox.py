"""Start student code where it can reach only Python, a scratch folder and the data files."""

import contextlib
import functools
import json
import os
import re
import shutil
import site
import subprocess
import sys
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import tsedu
from tsedu.app import course

PACKAGE = Path(tsedu.__file__).resolve().parent
SCRATCH = "/tmp/scratch"
SCRATCH_BYTES = 256 * 2**20

_SYSTEM = ["/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64"]
_SYSTEM += [f"/etc/{name}" for name in ("ld.so.cache", "alternatives", "fonts", "localtime")]
_NAMESPACES = ["--unshare-all", "--cap-drop", "ALL", "--die-with-parent", "--new-session"]
_KEPT_VARIABLES = ["PATH", "LD_LIBRARY_PATH", "SYSTEMROOT", "COMSPEC", "PATHEXT"]
# Files are recognised by content, to catch copies and exports of a key, and classmates' work.
_ANSWERS = re.compile(
    rb"(?i:(#|<!--) *BEGIN[ _-]*(SOLUTION|HIDDEN))|\bExercises\("
    rb'|question,mark,out_of|"tsedu": "'
)


class Obstacle(NamedTuple):
    """Why the sandbox cannot be used, and what to do about it."""

    reason: str
    advice: str = "For isolation, grade on Linux with bubblewrap installed, and --sandbox auto."


@functools.cache
def find_obstacle() -> Obstacle | None:
    """Try the sandbox. Return what prevents its use on this machine, or None if it works."""
    if sys.platform != "linux":
        return Obstacle("the sandbox needs Linux")
    if shutil.which("bwrap") is None:
        return Obstacle("bubblewrap is not installed")
    trial = [*Sandbox([]).wrapper(), sys.executable, "-c", ""]
    result = subprocess.run(trial, capture_output=True, env=environment(SCRATCH))
    stderr = result.stderr.decode(errors="replace").strip()[:200]
    advice = (
        "AppArmor blocks it, as on Ubuntu 24.04. Give bwrap an AppArmor profile, or run "
        "`sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0`."
        if re.search("uid map: Permission denied|RTM_NEWADDR", stderr)
        else "It needs user namespaces: allow them in this system or container, or grade "
        "outside it."
    )
    return Obstacle(f"bubblewrap cannot run here: {stderr}", advice) if result.returncode else None


@functools.cache
def _can_size_folders() -> bool:
    """Bubblewrap before 0.7 has no --size."""
    return b"--size" in subprocess.run(["bwrap", "--help"], capture_output=True).stdout


def environment(home: str) -> dict[str, str]:
    """The few variables that a student's process gets, with or without the sandbox."""
    variables = {name: os.environ[name] for name in _KEPT_VARIABLES if name in os.environ}
    variables |= dict.fromkeys(["HOME", "USERPROFILE", "TMPDIR", "TEMP", "TMP"], home)
    variables["MPLCONFIGDIR"] = str(Path(home, ".matplotlib"))
    variables["PYTHONUSERBASE"] = site.getuserbase()
    if folders := _python_path():
        variables["PYTHONPATH"] = os.pathsep.join(map(str, folders))
    return variables


def _interpreter_paths() -> Iterator[Path]:
    """Yield the paths that Python needs, but no whole prefix: that may be a home folder."""
    for prefix in {sys.prefix, sys.base_prefix}:
        yield from (Path(prefix, part) for part in ("bin", "lib", "lib64", "pyvenv.cfg"))
    link = Path(sys.executable)
    while link.is_symlink():
        yield link
        link = Path(os.path.normpath(link.parent / link.readlink()))
    yield link


def _site_folders() -> list[Path]:
    """Return the site-packages of this environment, of any it inherits, and of the user."""
    user = [site.getusersitepackages()] if site.ENABLE_USER_SITE else []
    return [Path(folder) for folder in [*site.getsitepackages(), *user]]


def _python_path() -> list[Path]:
    """The PYTHONPATH for a student: tsedu's checkout, and folders from `pip install --target`."""
    is_installed = any(PACKAGE.is_relative_to(folder.resolve()) for folder in _site_folders())
    given = [Path(part).absolute() for part in os.environ.get("PYTHONPATH", "").split(os.pathsep)]
    return [*([] if is_installed else [PACKAGE.parent]), *filter(_holds_installs, given)]


def _import_folders() -> Iterator[Path]:
    """Yield the folders that imports need, both as written and with links resolved."""
    sites = _site_folders()
    for folder in {*sites, *_search_path(), *_python_path()}:
        if folder in sites or _holds_installs(folder):
            links = filter(Path.is_symlink, folder.glob("*"))
            found = [folder, *(link for link in links if (link / "__init__.py").is_file())]
        else:  # an editable project, whose other files may be keys or marks
            found = [marker.parent for marker in folder.glob("*/__init__.py")]
        yield from found
        yield from (path.resolve() for path in found)


def _holds_installs(folder: Path) -> bool:
    """Whether pip installed into this folder, and it holds neither the home nor the cwd."""
    workplaces = [Path.home().resolve(), Path.cwd().resolve()]
    is_workplace = any(place.is_relative_to(folder.resolve()) for place in workplaces)
    return not is_workplace and any(folder.glob("*.dist-info"))


@functools.cache
def _search_path() -> list[Path]:
    """The `sys.path` of a new Python: what .pth files add, but not the working folder."""
    program = "import json, sys; print(); print(json.dumps(sys.path))"
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    printed = subprocess.check_output([sys.executable, "-P", "-c", program], env=variables)
    return [Path(folder) for folder in json.loads(printed.splitlines()[-1]) if folder]


class Sandbox:
    """Bubblewrap's arguments. `secrets` are hidden even if they lie inside Python's folders."""

    def __init__(self, secrets: Iterable[Path]) -> None:
        self._mounted: list[Path] = []
        packages = {PACKAGE, *_import_folders()}
        for path in sorted({*map(Path, _SYSTEM), *_interpreter_paths(), *packages}):
            if path.exists() and not any(path.is_relative_to(outer) for outer in self._mounted):
                self._mounted.append(path)
        # A second copy of tsedu, in an inherited environment, holds the solutions too.
        bundled = [path / part / "_course/solutions" for path in packages for part in ("", "tsedu")]
        hidden = [course.folder("solutions"), *bundled, Path.home(), *secrets]
        needed = [path.resolve() for path in [PACKAGE, *_site_folders()]]
        self._secrets = {
            secret
            for secret in (path.resolve() for path in hidden)
            if not any(path.is_relative_to(secret) for path in needed)
        }

    def wrapper(self, files: Path | None = None) -> list[str]:
        """Return the prefix for a command. The contents of `files` go in the scratch folder."""
        size = ["--size", str(SCRATCH_BYTES)] if _can_size_folders() else []
        command = [shutil.which("bwrap") or "bwrap", *_NAMESPACES]
        command += ["--proc", "/proc", "--dev", "/dev"]
        command += [*size, "--tmpfs", "/dev/shm", "--remount-ro", "/dev", *size, "--tmpfs", SCRATCH]
        for path in self._mounted:
            command += ["--ro-bind", str(path), str(path)]
        for path in sorted(self._paths_to_hide(), reverse=True):
            if path.is_dir():
                command += ["--tmpfs", str(path), "--remount-ro", str(path)]
            else:
                command += ["--ro-bind", os.devnull, str(path)]
        for file in sorted(files.rglob("*")) if files else []:
            if files and file.is_file():
                command += ["--ro-bind", str(file), f"{SCRATCH}/{file.relative_to(files)}"]
        # As root, /proc/sys would be writable by ownership alone.
        command += ["--remount-ro", "/proc", "--remount-ro", "/"]
        return [*command, "--chdir", SCRATCH, "--"]

    def _paths_to_hide(self) -> Iterator[Path]:
        """Yield every path inside the sandbox at which a secret would be visible."""
        for mounted in self._mounted:
            real = mounted.resolve()
            for secret in self._secrets:
                if secret.is_relative_to(real) and secret.exists():
                    yield mounted / secret.relative_to(real)


def data_files(paths: Sequence[Path]) -> tuple[dict[Path, Path], list[Path]]:
    """Return the files that hold no answers, by their path from the notebook, and the rest."""
    given, withheld = {}, []
    for root in paths:
        for path, is_safe in _walk(root):
            if is_safe:
                given[Path(root.resolve().name, path.relative_to(root))] = path
            else:
                withheld.append(path)
    return given, withheld


def _walk(path: Path) -> Iterator[tuple[Path, bool]]:
    if _holds_answers(path):
        yield path, False
    elif path.is_dir():
        for inner in sorted(path.iterdir()):
            if not path.resolve().is_relative_to(inner.resolve()):  # a link that leads back up
                yield from _walk(inner)
    elif path.is_file():
        yield path, True


def _holds_answers(path: Path) -> bool:
    if not path.is_file():
        is_results = any((path / name).exists() for name in (".graded", "class.html"))
        return is_results or path.name in (".git", "__pycache__")
    with contextlib.suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return any(name.lower().endswith((".ipynb", ".zip")) for name in archive.namelist())
    return bool(_ANSWERS.search(path.read_bytes().replace(b"\0", b"")))  # UTF-16 too

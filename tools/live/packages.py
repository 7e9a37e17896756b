"""Choose the browser's Python packages, and write the lock file that tells Pyodide of them."""

import hashlib
import io
import json
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
CACHE = ROOT / "build" / "wheels"

# The entries of the official lock file that the course needs, and the sums of the runtime.
PYODIDE = json.loads((HERE / "pyodide.json").read_text(encoding="utf-8"))
RELEASE = f"https://cdn.jsdelivr.net/pyodide/v{PYODIDE['version']}/full/"
SUMS = PYODIDE["runtime"] | {p["file_name"]: p["sha256"] for p in PYODIDE["packages"].values()}

# The official lock loads both at once. Only saving a PDF needs the first, and nothing the second.
NOT_AT_THE_START = {"fonttools", "pytz"}
SOURCE_ONLY = {"odfpy"}


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def official_files(folder: Path) -> dict[str, bytes]:
    """What the course needs of a copy of Pyodide's release, each file with its official sum."""
    found = {name: (folder / name).read_bytes() for name in SUMS if (folder / name).is_file()}
    faults = [f"{name} is missing." for name in SUMS if name not in found]
    faults += [
        f"{name} has the wrong SHA-256." for name in found if digest(found[name]) != SUMS[name]
    ]
    if faults:
        opening = f"{folder} is not the official release of Pyodide {PYODIDE['version']}."
        raise click.ClickException("\n".join([opening, *faults]))
    return found


def pinned() -> tuple[dict[str, str], dict[str, str]]:
    """The versions in wheels.txt, by name: those loaded at the start, and those on first use."""
    parts = (HERE / "wheels.txt").read_text(encoding="utf-8").split("# Loaded on first use")
    first, later = (dict(re.findall(r"^(\S+)==(\S+)$", part, re.MULTILINE)) for part in parts)
    return first, later


def pip(*arguments: object) -> None:
    command = [sys.executable, "-m", "pip", *map(str, arguments), "--quiet", "--no-deps"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise click.ClickException(f"pip could not get what the live course needs.\n{done.stderr}")


def pure_wheels(versions: dict[str, str]) -> dict[str, Path]:
    """Each package's wheel, which pip fetches unless an earlier build left it in build/wheels."""

    def cached() -> dict[str, Path]:
        return {
            name: wheel
            for name, version in versions.items()
            for wheel in CACHE.glob(f"{name.replace('-', '_')}-{version}-*-none-any.whl")
        }

    missing = versions.keys() - cached().keys()
    CACHE.mkdir(parents=True, exist_ok=True)
    # A wheel enters the cache whole, as another build may be reading it.
    with TemporaryDirectory(dir=CACHE) as scratch:
        if wanted := [f"{name}=={versions[name]}" for name in missing - SOURCE_ONLY]:
            # Without "any", pip would prefer a wheel that is compiled for this machine.
            target = ["--platform", "any", "--python-version", PYODIDE["info"]["python"]]
            pip("download", "--only-binary", ":all:", *target, "--dest", scratch, *wanted)
        for name in missing & SOURCE_ONLY:
            pip("wheel", "--use-pep517", "--wheel-dir", scratch, f"{name}=={versions[name]}")
        for wheel in list(Path(scratch).iterdir()):
            wheel.replace(CACHE / wheel.name)
    return cached()


def archive(files: dict[str, bytes]) -> bytes:
    """A zip with no dates, so that an unchanged one stays in the students' browser caches."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as zipped:
        for name in sorted(files):
            zipped.writestr(zipfile.ZipInfo(name), files[name], zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def library(root: Path, files: Iterable[str]) -> bytes:
    """The package, with the answer keys that its check cells read, less their pictures."""
    contents = {}
    for name in files:
        if name.startswith("tsedu/") and "__pycache__" not in name:
            contents[name] = (root / name).read_bytes()
        elif re.fullmatch(r"solutions/(earlier/)?[^/]+\.ipynb", name):
            key = json.loads((root / name).read_bytes())
            for cell in key["cells"]:
                cell.get("outputs", []).clear()
            contents[f"tsedu/_course/{name}"] = json.dumps(key).encode()
    return archive(contents)


def served(folder: Path, name: str, file: str, content: bytes) -> dict[str, Any]:
    """Put a package on the site, and give its entry in the lock file."""
    # The sum is in the address, so that a browser never takes an earlier release's file for it.
    place = f"{digest(content)[:12]}/{file}"
    (folder / place).parent.mkdir(parents=True)
    (folder / place).write_bytes(content)
    tops = {re.split("[/.]", inner)[0] for inner in zipfile.ZipFile(folder / place).namelist()}
    return {
        "name": name,
        "version": file.split("-")[1] if file.endswith(".whl") else "0",
        "file_name": place,
        "sha256": digest(content),
        "imports": sorted(filter(str.isidentifier, tops)),
        "depends": [],
        "install_dir": "site",
        "package_type": "package",
        "unvendored_tests": False,
    }


def write_lock(folder: Path, release: str, tsedu: bytes, kernel: Iterable[Path]) -> list[str]:
    """Fill `folder` with our packages and the lock file, and name those to load at the start.

    `release` is the address of Pyodide's own files, or "" if they are in `folder` too.
    """
    first, later = pinned()
    wheels = pure_wheels(first | later) | {
        w.name.split("-")[0].replace("_", "-"): w for w in kernel
    }
    ours = {name: (wheel.name, wheel.read_bytes()) for name, wheel in wheels.items()}
    ours["tsedu"] = "tsedu.zip", tsedu

    entries = {name: served(folder, name, *package) for name, package in ours.items()}
    for name, entry in PYODIDE["packages"].items():
        depends = [other for other in entry["depends"] if other not in NOT_AT_THE_START]
        entries[name] = entry | {"file_name": release + entry["file_name"], "depends": depends}
    lock = {"info": PYODIDE["info"], "packages": entries}
    (folder / "pyodide-lock.json").write_text(json.dumps(lock, sort_keys=True), encoding="utf-8")
    return sorted(entries.keys() - later.keys() - NOT_AT_THE_START)

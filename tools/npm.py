"""Fetch the npm packages that the website serves or is tested with, and keep them in build/npm."""

import shutil
import subprocess
import tarfile
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

import click

CACHE = Path(__file__).resolve().parents[1] / "build" / "npm"
# The version of each package, and the SHA-256 of the archive that `npm pack` gives.
PINS = {
    "@fontsource-variable/source-serif-4": (
        "5.3.2",
        "6b6db345f62d6ea1fa123f170825cf59c1cfb581f385968cd0fe288de1cb3c65",
    ),
    "axe-core": ("4.14.1", "e6b0ce02b84d892e2e33e403485e7f3d6c29e2be6df65daf44d89ba564139745"),
    "reveal.js": ("5.2.1", "359b575dd51bbda32f89b2fd4c7dc46ad7389a805572158916c29252f7a27333"),
}


def archive(package: str) -> Path:
    """The package's archive, which is downloaded unless the right one is already kept."""
    version, checksum = PINS[package]
    kept = CACHE / f"{checksum}.tgz"
    if kept.exists() and sha256(kept.read_bytes()).hexdigest() == checksum:
        return kept
    if not (npm := shutil.which("npm")):
        raise click.ClickException(f"Fetching {package} needs npm. On Debian: apt-get install npm")
    CACHE.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=CACHE) as scratch:
        command = [npm, "pack", "--loglevel=error", f"{package}@{version}"]
        if subprocess.run(command, cwd=scratch, stdout=subprocess.DEVNULL).returncode:
            raise click.ClickException(f"npm could not fetch {package} {version}.")
        fetched = next(Path(scratch).glob("*.tgz"))
        if sha256(fetched.read_bytes()).hexdigest() != checksum:
            raise click.ClickException(f"{package} {version} does not have the pinned checksum.")
        fetched.replace(kept)
    return kept


def read(package: str, name: str) -> bytes:
    with tarfile.open(archive(package)) as files:
        return files.extractfile(f"package/{name}").read()


def copy(package: str, names: list[str], folder: Path) -> None:
    """Put these files of the package, and its licence, side by side in the folder."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in [*names, "LICENSE"]:
        (folder / Path(name).name).write_bytes(read(package, name))

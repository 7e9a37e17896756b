"""Keep each recording in build/sliders/, until the code or the call behind it changes."""

import hashlib
import os
import shutil
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from importlib.metadata import version
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

from tools.sliders.cells import HERE, ROOT, WidgetCell
from tools.sliders.recording import record

CACHE = ROOT / "build" / "sliders"
LIBRARIES = ("numpy", "scipy", "pandas", "matplotlib", "ipywidgets")
RECORDER = ("cells.py", "plan.py", "recording.py", "renderer.py", "states.py")
# No widget may import these (tests/test_imports.py).
UNRELATED = {"app", "grading", "cli.py", "__pycache__"}


@cache
def code_digest(package: Path = ROOT / "tsedu") -> str:
    """A hash of the package with its data, the recorder, and the versions of the libraries."""
    files = [
        file
        for file in sorted(package.rglob("*"))
        if file.is_file() and UNRELATED.isdisjoint(file.relative_to(package).parts)
    ]
    digest = hashlib.sha256(" ".join(map(version, LIBRARIES)).encode())
    for file in [*files, *(HERE / name for name in RECORDER)]:
        digest.update(file.name.encode() + file.read_bytes())
    return digest.hexdigest()


def key(cell: WidgetCell, *, thin: bool) -> str:
    parts = [code_digest(), cell.source, cell.options, thin]
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


def cached(cell: WidgetCell, *, thin: bool, root: Path = CACHE) -> Path:
    """The folder of the cell's recording, which is made if it is missing or out of date."""
    parent = root / ("thin" if thin else "full") / cell.name
    folder = parent / key(cell, thin=thin)
    if not folder.exists():
        shutil.rmtree(parent, ignore_errors=True)
        parent.mkdir(parents=True)
        # The folder gets its name last, so that a build that was stopped leaves none half made.
        with TemporaryDirectory(dir=parent) as scratch:
            (unfinished := Path(scratch, "frames")).mkdir()
            record(cell, unfinished, thin=thin)
            unfinished.rename(folder)
    return folder


def recordings(cells: list[WidgetCell], *, thin: bool, jobs: int | None) -> list[Path]:
    """The folder of each cell's recording. `jobs` counts the processes; None is one a core."""
    if jobs == 1:
        return [cached(cell, thin=thin) for cell in cells]
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the processes already use every core
    with ProcessPoolExecutor(jobs, get_context("spawn")) as pool:
        return list(pool.map(partial(cached, thin=thin), cells))

"""Time `tsedu grade` on a class, against bare nbclient running the same notebooks in turn.

python benchmarks/grading.py [--size 60] [--large 600] [--set 03_autoregression] [--jobs 2]

Times are wall-clock, since the point is to use both cores: run this on a quiet machine.
"""

import argparse
import csv
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import nbformat
import psutil
from nbclient import NotebookClient

from tsedu.grading.checking.key import Key, bundled_key
from tsedu.grading.running import sandbox

ONE_THREAD = dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1")


def write_class(key: Key, folder: Path, size: int) -> list[Path]:
    """Notebooks as good students hand them in: right answers, each under another ID."""
    folder.mkdir()
    for number in range(size):
        cells = []
        for cell in key.cells:
            dropped = "hidden" if cell.kind == "code" else "solution"
            source = "\n".join(line for b in cell.blocks if b.kind != dropped for line in b.lines)
            source = re.sub(r"(?m)^student_id = .*", f'student_id = "s{number:04}"', source)
            make = (
                nbformat.v4.new_code_cell if cell.kind == "code" else nbformat.v4.new_markdown_cell
            )
            cells += [make(source)] if source else []
        nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / f"s{number:04}.ipynb")
    return sorted(folder.iterdir())


def resident_mb(processes: list[psutil.Process]) -> float:
    total = 0
    for process in processes:
        try:
            total += process.memory_info().rss
        except psutil.NoSuchProcess:
            continue
    return total / 2**20


def time_grader(folder: Path, jobs: int) -> tuple[float, float]:
    """Seconds for the whole command, and the peak memory of all its processes together."""
    out = folder.with_name(f"{folder.name}-results")
    command = [sys.executable, "-m", "tsedu", "grade", str(folder), "--out", str(out)]
    started, peak = time.perf_counter(), 0.0
    with psutil.Popen([*command, "--jobs", str(jobs)], stdout=subprocess.DEVNULL) as grader:
        while grader.poll() is None:
            peak = max(peak, resident_mb([grader, *grader.children(recursive=True)]))
            time.sleep(0.2)
    seconds = time.perf_counter() - started
    with (out / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
        full = sum(r["score"] == r["max_score"] != "0" for r in csv.DictReader(file))
    if full != len(list(folder.iterdir())):
        raise SystemExit(f"Only {full} notebooks got full marks, so the timing means nothing.")
    return seconds, peak


def time_nbclient(paths: list[Path]) -> float:
    started = time.perf_counter()
    for path in paths:
        NotebookClient(nbformat.read(path, as_version=4), kernel_name="python3").execute()
    return time.perf_counter() - started


def main(arguments: Sequence[str] = ()) -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--size", type=int, default=60, help="students in the class")
    parser.add_argument(
        "--large", type=int, default=600, help="students for the scaling check; 0 skips it"
    )
    parser.add_argument("--set", default="03_autoregression", help="a bundled set")
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args(arguments)
    key = bundled_key(options.set) or parser.error(f"there is no set {options.set}")
    os.environ.update(ONE_THREAD)
    os.environ.pop("GITHUB_STEP_SUMMARY", None)

    with tempfile.TemporaryDirectory() as scratch:
        paths = write_class(key, Path(scratch, "class"), options.size)
        seconds, memory = time_grader(Path(scratch, "class"), options.jobs)
        bare = time_nbclient(paths)
        isolation = "no sandbox" if sandbox.find_obstacle() else "in the sandbox"
        print(f"Grading {options.size} students on {key.name}, {options.jobs} jobs, {isolation}")
        print(f"  tsedu grade    {seconds:7.1f} s, peak memory {memory:.0f} MB")
        print(f"  bare nbclient  {bare:7.1f} s")
        print(f"  ratio          {seconds / bare:7.2f}   (target: at most 0.2)", flush=True)
        if options.large:
            write_class(key, Path(scratch, "large"), options.large)
            large_seconds, large_memory = time_grader(Path(scratch, "large"), options.jobs)
            growth = (large_seconds / options.large) / (seconds / options.size)
            print(
                f"Grading {options.large}: {large_seconds:.1f} s, peak memory {large_memory:.0f} MB"
            )
            print(f"  time a student {growth:7.2f} times that of {options.size} (linear: about 1)")
            print(f"  peak memory    {large_memory / memory:7.2f} times (flat: about 1)")


if __name__ == "__main__":
    main(sys.argv[1:])

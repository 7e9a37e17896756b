"""`import tsedu` in a new process, against importing only the libraries that it stands on."""

import subprocess
import sys
from statistics import median

PEER = "import numpy, pandas, scipy.linalg, scipy.special"
# Names load on first use, so the second is what a user waits for before a first result.
OURS = "import tsedu", "from tsedu import acf, fit"
ROUNDS = 15


def cpu_seconds(statement: str) -> float:
    code = f"from time import process_time as t; start = t(); {statement}; print(t() - start)"
    return float(subprocess.check_output([sys.executable, "-c", code]))


def main() -> None:
    rounds = [[cpu_seconds(statement) for statement in (PEER, *OURS)] for _ in range(ROUNDS)]
    peer, *ours = map(median, zip(*rounds, strict=True))
    print(f"{PEER}: {peer:.2f} s")
    for statement, seconds in zip(OURS, ours, strict=True):
        print(f"{statement}: {seconds:.2f} s; ratio {seconds / peer:.2f}")

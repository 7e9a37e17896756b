"""`python -m tsedu.grading.gradescope ROOT [USER]`, which every released autograder zip runs."""

import sys
from pathlib import Path

from tsedu.grading.platforms.autograder import run

if __name__ == "__main__":
    run(Path(sys.argv[1]).resolve(), *sys.argv[2:3])

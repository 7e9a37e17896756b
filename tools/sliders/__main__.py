"""Estimate what a full recording costs: ``python -m tools.sliders [NAME ...]``.

The website's build does the recording. This records a few frames, to help in setting `states`.
"""

import random
import sys
from time import process_time

from tools.sliders.cells import WidgetCell, explorer_cells
from tools.sliders.plan import Plan
from tools.sliders.recording import CHUNK_FRAMES, in_order, pack, record_frames
from tools.sliders.states import Recorder

RUNS, RUN_LENGTH = 6, CHUNK_FRAMES // 5


def estimate(cell: WidgetCell) -> tuple[int, float, float]:
    """The number of states, the CPU seconds and the megabytes. Short runs overstate the size."""
    start = process_time()
    recorder = Recorder(cell)
    states = in_order(recorder, Plan(recorder, thin=False).states)
    planning, seconds, size, count = process_time() - start, 0.0, 0, 0
    for first in random.Random(0).sample(range(len(states) - 1), min(RUNS, len(states) - 1)):
        recorder.frame(states[first])  # not timed: it has a jump that a whole recording does not
        start = process_time()
        frames = record_frames(recorder, set(states[first + 1 :][:RUN_LENGTH]))
        size += len(pack(list(frames.values())))
        seconds += process_time() - start
        count += len(frames)
    return len(states), planning + seconds * len(states) / count, size * len(states) / count / 1e6


def main(names: list[str]) -> None:
    cells = [c for c in explorer_cells() if not names or any(name in c.name for name in names)]
    if not cells:
        sys.exit(f"No lesson has an explorer named {' or '.join(names)}.")
    row, results = "{:45}{:>8,} states{:>7.0f} s{:>7.1f} MB", []
    for cell in cells:
        results.append(estimate(cell))
        print(row.format(cell.name, *results[-1]), flush=True)
    print(row.format("In all", *map(sum, zip(*results, strict=True))))


if __name__ == "__main__":
    main(sys.argv[1:])

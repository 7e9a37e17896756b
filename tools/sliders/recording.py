"""Record an explorer's frames, and write them as the files that the player fetches.

index.gz            the controls, every stored state and its chunk, the styles and the glyphs
background-N.gz     the shapes that do not move
chunk-N.gz          the frames of some neighbouring states

Each is gzipped JSON, since a static host may not compress what it serves.
"""

import gzip
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from tools.sliders.cells import WidgetCell
from tools.sliders.plan import Plan
from tools.sliders.renderer import UNITS_PER_PIXEL, Table, to_json
from tools.sliders.states import SAMPLE, Frame, Recorder, State

CHUNK_FRAMES, CHUNK_BYTES = 80, 40_000
# The parts of the game's status that depend on earlier answers. player/game.js puts them back.
VERDICT_AND_SCORE = re.compile(r"^(Right!|No\.) | Score: 1 of 1\.$| Score: 0 of 1\.$")


def compress(text: str) -> bytes:
    return gzip.compress(text.encode(), compresslevel=6, mtime=0)


def in_order(recorder: Recorder, states: set[State]) -> list[State]:
    """Sort states so that the controls which may redraw the background change least often."""
    sizes = {axis: len(control.values) for axis, control in enumerate(recorder.controls)}
    menus = [axis for axis in sizes if recorder.controls[axis].kind != "slider"]
    slow = [SAMPLE, *menus, *(axis for axis in sizes if sizes[axis] <= 6)]
    return sorted(states, key=lambda state: ([state[axis] for axis in slow], state))


def record_frames(recorder: Recorder, states: set[State]) -> dict[State, Frame]:
    frames = {}
    for state in in_order(recorder, states):
        try:
            frame = recorder.frame(state)
        except (ValueError, ArithmeticError) as error:
            # Python has no picture for this setting either, so the page passes over it.
            if state == recorder.opening:
                raise
            place = f"{recorder.cell.name} at {recorder.settings(state)}"
            print(f"Not recorded: {place}. {error}", file=sys.stderr)
            continue
        if "rounds" in recorder.cell.options:
            frame = frame._replace(status=VERDICT_AND_SCORE.sub("", frame.status))
        frames[state] = frame
    return frames


def pack(frames: list[Frame]) -> bytes:
    shapes = Table()
    rows = [frame._replace(shapes=list(map(shapes.number, frame.shapes))) for frame in frames]
    return compress(f'{{"shapes":{shapes.to_json()},"frames":{to_json(rows)}}}')


def chunks(states: list[State], frames: dict[State, Frame]) -> Iterator[tuple[list[State], bytes]]:
    """Halve the states until each part is small, so that a move in any direction fetches little."""
    if len(states) <= CHUNK_FRAMES:
        packed = pack([frames[state] for state in states])
        if len(packed) <= CHUNK_BYTES or len(states) == 1:
            yield states, packed
            return
    positions = [sorted(set(column)) for column in zip(*states, strict=True)]
    axis = max(range(len(positions)), key=lambda axis: len(positions[axis]))
    if len(positions[SAMPLE]) > 1:
        axis = SAMPLE
    middle = positions[axis][len(positions[axis]) // 2]
    yield from chunks([state for state in states if state[axis] < middle], frames)
    yield from chunks([state for state in states if state[axis] >= middle], frames)


def describe_buttons(plan: Plan) -> Iterator[dict[str, Any]]:
    recorder = plan.recorder
    for name, widget in recorder.buttons.items():
        button: dict[str, Any] = {"name": name, "label": widget.description}
        if name in recorder.result_buttons:
            button["result"] = recorder.result_buttons.index(name) + 1
        elif name in plan.jumps:
            names = [control.name for control in recorder.controls]
            button["reads"] = list(map(names.index, recorder.moving_buttons[name]))
            button["targets"] = plan.jumps[name]
        yield button


def record(cell: WidgetCell, folder: Path, *, thin: bool) -> None:
    """Write the cell's recording into a folder that exists."""
    recorder = Recorder(cell)
    plan = Plan(recorder, thin=thin)
    frames, canvas = record_frames(recorder, plan.states), recorder.canvas
    states_by_chunk = []
    for number, (states, packed) in enumerate(chunks(sorted(frames), frames)):
        (folder / f"chunk-{number}.gz").write_bytes(packed)
        states_by_chunk.append(list(zip(*states, strict=True)))  # columns compress better than rows
    for background, number in canvas.backgrounds.numbers.items():
        (folder / f"background-{number}.gz").write_bytes(compress(str(background)))
    index = {
        "description": recorder.explorer.description,
        "size": [UNITS_PER_PIXEL * canvas.renderer.width, UNITS_PER_PIXEL * canvas.renderer.height],
        "controls": [
            {"name": c.name, "label": c.label, "kind": c.kind, "texts": c.texts}
            for c in recorder.controls
        ],
        "buttons": list(describe_buttons(plan)),
        "isGame": "rounds" in cell.options,
        "opening": recorder.opening,
        "chunks": states_by_chunk,
    }
    styles, glyphs = canvas.renderer.styles.to_json(), canvas.renderer.glyphs.to_json()
    text = f'{to_json(index)[:-1]},"styles":{styles},"glyphs":{glyphs}}}'
    (folder / "index.gz").write_bytes(compress(text))

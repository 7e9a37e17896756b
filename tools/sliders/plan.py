"""Choose the states to record, when there are too many to record them all.

A line is a set of states that differ in one control. The player moves a control along a line, and
if none passes through the present state, it goes to the nearest that does and says so.
"""

from collections.abc import Iterable, Iterator
from itertools import combinations, product
from math import prod
from typing import Any

from tools.sliders.states import PRESSED, SAMPLE, Recorder, State, moved

SAMPLES = 4
THIN_STOPS = 11
DEFAULT_STATES = 2000


def moves(prompt: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """Each (control, value) of a prompt in explorers.toml, in order."""
    for step in prompt["moves"]:
        for name, values in step.items():
            for value in values if isinstance(values, list) else [values]:
                yield name, value


class Plan:
    """The states of one explorer to record, and where its moving buttons lead."""

    def __init__(self, recorder: Recorder, *, thin: bool) -> None:
        self.recorder, self.thin = recorder, thin
        self.controls, self.opening = recorder.controls, recorder.opening
        self.axes = range(len(self.controls))
        self.samples = range(SAMPLES if "new_sample" in recorder.buttons else 1)
        self.states = {self.opening}
        self.visited = [self.opening]  # where the prompts take a reader
        self.pauses = [self.opening]  # where each prompt leaves them

        prompts = recorder.cell.options.get("prompts", {}).values()
        self.named = [move for prompt in prompts for move in moves(prompt) if move[1] != "every"]
        for prompt in prompts:
            self.pauses.append(self.follow(prompt, self.pauses[-1]))
            if not thin:
                self.follow(prompt, self.opening)  # for a reader who skips the earlier ones
        self.add_lines([self.opening])
        self.add_samples(self.pauses)
        if rounds := recorder.cell.options.get("rounds"):
            self.add_game(rounds["thin" if thin else "full"])
        elif not thin:
            self.fill(recorder.cell.options.get("states", DEFAULT_STATES))
        self.add_results(self.pauses[-1:] if thin else self.pauses)
        self.jumps = self.add_jumps()

    def stops(self, axis: int, count: int) -> list[int]:
        """About `count` evenly spaced positions, with both ends and the opening one."""
        size, opening = len(self.controls[axis].values), self.opening[axis]
        if self.controls[axis].kind != "slider" or count >= size:
            return list(range(size))
        stride = -(-(size - 1) // (count - 1))
        inner = [
            i for i in range(opening % stride, size, stride) if min(i, size - 1 - i) > stride / 3
        ]
        return sorted({0, *inner, opening, size - 1})

    def add_line(self, state: State, axis: int, *, whole: bool) -> None:
        """A line that is not whole still has every value that a prompt names."""
        control = self.controls[axis]
        stops = self.stops(axis, len(control.values) if whole else THIN_STOPS)
        stops += [control.position(value) for name, value in self.named if name == control.name]
        self.states |= {state, *(moved(state, axis, position) for position in stops)}

    def add_lines(self, states: Iterable[State], budget: float = float("inf")) -> None:
        """Add a line through each state for each control, while the budget lasts."""
        for state in dict.fromkeys(states):
            if len(self.states) > budget:
                return
            # The opening lines are all kept, so that every control has one.
            disabled = [] if state == self.opening else self.recorder.frame(state).disabled
            for axis in self.axes:
                if self.controls[axis].name not in disabled:
                    self.add_line(state, axis, whole=not self.thin)

    def add_samples(self, states: Iterable[State]) -> None:
        self.states |= {moved(state, SAMPLE, k) for state in states for k in self.samples}

    def follow(self, prompt: dict[str, Any], state: State) -> State:
        """Add the lines that a reader uses to follow a prompt, and return where it ends."""
        names, samples = [control.name for control in self.controls], range(1)
        for name, value in moves(prompt):
            if name == "new_sample":
                samples = range(value + 1)
            elif name in self.recorder.moving_buttons:
                state = self.recorder.after_pressing(name, state)
            elif name not in self.recorder.result_buttons:
                axis = names.index(name)
                self.add_line(state, axis, whole=value == "every" or not self.thin)
                for sample in samples[1:]:
                    self.add_line(moved(state, SAMPLE, sample), axis, whole=False)
                if value != "every":
                    state = moved(state, axis, self.controls[axis].position(value))
            self.states |= {moved(state, SAMPLE, sample) for sample in samples}
            self.visited.append(state)
        return state

    def grid(self, axes: Iterable[int], budget: float) -> set[State]:
        """The finest grid over these controls that fits the budget, with the rest as they open."""
        counts = dict.fromkeys(axes, 3)

        def all_stops(counts: dict[int, int]) -> list[list[int]]:
            return [
                self.stops(i, counts[i]) if i in counts else [self.opening[i]] for i in self.axes
            ]

        if prod(map(len, all_stops(counts))) > budget:
            return set()
        growing = list(counts)
        while growing:
            axis = min(growing, key=counts.__getitem__)
            finer = counts | {axis: counts[axis] + 1}
            is_whole = counts[axis] >= len(self.controls[axis].values)
            if is_whole or prod(map(len, all_stops(finer))) > budget:
                growing.remove(axis)
            else:
                counts = finer
        return set(product(*all_stops(counts), [0], [0]))

    def fill(self, budget: int) -> None:
        """Spend the budget, first on the states that a reader is most likely to try."""
        size = prod(len(control.values) for control in self.controls)
        if size <= budget:
            self.states |= self.grid(self.axes, size)
            self.add_later_samples(budget - len(self.states))
            return
        menus = [axis for axis in self.axes if self.controls[axis].kind != "slider"]
        choices = [moved(self.opening, axis, i) for axis in menus for i in self.stops(axis, 0)]
        self.add_lines([*self.pauses, *choices, *self.visited], 0.5 * budget)
        self.add_samples(self.visited)
        self.states |= self.grid(self.axes, 0.45 * (budget - len(self.states)))
        self.add_later_samples(0.35 * (budget - len(self.states)))
        # Most readers move one or two controls, so each pair gets a finer grid of its own.
        pairs = list(combinations(self.axes, 2))
        pairs.sort(key=lambda pair: prod(len(self.controls[axis].values) for axis in pair))
        for number, pair in enumerate(pairs):
            self.states |= self.grid(pair, (budget - len(self.states)) / (len(pairs) - number))

    def add_later_samples(self, budget: float) -> None:
        for sample in self.samples[1:]:
            grid = self.grid(self.axes, budget / (len(self.samples) - 1))
            self.states |= {moved(state, SAMPLE, sample) for state in grid}
            for axis in self.axes:
                self.add_line(moved(self.opening, SAMPLE, sample), axis, whole=False)

    def add_game(self, rounds: int) -> None:
        levels = [range(len(control.values)) for control in self.controls]
        answers = range(len(self.recorder.result_buttons) + 1)
        self.states |= set(product(*levels, range(rounds), answers))

    def add_results(self, states: Iterable[State]) -> None:
        buttons = range(1, len(self.recorder.result_buttons) + 1)
        self.states |= {moved(state, PRESSED, button) for state in states for button in buttons}

    def add_jumps(self) -> dict[str, list[State]]:
        """For each moving button, its result for each stored setting of the controls it reads."""
        jumps = {}
        for button, names in self.recorder.moving_buttons.items():
            axes = [axis for axis in self.axes if self.controls[axis].name in names]
            cases = {tuple(state[axis] for axis in axes): state for state in sorted(self.states)}
            jumps[button] = [self.recorder.after_pressing(button, s) for s in cases.values()]
            self.states.update(jumps[button])
        return jumps

"""A question for one student: plain data, made by running the solution notebook."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from tsedu.grading.checking.answers import Answer, read_answer
from tsedu.grading.checking.values import as_numbers, call_text

RESERVED_NAMES = ("student", "file", "score", "max_score", "status")  # columns of grades.csv


@dataclass
class Question:
    """What `Exercises.number` and similar methods return. Add mistakes and other answers to it.

    Examples
    --------
    >>> from tsedu.grading import Exercises
    >>> ex = Exercises("demo", "s001")
    demo: these numbers are for "s001".
    >>> mu = 2 / (1 - 0.6)
    >>> question = ex.number("mu").mistake(2, "That is the intercept.")
    >>> mu = 2
    >>> ex.check("mu")
    ✗ mu: not right yet. That is the intercept.
    """

    name: str
    kind: str  # number, function, choice, order, formula, forecast or written
    points: float = 1
    see: str = ""
    expected: Any = None
    tolerance: float = 0
    relative: float = 0
    partial: bool = True
    unordered: bool = False
    options: list[Any] = field(default_factory=list)
    inputs: list[Any] = field(default_factory=list)
    examples: int = 0  # how many of the first inputs are public
    allow: list[str] = field(default_factory=list)
    forbid: list[str] = field(default_factory=list)
    actual: Any = None
    naive: Any = None
    accepted: list[Any] = field(default_factory=list)
    other_methods: list[Any] = field(default_factory=list)
    mistakes: list[dict[str, Any]] = field(default_factory=list)
    given: str = ""  # Markdown: the question's text, and this student's numbers
    working: str = ""  # Markdown: the worked solution, or a written question's model answer
    rubric: list[str] = field(default_factory=list)  # the points to tick in a written answer
    hints: list[str] = field(default_factory=list)  # Markdown: a hint, then the method
    why: dict[str, str] = field(default_factory=dict)  # reasons by option, or by place: "#0", "#1"
    unmarked: int = 0  # how many of the last inputs carry no marks, and are used only in feedback
    parameters: dict[str, list[float]] = field(default_factory=dict)  # a formula's test points
    level: float = 0  # of a forecast's interval, if one is asked for
    baseline: str = "the naive forecast"

    def mistake(
        self, value: Any, hint: str, *, see: str = "", credit: float = 0, always: bool = True
    ) -> Self:
        """Name a known mistake: an answer that matches `value` gets `hint`.

        Parameters
        ----------
        value
            What the mistaken computation gives; for a function question, the mistaken function.
        hint
            What went wrong, in plain text.
        see
            The lesson section to reread, if it is not the question's own.
        credit
            The share of the points that this answer earns.
        always
            False if, for some students, the mistake may happen to give a right answer.
        """
        if not 0 <= credit < 1:
            raise ValueError(f"credit is a share of the points, from 0 to below 1, not {credit}.")
        known = {"hint": hint, "see": see, "credit": credit, "always": always}
        self.mistakes.append({"value": self.evaluate(value), **known})
        return self

    def accept(self, *values: Any) -> Self:
        """Give full marks to these answers too: they differ from the key, but are defensible."""
        self.accepted += map(self.evaluate, values)
        return self

    def other_method(self, value: Any) -> Self:
        """Record the result of another right method. `tsedu verify` checks that it scores."""
        self.other_methods.append(self.evaluate(value))
        return self

    def agrees(self, given: Any, wanted: Any) -> np.ndarray:
        """Return, for each element, whether |given − wanted| ≤ tolerance + relative·|wanted|."""
        with np.errstate(all="ignore"):
            return np.isclose(given, wanted, self.relative + 1e-12, self.tolerance, equal_nan=True)

    def agreement(self, given: np.ndarray, wanted: np.ndarray) -> list[bool]:
        """Return whether each wanted number is given: at its position, or anywhere if unordered."""
        if not self.unordered:
            return list(self.agrees(given, wanted))
        unused, found = list(given), []
        for target in wanted:
            nearest = int(np.argmin([np.nan_to_num(abs(x - target), nan=np.inf) for x in unused]))
            found.append(bool(self.agrees(unused[nearest], target)))
            if found[-1]:
                del unused[nearest]
        return found

    def matches(self, value: Any, key: Any) -> bool:
        """Return whether every item of a plain value agrees with `key`."""
        given, wanted = as_numbers(value), as_numbers(key)
        if given is None or wanted is None:
            return bool(value == key)
        return given.size == wanted.size and all(self.agreement(given, wanted))

    def probe(self) -> dict[str, Any]:
        """Return the arguments for `read_answer`. A student's process is sent nothing else."""
        return {n: getattr(self, n) for n in ("name", "inputs", "allow", "forbid", "level")}

    def read(self, value: Any) -> Answer:
        """Return `value` in the form of an answer to this question, as `read_answer` does."""
        return read_answer({self.name: value}, **self.probe())

    def evaluate(self, value: Any) -> Any:
        """Return an author's value as a plain value. Raise ValueError if it is no valid answer."""
        answer = self.read(value)
        if "library" in answer:
            raise ValueError(
                f"A function given for {self.name} calls {answer['library']}, which students may "
                "not use. Write it from scratch, or name that function in allow=[...]."
            )
        if "value" not in answer:
            reason = answer.get("error", "Set that variable in a solution block first.")
            raise ValueError(f"There is no answer for {self.name}. {reason}")
        for result in answer["value"] if self.inputs else []:
            if isinstance(result, dict) and "raised" in result:
                raise ValueError(f"A function given for {self.name} raised {result['raised']}")
        return answer["value"]


def shortest_call(question: Question, cases: Iterable[int]) -> tuple[int, str]:
    """Return which of these inputs of a function is the shortest to type, and the call's code."""
    case = min(cases, key=lambda i: len(call_text("", question.inputs[i], limit=10**6)))
    return case, call_text(question.name, question.inputs[case])

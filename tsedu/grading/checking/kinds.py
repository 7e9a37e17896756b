"""The kinds of question, as an author sets them in a hidden block."""

import inspect
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from tsedu.grading.checking import seeds
from tsedu.grading.checking.forecasts import forecast_error, forecast_rows
from tsedu.grading.checking.formulas import evaluate
from tsedu.grading.checking.questions import RESERVED_NAMES, Question
from tsedu.grading.checking.values import as_plain, as_words, pack
from tsedu.grading.checking.verdicts import form_error


class QuestionSetter:
    """The methods of `Exercises` with which an author defines questions.

    Each method takes the name of the variable that holds the answer; the value that the
    solution gave it is the key. `points` is what the question is worth, and `see` is the
    lesson section that a wrong answer points to.
    """

    def __init__(self) -> None:
        self._questions: dict[str, Question] = {}

    def number(
        self,
        name: str,
        *,
        points: float = 1,
        see: str = "",
        tolerance: float = 0.001,
        relative: float = 0,
        partial: bool = True,
        unordered: bool = False,
    ) -> Question:
        """A number or an array, right where |answer − key| ≤ tolerance + relative·|key|.

        An array earns the share of its values that are right, unless `partial` is False.
        With `unordered`, as for roots, its values may come in any order.
        """
        question = Question(name, "number", points, see, partial=partial, unordered=unordered)
        question.tolerance, question.relative = tolerance, relative
        return self._add(question)

    def function(
        self,
        name: str,
        inputs: Sequence[tuple[Any, ...]],
        *,
        points: float = 2,
        see: str = "",
        tolerance: float = 1e-6,
        relative: float = 1e-6,
        partial: bool = True,
        unordered: bool = False,
        examples: Sequence[tuple[Any, ...]] = (),
        allow: Sequence[str] = (),
        forbid: Sequence[str] = (),
        small: Sequence[tuple[Any, ...]] = (),
    ) -> Question:
        """A function written from scratch, tried on each tuple of arguments in `inputs`.

        It may not call tsedu or statsmodels, except the functions and classes named in `allow`,
        nor any function named in `forbid`. `examples` are further inputs, which the check cell
        of a private set may try. `small` inputs carry no marks: a wrong function is shown the
        shortest input on which it fails, so give one that can be worked by hand.
        """
        calls = [*examples, *inputs, *small]
        if not inputs or not all(isinstance(arguments, tuple) for arguments in calls):
            raise TypeError("inputs is a list with a tuple of arguments for each call: [(y, 3)].")
        question = Question(name, "function", points, see, partial=partial, unordered=unordered)
        question.tolerance, question.relative = tolerance, relative
        question.inputs, question.examples = [pack(call) for call in calls], len(examples)
        question.allow, question.forbid = list(allow), list(forbid)
        question.unmarked = len(small)
        return self._add(question)

    def choice(
        self,
        name: str,
        options: Sequence[Any],
        *,
        points: float = 1,
        see: str = "",
        partial: bool = True,
        unordered: bool = False,
        why: str | Sequence[str] | Mapping[Any, str] = (),
    ) -> Question:
        """One of `options`, or a list of them. Letter case and spaces do not matter.

        A list is marked place by place. With `unordered` it means "all that apply", and must
        be right as a whole. `why` is shown after a wrong choice: a sentence for each place, or a
        dictionary with one for each option, used where that option is the right one.
        """
        question = Question(name, "choice", points, see, partial=partial, unordered=unordered)
        question.options = as_plain(list(options))
        self._add(question)
        if isinstance(why, Mapping):
            question.why = dict(zip(as_words(as_plain(list(why))), why.values(), strict=True))
            fits = set(question.why) <= set(as_words(question.options))
        else:
            sentences = [why] if isinstance(why, str) else why
            question.why = {f"#{place}": text for place, text in enumerate(sentences)}
            places = len(as_words(question.expected))
            fits = not why or (len(question.why) == places and not unordered)
        if not fits:
            raise ValueError(f"why needs a sentence for each place of {name}, or for its options.")
        return question

    def order(self, name: str, *, points: float = 1, see: str = "") -> Question:
        """A model order: a whole number, or a tuple of them. `accept` adds defensible ones."""
        return self._add(Question(name, "order", points, see))

    def formula(
        self,
        name: str,
        parameters: Mapping[str, tuple[float, float] | range],
        *,
        points: float = 2,
        see: str = "",
    ) -> Question:
        """A formula in a string, right if it equals the solution's at 20 random points.

        `parameters` gives each name its (low, high), or a range if it is a whole number.
        """
        if not parameters or not all(map(str.isidentifier, parameters)):
            raise ValueError('parameters gives each name its limits: {"phi": (-0.9, 0.9)}.')
        question = Question(name, "formula", points, see, tolerance=1e-12, relative=1e-7)
        rng = np.random.default_rng(seeds.seed("formula", name))
        for parameter, limits in parameters.items():
            is_whole = isinstance(limits, range)
            values = rng.choice(limits, 21) if is_whole else rng.uniform(limits[0], limits[1], 21)
            question.parameters[parameter] = [float(f"{values[0]:.2g}"), *values[1:].tolist()]
        self._add(question)
        if not np.isfinite(evaluate(question.expected, question.parameters)[1:]).all():
            raise ValueError(f"{name} must be finite within the limits of its parameters.")
        return question

    def forecast(
        self,
        name: str,
        *,
        actual: Any,
        naive: Any,
        points: float = 2,
        see: str = "",
        level: float = 0,
        baseline: str = "the naive forecast",
    ) -> Question:
        """Forecasts of the held-out values `actual`, scored by mean absolute error.

        Full marks need half of the solution's gain over `naive` (one number, or one for each
        step), which messages call `baseline`. Any smaller gain earns half marks. With a `level`,
        the answer is a Forecast or [mean, lower, upper], and its interval has half of the points.
        """
        if not 0 <= level < 1:
            raise ValueError(f"level is a probability, such as 0.95, not {level}.")
        question = Question(name, "forecast", points, see, tolerance=1e-6, relative=1e-3)
        question.level, question.baseline = level, baseline
        question.actual = as_plain(actual)
        question.naive = as_plain(np.broadcast_to(as_plain(naive), np.shape(question.actual)))
        self._add(question)
        if len(forecast_rows(question, question.expected)) != (3 if level else 1):
            ends = ", with its interval" if level else ""
            raise ValueError(f"{name} must have one forecast for each held-out value{ends}.")
        if not forecast_error(question, question.naive) > 0:
            raise ValueError(f"The naive forecast for {name} must have an error to improve on.")
        return question

    def written(self, name: str, *, points: float = 2) -> Question:
        """Text for a person to mark. The solution's text is the model answer."""
        return self._add(Question(name, "written", points))

    def _add(self, question: Question) -> Question:
        if question.name in RESERVED_NAMES or not question.name.isidentifier():
            raise ValueError(
                f"{question.name!r} cannot name a question. Use the name of the answer's "
                f"variable, which may not be any of {', '.join(RESERVED_NAMES)}."
            )
        if not (question.points > 0 and question.tolerance >= 0 and question.relative >= 0):
            raise ValueError("points must be above zero, and a tolerance cannot be negative.")
        question.points = float(question.points)
        question.expected = question.evaluate(self._caller_variables().get(question.name))
        if fault := form_error(question, {"value": question.expected}):
            raise ValueError(f"The solution's {question.name} has the wrong form. {fault.message}")
        self._questions[question.name] = question
        return question

    def _caller_variables(self) -> dict[str, Any]:
        """Return the variables of the calling notebook: the first frame outside this object."""
        frame = inspect.currentframe()
        while frame and frame.f_locals.get("self") is self:
            frame = frame.f_back
        return {**frame.f_globals, **frame.f_locals} if frame else {}

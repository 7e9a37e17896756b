"""`Exercises`, the one object that an exercise notebook uses, for its author and its student."""

import collections
import functools
import json
import textwrap
from typing import Any

import numpy as np

from tsedu.grading.checking import guidance, seeds
from tsedu.grading.checking.answers import read_answer
from tsedu.grading.checking.handout import Handout
from tsedu.grading.checking.key import Variant, bundled_key, process_state
from tsedu.grading.checking.kinds import QuestionSetter
from tsedu.grading.checking.questions import Question
from tsedu.grading.checking.values import pack, round_floats, unpack
from tsedu.grading.checking.verdicts import Mark, mark
from tsedu.grading.errors import GradingError
from tsedu.grading.notebooks.markup import display_markdown

VERDICT_TEMPLATES = {
    "right": "✓ {}: right.",
    "partly": "◐ {}: partly right.",
    "wrong": "✗ {}: not right yet.",
    "blank": "○ {}: not answered yet.",
    "written": "✎ {}: written answers are read by a person, not marked here.",
    "form": "● {}: the form is fine. Whether it is right is decided when it is graded.",
}
AUTHOR_MESSAGE = "To read your own set's hints and working, run `tsedu verify --show` on it."
NO_HELP_MESSAGE = (
    "Hints and solutions are not available in this set: it is your instructor's own, and your "
    "notebook holds no key. `ex.check` still tests the form of an answer. The course's own "
    "exercises on the same lesson have hints and worked solutions to practise with."
)


class Exercises(QuestionSetter):
    """One student's copy of an exercise set. docs/authoring.md shows how to write one.

    Parameters
    ----------
    name
        The set's name. It seeds the numbers, and tells the grader which key to use.
    student_id
        Any text. Letter case and surrounding spaces do not matter.
    edition
        Raised by the author when a set that is already in use gets other numbers or questions.

    Examples
    --------
    >>> ex = Exercises("demo", "s001")
    demo: these numbers are for "s001".
    >>> phi = ex.rng("first").uniform(0.5, 0.9)
    >>> rho_2 = phi**2
    >>> question = ex.number("rho_2")
    >>> ex.check("rho_2")
    ✓ rho_2: right.
    """

    def __init__(self, name: str, student_id: object, *, edition: int = 1) -> None:
        super().__init__()
        self.name, self.edition = name, edition
        self.student_id = seeds.normalise_id(student_id)
        self._typed_id = " ".join(str(student_id).split()) if self.student_id else ""
        self._hidden: dict[str, dict[str, Any]] = {}
        self._last_hidden_rng: dict[str, Any] = {"label": "", "variants": 1, "secret": True}
        self._handout: Handout | None = None
        self._hint_counts: collections.Counter[str] = collections.Counter()
        process_state.exercises = self
        if self.student_id:  # `Notebook.last_run_id` finds these words in stored notebooks
            print(f'{name}: these numbers are for "{self._typed_id}".')
        else:
            print(f"{name}: student_id is empty. Fill it in above and run these cells again.")

    def rng(self, label: str) -> np.random.Generator:
        """A new generator for this student and `label`: rerunning a cell repeats its numbers."""
        return np.random.default_rng(seeds.seed("rng", self.name, label, self.student_id))

    def hidden_rng(
        self, label: str, *, secret: str = "", variants: int = 64
    ) -> np.random.Generator:
        """A generator for a hidden block, from which data for `hide` must be drawn.

        Each student gets one of `variants` streams, so that a private set can carry all the
        versions of the data and none of the code. A `secret` phrase stops students from
        working out the stream.
        """
        if not isinstance(variants, int) or not 1 <= variants <= 2000:
            raise ValueError(f"variants must be a whole number from 1 to 2000, not {variants!r}.")
        self._last_hidden_rng = {"label": label, "variants": variants, "secret": bool(secret)}
        version = seeds.variant(self.name, label, self.student_id, variants)
        return np.random.default_rng(seeds.seed("hidden", self.name, label, secret, version))

    def hide(self, name: str, data: Any) -> None:
        """Keep `data` (numbers, an array, a Series, or a tuple of these) for `ex.data(name)`."""
        # 7 significant digits halve the size of a handout, and are the same on every machine.
        self._hidden[name] = {**self._last_hidden_rng, "data": round_floats(pack(data), 7)}

    def data(self, name: str) -> Any:
        """This student's copy of data whose origin the notebook does not show."""
        if name in self._hidden:
            return unpack(self._hidden[name]["data"])
        if process_state.data is not None:
            available = process_state.data
        elif self._handout:
            available = self._handout.data(self.name, self.student_id)
        else:
            available = self._bundled_variant.data
        if name not in available:
            raise GradingError(f"{self.name} has no data called {name!r}.")
        return unpack(available[name])

    def check(self, *names: str) -> None:
        """Print whether the variables with these names are right, with feedback if not."""
        if process_state.grading:
            return
        variables = self._caller_variables()
        for name in names:
            result = self._mark(name, variables)
            has_help = not self._handout and name not in self._questions
            line = f"{VERDICT_TEMPLATES[result.verdict].format(name)} {result.message}".strip()
            if result.verdict == "written" and has_help:
                print(f"✎ {name}: written. A person marks this, and you can mark it yourself.")
                question = self._bundled_variant.questions[name]
                display_markdown(guidance.solution_text(question), "Show the model answer")
            elif result.verdict in ("wrong", "partly"):
                print(textwrap.fill(line, 88, subsequent_indent="  "))  # Jupyter wraps mid-word
                if has_help:
                    print(f'  Stuck? Run ex.hint("{name}"), or ex.solution("{name}").')
            else:
                print(line)

    def hint(self, name: str) -> None:
        """Show a hint for a question and, when called again, the method."""
        if question := self._question_for_help(name):
            self._hint_counts[name] += 1
            hint, method = question.hints
            if self._hint_counts[name] == 1:
                more = f'Run `ex.hint("{name}")` again for the method.'
            else:
                more = f'**Method.**\n{method}\n\n`ex.solution("{name}")` shows the whole solution.'
            display_markdown(f"**Hint.** {hint}\n\n{more}")

    def solution(self, name: str) -> None:
        """Show the worked solution of a question, with this student's numbers."""
        if question := self._question_for_help(name):
            other = f"{self._typed_id or 'practice'}-2"
            again = (
                "**To try again on fresh numbers,** save a copy of this notebook, set "
                f'`student_id = "{other}"` in the copy, and run its cells from the top.'
            )
            display_markdown(f"{guidance.solution_text(question)}\n\n{again}")

    def _question_for_help(self, name: str) -> Question | None:
        """Return a question with its hints and working. If it has none, say why and return None."""
        if process_state.grading:
            return None
        if self._handout:
            display_markdown(NO_HELP_MESSAGE)
            return None
        if self._questions and bundled_key(self.name, self.edition) is None:
            display_markdown(AUTHOR_MESSAGE)
            return None
        questions = self._bundled_variant.questions
        if not isinstance(name, str) or name not in questions:
            known = ", ".join(f'"{known}"' for known in questions)
            raise GradingError(f"Give the question's name, in quotes. This set has {known}.")
        return questions[name]

    def load(self, text: str) -> None:
        """Load a private set's data and answer forms. `tsedu assign` writes this call."""
        self._handout = Handout.loads(text)

    def _handout_differs(self, data: dict[str, Any] | None) -> bool:
        """Whether the student worked on other data than the key now makes."""
        if self._handout is None or not data:
            return False
        return json.dumps(self._handout.data(self.name, self.student_id)) != json.dumps(data)

    def _mark(self, name: str, variables: dict[str, Any]) -> Mark:
        if name in self._questions:
            question = self._questions[name]
        elif self._handout and name in self._handout.forms:
            return self._handout.mark(name, variables)
        elif not self._handout and name in self._bundled_variant.questions:
            question = self._bundled_variant.questions[name]
        else:
            raise GradingError(f"{self.name} has no question called {name!r}.")
        return mark(question, read_answer(variables, **question.probe()))

    @functools.cached_property
    def _bundled_variant(self) -> Variant:
        """This student's questions and data, from one run of the bundled solution."""
        key = None if process_state.grading else bundled_key(self.name, self.edition)
        if key is None:
            raise GradingError(
                f"Nothing here defines that part of {self.name}. Run the cells above first, "
                "the folded ones too. If you are the author, define it in a hidden block."
            )
        return key.solve(self.student_id)

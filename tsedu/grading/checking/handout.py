"""What a private set's notebook contains in place of a key: the forms of answers, and data."""

import base64
import inspect
import json
import zlib
from dataclasses import dataclass, replace
from typing import Any

from tsedu.grading.checking.answers import read_answer
from tsedu.grading.checking.questions import Question
from tsedu.grading.checking.seeds import variant
from tsedu.grading.checking.values import flatten
from tsedu.grading.checking.verdicts import Mark, form_error, mark
from tsedu.grading.errors import GradingError

FORMAT = 2


@dataclass
class Handout:
    """`forms` has each question's `public_form`; `pools`, each data set's label and versions."""

    forms: dict[str, dict[str, Any]]
    pools: dict[str, dict[str, Any]]

    def dumps(self) -> str:
        """Return the handout as one line of ASCII, in the lowest format version that holds it."""
        text = json.dumps({"forms": self.forms, "pools": self.pools}, separators=(",", ":"))
        fields = {field for form in self.forms.values() for field in form["question"]}
        version = 2 if fields & {"parameters", "level"} else 1
        return f"{version}:" + base64.b64encode(zlib.compress(text.encode("ascii"), 9)).decode()

    @classmethod
    def loads(cls, text: str) -> "Handout":
        """Read what `dumps` wrote."""
        version, _, body = text.partition(":")
        if version.isdecimal() and int(version) > FORMAT:
            raise GradingError("This notebook was made by a newer tsedu. Please upgrade.")
        try:
            return cls(**json.loads(zlib.decompress(base64.b64decode(body))))
        except (ValueError, TypeError, zlib.error):
            raise GradingError(
                "The text in this cell has been changed. Copy the cell from a fresh notebook."
            ) from None

    def data(self, set_name: str, student_id: str) -> dict[str, Any]:
        """Return one student's version of each piece of hidden data, packed."""
        indices = version_indices(self.pools, set_name, student_id)
        return {name: self.pools[name]["versions"][index] for name, index in indices.items()}

    def mark(self, name: str, variables: dict[str, Any]) -> Mark:
        """Check the form of an answer, and test a function on its public examples."""
        form = self.forms[name]
        question = Question(**form["question"])
        answer = read_answer(variables, **question.probe())
        if question.kind == "function" and not question.inputs:
            return _mark_without_examples(variables.get(name))
        if fault := form_error(question, answer):
            return fault
        if question.kind == "written":
            return Mark("written")
        if question.inputs:
            trial = mark(replace(question, partial=False), answer)
            passed = Mark("form", message="It passes the public examples.")
            return passed if trial.verdict == "right" else trial
        count = len(list(flatten(answer["value"])))
        if question.level and form["size"] not in (None, count):
            wanted = f"a Forecast of {form['size'] // 3} steps, or its [mean, lower, upper]"
            return Mark("wrong", message=f"Give {wanted}.")
        if form["size"] not in (None, count) and not isinstance(answer["value"], str):
            return Mark("wrong", message=f"This needs {form['size']} value(s), not {count}.")
        return Mark("form")


def version_indices(pools: dict[str, Any], set_name: str, student_id: str) -> dict[str, int]:
    """Return the index of one student's version in each pool of hidden data."""
    return {
        name: variant(set_name, pool["label"], student_id, len(pool["versions"]))
        for name, pool in pools.items()
    }


def _mark_without_examples(function: Any) -> Mark:
    """Mark a function that has no public example: "blank" if it is still the stub."""
    if function is None or function is ...:
        return Mark("blank")
    if not callable(function):
        return Mark("wrong", message="This should be a function.")
    is_stub = inspect.isfunction(function) and function.__code__.co_consts[-1:] == (...,)
    return Mark("blank" if is_stub and not function.__code__.co_names else "form")


def public_form(question: Question) -> dict[str, Any]:
    """Return what students may know of a question. An array's length could reveal an order."""
    public: dict[str, Any] = {"name": question.name, "kind": question.kind}
    size = None
    if question.kind == "function":
        public["inputs"] = question.inputs[: question.examples]
        public["expected"] = question.expected[: question.examples]
        for setting in ("tolerance", "relative", "unordered", "allow", "forbid"):
            public[setting] = getattr(question, setting)
    elif question.kind == "formula":
        public["parameters"] = {name: [1] for name in question.parameters}
    elif question.kind == "choice":
        public["options"] = sorted(question.options, key=str)  # authors often list the key first
    elif question.kind in ("order", "forecast") or not isinstance(question.expected, list):
        size = len(list(flatten(question.expected)))
    if question.level:
        public["level"] = question.level
    return {"question": public, "size": size}

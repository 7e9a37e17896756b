"""Compare an answer with the key. The same rules serve the check cell and the grader."""

import re
from dataclasses import dataclass
from typing import Any

from tsedu.core.text.numbers import pluralize
from tsedu.grading.checking.answers import Answer
from tsedu.grading.checking.forecasts import forecast_rows, forecast_share
from tsedu.grading.checking.formulas import FormulaError, evaluate
from tsedu.grading.checking.questions import Question
from tsedu.grading.checking.reasons import explain_error
from tsedu.grading.checking.values import as_numbers, as_order, as_words, flatten, format_value

_BOOLEAN_SPELLINGS = {"true": "1 1.0 t yes y", "false": "0 0.0 f no n"}


@dataclass(frozen=True)
class Mark:
    """A verdict (right, partly, wrong, blank or written), its share of the points, and why."""

    verdict: str
    share: float = 0
    message: str = ""
    mistake: str = ""  # the hint of the known mistake that matched


def mark(question: Question, answer: Answer, *, explain: bool = True) -> Mark:
    """Mark an answer. Test for a right answer, then for known mistakes, then for partial credit.

    If `explain` is False, the message omits `explain_error`, which may reveal much of the key.
    """
    if fault := form_error(question, answer):
        return fault
    if question.kind == "written":
        return Mark("written")
    value = _normalise(question, answer["value"])
    key = max(  # the right answer that agrees most; in a tie, one of the same length
        [question.expected, *question.accepted],
        key=lambda k: (_share(question, value, k)[0], len(as_words(k)) == len(as_words(value))),
    )
    is_forecast = question.kind == "forecast"
    share, remark = forecast_share(question, value) if is_forecast else _share(question, value, key)
    if share == 1:
        return Mark("right", 1, remark)
    known = next((m for m in question.mistakes if _share(question, value, m["value"])[0] == 1), {})
    # A known mistake's hint is enough, except that it does not say which choice in a list is wrong.
    needs_reason = explain and (not known or (question.kind == "choice" and isinstance(key, list)))
    why = explain_error(question, value, key) if needs_reason else ""
    share = known["credit"] if known else share if question.partial else 0
    section = known.get("see") or question.see
    parts = [known.get("hint", remark), why, f"Reread “{section}”." if section else ""]
    message = " ".join(filter(None, parts))
    return Mark("partly" if share else "wrong", share, message, known.get("hint", ""))


def _normalise(question: Question, value: Any) -> Any:
    """Return `value` with "a, b" split into a list, and 1 or "yes" read as the option True."""
    options = dict(zip(as_words(question.options), question.options, strict=False))
    if question.kind not in ("number", "choice") or (question.kind == "choice" and not options):
        return value
    if isinstance(value, str) and as_words(value)[0] not in options and "," in value:
        value = [item.strip(" '\"") for item in re.split(r",\s*", value.strip("[]() \n"))]
    if question.kind == "number":
        return value
    for word, option in list(options.items()):
        for spelling in _BOOLEAN_SPELLINGS.get(word, f"{word}.0").split():
            options.setdefault(spelling, option)
    return list(map(options.get, as_words(value), flatten(value)))


def form_error(question: Question, answer: Answer) -> Mark | None:
    """Return the mark of an answer that is blank or has the wrong form, or else None."""
    if "error" in answer:
        return Mark("wrong", message=str(answer["error"])[:500])
    if "library" in answer:
        return Mark(
            "wrong",
            message=f"Your function calls {str(answer['library'])[:60]}. That is a good way to "
            "check your result, but here the aim is to write the calculation yourself.",
        )
    if "value" not in answer:
        return Mark("blank")
    message = _form_message(question, _normalise(question, answer["value"]))
    return Mark("wrong", message=message) if message else None


def _form_message(question: Question, value: Any) -> str:
    if question.kind == "written":
        return "" if isinstance(value, str) else "Write your answer as text, between the quotes."
    if question.kind == "choice":
        for word, item in zip(as_words(value), flatten(value), strict=True):
            if question.options and word not in as_words(question.options):
                options = ", ".join(map(repr, question.options))
                return f"“{format_value(item)}” is not an option. Choose from {options}."
        return ""
    if question.kind == "order":
        return "" if as_order(value) else "Give the order in whole numbers, such as 2 or (1, 0, 1)."
    if question.kind == "formula":
        if not isinstance(value, str):
            example = f"1 / (1 + {next(iter(question.parameters))})"
            return f'Write the formula between quotes, as in "{example}", or Python works it out.'
        try:
            evaluate(value, question.parameters)
        except FormulaError as error:
            return str(error)
        return ""
    if question.kind == "function":
        complete = isinstance(value, list) and len(value) == len(question.inputs)
        return "" if complete else "The function's results could not be read."
    if as_numbers(value) is None:
        if question.kind == "forecast" and value == {"type": "Fit"}:
            return "That is the fitted model. Give its forecast: call `.forecast(h)` on it."
        return f"The answer should hold only numbers, but it is {format_value(value)}."
    return ""


def _share(question: Question, value: Any, key: Any) -> tuple[float, str]:
    """Return the share of `value` that agrees with `key`, and a remark if it is below 1."""
    if question.kind == "function":
        return _function_share(question, value, key)
    if question.kind == "choice":
        given, wanted = as_words(value), as_words(key)
        if question.unordered:
            return float(set(given) == set(wanted)), ""
        if len(given) != len(wanted):
            return 0, _length_message(len(wanted), len(given))
        return _share_agreeing([a == b for a, b in zip(given, wanted, strict=True)], "choices")
    if question.kind == "order":
        right = as_order(key)
        order = as_order(value, len(right))
        return float(order == right), _length_message(len(right), len(order))
    if question.kind == "formula":
        values, keys = (evaluate(text, question.parameters) for text in (value, key))
        # Skip the first point. It is rounded for display, so a right formula may divide by zero.
        return float(question.agrees(values, keys)[1:].all()), ""
    if question.level:  # a known mistake is matched on the point forecasts alone
        value, key = (forecast_rows(question, forecast)[:1].tolist() for forecast in (value, key))
    return _number_share(question, value, key)


def _number_share(question: Question, value: Any, key: Any) -> tuple[float, str]:
    given, wanted = as_numbers(value), as_numbers(key)
    if given is None or wanted is None:
        return float(value == key), f"Expected numbers, but got {format_value(value)}."
    if given.size != wanted.size:
        return 0, _length_message(wanted.size, given.size)
    return _share_agreeing(question.agreement(given, wanted), "values")


def _function_share(question: Question, results: list[Any], keys: list[Any]) -> tuple[float, str]:
    passed, remarks = [], []
    for result, key in list(zip(results, keys, strict=True))[: len(keys) - question.unmarked]:
        share, remark = _number_share(question, result, key)
        if isinstance(result, dict) and "raised" in result:
            remark = f"It raised {str(result['raised'])[:300].rstrip('.')}."
        elif result is None:
            remark = "It returned nothing: is `return` missing?"
        passed.append(share == 1)
        remarks += [f"On one, {remark[0].lower()}{remark[1:]}"] if share == 0 and remark else []
    if all(passed):
        return 1, ""
    count = f"Right for {sum(passed)} of {len(passed)} test inputs."
    return sum(passed) / len(passed), " ".join([count, *remarks[:1]])


def _share_agreeing(agree: list[Any], things: str) -> tuple[float, str]:
    right, count = int(sum(agree)), len(agree)
    if right == count:
        return 1, ""
    return right / count, f"Right in {right} of {count} {things}." if right else ""


def _length_message(wanted: int, given: int) -> str:
    return "" if wanted == given else f"Expected {pluralize(wanted, 'value')}, but got {given}."

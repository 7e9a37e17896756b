"""Say what is wrong with an answer, by rules that need no help from the question's author.

A message states only a relation that holds between the answer and the key. A guess at its cause
is worded as a question. An inner function returns "" if its rule does not apply.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from tsedu.grading.checking.forecasts import forecast_error, forecast_rows, full_marks_error
from tsedu.grading.checking.formulas import evaluate
from tsedu.grading.checking.questions import Question, shortest_call
from tsedu.grading.checking.values import as_numbers, as_order, as_words, flatten, format_value

PERCENTAGE_MESSAGE = "that is 100 times too large. Is it a percentage, in place of a fraction?"
# Common mistakes: what each gives in place of the right value x, and its message.
TRANSFORMS: list[tuple[Callable[[Any], Any], str]] = [
    (lambda x: -x, "the sign is wrong."),
    (lambda x: 100 * x, PERCENTAGE_MESSAGE),
    (lambda x: x / 100, "that is 100 times too small. Is it a fraction, in place of a percentage?"),
    (np.square, "that is the square of what is asked. Is a square root missing?"),
    (lambda x: np.sqrt(abs(x)), "that is the square root of what is asked, as σ is of σ²."),
    (lambda x: 1 / x, "that is one over what is asked. Is a ratio upside down?"),
    (lambda x: 1 - x, "that is one minus what is asked."),
    (lambda x: 2 * x, "that is twice what is asked."),
    (lambda x: x / 2, "that is half of what is asked."),
    (np.log, "that is the logarithm of what is asked."),
    (np.exp, "that is e to the power of what is asked. Is a logarithm missing?"),
]


def explain_error(question: Question, value: Any, key: Any) -> str:
    """Return how `value`, which has the right form, differs from `key`. It may reveal the key."""
    rule = {
        "number": _explain_numbers,
        "function": _explain_function,
        "choice": _explain_choice,
        "order": _explain_order,
        "formula": _explain_formula,
        "forecast": _explain_forecast,
    }[question.kind]
    with np.errstate(all="ignore"):
        text = rule(question, value, key)
    return text[:1].upper() + text[1:]


def _ordinal(n: int) -> str:
    ending = "th" if n % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(n % 10, "th")
    return f"{n}{ending}"


def _positions(wrong: Any, noun: str) -> str:
    """Return text such as "the 1st and 3rd values", for the positions where `wrong` is true."""
    places = [_ordinal(index + 1) for index in np.flatnonzero(wrong).tolist()]
    if len(places) > 5:
        return f"{len(places)} {noun}s, starting with the {places[0]}"
    return f"the {_join_with_and(places)} {noun}{'s' if len(places) > 1 else ''}"


def _join_with_and(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def _explain_numbers(question: Question, value: Any, key: Any) -> str:
    given, wanted = as_numbers(value), as_numbers(key)
    if given is None or wanted is None or not given.size:
        return ""
    if question.unordered:
        return _explain_unordered(question, given, wanted)
    if given.size != wanted.size:
        return _explain_length(question, given, wanted)
    wrong = ~question.agrees(given, wanted)
    if wrong.sum() > 1 and (reordering := _explain_reordering(question, given, wanted)):
        return reordering
    given, wanted = given[wrong], wanted[wrong]
    transform = _explain_transform(question, given, wanted)
    cause = transform or _explain_direction(given, wanted)
    if wrong.all():
        is_mixed = not transform and _has_both_signs(given - wanted)
        lead = "every value is off:" if is_mixed else "in every value,"
        return cause if wrong.size == 1 else f"{lead} {cause}"
    return f"look at {_positions(wrong, 'value')}: {cause}"


def _explain_unordered(question: Question, given: np.ndarray, wanted: np.ndarray) -> str:
    same_size = given.size == wanted.size
    if same_size and (message := _explain_transform(question, given, wanted, np.sort_complex)):
        return message
    unmatched = ~question.agrees(given[:, None], wanted).any(axis=1)
    if unmatched.any():
        return f"look at {_positions(unmatched, 'value')}: nothing in the answer matches that."
    return "each of your values belongs in the answer, but one is missing or is there too often."


def _explain_length(question: Question, given: np.ndarray, wanted: np.ndarray) -> str:
    short, long = sorted([given, wanted], key=len)
    fault = "stop too soon" if short is given else "go on too long"
    if question.agrees(short, long[: short.size]).all():
        return f"your values start rightly, but {fault}."
    fault = "too late" if short is given else "too early"
    if question.agrees(short, long[-short.size :]).all():
        return f"your values end rightly, but start {fault}. Which lag or step should come first?"
    return ""


def _explain_reordering(question: Question, given: np.ndarray, wanted: np.ndarray) -> str:
    if question.agrees(given[::-1], wanted).all():
        return "these are the right values, in reverse order."
    for yours, right, way in (given[:-1], wanted[1:], "late"), (given[1:], wanted[:-1], "early"):
        if given.size > 2 and question.agrees(yours, right).all():
            return f"your list is shifted by one place: it starts one lag or step too {way}."
    if question.agrees(np.sort_complex(given), np.sort_complex(wanted)).all():
        return "these are the right values, in another order."
    return ""


def _explain_transform(
    question: Question, given: np.ndarray, wanted: np.ndarray, arrange: Any = np.asarray
) -> str:
    """Name one mistake, such as rounding or a sign, that turns all of `wanted` into `given`."""
    given, wanted = arrange(given), arrange(wanted)
    if not np.isfinite(given).all():
        return "a value is missing, NaN or infinite."
    if not np.isfinite(wanted).all():
        return "no finite number is right there. When does the quantity not exist?"
    if question.kind in ("number", "function") and _is_rounded(given, wanted):
        if question.kind == "function":
            return "that is close, but rounded. Return the numbers without rounding them."
        tolerance = max(question.tolerance + question.relative * abs(wanted).min(), 1e-15)
        count = max(1, int(np.ceil(-np.log10(tolerance))))
        word = ["one", "two", "three", "four", "five"][count - 1] if count <= 5 else count
        noun = "decimals" if count > 1 else "decimal"
        return f"that is close, but has too few digits: give {word} {noun}."
    for change, message in TRANSFORMS:
        if _nearly_equal(question, given, arrange(change(wanted))):
            return message
    # A simulated answer has noise of its own, so its percentage is only near 100 times the key.
    if (question.agrees(given / 100, wanted) & (abs(given / 100 - wanted) < abs(wanted) / 2)).all():
        return PERCENTAGE_MESSAGE
    # Nearly constant lists are always proportional, so they are not tested.
    if np.ptp(abs(wanted)) > 0.05 * abs(wanted).max():
        largest = np.argmax(abs(wanted))
        factor = given[largest] / wanted[largest]
        if factor != 0 and _nearly_equal(question, given, factor * wanted):
            size = f", {factor.real:.4g}" if question.kind == "function" else ""
            return f"the error is a constant factor{size}. What should multiply or divide them all?"
        gap = given - wanted
        if (abs(gap - gap[0]) <= 0.003 * abs(gap[0])).all():
            return "the error is the same amount each time. Is a constant term wrong, or missing?"
    return ""


def _roundings(values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return units from 10⁶ to 10⁻⁸, and the values rounded and truncated: a row for each unit."""
    units = 10.0 ** np.arange(6, -9, -1)[:, None]
    return units, np.round(values / units) * units, np.trunc(values / units) * units


def _is_rounded(given: np.ndarray, wanted: np.ndarray) -> bool:
    # For a count of 11, the answer 10 is wrong rather than rounded.
    is_count = (wanted == wanted.real.round()) & (abs(wanted) < 100)
    if is_count.all() or not given.any():
        return False
    given, wanted = (np.concatenate([x.real, x.imag]) for x in (given, wanted))
    units, *roundings = _roundings(wanted)
    rounded, cut = (np.isclose(given, values, 1e-9, 1e-12) for values in roundings)
    is_near = abs(given - wanted) <= 0.1 * abs(wanted)
    return bool((((rounded | cut) & is_near) | (rounded & (units < 1))).any(axis=0).all())


def _nearly_equal(question: Question, given: np.ndarray, target: np.ndarray) -> bool:
    """Return whether `given` equals `target`, allowing for a student's rounding."""
    gap, size = abs(given - target), abs(target)
    if question.kind in ("function", "formula"):
        return bool(np.isfinite(size).all() and (gap <= 1e-5 * size + 1e-12).all())
    is_rounded = np.isclose(given, _roundings(target.real)[1], 1e-9, 0).any(axis=0)
    return bool(np.isfinite(size).all() and (gap <= np.where(is_rounded, 0.03, 0.002) * size).all())


def _has_both_signs(gap: np.ndarray) -> bool:
    return not (gap.imag.any() or (gap.real > 0).all() or (gap.real < 0).all())


def _explain_direction(given: np.ndarray, wanted: np.ndarray) -> str:
    gap = given - wanted
    if _has_both_signs(gap):
        text = "some are too high and some too low"
    else:
        way = "too high" if gap[0].real > 0 else "too low"
        text = "that is off" if gap.imag.any() else f"that is {way}"
    if (abs(gap) <= 0.03 * abs(wanted)).all():
        return f"{text}, by under 3%. Did you round along the way, or miss a small term?"
    return f"{text}."


def _explain_function(question: Question, results: list[Any], keys: list[Any]) -> str:
    failed = [i for i, key in enumerate(keys) if not question.matches(results[i], key)]
    case, code = shortest_call(question, failed)
    result, key = results[case], keys[case]
    call = f"Try {code}: it should give {format_value(key)}"
    if as_numbers(result) is None or result is None:
        return f"{call}."
    call += f", but yours gives {format_value(result)}."
    pairs: list[Any] = [(as_numbers(results[i]), as_numbers(keys[i])) for i in failed]
    cause = ""
    if not question.unordered and all(np.shape(a) == np.shape(b) != () for a, b in pairs):
        given, wanted = (np.hstack(side) for side in zip(*pairs, strict=True))
        wrong = ~question.agrees(given, wanted)
        cause = _explain_transform(question, given[wrong], wanted[wrong])
        if not cause and wanted.size == len(failed):  # a transform may fit one number by chance
            cause = _explain_direction(*pairs[failed.index(case)])
    if isinstance(result, list) and isinstance(key, list) and len(result) == len(key) > 1:
        is_wrong = [not question.matches(*pair) for pair in zip(result, key, strict=True)]
        is_nested = any(isinstance(part, list) for part in key)
        if (is_nested or cause) and not all(is_wrong) and not question.unordered:
            if not cause and sum(is_wrong) == 1:
                part = is_wrong.index(True)
                cause = _explain_numbers(question, result[part], key[part])
            where = f"{call} Look at {_positions(is_wrong, 'result')}"
            return f"{where}: {cause}" if cause else f"{where}."
    cause = cause or _explain_numbers(question, result, key)
    return f"{call} {cause[:1].upper()}{cause[1:]}".strip()


def _explain_choice(question: Question, value: Any, key: Any) -> str:
    given, wanted = as_words(value), as_words(key)
    why, items, sentences = question.why, list(flatten(value)), []
    if question.unordered:
        for option, word in zip(question.options, as_words(question.options), strict=True):
            if (word in given) != (word in wanted):
                fault = "does not belong" if word in given else "is missing"
                sentences.append(f"{option!r} {fault}. {why.get(word, '')}")
    elif len(given) == len(wanted):
        for place in np.flatnonzero(np.array(given) != np.array(wanted)).tolist():
            choice = f"The {_ordinal(place + 1)} choice" if len(given) > 1 else "It"
            because = why.get(f"#{place}") or why.get(wanted[place], "")
            sentences.append(f"{choice} should not be {items[place]!r}. {because}")
    return " ".join(sentence.strip() for sentence in sentences)


def _explain_order(question: Question, value: Any, key: Any) -> str:
    wanted = np.array(as_order(key))
    given = np.array(as_order(value, wanted.size))
    if given.size != wanted.size:
        return ""
    if given.size == 1:
        return f"that is too {'high' if given[0] > wanted[0] else 'low'}."
    if sorted(given) == sorted(wanted):
        return "with these numbers in another order, it would be right. Which place is which?"
    ways = {"high": given > wanted, "low": given < wanted}
    faults = [f"too {way} in {_positions(at, 'place')}" for way, at in ways.items() if at.any()]
    return f"it is {_join_with_and(faults)}."


def _explain_formula(question: Question, value: str, key: str) -> str:
    points = {name: np.array(values) for name, values in question.parameters.items()}
    given, wanted = evaluate(value, points), evaluate(key, points)
    if not np.isfinite(given[1:]).all():
        return "it has no value at some points. Look at its divisors, roots and logarithms."
    for name, values in points.items():
        changed = points | {name: np.roll(values, 1)}
        uses = not question.agrees(evaluate(value, changed), given).all()
        needs = not question.agrees(evaluate(key, changed), wanted).all()
        if needs and not uses:
            return f"the answer depends on {name}, but yours does not."
        if uses and not needs:
            return f"yours depends on {name}, but the answer does not."
        for power in 1, -1, 2, -2, 0.5, -0.5:
            if _nearly_equal(question, given, wanted * values.astype(float) ** power):
                return f"yours is out by a factor that is a power of {name}."
    if np.isfinite(given).all() and (message := _explain_transform(question, given, wanted)):
        return message
    at = int(np.argmin(question.agrees(given, wanted)))
    point = ", ".join(f"{name} = {values[at]:.6g}" for name, values in points.items())
    return f"test it at {point}: it should give {wanted[at]:.6g}, but yours gives {given[at]:.6g}."


def _explain_forecast(question: Question, value: Any, key: Any) -> str:
    given, wanted = forecast_rows(question, value), forecast_rows(question, key)[0]
    if not len(given) or not np.isfinite(given).all() or question.agrees(given[0], wanted).all():
        return ""
    gap = given[0] - np.asarray(as_numbers(question.actual)).real
    way = "above" if (gap > 0).sum() >= (gap < 0).sum() else "below"
    count = max((gap > 0).sum(), (gap < 0).sum())
    found = _explain_reordering(question, given[0], wanted)
    found = found or _explain_transform(question, given[0], wanted)
    comparison = f"Beside a sound model's forecast, {found} " if found else ""
    message = f"{comparison}Your forecast lies {way} what happened at {count} of {gap.size} steps."
    if found or forecast_error(question, value) <= full_marks_error(question):
        return message
    limit = full_marks_error(question) / forecast_error(question, question.naive)
    return (
        f"{message} Full marks need an error of at most {limit:.2f} times {question.baseline}'s. "
        "Has your model missed a trend, or left a pattern in its residuals?"
    )

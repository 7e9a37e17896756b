"""Common mistakes on any question, each with a pattern that the feedback must match."""

import numpy as np

from tsedu.grading.checking.values import as_numbers, as_order, as_plain, as_words


def two_digits(values):
    return np.array([complex(float(f"{x.real:.2g}"), float(f"{x.imag:.2g}")) for x in values])


def last_is_off(values):
    return np.append(values[:-1], 1.37 * values[-1] + 0.61)


ON_NUMBERS = [
    (two_digits, "too few digits|rounded"),
    (lambda x: 100 * x, "100 times too large"),
    (lambda x: x / 100, "100 times too small"),
    (lambda x: -x, "sign is wrong|another order|reverse"),
    (np.square, "the square of"),
    (lambda x: np.sqrt(abs(x)), "square root of"),
    (lambda x: 1.5 * x, "constant factor|too high|too low"),
    (last_is_off, "too high|too low|is off|matches that"),
]
ON_LISTS = [
    (lambda x: x[::-1], "reverse"),
    (lambda x: np.append(x[1:], 0.123), "shifted|1st|every value"),
    (lambda x: x[1:], "too late"),
    (lambda x: x[:-1], "too soon"),
]


def changed(change, value):
    return as_plain(np.real_if_close(change(as_numbers(value))))


def slips(question):
    """Yield each mistaken answer, with a regular expression for its feedback."""
    key = question.expected
    if question.kind == "number":
        is_list = as_numbers(key).size > 1 and not question.unordered
        for change, pattern in ON_NUMBERS + ON_LISTS if is_list else ON_NUMBERS:
            yield changed(change, key), pattern
    elif question.kind == "function":
        for change, pattern in ON_NUMBERS:
            yield [changed(change, result) for result in key], f"should give.*yours.*(?i:{pattern})"
    elif question.kind == "formula":
        yield f"-({key})", "sign is wrong"
        yield f"({key})^2", "the square of"
        yield f"3({key})", "constant factor"
        yield f"({key}) * {next(iter(question.parameters))}", "factor|depend"
    elif question.kind == "order":
        for place in range(len(as_order(key))):
            yield (
                [n + 1 if i == place else n for i, n in enumerate(as_order(key))],
                "too high|another order",
            )
    elif question.kind == "choice" and not question.unordered:
        for place in range(len(as_words(key))):
            for option in as_words(question.options):
                yield (
                    [option if i == place else w for i, w in enumerate(as_words(key))],
                    "should not be",
                )
    elif question.kind == "forecast":
        yield (100 * np.array(key)).tolist(), "100 times too large"
        yield (-np.array(key)).tolist(), "sign is wrong"

"""Score a forecast, and its interval, against values that were held out."""

from typing import Any

import numpy as np

from tsedu.grading.checking.questions import Question
from tsedu.grading.checking.values import as_numbers, flatten

MAX_WIDTH_RATIO = 1.4  # to the key's, either way; a 95% interval is 1.53 times an 80% one
MAX_SCORE_RATIO = 1.5  # to the key's


def forecast_rows(question: Question, value: Any) -> np.ndarray:
    """Return the rows [mean] or [mean, lower, upper], or no rows if the length is wrong."""
    numbers, horizon = np.asarray(as_numbers(value)).real, np.size(question.actual)
    if question.level and numbers.size == 3 * horizon:
        by_step = horizon != 3 and isinstance(value, list) and len(value) == horizon
        return numbers.reshape(horizon, 3).T if by_step else numbers.reshape(3, horizon)
    return numbers[None] if numbers.size == horizon else np.empty((0, horizon))


def _mean_loss(question: Question, loss: Any) -> float:
    """Return the mean of `loss(actual)` over the held-out values that are not missing."""
    actual = np.asarray(as_numbers(question.actual)).real
    with np.errstate(all="ignore"):
        return float(loss(actual)[~np.isnan(actual)].mean())


def forecast_error(question: Question, value: Any) -> float:
    """Return the mean absolute error of the point forecasts."""
    return _mean_loss(question, lambda actual: abs(forecast_rows(question, value)[0] - actual))


def full_marks_error(question: Question) -> float:
    """Return the largest error for full marks: midway from the key's to the naive forecast's."""
    naive = forecast_error(question, question.naive)
    key = max(forecast_error(question, v) for v in [question.expected, *question.accepted])
    return (key + naive) / 2 if key < naive else 1.05 * key


def forecast_share(question: Question, value: Any) -> tuple[float, str]:
    """Return the share of the points, and a message. Any interval is worth half of them."""
    given, horizon = forecast_rows(question, value), np.size(question.actual)
    if not len(given):
        ends = ", each with the two ends of its interval" if question.level else ""
        has_ends = isinstance(value, list) and len(value) == 3 and isinstance(value[0], list)
        count = " + ".join(str(len(list(flatten(row)))) for row in (value if has_ends else [value]))
        return 0, f"Expected {horizon} values{ends}, but got {count}."
    error, naive = forecast_error(question, value), forecast_error(question, question.naive)
    if not np.isfinite(error):
        return 0, "The forecast has missing or infinite values."
    key = max(forecast_error(question, v) for v in [question.expected, *question.accepted])
    if error < 0.01 * min(key, naive):
        return 0, "These are the held-out values themselves. Forecast from the earlier data alone."
    message = f"Its mean absolute error is {error / naive:.2f} times {question.baseline}'s."
    share = 1 if error <= full_marks_error(question) else 0.5 if error < 0.999 * naive else 0
    if not question.level:
        return share, message
    if _is_scaled_naive(question, value) and not _is_scaled_naive(question, question.expected):
        return 0, f"This is {question.baseline}, or a multiple of it. Forecast from a model."
    fault = _interval_problem(question, given)
    return (share + (0 if fault else 1)) / 2, f"{message} {fault or 'The interval is sound.'}"


def _is_scaled_naive(question: Question, value: Any) -> bool:
    with np.errstate(all="ignore"):
        ratio = forecast_rows(question, value)[0] / forecast_rows(question, question.naive)[0]
        return bool(np.ptp(ratio) <= 1e-4 * abs(ratio[0]))


def _interval_problem(question: Question, given: np.ndarray) -> str:
    """Return what is wrong, or "". Width is tested too, as a narrow interval can score by luck."""
    name = f"{100 * question.level:g}% interval"
    if len(given) == 1:
        return f"Half of the marks are for the {name}: give the Forecast, or [mean, lower, upper]."
    if not ((given[1] <= given[0]) & (given[0] <= given[2])).all():
        return "Each forecast must lie between its ends. The order is [mean, lower, upper]."

    def score(forecast: np.ndarray) -> float:
        # Winkler's score: the width, plus 2/α times the distance by which the value falls outside
        _, lower, upper = forecast
        cost = 2 / (1 - question.level)
        return _mean_loss(question, lambda y: upper - lower + cost * abs(y - y.clip(lower, upper)))

    keys = [forecast_rows(question, value) for value in [question.expected, *question.accepted]]
    keys = [key for key in keys if len(key) == 3]
    width, *widths = (np.mean(forecast[2] - forecast[1]) for forecast in [given, *keys])
    if width < min(widths) / MAX_WIDTH_RATIO:
        return f"The interval is too narrow for a {name}. Check its level and its standard errors."
    if width > max(widths) * MAX_WIDTH_RATIO:
        return f"The interval is much wider than a sound model's {name}."
    if score(given) > MAX_SCORE_RATIO * max(map(score, keys)):
        return "The interval misses what happened by more than a sound model's does."
    return ""

"""Explain a fit: the series that was modelled, the estimator, and the result."""

from functools import singledispatch

import numpy as np
import pandas as pd

from tsedu import Fit
from tsedu.concepts import estimation
from tsedu.core.calendar.labels import format_labels
from tsedu.core.text.arithmetic import number, subtract, terms
from tsedu.core.text.blocks import Block, Blocks, Explanation, Math, Step, safe_name
from tsedu.core.text.numbers import to_fixed, to_nonzero, to_short
from tsedu.core.text.tables import table
from tsedu.display.explanations import estimators, likelihoods
from tsedu.display.explanations.models import differences, equation
from tsedu.display.explanations.regressions import whitened_regression
from tsedu.display.explanations.searches import search_steps
from tsedu.engine.dispatch import METHOD_NAMES
from tsedu.models.fitting.base import FittedModel

SYMBOLS = {"ar": "φ", "ma": "θ", "sar": "Φ", "sma": "Θ"}
LARGEST_SE = 10  # a larger standard error of an ARMA coefficient means a flat likelihood


@singledispatch
def explain_fit(fit: FittedModel) -> Explanation:
    """Explain a fit. This serves a model that registers no explanation of its own."""
    coef, rmse = fit.coef, np.sqrt(((fit.y - fit.fitted) ** 2).mean())
    blocks: list[Block] = [
        Step("The parameters", "The model has these values."),
        table(["name", "value"], lambda k: [safe_name(k), to_nonzero(coef[k])], list(coef.index)),
        Step("The errors", "Each value less its one-step forecast is an error $e$."),
        Math(f"RMSE = √⟨mean(e^{{2}})⟩ = {to_short(rmse, rmse)}"),
    ]
    return Explanation(fit.name, blocks, "accuracy")


@explain_fit.register
def _explain_arima(fit: Fit) -> Explanation:
    how = "as given" if fit.method == "given" else f"by {METHOD_NAMES[fit.method]}"
    if fit.search is not None:
        how = f"chosen automatically and fitted {how}"
    source = "yule-walker" if fit.method == "mom" and not fit.model.order[2] else fit.method
    if fit.method == "given":
        source = "ml" if fit.estimate.exact else "css"
    source = "gls" if len(fit.estimate.beta) else source
    return Explanation(f"{fit.name}, {how}", _steps(fit), source)


def _steps(fit: Fit) -> Blocks:
    if fit.search is not None:
        yield from search_steps(fit.search)
    letter = "w" if fit.estimate.problem.orders.n_lost else _letter(fit)
    yield from _preparation(fit)
    if fit.sigma2 == 0:
        yield Step(
            "Nothing is left to estimate",
            f"Every ${letter}_{{t}}$ equals {to_short(fit.model.mean, fit.model.mean)}, so there "
            "is no noise. Any AR and MA coefficients are set to zero, the likelihood is infinite, "
            "and forecast intervals have no width.",
        )
        yield from _equation(fit)
        return
    match working := fit.estimate.working:
        case estimation.YuleWalker():
            yield from estimators.yule_walker(fit.estimate, working)
        case estimation.Moments():
            yield from estimators.method_of_moments(fit.estimate, working)
        case estimation.LeastSquares():
            yield from estimators.ols(fit.estimate, working, letter)
        case estimation.Burg():
            yield from estimators.burg(fit.estimate, working)
        case _:
            yield from _by_likelihood(fit, letter)
    if fit.method != "given":
        yield from _result(fit)
    yield from (f"Take care. {note}" for note in fit.notes)


def _letter(fit: Fit) -> str:
    """Return the letter for the series that the ARIMA model describes."""
    return "n" if len(fit.estimate.beta) else "y" if fit.box_cox is None else "z"


def _equation(fit: Fit) -> Blocks:
    return equation(fit.model, fit.box_cox, "n" if len(fit.estimate.beta) else "")


def _preparation(fit: Fit) -> Blocks:
    problem, lam, letter = fit.estimate.problem, fit.box_cox, "y"
    if lam is not None:
        letter, power = "z", to_nonzero(lam)
        yield Step("Transform", f"The model describes the Box–Cox transform with $λ = {power}$.")
        yield Math("z_{t} = " + (f"⟦y_{{t}}^{{{power}}} − 1¦{power}⟧" if lam else "log y_{t}"))
    if len(fit.estimate.beta):
        names = safe_name(format_labels(pd.Index(fit.regressors.names)))
        yield Step(
            "Regress",
            f"The vector $x_{{t}}$ holds {names}. The ARIMA model describes "
            "what they leave unexplained, the errors $n_{t}$.",
        )
        yield Math(f"n_{{t}} = {letter}_{{t}} − β^{{T}} x_{{t}}")
    if lost := problem.orders.n_lost:
        yield Step(
            "Difference",
            f"The ARMA part describes $w_{{t}}$. Differencing uses up {lost} of the "
            f"{problem.n + lost} values, and leaves {problem.n}.",
        )
        yield Math(f"w_{{t}} = {differences(fit.model)} {_letter(fit)}_{{t}}")


def _by_likelihood(fit: Fit, letter: str) -> Blocks:
    if fit.method == "given":
        which = "Only $β$ is estimated" if fit.n_parameters else "Nothing is estimated"
        yield Step("The model", f"{which}: this model is set beside the data as it is.")
        yield from _equation(fit)
    elif len(fit.coef):
        aim = "the data most likely" if fit.method == "ml" else "the sum of squared shocks least"
        how = "A numerical search finds them. " if fit.n_arma else ""
        yield Step(
            "The estimates",
            f"These values make {aim}. {how}The next steps show how any such values are scored.",
        )
        yield from _coefficients(fit)
    if len(fit.estimate.beta):
        if fit.method == "given":
            yield from _coefficients(fit)
        yield from whitened_regression(fit)
    if fit.estimate.exact:
        yield from likelihoods.prediction_errors(fit)
    else:
        yield from likelihoods.recursion(fit, letter)
    yield from likelihoods.sum_of_squares(fit)
    yield from likelihoods.log_likelihood(fit)
    if fit.method == "ml":
        yield from likelihoods.information_criteria(fit)
    if fit.search is None:  # a search refits its winner from the best maximum alone
        yield from likelihoods.maxima(fit)


def _coefficients(fit: Fit) -> Blocks:
    coef, se, names = fit.coef, fit.se, fit.regressors.names
    held = dict(fit.estimate.problem.orders.fixed)

    def row(label: str) -> list[str]:
        kind, scale, error = label.rstrip("0123456789"), 1.0, ""
        if label == "mean":
            symbol, scale = "μ", np.sqrt(fit.sigma2)
        elif label in names:
            symbol, scale = f"β_{{{names.index(label) + 1}}}", se[label] or coef[label]
        else:
            symbol = f"{SYMBOLS[kind]}_{{{label.removeprefix(kind)}}}"
            error = f"> {LARGEST_SE}" if se[label] >= LARGEST_SE else ""
        error = "fixed" if label in held else error or to_fixed(se[label], scale)
        return [f"${symbol}$", safe_name(label), to_fixed(coef[label], scale), error]

    yield table(["symbol", "name", "estimate", "standard error"], row, list(coef.index))


def _result(fit: Fit) -> Blocks:
    model, sd = fit.model, np.sqrt(fit.sigma2)
    words = "Put the estimates into the equation. $B$ steps back one period."
    yield Step("The fitted model", words)
    yield from _equation(fit)
    if fit.method not in ("ml", "css", "ols") and len(fit.coef):
        yield from _coefficients(fit)
    if model.mean and len(model.ar) + len(model.seasonal_ar) and fit.method != "ols":
        intercept, formula = number(model.mean, sd), "c = μ"
        for symbol, phi in ("φ", model.ar), ("Φ", model.seasonal_ar):
            if len(phi):
                intercept *= subtract(number(1), terms(number, phi))
                formula += f" (1 − Σ {symbol}_{{j}})"
        yield "Written as a regression on its past, it has an intercept, which is not its mean:"
        yield Math(f"{formula} = {intercept.equate(model.intercept, max(sd, abs(model.mean)))}")

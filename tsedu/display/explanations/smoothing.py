"""ETS models and the theta method: their fits, and their forecasts."""

import numpy as np
from scipy.special import ndtri

from tsedu import Forecast
from tsedu.core.checks import whole_number
from tsedu.core.text.blocks import Blocks, Explanation, Math, Step, table
from tsedu.core.text.numbers import counted, fixed, nonzero, percent, short
from tsedu.display.explanations.arithmetic import (
    ONE,
    TWO_PI,
    Expression,
    number,
    sized,
    terms,
    together,
    total,
    worked,
)
from tsedu.display.explanations.forecasts import MAX_STEPS
from tsedu.display.explanations.models import equation
from tsedu.engine.ets_forms import WEIGHTS
from tsedu.models.smoothing.result import ETSFit, ETSPrediction
from tsedu.models.smoothing.theta import CRITICAL, ThetaFit, ThetaPrediction

Sum = tuple[str, Expression, float]
KINDS = {"N": "no", "A": "an additive", "Ad": "a damped", "M": "a multiplicative"}
LETTERS = {"alpha": "α", "beta": "β", "gamma": "γ", "phi": "φ", "level": "ℓ_{0}", "slope": "b_{0}"}


def explain_ets(fit: ETSFit) -> Explanation:
    blocks = [*_model(fit), *_updates(fit), *_likelihood(fit), *_choice(fit)]
    return Explanation(f"{fit.name} (n = {fit.nobs})", blocks, "ets")


def explain_theta(fit: ThetaFit) -> Explanation:
    return Explanation(f"The theta method (n = {fit.smoothing.nobs})", _theta(fit), "theta")


def explain_smoothed_forecast(
    forecast: Forecast, prediction: ETSPrediction | ThetaPrediction, steps: int | None
) -> Explanation:
    shown = steps_shown(forecast, steps)
    if isinstance(prediction, ETSPrediction):
        blocks, like, source = [*_ahead(prediction, shown)], _like(prediction.fit), "ets_forecast"
    else:
        like, source = _like(prediction.fit.smoothing), "theta"
        blocks = [*_theta(prediction.fit), *_theta_ahead(prediction, shown)]
    if gap := shown.start:
        blocks.insert(0, f"The series ends in a gap, so the first forecast is at $h = {gap + 1}$.")
    title = f"A forecast of {counted(forecast.h, 'step')} from {prediction.name}"
    return Explanation(title, [*blocks, *_interval(forecast, shown, like)], source)


def steps_shown(forecast: Forecast, steps: int | None) -> range:
    """The steps to work out, counted from the last value that is present."""
    count = min(3, forecast.h) if steps is None else whole_number(steps, "steps", 1, MAX_STEPS)
    if count > forecast.h:
        raise ValueError(f"This forecast has {counted(forecast.h, 'step')}, so not {count}.")
    gap = len(forecast.prediction.mean) - forecast.h
    return range(gap, gap + count)


def forecast_table(forecast: Forecast, shown: range, like: float) -> Blocks:
    rows, level = forecast.to_frame().to_numpy(), percent(forecast.level)
    yield table(
        ["$h$", "forecast", "se", f"{level} lower", f"{level} upper"],
        lambda i: [str(shown.start + i + 1), *(fixed(x, like) for x in rows[i])],
        range(len(rows)),
        most=8,
        keep=range(len(shown)),
    )


def _like(fit: ETSFit) -> float:
    """The size to round to, on the scale of the data."""
    return float(10 * max(np.sqrt(np.nanmean((fit.y - fit.fitted) ** 2)), 1e-6 * fit.y.abs().max()))


def _seasonal(fit: ETSFit, S: float) -> Expression:
    return number(S, 1 if fit.form.season == "M" else _like(fit))


def _with_season(fit: ETSFit, T: Expression, S: float) -> Expression:
    kind = fit.form.season
    return T if kind == "N" else T * _seasonal(fit, S) if kind == "M" else T + _seasonal(fit, S)


def _model(fit: ETSFit) -> Blocks:
    (error, trend, season), s = fit.form, fit.period
    growth = {"N": "", "A": "b_{t−1}", "Ad": "φ b_{t−1}"}[trend]
    S = f"S_{{t−{s}}}"
    for_trend, for_season = (f"⟦e_{{t}}¦{S}⟧", "⟦e_{t}¦T_{t}⟧") if season == "M" else ["e_{t}"] * 2
    yield Step(
        "The model",
        f"It has {KINDS[error]} error, {KINDS[trend]} trend and {KINDS[season]} season. The "
        "states give a forecast $μ_{t}$, and then each moves by a share of its error.",
    )
    yield Math(
        "T_{t} = ℓ_{t−1}" + f" + {growth}" * bool(growth),
        "μ_{t} = T_{t}" + {"N": "", "A": f" + {S}", "M": f" × {S}"}[season],
        "e_{t} = y_{t} − μ_{t}",
        f"ℓ_{{t}} = T_{{t}} + α {for_trend}",
        *[f"b_{{t}} = {growth} + β {for_trend}"] * bool(growth),
        *[f"S_{{t}} = {S} + γ {for_season}"] * (season != "N"),
    )
    for given, how in (True, "You gave"), (False, "Maximum likelihood chose"):
        values = [
            f"the first {s} values of $S$"
            if name == "season"
            else f"${LETTERS[name]} = {nonzero(x) if name in WEIGHTS else short(x, _like(fit))}$"
            for name, x in fit.start._asdict().items()
            if name in fit.form.parameters and (name in fit.given) == given
        ]
        if values:
            yield f"{how} {', '.join(values)}."


def _updates(fit: ETSFit) -> Blocks:
    p, run, like, (_, trend, season) = fit.start, fit.working, _like(fit), fit.form
    y = fit.y.to_numpy()[fit.y.notna().argmax() :]
    yield Step("Run the recursion", "Time 1 is that of the first value.")
    for t in range(min(2, len(run.fitted))):
        slope = number(run.slope[t], like)
        growth = [number(p.phi) * slope if trend == "Ad" else slope] * (trend != "N")
        ahead = run.level[t] + p.phi * run.slope[t]
        T, S = number(ahead, like), _seasonal(fit, run.season[t])
        error = np.nan_to_num(y[t] - run.fitted[t])
        e, now = number(error, like), f"_{{{t + 1}}}"

        def share(weight: float, unit: Expression, e: Expression = e) -> Expression:
            return number(weight) * e / unit if season == "M" else number(weight) * e

        miss = e if np.isnan(y[t]) else number(y[t], like) - number(run.fitted[t], like)
        sums: list[Sum] = [
            (f"T{now}", total([number(run.level[t], like), *growth]), ahead),
            (f"μ{now}", _with_season(fit, T, run.season[t]), run.fitted[t]),
            (f"e{now}", miss, error),
            (f"ℓ{now}", T + share(p.alpha, S), run.level[t + 1]),
            *((f"b{now}", g + share(p.beta, S), run.slope[t + 1]) for g in growth),
        ]
        moved = S + share(p.gamma, T), run.season[t + fit.period]
        last = f"S{now} = {worked(*moved, 1 if season == 'M' else like)}"
        yield Math(*together(sums, like), *[last] * (season != "N"))


def _likelihood(fit: ETSFit) -> Blocks:
    errors, n, relative = fit.residuals.dropna().to_numpy(), fit.nobs, fit.form.error == "M"
    S, df = float(errors @ errors), fit.degrees_of_freedom
    yield Step(
        "Measure the errors",
        f"The errors $ε_{{t}} = {'e_{t} / μ_{t}' if relative else 'e_{t}'}$ are taken as normal. "
        "The divisor of their variance is $n$"
        + f", less {n - df} for the weights and initial states" * (df < n)
        + ".",
    )
    squares = total(terms(lambda e: number(e, 1 if relative else _like(fit)) ** 2, errors, 4))
    lines = [
        f"SSE = Σ ε_{{t}}^{{2}} = {worked(squares, S, S)}",
        f"σ^{{2}} = {worked(sized(S) / df, fit.sigma2, fit.sigma2)}",
    ]
    loglik = number(-n / 2) * ((TWO_PI * sized(S) / n).log() + 1)
    formula = "−(n/2) (log(⟦2π SSE¦n⟧) + 1)"
    if relative:
        loglik -= number(np.log(fit.fitted[fit.y.notna()].abs()).sum(), 100)
        formula += " − Σ log |μ_{t}|"
    yield Math(*lines, *[f"log L = {formula} = {worked(loglik, fit.loglik, 100)}"] * (S > 0))


def _choice(fit: ETSFit) -> Blocks:
    if fit.candidates:
        yield Step(
            "Choose the model",
            "Each was fitted in this way. Its $k$ counts $σ^{2}$ and all else that was estimated.",
        )
        yield Math("AICc = −2 log L + 2k + ⟦2k(k + 1)¦n − k − 1⟧")
        yield table(
            ["model", "$k$", "$log L$", "AICc"],
            lambda f: [f.name, str(f.n_parameters), fixed(f.loglik, 100), fixed(f.aicc, 100)],
            [fit, *fit.candidates.values()],
            most=18,
        )
    if "M" not in fit.form:
        yield Step("The same thing as an ARIMA", "No part multiplies, so the model is linear.")
        yield from equation(fit.to_arima())


def _ahead(prediction: ETSPrediction, shown: range) -> Blocks:
    fit, ahead, (error, trend, season) = prediction.fit, prediction.working, prediction.fit.form
    last, like, se = fit.last, _like(fit), np.sqrt(prediction.variance)
    steps = {"N": "", "A": " + h b_{n}", "Ad": " + (φ + … + φ^{h}) b_{n}"}[trend]
    formula = (
        f"(ℓ_{{n}}{steps}) × S" if season == "M" else f"ℓ_{{n}}{steps}" + " + S" * (season == "A")
    )

    def point(i: int) -> Sum:
        growth = [number(ahead.damping[i]) * number(last.slope, like)] * (trend != "N")
        T = total([number(last.level, like), *growth])
        return f"ŷ_{{n+{i + 1}}}", _with_season(fit, T, ahead.season[i]), ahead.mean[i]

    yield Step(
        "Carry the last states forward",
        "A future error is expected to be zero."
        + " $S$ is the latest term for that season." * (season != "N"),
    )
    yield Math(f"ŷ_{{n+h}} = {formula}", *together(map(point, shown), like))
    if error == season == "M" and len(prediction.mean) > fit.period:
        yield (
            "Beyond one period, the same error has moved both the level and the season. The exact "
            "mean and variance in the table allow for that, so they differ a little from this sum."
        )
    weight = "α" + {"N": "", "A": " + j β", "Ad": " + (φ + … + φ^{j}) β"}[trend]
    yield Step(
        "Follow an error",
        "The weight $ψ_{j}$ is the effect of an error on the value $j$ steps later."
        + " After each whole period it gains $γ$." * (season != "N")
        + " As the season multiplies, it is scaled by the ratio of the two times' $S$, and the "
        "part from $γ$ by that of their trends." * (season == "M"),
    )
    values = (f"ψ_{{{j + 1}}} = {short(ahead.psi[j])}" for j in range(min(shown[-1], 3)))
    yield Math(f"ψ_{{j}} = {weight}", *values)

    def spread(i: int) -> Sum:
        parts = terms(lambda j: number(ahead.psi[j - 1]) ** 2 if j else ONE, range(i + 1), 4)
        return f"se_{{{i + 1}}}", (sized(fit.sigma2) * total(parts)).sqrt(), se[i]

    words = "The error $h$ steps ahead is made of the $h$ errors still to come."
    if "M" not in fit.form:
        yield Step("The standard error", words)
        formula = "se_{h} = √⟨σ^{2} (1 + ψ_{1}^{2} + … + ψ_{h−1}^{2})⟩"
        yield Math(formula, *together(map(spread, shown), like))
        return
    own = "σ^{2} (ŷ_{n+h}^{2} + Σ ψ_{j}^{2} v_{h−j})" if error == "M" else "σ^{2}"
    yield Step("The standard error", f"{words} Each has its own variance $v$.")
    yield Math(
        f"v_{{h}} = {own}",
        "se_{h} = √⟨v_{h} + Σ ψ_{j}^{2} v_{h−j}⟩",
        f"σ^{{2}} = {short(fit.sigma2, fit.sigma2)}",
        *(f"se_{{{i + 1}}} = {short(se[i], like)}" for i in shown),
    )


def _theta(fit: ThetaFit) -> Blocks:
    ses, like = fit.smoothing, _like(fit.smoothing)
    words = "There is no season to test, or too little data to test it."
    if not np.isnan(fit.statistic):
        words = (
            f"The autocorrelation at the period is {short(fit.statistic)} of Bartlett's standard "
            f"errors from zero, and the test asks for {short(CRITICAL)}. "
        )
        found = f"So a classical {fit.season} season is taken out."
        words += "So the series is left as it is." if fit.season == "none" else found
    yield Step("Look for a season", words)
    yield Step("Smooth the level", "Simple exponential smoothing, fitted by least squares, gives:")
    yield Math(
        f"α = {nonzero(fit.alpha)}",
        f"ℓ_{{n}} = {short(ses.last.level, like)}",
        f"σ^{{2}} = {short(ses.sigma2, ses.sigma2)}",
    )
    yield Step("Add half the trend", "A least-squares line through the same values has slope $b$.")
    yield Math(f"drift = ⟦b¦2⟧ = {worked(number(2 * fit.drift, like) / 2, fit.drift, like)}")


def _theta_ahead(prediction: ThetaPrediction, shown: range) -> Blocks:
    fit, line, like = prediction.fit, prediction.working, _like(prediction.fit.smoothing)
    times = fit.season == "multiplicative"

    def sums(i: int) -> list[Sum]:
        x = number(fit.smoothing.last.level, like)
        x += number(fit.drift, like) * (number(i) + number(line.lag))
        se = (sized(fit.smoothing.sigma2) * (ONE + number(i) * number(fit.alpha) ** 2)).sqrt()
        if times:
            x, se = x * number(prediction.season[i]), se * number(prediction.season[i])
        elif fit.season == "additive":
            x += number(prediction.season[i], like)
        return [
            (f"ŷ_{{n+{i + 1}}}", x, prediction.mean[i]),
            (f"se_{{{i + 1}}}", se, np.sqrt(prediction.variance[i])),
        ]

    yield Step(
        "Forecast",
        f"A smoothed level trails a trend by $lag = (1 − (1 − α)^{{n}}) / α = {short(line.lag)}$ "
        "steps." + " The season $S$ goes back in last." * (fit.season != "none"),
    )
    point = "ℓ_{n} + drift × (h − 1 + lag)"
    point = f"({point}) × S" if times else point + " + S" * (fit.season == "additive")
    points, errors = zip(*map(sums, shown), strict=True)
    yield Math(f"ŷ_{{n+h}} = {point}", *together(points, like))
    yield Math("se_{h} = √⟨σ^{2} (1 + (h − 1) α^{2})⟩" + " × S" * times, *together(errors, like))


def _interval(forecast: Forecast, shown: range, like: float) -> Blocks:
    level = percent(forecast.level)
    yield Step(
        "The forecast",
        f"The {level} interval reaches {short(ndtri((1 + forecast.level) / 2))} standard errors to "
        "each side. It takes the model as true, and ignores any error in estimating it.",
    )
    yield from forecast_table(forecast, shown, like)

"""Explain the fits and forecasts of exponential smoothing, ETS models and the theta method."""

import numpy as np
from scipy.special import ndtri

from tsedu import Forecast
from tsedu.core.text.arithmetic import Expression, equate_all, number, significant, terms, total
from tsedu.core.text.blocks import Blocks, Explanation, Math, Step
from tsedu.core.text.numbers import percent, to_fixed, to_nonzero, to_short
from tsedu.core.text.tables import table
from tsedu.display.explanations.fits import explain_fit
from tsedu.display.explanations.forecasts import (
    explain_prediction,
    forecast_table,
    forecast_title,
    steps_shown,
)
from tsedu.display.explanations.likelihoods import ets_likelihood
from tsedu.display.explanations.models import equation
from tsedu.engine.ets_forms import SMOOTHING_PARAMETERS
from tsedu.models.smoothing.result import ETSFit, ETSPrediction
from tsedu.models.smoothing.simple import Smoothing
from tsedu.models.smoothing.theta import CRITICAL_VALUE, ThetaFit, ThetaPrediction

Calculation = tuple[str, Expression, float]
KINDS = {"N": "no", "A": "an additive", "Ad": "a damped", "M": "a multiplicative"}
LETTERS = {"alpha": "α", "beta": "β", "gamma": "γ", "phi": "φ", "level": "ℓ_{0}", "slope": "b_{0}"}
HELD = "The parameters and $σ^{2}$ are those of the fit that was updated."


@explain_fit.register
def explain_ets(fit: ETSFit) -> Explanation:
    scoring = ets_likelihood(fit, _data_scale(fit)) if fit._held_sigma2 is None else [HELD]
    blocks = [*_model(fit), *_updates(fit), *scoring, *_selection(fit)]
    return Explanation(f"{fit.name} (n = {fit.nobs})", blocks, "ets")


@explain_fit.register
def explain_theta(fit: ThetaFit) -> Explanation:
    return Explanation(f"The theta method (n = {fit.smoothing.nobs})", _theta(fit), "theta")


@explain_prediction.register
def explain_ets_forecast(
    prediction: ETSPrediction | ThetaPrediction, forecast: Forecast, steps: int | None
) -> Explanation:
    """Explain a forecast from an ETS model, or from the theta method, which is built on one."""
    shown = steps_shown(forecast, steps)
    if isinstance(prediction, ETSPrediction):
        scale, source = _data_scale(prediction.fit), "ets_forecast"
        blocks = [*_ets_forecast(prediction, shown)]
    else:
        scale, source = _data_scale(prediction.fit.smoothing), "theta"
        blocks = [*_theta(prediction.fit), *_theta_forecast(prediction, shown)]
    if gap := shown.start:
        blocks.insert(0, f"The series ends in a gap, so the first forecast is at $h = {gap + 1}$.")
    level, z = percent(forecast.level), to_short(ndtri((1 + forecast.level) / 2))
    interval = Step(
        "The forecast",
        f"The {level} interval reaches {z} standard errors to each side. It takes the model as "
        "true, and ignores any error in estimating it.",
    )
    blocks += [interval, forecast_table(forecast, shown, scale, scale)]
    return Explanation(forecast_title(forecast), blocks, source)


def _data_scale(fit: ETSFit) -> float:
    """Return the size that sets the rounding of values in the data's own units."""
    return float(10 * max(np.sqrt(np.nanmean((fit.y - fit.fitted) ** 2)), 1e-6 * fit.y.abs().max()))


def _seasonal(fit: ETSFit, S: float) -> Expression:
    return number(S, 1 if fit.form.season == "M" else _data_scale(fit))


def _with_season(fit: ETSFit, T: Expression, S: float) -> Expression:
    kind = fit.form.season
    return T if kind == "N" else T * _seasonal(fit, S) if kind == "M" else T + _seasonal(fit, S)


def _model(fit: ETSFit) -> Blocks:
    (error, trend, season), s, scale = fit.form, fit.period, _data_scale(fit)
    growth = {"N": "", "A": "b_{t−1}", "Ad": "φ b_{t−1}"}[trend]
    S = f"S_{{t−{s}}}"
    for_trend, for_season = (f"⟦e_{{t}}¦{S}⟧", "⟦e_{t}¦T_{t}⟧") if season == "M" else ["e_{t}"] * 2
    yield Step(
        "The model",
        f"It has {KINDS[error]} error, {KINDS[trend]} trend and {KINDS[season]} season. The "
        "states give a forecast $μ_{t}$, and then each moves by a share of its error.",
    )
    yield Math(
        f"T_{{t}} = ℓ_{{t−1}} + {growth}" if growth else "T_{t} = ℓ_{t−1}",
        "μ_{t} = T_{t}" + {"N": "", "A": f" + {S}", "M": f" × {S}"}[season],
        "e_{t} = y_{t} − μ_{t}",
        f"ℓ_{{t}} = T_{{t}} + α {for_trend}",
        *([f"b_{{t}} = {growth} + β {for_trend}"] if growth else []),
        *([f"S_{{t}} = {S} + γ {for_season}"] if season != "N" else []),
    )
    values = {"season": f"the first {s} values of $S$"}
    for name, letter in LETTERS.items():
        x = getattr(fit.start, name)
        text = to_nonzero(x) if name in SMOOTHING_PARAMETERS else to_short(x, scale)
        values[name] = f"${letter} = {text}$"
    names = [name for name in fit.start._fields if name in fit.form.parameters]
    source = "You gave" if fit._held_sigma2 is None else "The fit that was updated gave"
    for given, how in (True, source), (False, "Maximum likelihood chose"):
        if listed := [values[name] for name in names if (name in fit.given) == given]:
            yield f"{how} {', '.join(listed)}."


def _updates(fit: ETSFit) -> Blocks:
    p, run, scale, (_, trend, season) = fit.start, fit.working, _data_scale(fit), fit.form
    y = fit.y.to_numpy()[fit.y.notna().argmax() :]
    yield Step("Run the recursion", "Time 1 is that of the first value.")
    for t in range(min(2, len(run.fitted))):
        slope = number(run.slope[t], scale)
        growth = [number(p.phi) * slope if trend == "Ad" else slope] if trend != "N" else []
        next_level = run.level[t] + p.phi * run.slope[t]
        T, S = number(next_level, scale), _seasonal(fit, run.season[t])
        error = np.nan_to_num(y[t] - run.fitted[t])
        e, now = number(error, scale), f"_{{{t + 1}}}"

        def change(weight: float, unit: Expression, e: Expression = e) -> Expression:
            return number(weight) * e / unit if season == "M" else number(weight) * e

        difference = e if np.isnan(y[t]) else number(y[t], scale) - number(run.fitted[t], scale)
        sums: list[Calculation] = [
            (f"T{now}", total([number(run.level[t], scale), *growth]), next_level),
            (f"μ{now}", _with_season(fit, T, run.season[t]), run.fitted[t]),
            (f"e{now}", difference, error),
            (f"ℓ{now}", T + change(p.alpha, S), run.level[t + 1]),
            *((f"b{now}", g + change(p.beta, S), run.slope[t + 1]) for g in growth),
        ]
        lines, new_season = equate_all(sums, scale), run.season[t + fit.period]
        if season != "N":
            size = 1 if season == "M" else scale
            lines.append(f"S{now} = {(S + change(p.gamma, T)).equate(new_season, size)}")
        yield Math(*lines)


def _selection(fit: ETSFit) -> Blocks:
    if fit.candidates:
        yield Step(
            "Choose the model",
            "Each was fitted in this way. Its $k$ counts $σ^{2}$ and all else that was estimated.",
        )
        yield Math("AICc = −2 log L + 2k + ⟦2k(k + 1)¦n − k − 1⟧")
        yield table(
            ["model", "$k$", "$log L$", "AICc"],
            lambda f: [f.name, str(f.n_parameters), to_fixed(f.loglik, 100), to_fixed(f.aicc, 100)],
            [fit, *fit.candidates.values()],
            most=18,
        )
    if "M" not in fit.form:
        yield Step("The same thing as an ARIMA", "No part multiplies, so the model is linear.")
        yield from equation(fit.to_arima())


def _ets_forecast(prediction: ETSPrediction, shown: range) -> Blocks:
    fit, w, (error, trend, season) = prediction.fit, prediction.working, prediction.fit.form
    last, scale, se = fit.last, _data_scale(fit), np.sqrt(prediction.variance)
    steps = {"N": "", "A": " + h b_{n}", "Ad": " + (φ + … + φ^{h}) b_{n}"}[trend]
    level = f"ℓ_{{n}}{steps}"
    formula = {"N": level, "A": f"{level} + S", "M": f"({level}) × S"}[season]

    def point(i: int) -> Calculation:
        growth = [number(w.damping[i]) * number(last.slope, scale)] if trend != "N" else []
        T = total([number(last.level, scale), *growth])
        return f"ŷ_{{n+{i + 1}}}", _with_season(fit, T, w.season[i]), w.mean[i]

    latest = " $S$ is the latest term for that season." if season != "N" else ""
    yield Step("Carry the last states forward", f"A future error is expected to be zero.{latest}")
    yield Math(f"ŷ_{{n+h}} = {formula}", *equate_all(map(point, shown), scale))
    if error == season == "M" and len(prediction.mean) > fit.period:
        yield (
            "Beyond one period, the same error has moved both the level and the season. The exact "
            "mean and variance in the table allow for that, so they differ a little from this sum."
        )
    weight = "α" + {"N": "", "A": " + j β", "Ad": " + (φ + … + φ^{j}) β"}[trend]
    words = "The weight $ψ_{j}$ is the effect of an error on the value $j$ steps later."
    if season != "N":
        words += " After each whole period it gains $γ$."
    if season == "M":
        words += " As the season multiplies, it is scaled by the ratio of the two times' $S$, "
        words += "and the part from $γ$ by that of their trends."
    yield Step("Follow an error", words)
    values = (f"ψ_{{{j + 1}}} = {to_short(w.psi[j])}" for j in range(min(shown[-1], 3)))
    yield Math(f"ψ_{{j}} = {weight}", *values)

    def standard_error(i: int) -> Calculation:
        parts = terms(lambda j: number(w.psi[j - 1]) ** 2 if j else number(1), range(i + 1), 4)
        return f"se_{{{i + 1}}}", (significant(fit.sigma2) * total(parts)).sqrt(), se[i]

    words = "The error $h$ steps ahead is made of the $h$ errors still to come."
    if "M" not in fit.form:
        yield Step("The standard error", words)
        formula = "se_{h} = √⟨σ^{2} (1 + ψ_{1}^{2} + … + ψ_{h−1}^{2})⟩"
        yield Math(formula, *equate_all(map(standard_error, shown), scale))
        return
    variance = "σ^{2} (ŷ_{n+h}^{2} + Σ ψ_{j}^{2} v_{h−j})" if error == "M" else "σ^{2}"
    yield Step("The standard error", f"{words} Each has its own variance $v$.")
    yield Math(
        f"v_{{h}} = {variance}",
        "se_{h} = √⟨v_{h} + Σ ψ_{j}^{2} v_{h−j}⟩",
        f"σ^{{2}} = {to_short(fit.sigma2, fit.sigma2)}",
        *(f"se_{{{i + 1}}} = {to_short(se[i], scale)}" for i in shown),
    )


def _theta(fit: ThetaFit) -> Blocks:
    ses, scale = fit.smoothing, _data_scale(fit.smoothing)
    words = "There is no season to test, or too little data to test it."
    if not np.isnan(fit.statistic):
        words = (
            f"The autocorrelation at the period is {to_short(fit.statistic)} of Bartlett's "
            f"standard errors from zero, and the test asks for {to_short(CRITICAL_VALUE)}. "
        )
        found = f"So a classical {fit.season} season is taken out."
        words += "So the series is left as it is." if fit.season == "none" else found
    if fit._held_drift is not None:
        yield f"{HELD} The steps below found them, and only the level has moved since."
    yield Step("Look for a season", words)
    yield Step("Smooth the level", "Simple exponential smoothing, fitted by least squares, gives:")
    yield Math(
        f"α = {to_nonzero(fit.alpha)}",
        f"ℓ_{{n}} = {to_short(ses.last.level, scale)}",
        f"σ^{{2}} = {to_short(ses.sigma2, ses.sigma2)}",
    )
    yield Step("Add half the trend", "A least-squares line through the same values has slope $b$.")
    yield Math(f"drift = ⟦b¦2⟧ = {(number(2 * fit.drift, scale) / 2).equate(fit.drift, scale)}")


def _theta_forecast(prediction: ThetaPrediction, shown: range) -> Blocks:
    fit, line, scale = prediction.fit, prediction.working, _data_scale(prediction.fit.smoothing)
    is_multiplicative = fit.season == "multiplicative"

    def sums(i: int) -> list[Calculation]:
        x = number(fit.smoothing.last.level, scale)
        x += number(fit.drift, scale) * (number(i) + number(line.lag))
        se = (significant(fit.smoothing.sigma2) * (1 + number(i) * number(fit.alpha) ** 2)).sqrt()
        if is_multiplicative:
            x, se = x * number(prediction.season[i]), se * number(prediction.season[i])
        elif fit.season == "additive":
            x += number(prediction.season[i], scale)
        return [
            (f"ŷ_{{n+{i + 1}}}", x, prediction.mean[i]),
            (f"se_{{{i + 1}}}", se, np.sqrt(prediction.variance[i])),
        ]

    lag = f"lag = (1 − (1 − α)^{{n}}) / α = {to_short(line.lag)}"
    season = "" if fit.season == "none" else " The season $S$ goes back in last."
    yield Step("Forecast", f"A smoothed level trails a trend by ${lag}$ steps.{season}")
    point = "ℓ_{n} + drift × (h − 1 + lag)"
    point = {"multiplicative": f"({point}) × S", "additive": f"{point} + S"}.get(fit.season, point)
    points, errors = zip(*map(sums, shown), strict=True)
    yield Math(f"ŷ_{{n+h}} = {point}", *equate_all(points, scale))
    formula = "se_{h} = √⟨σ^{2} (1 + (h − 1) α^{2})⟩"
    yield Math(f"{formula} × S" if is_multiplicative else formula, *equate_all(errors, scale))


@explain_fit.register
def explain_smoothing(result: Smoothing) -> Explanation:
    title = f"Simple exponential smoothing (n = {len(result.y)})"
    return Explanation(title, _levels(result), "exponential_smoothing")


def _levels(result: Smoothing) -> Blocks:
    y, alpha, sigma2 = result.y.to_numpy(), result.alpha, result.sigma2
    level, n = np.append(result.initial, result.level), len(y)
    scale = 10 * max(np.sqrt(sigma2), 1e-9 * np.abs(y).max())

    def update(t: int) -> Calculation:
        before = number(level[t - 1], scale)
        moved = before + number(alpha) * (number(y[t - 1], scale) - before)
        return f"ℓ_{{{t}}}", moved, level[t]

    *first, last = equate_all(map(update, [*range(1, min(n, 3) + 1), n]), scale)
    yield Step(
        "Update the level",
        f"Each new value pulls the level a share $α = {to_short(alpha)}$ of the way towards "
        f"itself, starting from $ℓ_{{0}} = {to_short(result.initial, scale)}$.",
    )
    yield Math("ℓ_{t} = α y_{t} + (1 − α) ℓ_{t−1} = ℓ_{t−1} + α (y_{t} − ℓ_{t−1})", *first)
    yield Step("Forecast", "The last level is the forecast, however far ahead.")
    yield Math(f"ŷ_{{n+h}} = {last}")
    yield Step(
        "Measure the errors",
        "Each level forecasts the next value, with error $e_{t} = y_{t} − ℓ_{t−1}$. Unless you "
        "give them, $α$ and $ℓ_{0}$ are chosen to make the mean square of these errors least.",
    )
    if result._held_sigma2 is None:
        squares = total(terms(lambda e: number(e, scale) ** 2, result.residuals.to_numpy(), 4))
        mean_square = (squares / n).equate(sigma2, scale**2 / 100)
        yield Math(f"σ^{{2}} = ⟦Σ e_{{t}}^{{2}}¦n⟧ = {mean_square}")
    else:
        yield HELD
    yield Step("The same thing as an ARIMA", "An ARIMA(0,1,1) with this $θ$ forecasts alike.")
    yield Math(f"θ = α − 1 = {(number(alpha) - 1).equate(result.model.ma[0])}")
    yield from equation(result.model)

"""The workbench's text for each step: the instructions and the status line."""

import math
from contextlib import suppress

from tsedu import jarque_bera, kpss, ljung_box
from tsedu.concepts.selection import STRONG_SEASON, seasonal_strength
from tsedu.concepts.transforms import is_constant
from tsedu.core.calendar import format_label
from tsedu.core.calendar.labels import format_labels
from tsedu.core.text.numbers import p_value
from tsedu.widgets.case_study.analysis import COMBINED, OWN_MODEL, Analysis
from tsedu.widgets.explorer import Caution

GUIDES = {
    # The kernel is not notified when the server rejects an upload, so the warning comes first.
    "Data": "Look for gaps, wild values and breaks. Hold back an end to test the forecast on: "
    "it stays hidden until step 6. "
    "(If an upload changes nothing, the file is too large for your server: use ts.read_series.)",
    "Transform": "Steady the spread first. Then take as few differences as make w stationary.",
    "Identify": "Choose orders until the fitted model's diamonds match the sample's stems.",
    "Fit": "Drop terms that are within two standard errors of zero, and compare AICc.",
    "Check": "The residuals should be white noise. If they are not, go back a step or two.",
    "Forecast": "Score your chosen model once. For the real future, set Hold back to 0 in step 1.",
}
REGRESSORS = (
    " The file's other columns of numbers can be regressors (write yes and no as 1 and 0). "
    "Hold Ctrl or ⌘ to choose several, or to drop one."
)
FEW_VALUES, OUTLIER_SIZE = 30, 3.5
Findings = tuple[list[str], list[str]]  # sentences that state facts, and sentences that warn


def findings(a: Analysis, step: str) -> str:
    """Return a step's status line. It is a Caution if it holds any warning."""
    report = {"Data": _data, "Transform": _transform, "Check": _check, "Forecast": _forecast}
    facts, cautions = report.get(step, _fit)(a)
    cautions = a.regressors.refusals + cautions
    text = " ".join(facts + cautions)
    return Caution(text) if cautions else text


def to_3_digits(value: float) -> str:
    """Write three significant digits, or all those before the point."""
    return (f"{value:,.0f}" if 1e3 <= abs(value) < 1e12 else f"{value:.3g}").replace("-", "−")


def format_forecast(value: float, width: float) -> str:
    """Write a value to the decimal places that give its interval's width three digits."""
    places = max(0, 2 - math.floor(math.log10(width))) if 0 < width < math.inf else 2
    return f"{value:z,.{places}f}".replace("-", "−")


def _data(a: Analysis) -> Findings:
    train, cautions = a.train, list(a.source.notices)
    first, last = format_label(train.index[0]), format_label(train.index[-1])
    facts = [f"{train.count():,} values to model, from {first} to {last}; {a.hold_back} held back."]
    if len(missing := train.index[train.isna()]):
        facts.append(
            f"The fit will skip the {len(missing):,} missing: {format_labels(missing, 3)}."
        )
    if a.x is not None:
        facts.append(f"Regressors: {format_labels(a.x.columns)}.")
    for name, column in a.columns:
        notices = () if isinstance(column, str) else column.notices
        cautions += [f"{name}: {notice}" for notice in notices if notice not in a.source.notices]
    if is_constant(train.to_numpy()):
        cautions.append("They are all the same, so there is nothing to model.")
    elif train.count() < FEW_VALUES:
        cautions.append("So few can support only a very small model.")
    return facts, cautions


def _transform(a: Analysis) -> Findings:
    w, r = a.w.dropna().to_numpy(), a.correlograms[0]
    if r is None:
        return [], ["w is constant: there is no noise left to model."]
    facts, cautions = [f"The standard deviation of w is {to_3_digits(w.std())}."], []
    if a.x is not None:
        facts.insert(
            0, "Here w comes from the regression's errors, since the ARIMA model is for them."
        )
    with suppress(ValueError):  # too short to test
        rejected = kpss(w).rejects()
        gaps = ", with the gaps closed up," if a.w.hasnans else ""
        facts.append(f"KPSS{gaps} {'rejects' if rejected else 'does not reject'} stationarity.")
    if a.season > 1 and not a.D and len(w) >= 2 * a.season + 4:
        filled = a.w.interpolate(limit_area="inside").dropna().to_numpy()
        if seasonal_strength(filled, a.season) > STRONG_SEASON:
            cautions.append("There is a strong season: try D = 1.")
    if a.d and r[1] < -0.5:
        r1 = to_3_digits(r[1])
        cautions.append(f"r₁ = {r1} is below −0.5, a sign of one difference too many.")
    return facts, cautions


def _fit(a: Analysis) -> Findings:
    fit, best = a.fit, a.ranked_fits[0]
    facts = [f"{fit.name} has AICc {fit.aicc:.1f}.".replace("-", "−")]
    if a.n_models_searched:
        facts.append(f"The search tried {a.n_models_searched} models, and chose this one.")
    if best.name != fit.name:
        facts.append(f"The best so far, {best.name}, is {fit.aicc - best.aicc:.1f} lower.")
    elif len(a.ranked_fits) > 1 and not a.n_models_searched:
        facts.append(
            f"That is the lowest of the {len(a.ranked_fits)} models with these differences."
        )
    return facts, fit.notes


def _check(a: Analysis) -> Findings:
    fit, lags = a.fit, a.residual_lags
    blanked = a.source.y.index[list(a.blanked)]
    facts = [f"Treated as missing: {format_labels(blanked)}."] if a.blanked else []
    if lags is None:
        return facts, ["The residuals are too few, or too much alike, to test.", *fit.notes]
    white, normal, z = ljung_box(fit, lags), jarque_bera(fit), fit.standardized_residuals
    worst, cautions = int(z.abs().argmax()), []
    largest = to_3_digits(round(z.iloc[worst], 1))
    facts += [
        f"Ljung–Box to lag {lags}: {p_value(white.pvalue, 3)}.",
        f"Jarque–Bera: {p_value(normal.pvalue, 3)}.",
        f"The largest residual is {largest}, at {format_label(z.index[worst])}.",
    ]
    if white.rejects():
        cautions.append("Some autocorrelation remains: try other orders.")
    if normal.rejects():
        cautions.append("The residuals do not look normal, so intervals may mislead.")
    if abs(z.iloc[worst]) > OUTLIER_SIZE:
        cautions.append("Find out what caused the largest residual.")
    return facts, cautions + fit.notes


def _forecast(a: Analysis) -> Findings:
    forecast, scores, cautions, (rows, needed) = (
        a.forecast,
        a.scores,
        [*a.fit.notes],
        a.future_regressors,
    )
    mean, lower, upper = (s.iloc[-1] for s in (forecast.mean, forecast.lower, forecast.upper))
    ends = [format_forecast(value, upper - lower) for value in (mean, lower, upper)]
    facts = [
        f"Forecast for {format_label(forecast.mean.index[-1])}: {ends[0]}, "
        f"with a {a.level:.0%} interval from {ends[1]} to {ends[2]}."
    ]
    if scores is not None:
        mae, naive, n_actual = scores["MAE"], scores.index[-1], a.actual.count()
        facts.append(
            f"On the held-out end the MAE is {to_3_digits(mae[OWN_MODEL])}, against "
            f"{to_3_digits(mae[naive])} for the {naive} forecast, and the interval holds "
            f"{round(scores['coverage'][OWN_MODEL] * n_actual)} of {n_actual}."
        )
        if a.combination:
            score = scores["interval score"]
            facts.append(
                f"The combination's MAE is {to_3_digits(mae[COMBINED])}. Its interval score is "
                f"{to_3_digits(score[COMBINED])}, against your {to_3_digits(score[OWN_MODEL])}: "
                "lower is better, but one origin proves little."
            )
        if mae[OWN_MODEL] > mae[naive] * (1 + 1e-9):
            cautions.insert(0, "The model loses to the naive forecast.")
    elif a.hold_back:
        cautions.insert(0, "There are too few values to score it against a naive forecast.")
    if rows is not None:
        which = "that really followed" if a.steps <= a.hold_back else "that the file gives"
        facts.append(
            f"Your model is told the values of {format_labels(rows.columns)} {which}, and its "
            "interval takes them as certain. If they must be forecast too, expect larger errors."
        )
        if needed:
            cautions.insert(0, f"The forecast stops after {a.steps} of {a.horizon} steps. {needed}")
    if a.combination:
        alone = "" if rows is None else ", from the series alone"
        facts.append(f"The combination is {a.combination.prediction.name}{alone}.")
        facts += a.combination.notes
    if a.is_off_calendar and (a.hold_back or rows is not None):
        facts.append(
            "The rows that follow have other dates, and are matched to the steps in order."
        )
    return facts, cautions

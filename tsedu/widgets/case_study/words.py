"""What the workbench says at each step: what to do, and what it found."""

import math
from contextlib import suppress

from tsedu import jarque_bera, kpss, ljung_box
from tsedu.concepts.selection import STRONG_SEASON, seasonal_strength
from tsedu.concepts.transforms import is_constant
from tsedu.core.calendar import label
from tsedu.core.series import listing
from tsedu.widgets.case_study.analysis import COMBINED, OWN, Analysis
from tsedu.widgets.explorer import Caution

GUIDES = {
    # The kernel never hears of an upload that the server drops, so it can only warn beforehand.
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
SHORT, OUTLYING = 30, 3.5


def findings(a: Analysis, step: str) -> str:
    """The status line: a Caution if anything needs the reader's attention."""
    report = {"Data": _data, "Transform": _transform, "Check": _check, "Forecast": _forecast}
    facts, doubts = report.get(step, _fit)(a)
    doubts = a.regression.refusals + doubts
    text = " ".join(facts + doubts)
    return Caution(text) if doubts else text


def number(value: float) -> str:
    """Three significant digits, or all those before the point."""
    return (f"{value:,.0f}" if 1e3 <= abs(value) < 1e12 else f"{value:.3g}").replace("-", "−")


def in_interval(value: float, width: float) -> str:
    """A value to as many places as give three digits of its interval's width."""
    places = max(0, 2 - math.floor(math.log10(width))) if 0 < width < math.inf else 2
    return f"{value:z,.{places}f}".replace("-", "−")


def _p(pvalue: float) -> str:
    return "p < 0.001" if pvalue < 0.001 else f"p = {pvalue:.3f}"


def _data(a: Analysis) -> tuple[list[str], list[str]]:
    train, doubts = a.train, list(a.source.notices)
    first, last = label(train.index[0]), label(train.index[-1])
    facts = [f"{train.count():,} values to model, from {first} to {last}; {a.hold_back} held back."]
    if len(missing := train.index[train.isna()]):
        facts.append(f"The fit will skip the {len(missing):,} missing: {listing(missing, 3)}.")
    if a.x is not None:
        facts.append(f"Regressors: {listing(a.x.columns)}.")
    for name, column in a.columns:
        told = () if isinstance(column, str) else column.notices
        doubts += [f"{name}: {notice}" for notice in told if notice not in a.source.notices]
    if is_constant(train.to_numpy()):
        doubts.append("They are all the same, so there is nothing to model.")
    elif train.count() < SHORT:
        doubts.append("So few can support only a very small model.")
    return facts, doubts


def _transform(a: Analysis) -> tuple[list[str], list[str]]:
    w, r = a.w.dropna().to_numpy(), a.correlograms[0]
    if r is None:
        return [], ["w is constant: there is no noise left to model."]
    facts, doubts = [f"The standard deviation of w is {number(w.std())}."], []
    if a.x is not None:
        facts.insert(
            0, "Here w comes from the regression's errors, since the ARIMA model is for them."
        )
    with suppress(ValueError):  # too short to test
        rejected = kpss(w).rejects()
        gaps = ", with the gaps closed up," * bool(a.w.hasnans)
        facts.append(f"KPSS{gaps} {'rejects' if rejected else 'does not reject'} stationarity.")
    if a.season > 1 and not a.D and len(w) >= 2 * a.season + 4:
        filled = a.w.interpolate(limit_area="inside").dropna().to_numpy()
        if seasonal_strength(filled, a.season) > STRONG_SEASON:
            doubts.append("There is a strong season: try D = 1.")
    if a.d and r[1] < -0.5:
        doubts.append(f"r₁ = {number(r[1])} is below −0.5, a sign of one difference too many.")
    return facts, doubts


def _fit(a: Analysis) -> tuple[list[str], list[str]]:
    fit, best = a.fit, a.rivals[0]
    facts = [f"{fit.name} has AICc {fit.aicc:.1f}.".replace("-", "−")]
    if a.chosen_from:
        facts.append(f"The search tried {a.chosen_from} models, and chose this one.")
    if best.name != fit.name:
        facts.append(f"The best so far, {best.name}, is {fit.aicc - best.aicc:.1f} lower.")
    elif len(a.rivals) > 1 and not a.chosen_from:
        facts.append(f"That is the lowest of the {len(a.rivals)} models with these differences.")
    return facts, fit.notes


def _check(a: Analysis) -> tuple[list[str], list[str]]:
    fit, lags = a.fit, a.residual_lags
    blanked = a.source.y.index[list(a.blanked)]
    facts = [f"Treated as missing: {listing(blanked)}."] if a.blanked else []
    if lags is None:
        return facts, ["The residuals are too few, or too much alike, to test.", *fit.notes]
    white, normal, z = ljung_box(fit, lags), jarque_bera(fit), fit.standardized_residuals
    worst, doubts = int(z.abs().argmax()), []
    facts += [
        f"Ljung–Box to lag {lags}: {_p(white.pvalue)}. Jarque–Bera: {_p(normal.pvalue)}.",
        f"The largest residual is {number(round(z.iloc[worst], 1))}, at {label(z.index[worst])}.",
    ]
    if white.rejects():
        doubts.append("Some autocorrelation remains: try other orders.")
    if normal.rejects():
        doubts.append("The residuals do not look normal, so intervals may mislead.")
    if abs(z.iloc[worst]) > OUTLYING:
        doubts.append("Find out what caused the largest residual.")
    return facts, doubts + fit.notes


def _forecast(a: Analysis) -> tuple[list[str], list[str]]:
    forecast, scores, doubts, (rows, needed) = a.forecast, a.scores, a.fit.notes, a.future
    mean, lower, upper = (s.iloc[-1] for s in (forecast.mean, forecast.lower, forecast.upper))
    ends = [in_interval(value, upper - lower) for value in (mean, lower, upper)]
    facts = [
        f"Forecast for {label(forecast.mean.index[-1])}: {ends[0]}, "
        f"with a {a.level:.0%} interval from {ends[1]} to {ends[2]}."
    ]
    if scores is not None:
        mae, naive, known = scores["MAE"], scores.index[-1], a.actual.count()
        facts.append(
            f"On the held-out end the MAE is {number(mae[OWN])}, against "
            f"{number(mae[naive])} for the {naive} forecast, and the interval holds "
            f"{round(scores['coverage'][OWN] * known)} of {known}."
        )
        if a.combination:
            score = scores["interval score"]
            facts.append(
                f"The combination's MAE is {number(mae[COMBINED])}. Its interval score is "
                f"{number(score[COMBINED])}, against your {number(score[OWN])}: lower is better, "
                "but one origin proves little."
            )
        if mae[OWN] > mae[naive] * (1 + 1e-9):
            doubts = ["The model loses to the naive forecast.", *doubts]
    elif a.hold_back:
        doubts = ["There are too few values to score it against a naive forecast.", *doubts]
    if rows is not None:
        which = "that really followed" if a.steps <= a.hold_back else "that the file gives"
        facts.append(
            f"Your model is told the values of {listing(rows.columns)} {which}, and its interval "
            "takes them as certain. If they must be forecast too, expect larger errors."
        )
        doubts = [f"The forecast stops after {a.steps} of {a.horizon} steps. {needed}"] * bool(
            needed
        ) + doubts
    if a.combination:
        alone = ", from the series alone" * (rows is not None)
        facts += [
            f"The combination is {a.combination.prediction.name}{alone}.",
            *a.combination.notes,
        ]
    if a.is_off_calendar and (a.hold_back or rows is not None):
        facts.append(
            "The rows that follow have other dates, and are matched to the steps in order."
        )
    return facts, doubts

"""The code that repeats an analysis, as far as a given step."""

from collections.abc import Iterator

from tsedu.sample.calendar import label
from tsedu.widgets.case_study.analysis import STEPS, Analysis


def script(a: Analysis, step: str) -> str:
    """Code that runs as it stands. It stops before the first step that these choices rule out."""
    lines = ["import numpy as np"] * bool(a.blanked) + ["import tsedu as ts", "", a.source.code]
    writers = _data, _transform, _identify, _fit, _check, _forecast
    for write in writers[: STEPS.index(step) + 1]:
        try:
            lines += list(write(a))
        except ValueError:
            break
    return "\n".join(lines)


def _data(a: Analysis) -> Iterator[str]:
    span = f"{a.skip or ''}:{-a.hold_back or ''}"
    yield "train = y" + f".iloc[{span}]" * (span != ":") + ".copy()" * bool(a.blanked)
    if a.hold_back:
        yield f"test = y.iloc[-{a.hold_back}:]"
    for position in a.blanked:
        if 0 <= position - a.skip < len(a.train):
            yield f"train.iloc[{position - a.skip}] = np.nan  # {label(a.source.y.index[position])}"


def _transform(a: Analysis) -> Iterator[str]:
    w = "train" if a.box_cox is None else f"ts.box_cox(train, {a.box_cox})"
    if a.D:
        w = f"ts.diff({w}, lag={a.season})"
    if a.d:
        w = f"ts.diff({w})" if a.d == 1 else f"ts.diff({w}, d={a.d})"
    try:
        _ = a.w
    except ValueError:  # gaps can spoil every difference, and still leave a likelihood
        return
    yield f"w = {w}"
    yield "ts.plot_series(w)"


def _identify(a: Analysis) -> Iterator[str]:
    try:
        _, partial = a.correlograms
    except ValueError:
        return
    if partial is not None:
        yield f"ts.plot_correlogram(w, lags={a.lags})"


def _fit(a: Analysis) -> Iterator[str]:
    options = "".join(f", {name}={value}" for name, value in a.fit_options.items())
    yield f"# {a.fit.name}"
    yield f"fit = ts.fit(train, {(a.p, a.d, a.q)}{options})"
    yield "print(fit.summary())"


def _check(a: Analysis) -> Iterator[str]:
    if a.residual_lags:
        yield f"ts.plot_diagnostics(fit, lags={a.residual_lags})"


def _forecast(a: Analysis) -> Iterator[str]:
    yield f"forecast = fit.forecast({a.horizon}, level={a.level})"
    if a.score is None:
        yield "ts.plot_forecast(forecast)"
        return
    steps = a.score.steps
    test = "test" if steps == a.hold_back else f"test.iloc[:{steps}]"
    points = "forecast.mean" if steps == a.horizon else f"forecast.mean.iloc[:{steps}]"
    yield f"ts.plot_forecast(forecast, actual={test})"
    yield f"print(ts.accuracy({test}, {points}))"
    yield f"print(ts.accuracy({test}, ts.naive_forecast(train, {steps}, period={a.season})))"

"""The code that repeats an analysis, as far as a given step."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from tsedu.core.calendar import format_label
from tsedu.widgets.case_study.analysis import STEPS, Analysis
from tsedu.widgets.case_study.inputs import LoadedSeries


def script(a: Analysis, step: str) -> str:
    """Return runnable code for the steps up to `step`. It stops before any step that fails."""
    lines = [f"# {a.source.comment}"] if a.source.comment else []
    lines.append(f"y = {a.source.code}")
    writers = _data, _transform, _identify, _fit, _check, _forecast
    for write in writers[: STEPS.index(step) + 1]:
        try:
            lines += list(write(a))
        except ValueError:
            break
    imports = ["import numpy as np"] if a.blanked else []
    imports += ["import pandas as pd"] if "x = pd.DataFrame({" in lines else []
    return "\n".join([*imports, "import tsedu as ts", "", *lines])


def _keywords(a: Analysis, options: dict[str, Any]) -> str:
    options = options if a.x is None else options | {"x": "x"}
    return "".join(f", {name}={value}" for name, value in options.items())


def _data(a: Analysis) -> Iterator[str]:
    if a.columns and a.x is not None:
        yield "x = pd.DataFrame({"
        for name, column in a.columns:
            if name in a.x and isinstance(column, LoadedSeries):
                yield f"    {name!r}: {column.code},"
        yield "})"
    span = f"{a.skip or ''}:{-a.hold_back or ''}"
    train = "y" if span == ":" else f"y.iloc[{span}]"
    yield f"train = {train}.copy()" if a.blanked else f"train = {train}"
    if a.hold_back:
        yield f"test = y.iloc[-{a.hold_back}:]"
    for position in a.blanked:
        if 0 <= position - a.skip < len(a.train):
            date = format_label(a.source.y.index[position])
            yield f"train.iloc[{position - a.skip}] = np.nan  # {date}"


def _transform(a: Analysis) -> Iterator[str]:
    w = "train" if a.box_cox is None else f"ts.box_cox(train, {a.box_cox})"
    if a.x is not None:
        yield f"ols = ts.fit(train, {(0, a.d, 0)}{_keywords(a, a.without_arma.fit_options)})"
        w = "ols.errors"
    if a.D:
        w = f"ts.diff({w}, lag={a.season})"
    if a.d:
        w = f"ts.diff({w})" if a.d == 1 else f"ts.diff({w}, d={a.d})"
    with suppress(ValueError):  # gaps can make every difference missing, yet the fit may work
        _ = a.w
        yield f"w = {w}"
        yield "ts.plot_series(w)"


def _identify(a: Analysis) -> Iterator[str]:
    with suppress(ValueError):
        if a.correlograms[1] is not None:
            yield f"ts.plot_correlogram(w, lags={a.lags})"


def _fit(a: Analysis) -> Iterator[str]:
    yield f"# {' '.join(a.fit.name.split())}"
    yield f"fit = ts.fit(train, {(a.p, a.d, a.q)}{_keywords(a, a.fit_options)})"
    yield "print(fit.summary())"


def _check(a: Analysis) -> Iterator[str]:
    if a.residual_lags:
        yield f"ts.plot_diagnostics(fit, lags={a.residual_lags})"


def _forecast(a: Analysis) -> Iterator[str]:
    rows, _ = a.future_regressors
    if a.x is not None and rows is not None:
        start = list(a.x.index).index(rows.index[0])
        undated = ".reset_index(drop=True)" if a.is_off_calendar else ""
        yield f"future = x.iloc[{start}:{start + a.steps}]{undated}  # taken as known"
    x = "" if rows is None else ", x=future"
    yield f"forecast = fit.forecast({a.steps}, level={a.level}{x})"
    names = ["forecast"]
    if a.combination:
        names.append("combination")
        h = a.combination.h
        yield f"combination = ts.auto_forecast(train, {h}, period={a.season}, level={a.level})"
    if a.scores is None:
        yield from (f"ts.plot_forecast({name})" for name in names)
        return
    steps = len(a.actual)
    test = "test" if steps == a.hold_back else f"test.iloc[:{steps}]"
    if a.is_off_calendar:
        yield f"test = {test}.set_axis(forecast.mean.index[:{steps}])  # matched in order"
        test = "test"
    for name in names:
        yield f"ts.plot_forecast({name}, actual={test})"
        yield f"print(ts.accuracy({test}, {name}, period={a.season}))"
    yield f"print(ts.accuracy({test}, ts.naive_forecast(train, {steps}, period={a.season})))"

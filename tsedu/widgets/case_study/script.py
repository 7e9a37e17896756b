"""The code that repeats an analysis, as far as a given step."""

from collections.abc import Iterator
from typing import Any

from tsedu.core.calendar import label
from tsedu.widgets.case_study.analysis import STEPS, Analysis
from tsedu.widgets.case_study.source import Source


def script(a: Analysis, step: str) -> str:
    """Code that runs as it stands. It stops before the first step that these choices rule out."""
    lines = [f"# {a.source.comment}"] * bool(a.source.comment) + [f"y = {a.source.code}"]
    writers = _data, _transform, _identify, _fit, _check, _forecast
    for write in writers[: STEPS.index(step) + 1]:
        try:
            lines += list(write(a))
        except ValueError:
            break
    imports = ["import numpy as np"] * bool(a.blanked)
    imports += ["import pandas as pd"] * ("x = pd.DataFrame({" in lines)
    return "\n".join([*imports, "import tsedu as ts", "", *lines])


def _keywords(a: Analysis, options: dict[str, Any]) -> str:
    return "".join(f", {k}={value}" for k, value in options.items()) + ", x=x" * (a.x is not None)


def _regressors(a: Analysis) -> Iterator[str]:
    if a.columns and a.x is not None:
        yield "x = pd.DataFrame({"
        for name, column in a.columns:
            if name in a.x and isinstance(column, Source):
                yield f"    {name!r}: {column.code},"
        yield "})"


def _data(a: Analysis) -> Iterator[str]:
    yield from _regressors(a)
    span = f"{a.skip or ''}:{-a.hold_back or ''}"
    yield "train = y" + f".iloc[{span}]" * (span != ":") + ".copy()" * bool(a.blanked)
    if a.hold_back:
        yield f"test = y.iloc[-{a.hold_back}:]"
    for position in a.blanked:
        if 0 <= position - a.skip < len(a.train):
            yield f"train.iloc[{position - a.skip}] = np.nan  # {label(a.source.y.index[position])}"


def _transform(a: Analysis) -> Iterator[str]:
    w = "train" if a.box_cox is None else f"ts.box_cox(train, {a.box_cox})"
    if a.x is not None:
        yield f"ols = ts.fit(train, {(0, a.d, 0)}{_keywords(a, a.plain.fit_options)})"
        w = "ols.errors"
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
    yield f"# {' '.join(a.fit.name.split())}"
    yield f"fit = ts.fit(train, {(a.p, a.d, a.q)}{_keywords(a, a.fit_options)})"
    yield "print(fit.summary())"


def _check(a: Analysis) -> Iterator[str]:
    if a.residual_lags:
        yield f"ts.plot_diagnostics(fit, lags={a.residual_lags})"


def _forecast(a: Analysis) -> Iterator[str]:
    rows, _ = a.future
    if a.x is not None and rows is not None:
        start = list(a.x.index).index(rows.index[0])
        undated = ".reset_index(drop=True)" * a.is_off_calendar
        yield f"future = x.iloc[{start}:{start + a.steps}]{undated}  # taken as known"
    yield f"forecast = fit.forecast({a.steps}, level={a.level}{', x=future' * (rows is not None)})"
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

"""The tables under the workbench's picture, in HTML."""

from base64 import b64encode
from html import escape

import pandas as pd

from tsedu.core.calendar import label
from tsedu.widgets.case_study.analysis import Analysis
from tsedu.widgets.case_study.words import in_interval, number


def tables_of(a: Analysis, step: str) -> str:
    """A step's tables, side by side. Most steps have none."""
    write = {"Fit": _fit, "Forecast": _forecast}.get(step)
    look = "display:flex;flex-wrap:wrap;gap:8px 32px;line-height:1.5"
    return f'<div style="{look}">{write(a)}</div>' if write else ""


def _fit(a: Analysis) -> str:
    """The coefficients, and the best models fitted so far."""
    estimates = pd.DataFrame({"estimate": a.fit.coef, "standard error": a.fit.se})
    tried = pd.DataFrame(
        {"AICc": {fit.name: f"{fit.aicc:.1f}".replace("-", "−") for fit in a.rivals[:5]}}
    )
    return "".join(map(_html, [estimates.map(number)] * bool(len(estimates)) + [tried]))


def _scores(a: Analysis) -> str:
    if a.scores is None:
        return ""
    known = a.actual.count()
    forms = {"MAE": number, "coverage": lambda share: f"{round(share * known)} of {known}"}
    shown = {
        name: a.scores[name].map(form, na_action="ignore")
        for name, form in (forms | {"interval score": number}).items()
    }
    return _html(pd.DataFrame(shown, dtype=object).fillna(""))


def _forecast(a: Analysis) -> str:
    """The forecast, rounded, and a link that holds it unrounded, so that no file is written."""
    table = a.forecast_table
    width = (a.forecast.upper - a.forecast.lower).min()
    shown = table.map(lambda value: "" if pd.isna(value) else in_interval(value, width))
    for name in table.filter(regex="^given "):  # in units of their own
        shown[name] = table[name].map("{:g}".format)
    csv = b64encode(table.to_csv().encode()).decode("ascii")
    return (
        f'{_scores(a)}<div tabindex="0" style="max-height:14em;overflow:auto">'
        f"{_html(shown.rename(index=label))}</div>"
        f'<a download="forecast.csv" href="data:text/csv;base64,{csv}" '
        'style="align-self:start;text-decoration:underline">Download as CSV</a>'
    )


def _html(table: pd.DataFrame) -> str:
    def row(tag: str, cells: list[str]) -> str:
        wrap = "normal" if tag == "th" else "nowrap"
        look = f'style="text-align:right;padding:0 8px;white-space:{wrap}"'
        return f"<tr>{''.join(f'<{tag} {look}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    body = "".join(row("td", [str(name), *cells]) for name, cells in table.iterrows())
    return f'<table style="align-self:start">{row("th", ["", *table.columns])}{body}</table>'

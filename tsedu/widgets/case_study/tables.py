"""The tables under the workbench's picture, in HTML."""

from base64 import b64encode

import pandas as pd

from tsedu.core.calendar import format_label
from tsedu.core.text.tables import Table
from tsedu.widgets.case_study.analysis import Analysis
from tsedu.widgets.case_study.messages import format_forecast, to_3_digits


def tables_of(a: Analysis, step: str) -> str:
    """Return the HTML of a step's tables, side by side, or "" for a step that has none."""
    write = {"Fit": _fit_tables, "Forecast": _forecast_tables}.get(step)
    style = "display:flex;flex-wrap:wrap;gap:8px 32px;line-height:1.5"
    return f'<div style="{style}">{write(a)}</div>' if write else ""


def _fit_tables(a: Analysis) -> str:
    """Write tables of the coefficients, and of the five best models fitted so far."""
    estimates = pd.DataFrame({"estimate": a.fit.coef, "standard error": a.fit.se})
    aicc = {fit.name: f"{fit.aicc:.1f}".replace("-", "−") for fit in a.ranked_fits[:5]}
    tried = pd.DataFrame({"AICc": aicc})
    return (_html(estimates.map(to_3_digits)) if len(estimates) else "") + _html(tried)


def _scores_table(a: Analysis) -> str:
    if a.scores is None:
        return ""
    n_actual = a.actual.count()
    shown = a.scores[["MAE", "coverage", "interval score"]].map(to_3_digits, na_action="ignore")
    shown["coverage"] = a.scores["coverage"].map(
        lambda share: f"{round(share * n_actual)} of {n_actual}", na_action="ignore"
    )
    return _html(shown.astype(object).fillna(""))


def _forecast_tables(a: Analysis) -> str:
    """Write the scores, the rounded forecast, and a link that holds its unrounded CSV file."""
    table = a.forecast_table
    width = (a.forecast.upper - a.forecast.lower).min()
    shown = table.map(lambda value: "" if pd.isna(value) else format_forecast(value, width))
    for name in table.filter(regex="^given "):  # in units of their own
        shown[name] = table[name].map("{:g}".format)
    csv = b64encode(table.to_csv().encode()).decode("ascii")
    return (
        f'{_scores_table(a)}<div tabindex="0" style="max-height:14em;overflow:auto">'
        f"{_html(shown.rename(index=format_label))}</div>"
        f'<a download="forecast.csv" href="data:text/csv;base64,{csv}" '
        'style="align-self:start;text-decoration:underline">Download as CSV</a>'
    )


def _html(frame: pd.DataFrame) -> str:
    rows = [[str(name), *cells] for name, cells in frame.iterrows()]
    return Table(["", *frame.columns], rows, left_columns=0, has_formulas=False).html()

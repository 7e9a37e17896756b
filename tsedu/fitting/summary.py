"""A fit's summary, as text for a terminal and as Markdown for a notebook."""

import textwrap
from dataclasses import dataclass

import pandas as pd

from tsedu.diagnostics.result import HypothesisTest
from tsedu.fitting.criteria import CRITERIA
from tsedu.processes.arima import ARIMA


def digits(value: float) -> str:
    """Four decimals, or five significant digits where that would hide or bloat the number."""
    return f"{value:.4f}" if 1e-3 <= abs(value) < 1e7 or value == 0 else f"{value:.4e}"


@dataclass(frozen=True, eq=False, repr=False)
class Summary:
    """What `Fit.summary` returns. `coefficients` is its table, as a DataFrame."""

    title: str
    model: ARIMA
    ma_sign: str
    level: float
    coefficients: pd.DataFrame
    loglik: float
    criteria: dict[str, float]
    tests: list[HypothesisTest]
    notes: list[str]

    def _coefficient_rows(self) -> list[list[str]]:
        percent = f"{100 * self.level:g}%"
        names = {"lower": f"{percent} lower", "upper": f"{percent} upper"}
        formats = {"z": "{:.2f}".format, "p": lambda p: "<0.0001" if p < 1e-4 else f"{p:.4f}"}
        rows = [["", *(names.get(column, column) for column in self.coefficients.columns)]]
        for label, row in self.coefficients.iterrows():
            rows.append([str(label), *(formats.get(c, digits)(row[c]) for c in row.index)])
        return rows

    def _test_rows(self) -> list[list[str]]:
        rows = [["residual test", "statistic", "p-value", "at 5%"]]
        for test in self.tests:
            name = test.name + (f" ({test.lags} lags, df {test.df})" if test.lags else "")
            verdict = "rejected" if test.rejects() else "not rejected"
            rows.append([name, f"{test.statistic:.2f}", test.p_text, verdict])
        return rows

    def _figures(self) -> list[str]:
        model, lines = self.model, []
        if "mean" in self.coefficients.index:
            of = " of the differenced series" if model.d + model.seasonal_d else ""
            lines.append(f"mean{of} μ = {model.mean:.4g}, intercept c = {model.intercept:.4g}")
        lines.append(f"σ² = {digits(model.sigma2)}, log-likelihood {self.loglik:.4f}")
        return [*lines, ", ".join(f"{CRITERIA[k]} {v:.2f}" for k, v in self.criteria.items())]

    def __repr__(self) -> str:
        blocks = [
            f"{self.title}\n{self.model.equation(ma_sign=self.ma_sign)}",
            _text_table(self._coefficient_rows()),
            "\n".join(self._figures()),
            _text_table(self._test_rows()),
            "\n".join(textwrap.fill(f"Note: {note}", 88) for note in self.notes),
        ]
        return "\n\n".join(filter(None, blocks))

    def _repr_markdown_(self) -> str:
        blocks = [
            f"**{self.title}**",
            f"$${self.model.equation(ma_sign=self.ma_sign, latex=True)}$$",
            _markdown_table(self._coefficient_rows()),
            "  \n".join(self._figures()),
            _markdown_table(self._test_rows()),
            *(f"*Note:* {note}" for note in self.notes),
        ]
        return "\n\n".join(filter(None, blocks))


def _text_table(rows: list[list[str]]) -> str:
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = ("  ".join([name.ljust(first), *map(str.rjust, rest, widths)]) for name, *rest in rows)
    return "\n".join(lines) if len(rows) > 1 else ""


def _markdown_table(rows: list[list[str]]) -> str:
    header, *body = rows
    lines = [header, [":--"] + ["--:"] * (len(header) - 1), *body]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines) if body else ""

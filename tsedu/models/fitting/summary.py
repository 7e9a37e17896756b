"""A fit's summary, as text for a terminal and as Markdown for a notebook."""

import re
import textwrap
from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from tsedu.concepts.selection import CRITERIA
from tsedu.core.arima import ARIMA
from tsedu.engine.estimate import Estimate
from tsedu.models.diagnostics.residuals import Fitted, jarque_bera, ljung_box, variance_test
from tsedu.models.diagnostics.result import HypothesisTest


def residual_tests(fit: Fitted, estimate: Estimate) -> list[HypothesisTest]:
    """The three tests, if there are enough residuals for them."""
    if estimate.model.sigma2 == 0 or estimate.nobs < fit.n_arma + 8:
        return []
    # Two seasons or ten lags, within a fifth of the data, but leave three degrees of freedom
    lags = max(min(max(10, 2 * estimate.model.period), estimate.nobs // 5), fit.n_arma + 3)
    tests = []
    for test in lambda x: ljung_box(x, lags), jarque_bera, variance_test:
        with suppress(ValueError):  # residuals that are constant have no test
            tests.append(test(fit))
    return tests


def remarks(estimate: Estimate) -> list[str]:
    """What a reader should know before setting this fit beside another."""
    said = []
    if not estimate.exact:
        said.append("The likelihood is conditional on the first values, and not exact.")
    if lower := ", ".join(f"{maximum.loglik:.2f}" for maximum in estimate.maxima[1:4]):
        said.append(f"Other software may stop at a lower maximum ({lower}): see fit.maxima.")
    return said


def digits(value: float) -> str:
    """Four decimals, or five significant digits where that would hide or bloat the number."""
    return f"{value:.4f}" if 1e-3 <= abs(value) < 1e7 or value == 0 else f"{value:.4e}"


def equations(model: ARIMA, regression: bool, ma_sign: str = "+", latex: bool = False) -> str:
    """The model's equation. In a regression it is that of the errors."""
    written = model.equation(ma_sign=ma_sign, latex=latex)
    if regression:
        first = r"y_t = \beta' x_t + n_t,\qquad " if latex else "y_t = β′x_t + n_t\n"
        written = first + written.replace("y_t", "n_t")
    return f"$${written}$$" if latex else written


def literal(text: str) -> str:
    """A user's own name for a column, safe to put in Markdown."""
    return re.sub(r"[$|*<`]|\b_|_\b", lambda sign: f"<span>&#{ord(sign[0])};</span>", text)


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
    regression: bool = False

    def _coefficient_rows(self) -> list[list[str]]:
        percent = f"{100 * self.level:g}%"
        names = {"lower": f"{percent} lower", "upper": f"{percent} upper"}
        formats = {"z": "{:.2f}".format, "p": lambda p: "<0.0001" if p < 1e-4 else f"{p:.4f}"}
        rows = [["", *(names.get(column, column) for column in self.coefficients.columns)]]
        for label, row in self.coefficients.iterrows():
            cells = [formats.get(c, digits)(row[c]) for c in row.index]
            is_fixed = "z" in row and pd.isna(row["z"])
            rows.append([str(label), *([cells[0], "fixed", "", "", "", ""] if is_fixed else cells)])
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
            of = f" of the{' differenced' * bool(of)} errors" if self.regression else of
            lines.append(f"mean{of} μ = {model.mean:.4g}, intercept c = {model.intercept:.4g}")
        lines.append(f"σ² = {digits(model.sigma2)}, log-likelihood {self.loglik:.4f}")
        return [*lines, ", ".join(f"{CRITERIA[k]} {v:.2f}" for k, v in self.criteria.items())]

    def __repr__(self) -> str:
        blocks = [
            f"{self.title}\n{equations(self.model, self.regression, self.ma_sign)}",
            _text_table(self._coefficient_rows()),
            "\n".join(self._figures()),
            _text_table(self._test_rows()),
            "\n".join(textwrap.fill(f"Note: {note}", 88) for note in self.notes),
        ]
        return "\n\n".join(filter(None, blocks))

    def _repr_markdown_(self) -> str:
        blocks = [
            f"**{literal(self.title)}**",
            equations(self.model, self.regression, self.ma_sign, latex=True),
            _markdown_table([[literal(name), *rest] for name, *rest in self._coefficient_rows()]),
            "  \n".join(self._figures()),
            _markdown_table(self._test_rows()),
            *(f"*Note:* {note}" for note in self.notes),
        ]
        return "\n\n".join(filter(None, blocks))


def _text_table(rows: list[list[str]]) -> str:
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = ("  ".join([name.ljust(first), *map(str.rjust, rest, widths)]) for name, *rest in rows)
    return "\n".join(map(str.rstrip, lines)) if len(rows) > 1 else ""


def _markdown_table(rows: list[list[str]]) -> str:
    header, *body = rows
    lines = [header, [":--"] + ["--:"] * (len(header) - 1), *body]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines) if body else ""

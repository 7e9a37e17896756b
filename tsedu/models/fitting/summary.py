"""A fit's summary, as text for a terminal and as Markdown for a notebook."""

import re
import textwrap
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

import pandas as pd

from tsedu.concepts.selection import CRITERIA
from tsedu.core.arima import ARIMA, model_formulas
from tsedu.core.text.blocks import WIDTH
from tsedu.core.text.equation import on_one_line, with_regression
from tsedu.core.text.numbers import p_value
from tsedu.core.text.tables import Table
from tsedu.models.diagnostics.residuals import Fitted, jarque_bera, ljung_box, variance_test
from tsedu.models.diagnostics.result import HypothesisTest


def residual_tests(fit: Fitted, sigma2: float, period: int) -> list[HypothesisTest]:
    """Return the Ljung–Box, Jarque–Bera and variance tests, if there are enough residuals."""
    n = fit.residuals.count()
    if sigma2 == 0 or n < fit.n_arma + 8:
        return []
    # Two seasons or ten lags, within a fifth of the data, but leave three degrees of freedom
    lags = max(min(max(10, 2 * period), n // 5), fit.n_arma + 3)
    tests = []
    for test in lambda x: ljung_box(x, lags), jarque_bera, variance_test:
        with suppress(ValueError):  # residuals that are constant have no test
            tests.append(test(fit))
    return tests


def _format_estimate(value: float) -> str:
    """Write four decimals, or scientific notation for a very small or very large number."""
    return f"{value:.4f}" if 1e-3 <= abs(value) < 1e7 or value == 0 else f"{value:.4e}"


def equations(model: ARIMA, regression: bool, ma_sign: str = "+", latex: bool = False) -> str:
    """Write the model's equation. In a regression, the model describes the errors."""
    formulas = model_formulas(model, "n" if regression else "y", ma_sign)
    written = with_regression(formulas, latex) if regression else on_one_line(formulas, latex)
    return f"$${written}$$" if latex else written


def escape_markdown(text: str) -> str:
    """Escape the characters of a user's text that Markdown would read as markup."""
    return re.sub(r"[$|*<`]|\b_|_\b", lambda sign: f"<span>&#{ord(sign[0])};</span>", text)


@dataclass(frozen=True, eq=False, repr=False)
class Summary:
    """What a fit's `summary` returns. `coefficients` is its table, as a DataFrame."""

    title: str
    coefficients: pd.DataFrame
    sigma2: float
    tests: list[HypothesisTest]
    loglik: float | None = None
    criteria: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    model: ARIMA | None = None
    ma_sign: str = "+"
    level: float = 0.95
    regression: bool = False

    def _coefficient_table(self, write_name: Callable[[str], str]) -> Table:
        names = {side: f"{100 * self.level:g}% {side}" for side in ("lower", "upper")}
        formats = {"z": "{:.2f}".format, "p": lambda p: p_value(p, in_table=True).replace(" ", "")}
        rows = []
        for label, row in self.coefficients.iterrows():
            cells = [formats.get(c, _format_estimate)(row[c]) for c in row.index]
            if "z" in row and pd.isna(row["z"]):
                cells[1:] = ["fixed", "", "", "", ""]
            rows.append([write_name(str(label)), *cells])
        header = ["", *(names.get(column, column) for column in self.coefficients.columns)]
        return Table(header, rows, left_columns=1, has_formulas=False)

    def _test_table(self) -> Table:
        rows = []
        for test in self.tests:
            name = test.name + (f" ({test.lags} lags, df {test.df})" if test.lags else "")
            verdict = "rejected" if test.rejects() else "not rejected"
            rows.append([name, f"{test.statistic:.2f}", test.p_text, verdict])
        return Table(["residual test", "statistic", "p-value", "at 5%"], rows, left_columns=1)

    def _statistics(self) -> list[str]:
        model, lines = self.model, []
        if model and "mean" in self.coefficients.index:
            of = " of the errors" if self.regression else ""
            if model.d + model.seasonal_d:
                of = f" of the differenced {'errors' if self.regression else 'series'}"
            lines.append(f"mean{of} μ = {model.mean:.4g}, intercept c = {model.intercept:.4g}")
        lines.append(f"σ² = {_format_estimate(self.sigma2)}")
        if self.loglik is not None:
            lines[-1] += f", log-likelihood {self.loglik:.4f}"
            lines.append(", ".join(f"{CRITERIA[k]} {v:.2f}" for k, v in self.criteria.items()))
        return lines

    def _equations(self, latex: bool) -> str:
        return equations(self.model, self.regression, self.ma_sign, latex) if self.model else ""

    def __repr__(self) -> str:
        blocks = [
            f"{self.title}\n{self._equations(latex=False)}".strip(),
            self._coefficient_table(str).text() if len(self.coefficients) else "",
            "\n".join(self._statistics()),
            self._test_table().text() if self.tests else "",
            "\n".join(textwrap.fill(f"Note: {note}", WIDTH) for note in self.notes),
        ]
        return "\n\n".join(filter(None, blocks))

    def _repr_markdown_(self) -> str:
        blocks = [
            f"**{escape_markdown(self.title)}**",
            self._equations(latex=True),
            self._coefficient_table(escape_markdown).markdown() if len(self.coefficients) else "",
            "  \n".join(self._statistics()),
            self._test_table().markdown() if self.tests else "",
            *(f"*Note:* {note}" for note in self.notes),
        ]
        return "\n\n".join(filter(None, blocks))

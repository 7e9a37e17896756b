"""Lesson 11 sets a table that statsmodels printed beside ours."""

import re
from pathlib import Path

import nbformat
import numpy as np
from numpy.testing import assert_allclose

import tsedu as ts

HERE = Path(__file__).parent


def test_lesson_11_quotes_the_printed_table_and_our_fit_agrees_with_it():
    printed = (HERE.parent / "reference/statsmodels_summary.txt").read_text(encoding="utf-8")
    table = printed.partition("\n\nstatsmodels ")[0]
    lesson = nbformat.read(HERE.parents[1] / "lessons/11_diagnostics.ipynb", as_version=4)
    assert any(table in cell.source for cell in lesson.cells)

    def after(label, count=1):
        return [float(x) for x in re.split(rf"\s{re.escape(label)}\s", printed)[1].split()[:count]]

    fit = ts.fit(100 * np.log(ts.datasets.load("us_gdp")), (2, 1, 0), constant=True)
    ours = {"Log Likelihood": fit.loglik, "AIC": fit.aic, "BIC": fit.bic, "HQIC": fit.hqic}
    ours |= dict(zip(["ar.L1", "ar.L2", "x1", "sigma2"], [*fit.coef, fit.sigma2], strict=True))
    assert_allclose(list(ours.values()), [after(label)[0] for label in ours], atol=1e-3)
    assert_allclose(fit.se[["mean", "ar1", "ar2"]], after('cov_type="approx":', 3), atol=1e-4)

"""`ts.compare`: a table of fits, ranked by an information criterion."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from tsedu.concepts.selection import CRITERIA
from tsedu.core.api_hints import checks_keywords
from tsedu.core.checks import one_of, warn
from tsedu.engine.dispatch import estimate
from tsedu.models.fitting.fit_warnings import fit_warnings
from tsedu.models.fitting.result import Fit
from tsedu.models.smoothing.result import ETSFit


@checks_keywords
def compare(fits: Iterable[Fit] | Mapping[str, Fit], criterion: str = "aicc") -> pd.DataFrame:
    """Rank fits to one series by a criterion, best first.

    Fits to different data, or with different differences or transforms, are refused: their
    likelihoods are of different things. A maximum-likelihood fit with a lower likelihood than a
    model nested in it has missed its maximum, so its row comes from a new search, with a warning.

    Parameters
    ----------
    fits : list of Fit, or dict of Fit by name
    criterion : {"aicc", "aic", "bic", "hqic"}

    Returns
    -------
    DataFrame
        k, the log-likelihood, the four criteria, `delta` (the distance from the best), `weight`
        (exp(−delta/2), scaled to add up to 1) and a note on doubtful roots.

    Examples
    --------
    >>> y = ts.datasets.load("lh")
    >>> ts.compare([ts.fit(y, (p, 0, 0)) for p in (1, 3)])["aic"].round(2).to_dict()
    {'ARIMA(1,0,0) with mean': 64.76, 'ARIMA(3,0,0) with mean': 64.18}
    """
    criterion = one_of(criterion, "criterion", CRITERIA)
    if not isinstance(fits, Iterable):
        raise TypeError("compare needs a list of fits, as in ts.compare([fit1, fit2]).")
    fit_list = list(fits.values() if isinstance(fits, Mapping) else fits)
    if any(isinstance(fit, ETSFit) for fit in fit_list):
        raise TypeError(
            "compare cannot rank an ETS fit. Its likelihood is of all the values, given its "
            "initial states, and an ARIMA's is of the differences, so the gap would depend on the "
            "units. Use ts.cross_validate. To rank ETS models among themselves, see fit.table."
        )
    if not all(isinstance(fit, Fit) for fit in fit_list):
        raise TypeError("compare needs results of ts.fit, as in ts.compare([fit1, fit2]).")
    if not fit_list:
        raise ValueError("compare needs at least one fit, but the list is empty.")
    for fit in fit_list[1:]:
        _require_comparable(fit_list[0], fit)

    rows = []
    for fit in _refit_missed_maxima(fit_list):
        note = "; ".join(dict(fit_warnings(fit.estimate)))
        rows.append({"k": fit.n_parameters, "loglik": fit.loglik, **fit.criteria, "note": note})
    names = [fit.name + ("" if fit.method == "ml" else f" ({fit.method})") for fit in fit_list]
    table = pd.DataFrame(rows, pd.Index(list(fits) if isinstance(fits, Mapping) else names))
    best = table[criterion].min()
    delta = (table[criterion] - best).where(table[criterion] != best, 0)  # even if infinite
    table.insert(6, "delta", delta)
    table.insert(7, "weight", np.exp(-delta / 2) / np.exp(-delta / 2).sum())
    return table.sort_values(criterion, kind="stable").rename_axis("model")


def _require_comparable(a: Fit, b: Fit) -> None:
    first, second = a.estimate.problem, b.estimate.problem
    remedy = "Compare their forecasts with ts.cross_validate instead."
    if a.box_cox != b.box_cox:
        cause = f"different transforms (box_cox={a.box_cox} and {b.box_cox})"
    elif not np.array_equal(first.y, second.y, equal_nan=True):
        cause = "different data, or the same data in other units or under another transform"
    elif not np.array_equal(a.model.differencing_polynomial, b.model.differencing_polynomial):
        cause = "different differencing (d or D)"
    elif (a.estimate.exact, a.nobs) != (b.estimate.exact, b.nobs):
        cause = "likelihoods that are conditional on different first values"
        remedy = "Fit both with method='ml'."
    else:
        return
    raise ValueError(
        f"{a.name} and {b.name} cannot be ranked by likelihood: they have {cause}. {remedy}"
    )


def _refit_missed_maxima(fits: list[Fit]) -> list[Fit]:
    """Return the fits, after refitting each that has a lower likelihood than a nested model."""
    fits, changes = fits.copy(), []
    for i in sorted(range(len(fits)), key=lambda i: fits[i].n_parameters):
        problem = fits[i].estimate.problem
        nested = (fit for fit in fits if problem.contains(fit.estimate.problem))
        best = max(nested, key=lambda fit: fit.loglik)
        if fits[i].method == "ml" and best.loglik > fits[i].loglik + 1e-6:
            start = problem.orders.coefficients(best.model)
            better = replace(fits[i], estimate=estimate(problem, "ml", None, [start]))
            changes.append(f"{better.name} from {fits[i].loglik:.2f} to {better.loglik:.2f}")
            fits[i] = better
    if changes:
        warn(
            "A model cannot fit worse than one nested in it, so these had missed their maxima. "
            f"A new search raised the log-likelihood of {'; '.join(changes)}. "
            "The table shows the new values. To get such a fit, pass more starts to ts.fit."
        )
    return fits

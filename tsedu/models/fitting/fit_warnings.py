"""Warnings and notes about a fit: about its noise, its roots, its search and its likelihood."""

from collections.abc import Iterator

import numpy as np

from tsedu.concepts.polynomials import smallest_modulus
from tsedu.engine.estimate import Estimate

UNIT_MODULUS = 1.001  # a root of smaller modulus gets a warning


def fit_warnings(estimate: Estimate) -> Iterator[tuple[str, str]]:
    """Yield each problem with the estimate, as a short label and a full sentence."""
    model = estimate.model
    if model.sigma2 == 0:
        what = "differenced series" if model.d + model.seasonal_d else "series"
        cause = "follows from the regressors exactly" if len(estimate.beta) else "is constant"
        yield "no noise", f"The {what} {cause}: there is no noise, so intervals have no width."
        return
    for kind, phi, theta, differences in (
        ("", model.ar, model.ma, model.d),
        ("seasonal ", model.seasonal_ar, model.seasonal_ma, model.seasonal_d),
    ):
        ar, ma = (smallest_modulus(c, UNIT_MODULUS) for c in (-np.array(phi), np.array(theta)))
        if ar < UNIT_MODULUS:
            where = "inside" if ar < 0.9999 else "on" if ar < 1.0001 else "almost on"
            sentence = (
                f"The {kind}AR part has a root {where} the unit circle (modulus {ar:.4f}), so "
                f"the series may not be stationary. Try a {kind}difference."
            )
            yield "root at the unit circle", sentence
        if ma < UNIT_MODULUS:
            cause = f"one {kind}difference too many" if differences else "too many terms"
            where, cause = ("inside", "a wrong fixed value") if ma < 0.999 else ("on", cause)
            sentence = (
                f"The {kind}MA part has a root {where} the unit circle (modulus {ma:.4f}), so its "
                f"standard errors are not to be trusted. This often means {cause}."
            )
            yield "root at the unit circle", sentence
    # The tolerance shrinks with n, because a longer series can distinguish closer roots.
    if pairs := model.common_roots(min(0.1, 5 / np.sqrt(estimate.problem.n))):
        ar_root, ma_root = (f"{z if z.imag else z.real:.3g}" for z in pairs[0])
        sentence = (
            f"An AR root ({ar_root}) and an MA root ({ma_root}) nearly cancel, so their "
            "coefficients are poorly determined. A model without both may do as well."
        )
        yield "roots nearly cancel", sentence
    if not estimate.converged:
        yield "no convergence", "The search did not converge, so this may not be a maximum."


def comparison_notes(estimate: Estimate) -> list[str]:
    """Return the notes that matter when this fit's likelihood is compared with another's."""
    notes = []
    if not estimate.exact:
        notes.append("The likelihood is conditional on the first values, and not exact.")
    if lower := ", ".join(f"{maximum.loglik:.2f}" for maximum in estimate.maxima[1:4]):
        notes.append(f"Other software may stop at a lower maximum ({lower}): see fit.maxima.")
    return notes

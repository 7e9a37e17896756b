"""Reasons to look twice at a fit, in plain words."""

import numpy as np

from tsedu.estimation.estimate import Estimate
from tsedu.processes.polynomials import smallest_modulus

ON_THE_CIRCLE = 1.001


def doubts(estimate: Estimate) -> list[str]:
    """A sentence or two for each thing that is wrong with the estimate; usually none."""
    model, found = estimate.model, []
    if model.sigma2 == 0:
        what = "differenced series" if model.d + model.seasonal_d else "series"
        return [f"The {what} is constant: there is no noise, so intervals have no width."]
    for kind, phi, theta in (
        ("", model.ar, model.ma),
        ("seasonal ", model.seasonal_ar, model.seasonal_ma),
    ):
        ar, ma = (smallest_modulus(c, ON_THE_CIRCLE) for c in (-np.array(phi), np.array(theta)))
        if ar < ON_THE_CIRCLE:
            where = "inside" if ar < 0.9999 else "on" if ar < 1.0001 else "almost on"
            found.append(
                f"The {kind}AR part has a root {where} the unit circle (modulus {ar:.4f}), so "
                f"the series may not be stationary. Try a {kind}difference."
            )
        if ma < ON_THE_CIRCLE:
            differenced = model.seasonal_d if kind else model.d
            cause = f"one {kind}difference too many" if differenced else "too many terms"
            found.append(
                f"The {kind}MA part has a root on the unit circle (modulus {ma:.4f}), so its "
                f"standard errors are not to be trusted. This often means {cause}."
            )
    # A long series can tell closer roots apart.
    if pairs := model.common_roots(min(0.1, 5 / np.sqrt(estimate.problem.n))):
        ar_root, ma_root = (f"{z if z.imag else z.real:.3g}" for z in pairs[0])
        found.append(
            f"An AR root ({ar_root}) and an MA root ({ma_root}) nearly cancel, so their "
            "coefficients are poorly determined. A model without both may do as well."
        )
    if not estimate.converged:
        found.append("The search did not converge, so this may not be a maximum.")
    return found

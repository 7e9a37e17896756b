"""The forms of ETS models, such as ETS(M,Ad,M), and which of them the arguments of `ets` allow."""

import re
from collections.abc import Collection
from itertools import product
from typing import NamedTuple

from tsedu.core.checks import canonical_name, one_of

SMOOTHING_PARAMETERS = "alpha", "beta", "gamma", "phi"
MODEL_CODES = {"simple": "ANN", "holt": "AAN", "damped": "AAdN", "holtwinters": "ZAZ"}
LETTERS = {"auto": "Z", "none": "N", "additive": "A", "multiplicative": "M"}
ABBREVIATIONS = {"n": "none", "a": "additive", "add": "additive"}
ABBREVIATIONS |= dict.fromkeys(("m", "mul", "mult"), "multiplicative")


class Form(NamedTuple):
    """An ETS model's parts: "N" (none), "A" (additive), "Ad" (damped) or "M" (multiplicative)."""

    error: str
    trend: str
    season: str

    @property
    def name(self) -> str:
        return f"ETS({','.join(self)})"

    @property
    def parameters(self) -> list[str]:
        """The names of the fields of `Parameters` that this model uses."""
        trend, season = self.trend != "N", self.season != "N"
        has = {"alpha": True, "beta": trend, "gamma": season, "phi": self.trend == "Ad"}
        has |= {"level": True, "slope": trend, "season": season}
        return [name for name in has if has[name]]

    def count(self, period: int, given: Collection[str] = ()) -> int:
        """Return the number of estimated parameters besides σ². The seasons have a fixed sum."""
        return sum(period - 1 if p == "season" else 1 for p in self.parameters if p not in given)


def argument_name(name: str) -> str:
    """Return the `ts.ets` argument for a field of `Parameters`, such as "initial_level"."""
    return name if name in SMOOTHING_PARAMETERS else f"initial_{name}"


def matching_forms(
    model: str, error: str, trend: str, damped: bool | None, season: str, given: Collection[str]
) -> list[Form]:
    """Return the forms that match all the arguments and use all of `given`, simplest first."""
    name = canonical_name(model) if isinstance(model, str) else ""
    code = "ZZZ" if name == "auto" else MODEL_CODES.get(name, name)
    if not (letters := re.fullmatch("(?:ETS)?([AMZ])(N|AD?|Z)([NAMZ])", code.upper())):
        raise ValueError(
            "model must be 'simple', 'holt', 'damped' or 'holt-winters', or letters such as 'MAdM' "
            "for the error (A, M), the trend (N, A, Ad) and the season (N, A, M), with Z for one "
            f"that AICc should choose. It cannot be {model!r}."
        )
    if damped not in (None, True, False):
        raise TypeError(f"damped must be True, False or None (to choose), not {damped!r}.")
    forms = [Form(e, t, s) for s, t, e in product("NAM", ("N", "A", "Ad"), "AM")]
    parts = _letter(error, "error", "AM"), _letter(trend, "trend", "NA"), _letter(season, "season")
    for wanted in letters.groups(), parts:
        forms = [
            f for f in forms if all(w[0] in ("Z", p[0]) for w, p in zip(wanted, f, strict=True))
        ]
    if damped is not None:
        forms = [f for f in forms if (f.trend == "Ad") == damped]
    if letters[2] == "AD":
        forms = [f for f in forms if f.trend == "Ad"]
    elif letters[2] == "A" and not damped and "phi" not in given:
        forms = [f for f in forms if f.trend == "A"]
    if name == "holtwinters":
        forms = [f for f in forms if f.season == f.error or (error != "auto" and f.season != "N")]
    if not forms:
        args = {"model": model, "error": error, "trend": trend, "damped": damped, "season": season}
        conflict = " and ".join(f"{k}={v!r}" for k, v in args.items() if v not in ("auto", None))
        raise ValueError(f"No model has {conflict} at once. Leave one of them out.")
    for part in given:
        if not (with_part := [f for f in forms if part in f.parameters]):
            argument = argument_name(part)
            raise ValueError(f"{forms[-1].name} has no use for {argument}=. Leave one of them out.")
        forms = with_part
    if "season" in given and len({f.season for f in forms}) > 1:
        raise ValueError("With initial_season, say if season is 'additive' or 'multiplicative'.")
    # Additive errors with a multiplicative season can divide by zero, so they are a last resort.
    return [f for f in forms if (f.error, f.season) != ("A", "M")] or forms


def _letter(word: str, name: str, letters: str = "NAM") -> str:
    choices = [choice for choice, letter in LETTERS.items() if letter in "Z" + letters]
    return LETTERS[one_of(ABBREVIATIONS.get(str(word).lower(), word), name, choices)]

"""`Decomposition`, the result of `ts.decompose`."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from tsedu.concepts.base import Array
from tsedu.concepts.decomposition import STL, Classical, strength
from tsedu.concepts.transforms import is_constant
from tsedu.core.api_hints import SuggestsAttributes
from tsedu.models.transforms import pad_to_index


@dataclass(frozen=True, eq=False, repr=False)
class Decomposition(SuggestsAttributes):
    """y as `trend` + `seasonal` + `remainder`, or as their product. Each is a Series.

    Attributes
    ----------
    y : Series
    period : int
        The longest, if there are several.
    multiplicative, robust : bool
    seasonal_window, trend_window : int, "periodic" or None
        STL's windows, as given or chosen. Several periods have a tuple of seasonal windows.
    working
        The intermediate values, from the first non-missing value to the last. Those of a
        multiplicative STL are in logs.
    shorter : dict
        The same for each shorter period.
    """

    y: pd.Series
    period: int
    multiplicative: bool
    working: Classical | STL
    seasonal_window: int | tuple[int, ...] | str | None = None
    trend_window: int | None = None
    robust: bool = False
    shorter: dict[int, STL] = field(default_factory=dict)

    @property
    def periods(self) -> tuple[int, ...]:
        """The steps in each season, in rising order."""
        return *self.shorter, self.period

    @property
    def method(self) -> str:
        """Either "classical" or "stl"."""
        return "stl" if isinstance(self.working, STL) else "classical"

    @property
    def name(self) -> str:
        """Such as "Additive classical decomposition"."""
        form = "multiplicative" if self.multiplicative else "additive"
        start = (f"robust {form}" if self.robust else form).capitalize()
        return f"{start} {self.method.replace('stl', 'STL')} decomposition"

    def _dated(self, values: Array, name: str, keep_units: bool) -> pd.Series:
        series = pad_to_index(values, self.y, name)
        kept = ("period", "units") if keep_units else ("period",)
        series.attrs = {key: self.y.attrs[key] for key in kept if key in self.y.attrs}
        return series

    def _part(self, name: str | int) -> pd.Series:
        """The part of this name, or the season of this period."""
        if isinstance(name, int):
            values = self.shorter.get(name, self.working).seasonal
        elif name == "seasonal":
            values = self.working.seasonal + sum(fit.seasonal for fit in self.shorter.values())
        else:
            values = self.working[name]
        values = np.exp(values) if self.multiplicative and self.method == "stl" else values
        return self._dated(values, str(name), name == "trend" or not self.multiplicative)

    @property
    def trend(self) -> pd.Series:
        """The slow movement. The classical method has none for half a period at each end."""
        return self._part("trend")

    @property
    def seasonal(self) -> pd.Series:
        """What each season adds, or the factor by which it multiplies. All of `seasons` in one."""
        return self._part("seasonal")

    @property
    def seasons(self) -> pd.DataFrame:
        """A column for each season, named by its period, as in `seasons[24]`."""
        return pd.DataFrame({s: self._part(s).to_numpy() for s in self.periods}, self.y.index)

    @property
    def remainder(self) -> pd.Series:
        """The series with trend and season removed. It need not be white noise."""
        return self._part("remainder")

    @property
    def adjusted(self) -> pd.Series:
        """The seasonally adjusted series: y − seasonal, or y / seasonal."""
        adjusted = self.y / self.seasonal if self.multiplicative else self.y - self.seasonal
        adjusted.attrs = self.trend.attrs
        return adjusted.rename("adjusted")

    @property
    def weights(self) -> pd.Series:
        """Each value's robustness weight, from 0 for an outlier to 1. All are 1 unless robust."""
        values = self.working.get("trust", np.ones(len(self.working.trend)))
        return self._dated(values, "weights", False).where(self.y.notna().to_numpy())

    def summands(self, name: str | int) -> tuple[Array, Array]:
        """The "trend" or the "seasonal" part and the remainder, in logs if multiplicative."""
        part, remainder = (self._part(x).to_numpy() for x in (name, "remainder"))
        return (np.log(part), np.log(remainder)) if self.multiplicative else (part, remainder)

    def _strength(self, name: str | int) -> float:
        part, remainder = self.summands(name)
        size = 1 + np.log(self.y).abs().max() if self.multiplicative else self.y.abs().max()
        is_rounding = is_constant(part + remainder, max(self.period, 10) * size)
        return 0.0 if is_rounding else strength(part, remainder)

    @property
    def trend_strength(self) -> float:
        """max(0, 1 − Var(R) / Var(T + R)). Multiplicative parts are taken in logs."""
        return self._strength("trend")

    @property
    def seasonal_strength(self) -> float:
        """max(0, 1 − Var(R) / Var(S + R)). Noise alone scores above 0, most in a short series."""
        return self._strength("seasonal")

    @property
    def seasonal_strengths(self) -> dict[int, float]:
        """The same for each season by itself, by its period."""
        return {s: self._strength(s) for s in self.periods}

    def to_frame(self) -> pd.DataFrame:
        """The series, its three parts, the adjusted series, and each of several seasons."""
        columns = self.y.rename("y"), self.trend, self.seasonal, self.remainder, self.adjusted
        frame = pd.DataFrame({c.name: c.to_numpy() for c in columns}, self.y.index)
        for s in self.periods if len(self.periods) > 1 else ():
            frame[f"seasonal_{s}"] = self._part(s).to_numpy()
        return frame

    if not TYPE_CHECKING:

        def __getattr__(self, attribute: str) -> None:
            if attribute == "plot":  # as in statsmodels
                raise AttributeError("To draw a decomposition, use ts.plot_decomposition(parts).")
            if attribute == "season":  # the default hint for this name is about ARIMA orders
                raise AttributeError("Decomposition has no attribute 'season'. Use .seasonal.")
            return super().__getattr__(attribute)

    def _caption(self) -> list[str]:
        formula = (" × " if self.multiplicative else " + ").join(["trend", "seasonal", "remainder"])
        windows = f", seasonal window {self.seasonal_window}, trend window {self.trend_window}"
        periods = " and ".join(map(str, self.periods))
        return [
            f"{self.name}: y = {formula}",
            f"Period {periods}{windows if self.method == 'stl' else ''}",
            f"Strength of trend {self.trend_strength:.3f}, of season {self.seasonal_strength:.3f}",
        ]

    def __repr__(self) -> str:
        table = self.to_frame().to_string(float_format="{:.6g}".format, max_rows=16)
        return "\n".join([*self._caption(), table])

    def _repr_html_(self) -> str:
        table = self.to_frame().to_html(float_format="{:.6g}".format, max_rows=16, border=0)
        return f"<p>{'<br>'.join(self._caption())}</p>{table}"

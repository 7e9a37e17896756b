"""The choices made on the workbench, and the results that follow from them."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

import tsedu as ts
from tsedu import Fit, Forecast
from tsedu.core.calendar import future_index
from tsedu.core.checks import suppress_warnings
from tsedu.models.correlation import Correlogram
from tsedu.models.forecasting.combined import CombinedForecast
from tsedu.widgets.case_study.inputs import Columns, LoadedSeries, Regressors, rows_after, select_x

STEPS = ("Data", "Transform", "Identify", "Fit", "Check", "Forecast")
MIN_VALUES, MAX_HORIZON = 4, 120
OWN_MODEL, COMBINED = "your model", "combination"


@dataclass(frozen=True)
class Analysis:
    """One setting of every control. Results are computed on demand, and may raise ValueError."""

    source: LoadedSeries
    # Caches of slow results. The workbench passes the same three dicts to every Analysis.
    fits: dict["Analysis", Fit] = field(compare=False, repr=False)
    searches: dict[tuple[Any, ...], Fit] = field(compare=False, repr=False)
    combinations: dict[tuple[Any, ...], CombinedForecast] = field(compare=False, repr=False)
    # The user's choices.
    columns: Columns
    skip: int
    hold_back: int
    blanked: tuple[int, ...]  # positions, in the whole series, of values treated as missing
    box_cox: float | None
    season: int
    d: int
    D: int
    p: int
    q: int
    P: int
    Q: int
    constant: bool | None
    thorough: bool
    horizon: int
    level: float
    combine: bool

    @cached_property
    def train(self) -> pd.Series:
        """The training values: the series without the skipped start and the held-back end."""
        y = self.source.y.copy()
        y.iloc[list(self.blanked)] = np.nan
        train = y.iloc[self.skip : len(y) - self.hold_back]
        if train.count() < MIN_VALUES:
            raise ValueError(
                f"A model needs at least {MIN_VALUES} values, and this leaves {train.count()}. "
                "Skip fewer, hold fewer back, or use a longer series."
            )
        return train

    @property
    def test(self) -> pd.Series:
        """The held-back values at the end of the series."""
        return self.source.y.iloc[len(self.source.y) - self.hold_back :]

    @property
    def without_arma(self) -> "Analysis":
        """This analysis with no ARMA terms, so that its fit is least squares on the differences."""
        return replace(self, p=0, q=0, P=0, Q=0, thorough=True)

    @cached_property
    def regressors(self) -> Regressors:
        return select_x(self.columns, self.train, self.without_arma._fit_with)

    @property
    def x(self) -> pd.DataFrame | None:
        """The regressors in use, with every row that the file has."""
        return self.regressors.x if self.regressors.ols else None

    @cached_property
    def w(self) -> pd.Series:
        """The training values, or their errors in a regression, transformed and differenced."""
        z = self.train if self.box_cox is None else ts.box_cox(self.train, self.box_cox)
        z = self.regressors.ols.errors if self.regressors.ols else z
        if len(z) - self.d - self.D * self.season < 2:
            raise ValueError(f"These differences use up the {len(z)} values. Take fewer.")
        w = ts.diff(ts.diff(z, self.D, self.season), self.d)
        if w.count() < 2:
            raise ValueError("Nearly every difference has a missing value in it. Take fewer.")
        return w

    @property
    def lags(self) -> int:
        """The last lag to plot: 20, or three seasons (two if s > 12), but at most half of w."""
        seasons = 3 if self.season <= 12 else 2
        return max(1, min(max(20, seasons * self.season + 2), int(self.w.count()) // 2))

    @cached_property
    def correlograms(self) -> tuple[Correlogram | None, Correlogram | None]:
        """The ACF and PACF of w. Both are None if w is constant; many gaps make the PACF None."""
        w, r, partial = self.w, None, None
        with suppress(ValueError):
            r = ts.acf(w, self.lags)
            partial = ts.pacf(w, self.lags)
        return r, partial

    @property
    def fit_options(self) -> dict[str, Any]:
        """The keywords for `ts.fit` that differ from its defaults."""
        seasonal = (self.P, self.D, self.Q, self.season) if self.P + self.D + self.Q else None
        options = {
            "seasonal": seasonal,
            "constant": self.constant,
            "box_cox": self.box_cox,
            "starts": None if self.thorough else 1,
        }
        return {name: value for name, value in options.items() if value is not None}

    def _fit_with(self, x: pd.DataFrame | None) -> Fit:
        with suppress_warnings():  # they stay in fit.notes
            return ts.fit(self.train, (self.p, self.d, self.q), **self.fit_options, x=x)

    @property
    def fit(self) -> Fit:
        key = replace(self, horizon=0, level=0, combine=False)
        if key not in self.fits:
            self.fits[key] = self._fit_with(self.x)
        return self.fits[key]

    @property
    def ranked_fits(self) -> list[Fit]:
        """The best fit of each model tried on the same data and differences, lowest AICc first."""
        fits = [fit for other, fit in self.fits.items() if other._data_key == self._data_key]
        best: dict[str, Fit] = {}
        for fit in sorted(fits, key=lambda fit: fit.aicc):
            best.setdefault(fit.name, fit)
        return list(best.values())

    def suggest(self) -> Fit:
        """Search for p, q, P, Q and the constant, on the scale and differences already chosen."""
        with suppress_warnings():  # fitting the chosen model reports its warnings again
            self.searches[self._data_key, self.columns] = ts.auto_arima(
                self.train,
                self.season,
                d=self.d,
                seasonal_d=self.D,
                box_cox=self.box_cox,
                progress=False,
                x=self.x,
            )
        return self.searches[self._data_key, self.columns]

    @property
    def n_models_searched(self) -> int:
        """How many models a search tried before it chose this one, or 0 if none did."""
        best = self.searches.get((self._data_key, self.columns))
        if best is None or best.search is None or best.name != self.fit.name:
            return 0
        return len(best.search.candidates)

    @property
    def _data_key(self) -> tuple[Any, ...]:
        differences = self.d, self.D * self.season
        return self.source, self.skip, self.hold_back, self.blanked, self.box_cox, differences

    @property
    def residual_lags(self) -> int | None:
        """The lags for a Ljung–Box test, or None if the residuals are too few or all alike."""
        fit = self.fit
        if fit.nobs < fit.n_arma + 8 or fit.standardized_residuals.std() < 1e-6:
            return None
        return max(min(max(10, 2 * self.season), fit.nobs // 5), fit.n_arma + 3)

    @cached_property
    def future_regressors(self) -> tuple[pd.DataFrame | None, str]:
        """The regressors at each step ahead (or None), and a message if they end too soon."""
        if self.x is None:
            return None, ""
        rows, message = rows_after(self.x, self.train.index[-1], self.horizon)
        if rows.empty:
            raise ValueError(f"{message} Or forecast with no regressors.")
        return rows, message

    @property
    def steps(self) -> int:
        """The number of steps forecast: the horizon, or fewer if the regressors end sooner."""
        rows, _ = self.future_regressors
        return self.horizon if rows is None else len(rows)

    @cached_property
    def forecast(self) -> Forecast:
        rows, _ = self.future_regressors
        x = None if rows is None else rows.reset_index(drop=True)
        return self.fit.forecast(self.steps, self.level, x=x)

    @property
    def actual(self) -> pd.Series:
        """The held-back values within the horizon, indexed by the forecast's dates."""
        values = self.test.iloc[: self.steps]
        return values.set_axis(self.forecast.mean.index[: len(values)])

    @property
    def is_off_calendar(self) -> bool:
        """Whether the rows that follow have other dates than the forecast, as after a holiday."""
        rows, _ = self.future_regressors
        dates = (self.test.iloc[: self.steps] if rows is None else rows).index
        return not dates.empty and not dates.equals(future_index(self.fit.y.index, len(dates)))

    @cached_property
    def combination(self) -> CombinedForecast | None:
        """The cached `ts.auto_forecast` for `steps` steps or more, or None if not asked for."""
        if not self.combine:
            return None
        key = self.source, self.skip, self.hold_back, self.blanked, self.season
        cached = self.combinations.get(key)
        if cached is None or cached.h < self.steps:
            h = self.steps if cached is None else MAX_HORIZON
            self.combinations.clear()
            with suppress_warnings():  # they stay in its notes
                self.combinations[key] = ts.auto_forecast(self.train, h, self.season)
        return replace(self.combinations[key], level=self.level)

    @property
    def forecasts(self) -> dict[str, Forecast]:
        return {OWN_MODEL: self.forecast} | (
            {COMBINED: self.combination} if self.combination else {}
        )

    @property
    def forecast_table(self) -> pd.DataFrame:
        """A row for each step ahead, with the held-back value where there is one."""
        columns, dates, (rows, _) = {}, self.forecast.mean.index, self.future_regressors
        for name, forecast in self.forecasts.items():
            prefix = "" if name == OWN_MODEL else f"{name} "
            columns[prefix.strip() or "forecast"] = forecast.mean
            columns[f"{prefix}lower {self.level:.0%}"] = forecast.lower
            columns[f"{prefix}upper {self.level:.0%}"] = forecast.upper
        columns |= {"held back": self.actual} if self.hold_back else {}
        table = pd.DataFrame(columns).iloc[: self.steps]
        if rows is not None:
            table = table.join(rows.set_axis(dates).add_prefix("given "))
        dated = isinstance(dates, pd.DatetimeIndex | pd.PeriodIndex)
        return table.rename_axis("date" if dated else "time")

    @cached_property
    def scores(self) -> pd.DataFrame | None:
        """A row for each forecast, and last the naive one. None if they cannot all be scored."""
        actual, forecasts = self.actual, self.forecasts
        with suppress(ValueError), suppress_warnings():  # they concern MASE, which is not shown
            scores = {
                name: ts.accuracy(actual, forecast, period=self.season, level=self.level)
                for name, forecast in forecasts.items()
            }
            naive = ts.naive_forecast(self.train, len(actual), self.season).to_numpy()
            name = "seasonal naive" if self.season > 1 else "naive"
            return pd.DataFrame(scores | {name: ts.accuracy(actual.to_numpy(), naive)}).T
        return None

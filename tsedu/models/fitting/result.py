"""`Fit`, an ARIMA model fitted to a series."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from tsedu.concepts.base import Array
from tsedu.concepts.transforms import inverse_box_cox
from tsedu.core import checks
from tsedu.core.api_hints import checks_keywords
from tsedu.core.arima import ARIMA
from tsedu.core.calendar import future_index
from tsedu.core.checks import Seed, one_of, probability, warn_unused, whole_number
from tsedu.core.matching import start_offset
from tsedu.core.series import SeriesLike
from tsedu.core.text.equation import coefficient
from tsedu.engine.dispatch import METHOD_NAMES
from tsedu.engine.estimate import Estimate, Maximum
from tsedu.engine.profile import ProfileLikelihood
from tsedu.models.fitting.base import FittedModel, InformationCriteria
from tsedu.models.fitting.estimation_error import student_prediction, warn_of_narrow_interval
from tsedu.models.fitting.fit_warnings import comparison_notes, fit_warnings
from tsedu.models.fitting.fixed_model import apply_model
from tsedu.models.fitting.posterior import Posterior, sample_posterior
from tsedu.models.fitting.search_record import Search
from tsedu.models.fitting.summary import Summary, equations, escape_markdown, residual_tests
from tsedu.models.forecasting.prediction import bootstrap_futures, predict
from tsedu.models.forecasting.result import MAX_HORIZON, Forecast, steps_ahead, warn_out_of_range
from tsedu.models.regressors.matching import Regressors, match_regressors
from tsedu.models.transforms import pad_to_index

MAX_SIMULATED = 50_000_000


@dataclass(frozen=True, eq=False, repr=False)
class Fit(FittedModel, InformationCriteria):
    """What `ts.fit` returns.

    Attributes
    ----------
    y : Series
        The data, in time order and untransformed.
    estimate : Estimate
        The estimator's own result, with its working.
    box_cox : float or None
        The λ of the transform. The model, residuals and likelihood are on the transformed scale.
    search : Search or None
        From `ts.auto_arima`: every step, and `search.table`, the models that were tried.
    """

    estimate: Estimate
    box_cox: float | None = None
    search: Search | None = field(default=None, kw_only=True)
    regressors: Regressors = field(default=None, kw_only=True)  # type: ignore[assignment]
    _first_estimate: Estimate | None = field(default=None, kw_only=True)  # set by `update`

    def __post_init__(self) -> None:
        if self.regressors is None:
            object.__setattr__(self, "regressors", Regressors(self.y, {}))

    # The model

    @property
    def model(self) -> ARIMA:
        """The fitted process: in a regression, that of its errors."""
        return self.estimate.model

    @property
    def name(self) -> str:
        """Such as "ARIMA(0,1,1) with drift"."""
        orders = self.estimate.problem.orders
        return (replace(orders, fixed=()) if self.method == "given" else orders).name

    @property
    def method(self) -> str:
        """The estimator, as `ts.fit` names it, or "given" from `ts.evaluate`."""
        return self.estimate.method

    @property
    def _period(self) -> int:
        return self.model.period

    @property
    def _depends_on_time(self) -> bool:
        return bool(self.regressors.terms)

    @property
    def _labels(self) -> pd.Index:
        return pd.Index(self.estimate.problem.orders.labels, dtype=object)

    @property
    def coef(self) -> pd.Series:
        """ar1 …, ma1 …, sar1 …, sma1 …, mean, and each β under its column's name."""
        return pd.Series(self.estimate.values, self._labels, name="coef", copy=False)

    @property
    def se(self) -> pd.Series:
        """The standard errors of `coef`, which are 0 for any that was fixed."""
        se = np.sqrt(self.estimate.covariance.diagonal())
        return pd.Series(se, self._labels, name="se", copy=False)

    @property
    def covariance(self) -> pd.DataFrame:
        """The covariance matrix of `coef`."""
        return pd.DataFrame(self.estimate.covariance, self._labels, self._labels, copy=True)

    @property
    def sigma2(self) -> float:
        """The variance of the shocks, with no correction for degrees of freedom."""
        return self.model.sigma2

    @property
    def maxima(self) -> tuple[Maximum, ...]:
        """The distinct maxima that the search reached, highest first, each (loglik, model)."""
        return self.estimate.maxima

    @property
    def notes(self) -> list[str]:
        """The sentences of the fit's warning, if it gave one."""
        return [sentence for _, sentence in fit_warnings(self.estimate)]

    # The likelihood

    @property
    def nobs(self) -> int:
        """n: the values left after differencing, less any that are missing."""
        return self.estimate.nobs

    @property
    def n_arma(self) -> int:
        """p + q + P + Q, less any coefficients that were fixed or given."""
        return int(self.estimate.likelihood.free.sum())

    @property
    def n_parameters(self) -> int:
        """k: how many of the coefficients, the mean, β and σ² were estimated."""
        k = self.estimate.problem.orders.n_parameters
        return k - 1 if self.method == "given" else k  # a given model's σ² is not estimated

    @property
    def loglik(self) -> float:
        """The log-likelihood of the differenced series under `model`."""
        return self.estimate.loglik

    @checks_keywords
    def confint(self, level: float = 0.95, *, method: str = "wald") -> pd.DataFrame:
        """Confidence intervals: coef ± z·se ("wald"), or from the likelihood ("profile").

        >>> ts.fit(ts.datasets.load("lh"), (1, 0, 0)).confint(method="profile").round(2)
              lower  upper
        ar1    0.34   0.80
        mean   2.08   2.76
        """
        level, coef = probability(level), self.coef
        if one_of(method, "method", ["wald", "profile"]) == "wald":
            half_width = ndtri((1 + level) / 2) * self.se
            return pd.DataFrame({"lower": coef - half_width, "upper": coef + half_width})
        free = self.estimate.problem.orders.free | (self.method == "given")
        limits = [
            ProfileLikelihood(self.estimate, j).interval(level) if free[j] else (value, value)
            for j, value in enumerate(coef)
        ]
        return pd.DataFrame(limits, coef.index, ["lower", "upper"])

    def profile(self, name: str, values: ArrayLike) -> pd.Series:
        """The highest log-likelihood with the named coefficient held at each of the values."""
        labels, grid = list(self.coef.index), checks.real_numbers(values, "values")
        profile = ProfileLikelihood(self.estimate, labels.index(one_of(name, "name", labels)))
        return pd.Series(profile.loglik_curve(grid), pd.Index(grid, name=name), name="loglik")

    @checks_keywords
    def posterior(self, draws: int = 4000, seed: Seed = None) -> Posterior:
        """Draw models from the posterior, by a Metropolis sampler on the exact likelihood.

        The prior is flat over μ, β and the stationary, invertible coefficients, and 1/σ² for σ².
        Successive draws are correlated: `effective_size` is the equivalent independent number.

        >>> posterior = ts.fit(ts.datasets.load("lake_huron"), (1, 0, 1)).posterior(1000, seed=1)
        >>> posterior.coef.median().round(1).to_dict()
        {'ar1': 0.8, 'ma1': 0.3, 'mean': 579.1}
        """
        draws = whole_number(draws, "draws", 2, 100_000)
        return sample_posterior(self.estimate, draws, checks.random_generator(seed))

    # Residuals

    @property
    def x(self) -> pd.DataFrame:
        """The regressors on the dates of y, with a column for each β."""
        return pd.DataFrame(self.regressors.columns, self.y.index, copy=True)

    @property
    def errors(self) -> pd.Series:
        """n_t = y_t − β′x_t, after any transform of y: what `model` describes, with its mean."""
        return pad_to_index(self.estimate.errors.y, self.y, "errors")

    @property
    def residuals(self) -> pd.Series:
        """The one-step prediction errors, each scaled to variance σ², as in R.

        They are NaN in a gap, and for the first d + D·s values (and p more under CSS or OLS).
        """
        return pad_to_index(self.estimate.innovations[0], self.y, "residuals")

    @property
    def fitted(self) -> pd.Series:
        """The data less the residuals, on the scale of the data, as in R. See `one_step`."""
        fitted = self.estimate.problem.y - self.estimate.innovations[0]
        return pad_to_index(inverse_box_cox(fitted, self.box_cox), self.y, "fitted")

    @property
    def one_step(self) -> pd.Series:
        """The prediction of each value from those before it, on the scale of the data.

        It differs from `fitted` at the start and after a gap, where a residual is a scaled error.

        >>> ts.evaluate([4, 3, 1], ts.ARIMA(ar=[0.5])).one_step.round(9).tolist()
        [0.0, 2.0, 1.5]
        """
        e, sd = self.estimate.innovations
        predictions = self.estimate.problem.y - e * sd
        return pad_to_index(inverse_box_cox(predictions, self.box_cox), self.y, "one_step")

    @checks_keywords
    def update(self, y: SeriesLike, *, x: Any = None) -> "Fit":
        """Apply the same model and transform to y, the old values and the new, with no refit.

        The result treats the model as given, as that of `ts.evaluate` does: its standard errors
        are zero, and its bootstrap counts no error of estimation. For those, fit again.
        A forecast by method="t" counts the first fit's error.
        A regression keeps its β, and needs its table `x` for the whole of y.

        >>> y = ts.datasets.load("air_passengers")
        >>> fit = ts.fit(y[:120], (0, 1, 1), (0, 1, 1, 12), box_cox=0)
        >>> fit.update(y).forecast(1).mean.index[0].year
        1961
        """
        return self._apply(y, None, x)

    def _apply(self, y: SeriesLike, start: int | None, x: Any = None) -> "Fit":
        orders, exact = self.estimate.problem.orders, self.estimate.exact
        terms = self.regressors.terms
        least = orders.min_length(exact)
        data = match_regressors(y, terms, orders.s, gaps=exact, least=least, known=True)
        start = self._checked_start(start_offset(data.y, self.y)) if start is None else start
        data = self.regressors.carried_to(data, start or 0, x)
        orders = orders.with_fixed(self.coef)
        estimate, lam = apply_model(data, self.model, orders, self.box_cox, exact)
        first = self._first_estimate or self.estimate
        return Fit(data.y, estimate, lam, regressors=data, _first_estimate=first)

    @property
    def _settings(self) -> dict[str, Any]:
        """The arguments of `ts.fit` that made this fit, apart from the data."""
        return {
            "order": self.model.order,
            "seasonal": self.model.seasonal_order,
            "method": self.method,
            "constant": self.estimate.problem.orders.constant,
            "box_cox": self.box_cox,
            "fixed": dict(self.estimate.problem.orders.fixed),
        }

    def _refit(self, y: pd.Series, start: int | None, x: Any = None, **options: Any) -> "Fit":
        from tsedu.models.fitting.fit import evaluate, fit  # they import this module

        if self.method != "given":
            return fit(y, x=x, **self._settings | options)
        fixed = {k: v for k, v in self._settings["fixed"].items() if k in self.regressors.names}
        return evaluate(y, self.model, box_cox=self.box_cox, x=x, fixed=fixed)

    # Forecasts

    def _steps(self, h: int, paths: int = 1) -> tuple[int, int]:
        """Return the checked h, and h plus the number of missing values at the end of y."""
        h = whole_number(h, "h", 1, MAX_HORIZON)
        whole_number(paths, "paths", 1, MAX_SIMULATED // h)
        return h, steps_ahead(self.y, h)

    def _future_x(self, h: int, steps: int, x: Any) -> Array | None:
        """Return the future regressors, after unused zeros for any missing end of y, or None."""
        future = self.regressors.future(h, x)
        return None if future is None else np.pad(future, [(0, 0), (steps - h, 0)])

    @checks_keywords
    def forecast(
        self,
        h: int,
        level: float = 0.95,
        method: str = "normal",
        seed: Seed = None,
        *,
        paths: int = 2000,
        bias_adjust: bool = False,
        x: Any = None,
    ) -> Forecast:
        """Forecast the next h values.

        Parameters
        ----------
        h : int
        level : float
            The coverage of the interval.
        method : {"normal", "t", "bootstrap"}
            "normal" takes the fitted model as true and its shocks as normal, as R does. It warns if
            a regression's interval should be over 10% wider. "t" counts the error in β, the mean
            and σ². "bootstrap" counts that in every coefficient, and resamples the residuals.
        seed : int or numpy.random.Generator, optional
            For the bootstrap.
        paths : int
            The bootstrap's simulated futures. It refits the model once for every ten.
        bias_adjust : bool
            Under Box–Cox, give the mean (to second order, as R does) and not the median.
        x : table, optional
            For a regression, the future values of the columns that were passed as a table, by
            name. In a dict, one number stands for every step. The interval takes them as known.

        Examples
        --------
        >>> fit = ts.fit(ts.datasets.load("air_passengers"), (0, 1, 0), constant=True)
        >>> fit.forecast(2).mean.round(3).tolist()
        [434.238, 436.476]
        """
        method = one_of(method, "method", ["normal", "t", "bootstrap"])
        bootstrap = method == "bootstrap"
        h, steps = self._steps(h, paths if bootstrap else 1)
        level, draws = probability(level), None
        if not bootstrap:
            reason = "only method='bootstrap' simulates"
            warn_unused(reason, seed=seed is not None, paths=paths != 2000)
        if self.box_cox is None:
            warn_unused("there is no Box–Cox transform", bias_adjust=bias_adjust)
        future = self._future_x(h, steps, x)
        if bootstrap:
            paths, rng = whole_number(paths, "paths", 100, 1_000_000), checks.random_generator(seed)
            draws = bootstrap_futures(self.estimate, steps, future, paths, rng)
        first, normal = self._first_estimate or self.estimate, predict(self.estimate, steps, future)
        prediction = student_prediction(first, self.estimate, normal) if method == "t" else normal
        forecast = Forecast(self.y, h, level, prediction, self.box_cox, bias_adjust, draws)
        if method == "normal":
            warn_of_narrow_interval(first, self.estimate, forecast, has_x=x is not None)
        return forecast._checked_range()

    def _forecast_to_score(self, h: int, x: Any) -> Forecast:
        """The default forecast with no notice on β, for a caller that measures its coverage."""
        steps = steps_ahead(self.y, h)
        prediction = predict(self.estimate, steps, self._future_x(h, steps, x))
        return Forecast(self.y, h, 0.95, prediction, self.box_cox)._checked_range()

    @checks_keywords
    def simulate(
        self, h: int, paths: int = 1000, seed: Seed = None, *, x: Any = None
    ) -> pd.DataFrame:
        """Possible futures under the fitted model: a row for each step, a column for each path."""
        h, steps = self._steps(h, paths)
        rng = checks.random_generator(seed)
        shocks = np.sqrt(self.sigma2) * rng.standard_normal((int(paths), steps))
        futures = predict(self.estimate, steps, self._future_x(h, steps, x)).futures(shocks)[:, -h:]
        warn_out_of_range("A simulated future", futures, self.box_cox)
        return pd.DataFrame(inverse_box_cox(futures, self.box_cox).T, future_index(self.y.index, h))

    # Display

    @checks_keywords
    def summary(self, level: float = 0.95, *, ma_sign: str = "+") -> Summary:
        """The equation, the coefficients, the criteria and the residual tests.

        `ma_sign="-"` also names the MA terms in the equation as Box and Jenkins do.
        """
        table = pd.concat([self.coef, self.se], axis=1)
        if self.sigma2 > 0 and (self.method != "given" or self.n_parameters):
            table["z"] = self.coef / self.se.where(self.estimate.problem.orders.free)
            table["p"] = 2 * ndtr(-table["z"].abs())
            table[["lower", "upper"]] = self.confint(level)
        return Summary(
            title=self._title(),
            model=self.model,
            ma_sign=one_of(ma_sign, "ma_sign", ["+", "-"]),
            level=probability(level),
            coefficients=table,
            sigma2=self.sigma2,
            loglik=self.loglik,
            criteria=self.criteria,
            tests=residual_tests(self, self.sigma2, self._period),
            notes=self.notes + comparison_notes(self.estimate),
            regression=bool(self.regressors.names),
        )

    def _title(self) -> str:
        scale = "" if self.box_cox is None else f", after Box–Cox with λ = {self.box_cox:.4g}"
        how = "as given" if self.method == "given" else f"by {METHOD_NAMES[self.method]}"
        if self.method == "given" and self.n_parameters > 0:
            how += ", with β estimated"
        return f"{self.name}, {how}{scale} (n = {self.nobs})"

    def _lines(self, latex: bool) -> list[str]:
        beta = zip(self.regressors.names, self.estimate.beta, strict=True)
        slopes = ", ".join(f"{name} {coefficient(value)}" for name, value in beta)
        escape = escape_markdown if latex else str
        return [
            escape(self._title()),
            equations(self.model, bool(slopes), latex=latex),
            *([f"β: {escape(slopes)}"] if slopes else []),
            f"log-likelihood {self.loglik:.2f}, AIC {self.aic:.2f}",
        ]

    def __repr__(self) -> str:
        return "\n".join(self._lines(latex=False))

    def _repr_markdown_(self) -> str:
        return "\n\n".join(self._lines(latex=True))

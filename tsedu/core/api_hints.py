"""For those who come from R, statsmodels or pmdarima: an error that names our word for theirs."""

import inspect
from collections.abc import Callable, Collection
from difflib import get_close_matches
from functools import wraps
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

from tsedu.core.checks import canonical_name, warn

P = ParamSpec("P")
R = TypeVar("R")

# Their words, and ours. The first of ours that the function or object has is the one offered.
WORDS = {
    "endog data series ts": "y x w source",
    "exog xreg newxreg X X_df exogenous": "x",
    "fixed_params constraints": "fixed",
    "seasonal_order": "seasonal",
    "seasonal": "seasonal_window season",
    "trend": "trend_window",
    "m s sp frequency freq season_length seasonal_periods seasonal": "period seasonal",
    "steps n_ahead n_periods horizon fh": "h",
    "nlags lag_max maxlag k lag": "lags",
    "lags periods": "lag",
    "differences": "d",
    "D": "seasonal_d",
    "max_P": "max_seasonal_p",
    "max_Q": "max_seasonal_q",
    "trend include_mean include_drift include_constant with_intercept": "constant",
    "regression null": "trend",
    "lmbda lambda_ lambd lam transform": "box_cox lam",
    "biasadj": "bias_adjust",
    "ic information_criterion": "criterion",
    "model_df df": "fitdf",
    "alpha conf_level level": "level levels",
    "smoothing_level": "alpha",
    "random_state rng": "seed",
    "nsample nobs size nsimulations": "n h",
    "npaths repetitions": "paths",
    "phi arparams": "ar",
    "theta maparams": "ma",
    "usecols sheet_name": "column",
    "index_col parse_dates": "time",
    "na_values na_strings": "missing",
    "dec thousands": "decimal",
    "params coefficients coefs coef_ arparams maparams": "coef",
    "bse std_err": "se",
    "cov_params vcov var_coef": "covariance",
    "resid": "residuals",
    "fittedvalues fitted_values predict_in_sample": "fitted",
    "predict get_forecast get_prediction": "forecast",
    "append extend apply refit": "update",
    "llf log_likelihood": "loglik",
    "conf_int": "confint interval",
    "predicted_mean pred values": "mean",
    "se_mean": "se",
    "summary_frame": "to_frame",
    "generate_sample arima_sim": "simulate",
    "arroots": "ar_roots model",
    "maroots": "ma_roots model",
    "order seasonal_order": "model",
    "arma2ma impulse_response": "psi_weights",
    "arma2ar": "pi_weights",
    "acovf": "acvf",
    "stat": "statistic",
    "SARIMAX SARIMA Arima AutoReg": "fit",
    "ArmaProcess arima_sim": "ARIMA",
    "adfuller adf_test": "adf",
    "acorr_ljungbox Box_test": "ljung_box",
    "SimpleExpSmoothing ses": "exponential_smoothing",
    "hybridModel ensemble forecast": "auto_forecast",
    "dm_test": "diebold_mariano",
    "e1": "first",
    "e2": "second",
    "Ccf ccovf xcorr": "ccf",
    "grangertest grangercausalitytests granger_causality": "granger",
    "coint coint_test": "engle_granger",
    "order": "lags",
    "y0": "y",
    "y1": "x",
    "x_model": "model",
    "ExponentialSmoothing ETSModel AutoETS Holt holt HoltWinters holt_winters hw": "ets",
    "thetaf ThetaModel": "theta",
    "smoothing_trend": "beta",
    "smoothing_seasonal": "gamma",
    "damping_trend": "phi",
    "damped_trend": "damped",
    "initial_trend b_start": "initial_slope",
    "initial l_start": "initial_level",
    "initial_seasonal s_start": "initial_season",
    "par": "coef",
    "alpha beta gamma phi": "coef",
    "coverage interval_score MSIS": "scores",
    "tsCV": "cross_validate",
    "seasonal_decompose stl STL mstl": "decompose",
    "type model": "multiplicative",
    "s_window": "seasonal_window",
    "t_window": "trend_window",
    "random resid residuals irregular": "remainder",
    "seasadj season_adjust": "adjusted",
    "observed": "y",
}
# Where ours is more than another spelling
NOTES = {
    "level": " It is the coverage, such as 0.95.",
    "seasonal": " It is (P, D, Q, s), such as (0, 1, 1, 12).",
    "constant": " It is True or False.",
    "multiplicative": " It is True or False.",
    "decompose": " For STL, pass method='stl'.",
    "beta": " It is α times the β* of Holt's own form.",
    "update": " It takes the whole series, old values and new.",
    "model": " That is the fitted process, with its orders and roots.",
}
NOT_A_FIT = (
    "ts.ARIMA describes a process by its coefficients, as in ts.ARIMA(ar=[0.5]), and takes no data "
    "or orders. To estimate one, use ts.fit(y, (p, d, q))."
)


def suggest_name(word: str, ours: Collection[str], form: str) -> str:
    """A sentence that offers the likeliest of our names, written into `form`; or nothing."""
    offers = [o for theirs, own in WORDS.items() if word in theirs.split() for o in own.split()]
    offers += [name for name in ours if canonical_name(name) == canonical_name(word)]
    offers += get_close_matches(word, [name for name in ours if name[0] != "_"], 1, 0.75)
    best = next((name for name in offers if name in ours), None)
    return f" Use {form.format(best)}.{NOTES.get(best, '')}" if best else ""


def checks_keywords(function: Callable[P, R]) -> Callable[P, R]:
    """Answer an unknown keyword with ours. Refuse text for a switch, as any text would be true."""
    parameters = inspect.signature(function).parameters
    ours = [name for name, p in parameters.items() if name != "self" and p.kind != p.VAR_KEYWORD]
    takes_any = any(p.kind == p.VAR_KEYWORD for p in parameters.values())

    @wraps(function)
    def checked(*args: P.args, **keywords: P.kwargs) -> R:
        for word, value in keywords.items():
            if word in ours:
                if isinstance(parameters[word].default, bool) and isinstance(value, str):
                    raise TypeError(f"{word} must be True or False, not the text {value!r}.")
            elif (offer := suggest_name(word, ours, "{}=")) or not takes_any:
                name = function.__qualname__.removesuffix(".__init__")
                listed = f" Its arguments are {', '.join(ours)}."
                raise TypeError(f"{name} has no argument {word}=.{offer or listed}")
        return function(*args, **keywords)

    return checked


def rejects_data(model: type[R]) -> type[R]:
    """Catch ARIMA(y, order), which elsewhere starts a fit."""
    start = checks_keywords(model.__init__)

    def is_order(value: object) -> bool:
        return isinstance(value, tuple) and [type(x) for x in value] == [int] * 3

    @wraps(start)
    def checked(self: R, *given: Any, **named: Any) -> None:
        ar, ma = (*given, (), ())[:2]
        is_long = (len(ar) if isinstance(ar, list | tuple) else getattr(ar, "size", 1)) > 10
        is_dated = hasattr(getattr(ar, "index", None), "year")
        if is_dated or (is_long and is_order(ma)) or {"order", "endog", "y"} & set(named):
            raise TypeError(NOT_A_FIT)
        start(self, *given, **named)
        # No stationary model that anyone writes out has so many large coefficients.
        like_data = is_long and len(given) == 1 and sum(map(abs, vars(self)["ar"])) > 10
        if like_data or is_order(given) or is_order(ar):
            warn(f"These numbers were taken as coefficients. {NOT_A_FIT}")

    model.__init__ = checked  # type: ignore[method-assign,assignment]
    return model


class SuggestsAttributes:
    if not TYPE_CHECKING:  # or a type checker would allow any attribute

        def __getattr__(self, word: str) -> None:
            offer = "" if word[:1] == "_" else suggest_name(word, dir(self), ".{}")
            raise AttributeError(f"{type(self).__name__} has no attribute {word!r}.{offer}")

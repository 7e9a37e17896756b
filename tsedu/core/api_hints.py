"""Error messages that suggest tsedu's name for one from R, statsmodels or pmdarima."""

import inspect
from collections.abc import Callable, Collection
from difflib import get_close_matches
from functools import wraps
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

from tsedu.core.checks import canonical_name, warn

P = ParamSpec("P")
R = TypeVar("R")

# Other libraries' names, and tsedu's. The first that the function or object has is suggested.
EQUIVALENT_NAMES = {
    "endog data series ts": "y x w source",
    "exog xreg newxreg X X_df exogenous y1": "x",
    "fixed_params constraints": "fixed",
    "seasonal_order": "seasonal",
    "seasonal": "seasonal_window season",
    "trend t_window": "trend_window",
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
    "params coefficients coefs coef_ arparams maparams par": "coef",
    "bse std_err se_mean": "se",
    "cov_params vcov var_coef": "covariance",
    "resid": "residuals",
    "fittedvalues fitted_values predict_in_sample": "fitted",
    "predict get_forecast get_prediction": "forecast",
    "append extend apply refit": "update",
    "llf log_likelihood": "loglik",
    "conf_int": "confint interval",
    "predicted_mean pred values": "mean",
    "summary_frame": "to_frame",
    "generate_sample arima_sim": "simulate",
    "arroots": "ar_roots model",
    "maroots": "ma_roots model",
    "order seasonal_order x_model": "model",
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
    "y0 observed": "y",
    "ExponentialSmoothing ETSModel AutoETS Holt holt HoltWinters holt_winters hw": "ets",
    "thetaf ThetaModel": "theta",
    "smoothing_trend": "beta",
    "smoothing_seasonal": "gamma",
    "damping_trend": "phi",
    "damped_trend": "damped",
    "initial_trend b_start": "initial_slope",
    "initial l_start": "initial_level",
    "initial_seasonal s_start": "initial_season",
    "alpha beta gamma phi": "coef",
    "coverage interval_score MSIS": "scores",
    "tsCV": "cross_validate",
    "seasonal_decompose stl STL mstl": "decompose",
    "type model": "multiplicative",
    "s_window": "seasonal_window",
    "random resid residuals irregular": "remainder",
    "seasadj season_adjust": "adjusted",
}
# Added to the suggestion where tsedu's name also differs in meaning or form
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
USE_FIT_MESSAGE = (
    "ts.ARIMA describes a process by its coefficients, as in ts.ARIMA(ar=[0.5]), and takes no data "
    "or orders. To estimate one, use ts.fit(y, (p, d, q))."
)


def suggest_name(word: str, valid: Collection[str], template: str) -> str:
    """Return " Use NAME." with the valid name nearest to `word`, in `template`; or "" if none."""
    equivalents = (names for foreign, names in EQUIVALENT_NAMES.items() if word in foreign.split())
    suggestions = " ".join(equivalents).split()
    suggestions += [name for name in valid if canonical_name(name) == canonical_name(word)]
    suggestions += get_close_matches(word, [name for name in valid if name[0] != "_"], 1, 0.75)
    best = next((name for name in suggestions if name in valid), None)
    return f" Use {template.format(best)}.{NOTES.get(best, '')}" if best else ""


def checks_keywords(function: Callable[P, R]) -> Callable[P, R]:
    """Decorator: raise TypeError for an unknown keyword, with a hint, or for text as a boolean."""
    parameters = inspect.signature(function).parameters
    valid = [name for name, p in parameters.items() if name != "self" and p.kind != p.VAR_KEYWORD]
    takes_any = any(p.kind == p.VAR_KEYWORD for p in parameters.values())

    @wraps(function)
    def checked(*args: P.args, **keywords: P.kwargs) -> R:
        for word, value in keywords.items():
            if word in valid:
                if isinstance(parameters[word].default, bool) and isinstance(value, str):
                    # Any text, even "False", would count as true.
                    raise TypeError(f"{word} must be True or False, not the text {value!r}.")
            elif (suggestion := suggest_name(word, valid, "{}=")) or not takes_any:
                name = function.__qualname__.removesuffix(".__init__")
                listed = f" Its arguments are {', '.join(valid)}."
                raise TypeError(f"{name} has no argument {word}=.{suggestion or listed}")
        return function(*args, **keywords)

    return checked


def rejects_data(model: type[R]) -> type[R]:
    """Class decorator: catch ARIMA(y, order), which fits a model in other libraries."""
    init = checks_keywords(model.__init__)

    def is_order(value: object) -> bool:
        return isinstance(value, tuple) and [type(x) for x in value] == [int] * 3

    @wraps(init)
    def checked(self: R, *args: Any, **kwargs: Any) -> None:
        ar, ma = (*args, (), ())[:2]
        is_long = (len(ar) if isinstance(ar, list | tuple) else getattr(ar, "size", 1)) > 10
        is_dated = hasattr(getattr(ar, "index", None), "year")
        if is_dated or (is_long and is_order(ma)) or {"order", "endog", "y"} & set(kwargs):
            raise TypeError(USE_FIT_MESSAGE)
        init(self, *args, **kwargs)
        # Over ten coefficients whose absolute values add up to over 10 are probably data.
        looks_like_data = is_long and len(args) == 1 and sum(map(abs, vars(self)["ar"])) > 10
        if looks_like_data or is_order(args) or is_order(ar):
            warn(f"These numbers were taken as coefficients. {USE_FIT_MESSAGE}")

    model.__init__ = checked  # type: ignore[method-assign,assignment]
    return model


class SuggestsAttributes:
    if not TYPE_CHECKING:  # or a type checker would allow any attribute

        def __getattr__(self, word: str) -> None:
            suggestion = "" if word[:1] == "_" else suggest_name(word, dir(self), ".{}")
            raise AttributeError(f"{type(self).__name__} has no attribute {word!r}.{suggestion}")

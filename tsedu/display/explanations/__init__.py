"""`ts.explain`: the steps of the calculation behind a result, with the data's numbers in them."""

from importlib import import_module
from pkgutil import iter_modules

import numpy as np

from tsedu import ARIMA, Forecast, HypothesisTest
from tsedu.core.text.blocks import Explanation
from tsedu.display.explanations import correlograms, forecasts
from tsedu.display.explanations.decompositions import explain_decomposition
from tsedu.display.explanations.fits import explain_fit
from tsedu.display.explanations.hypotheses import explain_test
from tsedu.display.explanations.models import explain_model
from tsedu.display.explanations.regressions import explain_posterior
from tsedu.display.explanations.searches import explain_search
from tsedu.models.correlation import Correlogram
from tsedu.models.decomposition.result import Decomposition
from tsedu.models.fitting.base import FittedModel
from tsedu.models.fitting.posterior import Posterior
from tsedu.models.fitting.search_record import Search
from tsedu.models.forecasting.combined import CombinedForecast, ReseasonalisedPrediction
from tsedu.models.two_series.result import CrossCorrelogram, Prewhitened

# A model's module here registers its own `explain_fit` and `explain_prediction`.
for module in iter_modules(__path__):
    import_module(f"{__name__}.{module.name}")


def explain(result: object, *, lag: int | None = None, steps: int | None = None) -> Explanation:
    """Show how a result was reached: the formula, the formula with its numbers in, the answer.

    A notebook shows it as mathematics, and `print` as plain text. Each answer is the value that
    the library computed, rounded. The numbers that lead to it carry enough digits to
    give that answer on a calculator; "≈" marks a line where the last digit may differ. It ends
    by naming the `ts.source` that holds the code.

    Parameters
    ----------
    result
        A correlogram (`ts.acvf`, `ts.acf`, `ts.pacf`, `ts.ccf`), a fit (`ts.fit`, `ts.evaluate`,
        `ts.auto_arima`, `ts.ets`, `ts.theta`), `fit.search`, a forecast, a test, a `ts.ARIMA`
        model (for its roots), a decomposition, or what `ts.exponential_smoothing`,
        `ts.ar_posterior` or `fit.posterior` returns.
    lag : int, optional
        For a correlogram, the lag to work out. By default 1, 2 for a PACF, and the strongest for
        a cross-correlation.
    steps : int, optional
        For a forecast, how many steps to work out. By default 3.

    Examples
    --------
    >>> ts.explain(ts.acf([1, 2, 3, 4], 2), lag=2)
    The sample autocorrelation at lag 2 (n = 4)
    ...
         r₂ = c₂ / c₀ = −0.375 / 1.25 = −0.3
    ...
    """
    for option, kind in (lag, Correlogram | CrossCorrelogram), (steps, Forecast):
        if option is not None and not isinstance(result, kind):
            raise TypeError("lag= is only for a correlogram, and steps= is only for a forecast.")
    match result:
        case Correlogram():
            return correlograms.explain_correlogram(result, lag)
        case CombinedForecast():
            return forecasts.explain_combination(result, steps)
        case Forecast(prediction=ReseasonalisedPrediction()):
            raise TypeError("A season was put back into this. Explain its .prediction.adjusted.")
        case Forecast():
            return forecasts.explain_prediction(result.prediction, result, steps)
        case FittedModel():
            return explain_fit(result)
        case HypothesisTest():
            return explain_test(result)
        case ARIMA():
            return explain_model(result)
        case Search():
            return explain_search(result)
        case Decomposition():
            return explain_decomposition(result)
        case CrossCorrelogram():
            return correlograms.explain_ccf(result, lag)
        case Prewhitened():
            return correlograms.explain_prewhitening(result)
        case Posterior():
            return explain_posterior(result)
    given = "an array" if isinstance(result, np.ndarray) else f"a {type(result).__name__}"
    if result is None:
        given = "None (only a fit from ts.auto_arima has a search)"
    raise TypeError(
        f"ts.explain cannot explain {given}. It explains a sample correlogram (ts.acvf, ts.acf, "
        "ts.pacf, ts.ccf), a fit (ts.fit, ts.evaluate, ts.auto_arima), fit.search, a forecast, "
        "a test (such as ts.adf or ts.ljung_box), ts.prewhiten, a ts.ARIMA model, ts.ets, "
        "ts.theta, ts.decompose, ts.exponential_smoothing and ts.ar_posterior. A slice of a "
        "correlogram, or an array of roots, is a plain array that has lost its working: pass the "
        "whole result, as in ts.explain(ts.acf(y), lag=2), or the model itself."
    )

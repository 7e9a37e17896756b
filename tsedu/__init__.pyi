# Every `ts.` name. Editors and mypy read this file, and lazy_loader imports each name on first use.
from . import concepts as concepts, widgets as widgets
from .core.arima import ARIMA as ARIMA
from .core.calendar.axis import seasonal_period as seasonal_period
from .core.checks import TseduWarning as TseduWarning
from .data import datasets as datasets, read_series as read_series, read_table as read_table
from .display.correlograms import (
    plot_acf as plot_acf,
    plot_ccf as plot_ccf,
    plot_correlogram as plot_correlogram,
    plot_pacf as plot_pacf,
)
from .display.explanations import explain as explain
from .display.figures import show as show
from .display.forecasts import plot_forecast as plot_forecast
from .display.residuals import plot_diagnostics as plot_diagnostics
from .display.roots import plot_roots as plot_roots
from .display.series import plot_decomposition as plot_decomposition, plot_series as plot_series
from .display.source import source as source
from .display.spectra import plot_spectrum as plot_spectrum
from .display.style import use_style as use_style
from .models.correlation import acf as acf, acvf as acvf, pacf as pacf, periodogram as periodogram
from .models.decomposition.decompose import decompose as decompose
from .models.diagnostics.forecast_comparison import diebold_mariano as diebold_mariano
from .models.diagnostics.residuals import (
    jarque_bera as jarque_bera,
    ljung_box as ljung_box,
    variance_test as variance_test,
)
from .models.diagnostics.result import HypothesisTest as HypothesisTest
from .models.diagnostics.unit_roots import (
    adf as adf,
    dickey_fuller_null as dickey_fuller_null,
    kpss as kpss,
)
from .models.fitting.fit import evaluate as evaluate, fit as fit
from .models.fitting.posterior import ar_posterior as ar_posterior
from .models.fitting.result import Fit as Fit
from .models.forecasting.accuracy import accuracy as accuracy
from .models.forecasting.baselines import (
    naive_forecast as naive_forecast,
)
from .models.forecasting.result import Forecast as Forecast
from .models.outliers import outliers as outliers
from .models.processes import random_walk as random_walk, white_noise as white_noise
from .models.regressors.terms import (
    fourier as fourier,
    lagged as lagged,
    pulse as pulse,
    seasonal_dummies as seasonal_dummies,
    step as step,
    trend as trend,
)
from .models.selection.auto_arima import auto_arima as auto_arima
from .models.selection.auto_forecast import auto_forecast as auto_forecast
from .models.selection.comparison import compare as compare
from .models.selection.validation import cross_validate as cross_validate
from .models.smoothing.ets import ets as ets
from .models.smoothing.simple import exponential_smoothing as exponential_smoothing
from .models.smoothing.theta import theta as theta
from .models.transforms import (
    box_cox as box_cox,
    box_cox_lambda as box_cox_lambda,
    diff as diff,
    inv_box_cox as inv_box_cox,
    log_returns as log_returns,
    undiff as undiff,
)
from .models.two_series.causality import granger as granger
from .models.two_series.cointegration import engle_granger as engle_granger
from .models.two_series.cross_correlation import ccf as ccf, prewhiten as prewhiten

__version__: str

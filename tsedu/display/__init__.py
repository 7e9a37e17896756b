"""Plots and worked explanations. Each name loads on first use, so importing this is cheap."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tsedu.display.correlograms import plot_acf, plot_correlogram, plot_pacf
    from tsedu.display.explanations import explain
    from tsedu.display.figures import show
    from tsedu.display.forecasts import plot_forecast
    from tsedu.display.residuals import plot_diagnostics
    from tsedu.display.roots import plot_roots
    from tsedu.display.series import plot_series
    from tsedu.display.spectra import plot_spectrum
    from tsedu.display.style import use_style

_MODULES = {
    "explain": "explanations",
    "plot_acf": "correlograms",
    "plot_correlogram": "correlograms",
    "plot_diagnostics": "residuals",
    "plot_forecast": "forecasts",
    "plot_pacf": "correlograms",
    "plot_roots": "roots",
    "plot_series": "series",
    "plot_spectrum": "spectra",
    "show": "figures",
    "use_style": "style",
}

__all__ = [
    "explain",
    "plot_acf",
    "plot_correlogram",
    "plot_diagnostics",
    "plot_forecast",
    "plot_pacf",
    "plot_roots",
    "plot_series",
    "plot_spectrum",
    "show",
    "use_style",
]


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__

"""The workbench widget: its controls, which of them each step shows, and their defaults."""

from contextlib import suppress
from dataclasses import fields
from html import escape
from typing import Any, Self

import ipywidgets as ipw
import pandas as pd
from matplotlib.figure import Figure

from tsedu import Fit, Forecast, seasonal_period
from tsedu.core.series import SeriesLike, as_series
from tsedu.data import datasets
from tsedu.data.reader.assumptions import describe_assumptions
from tsedu.widgets.case_study import messages
from tsedu.widgets.case_study.analysis import MAX_HORIZON, STEPS, Analysis
from tsedu.widgets.case_study.inputs import LoadedSeries
from tsedu.widgets.case_study.pages import PAGES, Page
from tsedu.widgets.case_study.script import script
from tsedu.widgets.case_study.tables import tables_of
from tsedu.widgets.case_study.upload import Upload
from tsedu.widgets.controls import Action, checkbox, choice, slider
from tsedu.widgets.explorer import Caution, Explorer

MAX_VALUES, MAX_SEASON, MAX_CACHED_FITS = 10_000, 366, 60
SEASONS = {*range(1, 14), 24, 26, 48, 52}
UPLOADED, GIVEN = "your file", "your series"
ORDERS = ("p", "q", "P", "Q", "constant")
CONTROLS_BY_STEP = {
    "Data": ("skip", "hold_back"),
    "Transform": ("box_cox", "season", "d", "D"),
    "Identify": (*ORDERS, "suggest"),
    "Fit": (*ORDERS, "suggest", "thorough"),
    "Check": ("blank", "restore"),
    "Forecast": ("horizon", "level", "combine"),
}


def workbench(y: str | SeriesLike = "air_passengers") -> "Workbench":
    """Take a series from its first plot to a forecast, and get the code for what you clicked.

    The held-back values are hidden until the last step, which scores the forecast on them, and
    gives it as a table and a CSV file. It can compare your model with `ts.auto_forecast`.

    The other columns of an uploaded file can be regressors. To forecast past the end, give their
    values in further rows, where the series' own column is empty.

    Parameters
    ----------
    y : str or series
        The name of a bundled series, or a series of your own. A button uploads a file.

    Returns
    -------
    Workbench
        It has the series `y`, the `code` so far, the `fit` and the `forecast`. Its `set` moves
        the controls: series, x, step, skip, hold_back, box_cox, season, d, D, p, q, P, Q,
        constant, thorough, horizon, level and combine.

    Examples
    --------
    >>> bench = ts.widgets.workbench("nile").set(step="Forecast", d=1, q=1)
    >>> bench.fit.name, "ts.fit(train, (0, 1, 1), starts=1)" in bench.code
    ('ARIMA(0,1,1)', True)
    """
    return Workbench(y)


def _menu(label: str, value: Any, options: Any, width: int = 90) -> ipw.Widget:
    menu = choice(label, value, options)
    menu.layout.width, menu.style.description_width = f"{width}px", "initial"
    menu.layout.margin = "2px 6px"
    return menu


class Workbench(Explorer):
    """See `workbench`."""

    description = (
        "A workbench with a page for each step: the data, their differences, the ACF and PACF, "
        "the fit, the residuals and the forecast. The status line gives each page's findings."
    )
    height = 3.0

    def __init__(self, y: str | SeriesLike) -> None:
        self._upload, self.code = Upload(), ""
        self._sources: dict[str, LoadedSeries] = {}
        self._source: LoadedSeries | str = ""  # a string is the reason why there is no series
        self._blanked: list[int] = []
        self._fits: dict[Analysis, Fit] = {}
        self._searches: dict[tuple[Any, ...], Fit] = {}
        self._combinations: dict[tuple[Any, ...], Any] = {}
        self._notice = ""
        names = list(datasets.catalogue().index)
        if isinstance(y, str):
            initial = y
            self._load_source(y)
        else:
            initial, code = GIVEN, "bench.y  # where bench is this workbench"
            self._sources[GIVEN] = LoadedSeries(as_series(y, gaps=True), code)
            names.insert(0, GIVEN)
        steps = [(f"{number} {step}", step) for number, step in enumerate(STEPS, 1)]
        scales = {"as it is": None, "square root": 0.5, "log": 0}
        constants = {"if d + D = 0": None, "yes": True, "no": False}
        controls = {
            "series": _menu("Series", initial, names, 240),
            **self._upload.controls,
            "step": ipw.ToggleButtons(options=steps, description="Step"),
            "skip": slider("Skip first", 0, 0, 1),
            "hold_back": slider("Hold back", 0, 0, 1),
            "box_cox": _menu("Scale", None, scales, 170),
            "season": _menu("Season s", 1, [1], 150),
            "d": _menu("d", 0, range(3)),
            "D": _menu("D", 0, range(2)),
            **{name: _menu(name, 0, range(6), 76) for name in "pq"},
            **{name: _menu(name, 0, range(3), 76) for name in "PQ"},
            "constant": _menu("Constant", None, constants, 190),
            "suggest": Action("Suggest orders", self._suggest),
            "thorough": checkbox("Thorough search", False),
            "blank": Action("Treat the value with the largest residual as missing", self._blank),
            "restore": Action("Put all values back", self._blanked.clear),
            "horizon": slider("Steps ahead", 1, 1, MAX_HORIZON),
            "level": _menu("Interval", 0.95, {f"{x:.0%}": x for x in (0.5, 0.8, 0.95, 0.99)}, 150),
            "combine": checkbox("Compare with ts.auto_forecast", False),
        }
        controls["step"].style = {"button_width": "100px", "description_width": "initial"}
        controls["step"].layout.margin = "2px 6px"
        self._guide, self._tables, self._listing = ipw.HTML(), ipw.HTML(), ipw.HTML()
        super().__init__(controls, seed=None)
        self._arrange()

    def _arrange(self) -> None:
        """Stack the series menu, the steps, the guide, the controls, the picture and the code."""
        rows, *output = self.view.children
        at = rows.children.index(self.controls["step"])
        top = ipw.Box(rows.children[:at], layout=ipw.Layout(flex_flow="row wrap"))
        step, rows.children = rows.children[at], rows.children[at + 1 :]
        self.view.children = [top, step, self._guide, rows, *output, self._tables, self._listing]

    @property
    def y(self) -> pd.Series:
        """A copy of the whole series."""
        return self._analysis().source.y.copy()

    @property
    def fit(self) -> Fit:
        """The model that the controls describe, fitted to the values not held back."""
        return self._analysis().fit

    @property
    def forecast(self) -> Forecast:
        """That model's forecast."""
        return self._analysis().forecast

    def set(self, **settings: Any) -> Self:
        """Move controls from code. A new series resets the others, so it is chosen first."""
        for name in "series", *self._upload.controls:
            known = list(self._upload.regressors.options)
            if name == "x" and not set(settings.get("x", ())) <= set(known):
                raise ValueError(f"x must list other columns of the uploaded file, from {known}.")
            if name in settings and len(settings) > 1:
                super().set(**{name: settings.pop(name)})
        return super().set(**settings)

    def build(self, figure: Figure) -> None:
        figure.set_layout_engine("none")
        self._pages: dict[str, Page] = {}
        self._placeholder = figure.text(0.5, 0.5, "Nothing to draw: see above.", ha="center")

    def update(self, **_: Any) -> str:
        self._choose_source()
        step, notice, self._notice = self.controls["step"].value, self._notice, ""
        drawn, tables, self.code = False, "", ""
        try:
            analysis = self._analysis()
            self.code = script(analysis, step)
            if step not in self._pages:
                self._pages[step] = PAGES[step](self.canvas.figure)
            self._pages[step].draw(analysis)
            drawn = True
            status = messages.findings(analysis, step)
            tables = tables_of(analysis, step)
        except ValueError as error:
            status = Caution(error)
        self._show_controls(step)  # last, because reading a regressor can add a question's menu
        for name, page in self._pages.items():
            page.set_visible(drawn and name == step)
        if self._placeholder.get_visible() == drawn:
            self._placeholder.set_visible(not drawn)
        self._update_html(step, tables)
        while len(self._fits) > MAX_CACHED_FITS:
            del self._fits[next(iter(self._fits))]
        return Caution(f"{notice} {status}") if notice and notice not in status else status

    def _update_html(self, step: str, tables: str) -> None:
        """Update the HTML around the picture: the guide, the tables and the code listing."""
        guide = ""
        if isinstance(self._source, LoadedSeries):
            more = messages.REGRESSORS if step == "Data" and not self.controls["x"].disabled else ""
            guide = f"<i>{messages.GUIDES[step]}{more}</i>"
            if step == "Data" and (assumed := self._source.y.attrs.get("assumed")):
                guide = f"{escape(describe_assumptions(assumed))}<br>{guide}"
        self._guide.value = f'<div style="padding:0 4px;line-height:1.5">{guide}</div>'
        self._tables.value = tables
        css = "line-height:1.35;padding:8px;margin:0;white-space:pre-wrap;user-select:all"
        listing = (
            "<b>The code so far.</b> Click it to select it, and copy it to a cell."
            f'<pre style="{css};background:#8882">{escape(self.code)}</pre>'
        )
        self._listing.value = listing if self.code else ""

    def _analysis(self) -> Analysis:
        if isinstance(self._source, str):
            raise ValueError(self._source)
        settings = self.settings
        chosen = {f.name: settings[f.name] for f in fields(Analysis) if f.name in settings}
        if chosen["season"] == 1:
            chosen |= {"P": 0, "D": 0, "Q": 0}
        chosen["columns"] = self._upload.columns() if settings["series"] == UPLOADED else ()
        chosen["blanked"] = tuple(self._blanked)
        caches = self._fits, self._searches, self._combinations
        return Analysis(self._source, *caches, **chosen)

    def _load_source(self, name: str) -> LoadedSeries:
        if name not in self._sources:
            self._sources[name] = LoadedSeries(datasets.load(name), f'ts.datasets.load("{name}")')
        return self._sources[name]

    def _choose_source(self) -> None:
        menu = self.controls["series"]
        if self._upload.take_new_file():
            menu.options = list(dict.fromkeys([UPLOADED, *menu.options]))
            menu.value = UPLOADED
        source = self._upload.read() if menu.value == UPLOADED else self._load_source(menu.value)
        if source is not self._source:
            self._source = source
            self.controls["step"].value = "Data"
            if isinstance(source, LoadedSeries):
                self._reset_controls(source.y)

    def _reset_controls(self, y: pd.Series) -> None:
        """Set the controls' ranges and defaults for a new series, and clear the cached fits."""
        c, n, season = self.controls, len(y), seasonal_period(y)
        self._blanked.clear()
        self._fits.clear()
        self._searches.clear()
        if season > MAX_SEASON:
            season, self._notice = 1, f"A season of {season:,} steps is too long for this bench. "
        if n_dropped := max(0, n - MAX_VALUES):
            self._notice += f"To stay quick, the workbench uses the last {MAX_VALUES:,} values."
        c["skip"].min = 0
        c["skip"].max = n_dropped + (n - n_dropped) * 9 // 10
        c["skip"].min = c["skip"].value = n_dropped
        c["hold_back"].max = min(n // 2, MAX_HORIZON)
        horizon = min(max(2 * season, 8), MAX_HORIZON)
        c["hold_back"].value = min(horizon, n // 5) if n >= messages.FEW_VALUES else 0
        c["horizon"].value = c["hold_back"].value or max(1, min(horizon, n // 3))
        c["season"].options = sorted(SEASONS | {season})
        c["season"].value, c["thorough"].value, c["combine"].value = season, False, False
        for name in "box_cox", "d", "D", *ORDERS:
            c[name].index = 0

    def _show_controls(self, step: str) -> None:
        shown = {"series", "upload"}
        if isinstance(self._source, LoadedSeries):
            shown |= {"step", *CONTROLS_BY_STEP[step]}
        if self.controls["series"].value == UPLOADED and step == "Data":
            shown |= {*self._upload.boxes, *self._upload.open_questions}
        if self.controls["series"].value == UPLOADED and step in ("Data", "Fit"):
            shown |= {"x"} if "step" in shown and self.controls["x"].options else set()
        disabled = {"P", "D", "Q"} if self.controls["season"].value == 1 else set()
        disabled |= set() if self._blanked else {"restore"}
        for name, control in self.controls.items():
            control.layout.display = None if name in shown else "none"
            control.disabled = name not in shown - disabled

    def _suggest(self) -> None:
        a = self._analysis()
        try:
            best = a.suggest()
        except ValueError as error:
            self._notice = str(error)
            return
        self._notice = " ".join(best.search.notices if best.search else [])
        orders = best.estimate.problem.orders
        for name in ORDERS:
            self.controls[name].value = getattr(orders, name)
        if orders.constant == (a.d + a.D == 0):
            self.controls["constant"].index = 0  # so that it follows a later change of d
        self.controls["thorough"].value = True  # auto_arima also fits from several starting points

    def _blank(self) -> None:
        """Treat the value with the largest residual as missing."""
        with suppress(ValueError):  # the status line already says why there is no fit
            a = self._analysis()
            date = a.fit.residuals.abs().idxmax()
            self._blanked.append(list(a.source.y.index).index(date))

"""Reads an uploaded file as a series, and asks the user about anything that is ambiguous."""

import ast
import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from io import BytesIO
from typing import Any

import ipywidgets as ipw
import pandas as pd

from tsedu import TseduWarning
from tsedu.data import AmbiguousFileError, ColumnChoiceError, read_series, read_table
from tsedu.data.reader.read import late_start_notice
from tsedu.data.reader.table import MAX_BYTES
from tsedu.widgets.case_study.inputs import Columns, LoadedSeries
from tsedu.widgets.controls import Menu, allowed_values

# For each argument of read_series that can be ambiguous: its menu's label, and the question.
QUESTIONS = {
    "column": ("Column", "holds several series. Which do you want?"),
    "dayfirst": ("Dates", "has dates that can be read in two ways. Which is right?"),
    "decimal": ("Numbers", "has numbers that can be read in two ways. Which is right?"),
}
# For each argument that is typed: its box's label, and an example.
BOXES = {
    "missing": ("Missing if", "closed; -1"),
    "time": ("Time in", "Year; Month"),
    "date_format": ("Date format", "%d/%m/%Y"),
}


class Upload:
    """The upload button, and a menu or a text box for each argument of `read_series`.

    Attributes
    ----------
    name : str
        The file's name, or "" before the first upload.
    open_questions : list of str
        The keys of `QUESTIONS` that are ambiguous in this file.
    """

    def __init__(self) -> None:
        self.button = ipw.FileUpload(
            description="Upload a file", layout=ipw.Layout(width="170px", margin="2px 6px")
        )
        self.button.tooltip = f"A CSV, text or spreadsheet file of up to {MAX_BYTES // 10**6} MB"
        self.menus = {name: Menu(description=text[0]) for name, text in QUESTIONS.items()}
        self.boxes = {
            name: ipw.Text(description=label, placeholder=example, continuous_update=False)
            for name, (label, example) in BOXES.items()
        }
        for box in self.boxes.values():
            box.layout.width = "230px"
        self.regressors = ipw.SelectMultiple(description="Regressors", rows=3)
        self.name, self._content = "", b""
        self._columns: dict[str, LoadedSeries | str] = {}
        self.open_questions: list[str] = []
        self._cached: tuple[tuple[Any, ...], LoadedSeries | str] | None = None

    @property
    def controls(self) -> dict[str, ipw.Widget]:
        return {"upload": self.button, **self.menus, **self.boxes, "x": self.regressors}

    def take_new_file(self) -> bool:
        """Load a newly uploaded file and clear the old answers. Return whether there was one."""
        files = self.button.value
        if not files:
            return False
        if isinstance(files, dict):  # ipywidgets 7, as on Colab
            ((name, file),) = files.items()
            placeholder: Any = {}
        else:
            name, file = files[0]["name"], files[0]
            placeholder = ({**file, "name": "", "content": memoryview(b"")},)
        if not name:
            return False
        self.name, self._content, self._cached = name, bytes(file["content"]), None
        # Reset the value, so that uploading the same file again counts as a change.
        # A placeholder with no name keeps the count "(1)" on the button.
        self.button.set_trait("value", placeholder)
        for box in self.boxes.values():
            box.value = ""
        for menu in *self.menus.values(), self.regressors:
            menu.options = []
        return True

    def read(self) -> LoadedSeries | str:
        """Return the series, or a message that says why it cannot be read yet."""
        if self._cached is None or self._cached[0] != self._answers():
            self.open_questions, self._columns = [], {}
            result = self._read()
            self._cached = self._answers(), result
            menu = self.menus["column"]
            names = allowed_values(menu)[1:] if "column" in self.open_questions else []
            if self.regressors.options != (others := tuple(n for n in names if n != menu.value)):
                self.regressors.options = others
        return self._cached[1]

    def columns(self) -> Columns:
        """Return the columns chosen as regressors, each read with the series' own options."""
        for name in self.regressors.value:
            if name not in self._columns:
                self._columns[name] = self._read(name)
        return tuple((name, self._columns[name]) for name in self.regressors.value)

    def _answers(self) -> tuple[Any, ...]:
        return tuple(control.value for control in (self.boxes | self.menus).values())

    def _read(self, regressor: str | None = None) -> LoadedSeries | str:
        typed = {name: box.value.strip() for name, box in self.boxes.items()}
        options = {name: _parse_box(name, text) for name, text in typed.items() if text}
        subject = "It" if regressor else self.name
        while True:
            try:
                if regressor:
                    return self._read_regressor(regressor, options)
                return self._read_column(options)
            except AmbiguousFileError as question:
                argument = question.argument
                if argument in options or not question.choices:
                    return f"{subject} could not be read. {question}"
                options[argument] = self._ask(question)
                if options[argument] is None:
                    other = question.time_advice if isinstance(question, ColumnChoiceError) else ""
                    advice = other + _box_hint(other)
                    asked = QUESTIONS[argument][1]
                    return f"{subject} {asked} Choose from the menu above.{advice}"
            except (ValueError, TypeError) as error:
                return f"{subject} could not be read. {error}{_box_hint(str(error))}"

    def _ask(self, question: AmbiguousFileError) -> Any:
        """Offer the choices in a menu, and return the one picked, or None. Never guess one."""
        menu = self.menus[question.argument]
        entries = (("Choose…", None), *zip(question.labels, question.choices, strict=True))
        if allowed_values(menu)[1:] != question.choices:  # one answer serves every column
            menu.options = entries
            menu.index = 0
        self.open_questions.append(question.argument)
        return menu.value

    def _read_column(self, options: dict[str, Any]) -> LoadedSeries:
        y, notices, code = self._call(read_series, options)
        # The advice to shift an undated column is dropped, as `_read_regressor` lines them up.
        advice = late_start_notice(_leading_gap(y))
        notices = tuple(notice for notice in notices if notice != advice)
        return LoadedSeries(y, code, notices, "Put a copy of the file beside your notebook.")

    def _read_regressor(self, name: str, options: dict[str, Any]) -> LoadedSeries:
        table, notices, code = self._call(read_table, {"columns": name} | options)
        x, code = table.iloc[:, 0], f"{code}.iloc[:, 0]"
        # With no dates, the table counts from the first row and y from its first value.
        if not isinstance(source := self.read(), str) and (gap := _leading_gap(source.y)):
            x, code = x.rename(lambda t: t - gap), f"{code}.rename(lambda t: t - {gap})"
        return LoadedSeries(x, code, notices)

    def _call(
        self, read: Callable[..., Any], options: dict[str, Any]
    ) -> tuple[Any, tuple[str, ...], str]:
        """Return the result of reading the file, its notices, and the code that repeats it."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", TseduWarning)
            result = read(BytesIO(self._content), **options)
        notices = [str(w.message) for w in caught if isinstance(w.message, TseduWarning)]
        arguments = "".join(f", {name}={value!r}" for name, value in options.items())
        code = f"ts.{read.__name__}({self.name!r}{arguments})"
        return result, tuple(notice + _box_hint(notice) for notice in notices), code


def _leading_gap(y: pd.Series) -> int:
    """Return the number of empty rows before the first value of an undated column."""
    return y.attrs["assumed"].get("steps_late", 0)


def _box_hint(advice: str) -> str:
    """Return a sentence that names the text box for each argument in the advice, or ""."""
    named = [name for name in BOXES if re.search(rf"\b{name}=|\ba {name} (such|that)", advice)]
    boxes = [f'{name} in the box "{BOXES[name][0]}"' for name in named]
    return f" Here, type {' and '.join(boxes)}." if boxes else ""


def _parse_box(name: str, text: str) -> Any:
    """Convert a box's text to an argument. A list has semicolons, or is a Python literal."""
    with suppress(ValueError, SyntaxError):
        if isinstance(value := ast.literal_eval(text), list | str) or value is False:
            return value
    entries = [entry.strip() for entry in text.split(";") if entry.strip()]
    if name == "time":
        return [int(entry) if entry.isdecimal() else entry for entry in entries]
    return [*map(_parse_marker, entries)] if name == "missing" else text


def _parse_marker(text: str) -> str | float:
    """Return a missing-value marker as a number if it is one, and otherwise as text."""
    if any(character.isdigit() for character in text):  # "nan" and "inf" stay words
        with suppress(ValueError):
            return float(text)
    return text

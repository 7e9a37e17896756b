"""Choose the series that `column` names, or raise an error that lists the choices."""

import difflib
import re
from collections import defaultdict

from tsedu.core.calendar.labels import format_labels
from tsedu.core.calendar.parser.words import COUNTER, TIME, is_called, normalise
from tsedu.data.reader.errors import ColumnChoiceError
from tsedu.data.reader.layout.plain_lists import WRAPPED
from tsedu.data.reader.table import RawSeries

JOIN = " / "


def choose_series(found: list[RawSeries], column: str | int | None) -> tuple[RawSeries, str | None]:
    """Return the series that `column` selects, and its name."""
    offered = [series for series in found if series.is_offered]
    if not offered and not (isinstance(column, str) and _find_by_name(found, column)):
        raise ValueError(
            "No column of numbers was found in the file. It needs a value on each row, "
            "or a row of values under a row of dates, with any unit such as kg in the header."
        )
    labels = _unique_labels(offered)
    if column is None:
        matches = offered
    elif isinstance(column, str):
        exact = [series for series in offered if labels[series] == column]
        matches = exact or _find_by_name(found, column)
    else:
        matches = [series for series in found if series.position == column]
    if not matches:
        options = list(labels.values())
        advice = f"For column, the choices are: {_format_choices(options)}."
        raise ColumnChoiceError(f"{_not_found(column, found)} {advice}", {o: o for o in options})
    matches = [series for series in matches if series.is_offered] or matches
    if len(matches) > 1:
        options = [labels.get(series) or JOIN.join(_all_names(series)) for series in matches]
        which = "The file holds" if column is None else f"column={column!r} fits"
        time = list(matches[0].suggested_time)
        advice = f" If {time[-1]!r} is a part of the date, pass {time=} instead." if time else ""
        wrapped = f" If the lines hold one series, pass column={WRAPPED!r}."
        error = ColumnChoiceError(
            f"{which} {len(options)} series: {_format_choices(options)}. Say which you want, "
            f"as in column={options[0]!r}.{wrapped if WRAPPED in options else advice}",
            {option: option for option in options},
        )
        error.time_advice = advice
        raise error
    series = matches[0]
    asked = [name for name in series.names if normalise(name) == normalise(str(column))]
    if not series.names:
        return series, None
    return series, asked[0] if asked else labels.get(series, series.names[0])


def choose_several(
    found: list[RawSeries], columns: list[str | int]
) -> list[tuple[RawSeries, str | None]]:
    """Return each series and its name: those that `columns` select, or else all that there are."""
    offered = [series for series in found if series.is_offered and series.names != [WRAPPED]]
    if not columns and len(offered) > 1:
        labels = _unique_labels(offered)
        return [(series, labels[series]) for series in offered]
    chosen = [choose_series(found, column) for column in columns] or [choose_series(found, None)]
    if len({series for series, _ in chosen}) < len(chosen):
        raise ValueError(f"{columns=} names one series twice. List each once.")
    labels = _unique_labels([series for series, _ in chosen])
    names = [name for _, name in chosen]
    return [(s, name if names.count(name) == 1 else labels[s]) for s, name in chosen]


def unread_columns_notice(found: list[RawSeries]) -> list[str]:
    """Return a notice of the named columns that vary, and stand beside series but are not read."""
    read = {(series.table, series.position) for series in found if series.is_offered}
    tables = {table for table, position in read if position is not None}
    names = {
        series.header[series.columns[0]]: series
        for series in found
        if series.table in tables and series.header and (series.table, series.position) not in read
    }
    left_out = [
        name
        for name, series in names.items()
        if name and len(set(series.cells)) > 1 and not is_called(name, COUNTER | TIME)
    ]
    notice = (
        f"Columns of text or codes were left out: {_format_choices(left_out)}. To "
        "read one, list it in columns, and write yes and no as 1 and 0."
    )
    return [notice] if left_out else []


def _all_names(series: RawSeries) -> list[str]:
    """Return the series' names and then its position, which distinguishes equal names."""
    kind = "row" if series.table.transposed_from else "column"
    position = [] if series.position is None else [f"{kind} {series.position}"]
    return list(dict.fromkeys(series.names + position))


def _unique_labels(offered: list[RawSeries]) -> dict[RawSeries, str]:
    """Map each series to a label: its first name, and as many more as make it unique."""
    by_name = defaultdict(set)
    for series in offered:
        for name in _all_names(series):
            by_name[normalise(name)].add(series)
    labels = {}
    for series in offered:
        first, *rest = _all_names(series) or ["all months"]
        parts, matching = [first], by_name[normalise(first)]
        for name in rest:
            if len(matching) > len(fewer := matching & by_name[normalise(name)]):
                parts, matching = [*parts, name], fewer
        labels[series] = JOIN.join(parts)
    return labels


def _find_by_name(found: list[RawSeries], column: str) -> list[RawSeries]:
    """Return the matches by whole name, or else by names joined by " / ", or else by pieces."""
    wanted = normalise(column)
    parts = {part.strip() for part in wanted.split(JOIN)}
    whole = [{normalise(name) for name in _all_names(series)} for series in found]
    pieces = [names.union(*map(_name_pieces, names)) for names in whole]
    for needed, known in (({wanted}, whole), (parts, whole), (parts, pieces)):
        matches = [series for series, names in zip(found, known, strict=True) if needed <= names]
        if matches and wanted:
            return matches
    return []


def _name_pieces(name: str) -> set[str]:
    pieces = {piece.strip() for piece in re.split(r"[/,;:*()<>\[\]]", name)}
    words = name.split()
    if len(words) > 5 and name.endswith("."):  # copied from a web page, with its tooltip
        pieces |= {words[0], " ".join(words[:2])}
    return pieces


def _not_found(column: str | int | None, found: list[RawSeries]) -> str:
    if not isinstance(column, str):
        return f"There are no values at position {column}, counting from 0 with the dates."
    names = {normalise(name): name for series in found for name in series.names}
    near = difflib.get_close_matches(normalise(column), names, n=1)
    hint = f" Did you mean {names[near[0]]!r}?" if near else ""
    return f"The file has no series called {column!r}.{hint}"


def _format_choices(labels: list[str]) -> str:
    return format_labels([*map(repr, labels)], most=30)

"""List the series in a table whose rows have dates."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from tsedu.data.reader import words
from tsedu.data.reader.axis import Axis
from tsedu.data.reader.by_month import month_columns, stack_months
from tsedu.data.reader.edges import footer_notice, looks_like, row_beside, split_number_fault
from tsedu.data.reader.groups import split_rows
from tsedu.data.reader.headers import Header, holds_numbers, is_auxiliary, is_counter, read_header
from tsedu.data.reader.missing import is_missing
from tsedu.data.reader.numbers import is_number
from tsedu.data.reader.stamps import UNIT_NAMES, Stamp
from tsedu.data.reader.table import Candidate, Table, spread


def dated_series(table: Table, axes: list[Axis]) -> Iterator[Candidate]:
    """A candidate for each column, each group of rows and each frequency. The first axis dates."""
    axis = axes[0]
    dated = [i for i in axis.body if axis.stamps[i] and not table.is_comment(i)]
    start = max(axis.columns) + 1 if table.turned_from else 0
    others = [j for j in range(start, len(table.columns)) if j not in axis.columns]
    cells = {j: [table.columns[j][i] for i in dated] for j in others}
    numeric = [j for j in others if holds_numbers(cells[j])]
    header = read_header(table, axis.body, numeric)
    more_dates = {j for other in axes[1:] if _dates_the_same(other, axis) for j in other.columns}
    values = _value_columns(header, {j: cells[j] for j in numeric if j not in more_dates}, axis)
    labels = [j for j in others if j not in values[-1:] and j not in more_dates]
    labels = [j for j in labels if j not in values or _could_be_key(cells[j])]
    rows = _data_rows(table, axis, header, values)
    fault = split_number_fault(table, header, dated, values[0]) if values else ""
    groups = split_rows(table, rows, axis.stamps, [] if table.turned_from else labels)
    months, month_notices = month_columns(header, axis, values)
    footer = row_beside(table, rows[-1], 1)

    for group_names, members in groups:
        keys = {j for j in labels if len(groups) > 1 and _is_constant(table, j, members)}
        for unit, unit_rows, notices in _by_frequency(members, axis.stamps):
            base = Candidate(
                table,
                unit_rows,
                columns=(),
                names=group_names if len(groups) > 1 else [],
                plausible=False,
                stamps=[axis.stamps[i] for i in unit_rows],
                time_columns=axis.columns,
                value_columns=values,
                fault=fault,
            )
            last_names = group_names + ([UNIT_NAMES[unit]] if notices != [] else [])
            if months and unit == "Y":
                names = base.names + header.titles + last_names
                yield stack_months(replace(base, names=names, notices=[*month_notices]), months)
            for j in others if len(groups) == 1 else values:
                has_values = any(not is_missing(table.columns[j][i]) for i in unit_rows)
                offered = j in values and j not in keys and notices is not None and not months
                yield replace(
                    base,
                    columns=[j] * len(unit_rows),
                    names=base.names + header.names(j) + last_names,
                    plausible=offered and has_values,
                    position=j - start,
                    units=header.units(j),
                    notices=(notices or [])
                    + (footer_notice(table, footer, j) if footer is not None else []),
                )


def _dates_the_same(other: Axis, axis: Axis) -> bool:
    """Whether a second axis restates the first, as 1958.208 does 1958 and 3."""
    pairs = [(other.stamps[i], axis.stamps[i]) for i in spread(axis.body)]
    return all(abs(a.year - b.year) <= 1 for a, b in pairs if a and b)


def _value_columns(header: Header, numeric: dict[int, list[str]], axis: Axis) -> list[int]:
    """The columns of numbers that are observations. SDMX files name theirs outright."""
    if stated := [j for j in numeric if "OBS_VALUE" in header.name(j).upper()]:
        return stated
    values = [
        j
        for j, cells in numeric.items()
        if not is_auxiliary(cells, header.name(j))
        and not ((j < min(axis.columns) or header.name(j)) and is_counter(cells, header.name(j)))
    ]
    # Beside a column called "value", those that never change are its settings.
    if any(words.plain(header.name(j)) == "value" for j in values):
        values = [
            j for j in values if len(set(numeric[j])) > 1 or words.plain(header.name(j)) == "value"
        ]
    return values or list(numeric)


def _could_be_key(cells: Sequence[str]) -> bool:
    return not any(is_number(cell) and not cell.isdecimal() for cell in spread(cells))


def _is_constant(table: Table, j: int, rows: list[int]) -> bool:
    return len({table.columns[j][i] for i in rows}) == 1


def _data_rows(table: Table, axis: Axis, header: Header, values: list[int]) -> list[int]:
    """The dated rows, with those among or beside them that should have had a date."""

    def has_number(i: int) -> bool:
        return any(is_number(table.columns[j][i]) for j in values)

    def date_text(i: int) -> str:
        return " ".join(table.columns[j][i] for j in axis.columns)

    def belongs(i: int) -> bool:
        if axis.stamps[i] or table.is_empty(i):
            return not table.is_empty(i)
        if table.turned_from or not date_text(i).strip():  # columns of flags; rows of dashes
            return has_number(i) or not (table.turned_from or all(map(is_missing, table.row(i))))
        is_year = (
            len(axis.columns) > 1
            and sum(map(bool, table.row(i))) == 1
            and is_number(date_text(i).strip())
        )
        return not (is_year or all(map(is_missing, table.row(i))) or table.row(i) in header.rows)

    rows = [i for i in axis.body if belongs(i)]
    for direction in (-1, 1):
        edge = model = rows[0 if direction < 0 else -1]
        while (i := row_beside(table, edge, direction)) is not None:
            if not (has_number(i) and looks_like(date_text(i), date_text(model))):
                break
            rows.insert(0 if direction < 0 else len(rows), edge := i)
    return rows


def _by_frequency(
    rows: list[int], stamps: Sequence[Stamp | None]
) -> Iterator[tuple[str, list[int], list[str] | None]]:
    """Rows of yearly totals among months are a series apart, which only its name will choose.

    Yields each unit, its rows and its notices, which are None for all but the main series.
    """
    by_unit: dict[str, list[int]] = defaultdict(list)
    for i in rows:
        if stamp := stamps[i]:
            by_unit[stamp.unit].append(i)
    # A spreadsheet turns some of a column of months into dates on the 1st.
    if "M" in by_unit and all((s := stamps[i]) and s.day == 1 for i in by_unit.get("D", [])):
        by_unit["M"] = sorted(by_unit["M"] + by_unit.pop("D", []))
    if len(by_unit) == 1:
        yield next(iter(by_unit)), rows, []
        return
    main = max(by_unit, key=lambda unit: len(by_unit[unit]))
    rest = [UNIT_NAMES[unit] for unit in by_unit if unit != main]
    notice = (
        f"The file has {' and '.join(rest)} rows as well as {UNIT_NAMES[main]} ones. The "
        f"{UNIT_NAMES[main]} ones were read; for others, add their kind to column, as in "
        f"column={rest[0]!r}."
    )
    for unit, members in by_unit.items():
        edges = (rows[0], rows[-1]) if unit == main else ()
        strays = [i for i in rows if not stamps[i] and (members[0] < i < members[-1] or i in edges)]
        yield unit, sorted(members + strays), [notice] if unit == main else None

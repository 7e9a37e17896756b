"""Split a long table, in which every date has a row for each country or share, into its series."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import pairwise

from tsedu.data.reader.numbers import is_number
from tsedu.data.reader.stamps import Stamp
from tsedu.data.reader.table import Table, spread


def split_rows(
    table: Table, rows: list[int], stamps: Sequence[Stamp | None], labels: Sequence[int]
) -> list[tuple[list[str], list[int]]]:
    """The names and rows of each series. `labels` are the columns that could tell them apart.

    A few repeated dates are a mistake, not a second series, and are left to be refused.
    """
    keys = _key_columns(table, [i for i in rows if stamps[i]], stamps, labels)
    groups: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for i in rows:
        groups[tuple(table.columns[j][i] for j in keys)].append(i)
    is_text = {j: not any(is_number(table.columns[j][i]) for i in spread(rows)) for j in labels}
    in_order = [*keys, *(j for j in labels if j not in keys and is_text[j])]
    return [
        (_shared_cells(table, members, in_order), members)
        for members in groups.values()
        if any(stamps[i] for i in members)
    ]


def splice_notice(table: Table, rows: list[int], labels: Sequence[int]) -> list[str]:
    """A notice if a label, such as a country, changes part way: two series may have been joined."""
    for j in labels:
        column = table.columns[j]
        changes = [(a, b) for a, b in pairwise(rows) if column[a] != column[b]]
        if 0 < len(changes) < len(rows) / 3 and all(column[i] for i in rows):
            before, after = changes[0]
            return [
                f"The label {column[before]!r} changes to {column[after]!r} in "
                f"{table.place(after, j)}. No date is repeated, so all the rows were read as one "
                "series."
            ]
    return []


def _key_columns(
    table: Table, rows: list[int], stamps: Sequence[Stamp | None], labels: Sequence[int]
) -> list[int]:
    """Add the column that resolves the most repeats, until they are resolved."""
    identities: list[Hashable] = [stamps[i] for i in rows]
    at_first = repeats = len(rows) - len(set(identities))
    if repeats < max(2, 0.05 * len(rows)):
        return []
    sizes = {j: len({table.columns[j][i] for i in rows}) for j in labels}
    usable = [j for j in labels if 1 < sizes[j] <= len(rows) / 2]
    keys: list[int] = []
    while repeats and usable:
        with_key = {
            j: list(zip(identities, (table.columns[j][i] for i in rows), strict=True))
            for j in usable
        }
        left = {j: len(rows) - len(set(with_key[j])) for j in usable}
        best = min(usable, key=lambda j: (left[j], sizes[j]))
        if repeats - left[best] < 2:
            break
        keys.append(best)
        usable.remove(best)
        identities, repeats = list(with_key[best]), left[best]
    return sorted(keys) if repeats <= 0.1 * at_first else []


def _shared_cells(table: Table, rows: list[int], columns: Sequence[int]) -> list[str]:
    """What all these rows say alike, such as a country's name and its code."""
    found = ({table.columns[j][i] for i in spread(rows)} for j in columns)
    return [cells.pop() for cells in found if len(cells) == 1 and "" not in cells]

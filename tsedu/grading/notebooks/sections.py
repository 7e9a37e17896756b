"""Split a solution notebook into sections, and rebuild its earlier editions from them."""

import re
from dataclasses import replace

from tsedu.grading.notebooks.cells import Cell

_SINCE = re.compile(r"<!--\s*since edition (\d+)\s*-->", re.IGNORECASE)


def sections(cells: list[Cell]) -> list[list[Cell]]:
    """Split the cells into lists. Each heading that students see starts a new list."""
    result: list[list[Cell]] = []
    for cell in cells:
        if not result or Cell(cell.kind, cell.student_source({})).heading:
            result.append([])
        result[-1].append(cell)
    return result


def edition_before(cells: list[Cell], edition: int, changed: list[Cell]) -> list[Cell] | None:
    """Return the cells of the edition before `edition`, or None if no difference is recorded.

    Sections marked as new are left out. A section in `changed` replaces the one with the same
    number. If `changed` calls `Exercises`, it is the whole old notebook.
    """
    if any(cell.set_and_edition for cell in changed):
        return changed
    current = sections(cells)
    kept = [each for each in current if str(edition) not in _SINCE.findall(each[0].source)]
    if not changed and len(kept) == len(current):
        return None
    old = {_number(section): section for section in sections(changed) if _number(section)}
    earlier = [cell for section in kept for cell in old.get(_number(section), section)]
    argument, before = re.compile(r"edition\s*=\s*\d+"), f"edition={edition - 1}"
    return [
        replace(c, source=argument.sub(before, c.source)) if c.set_and_edition else c
        for c in earlier
    ]


def _number(section: list[Cell]) -> str:
    return "".join(re.findall(r"^\d+", section[0].heading))

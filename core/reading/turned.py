"""Tables with a variable in each row."""

import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest

from ..units.recognition import Likeness, likeness
from .cells import as_text, is_gap, is_number, is_text
from .headers import bare_unit, clean, split_headers
from .limits import check_shape
from .rows import Numbered, Row, is_comment, trimmed

_FEWEST_CELLS = 4


def is_variable(row: Row) -> bool:
    return sum(map(bool, trimmed(row))) >= _FEWEST_CELLS and not is_comment(row)


def is_turned(head: Sequence[Row]) -> bool:
    """Whether the rows start with names and units, and no header names the columns."""
    if not all(is_gap(row[0]) or is_text(row[0]) for row in head[-8:] if is_variable(row)):
        return False
    rows = [trimmed(row) for row in head if is_variable(row)]
    numbers = [row for row in rows if is_text(row[0]) and _is_numbers(row[2:])]
    others = [row for row in rows if row not in numbers[:50]][:3] if len(numbers) <= 50 else rows
    names = [clean(row[0]) for row in numbers]
    if not 1 < len(set(names)) == len(names) or len(others) > 2:
        return False
    # Over the runs there may be their numbers or labels, but no quantities.
    if any(each.unit for row in others for each in split_headers([clean(c) for c in row[2:12]])):
        return False
    beside = [bare_unit(row[1]) if is_text(row[1]) else "" for row in numbers]
    units = [each.unit or "" for each in split_headers(names, beside)]
    known = [
        unit for unit in units if likeness(unit) >= Likeness.POSSIBLE and unit[0] not in "23456789"
    ]
    if 2 * len(known) > len(units) and len(set(known)) > 1:
        return True
    is_numbered = all(re.search(r"\d$", cell) for row in others for cell in row[2:])
    return is_numbered and len(numbers[0]) > 2 * len(numbers) + 2 and not _are_labels(names)


def turn(rows: Iterable[Numbered], name: str) -> tuple[list[list[str | float]], list[int]]:
    """The columns as rows, and the lines that they come from."""
    kept, lines = [], []
    for line, row in rows:
        if is_variable(row):
            kept.append(row)
            lines.append(line)
            check_shape(f"{name}, turned,", len(row), len(kept))
    return [list(column) for column in zip_longest(*kept, fillvalue="")], lines


def _is_numbers(cells: Sequence[str]) -> bool:
    written = [as_text(cell) for cell in cells[:20] if not is_gap(cell)]
    return 2 * sum(map(is_number, written)) > len(written)


def _are_labels(names: list[str]) -> bool:
    """S1, S2 and S3 are specimens."""
    return len({re.sub(r"\d+", "", name) for name in names}) == 1

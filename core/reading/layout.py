"""Finding the header, the unit row and the first data row among the first rows of a file."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from ..errors import InputError
from ..units.recognition import likeness
from .cells import as_text, is_blank, is_gap, is_number, is_text
from .headers import bare_unit
from .heading import (
    column_names,
    find_unit_row,
    group_names,
    header_cells,
    header_rows,
    scale_row,
    unit_cells,
    uses_groups,
)
from .rows import (
    Row,
    cells_at,
    is_comment,
    is_data,
    is_empty,
    is_header,
    is_rule,
    is_summary,
    trimmed,
)
from .table import LineRole

HEAD_ROWS = 600
NONE = -1


@dataclass(frozen=True)
class Layout:
    """`start` is the position of the first data row. `numeric` lists the columns of numbers.

    roles: those of the rows above the data that were used, by position.
    verbatim: no part of a name is a unit, unless it stands in square brackets.
    """

    headers: tuple[str, ...]
    units: tuple[str, ...]
    start: int
    numeric: tuple[int, ...]
    header_rows: tuple[tuple[str, ...], ...] = ()
    summaries_are_data: bool = False
    roles: Mapping[int, LineRole] = field(default_factory=dict)
    scales: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()
    verbatim: bool = False


@dataclass(frozen=True)
class Marks:
    """The positions of the rows that the user named, or NONE where there is said to be none."""

    header: int | None = None
    unit: int | None = None
    data: int | None = None


def find_layout(head: Sequence[Row], name: str, marks: Marks = Marks()) -> Layout:
    filled = [i for i, row in enumerate(head) if not is_empty(row)]
    if not filled:
        raise InputError(f"{name} is empty. Give a table with a header and rows of numbers.")
    numeric, start = _find_data(head, filled, marks)
    if start is None:
        return _text_layout(head, [i for i in filled if i >= (marks.header or 0)] or filled)
    above = [i for i in filled if i < start]
    if has_levels := marks.data is None and _holds_levels(head, above, start, numeric):
        above, rows = [*above, start], [*above[-1:], start]
        start += 1
    else:
        rows = []
    scaled = (i for i in reversed([*above[-2:], start][: 3 - (marks.data is not None)]))
    scale = next((i for i in scaled if _is_scale_row(head, i, above, numeric, marks)), None)
    start += scale == start
    above = [i for i in above if i not in (scale, marks.unit)]
    rows = _given_rows(head, above, marks) if marks.header is not None else rows
    if not rows and marks.header is None:
        rows = header_rows(head, above, numeric) or _narrow_header(head, above)
    widths = [len(head[i]) for i in rows] or [len(head[i]) for i in filled if i >= start]
    width = max(widths, default=1)
    cells = [header_cells(head[i], width) for i in rows]
    if has_levels and len(rows) == 2 and not any(cells[0][1:]):  # A title names the values.
        cells[0] = ["", *cells[0][:-1]]
    unit, kept = _unit_and_names(
        rows, cells, numeric, replace(marks, unit=marks.unit or NONE) if has_levels else marks
    )
    # Where most rows are labelled min, mean or max, these are the conditions of the runs.
    data = [head[i] for i in filled if i >= start][:60]
    summaries = sum(is_summary(row, set(range(width)) - set(numeric)) for row in data)
    named = rows[:kept][-2 if rows and uses_groups(cells[:kept]) else -1 :]
    roles: dict[int | None, LineRole] = dict.fromkeys(named, "header")
    roles |= {unit: "unit", scale: "scale"}
    return Layout(
        headers=column_names(cells[:kept]) if rows else ("",) * width,
        units=() if unit is None else unit_cells(header_cells(head[unit], width)),
        start=start,
        numeric=numeric,
        header_rows=tuple(trimmed(head[i]) for i in (*rows, unit, scale) if i is not None),
        summaries_are_data=len(data) > 5 and summaries > 0.6 * len(data),
        roles={i: role for i, role in roles.items() if i is not None},
        scales=() if scale is None else scale_row(head[scale], numeric),
        groups=group_names(cells[:kept]),
    )


def _find_data(
    head: Sequence[Row], filled: list[int], marks: Marks
) -> tuple[tuple[int, ...], int | None]:
    """The columns of numbers, and the first data row."""
    named = max(-1 if each is None else each for each in (marks.header, marks.unit))
    if named < 0 and marks.data is None:
        numeric = numeric_columns([head[i] for i in filled])
        start = _first_data_row(head, filled, numeric)
    else:
        below = [i for i in filled if i > named and i >= (marks.data or 0)]
        if not (first := [head[i] for i in below if any(map(is_number, head[i]))][:5]):
            return (), marks.data
        numeric = numeric_columns(first)
        if marks.data is not None:
            return numeric, marks.data
        start = next((i for i in below if is_data(head[i], numeric)), None)
    return numeric, start if start is None else max(
        named + 1, _with_flawed_rows(head, start, numeric)
    )


def _given_rows(head: Sequence[Row], above: list[int], marks: Marks) -> list[int]:
    """The header that the user named, and the row under it, which may hold units."""
    if marks.header is None or marks.header == NONE:
        return []
    return [marks.header, *[i for i in above if i > marks.header and not is_rule(head[i])][:1]]


def _narrow_header(head: Sequence[Row], above: list[int]) -> list[int]:
    last = head[above[-1]] if above else ()
    return above[-1:] if len(last) > 1 and all(map(is_text, last)) and not is_comment(last) else []


def _unit_and_names(
    rows: list[int], cells: list[list[str]], numeric: Sequence[int], marks: Marks
) -> tuple[int | None, int]:
    """The position of the unit row, and how many of the header's rows give the names."""
    found = find_unit_row(cells, numeric) if marks.unit is None else None
    given = None if marks.unit == NONE else marks.unit
    kept = 1 if marks.header is not None else found or len(rows)
    return (rows[found] if found else given), kept


def _is_scale_row(
    head: Sequence[Row], i: int, above: list[int], numeric: Sequence[int], marks: Marks
) -> bool:
    if i >= len(head) or i in (marks.header, marks.unit, marks.data):
        return False
    return any(j < i for j in above) and bool(scale_row(head[i], numeric))


def _holds_levels(
    head: Sequence[Row], above: list[int], start: int, numeric: Sequence[int]
) -> bool:
    """Whether the first row of numbers heads a cross table: a corner, then values in order."""
    cells = cells_at(head[start], numeric)
    first = next((i for i, cell in enumerate(cells) if is_number(cell)), 0)
    starts = [re.match(r"[-+]?\d+(?:[.,]\d+)?", as_text(cell)[:40]) for cell in cells[first:]]
    levels = [float(match[0].replace(",", ".")) for match in starts if match]
    if not first or len(levels) < max(2, len(starts)) or not all(map(is_number, cells[first:])):
        return False
    steps = {(b > a) - (b < a) for a, b in pairwise(levels)}
    names = cells_at(head[above[-1]] if above else (), numeric[first:])
    is_named = len({as_text(name) for name in names if not is_blank(name)}) > 1
    has_corner = bool(above) or any(map(is_text, cells[:first]))
    return (
        steps in ({1}, {-1}) and has_corner and not is_named and not _is_named(head, above, numeric)
    )


def _is_named(head: Sequence[Row], above: list[int], numeric: Sequence[int]) -> bool:
    """Whether a row further up names every column."""
    return any(all(map(is_text, cells_at(head[i], numeric))) for i in above[-3:-1])


def numeric_columns(rows: list[Row]) -> tuple[int, ...]:
    """The columns that hold numbers in the widest run of rows, away from titles and footnotes."""
    rows = [row for row in rows if not is_comment(row)] or rows
    rows = rows[len(rows) // 2 :][:30] + rows[-10:] + rows[: len(rows) // 2][-10:]
    flags = [(row, [is_number(cell) for cell in row]) for row in rows]
    numbers: Counter[int] = Counter()
    texts: Counter[int] = Counter()
    most = max(sum(each) for _, each in flags)
    for row, each in flags:
        if 2 * sum(each) >= most > 0:
            numbers.update(i for i, flag in enumerate(each) if flag)
            texts.update(i for i, flag in enumerate(each) if not flag and not is_gap(row[i]))
    return tuple(sorted(i for i in numbers if numbers[i] > texts[i]))


def _first_data_row(head: Sequence[Row], filled: list[int], numeric: Sequence[int]) -> int | None:
    """The start of the first long run of data. Settings above the header make short ones."""
    runs: list[list[int]] = []
    headed: list[bool] = []
    after_header = False
    for i in filled:
        if is_data(head[i], numeric):
            if after_header or not runs:
                runs.append([])
                headed.append(after_header)
            runs[-1].append(i)
            after_header = False
            if len(runs[-1]) >= 12 and headed[-1]:
                break
        elif is_header(head[i], numeric) and not (is_comment(head[i]) and any(headed)):
            after_header = True
    if not runs:
        return None
    if len(numeric) == 1 and 4 * sum(map(len, runs)) < len(filled):
        return None  # A list of words, with a number here and there.
    longest = max(map(len, runs))
    for run, has_header in zip(runs, headed, strict=True):
        full = 2 * sum(map(is_number, cells_at(head[run[len(run) // 2]], numeric))) > len(numeric)
        same_header = _above(head, filled, run[0]) == _above(head, filled, max(runs, key=len)[0])
        if has_header and (same_header or (full and len(run) >= min(longest, 4))):
            return run[0]
    return max(runs, key=len)[0]


def _above(head: Sequence[Row], filled: list[int], start: int) -> tuple[str, ...]:
    position = filled.index(start)
    return trimmed(head[filled[position - 1]]) if position else ()


def _with_flawed_rows(head: Sequence[Row], start: int, numeric: Sequence[int]) -> int:
    """First rows that hold text or only NA are data too, if they stand right under a header."""
    for i in range(start - 1, -1, -1):
        cells = cells_at(head[i], numeric)
        texts = [bare_unit(as_text(cell)) for cell in cells if is_text(cell)]
        has_numbers = any(map(is_number, cells))
        is_units = has_numbers and texts and all(map(likeness, texts))
        only_gaps = all(is_gap(cell) and as_text(cell).strip("-") for cell in cells)
        if is_comment(head[i]) or is_units or not (has_numbers or only_gaps):
            return i + 1 if texts and not is_comment(head[i]) else start
    return start


def _text_layout(head: Sequence[Row], filled: list[int]) -> Layout:
    """With no numbers to go by, the header is the first of the widest rows."""
    plain = [i for i in filled if not is_comment(head[i])] or filled
    first = max(plain, key=lambda i: sum(not is_blank(cell) for cell in head[i]))
    headers = tuple(header_cells(head[first], len(head[first])))
    return Layout(headers, (), first + 1, (), roles={first: "header"})

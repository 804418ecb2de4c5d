"""From rows of cells, of a text file or a sheet, to a table."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import dropwhile, islice

import numpy as np

from ..base.notation import listed
from ..errors import InputError
from .accounting import account, shown_lines
from .assembly import assemble
from .body import Body
from .layout import HEAD_ROWS, NONE, Layout, Marks, find_layout
from .limits import MAX_COLUMNS, check_shape
from .numbers import RawColumn
from .request import Request
from .rows import Numbered, Row, is_empty, trimmed
from .stacking import stack
from .statistics import without_statistics
from .table import LineRole, Table
from .turned import is_turned, turn


@dataclass(frozen=True)
class Grid:
    """`rows` starts anew on each call. `texts` are the first lines of a text file, as they stand.

    usual_point: 1.234 has a decimal point, unless the file shows otherwise.
    quick: a faster way to the columns from a given line on, which may decline.
    """

    name: str
    rows: Callable[[], Iterator[Numbered]]
    texts: Sequence[str] = ()
    usual_point: bool = True
    quick: Callable[[Sequence[Numbered], Body], list[RawColumn] | None] | None = None


def read_grid(grid: Grid, request: Request) -> Table:
    head = head_of(grid, request)
    rows = [row for _, row in head]
    is_left_to_us = not (request.shape or request.lines)
    if request.shape == "turned" or (is_left_to_us and is_turned(rows)):
        return _read_turned(grid, head, request)
    for row in rows:
        if len(row) > MAX_COLUMNS:
            check_shape(grid.name, 0, len(trimmed(row)))
    rows = [row[:MAX_COLUMNS] for row in rows]
    layout = find_layout(rows, grid.name, _marks(grid.name, head, request))
    table = read_under(grid, head, _with_row_names(layout, rows), request)
    if len(head) == HEAD_ROWS and not (layout.numeric and any(layout.headers)):
        message = (
            f"The header of {grid.name} was looked for in its first {HEAD_ROWS} lines. If it "
            "stands further down, give its line."
        )
        return table.noting("header_missing", message)
    return table


def read_from(first: int, grid: Grid, request: Request) -> Table:
    """The table whose header is on the line `first` or under it."""
    if first == 1:
        return read_grid(grid, request)
    later = replace(grid, rows=lambda: dropwhile(lambda each: each[0] < first, grid.rows()))
    message = f"Not read as data: the first {first - 1:,} lines of {grid.name}."
    return read_grid(later, request).noting("lines_skipped", message)


def head_of(grid: Grid, request: Request) -> list[Numbered]:
    """The first rows. One that is too wide is cut short, but stays too wide."""
    rows = islice(grid.rows(), HEAD_ROWS + max(request.lines, default=0))
    return [(line, row if len(row) <= MAX_COLUMNS else _narrowed(row)) for line, row in rows]


def read_under(grid: Grid, head: list[Numbered], layout: Layout, request: Request) -> Table:
    """The table whose layout among the rows of `head` is known."""
    body = Body(grid.name, layout)
    raw = grid.quick(head[layout.start :], body) if grid.quick else None
    if raw is None:
        raw = body.columns(islice(grid.rows(), layout.start, None))
    kinds = body.blocks.kinds(body.rows)
    if list(kinds) in ([], [body.blocks.first]):
        table = assemble(grid.name, layout, raw, request, grid.usual_point, body.notices())
    else:
        table = _from_blocks(grid, layout, body, raw, request)
    kept = without_statistics(table, body.totals) if not layout.summaries_are_data else table
    kept = account(kept, grid.texts, head, layout, body, request)
    lines = shown_lines(grid.texts, head, layout, body, kept.rows)
    return replace(kept, head=tuple(tuple(row) for _, row in head), lines=lines)


def _narrowed(row: Row) -> Row:
    return row[: max(MAX_COLUMNS, min(len(trimmed(row)), 20 * MAX_COLUMNS))]


def _marks(name: str, head: list[Numbered], request: Request) -> Marks:
    numbers = [line for line, _ in head]

    def position(line: int | None, may_be_empty: bool = False) -> int | None:
        if not line:
            return None if line is None else NONE
        found = bisect_left(numbers, line)
        if found == len(head) or not (
            may_be_empty or (numbers[found] == line and not is_empty(head[found][1]))
        ):
            raise InputError(f"Line {line} of {name} is empty, or beyond its end. Give another.")
        return found

    data = position(request.data_line, may_be_empty=True)
    return Marks(position(request.header_line), position(request.unit_line), data)


def _with_row_names(layout: Layout, head: Sequence[Row]) -> Layout:
    """R's write.table numbers the rows, and writes no header over the numbers."""
    rows = [row for row in head[layout.start :] if row]
    numbered = [row[0] for row in rows] == [str(i + 1) for i in range(len(rows))]
    longer = all(len(row) == len(layout.headers) + 1 and row[-1] for row in rows)
    if len(rows) > 2 and numbered and longer:
        units = ("", *layout.units) if layout.units else ()
        return replace(layout, headers=("", *layout.headers), units=units, groups=(), scales=())
    return layout


def _from_blocks(
    grid: Grid, layout: Layout, body: Body, raw: list[RawColumn], request: Request
) -> Table:
    """Each block is read under its own header, and the rows keep their order."""
    kinds, parts = body.blocks.kinds(body.rows), []
    for block, positions in kinds.items():
        scales = layout.scales if block == body.blocks.first else ()
        own = replace(layout, headers=block.headers, units=block.units, scales=scales)
        columns = [column.take(positions) for column in raw]
        parts.append(assemble(grid.name, own, columns, request, grid.usual_point, body.notices()))
    table = stack(grid.name, parts).take(np.argsort(np.concatenate(list(kinds.values()))))
    lines = [str(body.blocks.lines[each]) for each in kinds if each != body.blocks.first]
    message = (
        f"{grid.name} has another header in line {listed(lines[:6])}. The rows under it were read "
        "by its names and units."
    )
    return table.noting("second_header", message)


def _read_turned(grid: Grid, head: list[Numbered], request: Request) -> Table:
    rows, lines = turn(grid.rows(), grid.name)
    turned = Grid(grid.name, lambda: enumerate(rows, 1), usual_point=grid.usual_point)
    plain = replace(request, shape="plain", header_line=1, unit_line=None, data_line=None)
    if not rows:
        raise InputError(f"{grid.name} has no row of values to be turned. Give it another shape.")
    table = read_grid(turned, plain)
    roles: dict[int, LineRole] = {i: "data" for i, (line, _) in enumerate(head) if line in lines}
    whole = Layout(("",), (), len(head), (), roles=roles)
    body = Body(grid.name, whole)
    table = account(table, grid.texts, head, whole, body, replace(request, header_line=0))
    message = f"{grid.name} has a variable in each row, and was turned."
    shown = shown_lines(grid.texts, head, whole, body, 0)
    return replace(table.noting("turned", message), lines=shown)

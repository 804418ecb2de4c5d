"""What became of each line of a file, and the questions that the skipped ones raise."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ..base.notice import Notice
from ..errors import Choice
from ..units.recognition import Likeness, likeness
from .body import Body
from .cells import as_text, is_number, is_text
from .heading import header_cells, is_unit_row
from .layout import Layout
from .request import Request
from .rows import Numbered, Row, holds_values, is_empty, is_header, is_rule, quoted, trimmed
from .stated import quantities, stated_columns, statements
from .table import Column, Line, LineRole, Question, Table

_FEWEST_LINES, _DATA_LINES, _MOST_LINES = 30, 8, 400
_LONGEST_TEXT = 200
# Another table is passed over with a warning only if it has less than this share of the rows.
_MINOR = 1 / 3


def account(
    table: Table,
    texts: Sequence[str],
    head: Sequence[Numbered],
    layout: Layout,
    body: Body,
    request: Request,
) -> Table:
    """The table, with what the user should know or decide about the lines around it."""
    skipped = [
        each
        for i, each in enumerate(head[: layout.start])
        if i not in layout.roles and not is_empty(each[1]) and not is_rule(each[1])
    ]
    if skipped:
        columns = tuple(_with_stated_unit(column, skipped) for column in table.columns)
        table = _with_statements(replace(table, columns=columns), skipped, texts, request)
    own = max((head[i][0] for i, role in layout.roles.items() if role == "header"), default=0)
    for line, row, rows in _other_tables(skipped, body):
        message = (
            f"{table.name} holds a second table of {rows:,} rows in line {line}, {quoted(row)}."
        )
        if request.header_line is None and own and rows >= _MINOR * table.rows:
            choices = tuple(
                Choice(f"Read the table under line {each}", "header_line", None, str(each))
                for each in (line, own)
            )
            table = table.asking(
                Question("several_tables", f"{message} Say which to read.", choices, "always")
            )
        else:
            table = table.noting("lines_skipped", f"{message} It was not read.")
    if not request.lines and (question := _lost_heading(table.name, skipped, layout)):
        table = table.asking(question)
    return _with_scale_warning(table, head, layout) if request.data_line is None else table


def shown_lines(
    texts: Sequence[str], head: Sequence[Numbered], layout: Layout, body: Body, rows: int
) -> tuple[Line, ...]:
    """The top of the file. Data lines after the first `rows` were set aside as statistics."""
    roles: dict[int, LineRole] = {head[i][0]: role for i, role in layout.roles.items()}
    data = [
        line
        for line, row in head[layout.start :]
        if not (is_empty(row) or line in body.roles or (body.other and line >= body.other[0]))
    ]
    roles |= body.roles | dict.fromkeys(data[:rows], "data")
    cells = {
        line: " | ".join(cell[:_LONGEST_TEXT] for cell in trimmed(row))
        for line, row in head[:_MOST_LINES]
    }
    last = min(max([_FEWEST_LINES, *data[:_DATA_LINES]]), _MOST_LINES)
    shown = dict(enumerate(texts, 1)) if texts else cells
    return tuple(
        Line(
            line,
            roles.get(line, "skipped" if text.strip(",;\t |") else "empty"),
            text[:_LONGEST_TEXT],
        )
        for line, text in shown.items()
        if line <= last
    )


def _with_statements(
    table: Table, skipped: list[Numbered], texts: Sequence[str], request: Request
) -> Table:
    """The table with the values that these lines state, and a notice of the other lines."""
    lines = dict(enumerate(texts, 1))
    found = [statements(row, lines.get(line)) for line, row in skipped]
    stated = stated_columns({name: text for each in found for name, text in each.items()}, request)
    usable = quantities(stated)
    headers = {column.header for column in stated if column.name in usable}
    others = [
        (line, row)
        for (line, row), own in zip(skipped, found, strict=True)
        if not (own and own.keys() <= headers and _starts_with(row, next(iter(own))))
    ]
    notices = (_notice(others), *table.notices) if others else table.notices
    return replace(table, stated=stated, notices=notices)


def _starts_with(row: Row, name: str) -> bool:
    return " ".join(trimmed(row)).lstrip("#%!;/ ").startswith(name)


def _notice(skipped: list[Numbered]) -> Notice:
    message = (
        f"Not read as data: {len(skipped)} line{'s' * (len(skipped) > 1)} of titles or comments."
    )
    if valued := [f"line {line}, {quoted(row)}" for line, row in skipped if holds_values(row)]:
        more = f"; and {len(valued) - 3} more" if len(valued) > 3 else ""
        message += f" Numbers or units stand in {'; '.join(valued[-3:])}{more}."
    return Notice("lines_skipped", message)


def _with_stated_unit(column: Column, skipped: list[Numbered]) -> Column:
    """A line such as "# U: the velocity [m/s]" suggests a unit."""
    if column.kind != "number" or column.unit or column.possible_unit or not column.header:
        return column
    stated = re.compile(
        rf"(?<![\w/]){re.escape(column.name)}\b[^\[(\d]{{0,60}}?(?:\[(.+?)\]|\((.+)\)|\bin (\S+)$)"
    )
    for _, row in skipped[-60:]:
        match = stated.search(" ".join(trimmed(row)[:20])[:_LONGEST_TEXT])
        if match and likeness(unit := "".join(match.groups(""))) >= Likeness.POSSIBLE:
            return replace(column, possible_unit=unit)
    return column


def _other_tables(skipped: list[Numbered], body: Body) -> list[tuple[int, Sequence[str], int]]:
    """The line and the cells of each other header, and the number of rows under it."""
    found: list[tuple[int, Sequence[str], int]] = []
    for line, row in skipped:
        cells = trimmed(row)
        if len(cells) > 1 and all(map(is_text, filter(None, cells))):
            if (
                not found
                or found[-1][2]
                or found[-1][0] < line - 1
                or not is_unit_row(cells, range(len(cells)))
            ):
                found.append((line, cells, 0))
        elif found and len(cells) == len(found[-1][1]) and sum(map(is_number, cells)) > 1:
            found[-1] = (*found[-1][:2], found[-1][2] + 1)
    above = [each for each in found if each[2] > 3]
    return above + (
        [(body.other[0], trimmed(body.other[1]), body.other_rows)] if body.other else []
    )


def _lost_heading(name: str, skipped: list[Numbered], layout: Layout) -> Question | None:
    """Where columns lack units, a skipped line may be the cause."""
    width = len(layout.headers)
    fitting = [(line, row) for line, row in skipped if len(trimmed(row)) == width]
    if not any(layout.headers) and skipped:
        line, row = skipped[-1]
        message = (
            f"No header was found for the {width} columns of {name}. Line {line}, {quoted(row)}, "
            "does not part into a name for each. Give the header line, or put a tab or two spaces "
            "between the names."
        )
        named = [line for line, row in fitting if is_header(row, range(width))][-3:]
        choices = tuple(
            Choice(f"Line {n} is the header", "header_line", None, str(n)) for n in named
        )
        return Question("header_missing", message, choices, "unit")
    for line, row in reversed(fitting):
        states_a_number = any(map(is_number, statements(row, None).values()))
        if not (layout.units or states_a_number) and is_unit_row(
            header_cells(row, width), layout.numeric
        ):
            message = f"Line {line} of {name}, {quoted(row)}, may hold the units, but was skipped."
            choice = Choice(f"Line {line} holds the units", "unit_line", None, str(line))
            return Question("unit_line_skipped", message, (choice,), "unit")
    return None


def _with_scale_warning(table: Table, head: Sequence[Numbered], layout: Layout) -> Table:
    """A first row of nothing but powers of ten, over rows with none, may be one of scales."""
    rows = [
        [as_text(row[i]) for i in layout.numeric if i < len(row)]
        for _, row in head[layout.start :][:4]
    ]
    powers = [
        [bool(re.fullmatch(r"(?:0[.,]0*1|10*(?:[.,]0*)?)(?:[eE][-+]?\d+)?", c)) for c in row]
        for row in rows
    ]
    if len(rows) < 4 or len(set(rows[0])) < 2 or not all(powers[0]) or any(map(any, powers[1:])):
        return table
    line, row = head[layout.start]
    message = (
        f"Line {line}, {quoted(row)}, was read as data. If it holds scales, put them in the units, "
        "and give the next line as the first data line."
    )
    return table.noting("scale_not_applied", message)

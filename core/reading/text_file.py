"""Delimited and aligned text."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from ..errors import InputError
from .aligned import aligned_rows
from .body import Body
from .bulk import read_bulk
from .decoding import to_utf8
from .dialect import ALIGNED, delimited_rows, find_delimiter
from .formats import Announced, announced
from .formats.records import is_json, read_records
from .grid import Grid, head_of, read_from, read_under
from .layout import HEAD_ROWS, Layout, numeric_columns
from .limits import MAX_ROWS, check_shape
from .numbers import RawColumn
from .preamble import late_start
from .request import Request
from .rows import Numbered, Row, is_empty
from .table import LineRole, Table
from .text import LONGEST_LINE, Text

# From this size on, Arrow reads the bulk of the rows.
_LARGE = 200_000
# The lines under a given header that decide what parts the cells.
_SAMPLE = 12
# A spreadsheet that opened a file as one column saves each line as one quoted cell.
_WRAPPED = re.compile(r'(?:"(?:[^"]|"")*+")?\s*')


def read_text(data: bytes, name: str, request: Request) -> Table:
    data, notices = to_utf8(data, name, request.encoding)
    if is_json(data):
        table = read_records(data, name, request)
    else:
        text = _checked(Text(name, data))
        found = None if request.lines or request.shape == "turned" else announced(text)
        if found:
            table = _read_announced(text, found, request)
        else:
            first = 1 if request.lines else late_start(text.numbered())
            table = read_from(first, _grid(text, request, first=first), request)
    return replace(table, notices=(*notices, *table.notices))


def text_head(data: bytes, name: str) -> list[Row]:
    """The first rows as cells, whatever they hold."""
    text = _checked(Text(name, to_utf8(data, name, None)[0]))
    return [row for _, row in head_of(_grid(text, Request()), Request())]


def _checked(text: Text) -> Text:
    data = text.data
    if re.match(rb"\s*+(?:<[?!a-zA-Z][^,;\t]*>\s*<|%PDF)", data[:2000]) or is_json(data):
        raise InputError(
            f"{text.name} is HTML, XML, JSON or PDF. Save the table as CSV or a workbook."
        )
    # Twice the limit, since some programs put an empty line after each row.
    if data.count(b"\n" if b"\n" in data[:LONGEST_LINE] else b"\r") > 2 * MAX_ROWS + HEAD_ROWS:
        check_shape(text.name, MAX_ROWS + 1, 1)
    return text


def _grid(text: Text, request: Request, delimiter: str | None = None, first: int = 1) -> Grid:
    """The rows from the line `first` on, or from the first that the request names."""
    raw = text.head
    if stated := re.fullmatch(r'(?i)"?sep=([ -~\t])"?[,;\t]*', raw[0] if raw else ""):
        delimiter, first = stated[1], max(first, 2)
    elif len(raw) > 1 and all(map(_WRAPPED.fullmatch, raw)) and re.search("[,;\t]", raw[0]):
        data = re.sub(rb'(?m)^"|"(?=\r?$)', b"", text.data).replace(b'""', b'"')
        text = Text(text.name, data)
    if request.header_line is not None and any(request.lines):
        first = min(filter(None, request.lines))
    text = text.blank_above(first) if first > 1 else text
    start = max([first, *request.lines])
    lines = list(islice(text.lines(start), _SAMPLE if request.lines else HEAD_ROWS))
    if request.lines:  # Another table may follow a blank line.
        blank = (i for i, line in enumerate(lines) if i > 2 and not line.strip())
        lines = lines[: next(blank, None)]
    mark = delimiter or find_delimiter(lines)

    def rows() -> Iterator[Numbered]:
        if mark == ALIGNED:
            return aligned_rows(text.lines(), lines, text.name)
        return delimited_rows(text.lines(), mark, text.name)

    def quick(head: Sequence[Numbered], body: Body) -> list[RawColumn] | None:
        is_large = head and len(text.data) > _LARGE and mark != ALIGNED
        return read_bulk(text, mark, head, body, request.decimal) if is_large else None

    # Semicolons part the cells where the comma is taken, so there a point may mark thousands.
    return Grid(text.name, rows, raw, mark != ";", quick)


def _read_announced(text: Text, found: Announced, request: Request) -> Table:
    request = replace(request, decimal=request.decimal or found.decimal)
    check_shape(text.name, 0, len(found.headers))
    own = (
        Grid(text.name, found.rows)
        if found.rows
        else _grid(text, request, found.delimiter, found.start)
    )
    above: list[Numbered] = [(n, [line]) for n, line in islice(text.numbered(), found.start - 1)]

    def rows() -> Iterator[Numbered]:
        yield from above
        yield from (each for each in own.rows() if each[0] >= found.start)

    grid = Grid(text.name, rows, text.head, found.delimiter != ";", own.quick)
    head = list(islice(rows(), len(above) + HEAD_ROWS))
    data = [row for _, row in head[len(above) :] if not is_empty(row)]
    roles: dict[int, LineRole] = {line - 1: "header" for line in found.header_lines}
    roles |= {line - 1: "unit" for line in found.unit_lines}
    layout = Layout(
        tuple(found.headers),
        (),
        len(above),
        numeric_columns(data) if data else (),
        roles=roles,
        verbatim=found.verbatim,
    )
    table = read_under(grid, head, layout, request)
    return table.noting("format_recognised", f"{text.name} was read as {found.kind}.")

"""Delimited and aligned text."""

import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from ..errors import InputError
from .assembly import assemble
from .body import Body
from .bulk import read_bulk
from .decoding import to_utf8
from .dialect import ALIGNED, aligned_rows, delimited_rows, find_delimiter
from .layout import HEAD_ROWS, Layout, find_layout, trimmed
from .limits import MAX_COLUMNS, MAX_ROWS, check_shape
from .table import Table

# From this size on, Arrow reads the bulk of the rows.
_LARGE = 200_000
_LONGEST_LINE = 1_000_000
# A spreadsheet that opened a file as one column saves each line as one quoted cell.
_WRAPPED = re.compile(r'(?:"(?:[^"]|"")*")?\s*')


def read_text(data: bytes, name: str, decimal: str | None, encoding: str | None) -> Table:
    data, notices = to_utf8(data, name, encoding)
    data, delimiter = _find_dialect(data, name)
    head = _head(data, delimiter, name)
    layout = _with_row_names(find_layout(head, name), head)
    body = Body(name, layout, len(layout.headers))
    columns = None
    if len(data) > _LARGE and delimiter != ALIGNED:
        start = _offset(data, head[: layout.start], name)
        columns = read_bulk(data, start, delimiter, head[layout.start :], body, decimal)
    if columns is None:
        columns = body.columns(islice(_rows(data, delimiter, name), layout.start, None))
    # Semicolons part the cells where the comma is taken, so there a point may mark thousands.
    usual_point = delimiter != ";"
    table = assemble(name, layout, columns, decimal, usual_point, notices + body.notices())
    return replace(table, head=tuple(map(tuple, head)))


def text_head(data: bytes, name: str) -> list[list[str]]:
    """The first rows as cells, whatever they hold."""
    return _head(*_find_dialect(to_utf8(data, name, None)[0], name), name)


def _find_dialect(data: bytes, name: str) -> tuple[bytes, str]:
    """The text without a line that states its delimiter, and the delimiter."""
    if re.match(rb'\s*(?:<[?!a-zA-Z][^,;\t]*>\s*<|\{\s*"|\[\s*[{\[]|%PDF)', data[:2000]):
        raise InputError(f"{name} is HTML, XML, JSON or PDF. Save the table as CSV or a workbook.")
    stated = re.match(rb'"?sep=([ -~\t])"?[,;\t]*(?:\r\n?|\n)', data[:600], re.IGNORECASE)
    if stated:
        data = data[stated.end() :]
    # Twice the limit, since some programs put an empty line after each row.
    if data.count(b"\n" if b"\n" in data[:_LONGEST_LINE] else b"\r") > 2 * MAX_ROWS + HEAD_ROWS:
        check_shape(name, MAX_ROWS + 1, 1)
    if stated:
        return data, stated[1].decode()
    lines = list(islice(_lines(data, name), HEAD_ROWS))
    if len(lines) > 1 and all(_WRAPPED.fullmatch(line) for line in lines) and _has_cells(lines[0]):
        data = re.sub(rb'(?m)^"|"(?=\r?$)', b"", data).replace(b'""', b'"')
        lines = list(islice(_lines(data, name), HEAD_ROWS))
    return data, find_delimiter(lines)


def _has_cells(line: str) -> bool:
    return any(delimiter in line for delimiter in ",;\t")


def _rows(data: bytes, delimiter: str, name: str) -> Iterator[list[str]]:
    if delimiter == ALIGNED:
        return aligned_rows(_lines(data, name), list(islice(_lines(data, name), HEAD_ROWS)), name)
    return delimited_rows(_lines(data, name), delimiter, name)


def _head(data: bytes, delimiter: str, name: str) -> list[list[str]]:
    head = []
    for row in islice(_rows(data, delimiter, name), HEAD_ROWS):
        if len(row) > MAX_COLUMNS:
            check_shape(name, 0, len(trimmed(row)))
        head.append(row[:MAX_COLUMNS])
    return head


def _lines(data: bytes, name: str) -> Iterator[str]:
    stream = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline="")
    while line := stream.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise InputError(
                f"{name} has a line of over {_LONGEST_LINE:,} characters. Give a table with one "
                f"row on each line, and at most {MAX_COLUMNS} columns."
            )
        yield line


def _with_row_names(layout: Layout, head: list[list[str]]) -> Layout:
    """R's write.table numbers the rows, and writes no header over the numbers."""
    rows = [row for row in head[layout.start :] if row]
    numbered = [row[0] for row in rows] == [str(i + 1) for i in range(len(rows))]
    longer = all(len(row) == len(layout.headers) + 1 and row[-1] for row in rows)
    if len(rows) > 2 and numbered and longer:
        units = ("", *layout.units) if layout.units else ()
        return replace(layout, headers=("", *layout.headers), units=units)
    return layout


def _offset(data: bytes, rows: list[list[str]], name: str) -> int:
    """The number of bytes that the first rows take up."""
    breaks = sum(len(re.findall(r"\r\n?|\n", cell)) for row in rows for cell in row)
    return sum(len(line.encode()) for line in islice(_lines(data, name), len(rows) + breaks))

"""Delimited and aligned text."""

import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow as pa

from ..errors import InputError
from .assembly import assemble
from .body import Body
from .cells import GAPS, PLAIN, is_gap
from .decoding import to_utf8
from .dialect import ALIGNED, aligned_rows, delimited_rows, find_delimiter
from .layout import HEAD_ROWS, Layout, Row, find_layout, trimmed
from .limits import MAX_COLUMNS, MAX_ROWS, check_shape
from .numbers import RawColumn, read_numbers
from .table import Table

# From this size on, Arrow reads the bulk of the rows.
_LARGE = 1_000_000
_TAIL = 20_000
_LONGEST_LINE = 1_000_000


def read_text(data: bytes, name: str, decimal: str | None, encoding: str | None) -> Table:
    data, notices = to_utf8(data, name, encoding)
    data, delimiter = _find_dialect(data, name)
    head = _head(data, delimiter, name)
    layout = _with_row_names(find_layout(head, name), head)
    body = Body(name, layout, len(layout.headers))
    columns = None
    if len(data) > _LARGE and delimiter != ALIGNED:
        columns = _read_bulk(data, delimiter, head, body, decimal)
    if columns is None:
        body = Body(name, layout, len(layout.headers))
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
    if len(data) > _LARGE and max(data.count(b"\n"), data.count(b"\r")) > 2 * MAX_ROWS + HEAD_ROWS:
        check_shape(name, MAX_ROWS + 1, 1)
    if stated:
        return data, stated[1].decode()
    return data, find_delimiter(list(islice(_lines(data, name), HEAD_ROWS)))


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


def _read_bulk(
    data: bytes, delimiter: str, head: list[list[str]], body: Body, decimal: str | None
) -> list[RawColumn] | None:
    """All but the last lines by Arrow, or None if any of them is not a regular row."""
    from pyarrow import csv

    layout = body.layout
    lines = list(islice(_lines(data, body.name), layout.start + sum(
        len(re.findall(r"\r\n?|\n", cell)) for row in head[: layout.start] for cell in row
    )))  # fmt: skip
    start, end = sum(len(line.encode()) for line in lines), data.rfind(b"\n", 0, -_TAIL) + 1
    mark, plain = _plain_columns(head[layout.start :], layout)
    if end <= start or not plain or (decimal or mark) != mark:
        return None
    names = [str(i) for i in range(body.width)]
    types = {str(i): pa.float64() if i in plain else pa.large_string() for i in range(body.width)}
    gaps = sorted({form for gap in GAPS for form in (gap, gap.upper(), gap.title())} | {"NaN"})
    batches = []
    try:
        for batch in csv.open_csv(
            pa.BufferReader(pa.py_buffer(data)[start:end]),
            csv.ReadOptions(column_names=names, block_size=1 << 22, use_threads=False),
            csv.ParseOptions(delimiter, newlines_in_values=data.find(b'"', start, end) >= 0),
            csv.ConvertOptions(column_types=types, null_values=gaps, decimal_point=mark),
        ):
            batches.append(batch)
            body.rows += len(batch)
            check_shape(body.name, body.rows, body.width)
    except pa.ArrowInvalid:
        return None
    bulk = pa.Table.from_batches(batches)
    if _has_odd_rows(data, start, end, delimiter, 0 in plain):
        return None
    tail = body.columns(delimited_rows(_lines(data[end:], body.name), delimiter, body.name))
    return [_joined(bulk.column(i), last, mark) for i, last in enumerate(tail)]


def _has_odd_rows(data: bytes, start: int, end: int, delimiter: str, numbers_first: bool) -> bool:
    """Empty rows, and comments in a column of labels, pass through Arrow as data."""
    if not numbers_first and data.find(b"\n#", start, end) >= 0:
        return True
    mark = delimiter.encode()
    first = data.find(b"\n" + mark, start, end)
    empty = re.compile(rb"\n(?:%s)+\r?\n" % re.escape(mark))
    return first >= 0 and empty.search(data, first, end) is not None


def _plain_columns(rows: list[list[str]] | list[Row], layout: Layout) -> tuple[str, set[int]]:
    """The decimal mark that the first rows prove, and the columns with nothing but such numbers."""
    marks: set[str] = set()
    cells = {}
    for i in layout.numeric:
        cells[i] = [str(row[i]).strip() for row in rows if i < len(row) and not is_gap(row[i])]
        marks |= read_numbers(RawColumn.of(cells[i])).marks
    if len(marks) > 1:
        return "", set()
    if not marks and any("." in cell or "," in cell for each in cells.values() for cell in each):
        return "", set()
    mark = marks.pop() if marks else "."
    other = "." if mark == "," else ","
    return mark, {
        i
        for i, each in cells.items()
        if all(PLAIN.fullmatch(cell) and other not in cell for cell in each)
    }


def _joined(bulk: pa.ChunkedArray, tail: RawColumn, mark: str) -> RawColumn:
    if bulk.type != pa.float64():
        return RawColumn.joined([RawColumn(bulk.combine_chunks()), tail])
    first = RawColumn(numbers=bulk.to_numpy(), mark=mark)
    last = read_numbers(tail)
    if len(last.bad) or last.units or set(last.doubtful) - {mark}:
        return RawColumn.joined([first, tail])
    return RawColumn(numbers=np.concatenate([bulk.to_numpy(), last.values]), mark=mark)

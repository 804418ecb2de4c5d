"""The rows of a large delimited file, a block at a time.

Arrow reads each block of regular rows. A block with anything else in it is read row by row, as a
small file is, so the result does not depend on the size of the file.
"""

import io
from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from .body import Body
from .cells import GAPS, PLAIN, as_text, is_gap
from .dialect import delimited_rows
from .limits import check_shape
from .numbers import RawColumn, read_numbers
from .rows import SUMMARY, Numbered, Row
from .text import Text

BLOCK = 1 << 21
# Footnotes stand at the end, so the last lines are a block of their own.
_TAIL = 4000
_GAPS = sorted({form for gap in GAPS for form in (gap, gap.upper(), gap.title())} | {"NaN"})
_ODD_LABEL = rf"^\s*(?:[#%!;]|//|---)|{SUMMARY}"


def read_bulk(
    text: Text, delimiter: str, head: Sequence[Numbered], body: Body, decimal: str | None
) -> list[RawColumn] | None:
    """The rows of which `head` are the first.

    None where the file cannot be cut into blocks safely.
    """
    data, line = text.data, head[0][0]
    blocks = list(_blocks(data, text.offset(line)))
    if not blocks or blocks[-1][1] != len(data):
        return None
    mark, plain = _plain_columns([row for _, row in head], body.layout.numeric)
    if (decimal or mark) != mark:
        plain = set()
    parts = []
    for begin, end in blocks:
        block = data[begin:end]
        is_usual = end < len(data) and not body.other and body.blocks.current == body.blocks.first
        columns = _by_arrow(block, delimiter, body, mark, plain) if is_usual else None
        if columns is None:
            lines = io.StringIO(block.decode(), newline="")
            columns = body.columns(delimited_rows(lines, delimiter, body.name, line))
            columns = [_settled(c, mark) if i in plain else c for i, c in enumerate(columns)]
        parts.append(columns)
        line += block.count(b"\n")
    return [RawColumn.joined(each) for each in zip(*parts, strict=True)]


def _blocks(data: bytes, start: int) -> Iterator[tuple[int, int]]:
    """Runs of whole rows. They stop short of the end if a quote stays open for long."""
    while start < len(data):
        cut = min(start + BLOCK, len(data) - _TAIL)
        end = data.find(b"\n", cut) + 1 if cut > start else 0
        quotes = data.count(b'"', start, end) if data.find(b'"', start, end) >= 0 else 0
        for _ in range(100):
            if quotes % 2 == 0 or not end:
                break
            after = data.find(b"\n", end) + 1
            quotes, end = quotes + data.count(b'"', end, after), after
        else:
            return
        if not end and len(data) - start > 2 * BLOCK:
            return
        yield start, end or len(data)
        start = end or len(data)


def _plain_columns(rows: Sequence[Row], numeric: Sequence[int]) -> tuple[str, set[int]]:
    """The decimal mark that the first rows prove, and the columns of nothing but such numbers."""
    cells = {i: [as_text(r[i]) for r in rows if i < len(r) and not is_gap(r[i])] for i in numeric}
    found = {i: read_numbers(RawColumn.of(each)) for i, each in cells.items()}
    marks = {mark for numbers in found.values() for mark in numbers.marks}
    if len(marks) != 1:
        return ".", set()
    (mark,) = marks
    other = "." if mark == "," else ","
    return mark, {
        i
        for i, each in cells.items()
        if sum(not PLAIN.fullmatch(cell) or other in cell for cell in each) <= len(each) // 100
    }


def _by_arrow(
    block: bytes, delimiter: str, body: Body, mark: str, plain: set[int]
) -> list[RawColumn] | None:
    types = {str(i): pa.float64() if i in plain else pa.large_string() for i in range(body.width)}
    try:
        table = csv.read_csv(
            pa.BufferReader(block),
            csv.ReadOptions(column_names=list(types), block_size=len(block) + 1, use_threads=False),
            csv.ParseOptions(delimiter=delimiter, newlines_in_values=True),
            csv.ConvertOptions(column_types=types, null_values=_GAPS, decimal_point=mark),
        )
    except pa.ArrowInvalid:
        return None
    columns = [column.combine_chunks() for column in table.columns]
    if not _is_regular(columns, body, plain) or (b' "' in block and len(plain) < body.width):
        return None
    body.rows += len(table)
    check_shape(body.name, body.rows, body.width)
    return [
        RawColumn(numbers=column.to_numpy(zero_copy_only=False), mark=mark)
        if i in plain
        else RawColumn(column)
        for i, column in enumerate(columns)
    ]


def _is_regular(columns: list[pa.Array], body: Body, plain: set[int]) -> bool:
    """Empty rows, comments, totals and repeated headers can pass through Arrow as data."""
    has_number = np.zeros(len(columns[0]), dtype=bool)
    for i in sorted(body.layout.numeric, key=lambda i: i not in plain):
        starts_well = pc.is_valid if i in plain else _starts_as_number
        has_number |= starts_well(columns[i]).to_numpy(zero_copy_only=False)
        if has_number.all():
            break
    labels = [i for i in range(body.width) if i not in body.layout.numeric or i == 0]
    return bool(has_number.all()) and not any(
        pc.any(pc.match_substring_regex(columns[i], _ODD_LABEL)).as_py()
        for i in labels
        if i not in plain
    )


def _starts_as_number(text: pa.Array) -> pa.Array:
    return pc.match_substring_regex(text, r"^\s*[-+−]?[.,]?[0-9]")


def _settled(column: RawColumn, mark: str) -> RawColumn:
    """As numbers alone, if that loses nothing: text for one block would cost text for all."""
    found = read_numbers(column)
    has_more = len(found.bad) or found.units or found.spreads is not None
    if has_more or {*found.doubtful, *found.marks} - {mark}:
        return column
    return RawColumn(numbers=found.values, mark=mark)

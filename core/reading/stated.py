"""Values that a file states once for all its rows, such as "# D = 12 mm" above the header."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..base.notation import listed
from .assembly import assemble
from .cells import is_number, is_text
from .headers import clean
from .layout import Layout
from .numbers import RawColumn
from .request import Request
from .rows import COMMENT, Row, trimmed
from .table import Column, Table

_MOST = 60
_LONGEST_LINE = 300
_NAME = r"[^\W\d][^=:,;|\t]{0,40}?"
_NEXT = rf"[,;|\s]+[^\W\d]\w*(?: ?[\[(][^\])]*[\])])? ?=|[,;|\t]\s*{_NAME}[=:]"
_STATEMENT = re.compile(rf"({_NAME})\s*[=:][=:\s]*([^=\s][^=]*?)(?=$|{_NEXT})")


def statements(row: Row, line: str | None) -> dict[str, str]:
    """The values by name in a row above the header. `line` is its text, if the file is text."""
    name, *rest = [cell for cell in trimmed(row[:20]) if cell] or [""]
    is_value = name.endswith((":", "=")) or sum(map(is_number, rest)) == 1
    if is_value and 0 < len(rest) < 3 and not re.search(r"[=:]\s*\S", name):
        # The name, the number and the unit have a cell each.
        line = f"{name}: {' '.join(sorted(rest, key=is_text))}"
    text = (line or " ".join([name, *rest]))[:_LONGEST_LINE].replace('"', "").rstrip(",;|\t ")
    marker = COMMENT.match(text)
    found = _STATEMENT.findall(text[marker.end() if marker else 0 :])
    return {clean(name): _without_remark(clean(value)) for name, value in found}


def _without_remark(value: str) -> str:
    """ "12 mm" of "12 (mm)", of "12 mm (outer)" and of "12 mm # outer"."""
    value = re.sub(r"^([-+]?[\d.,]+(?:[eE][-+]?\d+)?) ?[(\[](\D.*)[)\]]$", r"\1 \2", value)
    first = re.split(r" [#(]|, ", value)[0]
    return first if is_number(first) and not is_number(value) else value


def stated_columns(values: Mapping[str, str], request: Request) -> tuple[Column, ...]:
    """A column of one row for each. A number without a sure unit is set aside: it may be an ID."""
    values = dict(list(values.items())[-_MOST:])
    if not any(values):
        return ()
    cells = [RawColumn.of([value]) for value in values.values()]
    table = assemble("", Layout(tuple(values), (), 0, ()), cells, Request(decimal=request.decimal))
    doubted = {name for question in table.questions for name in question.columns}
    columns = []
    for column in table.columns:
        if column.cell_units and not column.is_duration:
            unit = column.cell_units[0]
            column = replace(column, unit=unit, text=None, cell_units=(), cell_unit_index=None)
        has_unit = bool(column.unit or column.is_duration) and column.name not in doubted
        if column.kind == "number" and not has_unit:
            column = replace(column, aside="stated without a sure unit; give it one")
        columns.append(column)
    return tuple(columns)


def quantities(columns: Sequence[Column]) -> dict[str, str]:
    """Those stated values that can serve as constants, as texts such as "12 mm"."""
    return {
        each.name: f"{each.values[0]:.12g} {'s' if each.is_duration else each.unit}"
        for each in columns
        if each.kind == "number" and not (each.aside or each.doubt)
    }


def noting_constants(table: Table) -> Table:
    """The table, with a notice that offers its stated values as constants."""
    if not (found := quantities(table.stated)):
        return table
    values = [f"{name} = {text}" for name, text in found.items()]
    message = (
        f"Not read as data: {listed(values)}, stated once for all rows. To use such a value as an "
        f"input, give it as a constant, as in '{values[0]}'."
    )
    return table.noting("lines_skipped", message)


def with_stated(table: Table, columns: Sequence[Column]) -> Table:
    """The table with these columns of one row in front, each repeated for every row."""
    repeated = (each.take(np.zeros(table.rows, dtype=int)) for each in columns)
    return replace(table, columns=(*repeated, *table.columns))

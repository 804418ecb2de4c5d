"""Tables with a column for each value of a variable, or for each repeat."""

import re
from dataclasses import replace

import numpy as np

from ..base.columns import free_name
from ..base.notation import listed
from ..errors import Choice, InputError
from .headers import Header, split_headers
from .levels import Level, level_of
from .stacking import label_column, stack
from .table import Column, Question, Table

_CORNER = re.compile(r"\s*\\+\s*|(?<=[\])]) ?/ ?(?=\S)")
_Spread = list[tuple[Column, Level]]


def settle_width(table: Table, shape: str | None) -> Table:
    """Stack the table if the shape is "wide", and offer that if no shape is given."""
    if shape not in (None, "wide"):
        return table
    spread = _spread(table)
    if shape == "wide":
        return _stacked(table, spread or _grouped(table))
    if not spread:
        return table
    names = tuple(column.name for column, _ in spread)
    level = spread[0][1]
    each = "repeat" if level.is_repeat else f"value of {level.variable or 'a variable'}"
    message = (
        f"{table.name} seems to be a wide table, with a column for each {each}: "
        f"{listed(names[:6])}. To use them as one variable, stack them (the shape 'wide')."
    )
    choices = (
        Choice("Stack these columns", "shape", None, "wide"),
        Choice("They are different variables", "shape", None, "plain"),
    )
    return table.asking(Question("table_wide", message, choices, "output", names))


def _spread(table: Table) -> _Spread:
    """The largest set of columns whose headers differ only in a value."""
    sets: dict[tuple[str, bool], dict[str, _Spread]] = {}
    for column in table.columns:
        if column.kind == "number" and (level := level_of(column.header)):
            stems = sets.setdefault((level.variable, level.is_repeat), {})
            stems.setdefault(_quantity(column, level).name, []).append((column, level))
    found = [
        [pair for each in stems.values() if _differ(each) for pair in each]
        for stems in sets.values()
    ]
    return max(found, key=len, default=[])


def _differ(pairs: _Spread) -> bool:
    return len({(level.value, level.unit) for _, level in pairs}) == len(pairs) > 1


def _grouped(table: Table) -> _Spread:
    """The columns under the last column's group, with their names as labels."""
    group = table.columns[-1].group
    columns = [column for column in table.columns if group and column.group == group]
    columns = [column for column in columns if column.kind == "number"]
    if len(columns) < 2:
        raise InputError(
            f"{table.name} has no columns to stack. Write each one's value in its header, as in "
            "'F (d = 5 mm) [N]', or put the quantity's name in a row above theirs."
        )
    return [(column, Level("", "", np.nan)) for column in columns]


def _quantity(column: Column, level: Level) -> Header:
    """What the column holds, and in which unit."""
    group = re.split(r" (?:for|at|vs\.?|against) ", column.group)[0]
    is_unit = re.fullmatch(r"(?:\[.*\]|\(.*\))?", level.stem)
    text = f"{group or 'value'} {level.stem}" if is_unit else level.stem
    header = split_headers([group if is_unit and group.endswith(("]", ")")) else text.strip()])[0]
    from_row = column.unit and column.unit not in column.header
    return replace(header, unit=column.unit) if from_row else header


def _stacked(table: Table, spread: _Spread) -> Table:
    shared = [column for column in table.columns if all(column is not each for each, _ in spread)]
    variable = _variable(spread, shared)
    shared = [_without_corner(column) for column in shared]
    name = free_name(variable.name, {column.name for column in shared})
    parts: dict[object, list[Column]] = {}
    for column, level in spread:
        if np.isnan(level.value) or level.is_repeat:
            label = f"{name} {level.value:g}" if level.is_repeat else column.name
            key, first = label, label_column(name, label, table.rows)
        else:
            values, unit = np.full(table.rows, level.value), level.unit or variable.unit
            key, first = f"{level.value} {unit}", Column(name, name, "number", values, unit)
        own = _quantity(column, level)
        label = free_name(own.name, {name, *(each.name for each in shared)})
        renamed = replace(column, name=label, header=label, unit=own.unit, group="")
        parts.setdefault(key, [first]).append(replace(renamed, possible_unit=own.possible_unit))
    names = {column.name for column, _ in spread}
    kept = tuple(each for each in table.questions if not names.intersection(each.columns))
    tables = []
    for columns in parts.values():
        # A series that is shorter than the others ends in blank cells.
        filled = np.any([np.isfinite(each.values) for each in columns[1:]], axis=0)
        for each in columns[1:]:
            filled[np.asarray(each.bad, dtype=int)] = True
        part = replace(table, columns=(*shared, *columns), questions=kept)
        tables.append(part.take(np.flatnonzero(filled)))
    stacked = stack(table.name, tables)
    if not stacked.rows:
        raise InputError(f"The columns of {table.name} that would be stacked hold no numbers.")
    quantities = listed([each.name for each in stacked.columns[len(shared) + 1 :]])
    message = f"{len(spread)} columns were stacked as {quantities}, with a new column {name}."
    return stacked.noting("stacked", message)


def _variable(spread: _Spread, shared: list[Column]) -> Header:
    """What differs between the columns: named in their headers, their group's, or the corner."""
    column, level = spread[0]
    texts = [level.variable] * bool(level.variable)
    texts += re.split(r" (?:for|at|vs\.?|against) ", column.group)[1:]
    texts += _CORNER.split(shared[-1].header)[1:] if shared else []
    return split_headers(texts[:1] or ["series" if np.isnan(level.value) else "level"])[0]


def _without_corner(column: Column) -> Column:
    first, *rest = _CORNER.split(column.header)
    if not rest:
        return column
    header = split_headers([first])[0]
    return replace(column, name=header.name, header=first, unit=header.unit)

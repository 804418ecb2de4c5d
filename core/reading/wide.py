"""Tables with a column, or a block of columns, for each value of a variable or for each repeat."""

import re
from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np

from ..base.columns import free_name
from ..base.notation import listed
from ..errors import Choice, InputError
from .headers import Header, split_headers
from .levels import Level, level_of
from .stacking import label_column, stack
from .table import Column, Question, Table

_CORNER = re.compile(r"\s*\\+\s*|(?<=[\])]) ?/ ?(?=\S)")
# The whole name of an axis, as a digitizer writes it, perhaps after its curve's label.
_AXIS = re.compile(r"(?i)(?:^| )[xy](?: ?[\[(].*)?$")
_Spread = list[tuple[Column, Level]]


def settle_width(table: Table, shape: str | None) -> Table:
    """Stack the table if the shape is "wide", and offer that if no shape is given."""
    if shape not in (None, "wide"):
        return table
    spread, blocks = _spread(table), _blocks(table)
    names = tuple(column.name for column, _ in blocks)
    if names == tuple(c.name for c in table.columns if c.kind == "number" and not c.aside):
        if blocks and all(_AXIS.search(column.header) for column, _ in blocks):
            return _stacked(table, blocks)
        if len(blocks) > len(spread) and _may_be_curves(blocks):
            spread = blocks
    if shape == "wide":
        return _stacked(table, spread or blocks or _grouped(table))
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


def _blocks(table: Table) -> _Spread:
    """The columns whose names come again and again in the same order, as in X, Y, X, Y."""
    numbers = [column for column in table.columns if column.kind == "number"]
    names = [re.sub(r"[ ._]?\d+$", "", c.name.removeprefix(c.group).strip()) for c in numbers]
    counts = Counter(filter(None, names))
    repeats = max(counts.values(), default=0)
    own = [name for name, count in counts.items() if count == repeats > 1]
    columns = [column for column, name in zip(numbers, names, strict=True) if name in own]
    if len(own) < 2 or [name for name in names if name in own] != own * repeats:
        return []
    labels = [column.group for column in columns[:: len(own)]]
    if len({*labels} - {""}) < repeats:
        labels = [f"series {i + 1}" for i in range(repeats)]
    levels = [level for label in labels if (level := level_of(label)) and not level.stem]
    if len({(level.value, level.unit) for level in levels}) < repeats:
        levels = [Level("", "", np.nan, label=label) for label in labels]
    return [
        (column, replace(level, stem=f"{name} [{column.unit}]" if column.unit else name))
        for column, (level, name) in zip(columns, product(levels, own), strict=True)
    ]


def _may_be_curves(blocks: _Spread) -> bool:
    """Whether the blocks look like curves, unlike the variables m1, v1, m2, v2 or Inlet, Outlet."""
    names = {level.stem.partition(" [")[0] for _, level in blocks}
    ends = [np.flatnonzero(np.isfinite(column.values))[-1] for column, _ in blocks]
    by_block = np.reshape(ends, (-1, len(names)))
    is_ragged = np.ptp(by_block) > 0 and not np.ptp(by_block, axis=1).any()
    column, level = blocks[-1]
    is_labelled = bool(column.group) and (len(by_block) > 2 or not level.label)
    is_repeated = column.header == blocks[len(names) - 1][0].header
    return bool(is_ragged) or is_labelled or is_repeated or names in ({"x", "y"}, {"X", "Y"})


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
    return [(column, Level("", "", np.nan, label=column.name)) for column in columns]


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
            label = f"{name} {level.value:g}" if level.is_repeat else level.label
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

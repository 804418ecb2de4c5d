"""Tables with the same columns, one under the other."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..base.columns import free_name
from ..base.notation import listed
from ..base.notice import Notice
from ..errors import InputError
from .levels import level_of
from .limits import MAX_COLUMNS, check_shape
from .numbers import RawColumn
from .stated import with_stated
from .table import Column, Table, conversion

# The column of text that marks a plan's sheet. As columns, a run's numbers would be read as inputs.
PLAN_NOTE = "why planned"


def stack(name: str, parts: Sequence[Table]) -> Table:
    """Columns are matched by name. Where their units differ, each cell keeps its own."""
    first = parts[0]
    by_name = [part.by_name for part in parts]
    own = list(first.by_name)
    added = dict.fromkeys(each for columns in by_name for each in columns if each not in own)
    check_shape(name, sum(part.rows for part in parts), len(own) + len(added))
    # The last column stays last, since it is the output by default.
    columns = tuple(
        _joined([(each.get(label), part.rows) for each, part in zip(by_name, parts, strict=True)])
        for label in (*own[:-1], *added, own[-1])
    )
    notices = _once(parts)
    questions = tuple(dict.fromkeys(question for part in parts for question in part.questions))
    return replace(first, name=name, columns=columns, notices=notices, questions=questions)


def _once(parts: Sequence[Table]) -> tuple[Notice, ...]:
    """The notices of all parts. One that differs only in the part's name is given once."""
    alike: dict[tuple[str, str], list[Notice]] = {}
    for part in parts:
        for each in part.notices:
            alike.setdefault((each.code, each.message.replace(part.name, "")), []).append(each)
    notices = []
    for first, *others in (dict.fromkeys(each) for each in alike.values()):
        more = f" The same holds for {len(others)} more of the files or sheets." if others else ""
        notices.append(replace(first, message=first.message + more))
    return tuple(notices)


def stack_runs(name: str, parts: Sequence[Table], labels: Sequence[str], what: str) -> Table:
    """Files or sheets, with their `labels` in a new column `what`, which tells the series apart."""
    numbers = [{c.name for c in part.columns if c.kind == "number"} for part in parts]
    for part, names in zip(parts, numbers, strict=True):
        if 2 * len(names & numbers[0]) <= len(names | numbers[0]) - (len(names & numbers[0]) > 1):
            raise InputError(
                f"{part.name} has the columns {_some(names)}, but {parts[0].name} has "
                f"{_some(numbers[0])}. Give only {what}s whose columns have the same names."
            )
    plain = [replace(p, columns=tuple(c for c in p.columns if c.name != PLAN_NOTE)) for p in parts]
    sheets = [a.name for a, b in zip(parts, plain, strict=True) if len(a.columns) > len(b.columns)]
    parts = plain
    if len(sheets) == len(parts) - 1 > 0:  # Planned runs belong to the series of their table.
        message = f"The planned runs of {listed(sheets)} continue the table."
        return stack(name, sorted(parts, key=lambda p: p.name in sheets)).noting("stacked", message)
    what = free_name(what, {column.name for part in parts for column in part.columns})
    parts, common, differing = _with_run_values(parts, what)
    table = stack(name, [_labelled(part, what, labels, i) for i, part in enumerate(parts)])
    counts = listed([f"{label} ({p.rows:,} rows)" for label, p in zip(labels, parts, strict=True)])
    table = table.noting("stacked", f"Stacked, with their names in the column {what}: {counts}.")
    if differing:
        message = f"Stated values that differ by {what} became columns: {listed(differing)}."
        table = table.noting("stated_columns", message)
    everywhere, anywhere = set.intersection(*numbers), set.union(*numbers)
    for lacking in sorted(anywhere - everywhere):
        without = [label for label, own in zip(labels, numbers, strict=True) if lacking not in own]
        table = table.noting("column_missing", f"{lacking} has no values in {_some(without)}.")
    return replace(table, series=what, stated=common)


def label_column(name: str, label: str, rows: int) -> Column:
    text = pa.repeat(pa.scalar(label, pa.large_string()), rows)
    return Column(name, name, "text", np.full(rows, np.nan), text=text)


def _some(names: set[str] | list[str]) -> str:
    return listed(sorted(names)[:12]) if names else "none with numbers"


def _with_run_values(
    parts: Sequence[Table], what: str
) -> tuple[list[Table], tuple[Column, ...], list[str]]:
    """The parts with a column for each stated value that differs; the others; and the new names."""
    stated = [{column.name: column for column in part.stated} for part in parts]
    taken = {what, *(column.name for part in parts for column in part.columns)}
    common, changes = [], {}
    for name in dict.fromkeys(name for each in stated for name in each):
        columns = [each[name] for each in stated if name in each]
        is_everywhere = len(columns) == len(parts)
        if is_everywhere and all(_is_same(columns[0], each) for each in columns):
            common.append(columns[0])
        elif len(taken) < MAX_COLUMNS - 2:
            aside = "" if is_everywhere else f"not stated for each {what}"
            if columns[0].kind == "text" and len({c.cell(0) for c in columns}) == len(parts):
                aside = f"text of its own for each {what}"
            changes[name] = free_name(name, taken), aside
            taken.add(changes[name][0])
    added = (
        [
            replace(own[name], name=new, header=new, aside=aside or own[name].aside)
            for name, (new, aside) in changes.items()
            if name in own
        ]
        for own in stated
    )
    return [*map(with_stated, parts, added)], tuple(common), [new for new, _ in changes.values()]


def _is_same(first: Column, other: Column) -> bool:
    """Whether two columns of one row hold the same text, or the same quantity in any unit."""
    if first.unit == other.unit:
        return first.cell(0) == other.cell(0)
    factor, offset = conversion(other.unit or "1", first.unit, first.name)
    return math.isclose(other.values[0] * factor + offset, first.values[0])


def _labelled(part: Table, what: str, labels: Sequence[str], place: int) -> Table:
    """Labels such as "d = 5 mm" give a variable too."""
    added = [label_column(what, labels[place], part.rows)]
    levels = [level_of(label) for label in labels]
    variables = {level.variable if level and not level.stem else "" for level in levels}
    is_new = not variables & {"", *part.by_name}
    if (level := levels[place]) and len(variables) == 1 and is_new:
        values = np.full(part.rows, level.value)
        added.append(Column(level.variable, level.variable, "number", values, level.unit))
    notices = tuple(
        each if part.name in each.message else Notice(each.code, f"{part.name}: {each.message}")
        for each in part.notices
    )
    return replace(part, columns=(*added, *part.columns), notices=notices)


def _joined(parts: Sequence[tuple[Column | None, int]]) -> Column:
    present = [column for column, _ in parts if column]
    model = min(present, key=lambda column: ("number", "text", "date", "empty").index(column.kind))
    columns = [c or Column("", "", "empty", np.full(rows, np.nan)) for c, rows in parts]
    starts = np.cumsum([0, *(rows for _, rows in parts)])
    cells = RawColumn.joined([RawColumn(column.text, column.values) for column in columns])
    has_text = any(column.text is not None and column.kind != "empty" for column in columns)
    joined = replace(
        model,
        values=np.asarray(cells.numbers),
        text=cells.text if has_text else None,
        doubt=next((column.doubt for column in present if column.doubt), None),
        is_duration=any(column.is_duration for column in present),
        aside=max(column.aside for column in present),
    )
    if model.kind != "number":
        return joined
    spreads = None
    if any(column.spreads is not None for column in columns):
        spreads = np.concatenate(
            [np.full(len(c.values), np.nan) if c.spreads is None else c.spreads for c in columns]
        )
    bad = np.concatenate([_bad(c) + start for c, start in zip(columns, starts, strict=False)])
    return _with_units(replace(joined, bad=bad, spreads=spreads), columns)


def _bad(column: Column) -> np.ndarray:
    """Under numbers, every cell of a part that is text is a flaw."""
    if column.kind in ("text", "date") and column.text is not None:
        return np.flatnonzero(pc.not_equal(column.text, "").to_numpy(zero_copy_only=False))
    return np.asarray(column.bad, dtype=int)


def _with_units(joined: Column, parts: Sequence[Column]) -> Column:
    """A part without a unit does not borrow another's."""
    numbers = [part for part in parts if part.kind == "number"]
    unit = None if any(part.unit is None for part in numbers) else joined.unit
    own = (each for part in numbers for each in (*part.cell_units, *{part.unit} - {unit, None}))
    units = tuple(dict.fromkeys(filter(None, own)))
    if not units:
        return joined
    places = {each: i for i, each in enumerate(units)}
    indices = []
    for part in parts:
        bare = -1 if part.unit == unit else places.get(part.unit or "", -1)
        lookup = np.array([*(places[each] for each in part.cell_units), bare], dtype=np.int16)
        index = part.cell_unit_index
        indices.append(lookup[np.full(len(part.values), -1) if index is None else index])
    return replace(joined, unit=unit, cell_units=units, cell_unit_index=np.concatenate(indices))

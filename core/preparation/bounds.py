"""Rows that hold a bound and no measurement: marked < or >, or at an instrument's limit."""

import re
from collections.abc import Collection, Sequence

import numpy as np
import pyarrow.compute as pc

from ..base.arrays import Flags, Floats
from ..base.notice import Notice
from ..reading import Column, Table
from .measures import Measure
from .rows import row_list

_MARK = r"(?i)^(?:[<>]=?|[≤≥＜＞]) ?(?:lo[dq]|[lm]?[dqr]l|limit|min|max)?$"
# A limit is the value of at least so many different settings of the inputs, and has so many times
# the rows of each of the next values. Rounding piles rows up too, but on those values as well.
_FEWEST_SETTINGS, _EXCESS, _NEXT_VALUES = 4, 4, 10


def marked_rows(column: Column) -> Flags | None:
    """(rows,) where a text column says < or >. None if it never does."""
    if column.kind != "text" or column.text is None:
        return None
    marked = pc.match_substring_regex(column.text, _MARK).to_numpy(zero_copy_only=False)
    return marked if marked.any() else None


def find_bounds(
    table: Table,
    marks: Collection[str],
    used: Collection[str],
    inputs: Sequence[Measure],
    output: Measure | None,
) -> tuple[Flags, list[Notice]]:
    """(rows,) the rows to leave out, and the notices. `marks` and `used` are names of columns."""
    bounds, notices = np.zeros(table.rows, dtype=bool), []
    unused = {column.name for column in table.columns} - {*used, *marks}
    for column in (each for each in table.columns if each.name in marks):
        marked = marked_rows(column)
        # The marks in "T flag" are those of T alone.
        if marked is not None and re.sub(r"[ _.-]+[^ _.-]+$", "", column.name) not in unused:
            bounds |= marked
            message = (
                f"{marked.sum():,} of the rows are marked < or > in {column.name} "
                f"({row_list(marked)}). They hold bounds, not measured values, and were left out. "
                f"If the marks mean something else, ignore {column.name}."
            )
            notices.append(Notice("bounds_marked", message))
    if not (output and output.origin == "column" and output.variable) or output.variable.classes:
        return bounds, notices
    for end, sign in (("lowest", 1), ("highest", -1)):
        piled = _piled_up(np.where(bounds, np.nan, sign * output.values), inputs)
        if piled.any():
            # A pure number may well level off: a fraction at 1, a drag coefficient at 0.44.
            is_limit = bool(output.variable.dimension)
            bounds |= piled & is_limit
            notices.append(_limit_notice(output, piled, end, is_limit))
    return bounds, notices


def _piled_up(values: Floats, inputs: Sequence[Measure]) -> Flags:
    """(rows,) those at the smallest value, if too many share it. Zeros are a threshold instead."""
    piled = values == np.fmin.reduce(values)
    if piled.sum() >= _FEWEST_SETTINGS and values[piled].any() and inputs:
        counts = np.unique(values[values > values[piled][0]], return_counts=True)[1]
        settings = np.unique([each.values[piled][:1000] for each in inputs], axis=1).shape[1]
        if len(counts) >= _NEXT_VALUES and settings >= _FEWEST_SETTINGS:
            return piled & (piled.sum() >= _EXCESS * counts[:_NEXT_VALUES].max())
    return np.zeros(len(values), dtype=bool)


def _limit_notice(output: Measure, piled: Flags, end: str, is_limit: bool) -> Notice:
    assert output.variable is not None
    name, variable = output.name, output.variable
    value = f"{(output.values[piled][0] - variable.offset) / variable.factor:.6g}"
    message = (
        f"{name} has its {end} value, {value}{f' {variable.unit}' if is_limit else ''}, in "
        f"{piled.sum():,} rows ({row_list(piled)}), as if at an instrument's limit. "
    )
    if is_limit:
        message += (
            "Such rows hold bounds, not measured values, and were left out. If they are true, name "
            f"{name} among the offsets, or derive a copy of it and make that the output."
        )
    else:
        message += "They were fitted as they stand. If they are bounds, delete them."
    return Notice("output_at_limit", message)

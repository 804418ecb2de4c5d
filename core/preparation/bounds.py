"""Rows that hold a bound and no measurement: marked < or >, or at an instrument's limit."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ..base.arrays import Flags, Floats, Integers
from ..base.notice import Notice
from ..base.sample import Bounds, Sample
from ..reading import Column, Table
from ..reading.numbers import RawColumn, read_numbers
from .measures import Measure
from .rows import row_list

_SIGN = "^(?:[<>]=?|[≤≥＜＞]) ?"
_MARK = f"(?i){_SIGN}(?:lo[dq]|[lm]?[dqr]l|limit|min|max)?$"
_BEFORE_A_NUMBER = f"{_SIGN}[-+.,0-9eE]+$"
_ABOVE = "^[>≥＞]"
_COUNTED = "They count as bounds that the law must keep to, and not as measured values."
# A limit is the value of at least so many different settings of the inputs, and has so many times
# the rows of each of the next values. Rounding piles rows up too, but on those values as well.
_FEWEST_SETTINGS, _EXCESS, _NEXT_VALUES = 4, 4, 10


def marked_rows(column: Column) -> Flags | None:
    """(rows,) where a text column says < or >. None if it never does."""
    marked = _matches(column, _MARK if column.kind == "text" else _BEFORE_A_NUMBER)
    return marked if marked.any() else None


def with_marked_values(column: Column) -> Column:
    """The output's column, with the number of each cell such as <0.3."""
    if not len(column.bad) or (marked := marked_rows(column)) is None:
        return column
    numbers = read_numbers(RawColumn(pc.replace_substring_regex(column.text, _SIGN, "")))
    for positions in numbers.doubtful.values():
        marked[positions] = False
    values = np.where(marked, numbers.values, column.values)
    return replace(column, values=values, bad=np.extract(np.isnan(values[column.bad]), column.bad))


def _matches(column: Column, pattern: str) -> Flags:
    if column.text is None:
        return np.zeros(len(column.values), dtype=bool)
    return np.array(pc.match_substring_regex(column.text, pattern), dtype=bool)


def find_bounds(
    table: Table,
    marks: Collection[str],
    used: Collection[str],
    inputs: Sequence[Measure],
    output: Measure | None,
) -> tuple[Flags, Integers, list[Notice]]:
    """(rows,) the rows to use, and their `sides` as in `Bounds`; and the notices.

    `marks` and `used` are names of columns. A row that only bounds an input is of no use.
    """
    keep, sides, notices = np.ones(table.rows, dtype=bool), np.zeros(table.rows, dtype=int), []
    names = {column.name for column in table.columns}.difference(marks)
    own = output.name if output and output.kind == "number" else None
    for column in (each for each in table.columns if each.name in (*marks, own)):
        # The marks in "T flag" are those of T alone.
        marked, subject = marked_rows(column), re.sub(r"[ _.-]+[^ _.-]+$", "", column.name)
        subject = column.name if column.name == own else subject
        if marked is None or subject in names.difference(used):
            continue
        if output and (subject == output.name or subject not in names):
            sides[marked], fate = np.where(_matches(column, _ABOVE), 1, -1)[marked], _COUNTED
        else:
            keep, fate = keep & ~marked, "They hold bounds, not measured values, and were left out."
        message = (
            f"{marked.sum():,} of the rows are marked < or > in {column.name} "
            f"({row_list(marked)}). {fate}"
        )
        if column.name != own:
            message += f" If the marks mean something else, ignore {column.name}."
        notices.append(Notice("bounds_marked", message))
    if not (output and output.origin == "column" and output.variable) or output.variable.classes:
        return keep, sides, notices
    for end, sign in (("lowest", 1), ("highest", -1)):
        piled = _piled_up(np.where(keep & (sides == 0), sign * output.values, np.nan), inputs)
        if piled.any():
            # A pure number may well level off: a fraction at 1, a drag coefficient at 0.44.
            is_limit = bool(output.variable.dimension)
            sides[piled & is_limit] = -sign
            notices.append(_limit_notice(output, piled, end, is_limit))
    return keep, sides, notices


def without_bounds(sample: Sample, sides: Integers) -> Sample:
    """The measured rows, with the others as their `bounds`. `sides` are for all of the table."""
    sides = sides[sample.rows - 1]
    if not sides.any():
        return sample
    return replace(sample.take(np.flatnonzero(sides == 0)), bounds=Bounds(sample, sides))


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
            f"{_COUNTED} If they are true, name {name} among the offsets, or derive a copy of it "
            "and make that the output."
        )
    else:
        message += "They were fitted as they stand. If they are bounds, delete them."
    return Notice("output_at_limit", message)

"""Units that are written in cells: after the numbers, or in a column beside them."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ..base.notation import listed
from ..errors import Choice, InputError
from ..units.recognition import Likeness, likeness, suits_symbol
from .table import Column, Question, Table

_PREFIXES = {"p": 1e-12, "n": 1e-9, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "m": 1e-3, "k": 1e3, "K": 1e3,
             "M": 1e6, "G": 1e9}  # fmt: skip
_UNIT_COLUMN = re.compile(
    r"(?i)(?:(.*?)[ _.-]*)?\(?(?:units?|uom|einheit|unités?)\)?(?:[ _.]\d+| (?:of|for) (.+)|_(.+))?"
)
_MOST_UNITS = 40


def settle_suffixes(table: Table, answers: Mapping[str, str]) -> Table:
    """Ask about letters after numbers that may be no units, or do as `answers` says."""
    columns = []
    for column in table.columns:
        letters = [unit for unit in column.cell_units if _is_doubtful(column, unit)]
        answer = answers.get(column.name)
        if answer in ("marks", "prefixes") and column.cell_units:
            letters = [unit for unit in column.cell_units if len(unit) == 1 or unit in letters]
            column = _without(column, letters, answer == "prefixes")
        elif letters and not answer:
            table = table.asking(_question(column, letters))
        elif column.unit and (others := [u for u in column.cell_units if u != column.unit]):
            message = f"{column.name} is in {column.unit}, but for its cells in {listed(others)}."
            table = table.noting("cell_units_used", message)
        columns.append(column)
    return replace(table, columns=tuple(columns))


def _is_doubtful(column: Column, unit: str) -> bool:
    """A footnote's letter, the k of 10k, or the A of a label such as 1A."""
    if unit == column.unit or not unit.isalpha():
        return False
    is_named = column.unit is None and (suits_symbol(column.name, unit) or unit == column.name)
    if likeness(unit) == Likeness.RARE and len(unit) == 1:
        assert column.cell_unit_index is not None
        return not is_named or bool((column.cell_unit_index[np.isfinite(column.values)] < 0).any())
    return unit in ("K", "A") and not is_named and " " not in _example(column, unit)[1]


def _example(column: Column, unit: str) -> tuple[int, str]:
    row = int(np.argmax(column.cell_unit_index == column.cell_units.index(unit)))
    return row + 1, column.cell(row)


def _question(column: Column, letters: list[str]) -> Question:
    name, (row, cell) = column.name, _example(column, letters[0])
    message = (
        f"In {name}, some numbers end in {listed(letters)}, such as '{cell}' in data row {row}. "
        "That may be a unit, a footnote's mark or a label. Say which."
    )
    ways = {"marks": "marks: read the numbers without them", "units": "units"}
    if all(letter in _PREFIXES for letter in letters):
        ways = {"prefixes": "prefixes, as k is for a thousand"} | ways
    choices = (
        Choice(f"In {name} they are {text}", "suffixes", name, way) for way, text in ways.items()
    )
    return Question("cell_suffix", message, tuple(choices), "used", (name,))


def _without(column: Column, letters: list[str], are_prefixes: bool) -> Column:
    if are_prefixes and (odd := [each for each in letters if each not in _PREFIXES]):
        raise InputError(f"In {column.name}, {odd[0]} is no prefix. Correct the cells with it.")
    units = tuple(unit for unit in column.cell_units if unit not in letters)
    places = [units.index(unit) if unit in units else -1 for unit in column.cell_units]
    sizes = [_PREFIXES[u] if are_prefixes and u in letters else 1 for u in column.cell_units]
    index = column.cell_unit_index
    factors = np.array([*sizes, 1.0])[index]
    return replace(
        column,
        values=column.values * factors,
        spreads=None if column.spreads is None else column.spreads * factors,
        cell_units=units,
        cell_unit_index=np.array([*places, -1])[index] if units else None,
    )


def with_unit_columns(table: Table) -> Table:
    """A column such as "U unit" holds the units of the one that it names, or of the one before."""
    columns = table.by_name
    for before, column in zip((None, *table.columns), table.columns, strict=False):
        match = _UNIT_COLUMN.fullmatch(column.header)
        if not match or column.kind != "text" or column.text is None:
            continue
        stem = "".join(match.groups(""))
        named = (columns.get(each) for each in (stem, f"{stem} value", f"{stem}_value"))
        owner = next(filter(None, named), None if stem else before)
        if not owner or owner.kind != "number" or owner.unit or owner.cell_units:
            continue
        encoded = pc.dictionary_encode(column.text)
        words = encoded.dictionary.slice(0, _MOST_UNITS + 1).to_pylist()
        units = tuple(filter(None, words))
        # "Unit" may also be the A, B or C of a plant.
        is_sure = stem or len(units) == 1 or Likeness.SURE in map(likeness, units)
        if len(words) > _MOST_UNITS or not (is_sure and any(map(likeness, units))):
            continue
        index = np.array([units.index(w) if w else -1 for w in words])[encoded.indices.to_numpy()]
        columns[owner.name] = (
            replace(owner, unit=units[0], possible_unit=None)
            if len(units) == 1
            else replace(owner, cell_units=units, cell_unit_index=index)
        )
        del columns[column.name]
        message = f"{owner.name} has its units from the column {column.name}."
        table = table.noting("cell_units_used", message)
    return replace(table, columns=tuple(columns.values()))

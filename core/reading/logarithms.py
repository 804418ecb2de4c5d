"""Columns that hold the logarithm of a quantity."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..base.columns import free_name
from ..errors import Choice, InputError
from ..units.unit import unit_or_none
from .headers import split_headers
from .table import Column, Question, Table

_LOG = r"(?P<log>(?i:log_?\(?10\)?|log₁₀|log_?2|log_?e(?![a-z])|log|lg|ln|dex))"
_NAMES = tuple(
    re.compile(pattern)
    for pattern in (
        rf"{_LOG} ?[(\[](?P<of>.+)[)\]]",
        rf"{_LOG}(?:[ _.-]+(?!(?i:mean))(?:of )?|(?<=[a-z\d])(?=[A-ZΑ-ω]))(?P<of>.+)",
        rf"(?P<of>.+?)[ _,]+\(?{_LOG}\)?",
    )
)
_UNIT = re.compile(rf"{_LOG}(?: ?\((?P<of>.+)\)| (?P<spaced>.+))")
_BASES = {"10": 10.0, "e": math.e, "2": 2.0}
# A larger number is no logarithm: it is the diameter of a log, or the time in a logbook.
_LARGEST = 100


@dataclass(frozen=True)
class Logarithm:
    """`name` and `unit` are those of the quantity. `base` is None for a bare "log"."""

    name: str
    unit: str | None
    base: str | None


def logarithm_of(column: Column) -> Logarithm | None:
    if column.kind != "number":
        return None
    name, unit = column.name, column.unit or column.possible_unit
    bracket = re.fullmatch(r"(.+?) ?\((.+)\)", name) if unit is None else None
    if match := _UNIT.fullmatch(unit or (bracket[2] if bracket else "")):
        name, unit = bracket[1] if bracket else name, match["of"] or match["spaced"]
    named = next(filter(None, (pattern.fullmatch(name) for pattern in _NAMES)), None)
    if not (match := match or named) or np.nanmax(np.abs(column.values), initial=0) > _LARGEST:
        return None
    word = re.sub(r"[_()]", "", match["log"].lower())
    base = {"log": None, "ln": "e", "loge": "e", "log2": "2"}.get(word, "10")
    if named:
        inner = split_headers([named["of"].strip()])[0]
        name, unit = inner.name, inner.unit or unit
    return Logarithm(name, unit, base)


def _undone(column: Column, base: str, taken: set[str]) -> Column:
    """The quantity itself, under its own name unless that is `taken`."""
    found = logarithm_of(column) or Logarithm(column.name, column.unit, base)
    with np.errstate(over="ignore"):
        values = _BASES[base] ** column.values
    values[np.isinf(values)] = np.nan
    spreads = column.spreads
    name = free_name(found.name, taken - {column.name})
    return replace(
        column,
        name=name,
        unit=None if found.unit == "dex" else found.unit,
        possible_unit=None,
        values=values,
        spreads=None if spreads is None else spreads * values * math.log(_BASES[base]),
    )


def undo_logarithms(table: Table, bases: Mapping[str, str]) -> Table:
    columns = list(table.columns)
    for place, column in enumerate(table.columns):
        if base := bases.get(column.name):
            if column.kind != "number":
                raise InputError(f"{column.name} holds no numbers, so no logarithm can be undone.")
            columns[place] = _undone(column, base, {each.name for each in columns})
            message = f"{columns[place].name} is {base} to the power of the column {column.name}."
            table = table.noting("logarithm_undone", message)
    kept = tuple(each for each in table.questions if not bases.keys() & each.columns)
    return replace(table, columns=tuple(columns), questions=kept)


def ask_about_logarithms(table: Table) -> Table:
    """Unless they are said to be pure numbers. Their unit is set aside until there is an answer."""
    columns = list(table.columns)
    for place, column in enumerate(table.columns):
        if not (found := logarithm_of(column)):
            continue
        unit = unit_or_none(column.unit) if column.unit else None
        if unit is None or unit.dimension:
            table = table.asking(_question(column, found))
            columns[place] = replace(column, unit=None, possible_unit=column.unit)
    return replace(table, columns=tuple(columns))


def _question(column: Column, found: Logarithm) -> Question:
    name = column.name
    quantity = f"{found.name} in {found.unit}" if found.unit else found.name
    message = (
        f"{name} seems to hold logarithms of {quantity}. A group needs the quantity itself. Undo "
        "the logarithm, or use the column as a plain number."
    )
    choices = [
        Choice(f"Undo it: {found.name} is {base}^({name})", "logarithms", name, base)
        for base in ([found.base] if found.base else ["10", "e"])
    ]
    choices.append(Choice(f"Use {name} as a plain number", "units", name, "1"))
    if column.unit and column.unit == found.unit:
        choices.append(
            Choice(f"It is no logarithm, but in {column.unit}", "units", name, column.unit)
        )
    return Question(
        "logarithms", message, tuple(choices), "used" if column.unit else "unit", (name,)
    )

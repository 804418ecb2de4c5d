"""A column's values in SI, where its cells may each carry a unit."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..base.notice import Notice
from ..errors import Choice, InputError
from ..reading import Column
from ..units import Unit, UnitError
from ..units.quantities import describe
from .names import listed


@dataclass(frozen=True)
class Converted:
    """values: (rows,) in SI. `unit` is that of the column as a whole."""

    unit: Unit
    values: Floats
    notices: tuple[Notice, ...] = ()


def _to_si(values: Floats, factor: float | Floats, offset: float | Floats) -> Floats:
    if np.all(factor == 1) and not np.any(offset):
        return values
    with np.errstate(over="ignore"):
        converted = values * factor + offset
    converted[np.isinf(converted)] = np.nan
    return converted


def turn_factor(source: Unit, target: Unit) -> float | None:
    """What makes a rate of rotation count turns as `target` does. None if that is unclear."""
    if {source.turn, target.turn} == {"hertz", "radian"}:
        return None
    if (source.turn, target.turn) == ("revolution", "radian"):
        return 2 * math.pi
    return 1 / (2 * math.pi) if (source.turn, target.turn) == ("radian", "revolution") else 1.0


def turn_notice(name: str, source: Unit, target: Unit) -> Notice:
    return Notice(
        "rotation_converted",
        f"{name} comes in both {source.text} and {target.text}. The former was converted to the "
        "latter, with 2π radians to a revolution.",
    )


def convert(
    column: Column, unit: Unit | None, read: Callable[[str], Unit], given: bool
) -> Converted:
    """`unit` is for the cells without their own. One that is `given` replaces a lone cell unit.

    The seconds of a duration are never replaced, but converted.
    """
    name, index = column.name, column.cell_unit_index
    if index is None:
        assert unit is not None
        return Converted(unit, _to_si(column.values, unit.factor, unit.offset))
    bare = np.flatnonzero((index < 0) & np.isfinite(column.values))
    is_lone = len(column.cell_units) == 1 and not len(bare) and not column.is_duration
    if given and unit is not None and is_lone:
        return Converted(unit, _to_si(column.values, unit.factor, unit.offset))
    units = [_cell_unit(text, unit if given else None, read) for text in column.cell_units]
    if unit is None and len(bare):
        raise InputError(
            f"{name} has units in its cells, but none in data row {bare[0] + 1} "
            f"('{column.cell(bare[0])}'). Give the unit of the cells without one.",
            tuple(Choice(f"Take {u.text} for {name}", "units", name, u.text) for u in units),
        )
    unit = unit or units[0]
    factors, notices = [], []
    for i, each in enumerate(units):
        if each.dimension != unit.dimension or (
            {each.scale, unit.scale} & {"level", "gauge"} and (each.scale != unit.scale)
        ):
            row = int(np.argmax(index == i))
            raise InputError(
                f"{name} is in {unit.text}, {describe(unit.dimension)}, but data row {row + 1} has "
                f"'{column.cell(row)}', which cannot be converted to that. Correct the cell."
            )
        turn = turn_factor(each, unit)
        if turn is None and not given:
            raise InputError(
                f"{name} mixes {listed([each.text, unit.text])}, which differ by 2π only if a "
                "cycle is a revolution. Say which of the two to convert to.",
                tuple(Choice(f"Convert {name} to {u.text}, with 2π", "units", name, u.text)
                      for u in (unit, each)),
            )  # fmt: skip
        turn = turn or (2 * math.pi) ** (1 if unit.turn == "radian" else -1)
        if turn != 1:
            notices.append(turn_notice(name, each, unit))
        factors.append(each.factor * turn)
    # The index -1 of a bare cell picks the column's own unit, which stands last.
    offsets = np.array([each.offset for each in (*units, unit)])
    values = _to_si(column.values, np.array([*factors, unit.factor])[index], offsets[index])
    return Converted(unit, values, tuple(notices))


def _cell_unit(text: str, given: Unit | None, read: Callable[[str], Unit]) -> Unit:
    try:
        return read(text)
    except UnitError as error:
        if given and any(symbols == given.symbols for _, symbols in error.alternatives):
            return given
        raise

"""Planned ranges as people type them: "0.1 to 5 m/s", "2 mm .. 1 m", "998 kg/m^3"."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats
from ..base.dimension import Dimension
from ..base.notice import Notice
from ..base.sample import Variable
from ..errors import InputError
from ..law.values import Typed, in_own_unit, typed_value
from ..units import Unit, UnitError, read_quantity
from ..units.constants import known_constant
from ..units.suggestions import says_difference
from ..units.unit import split_quantity

TypedRange = Typed | tuple[Typed, Typed]

_BETWEEN = re.compile(r"\s+to\s+|\s*(?:\.\.+|…)\s*")
_NUMBER = r"[-+]?[\d.]+(?:[eE][-+]?\d+)?"


@dataclass(frozen=True)
class Range:
    """The ends are in SI, and equal for an input that is held fixed."""

    variable: Variable
    low: float
    high: float
    notices: tuple[Notice, ...] = ()


def read_range(name: str, typed: TypedRange, known: Variable | None = None) -> Range:
    """A bare number is in the unit of the `known` input; that of a new input is a pure number.

    One unit may serve both ends. No text at all stands for a constant known by its name, as g.
    """
    ends = split_range(name, typed)
    variable, notices = (known, ()) if known else _new_variable(name, ends[1])
    unrestricted = replace(variable, entry="linear")
    low, high = (typed_value(end, unrestricted) for end in ends)
    if low > high:
        raise InputError(f"The range of {name} runs from {ends[0]} down to {ends[1]}. Swap them.")
    if low > 0 or high < 0:
        entry = "log" if low > 0 else "magnitude"
    elif variable.dimension:
        raise InputError(
            f"The range of {name} includes zero, and groups take powers of it. Start it above zero."
        )
    else:
        entry = "linear"
    if known is None:
        variable = replace(variable, entry=entry)  # type: ignore[arg-type]
    elif known.entry not in ("linear", entry) and entry != "log":
        raise InputError(f"The law takes powers of {name}. Keep its range above zero.")
    return Range(replace(variable, constant=None), low, high, notices)


def values_in(variable: Variable, low: float, high: float, shares: Floats) -> Floats:
    """The values at `shares` of an SI range, in the variable's own unit and with few digits.

    Equal shares are equal ratios where a law takes powers, and else equal steps.
    """
    if variable.logged and (low > 0 or high < 0):
        values = in_own_unit(low * (high / low) ** shares, variable)
    else:
        values = in_own_unit(low + (high - low) * shares, variable)
    low, high = tidy(in_own_unit(np.array([low, high]), variable))
    digits = 3 + int(np.log10(max(1.0, max(-low, high) / (high - low or np.inf))))
    step = 10 ** (np.floor(np.log10(np.abs(values) + 1e-100)) + 1 - digits)
    # Rounding must not carry a value past an end.
    steps = np.round(values / step).clip(np.ceil(low / step - 1e-6), np.floor(high / step + 1e-6))
    return np.clip(steps * step, low, high)


def header(variable: Variable) -> str:
    """Such as "d [mm]"."""
    return f"{variable.name} [{variable.unit}]" if variable.unit else variable.name


def tidy(values: Floats) -> Floats:
    """Without the stray last digits that a conversion of units leaves."""
    return np.array([float(f"{each:.12g}") for each in values])


def split_steps(text: str) -> list[str]:
    """The entries of a list such as "8, 12, 20 mm", whose last unit serves the bare numbers."""
    steps = [each.strip() for each in re.split("[,;]", text)]
    last = re.fullmatch(rf"{_NUMBER}(.*)", steps[-1])
    return [each + last[1] if last and re.fullmatch(_NUMBER, each) else each for each in steps]


def split_range(name: str, typed: TypedRange) -> tuple[str, str]:
    """The texts of the two ends, each with its unit."""
    if isinstance(typed, str) and (constant := known_constant(typed.strip() or name)):
        typed = constant.text
    parts = list(typed) if isinstance(typed, tuple | list) else _BETWEEN.split(str(typed).strip())
    try:
        quantities = [split_quantity(str(part)) for part in parts]
    except UnitError:
        quantities = []
    # A range written with a dash would otherwise be read as a number and a strange unit.
    if len(quantities) not in (1, 2) or re.match(r"[-–]\s*\d", quantities[0][1]):
        raise InputError(
            f"The range of {name} is {typed!r}. Write it like 0.1 to 5 m/s, or give one value."
        )
    (low, low_unit), (high, high_unit) = quantities[0], quantities[-1]
    return f"{low!r} {low_unit or high_unit}".strip(), f"{high!r} {high_unit or low_unit}".strip()


def _new_variable(name: str, value: str) -> tuple[Variable, tuple[Notice, ...]]:
    try:
        unit = read_quantity(value)[1] or Unit("", Dimension())
    except UnitError as error:
        raise InputError(f"The range of {name}: {error}") from None
    if unit.scale in ("level", "gauge"):
        raise InputError(f"{name} is in {unit.text}. Use a unit that starts at zero.")
    notices = [Notice("unit_assumed", f"In {name}, {unit.note}.")] if unit.note else []
    if unit.scale == "degrees":
        unit = unit.as_difference() if says_difference(name) else unit
        taken = "an absolute temperature" if unit.offset else "a temperature difference"
        notices.append(Notice("temperature_assumed", f"{name} was taken as {taken}."))
    return Variable(name, unit.dimension, unit.text, unit.factor, unit.offset), tuple(notices)

"""Inputs that are not in the file: constants and derived columns."""

from collections.abc import Mapping

import numpy as np

from ..base.dimension import Dimension
from ..base.notice import Notice
from ..base.sample import Variable
from ..errors import Choice, InputError
from ..units import CONSTANTS, Unit, UnitError, read_unit, si_unit
from ..units.constants import known_constant
from ..units.quantities import describe
from ..units.suggestions import says_difference
from ..units.unit import split_quantity
from .arithmetic import dimension_of, evaluate
from .expression import Node
from .measures import Measure
from .names import listed
from .options import Options


def measure_constant(name: str, options: Options, rows: int) -> Measure:
    """One of the options' constants, with its SI value in each row."""
    text, entry = options.constants[name], options.listing.entries.get(name)
    known = known_constant(text or name)
    if not text and known is None:
        raise InputError(
            f"The constant {name} needs a value with a unit, as in 9.81 m/s^2. Only "
            f"{listed(CONSTANTS, 20)} are known by name."
        )
    number, unit = _quantity(name, known.text if known else text, options)
    wanted = options.temperatures.get(name)
    if wanted == "difference" if wanted else says_difference(name):
        unit = unit.as_difference()
    value = number * unit.factor + unit.offset
    if not 0 < abs(value) < np.inf:
        raise InputError(f"The constant {name} is zero or out of range. Give another value.")
    if unit.scale in ("level", "gauge"):
        raise InputError(f"The constant {name} is in {unit.text}. Use a unit that starts at zero.")
    if isinstance(entry, Dimension) and entry != unit.dimension:
        raise InputError(
            f"The constant {name} is {describe(unit.dimension)}, but the dimension matrix has "
            f"{describe(entry)}. Correct one of them."
        )
    variable = Variable(name, unit.dimension, unit.text, unit.factor, unit.offset, constant=value)
    words = f"{known.meaning}; {unit.words}" if known else unit.words
    values = np.broadcast_to(value, rows)
    measure = Measure(name, values, "constant", variable=variable, unit=unit.text, words=words)
    if unit.scale == "degrees":
        measure.temperature = "absolute" if unit.offset else "difference"
        message = f"The constant {name} was taken as {value:g} K."
        measure.notices.append(Notice("temperature_assumed", message, name))
    if unit.note:
        measure.note("unit_assumed", f"In the constant {name}, {unit.note}.")
    return measure


def _quantity(name: str, text: str, options: Options) -> tuple[float, Unit]:
    entry = options.listing.entries.get(name)
    try:
        number, written = split_quantity(text)
    except UnitError as error:
        raise InputError(f"The constant {name}: {error}") from None
    written = options.units.get(name) or written or (entry if isinstance(entry, str) else "")
    if not written and isinstance(entry, Dimension):
        return number, Unit(si_unit(entry), entry)
    if not written:
        raise InputError(
            f"The constant {name} has no unit. Write it like 9.81 m/s^2, or like {number:g} [-] "
            "for a pure number."
        )
    try:
        return number, read_unit(written, declared=options.declared)
    except UnitError as error:
        choices = tuple(
            Choice(f"{name} is in {label}", "constants", name, f"{number!r} {symbols}")
            for label, symbols in error.alternatives
        )
        raise InputError(
            f"The constant {name}: {error}", choices or error.choices_for(name)
        ) from None


def measure_derived(
    name: str, text: str, node: Node, measures: Mapping[str, Measure], rows: int
) -> Measure:
    """Its dimension stays unknown while that of a source is."""
    sources = [measures[source] for source in node.names()]
    values = evaluate(node, {source.name: source.values for source in sources}, rows)
    measure = Measure(name, values, "derived", words=text)
    variables = tuple(source.variable for source in sources if source.variable)
    if len(variables) == len(sources):
        dimension = dimension_of(node, {each.name: each.dimension for each in variables}, text)
        measure.unit = si_unit(dimension)
        measure.words = f"{text}: {describe(dimension)}"
        measure.variable = Variable(
            name, dimension, measure.unit, definition=text, sources=variables
        )
    return measure

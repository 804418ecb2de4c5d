"""A fluid's properties as inputs: which fluid, at which state, and when to offer them."""

import re
from collections.abc import Mapping
from dataclasses import replace

from ..base.columns import free_name
from ..base.dimension import Dimension
from ..base.sample import Lookup, Variable, all_variables
from ..errors import Choice, InputError
from ..fluids.library import PROPERTIES, source
from ..fluids.lookup import look_up
from ..fluids.names import find_fluid
from ..reading import Column, Table
from ..units import read_unit
from ..units.quantities import describe
from ..units.suggestions import says_difference
from .additions import measure_constant, measure_derived
from .expression import parse_expression
from .labels import fluid_names
from .measures import Measure
from .names import listed, match_names
from .options import Options
from .rows import row_list

_VALUE = re.compile(r"[-+−]?[\d.][-+\d.,eE]* ?[^ */()]*")
_UNITS = {"T": "K", "p": "Pa"}
_OF_HEAT = ("k", "cp")
_GAUGE = ("level_as_number", "not_a_ratio_scale")
_GLANCE = 200


def fluid_offers(table: Table, measures: Mapping[str, Measure]) -> tuple[Choice, ...]:
    """A choice for each text that mostly names fluids, beside a temperature and no viscosity."""
    if not _temperatures(measures) or any(_is_in(each, "Pa s") for each in measures.values()):
        return ()
    offers = []
    for column in (each for each in (*table.columns, *table.stated) if each.kind == "text"):
        names = {column.cell(row) for row in range(len(column.values))[:_GLANCE]} - {""}
        if 2 * sum(find_fluid(name) is not None for name in names) > len(names):
            fluid = column.name if column in table.columns else column.cell(0)
            offers.append(Choice(f"Look up the properties of {fluid}", "fluid", None, fluid))
    return tuple(offers)


def measure_fluid(
    table: Table, options: Options, output: str | None, measures: Mapping[str, Measure]
) -> dict[str, Measure]:
    """Each property by its name. What is no input by default gets an `aside`, in `measures` too."""
    column = _fluid_column(table, options.fluid)
    names = fluid_names(column, options.fluid, table.rows)
    state = {"T": options.state.get("T") or _only_temperature(measures, output), "p": "1 atm"}
    state |= options.state
    t, p = (_measure_state(key, text, options, measures, output) for key, text in state.items())
    assert t.variable and p.variable
    if _temperatures(measures) == [t.name]:  # Beside another, it may matter by their difference.
        t.aside = "the fluid's temperature"
    added, fluids, first = {}, set(), next(iter(options.properties))
    for name, symbol in options.properties.items():
        found, (meaning, unit) = look_up(symbol, names, t.values, p.values), PROPERTIES[symbol]
        fluids |= {f"{grid.name} ({grid.phase})" for grid in found.grids}
        fixed = None if column else options.fluid
        lookup = Lookup(symbol, column.name if column else "fluid", fixed, (*found.grids,))
        variable = Variable(
            name, read_unit(unit).dimension, unit, sources=(t.variable, p.variable), lookup=lookup
        )
        words = f"{meaning}, from {source()}"
        added[name] = Measure(name, found.values, "fluid", "number", variable, unit, words)
        added[name].aside = _not_needed(symbol, options, measures, t.name, output)
        for fault, rows in found.faults.items():
            if first in options.bad_cells:
                added[name].note("fluid_unusable", f"In {row_list(rows)}, {fault}")
            else:
                drop = Choice("Drop the rows without properties", "bad_cells", first, "drop")
                added[name].refuse("fluid_unusable", f"In {row_list(rows)}, {fault}", drop)
    message = f"The properties of {listed(sorted(fluids)) or options.fluid} are from {source()}, "
    message += f"at T = {state['T']} and p = {state['p']}."
    if "p" not in options.state:
        message += " That pressure is assumed; the state can give another."
    if any("%" in name for name in fluids):
        message += " A solution is in water, with its share by mass."
    for each in added.values():
        each.note("fluid_properties", message)
    return added


def _fluid_column(table: Table, fluid: str) -> Column | None:
    """The text column that the option names; None where it names one fluid for all rows."""
    column = next((c for c in table.columns if c.name == fluid and c.kind == "text"), None)
    if not (column or find_fluid(fluid)):
        raise InputError(
            f"The fluid '{fluid[:40]}' is neither a text column nor one that CoolProp knows. Write "
            "a name like water or R134a, or a solution in water like 'glycerol 40 %'."
        )
    return column


def _is_in(measure: Measure, unit: str) -> bool:
    return bool(measure.variable and measure.variable.dimension == read_unit(unit).dimension)


def _temperatures(measures: Mapping[str, Measure]) -> list[str]:
    """The names of the absolute temperatures."""
    kelvin = Dimension.of({"temperature": 1})  # Reading a unit would load Pint.
    return [
        name
        for name, each in measures.items()
        if each.variable and each.variable.dimension == kelvin
        if not (each.temperature == "difference" or says_difference(name))
    ]


def _only_temperature(measures: Mapping[str, Measure], output: str | None) -> str:
    names = [name for name in _temperatures(measures) if name != output]
    if len(names) == 1:
        return names[0]
    mean = [f"({names[0]} + {names[1]})/2"] if len(names) == 2 else []
    raise InputError(
        "At which temperature are the fluid's properties to be taken? Give T in the state, as a "
        "column, an expression or a value.",
        tuple(Choice(f"At {text}", "state", "T", text) for text in names + mean or ["20 °C"]),
    )


def _measure_state(
    key: str, text: str, options: Options, measures: Mapping[str, Measure], output: str | None
) -> Measure:
    """The temperature or the pressure: a column, or a constant or a derived one made for it."""
    name, rows = free_name(key, measures), len(next(iter(measures.values())).values)
    if found := match_names([text], {each: each for each in measures}):
        measure = measures[found[text]]
    elif _VALUE.fullmatch(text):
        try:
            measure = measure_constant(name, replace(options, constants={name: text}), rows)
        except InputError:
            message = f"The state has {key} = {text}. Write it like 20 °C, or 2 bar (absolute)."
            raise InputError(message) from None
    else:
        measure = measure_derived(name, text, parse_expression(text, measures), measures, rows)
    if not (measure.variable and _is_in(measure, _UNITS[key])):
        wanted = describe(read_unit(_UNITS[key]).dimension)
        raise InputError(f"The state has {key} = {text}, which must be {wanted}. Check its unit.")
    for each in all_variables([measure.variable]).keys() & measures.keys():
        if each == output:
            raise InputError(f"The state rests on the output, {output}. Give {key} without it.")
        if any(said.code in _GAUGE for said in measures[each].notices + measures[each].refusals):
            raise InputError(f"The state needs {each} as absolute. Give it a unit like bar+atm.")
    return measure


def _not_needed(
    symbol: str, options: Options, measures: Mapping[str, Measure], t: str, output: str | None
) -> str:
    """Why one of the usual properties is no input, or "". `t` names the fluid's temperature."""
    if not options.usual_properties:
        return ""
    if symbol in measures and _is_in(measures[symbol], PROPERTIES[symbol][1]):
        return f"the table has its own {symbol}"
    has_heat = any(
        each.variable and "temperature" in each.variable.dimension.to_dict()
        for name, each in measures.items()
        if name == output or (name != t and options.roles.get(name, "input") == "input")
    )
    return "there is no heat to explain" if symbol in _OF_HEAT and not has_heat else ""

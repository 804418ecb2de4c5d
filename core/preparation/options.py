"""The options of `prepare`, checked and keyed by the table's own names."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.columns import free_name
from ..errors import InputError
from ..fluids.library import PROPERTIES
from ..reading import Table
from ..reading.request import as_mapping
from ..units import UnitError, read_unit
from ..units.grammar import is_word
from ..units.unit import unit_or_none
from .expression import Node, parse_expression
from .listing import Listing, read_listing
from .names import find_names, listed, match_names

# In `units`, this name with the unit 1 takes every column without a unit as a plain number.
ALL_COLUMNS = "*"
_USUAL_PROPERTIES = ("rho", "mu", "k", "cp")
_ALLOWED = {
    "roles": ("input", "ignored", "result"),
    "signs": ("drop", "magnitude"),
    "temperatures": ("absolute", "difference"),
    "bad_cells": ("drop",),
}


@dataclass(frozen=True)
class Options:
    """`capitals` says that the table's units are typed in capitals, so that M is no molar.

    properties: the symbol of each of the fluid's properties, by the name that it takes here.
    usual_properties: the user did not choose them.
    definitions: each `derived` column's text, parsed.
    listing: the dimension matrix or the list of units. Without one it is empty, and has no name.
    """

    output: str | None
    inputs: tuple[str, ...] | None
    units: dict[str, str]
    constants: dict[str, str]
    derived: dict[str, str]
    declared: dict[str, str]
    roles: dict[str, str]
    signs: dict[str, str]
    temperatures: dict[str, str]
    bad_cells: dict[str, str]
    uncertainties: dict[str, str]
    series: tuple[str, ...] | None
    offsets: tuple[str, ...]
    plain: bool
    capitals: bool
    fluid: str
    state: dict[str, str]
    properties: dict[str, str]
    usual_properties: bool
    definitions: dict[str, Node]
    listing: Listing


def check_options(table: Table, arguments: Mapping[str, Any]) -> Options:
    """`arguments` are those of `prepare`, by name."""
    output, inputs, series, fluid = (arguments[k] for k in ("output", "inputs", "series", "fluid"))
    has_role = table.series in (output, *(arguments["roles"] or ()))
    if series is None and table.series and not has_role:
        series = [table.series]
    constants = as_mapping("constants", arguments["constants"], bare=True)
    derived = as_mapping("derived", arguments["derived"])
    declared = _declared(as_mapping("base_dimensions", arguments["base_dimensions"], bare=True))
    headers = table.headers
    for name in (*constants, *derived):
        if not name or name in headers:
            raise InputError(
                f"The name '{name}' is empty or already in use. Give the constant or the derived "
                "column a name of its own."
            )
        headers[name] = name
    state, symbols = as_mapping("state", arguments["state"]), _symbols(arguments["properties"])
    if (state or symbols) and not fluid:
        raise InputError("A state or properties need a fluid. Give its name, or a column of them.")
    if state.keys() - {"T", "p"}:
        raise InputError(f"The state has {listed(state)}. Give only T and p.")
    fluid = match_names([str(fluid)], headers).get(str(fluid), str(fluid)) if fluid else ""
    properties = {
        free_name(f"{symbol}_fluid" if symbol in headers else symbol, headers): symbol
        for symbol in symbols or (_USUAL_PROPERTIES if fluid else ())
    }
    headers |= {name: name for name in properties}
    keyed, plain = {}, False
    for option in ("units", "uncertainties", *_ALLOWED):
        given = as_mapping(option, arguments[option], allowed=_ALLOWED.get(option, ()))
        if option == "units" and ALL_COLUMNS not in headers and ALL_COLUMNS in given:
            if given.pop(ALL_COLUMNS) != "1":
                raise InputError("The unit of all columns at once can only be 1.")
            plain = True
        names = find_names(given, headers, f"The option {option} names")
        keyed[option] = {names[name]: value for name, value in given.items()}
    for name, text in keyed["units"].items():
        _check_unit(name, text, declared, name in derived or name in properties)
    if output is not None:
        output = find_names([str(output)], headers, "The output is")[str(output)]
        if output in constants:
            raise InputError(f"The output {output} is a constant. Choose a column.")
    if inputs is not None:
        inputs = _names("inputs", inputs, headers)
        if output in inputs:
            raise InputError(f"{output} is both the output and an input. Leave it out of one.")
    if series is not None:
        series = _names("series", series, headers)
        for name in {output, *constants}.intersection(series):
            raise InputError(
                f"{name} is the output or a constant, so it cannot tell the series apart. Name a "
                "column such as the specimen, the material or the laboratory."
            )
    offsets = _names("offsets", arguments["offsets"] or (), headers)
    own = {name: header for name, header in headers.items() if name not in properties}
    listing = _listing(table, arguments["dimensions"], own, keyed["units"])
    definitions = _definitions(derived, [name for name in headers if name not in derived])
    return Options(
        output, inputs, constants=constants, derived=derived, declared=declared,
        series=series, offsets=offsets, plain=plain,
        capitals=_in_capitals(table), fluid=fluid, state=state, properties=properties,
        usual_properties=not symbols, definitions=definitions,
        listing=listing, **keyed,
    )  # fmt: skip


def _listing(table: Table, given: Any, headers: dict[str, str], units: dict[str, str]) -> Listing:
    """The file that is `given`, or that came among the table's, matched with these names."""
    if table.dimensions and given is not None:
        raise InputError(f"{table.dimensions.name} gives the dimensions already. Give no other.")
    source = table.dimensions or given
    return Listing() if source is None else read_listing(source, headers).matched(headers, units)


def _definitions(derived: dict[str, str], names: list[str]) -> dict[str, Node]:
    """A derived column may use the `names`, and the columns that are derived before it."""
    nodes: dict[str, Node] = {}
    for name, text in derived.items():
        nodes[name] = parse_expression(text, [*names, *nodes])
    return nodes


def _symbols(given: Any) -> list[str]:
    """The symbols of a fluid's properties, from a list or from a text with commas."""
    symbols = re.findall(r"\w+", " ".join(map(str, np.ravel(() if given is None else given))))
    for symbol in symbols:
        if symbol not in PROPERTIES:
            raise InputError(f"{symbol} is no property. Choose among {listed(PROPERTIES)}.")
    return symbols


def _in_capitals(table: Table) -> bool:
    """Whether most units are in capitals, and one of those should not be, as KG/M should not."""
    units = [text for column in table.columns for text in (column.unit, *column.cell_units) if text]
    upper = [text for text in units if text == text.upper()]
    if 2 * len(upper) <= len(units):
        return False
    return any(unit and re.search("[a-z]", unit.symbols) for unit in map(unit_or_none, upper))


def _names(option: str, given: Any, headers: dict[str, str]) -> tuple[str, ...]:
    if isinstance(given, str):
        given = [given] if match_names([given], headers) else given.split(",")
    if not isinstance(given, Iterable):
        raise InputError(f"The option {option} must be a list of names.")
    wanted: Sequence[str] = [str(name) for name in given if str(name).strip()]
    names = find_names(wanted, headers, f"The {option} include")
    return tuple(dict.fromkeys(names[name] for name in wanted))


def _declared(given: dict[str, str]) -> dict[str, str]:
    declared = {word: label or word for word, label in given.items()}
    for word, label in declared.items():
        if not is_word(word) or not re.fullmatch(r".{1,40}", label):
            raise InputError(
                f"'{word[:40]}' cannot be a unit of its own. Use one word of letters, or a "
                "currency sign."
            )
        same = [each for each in declared if declared[each] == label]
        if len(same) > 1:
            raise InputError(
                f"{listed(same)} are all units of {label}, and no rate between them is known. "
                "Convert the table to one of them."
            )
    return declared


def _check_unit(name: str, text: str, declared: dict[str, str], is_derived: bool) -> None:
    if is_derived:
        raise InputError(f"{name} is derived, so its unit follows from its definition. Give none.")
    if not text:
        raise InputError(f"The unit given for {name} is empty. For a pure number, give 1.")
    try:
        read_unit(text, declared=declared)
    except UnitError as error:
        if not error.alternatives:
            raise InputError(f"{name}: {error}", error.choices_for(name)) from None

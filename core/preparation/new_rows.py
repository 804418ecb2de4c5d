"""Reading new rows, or typed values, for the inputs of a law that was found earlier."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Flags, Floats, frozen
from ..base.dimension import BASE_DIMENSIONS
from ..base.notice import Notice
from ..base.sample import Label, Lookup, Variable, all_variables
from ..errors import Choice, InputError
from ..fluids.library import source
from ..fluids.lookup import look_up
from ..reading import Column, Source, Table, read_table
from ..reading.logarithms import logarithm_of, undo_logarithms
from ..reading.request import as_mapping
from ..reading.stacking import label_column
from ..reading.stated import with_stated
from ..units import Unit, UnitError, read_unit, si_unit
from ..units.grammar import is_word
from ..units.quantities import describe
from ..units.suggestions import says_difference
from ..units.unit import split_quantity
from .arithmetic import evaluate
from .conversion import convert, turn_factor, turn_notice
from .expression import parse_expression
from .labels import fluid_names, label_of
from .measures import doubt_refusal
from .names import find_names, hint, listed, match_names
from .rows import row_list


@dataclass(frozen=True, eq=False)
class NewRows:
    """x: (rows, inputs) in SI, for every data row; NaN where `usable`, (rows,), is false."""

    x: Floats
    usable: Flags
    notices: tuple[Notice, ...]
    labels: tuple[Label, ...] = ()


def needed_columns(inputs: Sequence[Variable]) -> tuple[Variable, ...]:
    """The variables that new rows must give: no constants, and a derived column's sources."""
    needed: dict[str, Variable] = {}
    for variable in inputs:
        if variable.sources:
            needed = {each.name: each for each in needed_columns(variable.sources)} | needed
        elif variable.constant is None:
            needed[variable.name] = variable
    return tuple(needed.values())


def fluid_of(inputs: Sequence[Variable]) -> Lookup | None:
    """The lookup of one of the fluid's properties, if the inputs rest on any."""
    return next((each.lookup for each in all_variables(inputs).values() if each.lookup), None)


def read_rows(
    table: Source,
    inputs: Sequence[Variable],
    units: Mapping[str, str] | None = None,
    labels: Sequence[str] = (),
) -> NewRows:
    """The SI values of `inputs` in each row, and those of the `labels` that the table has.

    `units` win over the table's own.
    """
    table = _with_quantities(read_table(table), inputs)
    reader = _Reader(table, inputs, as_mapping("units", units))
    x = np.column_stack([reader.values(variable) for variable in inputs])
    used = {column.name for column in reader.columns.values()} - reader.units.keys()
    doubts = (each for each in table.questions if used.intersection(each.columns or used))
    notices = [*table.notices, *(Notice(each.code, each.message) for each in doubts)]
    notices += reader.notices()
    usable = np.ones(table.rows, dtype=bool)
    for variable, values in zip(inputs, x.T, strict=True):
        faults = {"has no number": np.isnan(values)}
        if variable.logged and not variable.zero:
            faults["is zero"] = values == 0
        if variable.entry == "log":
            faults["is negative"] = values < 0
        for fault, flags in faults.items():
            if flags.any():
                usable &= ~flags
                message = f"No prediction for {row_list(flags)}, where {variable.name} {fault}."
                notices.append(Notice("rows_unusable", message))
    x[~usable] = np.nan
    columns = table.by_name
    found = match_names(labels, {name: columns[name].header for name in reader.spare})
    everywhere = np.arange(table.rows)
    read = (replace(label_of(columns[own], everywhere), name=name) for name, own in found.items())
    return NewRows(frozen(x), frozen(usable), tuple(notices), tuple(read))


def typed_row(texts: Mapping[str, str], inputs: Sequence[Variable]) -> NewRows:
    """One row from typed values such as "20 cm/s". A bare number is in its training unit."""
    known = all_variables(inputs)
    columns, fluid = [], fluid_of(inputs)
    for name, text in texts.items():
        if fluid and name == fluid.column:
            columns.append(label_column(name, text, 1))
            continue
        try:
            number, unit = split_quantity(str(text))
        except UnitError as error:
            raise InputError(f"{name}: {error}") from None
        unit = unit or (_training_text(known[name]) if name in known else "")
        columns.append(Column(name, name, "number", np.array([number]), unit or None))
    if not columns:
        raise InputError(f"Give a value for {listed(v.name for v in needed_columns(inputs))}.")
    return read_rows(Table("the typed row", tuple(columns)), inputs)


def read_value(text: str, variable: Variable) -> float:
    """The SI value of a typed quantity. A bare number is in the variable's own unit."""
    plain = replace(variable, entry="linear", constant=None, sources=())
    return float(typed_row({variable.name: text}, [plain]).x[0, 0])


def _with_quantities(table: Table, inputs: Sequence[Variable]) -> Table:
    """With what the law needs and the columns lack: a stated value, or a logarithm undone."""
    names = set(table.by_name)
    missing = all_variables(inputs).keys() - names
    needed = {variable.name for variable in needed_columns(inputs)}
    if fluid := fluid_of(inputs):
        needed.add(fluid.column)
    if stated := [column for column in table.stated if column.name in needed - names]:
        message = f"Taken from above the header: {listed(column.name for column in stated)}."
        table = with_stated(table, stated).noting("stated_columns", message)
    bases = {
        column.name: found.base
        for column in table.columns
        if (found := logarithm_of(column)) and found.name in missing and found.base
    }
    return undo_logarithms(table, bases)


def _training_text(variable: Variable) -> str:
    return variable.unit or si_unit(variable.dimension)


def _own_words(variables: Collection[Variable]) -> dict[str, str]:
    """The declared units, such as USD, recovered from the units that were used in training."""
    declared: dict[str, str] = {}
    for variable in sorted(variables, key=lambda each: len(each.dimension.powers)):
        own = [label for label, _ in variable.dimension.powers if label not in BASE_DIMENSIONS]
        declared |= {label: label for label in own if is_word(label)}
        if len(own) == 1:
            try:
                read_unit(variable.unit, declared=declared)
            except UnitError as error:
                declared |= {error.unknown: own[0]} if error.unknown else {}
    return declared


class _Reader:
    def __init__(self, table: Table, inputs: Sequence[Variable], units: dict[str, str]) -> None:
        self.table = table
        variables, headers = all_variables(inputs), table.headers
        # A constant or a derived column is replaced only by a column of exactly its name.
        plain = [v.name for v in variables.values() if v.constant is None and not v.sources]
        names = match_names([*plain, *(name for name in variables if name in headers)], headers)
        self.columns = {name: table.by_name[found] for name, found in names.items()}
        self.spare = [name for name in headers if name not in names.values()]
        found = find_names(units, headers, "The option units names")
        self.units = {found[name]: text for name, text in units.items()}
        self.declared = _own_words(variables.values())
        self._values: dict[str, Floats] = {}
        self._bare: list[str] = []
        self._notices: list[Notice] = []

    def notices(self) -> list[Notice]:
        if not self._bare:
            return self._notices
        message = (
            f"Read in the unit that it had in training, for lack of one: {listed(self._bare)}."
        )
        return [Notice("unit_assumed", message), *self._notices]

    def note(self, code: str, message: str) -> None:
        if Notice(code, message) not in self._notices:
            self._notices.append(Notice(code, message))

    def values(self, variable: Variable) -> Floats:
        if variable.name not in self._values:
            self._values[variable.name] = self._find(variable)
        return self._values[variable.name]

    def _find(self, variable: Variable) -> Floats:
        name, column = variable.name, self.columns.get(variable.name)
        if variable.lookup and column is None:
            return self._property(variable.lookup, *map(self.values, variable.sources))
        if variable.lookup:
            self.note("property_given", f"The column {name} is used, and {name} is not looked up.")
        elif variable.sources:
            complete = all(each.name in self.columns for each in needed_columns([variable]))
            if complete or column is None:
                sources = {source.name: self.values(source) for source in variable.sources}
                node = parse_expression(variable.definition or "", sources)
                return evaluate(node, sources, self.table.rows)
        if variable.constant is not None:
            if column is None or column.kind != "number":
                return np.full(self.table.rows, variable.constant)
            self.note("constant_replaced", f"The column {name} is used in place of the constant.")
        if column is None:
            advice = hint(name, self.spare) if self.spare else ""
            raise InputError(
                f"The law needs {name}, in {_training_text(variable)} or a unit like it, but "
                f"{self.table.name} has no such column. "
                + (advice if advice.startswith("Did") else "Add it.")
            )
        if column.name != name:
            self.note("name_matched", f"The column {column.name} was taken as {name}.")
        return self._column(variable, column)

    def _property(self, lookup: Lookup, t: Floats, p: Floats) -> Floats:
        name = match_names([lookup.column], {each: each for each in self.spare}).get(lookup.column)
        if not (name or lookup.fluid):
            raise InputError(
                f"The law needs the fluid's name, but {self.table.name} has no column "
                f"{lookup.column}. Add it, or give the fluid's properties as columns."
            )
        if name and lookup.fluid:
            self.note("constant_replaced", f"The column {name} is used in place of {lookup.fluid}.")
        names = fluid_names(self.table.by_name.get(name or ""), lookup.fluid, self.table.rows)
        found = look_up(lookup.symbol, names, t, p, lookup.grids)
        for fault, rows in found.faults.items():
            self.note("fluid_unusable", f"In {row_list(rows)}, {fault}")
        if asked := listed(grid.name for grid in found.grids):
            message = f"The law holds no properties of {asked} at some of these states."
            self.note("fluid_looked_up", f"{message} Those are from {source()}, as installed.")
        return found.values

    def _column(self, variable: Variable, column: Column) -> Floats:
        name = column.name
        if column.doubt:
            refusal = doubt_refusal(column)
            raise InputError(refusal.message, refusal.choices)
        if column.kind != "number":
            raise InputError(f"{name} in {self.table.name} holds no numbers. Fill it in.")
        trained, given = self._training_unit(variable), self.units.get(name)
        if column.second_unit and not given:
            message = f"{name} was read in {column.unit}; its unit row has {column.second_unit}."
            self.note("unit_assumed", message)
        text, index = given or column.unit, column.cell_unit_index
        has_bare = index is None or bool(((index < 0) & np.isfinite(column.values)).any())
        if not text and has_bare:
            self._bare.append(f"{name} [{trained.text}]")
        try:
            unit = self._unit(text, variable, trained) if text else trained if has_bare else None
            found = convert(column, unit, lambda t: self._unit(t, variable, trained), bool(given))
        except UnitError as error:
            choices = error.choices_for(name) if error.alternatives else ()
            raise InputError(f"{name}: {error}", choices) from None
        self._notices += found.notices
        return found.values * self._turns(name, found.unit, trained)

    def _training_unit(self, variable: Variable) -> Unit:
        text = _training_text(variable)
        unit = Unit(text, variable.dimension)
        # The stored size counts. The text only tells degrees, gauges and turns apart.
        with suppress(UnitError):
            if variable.unit:
                unit = read_unit(text, declared=self.declared, expect=variable.dimension)
        return replace(
            unit, dimension=variable.dimension, factor=variable.factor, offset=variable.offset
        )

    def _unit(self, text: str, variable: Variable, trained: Unit) -> Unit:
        if text == trained.text:
            return trained
        name = variable.name
        unit = read_unit(text, declared=self.declared, expect=variable.dimension)
        if unit.dimension != variable.dimension:
            raise InputError(
                f"{name} is in {text}, which is {describe(unit.dimension)}, but the law needs "
                f"{describe(variable.dimension)}. Correct the unit."
            )
        if unit.scale == "gauge" and trained.offset:
            return replace(unit, offset=trained.offset)
        if unit.scale == "gauge" != trained.scale:
            raise UnitError(
                f"{text} is a pressure above the atmosphere's. Say whether the law needs that "
                "difference or the absolute pressure.",
                ((f"{unit.symbols}, as a difference", unit.symbols),
                 (f"{unit.symbols}, plus one atmosphere", f"{unit.symbols}+atm")),
            )  # fmt: skip
        if unit.scale == "degrees":
            subtracts = "-" in (variable.definition or "")
            absolute = not (says_difference(name) or subtracts)
            if trained.scale == "degrees":
                absolute = bool(trained.offset)
            else:
                taken = "an absolute temperature" if absolute else "a difference"
                remedy = f"Δ{unit.symbols} for a difference" if absolute else "K if it is absolute"
                self.note("temperature_assumed", f"{name} was taken as {taken}. Use {remedy}.")
            return unit if absolute else unit.as_difference()
        if unit.note:
            self.note("unit_assumed", f"In {name} [{text}], {unit.note}.")
        return unit

    def _turns(self, name: str, unit: Unit, trained: Unit) -> float:
        factor = turn_factor(unit, trained)
        if factor is None:
            size = f"{unit.factor:.12g}"
            turning = (
                f"{size} rev/s" if unit.turn == "hertz" else f"{unit.factor / 2 / np.pi:.15g} Hz"
            )
            raise InputError(
                f"{name} is in {unit.text}, but the law was found with {trained.text}. Say whether "
                "they differ by 2π here.",
                (Choice(f"Convert {name} with 2π", "units", name, turning),
                 Choice(f"Take {name} as it is", "units", name, f"{size} 1/s")),
            )  # fmt: skip
        if factor != 1:
            self._notices.append(turn_notice(name, unit, trained))
        return factor

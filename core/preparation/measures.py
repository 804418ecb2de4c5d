"""Settling the unit of each column, from the options, the file and the dimension matrix."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ..base.arrays import Floats
from ..base.dimension import BASE_DIMENSIONS, Dimension
from ..base.notice import Notice
from ..base.sample import Variable
from ..errors import Choice, InputError
from ..reading import Column
from ..reading.table import Kind
from ..units import Unit, UnitError, read_unit, si_unit
from ..units.quantities import describe
from ..units.recognition import agrees_with_name, suits_symbol
from ..units.suggestions import (
    leaning_unit,
    says_difference,
    stated_unit,
    suggest_unit,
    unit_from_words,
)
from ..units.unit import lookalike_with
from .conversion import convert
from .names import listed
from .options import ALL_COLUMNS, Options
from .problem import Origin, Refusal, Role, Temperature

PLACEHOLDERS = (-999.0, -999.9, -999.25, -999.99, -9999.0, -9999.9, -99999.0, -32768.0, 9.9e37)
_WEIGHED = re.compile(r"(?i)mass|weight|gewicht|\bwt|^[mw](?:$|[^a-z])")
_POWER_OF_TEN = re.compile(
    r"(?<![\d.])(?:10(?:\^|\*\*)\(?[-−+]?\d+\)?|10⁻?[⁰¹²³⁴-⁹]+|1[eE][-+]?\d+)"
)


@dataclass
class Measure:
    """A column, derived column or constant on its way into a problem.

    values: (rows,) in SI once `variable` is known. `refusals` and `notices` count only if it is
    used. `aside` says why it is no input unless the user makes it one.
    """

    name: str
    values: Floats
    origin: Origin = "column"
    kind: Kind = "number"
    variable: Variable | None = None
    unit: str | None = None
    words: str = ""
    suggestion: str | None = None
    temperature: Temperature | None = None
    aside: str = ""
    refusals: list[Refusal] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def refuse(self, code: str, message: str, *choices: Choice) -> None:
        self.refusals.append(Refusal(code, message, choices))

    def note(self, code: str, message: str) -> None:
        self.notices.append(Notice(code, message))


def leave_out(name: str) -> Choice:
    return Choice(f"Leave {name} out", "roles", name, "ignored")


def _use_unit(name: str, text: str, label: str = "") -> Choice:
    default = f"{name} is dimensionless" if text == "1" else f"{name} is in {text}"
    return Choice(label or default, "units", name, text)


def measure_column(column: Column, role: Role, options: Options) -> Measure:
    """The column in SI, by the unit that the options, its file or the listing give it."""
    name, entry = column.name, options.listing.entries.get(column.name)
    measure = Measure(name, column.values, kind=column.kind, unit=column.unit)
    ways_out = (leave_out(name),) * (role == "input")
    if column.kind != "number":
        _refuse_text(measure, column, ways_out)
        return measure
    _check_cells(measure, column, options, ways_out)
    given = options.units.get(name)
    text = given or column.unit or (entry if isinstance(entry, str) else "")
    if options.plain and not (text or column.cell_units or isinstance(entry, Dimension)):
        text = given = "1"
    measure.unit = text or ", ".join(column.cell_units) or None
    if not text and not column.cell_units:
        if isinstance(entry, Dimension):
            measure.variable = Variable(name, entry)
            measure.words = f"{describe(entry)}, from the dimension matrix"
        else:
            measure.suggestion = column.possible_unit or suggest_unit(name)
        return measure

    wanted = options.temperatures.get(name)
    difference = wanted == "difference" if wanted else says_difference(name)

    def read(text: str, expect: Dimension | None = None) -> Unit:
        expect = entry if isinstance(entry, Dimension) and not given else expect
        if options.capitals and not given and expect is None:
            expect = _meant_in_capitals(name, text)
        unit = _read_under(name, text, options, expect)
        if unit.scale == "degrees":
            measure.temperature = "difference" if difference else "absolute"
        return unit.as_difference() if difference else unit

    try:
        unit = read(text) if text else None
        expect = unit.dimension if unit else None
        converted = convert(column, unit, lambda each: read(each, expect), bool(given))
        others: dict[str, Dimension | Unit] = {}
        if isinstance(entry, Dimension):
            others["the dimension matrix"] = entry
        for source, each in (("the list of units", entry), ("its unit row", column.second_unit)):
            if each and isinstance(each, str) and not given:
                others[source] = read(each, converted.unit.dimension)
    except UnitError as error:
        code = "unit_ambiguous" if error.alternatives else "unit_unreadable"
        powers = entry.powers if isinstance(entry, Dimension) else ()
        own = [label for label, _ in powers if label not in BASE_DIMENSIONS]
        choices = error.choices_for(name, own[0] if len(own) == 1 else "")
        measure.refuse(code, f"{name}: {error}", *choices, *ways_out)
        measure.suggestion = None if error.alternatives else suggest_unit(name)
        return measure
    except InputError as error:
        measure.refuse("cell_units", str(error), *error.choices, *ways_out)
        return measure
    unit = converted.unit
    measure.values, measure.unit, measure.words = converted.values, unit.text, unit.words
    measure.variable = Variable(name, unit.dimension, unit.text, unit.factor, unit.offset)
    measure.notices += converted.notices
    if len(column.cell_units) > 1:
        measure.words += f"; cells in {listed(column.cell_units)}"
    for source, other in others.items():
        _compare(measure, unit, source, other, bool(given))
    if not given and not isinstance(entry, Dimension):
        _check_against_name(measure, unit)
    _check_scale(measure, unit, role, wanted is not None)
    if options.capitals and not given and re.match(r"M[AVWNJL]\b", unit.symbols):
        message = f"In {name} [{unit.text}], M is taken as mega. If it is milli, give the unit."
        measure.note("unit_assumed", message)
    if factor := _POWER_OF_TEN.search(name):
        # Tables use "x 10^3" both for values that were multiplied and for ones still to be.
        measure.note(
            "factor_in_name",
            f"The name {name} holds a factor, {factor[0]}, which was not applied: the values are "
            f"taken as they stand, in {unit.text}. To apply it, put it in the unit, as in "
            f"'1e-3 {unit.text}'.",
        )
    return measure


def _meant_in_capitals(name: str, text: str) -> Dimension | None:
    """The dimension with M, S, MS and H as m, s, ms and h, unless the name is against that."""
    lowered = re.sub(r"(?<![A-Z])(?:MS|[MSH])(?![A-Z])", lambda word: word[0].lower(), text)
    if lowered != text and agrees_with_name(name, lowered) is not False:
        with suppress(UnitError):
            return read_unit(lowered).dimension
    return None


def _read_under(name: str, text: str, options: Options, expect: Dimension | None) -> Unit:
    """A guess is taken where the column's name bears it out."""
    try:
        return read_unit(text, declared=options.declared, expect=expect)
    except UnitError as error:
        if not (error.guess and expect is None and (hinted := suggest_unit(name))):
            raise
    unit = read_unit(text, declared=options.declared, expect=read_unit(hinted).dimension)
    return replace(unit, note=unit.note or f"{text} is taken as {unit.symbols}, to suit the name")


def _refuse_text(measure: Measure, column: Column, ways_out: tuple[Choice, ...]) -> None:
    if column.kind == "empty":
        message = f"{column.name} has no values. Fill it in, or choose another column."
    else:
        cells = (column.cell(i) for i in range(len(column.values)))
        example = next((cell for cell in cells if cell), "")
        message = (
            f"{column.name} holds {'dates' if column.kind == 'date' else 'text'}, such as "
            f"'{example[:40]}', not numbers. Choose a number column."
        )
    measure.refuse("not_numbers", message, *ways_out)


def doubt_refusal(column: Column) -> Refusal:
    return Refusal(
        "decimal_ambiguous",
        f"In {column.name}, '{column.doubt}' may have a decimal mark or a thousands separator, and "
        "the file does not show which. Give the decimal mark.",
        (
            Choice("Decimals follow a point: 1,234.5", "decimal", None, "."),
            Choice("Decimals follow a comma: 1.234,5", "decimal", None, ","),
        ),
    )


def _check_cells(
    measure: Measure, column: Column, options: Options, ways_out: tuple[Choice, ...]
) -> None:
    name, bad = column.name, column.bad
    if column.doubt:
        measure.refusals.append(doubt_refusal(column))
    if len(bad) and name not in options.bad_cells:
        more = f", and in {len(bad) - 1:,} more" if len(bad) > 1 else ""
        measure.refuse(
            "text_in_numbers",
            f"{name} has text where a number should be: '{column.cell(bad[0])[:40]}' in data row "
            f"{bad[0] + 1}{more}. Correct it, or drop the rows with such cells.",
            Choice(f"Drop the rows where {name} is text", "bad_cells", name, "drop"),
            *ways_out,
        )
    for value in {np.nanmin(column.values), np.nanmax(column.values)}.intersection(PLACEHOLDERS):
        measure.note(
            "placeholder",
            f"{name} holds {value:g}, which was read as a number. If it marks a gap, empty those "
            "cells.",
        )


def _compare(
    measure: Measure, unit: Unit, source: str, other: Dimension | Unit, given: bool
) -> None:
    """The unit in use against what another source says."""
    name = measure.name
    if isinstance(other, Unit):
        same_size = np.isclose(unit.factor, other.factor, rtol=1e-9, atol=0)
        agree = unit.dimension == other.dimension and same_size and unit.offset == other.offset
        says, text = f"{source} has {other.text}", other.text
    else:
        agree = unit.dimension == other
        says, text = f"{source} has {other}, or {si_unit(other)}", si_unit(other)
    if agree:
        return
    if given:
        measure.note("unit_overridden", f"{name} is taken in {unit.text}, though {says}.")
        return
    measure.refuse(
        "dimensions_disagree",
        f"The table gives {name} in {unit.text}, which is {unit.dimension}, but {says}. Correct "
        "one of them, or give the unit.",
        _use_unit(name, unit.text),
        _use_unit(name, text),
    )


def _check_against_name(measure: Measure, unit: Unit) -> None:
    """ "Drag [lb]" and "acceleration [g]": the name points to a rarer meaning of the unit."""
    name = measure.name
    hinted, stated = leaning_unit(name), stated_unit(name)
    other = lookalike_with(unit.text, read_unit(hinted).dimension) if hinted else None
    if not other and unit.guessed and stated:
        other = read_unit(stated)
    if other and other.dimension != unit.dimension:
        measure.refuse(
            "unit_ambiguous",
            f"{name}: the unit '{unit.text}' usually means {describe(unit.dimension)}, but the "
            f"name suggests {describe(other.dimension)}. Say which.",
            *(_use_unit(name, each.symbols, f"{name}: {describe(each.dimension)}, {each.symbols}")
              for each in (other, unit)),
        )  # fmt: skip
    elif _may_be_no_unit(name, unit):
        measure.note(
            "unit_unexpected",
            f"{name} was read as {unit.words}, which its name does not suggest. If {unit.text} is "
            "its symbol or a word, give its unit.",
        )
    elif unit.text == "g" and not _WEIGHED.search(name):
        measure.note("unit_assumed", f"In {name} [g], g is taken as gram; gravity is g_n.")


def _may_be_no_unit(name: str, unit: Unit) -> bool:
    """The h of "Height [h]", or the in of "T (in)"."""
    if unit.text in ("in", "min"):
        return suggest_unit(name) is not None and not suits_symbol(name, unit.text)
    return (
        len(unit.text) == 1 and bool(unit.dimension) and agrees_with_name(name, unit.text) is False
    )


def _check_scale(measure: Measure, unit: Unit, role: Role, chosen: bool) -> None:
    name = measure.name
    if unit.note:
        measure.note("unit_assumed", f"In {name} [{unit.text}], {unit.note}.")
    if measure.temperature and not chosen:
        taken, other = "an absolute temperature", "a difference"
        if measure.temperature == "difference":
            taken, other = "a temperature difference, from its name", "absolute"
        message = f"{name} was taken as {taken}, and converted to K. Say so if it is {other}."
        measure.notices.append(Notice("temperature_assumed", message, name))
    if unit.scale == "level" and role == "input":
        measure.refuse(
            "not_a_ratio_scale",
            f"{name} is in {unit.text}, a logarithmic level, so its ratios have no meaning. Use it "
            f"as a plain number, or derive the quantity behind it, as in 10^({name}/10).",
            _use_unit(name, "1", f"Use {name} as a plain number"),
            leave_out(name),
        )
    elif unit.scale == "gauge" and role == "input":
        measure.refuse(
            "not_a_ratio_scale",
            f"{name} is in {unit.text}, a pressure above the atmosphere's. Say whether that "
            "difference or the absolute pressure matters.",
            _use_unit(name, unit.symbols, f"Use {name} as a pressure difference"),
            _use_unit(name, f"{unit.symbols}+atm", f"Add one standard atmosphere to {name}"),
        )
    elif unit.scale in ("level", "gauge"):
        use = "a plain number" if unit.scale == "level" else "a pressure difference"
        measure.note("level_as_number", f"{name} is in {unit.text}, and is used as {use}.")


def assume_dimensionless(output: Measure, has_matrix: bool) -> None:
    """For an output without a unit, unless its header shows that it has one."""
    name, hinted = output.name, unit_from_words(output.name)
    looks_dimensional = (
        hinted not in (None, "1")
        or output.suggestion not in (None, suggest_unit(name))
        or re.search(r"\w \(.+\)$|\w\(.{2,}\)$|[\[\]（]|, \S+$|[\u2e80-\uffff]/", name)
    )
    if has_matrix or not looks_dimensional:
        output.variable, output.words = Variable(name, Dimension()), "taken as dimensionless"
        lacks = "is not in the dimension matrix" if has_matrix else "has no unit"
        output.note(
            "output_dimensionless",
            f"The output {name} {lacks}, so it is taken as dimensionless. If not, give its unit.",
        )


def unit_refusals(measures: list[Measure], listing: str) -> list[Refusal]:
    """One refusal for all the columns in use that have neither a unit nor a dimension."""
    if not measures:
        return []
    names, several = listed(each.name for each in measures), len(measures) > 1
    message = f"{names} {'have' if several else 'has'} no unit"
    message += f", and no dimension in {listing}. " if listing else ". "
    message += (
        f"Give {'each' if several else 'it'} a unit (1 for a pure number), in the header as in "
        "'U [m/s]', as an option, or in a dimension matrix."
    )
    choices = []
    for each in measures:
        units = dict.fromkeys([each.suggestion or "1", "1"][: 1 if len(measures) > 3 else 2])
        choices += [_use_unit(each.name, text) for text in units]
    if not several:
        choices.append(leave_out(measures[0].name))
    else:
        choices.append(Choice("I have no units: use plain numbers", "units", ALL_COLUMNS, "1"))
    return [Refusal("unit_missing", message, tuple(choices))]

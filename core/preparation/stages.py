"""The steps from a table and its options to a problem."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..base.difference import OUTPUT, Difference, difference_of
from ..base.notice import Notice
from ..base.sample import Sample, all_variables
from ..reading import READING, Source, Table, read_table
from .additions import measure_constant, measure_derived
from .bounds import find_bounds, with_marked_values, without_bounds
from .fluid import fluid_offers, measure_fluid
from .labels import read_labels
from .measures import Measure, assume_dimensionless, measure_column, unit_refusals
from .names import listed
from .options import Options, check_options
from .outcomes import as_outcome, check_outcome, with_classes_in_use
from .problem import Problem, Reading, Refusal
from .questions import open_questions, sort_questions
from .roles import MARKS, Roles, assign_roles, has_dimension, set_aside
from .rows import Selection, select_rows
from .runs import join_runs
from .strays import check_strays
from .sufficiency import MAX_INPUTS, basis_size, check_dimensions, check_rows
from .uncertainties import Uncertainties, error_columns

_UNCLOSED = ("dimension_missing", "no_groups")
# Any two values have an origin from which a power law passes through both.
_FEWEST_VALUES = 3
_OFFER = "The table names a fluid. To make inputs of its properties, give {} as the fluid."
_GOES_ON = "Otherwise the law will be given with unknown constants."


def prepare(
    table: Source,
    *,
    output: str | None = None,
    inputs: Sequence[str] | None = None,
    dimensions: "Source | None" = None,
    units: Mapping[str, str] | None = None,
    constants: Mapping[str, str] | Sequence[str] | None = None,
    derived: Mapping[str, str] | None = None,
    roles: Mapping[str, str] | None = None,
    signs: Mapping[str, str] | None = None,
    temperatures: Mapping[str, str] | None = None,
    bad_cells: Mapping[str, str] | None = None,
    base_dimensions: Mapping[str, str] | Sequence[str] | None = None,
    series: Sequence[str] | None = None,
    uncertainties: Mapping[str, str] | None = None,
    unknown_constants: bool = True,
    offsets: Sequence[str] | None = None,
    runs: "Source | None" = None,
    fluid: str | None = None,
    state: Mapping[str, str] | None = None,
    properties: Sequence[str] | None = None,
    sheet: str | Sequence[str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header_line: int | None = None,
    unit_line: int | None = None,
    data_line: int | None = None,
    shape: str | None = None,
    logarithms: Mapping[str, str] | None = None,
    suffixes: Mapping[str, str] | None = None,
) -> Problem:
    """Read a table, and settle its roles, its units and the rows to use.

    A file that cannot be read, or a wrong option, raises InputError. Whatever else stands in the
    way of an analysis is listed in the problem's `refusals`. docs/files.md describes the options.

    Args:
        table, output, inputs, dimensions, units, constants: as for `discover`.
        derived: new columns, such as {"dT": "T_wall - T_inf"}.
        roles, signs, temperatures, bad_cells: by column, how to take it.
        base_dimensions: units from outside physics, such as {"USD": "currency"}.
        series, uncertainties: what tells the series apart, and how precise each column is.
        unknown_constants, offsets: whether constants may be missing, and whose origins are.
        runs: a log with one row for each file or run, whose columns are joined to the table.
        fluid, state, properties: whose properties are inputs, at which T and p, and which ones.
        sheet, decimal, encoding, header_line, unit_line, data_line, shape, logarithms, suffixes:
            how to read the file, where it does not show that.

    Example:
        problem = prepare("runs.csv", output="F")
        problem.columns, problem.refusals
    """
    arguments = dict(locals())  # By name, so this must come before any other variable.
    table = read_table(table, **{name: arguments[name] for name in READING})
    if runs is not None:
        table = join_runs(table, read_table(runs, decimal=decimal))
    options = check_options(table, arguments)
    errors = error_columns(table, options)
    assigned = assign_roles(table, options, errors)
    questions = open_questions(table, options)
    doubted = {name for each in questions if each.when == "used" for name in each.columns}
    measures = _measure(table, options, assigned, doubted)
    assigned = set_aside(assigned, options, {name: each.aside for name, each in measures.items()})
    used = _in_use(assigned, options, measures)

    refusals, notices = check_strays(options.listing, measures, assigned)
    refusals = _check_roles(table, assigned) + refusals
    notices = [*table.notices, *_ignored(assigned), *notices]
    unitless = [name for name in used if _lacks_unit(measures[name])]
    asked, said = sort_questions(questions, options, assigned, used, unitless)
    notices, refusals = notices + said, asked + refusals
    explained = {name for each in questions if each.when != "output" for name in each.columns}
    for name in explained.intersection(unitless):
        measures[name].suggestion = None
    lacking = [measures[name] for name in unitless if name not in explained]
    refusals += unit_refusals(lacking, options.listing.name)
    for name in used:
        notices += measures[name].notices
        refusals += measures[name].refusals
    # A fluid's properties all say the same.
    notices, refusals = [*dict.fromkeys(notices)], [*dict.fromkeys(refusals)]
    offers = () if fluid else fluid_offers(table, measures)
    notices += [Notice("fluid_offered", _OFFER.format(each.value)) for each in offers]
    chosen = [measures[name] for name in assigned.inputs]
    target = measures.get(assigned.output or "")
    marks = [name for name in assigned.unasked if assigned.reasons[name] == MARKS]
    # An output with an unknown origin may rest on that origin, which is no limit.
    limited = None if assigned.output in options.offsets else target
    keep, sides, said = find_bounds(table, marks, used, chosen, limited)
    selection = select_rows(chosen, target, options.signs, options.offsets, keep)
    notices += said + selection.notices
    refusals += selection.refusals + _check_offsets(options.offsets, measures, assigned, selection)

    sample = None
    if target and not refusals:
        stated = Uncertainties(table, options, errors, measures)
        sample = _sample(chosen, target, selection, stated, notices)
        labels = read_labels(table, measures, assigned, options, sample.rows - 1)
        sample = replace(
            sample,
            labels=labels,
            series=options.series,
            unknown_constants=bool(unknown_constants),
            plain=options.plain,
            differences=_differences(sample, options.offsets),
        )
        sample = without_bounds(sample, sides)
        if sample.output.classes and len(sample.y):
            sample = with_classes_in_use(sample)
            notices, refusals = [*sample.notices], check_outcome(sample, options.offsets)
        refusals = refusals or _check_sample(sample, selection, measures, used)
        if sample.unknown_constants and len(sample.y) and not sample.fixed().all():
            unclosed = [each for each in refusals if each.code in _UNCLOSED]
            refusals = [each for each in refusals if each not in unclosed]
            notices += [Notice(each.code, f"{each.message} {_GOES_ON}") for each in unclosed]
    readings = tuple(_reading(measure, assigned) for measure in measures.values())
    sample = None if refusals else sample
    return Problem(table, readings, tuple(notices), tuple(refusals), sample, offers)


def _measure(table: Table, options: Options, roles: Roles, doubted: set[str]) -> dict[str, Measure]:
    columns = (with_marked_values(c) if c.name == roles.output else c for c in table.columns)
    measures = {c.name: measure_column(c, roles.of(c.name), options) for c in columns}
    output, outcome = measures.get(roles.output or ""), None
    if output:
        column = table.by_name[output.name]
        # Text under a unit is a flaw to report, not an outcome.
        if not (column.kind == "text" and has_dimension(column)):
            outcome = as_outcome(output, column)
    has_units = any(each.variable for each in measures.values())
    if output and _lacks_unit(output) and has_units and output.name not in doubted:
        assume_dimensionless(output, bool(options.listing.name))
    for name in options.constants:
        measures[name] = measure_constant(name, options, table.rows)
    _derive(measures, options, table.rows)
    if options.fluid:  # The state may be a derived column, and others may need the properties.
        measures |= measure_fluid(table, options, roles.output, measures)
        _derive(measures, options, table.rows)
    return measures | ({outcome.name: outcome} if outcome else {})


def _derive(measures: dict[str, Measure], options: Options, rows: int) -> None:
    """Add to `measures` each derived column whose sources are there."""
    for name, node in options.definitions.items():
        if name not in measures and measures.keys() >= set(node.names()):
            measures[name] = measure_derived(name, options.derived[name], node, measures, rows)


def _lacks_unit(measure: Measure) -> bool:
    is_plain = measure.origin == "column" and measure.kind == "number"
    return is_plain and measure.variable is None and measure.unit is None


def _in_use(roles: Roles, options: Options, measures: dict[str, Measure]) -> list[str]:
    """The inputs, the output, and all that they are computed from."""
    used = [*roles.inputs, *filter(None, [roles.output])]
    for name, node in reversed(options.definitions.items()):
        if name in used:
            used += node.names()
    behind = all_variables([each for name in used if (each := measures[name].variable)])
    return [name for name in dict.fromkeys([*used, *behind]) if name in measures]


def _ignored(roles: Roles) -> list[Notice]:
    if not roles.unasked:
        return []
    by_reason: dict[str, list[str]] = {}
    for name in roles.unasked:
        by_reason.setdefault(roles.reasons[name], []).append(name)
    parts = "; ".join(f"{listed(names)} ({reason})" for reason, names in by_reason.items())
    return [Notice("columns_ignored", f"Ignored: {parts}.")]


def _check_roles(table: Table, roles: Roles) -> list[Refusal]:
    if roles.output is None:
        message = (
            f"{table.name} has no number column to be the output. Give a header, and under it a "
            "column of numbers for each variable."
        )
        return [Refusal("no_output", message)]
    if not roles.inputs:
        message = f"There is no input to explain {roles.output}. Choose other number columns."
        return [Refusal("no_inputs", message)]
    if len(roles.inputs) > MAX_INPUTS:
        message = (
            f"There are {len(roles.inputs)} inputs, and the limit is {MAX_INPUTS}. Choose fewer."
        )
        return [Refusal("too_many_inputs", message)]
    return []


def _check_offsets(
    names: Sequence[str], measures: dict[str, Measure], roles: Roles, selection: Selection
) -> list[Refusal]:
    refusals = []
    for name in names:
        if roles.of(name) == "ignored":
            fault = "is neither an input nor the output"
        elif 0 < len(np.unique(measures[name].values[selection.keep])) < _FEWEST_VALUES:
            fault = f"takes fewer than {_FEWEST_VALUES} values"
        else:
            continue
        message = f"{name} {fault}, so no origin can be fitted for it. Take it out of the offsets."
        refusals.append(Refusal("offset_unusable", message))
    return refusals


def _differences(sample: Sample, offsets: Sequence[str]) -> tuple[Difference, ...]:
    """As far as the table tells them: from zero, and by magnitude. The inference finds the rest."""
    output = [Difference(OUTPUT, unknown=True)] * (sample.output.name in offsets)
    inputs = (
        difference_of(place, sample.x[:, place], unknown=each.name in offsets)
        for place, each in enumerate(sample.inputs)
        if each.entry == "difference"
    )
    return (*output, *inputs)


def _sample(
    inputs: list[Measure],
    output: Measure,
    selection: Selection,
    stated: Uncertainties,
    notices: list[Notice],
) -> Sample:
    positions = np.flatnonzero(selection.keep)
    rows = slice(None) if selection.keep.all() else positions
    variables = [
        replace(m.variable, entry=selection.entries[m.name], zero=selection.zeros.get(m.name, 0.0))
        for m in inputs
        if m.variable
    ]
    x = np.empty((len(inputs), len(positions)))
    for i, each in enumerate(inputs):
        x[i] = each.values[rows]
    assert output.variable is not None
    y = np.array(output.values[rows])
    uncertainties, said = stated.in_rows([each.name for each in (*inputs, output)], positions)
    if uncertainties and output.variable.classes:
        message = f"The stated uncertainties are not used, since {output.name} is an outcome."
        uncertainties, said = {}, [Notice("uncertainty_ignored", message)]
    notices += said
    return Sample(
        tuple(variables), output.variable, x.T, y, positions + 1, tuple(notices),
        uncertainties=uncertainties,
    )  # fmt: skip


def _check_sample(
    sample: Sample, selection: Selection, measures: dict[str, Measure], used: list[str]
) -> list[Refusal]:
    spare = [m.variable for m in measures.values() if m.variable and m.name not in used]
    refusals = check_rows(len(sample.y), basis_size(sample.inputs), selection.costly)
    if len(sample.y) > 1 and np.ptp(sample.y / 2) <= 1e-13 * np.abs(sample.y).max():
        message = (
            f"The output {sample.output.name} has the same value in every row, so there is "
            "nothing to explain. Choose another output."
        )
        refusals.append(Refusal("constant_output", message))
    return refusals + check_dimensions(sample.inputs, sample.output, spare, measures)


def _reading(measure: Measure, roles: Roles) -> Reading:
    gaps = int(np.isnan(measure.values).sum()) if measure.kind in ("number", "empty") else 0
    has_values = measure.kind == "number" and gaps < len(measure.values)
    # Values in a unit that was not understood are not in SI.
    has_range = has_values and (measure.variable is not None or _lacks_unit(measure))
    variable = measure.variable
    values = np.array(variable.numbers) if variable and variable.classes else measure.values
    has_range = has_range and bool(len(values))
    return Reading(
        name=measure.name,
        role=roles.of(measure.name),
        origin=measure.origin,
        kind=measure.kind if len(values) else "text",
        unit=measure.unit,
        words=measure.words,
        dimension=measure.variable.dimension if measure.variable else None,
        minimum=float(np.nanmin(values)) if has_range else None,
        maximum=float(np.nanmax(values)) if has_range else None,
        gaps=gaps,
        reason=roles.reasons.get(measure.name),
        suggestion=measure.suggestion,
        temperature=measure.temperature,
    )

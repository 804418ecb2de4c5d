"""A saved analysis with its result, even where today's reader reads its table otherwise."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..base.sample import Variable
from ..errors import InputError
from ..law.discovery import Discovery
from ..law.result import Law
from ..preparation import Problem
from ..preparation.names import match_names
from ..units import si_unit
from .analysis import File, Result, Setup, revive, unpack

_KEPT = (
    "The table would now be read otherwise than when this result was found. The earlier reading is "
    "kept. Load the table itself to have it read anew."
)
_APART = (
    "The table is now read otherwise than when this result was found, so the result is shown "
    "without its rows. Close it to find the law again."
)


@dataclass(frozen=True)
class Reopened:
    """`law` is the stored result where it cannot be joined to the rows; else `discovery` is."""

    setup: Setup
    problem: Problem | None
    discovery: Discovery | None = None
    law: Law | None = None
    remark: str = ""


def reopen(file: File) -> Reopened:
    setup, result = unpack(file)
    if result is None:
        return Reopened(setup, setup.prepare())
    try:
        problem, remark = setup.prepare(), _APART
    except InputError as error:
        problem, remark = None, f"{error} The result is shown alone."
    discovery = _revived(result, problem) if problem else None
    if problem and (earlier := _with_durations_relabelled(setup, problem)):
        found = _revived(result, earlier)
        if found and (discovery is None or _misfit(found) < _misfit(discovery)):
            return Reopened(setup, earlier, found, remark=_KEPT)
    if discovery:
        return Reopened(setup, problem, discovery)
    for kept, options in _earlier_readings(setup, problem, result.law):
        pinned = replace(setup, options=options)
        try:
            other = pinned.prepare()
        except InputError:
            continue
        if discovery := _revived(result, other):
            return Reopened(pinned, other, discovery, remark=kept)
    return Reopened(setup, problem, law=result.law, remark=remark)


def _revived(result: Result, problem: Problem) -> Discovery | None:
    return None if problem.refusals else revive(result, problem.sample)


def _with_durations_relabelled(setup: Setup, problem: Problem) -> Problem | None:
    """The problem as formats 1 to 3 had it, where a given unit replaced a duration's seconds.

    None if no duration has a given unit.
    """
    table = problem.table
    given = match_names(setup.options.get("units", ()), table.headers).values()
    if not any(table.by_name[name].is_duration for name in given):
        return None
    columns = tuple(replace(column, is_duration=False) for column in table.columns)
    return setup.prepare(replace(table, columns=columns))


def _misfit(found: Discovery) -> float:
    """How far the rows' mean output lies from the mean of the stored predictions."""
    return float(abs(found.sample.y.mean() - found.predicted.mean()))


def _earlier_readings(
    setup: Setup, problem: Problem | None, law: Law
) -> Iterator[tuple[str, dict[str, Any]]]:
    """Options that bring the reading ever closer to the stored one."""
    # Formats 1 and 2 never took words for the output.
    options = {**setup.options, "output": law.output.name}
    yield "", options
    options = dict(options)
    if problem is None:  # The options may name curves side by side, which are now stacked.
        yield _KEPT, {"shape": "plain"} | options
        return
    if categories := [each.name for each in law.model.categories]:
        # A column of < and > was once a category. Named as a series, it is read as words again.
        yield _KEPT, options | {"series": [*(law.series.by if law.series else ()), *categories]}
    for question in problem.table.questions:
        for last in question.choices[-1:]:
            if last.option in ("shape", "suffixes", "header_line"):
                options = last.taken(options)
    variables = [each for one in (*law.inputs, law.output) for each in (one, *one.sources)]
    units = {each.name: _unit(each) for each in variables if _differs(each, problem)}
    options["units"] = {**options.get("units", {}), **units}
    yield _KEPT, options
    options = options | {"inputs": [each.name for each in law.inputs]}
    yield _KEPT, options
    yield _KEPT, {"shape": "plain"} | options


def _differs(variable: Variable, problem: Problem) -> bool:
    column = problem.table.by_name.get(variable.name)
    if column is None or column.kind != "number" or column.cell_units or variable.classes:
        return False
    reading = next(each for each in problem.columns if each.name == variable.name)
    is_asked = any(
        (choice.option, choice.key) == ("units", variable.name)
        for refusal in problem.refusals
        for choice in refusal.choices
    )
    stored = np.nanmax(column.values) * variable.factor + variable.offset
    same = reading.dimension == variable.dimension and np.isclose(
        reading.maximum or 0, stored, atol=0
    )
    return is_asked or not same


def _unit(variable: Variable) -> str:
    if variable.offset:
        return variable.unit
    unit = si_unit(variable.dimension)
    return unit if variable.factor == 1 else f"{variable.factor:.14e} ({unit})"

"""The runs that can be done: the materials at hand, with each knob somewhere in its range."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from ..base.arrays import Flags, Floats
from ..base.notation import listed
from ..base.notice import Notice
from ..base.sample import Sample, Variable
from ..errors import InputError
from ..fluids.lookup import MARGIN, PRESSURE_MARGIN
from ..inference import rules
from ..inference.model.design import design_of
from ..law.result import Law
from ..law.values import beyond_text, check_names, in_own_unit, typed_value
from ..preparation.new_rows import fluid_of, read_rows
from ..preparation.rows import row_list
from ..reading import Column, Table, read_table
from .limits import Limits, within_limits
from .ranges import TypedRange, split_range, split_steps, values_in

_DRAWN, _OFFERED = 12_000, 3_000
# The rows that a notice names are random runs, which the user never sees.
_ROWS = re.compile(r"^In data rows? (?:[\d,…]+ |and )+")


class Feasible(NamedTuple):
    """runs: a column for each setting, in its own unit, and for each text, as the fluid's name.

    x: (runs, inputs) in SI. even: (runs,) true for those that sample the ranges evenly; the others
    favour the ends. together: the columns that are taken from the rows of the table.
    """

    runs: pd.DataFrame
    x: Floats
    even: Flags
    together: list[str]
    notices: list[Notice]


def feasible_runs(
    law: Law,
    sample: Sample | None,
    ranges: Mapping[str, TypedRange],
    levels: Any,
    limits: Limits,
    seed: int,
) -> Feasible:
    """Different random runs. Each takes a row of the table, and one from each list of levels."""
    random, lists = np.random.default_rng(seed), _read_levels(law, levels)
    given = [*ranges, *(name for each in lists for name in each)]
    for name in {each for each in given if given.count(each) > 1}:
        raise InputError(f"{name} stands twice among the ranges and the levels. Give it once.")
    ends = {name: _ends(law, _setting(law, name), typed) for name, typed in ranges.items()}
    rows, notices = _table_rows(law, sample, given) if sample else (pd.DataFrame([{}]), [])
    words = [pd.DataFrame({name: values}) for name, values in known_words(law).items()]
    columns: dict[str, pd.Series] = {}
    for each in (*words, rows, *lists):
        columns |= each.iloc[random.integers(len(each), size=_DRAWN)].reset_index(drop=True)
    runs = pd.DataFrame(columns, index=range(_DRAWN))

    even = random.uniform(size=_DRAWN) < 0.5
    chance_of_end = np.where(even, 0, random.uniform(size=_DRAWN))
    fluid = fluid_of(law.inputs)
    fluids = runs.groupby(runs.get(fluid and fluid.column, np.zeros(_DRAWN))).indices
    for name, variable in settings_of(law).items():
        if name in ends or (name not in runs and variable.constant is None):
            shares, chances = random.uniform(size=(2, _DRAWN))
            shares = np.where(chances < chance_of_end, shares.round(), shares)
            for word, places in fluids.items():
                low, high = ends.get(name) or _seen_ends(law, name, word)
                runs.loc[places, name] = values_in(variable, low, high, shares[places])

    # What is derived from other settings follows them, unless the user sets it.
    inputs = [replace(each, sources=()) if each.name in given else each for each in law.inputs]
    read = read_rows(Table("the plan", tuple(_column(runs[name]) for name in runs)), inputs)
    faults = [_ROWS.sub("", each.message) for each in read.notices if each.code == "fluid_unusable"]
    if not read.usable.any():
        raise InputError(
            f"No run has all its inputs. {faults[0] if faults else 'Check the ranges.'}"
        )
    for variable, values in zip(inputs, read.x.T, strict=True):
        if variable.definition:
            runs[variable.name] = in_own_unit(values, variable)
    kept = np.flatnonzero(within_limits(law, limits, read.x) & ~runs.duplicated())[:_OFFERED]
    notices += [Notice("fluid_unusable", f"Left out of the plan: {each}") for each in faults[:1]]
    region = even[kept] if even[kept].any() else ~even[kept]
    return Feasible(runs.iloc[kept], read.x[kept], region, list(rows), notices)


def settings_of(law: Law) -> dict[str, Variable]:
    """What can be set, by name: the inputs, with a fluid's state in place of its properties."""
    groups = (each.sources if each.lookup else (each,) for each in law.inputs)
    return {each.name: each for group in groups for each in group}


def known_words(law: Law) -> dict[str, list[str]]:
    """The text columns that the law needs, with the values that it has seen."""
    words = {category.name: list(category.factors) for category in law.model.categories}
    if (fluid := fluid_of(law.inputs)) and fluid.fluid is None:
        words[fluid.column] = [grid.name for grid in fluid.grids]
    return words


def _setting(law: Law, name: str) -> Variable:
    if any(each.lookup and each.name == name for each in law.inputs):
        raise InputError(
            f"{name} follows from the fluid and its state. Set those, or limit {name}."
        )
    check_names([name], settings_of(law).values())
    return settings_of(law)[name]


def _table_rows(law: Law, sample: Sample, given: list[str]) -> tuple[pd.DataFrame, list[Notice]]:
    """The table's materials and specimens: the inputs that a series holds or that have few values.

    What is `given` is left out, and so is the name of a material that it alters. A notice says so.
    """
    factors, few = design_of(sample, law).factors, min(rules.FEW_VALUES, len(sample.y) / 2)
    kept = {name for factor in factors for name in factor.held}
    kept |= {n for n, x in zip(sample.names, sample.x.T, strict=True) if len(np.unique(x)) <= few}
    kept -= {each.name for each in law.inputs if each.lookup or each.constant is not None}
    kept |= {f.names[0] for f in factors if f.named and f.held and set(f.held).isdisjoint(given)}
    kept = kept.union(known_words(law)).difference(given)
    notices = []
    for held in (set(factor.held) for factor in factors):
        if (own := held.intersection(given)) and held & kept:
            message = (
                f"In the table, {listed(sorted(held))} go together. Setting {listed(sorted(own))} "
                "apart may give a material that does not exist. If so, list whole materials."
            )
            notices.append(Notice("material_altered", message))
    columns = {each.name: np.array(each.values)[each.codes] for each in sample.labels}
    columns |= {v.name: in_own_unit(x, v) for v, x in zip(law.inputs, sample.x.T, strict=True)}
    return pd.DataFrame(columns).filter([name for name in columns if name in kept]), notices


def _read_levels(law: Law, levels: Any) -> list[pd.DataFrame]:
    """A frame for each list of what could be had."""
    if isinstance(levels, Mapping):
        return [_steps(law, name, steps) for name, steps in levels.items()]
    if isinstance(levels, list | tuple):
        names = [each.keys() for each in levels if isinstance(each, Mapping)]
        if names[1:] and names == names[:1] * len(levels):  # The rows of one table.
            return _read_levels(law, pd.DataFrame(levels))
        return [frame for each in levels for frame in _read_levels(law, each)]
    return [] if levels is None else [_listed_rows(law, read_table(levels))]


def _steps(law: Law, name: str, steps: Any) -> pd.DataFrame:
    steps = split_steps(steps) if isinstance(steps, str) else np.ravel(steps).tolist()
    if not steps:
        raise InputError(f"The levels of {name} are empty. List the values that it can take.")
    if name in known_words(law):
        return pd.DataFrame({name: map(str, steps)})
    variable = _setting(law, name)
    return pd.DataFrame({name: [in_own_unit(typed_value(s, variable), variable) for s in steps]})


def _listed_rows(law: Law, table: Table) -> pd.DataFrame:
    words = [c for c in table.columns if c.kind != "number" and c.name not in settings_of(law)]
    frame = pd.DataFrame({each.name: map(each.cell, range(table.rows)) for each in words})
    for variable in (_setting(law, each.name) for each in table.columns if each not in words):
        rows = read_rows(table, [replace(variable, constant=None, sources=())])
        if not rows.usable.all():
            raise InputError(
                f"In {row_list(~rows.usable)} of {table.name}, {variable.name} has no value that "
                "the law can take. Correct it, or remove the row."
            )
        frame[variable.name] = in_own_unit(rows.x[:, 0], variable)
    return frame


def _ends(law: Law, variable: Variable, typed: TypedRange) -> tuple[float, float]:
    """Those of a range, in SI."""
    is_pair = not isinstance(typed, str) and np.shape(typed) == (2,)
    texts: Any = typed if is_pair else split_range(variable.name, typed)
    low, high = (typed_value(end, variable) for end in texts)
    if low > high:
        raise InputError(
            f"The range of {variable.name} runs from {texts[0]} down to {texts[1]}. Swap its ends."
        )
    for part in (each for each in law.model.differences if each.base is None):
        if law.inputs[part.place] == variable and part.beyond(np.array([low, high])).any():
            raise InputError(f"In part of its range, {beyond_text(law, part)} Narrow the range.")
    return low, high


def _seen_ends(law: Law, name: str, fluid: object) -> tuple[float, float]:
    """A setting's range in the table, in SI. That of a state is the one of the `fluid`, if seen."""
    for each in law.inputs:
        if each.lookup and name in (names := [source.name for source in each.sources]):
            grids = [grid for grid in each.lookup.grids if grid.name == fluid] or each.lookup.grids
            states = np.array([(grid.kelvins, grid.pascals) for grid in grids])
            t, p = np.stack([states[..., 0].min(axis=0), states[..., 1].max(axis=0)], axis=1)
            if name == names[0]:
                return min(t[0] + MARGIN, 2 * t[0]), t[1] - MARGIN
            return p[0] / (1 - PRESSURE_MARGIN), p[1] / (1 + PRESSURE_MARGIN)
    return law.input_ranges[[each.name for each in law.inputs].index(name)]


def _column(values: pd.Series) -> Column:
    name = str(values.name)
    if pd.api.types.is_numeric_dtype(values):
        return Column(name, name, "number", values.to_numpy(float))
    text = pa.array(values.tolist(), pa.large_string())
    return Column(name, name, "text", np.full(len(values), np.nan), text=text)

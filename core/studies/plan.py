"""The inputs of an experiment: the rows of a table, or runs drawn from planned ranges."""

from collections.abc import Mapping
from dataclasses import dataclass
from hashlib import sha256
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.notice import Notice
from ..base.sample import Sample, Variable
from ..errors import InputError
from ..generation import draw_inputs
from ..law.result import Law
from ..law.values import check_names
from ..planning.ranges import Range, TypedRange, read_range
from ..preparation import Problem, prepare
from ..preparation.expression import parse_expression
from ..preparation.new_rows import read_rows
from ..reading import READING, read_table
from .supposed import split_equation

# An analysis fits fewer rows than this, so more would only slow each run.
MOST_ROWS = 20_000


@dataclass(frozen=True, eq=False)
class Plan:
    """ends: (inputs, 2) the lowest and highest of each, in SI. x: (rows, inputs) of a table."""

    inputs: tuple[Variable, ...]
    ends: Floats
    x: Floats | None
    notices: tuple[Notice, ...]

    def draw(self, runs: int, sampling: Any, random: np.random.Generator) -> Floats:
        """(runs, inputs). A range that includes zero has no logarithm, and is drawn uniformly."""
        columns = []
        for low, high in self.ends:
            kind: Any = "uniform" if sampling == "log-uniform" and low <= 0 <= high else sampling
            columns.append(draw_inputs(runs, [(low, high)], kind, seed=random))
        return np.hstack(columns)

    def digest(self) -> str:
        numbers = self.ends if self.x is None else self.x
        return sha256(np.ascontiguousarray(numbers, dtype="<f8").data).hexdigest()


def make_plan(
    law: Law | str, table: Any, ranges: Mapping[str, TypedRange], reading: Mapping[str, Any]
) -> Plan:
    """`ranges` win over those of the table, and those over the ones that the law has seen."""
    seen: dict[str, Range] = {}
    notices: tuple[Notice, ...] = ()
    x = None
    if table is not None:
        inputs, x, notices = _table_inputs(law, table, reading)
        seen = {v.name: Range(v, c.min(), c.max()) for v, c in zip(inputs, x.T, strict=True)}
        if len(x) > MOST_ROWS:
            message = f"The study used {MOST_ROWS:,} of the {len(x):,} rows, drawn at random."
            notices += (Notice("study_thinned", message),)
            x = x[np.sort(np.random.default_rng(0).choice(len(x), MOST_ROWS, replace=False))]
    elif isinstance(law, Law):
        pairs = zip(law.inputs, law.input_ranges, strict=True)
        seen = {variable.name: Range(variable, *ends) for variable, ends in pairs}
    if shifted := [name for name, each in seen.items() if each.variable.entry == "difference"]:
        raise InputError(
            f"{shifted[0]} has an origin or changes sign, which this study cannot simulate. Put "
            "its magnitude from that origin in its place, as a derived column."
        )
    if isinstance(law, Law):
        check_names(ranges, law.inputs)
    for name, typed in ranges.items():
        seen[name] = read_range(name, typed, seen[name].variable if name in seen else None)
        notices += seen[name].notices
    if not 1 <= len(seen) <= 50:
        raise InputError(
            f"The experiment has {len(seen)} inputs. Give a table, or from 1 to 50 ranges such "
            "as U = 0.1 to 5 m/s."
        )
    ends = np.array([(each.low, each.high) for each in seen.values()])
    return Plan(tuple(each.variable for each in seen.values()), ends, x, notices)


def _table_inputs(
    law: Law | str, table: Any, reading: Mapping[str, Any]
) -> tuple[tuple[Variable, ...], Floats, tuple[Notice, ...]]:
    """The table need not hold the output: its runs may be yet to come."""
    if isinstance(table, Problem | Sample):
        sample = table if isinstance(table, Sample) else table.sample
        if isinstance(law, Law) and _kinds(law.inputs) != _kinds(sample.inputs):
            raise InputError("The table has other inputs than the law. Leave the table out.")
        return sample.inputs, sample.x, ()
    options = dict(reading)
    table = read_table(table, **{k: options.pop(k, None) for k in READING})
    if isinstance(law, Law):
        rows = read_rows(table, law.inputs, options.get("units"))
        if rows.usable.sum() < 8:
            raise InputError(f"{table.name} has {rows.usable.sum()} usable rows. Give at least 8.")
        return law.inputs, rows.x[rows.usable], rows.notices
    output, expression = split_equation(law)
    names = [column.name for column in table.columns]
    names += [*options.get("derived", ()), *options.get("constants", ())]
    if output:
        options["output"] = output
    if output and output not in names:
        used = parse_expression(expression, names).names()
        options["derived"] = {**options.get("derived", {}), output: expression}
        options["roles"] = dict.fromkeys(used, "input") | dict(options.get("roles", {}))
    sample = prepare(table, **options).sample
    return sample.inputs, sample.x, sample.notices


def _kinds(inputs: tuple[Variable, ...]) -> list[tuple[Any, ...]]:
    return [(variable.name, variable.dimension, variable.entry) for variable in inputs]

"""An empty table to fill in, with runs that vary each group independently of the others."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.optimize import lsq_linear

from ..base.arrays import Floats
from ..base.notation import listed
from ..base.notice import Notice
from ..base.sample import Entry, Variable, log_inputs
from ..errors import InputError
from .buckingham import GroupSet
from .ranges import Range, TypedRange, header, read_range, tidy, values_in

MOST_RUNS = 500
_RUNS_A_GROUP = 30
_TIED = 0.3
# The share of its full range over which each group is spread, the widest first.
_SHARES = (1.0, 0.8, 0.6, 0.45, 0.3, 0.2)
# How strongly a run keeps to random settings, which lets the scale be told from the groups.
_PULL = 0.02


@dataclass(frozen=True, eq=False)
class Plan:
    """`table` has a column for each input, in its own unit, and an empty one for the output."""

    table: pd.DataFrame
    notices: tuple[Notice, ...]


def plan_runs(
    groups: GroupSet, ranges: Mapping[str, TypedRange], *, runs: int | None = None, seed: int = 0
) -> Plan:
    """Runs within the ranges, spread evenly over the logarithms of the groups.

    Args:
        groups: what `find_groups` returned.
        ranges: for each input, such as "0.1 to 5 m/s", (1, 10) in its own unit, or one value.
        runs: how many; by default 30 for each group.
        seed: the same seed gives the same runs.

    Example:
        found = find_groups({"T": "s", "L": "m", "g": "m/s^2"}, output="T")
        plan_runs(found, {"L": "0.1 to 2", "g": 9.81}).table.to_csv("runs.csv", index=False)
    """
    names = [each.name for each in groups.inputs]
    if odd := set(names).symmetric_difference(ranges):
        raise InputError(
            f"Give a range or a value for each of {listed(names)}, and for nothing else. That "
            f"fails for {listed(sorted(odd))}."
        )
    runs = min(_RUNS_A_GROUP * max(len(groups.groups), 1), MOST_RUNS) if runs is None else runs
    if not (
        isinstance(runs, int) and 2 < runs <= MOST_RUNS and isinstance(seed, int) and seed >= 0
    ):
        raise InputError(f"Ask for 3 to {MOST_RUNS} runs, with a seed that is not negative.")
    found = [_range(each, ranges[each.name]) for each in groups.inputs]
    ends = np.array([[each.low, each.high] for each in found]).T
    low, high = log_inputs([each.variable for each in found], ends)
    powers = np.array([[g.exponents.get(name, 0) for name in names] for g in groups.groups])
    # In each input's range, as -1 to 1; then each group's own range is -1 to 1 too.
    slopes = powers.reshape(-1, len(names)) * (high - low)
    varies = np.abs(slopes).sum(axis=1) > 0
    slopes = slopes[varies] / np.abs(slopes[varies]).sum(axis=1, keepdims=True)
    settings, tie = _settings(slopes, runs, np.random.default_rng(seed))
    table = {
        header(each.variable): tidy(values_in(each.variable, each.low, each.high, shares))
        for each, shares in zip(found, (1 + settings.T) / 2, strict=True)
    }
    if groups.output:
        table[header(groups.output)] = np.full(runs, np.nan)
    notices = [
        Notice("group_fixed", f"{group.text} cannot vary, since its inputs are held fixed.")
        for group, flag in zip(groups.groups, varies, strict=True)
        if not flag
    ]
    if tie > _TIED:
        message = (
            f"Within these ranges the groups cannot vary independently: two stay correlated by "
            f"{tie:.2f}. Vary more of the inputs, or widen their ranges."
        )
        notices.append(Notice("groups_tied", message))
    return Plan(pd.DataFrame(table), tuple(notices))


def _range(variable: Variable, typed: TypedRange) -> Range:
    """A pure number, such as an angle, is a group by itself, so its range may reach zero."""
    entry: Entry = "log" if variable.dimension else "linear"
    found = read_range(variable.name, typed, replace(variable, entry=entry))
    return replace(found, variable=variable) if found.low > 0 else found


def _settings(slopes: Floats, runs: int, random: np.random.Generator) -> tuple[Floats, float]:
    """(runs, inputs) from -1 to 1, and the largest correlation between two groups."""
    count, inputs = slopes.shape
    free = _latin(runs, inputs, random)
    if not count:
        return free, 0.0
    targets = _latin(runs, count, random)
    if runs > count > 1:  # Ranks of columns that are made uncorrelated.
        ranks = np.linalg.qr(targets - targets.mean(axis=0))[0].argsort(axis=0).argsort(axis=0)
        targets = 2 * ranks / (runs - 1) - 1
    system, tried = np.vstack([slopes, _PULL * np.eye(inputs)]), []
    for share in _SHARES:
        wanted = np.hstack([share * targets, _PULL * free])
        settings = np.array([lsq_linear(system, each, (-1, 1), "bvls").x for each in wanted])
        ties = np.abs(np.corrcoef(slopes @ settings.T) - np.eye(count))
        tried.append((settings, float(ties.max())))
        if tried[-1][1] <= _TIED / 2:
            break
    best = min(tried, key=lambda each: each[1])
    return best if best[1] <= _TIED else tried[0]


def _latin(runs: int, columns: int, random: np.random.Generator) -> Floats:
    """Each column has the same even steps from -1 to 1, in an order of its own."""
    return np.column_stack([random.permutation(np.linspace(-1, 1, runs)) for _ in range(columns)])

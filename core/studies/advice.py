"""What the studies of exact recovery say of one table. docs/how-much-data.md has their figures."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..base.arrays import Floats
from ..base.notation import listed
from ..base.sample import Sample, Variable
from ..law.discovery import Discovery
from ..law.result import Law

# Rows from which most laws were recovered exactly and called clear, for 1, 2, … groups.
ROWS_NEEDED = (30, 60, 120, 400, 400)
_NARROW = 2.0
_CORRELATED = 0.95
_FEW_LEVELS = 2
_MANY_INPUTS = 15
_ROWS_PER_INPUT = 5
_ROWS_LOOKED_AT = 20_000
_MOST_NAMED = 6


def advise(subject: Discovery | Sample | Law) -> tuple[str, ...]:
    """Plain sentences on whether the data is enough, and what would help.

    A Law alone shows neither levels nor correlations, and a Sample alone no count of groups.
    """
    law = subject.law if isinstance(subject, Discovery) else subject
    sample = subject.sample if isinstance(subject, Discovery) else subject
    groups = len(law.groups) if isinstance(law, Law) and law.verdict != "no_law" else None
    if isinstance(sample, Law):
        rows, ends = sample.rows_used, np.array(sample.input_ranges)
        weaknesses = [*_ranges(sample.inputs, ends)]
    else:
        part = sample.thinned(_ROWS_LOOKED_AT)
        rows = len(sample.y)
        if part is sample:
            rows = len(np.unique(np.column_stack([part.x, part.y]), axis=0))
        ends = np.column_stack([sample.x.min(axis=0), sample.x.max(axis=0)])
        weaknesses = [*_ranges(sample.inputs, ends), *_correlation(part), *_levels(part)]
    weaknesses += _spare(len(sample.inputs), rows)
    return (_near(rows) if sample.output.classes else _rows(rows, groups), *weaknesses)


def _near(rows: int) -> str:
    return (
        f"There are {rows:,} distinct rows. For an outcome only those near a boundary count: 400 "
        "spread at random were enough for one or two groups. Planned runs go to the boundaries."
    )


def _rows(rows: int, groups: int | None) -> str:
    enough = sum(rows >= needed for needed in ROWS_NEEDED)
    have = f"There are {rows:,} distinct rows"
    if groups is not None and groups > len(ROWS_NEEDED):
        return f"{have}. The studies go no further than {_groups(len(ROWS_NEEDED))}."
    if groups == 0 and not enough:
        return f"{have}. A group took about {ROWS_NEEDED[0]} to show, so one could go unseen here."
    if enough < (wanted := groups or 1):
        return (
            f"{have}, and {_groups(wanted)} usually took about {ROWS_NEEDED[wanted - 1]} at 2 % "
            "noise. Add runs."
        )
    sentence = f"{have}. At 2 % noise, that was usually enough for {_groups(enough)}."
    if enough < len(ROWS_NEEDED):
        sentence += f" A law of {_groups(enough + 1)} took about {ROWS_NEEDED[enough]}."
    return sentence


def _groups(count: int) -> str:
    return "one group" if count == 1 else f"{count} groups"


def _ranges(inputs: Sequence[Variable], ends: Floats) -> Iterator[str]:
    sizes = {
        variable.name: np.sort(np.abs(pair))
        for variable, pair in zip(inputs, ends, strict=True)
        if variable.logged and pair[0] != pair[1]
    }
    narrow = [name for name, (low, high) in sizes.items() if high < _NARROW * low]
    if 2 * len(narrow) > len(sizes):
        yield (
            f"{_named(narrow)} {'vary' if narrow[1:] else 'varies'} by less than a factor of "
            f"{_NARROW:g}. Over so narrow a range any curve looks straight, and two groups can "
            "pass for one, their product. Widen the ranges, to a factor of 4 if you can."
        )


def _correlation(sample: Sample) -> Iterator[str]:
    varying = np.flatnonzero(np.ptp(sample.x, axis=0))
    if len(varying) < 2:
        return
    logs = sample.logs()[:, varying]
    with np.errstate(all="ignore"):
        matrix = np.nan_to_num(np.corrcoef(logs / np.abs(logs).max(axis=0), rowvar=False))
    names = [sample.names[i] for i in varying]
    pairs = np.argwhere(np.triu(np.abs(matrix), 1) >= _CORRELATED)
    if texts := [f"{names[first]} with {names[second]}" for first, second in pairs]:
        yield (
            f"Some inputs vary almost together: {_named(texts)}. Recovery fell off where all the "
            f"inputs were correlated by {_CORRELATED:g} or more. Add runs that change one and not "
            "the other."
        )


def _levels(sample: Sample) -> Iterator[str]:
    levels = np.array([len(np.unique(column)) for column in sample.x.T])
    few = [name for name, count in zip(sample.names, levels, strict=True) if count == _FEW_LEVELS]
    if 2 * len(few) > (levels > 1).sum():
        yield (
            f"{_named(few)} {'take' if few[1:] else 'takes'} only two values. Three or more "
            "levels, spread over the range, did better."
        )


def _spare(inputs: int, rows: int) -> Iterator[str]:
    if inputs >= _MANY_INPUTS and rows < _ROWS_PER_INPUT * inputs:
        yield (
            f"There are {inputs} inputs for {rows} rows. Each one that plays no part makes the "
            "search harder: leave out those that cannot matter, or add rows."
        )


def _named(names: Sequence[str]) -> str:
    more = [f"{len(names) - _MOST_NAMED} more"] if len(names) > _MOST_NAMED else []
    return listed([*names[:_MOST_NAMED], *more])

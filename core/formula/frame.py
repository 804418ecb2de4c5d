"""The numbers that a formula relates: its left side, and those that it is a function of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import prod

import numpy as np

from ..base.arrays import Floats
from ..base.notation import group_symbol, simple_fraction
from ..base.sample import Sample
from ..law.model import Model
from ..law.numbers import Number, Numbers
from .snapping import significant
from .target import COMPUTED, EXACT, Target

Powers = list[tuple[Number, float]]


@dataclass(frozen=True, eq=False)
class Frame:
    """The output is `factors[0]` × the product `rows[0]` × a form in the groups.

    Group i is `factors[1 + i]` × the product `rows[1 + i]`. The rows are powers of the inputs.
    left: the output's number, or None where the output itself stands on the left.
    spellings: the rows as powers of numbers; the first without `left`, and empty if that is None.
    """

    rows: Floats
    factors: Floats
    left: Number | None
    spellings: list[Powers]

    def target(self, target: Target, sample: Sample, model: Model) -> Target:
        """The rows of a target for the `model`, in this frame. Signed groups stay as they are."""
        logs = model.magnitudes(sample.logs())
        design = logs @ self.rows.T + np.log(self.factors)
        ratio = np.exp(logs @ (model.scale - self.rows[0])) / self.factors[0]
        design[:, 0] = 1.0
        for group in target.signs:
            design[:, 1 + group] = target.design[1 + group]
        angles = tuple(
            group
            for group, row in enumerate(self.rows[1:])
            if np.count_nonzero(row) == 1 and np.log(0.3) < design[:, 1 + group].max() < np.log(13)
        )
        z, weights = target.z * ratio, target.weights / ratio
        return replace(target, design=design.T.copy(), angles=angles, z=z, weights=weights)


def plain_numbers(sample: Sample, model: Model) -> Numbers:
    """For a law that has none: its groups as Π₁, Π₂, ..., and its output over its scale."""

    def number(symbol: str, row: Sequence[float]) -> Number:
        return Number(symbol, None, "", {n: e for n, e in zip(sample.names, row, strict=True) if e})

    count = len(model.groups)
    groups = tuple(number(group_symbol(i, count), row) for i, row in enumerate(model.groups))
    scaled = number("", [-power for power in model.scale])
    return Numbers(scaled, groups, scaled, groups)


def frame_of(sample: Sample, model: Model, numbers: Numbers, error: float) -> Frame:
    """That of `numbers.scaled` and `numbers.groups`.

    Estimated exponents get the fewest digits that move no row by much of the relative `error`.
    A computed table may have a formula that is far more accurate than the fitted curve.
    """
    logs = model.magnitudes(sample.logs())
    exact = _frame(sample, numbers, 15)
    allowed = 0.05 * error if error > COMPUTED else EXACT
    for digits in range(3, 15):
        short = _frame(sample, numbers, digits)
        if (logs @ (short.rows - exact.rows).T).std(axis=0).max() < allowed:
            return short
    return exact


def _frame(sample: Sample, numbers: Numbers, digits: int) -> Frame:
    def short(power: float) -> float:
        return power if simple_fraction(power) else significant(power, digits)

    def row(exponents: Mapping[str, float]) -> Floats:
        return np.array([short(exponents.get(name, 0.0)) for name in sample.names])

    assert numbers.scaled is not None
    spellings = [
        [(part, short(power)) for part, power in numbers.parts_of(each)]
        for each in (numbers.scaled, *numbers.groups)
    ]
    rows = np.array([sum(p * row(part.exponents) for part, p in each) for each in spellings])
    factors = np.array([prod(part.factor**p for part, p in each) for each in spellings])
    rows[0], factors[0] = -rows[0], 1 / factors[0]
    left = numbers.output if numbers.scaled.parts else None
    spellings[0] = [(part, -power) for part, power in spellings[0][1:]]
    return Frame(rows.round(14) + 0.0, factors, left, spellings)

"""Where the rows of a law lay, and which new cases lie beyond them."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from ..base.arrays import Flags, Floats
from ..base.notation import listed, product_text
from ..base.sample import log_inputs
from .model import Matrix
from .record import LawRecord
from .values import in_own_unit, outside_ranges

# How far a case may pass the rows, as a share of their range; and along a power law's only number.
_MARGIN, _NARROW_MARGIN = 0.1, 0.01


def ranges_of(values: Floats) -> tuple[tuple[float, float], ...]:
    """The lowest and the highest value of each column."""
    return tuple(zip(values.min(axis=0).tolist(), values.max(axis=0).tolist(), strict=True))


def cloud_of(law: LawRecord, logs: Floats) -> Matrix:
    """A law's `cloud`, from (rows, inputs) `logs`: along their principal axes and the diagonals."""
    values = _coordinates(law, logs)[1]
    if not values.size or len(law.groups) == 1:
        return ()
    variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(values.T)))
    axes = (axes / np.sqrt(variances.clip(1e-12))).T
    ways = np.array([*axes, *(a + s * b for a, b in combinations(axes, 2) for s in (1, -1))])
    return tuple(map(tuple, np.hstack([ways, ranges_of(values @ ways.T)]).tolist()))


def _coordinates(law: LawRecord, logs: Floats) -> tuple[list[str], Floats]:
    """The names and (rows, any) logarithms of the groups, or of a power law's numbers."""
    if law.groups or not law.numbers:
        return [product_text(each.written) for each in law.groups], law.model.log_groups(logs)
    numbers = law.numbers.governing
    powers = [[each.exponents.get(v.name, 0) for each in numbers] for v in law.inputs]
    return [each.symbol for each in numbers], law.model.magnitudes(logs) @ np.array(powers)


def extrapolations(law: LawRecord, logs: Floats) -> Iterator[tuple[str, Flags]]:
    """Each way to lie beyond the table, in words, and which of (rows, inputs) `logs` do so.

    An input that stands in a group may take any value that keeps the groups among those seen.
    """
    model, (names, values) = law.model, _coordinates(law, logs)
    signed, outside = model.signed_groups(law.inputs), outside_ranges(law, model.log_groups(logs))
    for index, ends in enumerate(np.array(law.ranges)):
        shown = ends if index in signed else np.exp(ends.clip(max=700))
        yield _outside(names[index], shown), outside[:, index]
    if law.cloud:
        cloud = np.array(law.cloud)
        share = _MARGIN if names[1:] else _NARROW_MARGIN
        flags = _beyond(values @ cloud[:, :-2].T, cloud[:, -2], cloud[:, -1], share).any(axis=1)
        subject = f"the combination of {listed(names)}" if names[1:] else names[0]
        yield f"{subject} lies outside what was seen", flags & (outside.sum(axis=1) == 0)
    for place, variable in enumerate(law.inputs):
        if model.scale[place] and not any(group[place] for group in model.groups):
            ends = np.array(law.input_ranges[place])
            flags = _beyond(logs[:, place], *np.sort(log_inputs([variable], ends[:, None])[:, 0]))
            if variable.logged and ends[0] <= 0 <= ends[1]:  # Its logarithm has no lower end.
                flags = _beyond(np.exp(logs[:, place]), 0.0, np.abs(ends).max())
            yield _outside(variable.name, in_own_unit(ends, variable), variable.unit), flags


def _beyond(
    values: Floats, low: Floats | float, high: Floats | float, share: float = _MARGIN
) -> Flags:
    margin = share * (high - low) + 1e-9
    return np.asarray((values < low - margin) | (values > high + margin))


def _outside(name: str, ends: Floats, unit: str = "") -> str:
    text = f"{name} lies outside the range that was seen, {ends[0]:.4g} to {ends[1]:.4g}"
    return text if unit in ("", "1", "-") else f"{text} {unit}"

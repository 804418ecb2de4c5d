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

# How far a case may pass the rows other than along a group, as a share of their range.
_MARGIN = 0.1


def ranges_of(values: Floats) -> tuple[tuple[float, float], ...]:
    """The lowest and the highest value of each column."""
    return tuple(zip(values.min(axis=0).tolist(), values.max(axis=0).tolist(), strict=True))


def cloud_of(log_groups: Floats) -> Matrix:
    """A law's `cloud`: its bounds along the rows' principal axes, and along their diagonals."""
    if log_groups.shape[1] < 2:
        return ()
    variances, axes = np.linalg.eigh(np.cov(log_groups.T))
    axes = (axes / np.sqrt(variances.clip(1e-12))).T
    ways = np.array([*axes, *(a + s * b for a, b in combinations(axes, 2) for s in (1, -1))])
    return tuple(map(tuple, np.hstack([ways, ranges_of(log_groups @ ways.T)]).tolist()))


def extrapolations(law: LawRecord, logs: Floats) -> Iterator[tuple[str, Flags]]:
    """Each way to lie beyond the table, in words, and which of (rows, inputs) `logs` do so.

    An input that stands in a group may take any value that keeps the groups among those seen.
    """
    model, values = law.model, law.model.log_groups(logs)
    signed, outside = model.signed_groups(law.inputs), outside_ranges(law, values)
    names = [product_text(group.written) for group in law.groups]
    for index, (name, ends) in enumerate(zip(names, np.array(law.ranges), strict=True)):
        yield (
            _outside(name, ends if index in signed else np.exp(ends.clip(max=700))),
            outside[:, index],
        )
    if law.cloud:
        cloud = np.array(law.cloud)
        flags = _beyond(values @ cloud[:, :-2].T, cloud[:, -2], cloud[:, -1]).any(axis=1)
        cause = f"{listed(names)} lie far from any combination that was seen"
        yield cause, flags & ~outside.any(axis=1)
    for place, variable in enumerate(law.inputs):
        if model.scale[place] and not any(group[place] for group in model.groups):
            ends = np.array(law.input_ranges[place])
            flags = _beyond(logs[:, place], *np.sort(log_inputs([variable], ends[:, None])[:, 0]))
            if variable.logged and ends[0] <= 0 <= ends[1]:  # Its logarithm has no lower end.
                flags = _beyond(np.exp(logs[:, place]), 0.0, np.abs(ends).max())
            yield _outside(variable.name, in_own_unit(ends, variable), variable.unit), flags


def _beyond(values: Floats, low: Floats | float, high: Floats | float) -> Flags:
    margin = _MARGIN * (high - low) + 1e-9
    return np.asarray((values < low - margin) | (values > high + margin))


def _outside(name: str, ends: Floats, unit: str = "") -> str:
    text = f"{name} lies outside the range that was seen, {ends[0]:.4g} to {ends[1]:.4g}"
    return text if unit in ("", "1", "-") else f"{text} {unit}"

"""A law of two groups as a family of curves: one group runs across, and the other labels them."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..law.model import Link

_MOST_LEVELS, _CURVES = 7, 5
# Values within this share of a group's range are one level of it.
_LEVEL = 0.01


@dataclass(frozen=True, eq=False)
class Curve:
    """At the `value` of the other group: `heights` of the link over `grid`, as in log_groups."""

    value: float
    grid: Floats
    heights: Floats


def family(link: Link, logs: Floats, signed: list[int]) -> tuple[int, list[Curve]]:
    """The group that runs across, and the curves. Each reaches only as far as the rows near it."""
    levels = [_levels(column) for column in logs.T]
    across = int(len(levels[0]) <= _MOST_LEVELS < len(levels[1]))
    across = signed[0] if len(signed) == 1 else across
    other, values = logs[:, 1 - across], levels[1 - across]
    is_logarithm = 1 - across not in signed and np.abs(other).max() < 700
    if len(values) > _MOST_LEVELS:
        values = _round_values(other, is_logarithm)
    nearest = np.abs(other[:, None] - values).argmin(axis=1)
    curves = []
    for number in np.unique(nearest):
        own = logs[nearest == number, across]
        places = np.full((80, 2), values[number])
        places[:, across] = np.linspace(own.min(), own.max(), 80)
        value = np.exp(values[number]) if is_logarithm else values[number]
        curves.append(Curve(float(value), places[:, across], link(places)))
    return across, curves


def _levels(values: Floats) -> Floats:
    """The middle of each cluster; or all values, where a cluster is too wide to be one level."""
    ordered, gap = np.sort(values), _LEVEL * np.ptp(values)
    clusters = np.split(ordered, np.flatnonzero(np.diff(ordered) > gap) + 1)
    if max(np.ptp(each) for each in clusters) > 4 * gap:
        return ordered
    return np.array([np.median(each) for each in clusters])


def _round_values(values: Floats, is_logarithm: bool) -> Floats:
    """Spread evenly over the bulk of the values, with as few digits as keep them so."""
    low, high = np.quantile(values, [0.06, 0.94]).tolist()
    even = np.linspace(low, high, _CURVES)
    for digits in range(1, 16):
        short = np.array(
            [float(f"{v:.{digits}g}") for v in (np.exp(even) if is_logarithm else even)]
        )
        short = np.log(short) if is_logarithm else short
        if np.abs(short - even).max() <= 0.2 * (even[1] - even[0]):
            break
    return np.unique(short)

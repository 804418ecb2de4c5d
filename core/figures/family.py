"""A law of two groups as a family of curves: one group runs across, and the other labels them."""

import numpy as np

from ..base.arrays import Floats

_MOST_LEVELS, _CURVES = 7, 5
# Values within this share of a group's range are one level of it.
_LEVEL = 0.01


def has_levels(values: Floats) -> bool:
    """Whether the rows were taken at a few values of a group."""
    return len(_clusters(values)) <= _MOST_LEVELS


def levels(values: Floats, signed: bool) -> Floats:
    """Where to draw curves, given a column of log groups: at its levels, or else at round values."""
    if has_levels(values):
        return _clusters(values)
    return _round_values(values, not signed and np.abs(values).max() < 700)


def _clusters(values: Floats) -> Floats:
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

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
    """Where to draw curves in a column of log groups: at its levels, or else at round values."""
    if has_levels(values):
        return _clusters(values)
    low, high = np.quantile(values, [0.06, 0.94]).tolist()
    even, step = np.linspace(low, high, _CURVES, retstep=True)
    if signed or np.abs(values).max() > 700:
        return _rounded(even, step)
    return np.log(_rounded(np.exp(even), np.exp(even) * min(step, 1)))


def _clusters(values: Floats) -> Floats:
    """The middle of each cluster; or all values, where a cluster is too wide to be one level."""
    ordered, gap = np.sort(values), _LEVEL * np.ptp(values)
    clusters = np.split(ordered, np.flatnonzero(np.diff(ordered) > gap) + 1)
    if max(np.ptp(each) for each in clusters) > 4 * gap:
        return ordered
    return np.array([np.median(each) for each in clusters])


def _rounded(values: Floats, gaps: Floats | float) -> Floats:
    """The distinct values, each with as few digits as move it by at most a quarter of its gap."""
    units = 10 ** np.floor(np.log10(np.maximum(gaps / 2, 1e-9 * abs(values) + 1e-300)))
    return np.unique(np.round(values / units) * units)

"""Recognising rows that come in series: sweeps on one rig, specimen or material."""

import numpy as np

from ..base.arrays import Floats, Integers

_MOST_SERIES = 60
_ROWS_PER_SERIES = 4


def find_series(logs: Floats) -> Integers:
    """A number for each row's series; all 0 where the rows do not come in series."""
    limit = min(len(np.unique(logs, axis=0)) / _ROWS_PER_SERIES, _MOST_SERIES)
    for series in (_by_levels(logs), _by_sweeps(logs)):
        if 0 < series.max() < limit:
            return series
    return np.zeros(len(logs), dtype=int)


def _by_levels(logs: Floats) -> Integers:
    """The combinations of the inputs that keep to a few narrow levels, as properties do."""
    labels = [np.zeros(len(logs), dtype=int)]
    for column in logs.T:
        ordered = np.sort(column)
        gaps, extent = np.diff(ordered), ordered[-1] - ordered[0]
        wide = gaps > 0.05 * extent
        if 0 < wide.sum() < min(8, len(logs) / 6) and gaps[wide].sum() > 0.7 * extent:
            labels.append(np.searchsorted(ordered[1:][wide], column, side="right"))
    return _combinations(np.column_stack(labels))


def _by_sweeps(logs: Floats) -> Integers:
    """The combinations of the inputs that repeat exactly, less the one that is swept, if any."""
    held = logs[:, [len(np.unique(column)) < _MOST_SERIES for column in logs.T]]
    if held.shape[1] < 2:
        return np.zeros(len(logs), dtype=int)
    if held.shape[1] < logs.shape[1]:
        return _combinations(held)
    options = (_combinations(np.delete(held, swept, axis=1)) for swept in range(held.shape[1]))
    return min(options, key=lambda series: series.max())


def _combinations(columns: Floats | Integers) -> Integers:
    return np.unique(columns, axis=0, return_inverse=True)[1].ravel()

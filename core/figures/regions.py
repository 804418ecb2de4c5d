"""The regions of a map's classes, along its one group or in the plane of its two leading groups."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..law.model import Link

_CELLS = 200
# A cell is shaded if it lies no further than this share of the plot beyond the rows.
_MARGIN = 0.03


@dataclass(frozen=True, eq=False)
class Regions:
    """edges: of the cells along each axis, as in log_groups.

    classes: (cells up, cells across) the likeliest class; NaN where the rows do not reach.
    """

    edges: tuple[Floats, ...]
    classes: Floats


def regions(link: Link, logs: Floats) -> Regions:
    """Groups beyond the second take the values that they typically have at each place."""
    plane = logs[:, :2]
    low, span = plane.min(axis=0), np.ptp(plane, axis=0) + 1e-9
    shares = np.linspace(-_MARGIN, 1 + _MARGIN, _CELLS * (4 if len(low) == 1 else 1) + 1)
    grids = np.meshgrid(*[(shares[1:] + shares[:-1]) / 2] * len(low))
    cells, rows = np.column_stack([each.ravel() for each in grids]), (plane - low) / span
    trend = np.linalg.lstsq(np.column_stack([rows, np.ones(len(rows))]), logs, rcond=None)[0]
    classes = link(cells @ trend[:-1] + trend[-1])
    if len(low) == 2:
        angles = np.linspace(0, 2 * np.pi, 48, endpoint=False)
        ways = np.array([np.cos(angles), np.sin(angles)])
        classes[(cells @ ways > (rows @ ways).max(axis=0) + _MARGIN).any(axis=1)] = np.nan
    edges = tuple(start + size * shares for start, size in zip(low, span, strict=True))
    return Regions(edges, classes.reshape(-1, len(shares) - 1))

"""What a fitted form does without each series in turn, or without each row, to first order."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from ..base.arrays import Floats, Integers

# Fewer series than this give no standard error, and rows are left out in their place.
_FEWEST_SERIES = 3
# Leaving a series out multiplies its miss by at most this: the first order holds no further.
_LARGEST_GROWTH = 3.0


class LeftOut(NamedTuple):
    """half_widths: (values,) of 95 % intervals; infinite for a value that is not determined.

    changes: (rows, values) how the values move when the row, or its series, is left out.
    """

    half_widths: Floats
    changes: Floats


def units_of(series: Integers | None) -> Integers | None:
    """(rows,) the series numbered from 0; None where rows are to be left out in their place."""
    units = None if series is None else np.unique(series, return_inverse=True)[1]
    return units if units is not None and units.max() + 1 >= _FEWEST_SERIES else None


def left_out(jacobian: Floats, residuals: Floats, series: Integers | None) -> LeftOut:
    """`jacobian` is (values, rows). The intervals are the jackknife's."""
    count, sizes = len(jacobian), np.linalg.norm(jacobian, axis=1)
    if not (count and np.isfinite(sizes).all()):
        return LeftOut(np.full(count, np.inf), np.zeros(jacobian.T.shape))
    sizes = np.where(sizes > 0, sizes, 1.0)
    axes, strengths, directions = np.linalg.svd(jacobian / sizes[:, None], full_matrices=False)
    known = strengths > 1e-7 * strengths[0]
    q = directions[known].T
    if (units := units_of(series)) is None:
        leverage = np.minimum(np.sum(q**2, axis=1), 1 - 1 / _LARGEST_GROWTH)
        moves = q * (residuals / (1 - leverage))[:, None]
    else:
        shares = np.zeros((units.max() + 1, q.shape[1], q.shape[1]))
        pulls = np.zeros(shares.shape[:2])
        np.add.at(shares, units, q[:, :, None] * q[:, None, :])
        np.add.at(pulls, units, q * residuals[:, None])
        leverage, turns = np.linalg.eigh(shares)
        kept = np.maximum(1 - leverage, 1 / _LARGEST_GROWTH)
        moves = np.einsum("uij,uj->ui", turns, np.einsum("uji,uj->ui", turns, pulls) / kept)
    changes = moves @ (axes[:, known] / strengths[known]).T / sizes
    units_left = len(moves) - 1
    spread = np.sqrt(np.sum(changes**2, axis=0) * units_left / len(moves))
    half = spread * stdtrit(max(min(units_left, len(residuals) - count), 1), 0.975)
    determined = np.sum(axes[:, known] ** 2, axis=1) > 1 - 1e-6
    by_row = changes if units is None else changes[units]
    return LeftOut(np.where(determined, half, np.inf), by_row)

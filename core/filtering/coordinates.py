"""The coordinates in which the methods see the basis groups and the output."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Integers

# Differences below this share of a value are the rounding of floats.
_ROUNDING = 1e-12
# Variables that are tied but were printed to six digits seem to vary apart by about this share.
_TIED = 1e-5
_WIDE_RATIO = 100.0


@dataclass(frozen=True, eq=False)
class Coordinates:
    """values: (rows, coordinates), centred. to_gamma: (coordinates, basis groups)."""

    values: Floats
    to_gamma: Floats

    @property
    def size(self) -> int:
        return len(self.to_gamma)


def standardised(logs: Floats, vectors: Floats) -> Coordinates:
    """Each basis group that varies, at unit variance."""
    centred = (logs - logs.mean(axis=0)) @ vectors.T
    spread = centred.std(axis=0)
    varies = spread > _ROUNDING * (1 + np.abs(logs).max(axis=0)) @ np.abs(vectors.T)
    to_gamma = np.eye(len(vectors))[varies] / spread[varies, None]
    return Coordinates(centred @ to_gamma.T, to_gamma)


def whitened(logs: Floats, vectors: Floats) -> Coordinates:
    """Uncorrelated combinations at unit variance, without those that never vary.

    Spread is judged per unit of exponent, so the choice of basis does not decide what is tied.
    """
    orthonormal, triangle = np.linalg.qr(vectors.T)
    centred = (logs - logs.mean(axis=0)) @ orthonormal
    left, singular, right = np.linalg.svd(centred, full_matrices=False)
    spread = singular / np.sqrt(len(logs))
    varies = spread > max(_TIED * spread[0], _ROUNDING * (1 + np.abs(logs).max()))
    to_gamma = np.linalg.solve(triangle, right[varies].T / spread[varies]).T
    return Coordinates(left[:, varies] * np.sqrt(len(logs)), to_gamma)


def slice_numbers(output: Floats, slices: int) -> Integers:
    """(rows,) slices of about equal size, numbered from 0. Tied outputs stay in one slice."""
    order = np.argsort(output, kind="stable")
    ordered = output[order]
    steps = np.flatnonzero(np.diff(ordered) > _ROUNDING * np.abs(ordered[1:])) + 1
    if len(steps) >= slices:
        wanted = np.arange(1, slices) * len(output) / slices
        steps = np.unique(steps[np.abs(steps - wanted[:, None]).argmin(axis=1)])
    numbers = np.empty(len(output), dtype=np.int64)
    numbers[order] = np.searchsorted(steps, np.arange(len(output)), side="right")
    return numbers


def compressed(output: Floats) -> Floats | None:
    """A logarithm of an output whose few largest rows would hold all its variance, else None."""
    size = np.abs(output[output != 0])
    if (output > 0).all() or (output < 0).all():
        return np.log(size) if size.max() / _WIDE_RATIO > size.min() else None
    typical = np.median(size)
    return np.arcsinh(output / typical) if size.max() / _WIDE_RATIO > typical else None

"""Inverses of positive definite matrices, each with the logarithm of its determinant."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg.lapack import dpotrf, dpotri

from ...base.arrays import Floats, diagonal_of

# A smaller matrix is inverted sooner than it is taken apart.
_SMALL = 64


def inverted(normal: Floats) -> tuple[Floats, float]:
    if not normal.size:
        return normal, 0.0
    root, failed = dpotrf(normal, lower=True)
    if failed:  # Rounding has made it indefinite.
        sizes, axes = np.linalg.eigh(np.nan_to_num(normal))
        sizes = np.maximum(sizes, 1e-14 * abs(sizes[-1]) + 1e-100)
        return axes / sizes @ axes.T, float(np.log(sizes).sum())
    half = dpotri(root, lower=True)[0]
    inverse = np.add(half, half.T, order="C")
    diagonal_of(inverse)[:] = half.diagonal()
    return inverse, 2 * float(np.log(root.diagonal()).sum())


class LevelBlocks:
    """The inverse of a matrix that couples only the one or two `effects` of each level.

    Its rows are the first effect of every level, and then the second.
    """

    def __init__(self, normal: Floats, effects: int) -> None:
        diagonal = normal.diagonal().reshape(effects, -1)
        determinants, self._blocks = diagonal[0], np.ones((1, *diagonal.shape))
        if effects == 2:
            (first, second), both = diagonal, normal.diagonal(diagonal.shape[1])
            # Their difference can cancel.
            determinants = np.maximum(first * second - both**2, 1e-14 * first * second)
            self._blocks = np.array([[second, -both], [-both, first]])
        self._blocks /= determinants
        self.log_determinant = float(np.log(determinants).sum())

    def times(self, columns: Floats) -> Floats:
        parts = columns.reshape(*self._blocks.shape[1:], -1)
        return np.einsum("abl,blm->alm", self._blocks, parts).reshape(columns.shape)

    def add_to(self, matrix: Floats) -> None:
        """The matrix must be contiguous."""
        np.einsum("albl->abl", matrix.reshape(2 * self._blocks.shape[1:]))[:] += self._blocks


def inverted_by_levels(normal: Floats, factors: Sequence[tuple[int, int]]) -> tuple[Floats, float]:
    """The matrix ends in these factors, as (levels, effects), which are eliminated from the last.

    Each must be made of level blocks once those after it are gone.
    """
    if not factors:
        return inverted(normal)
    levels, effects = factors[-1]
    start = len(normal) - levels * effects
    if start and len(normal) < _SMALL:
        return inverted(normal)
    blocks = LevelBlocks(normal[start:, start:], effects)
    if not start:
        inverse = np.zeros_like(normal)
        blocks.add_to(inverse)
        return inverse, blocks.log_determinant
    leaning = blocks.times(normal[start:, :start])
    rest = normal[:start, :start] - normal[:start, start:] @ leaning
    inverse = np.empty_like(normal)
    inverse[:start, :start], log_determinant = inverted_by_levels(rest, factors[:-1])
    side = -leaning @ inverse[:start, :start]
    corner = -side @ leaning.T
    blocks.add_to(corner)
    inverse[start:, :start], inverse[:start, start:], inverse[start:, start:] = side, side.T, corner
    return inverse, log_determinant + blocks.log_determinant

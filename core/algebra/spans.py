"""Geometry of row spans. With several groups only their span is determined."""

from itertools import combinations
from math import comb

import numpy as np

from ..base.arrays import Floats, Integers


def orthonormal(rows: Floats) -> Floats:
    """The orthonormal rows nearest to `rows`, (..., k, m). A lost rank is filled arbitrarily."""
    if not rows.size:
        return np.array(rows, dtype=float)
    left, _, right = np.linalg.svd(rows, full_matrices=False)
    return left @ right


def complement(rows: Floats) -> Floats:
    """Orthonormal rows that span what the independent `rows` do not."""
    if not rows.size:
        return np.eye(rows.shape[1])
    return np.linalg.svd(rows)[2][len(rows) :]


def beside(rows: Floats | Integers, span: Floats | Integers) -> Floats:
    """The part of each row that lies outside a span, whose own rows need not be independent."""
    return np.asarray(rows - rows @ np.linalg.pinv(span, rtol=1e-10) @ span, dtype=float)


def largest_angle(a: Floats, b: Floats) -> float:
    """The largest principal angle between two row spans, in degrees; 90 if their sizes differ."""
    a, b = np.atleast_2d(np.asarray(a, dtype=float)), np.atleast_2d(np.asarray(b, dtype=float))
    if a.shape != b.shape:
        return 90.0
    if not a.size:
        return 0.0
    a, b = orthonormal(a), orthonormal(b)
    sine = float(np.linalg.norm(a - a @ b.T @ b, 2))
    return float(np.degrees(np.arcsin(min(sine, 1.0))))


def leading_columns(rows: Floats, clear: float = 0.25) -> list[int]:
    """The first columns that are clearly independent: for one row, its first clear entry."""
    rest, columns = orthonormal(rows), []
    for _ in range(len(rows)):
        sizes = np.linalg.norm(rest, axis=0)
        columns.append(int(np.argmax(sizes >= clear * sizes.max())))
        taken = rest[:, columns[-1]] / sizes[columns[-1]]
        rest = rest - np.outer(taken, taken @ rest)
    return columns


def on_columns(rows: Floats, columns: list[int]) -> Floats:
    """The basis of the same span that is the identity on `columns`."""
    return np.linalg.pinv(rows[:, columns]) @ rows


def sparsest_columns(rows: Floats) -> list[int]:
    """The columns on which to reduce a span so that it has the fewest clear entries."""
    size, width = rows.shape
    first = leading_columns(rows)
    if size == 1 or comb(width, size) > 500:
        return first
    rows = orthonormal(rows)
    options = np.array([sorted(first), *combinations(range(width), size)])
    blocks = rows[:, options].transpose(1, 0, 2)
    volumes = np.abs(np.linalg.det(blocks))
    usable = volumes >= min(0.2 * volumes.max(), volumes[0])
    reduced = np.abs(np.linalg.solve(blocks[usable], rows[None]))
    entries = (reduced > 0.05 * reduced.max(axis=2, keepdims=True)).sum(axis=(1, 2))
    return [int(column) for column in options[usable][np.argmin(entries)]]

"""Random dimension matrices, and sparse groups among their variables."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import count

import numpy as np

from ..algebra.basis import Basis
from ..algebra.lattice import complexity, distinct, kernel, near_vectors
from ..base.arrays import Integers
from ..base.dimension import BASE_DIMENSIONS, Dimension

_EXPONENTS = (-2, -1, -1, -1, 1, 1, 1, 2)
_POWERS = (-2, -1, -1, 0, 0, 0, 1, 1, 1, 2)


def plant(
    inputs: int, groups: int, rank: int, spare: int | None, random: np.random.Generator
) -> tuple[list[Dimension], Integers]:
    """Random dimensions of the given rank, and (groups, inputs) sparse groups that they allow.

    Each group has one input to itself, whose dimension cancels those of its two or three others.
    Where `spare` is given, exactly that many inputs stand in no group, so groups may be longer.
    """
    shared = _shared_exponents(groups, inputs - groups - (spare or 0), spare is not None, random)
    shared = np.pad(shared, ((0, 0), (0, spare or 0)))
    for attempt in count():
        free = random.choice(_POWERS, (rank, inputs - groups))
        # An input with no dimension would be a group by itself.
        empty = np.flatnonzero(~free.any(axis=0))
        free[random.integers(rank, size=len(empty)), empty] = 1
        matrix = np.hstack([-free @ shared.T, free])
        # Small powers, as in physics, become rare with long groups: ask for less as tries fail.
        plausible = np.abs(matrix).max() <= 3 + attempt // 100 and matrix.any(axis=0).all()
        if np.linalg.matrix_rank(free) == rank and (plausible or attempt > 1000):
            break
    order = random.permutation(inputs)
    exponents = np.hstack([np.eye(groups, dtype=np.int64), shared])[:, order]
    leading = exponents[np.arange(groups), (exponents != 0).argmax(axis=1)]
    return dimensions_of(matrix[:, order].tolist()), exponents * np.sign(leading)[:, None]


def dimensions_of(matrix: Sequence[Sequence[Fraction | int]]) -> list[Dimension]:
    """One dimension for each column of a matrix whose rows are mass, length, time and so on."""
    columns = zip(*matrix, strict=True)
    return [Dimension.of(dict(zip(BASE_DIMENSIONS, each, strict=False))) for each in columns]


def simple_groups(basis: Basis, groups: int, random: np.random.Generator) -> Integers:
    """(groups, inputs) independent groups, drawn from the simplest that the dimensions allow."""
    candidates = distinct(near_vectors(kernel(basis.matrix, len(basis.sample.inputs))))
    price = complexity(candidates) + random.uniform(0, 6, len(candidates))
    chosen = candidates[:0]
    for candidate in candidates[np.argsort(price)]:
        extended = np.vstack([chosen, candidate])
        if np.linalg.matrix_rank(extended) == len(extended):
            chosen = extended
        if len(chosen) == groups:
            break
    return chosen


def simple_gamma(size: int, groups: int, random: np.random.Generator) -> Integers:
    """(groups, size) independent rows of −1, 0 and 1."""
    rest = random.integers(-1, 2, (groups, size - groups))
    return np.hstack([np.eye(groups, dtype=np.int64), rest])[:, random.permutation(size)]


def _shared_exponents(groups: int, pool: int, cover: bool, random: np.random.Generator) -> Integers:
    """(groups, pool) exponents of the inputs that groups may share; with `cover`, all are used."""

    def draw() -> Integers:
        used = random.permuted(np.arange(pool) < random.integers(2, 4, (groups, 1)), axis=1)
        for column in np.flatnonzero(~used.any(axis=0)) if cover else ():
            used[used.sum(axis=1).argmin(), column] = True
        return used * random.choice(_EXPONENTS, used.shape)

    def independence(shared: Integers) -> float:
        whole = np.hstack([np.eye(groups), shared])
        whole /= np.linalg.norm(whole, axis=1, keepdims=True)
        return min(0.5, np.linalg.svd(whole, compute_uv=False)[-1])

    # Nearly parallel groups would act as one. Take the first draw that keeps them apart.
    return max((draw() for _ in range(20)), key=independence)

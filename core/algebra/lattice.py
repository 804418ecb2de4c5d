"""Whole-number exponent vectors: exact null spaces, and the short vectors of their lattice."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm

import numpy as np
from flint import fmpz_mat

from ..base.arrays import Floats, Integers
from ..base.dimension import Dimension, in_order
from ..errors import InputError

Rational = Sequence[Sequence[Fraction]]

# Beyond this, products of exponents would no longer be exact in a float.
_LARGEST_EXPONENT = 10**7
_HASH = np.random.default_rng(0).integers(1, 2**62, 1024)


def dimension_matrix(dimensions: Sequence[Dimension]) -> tuple[tuple[str, ...], Rational]:
    """The base dimensions in use, and a row of powers for each."""
    labels = tuple(in_order(label for each in dimensions for label, _ in each.powers))
    return labels, tuple(tuple(each[label] for each in dimensions) for label in labels)


def primitive(vector: Iterable[Fraction]) -> list[int]:
    """The smallest whole numbers of the same direction, with the first non-zero one positive."""
    entries = list(vector)
    common = lcm(*(entry.denominator for entry in entries))
    whole = [int(entry * common) for entry in entries]
    divisor = gcd(*whole) or 1
    sign = -1 if next((entry for entry in whole if entry), 0) < 0 else 1
    return [sign * entry // divisor for entry in whole]


def rank_of(matrix: Rational) -> int:
    return int(fmpz_mat([primitive(row) for row in matrix]).rank()) if len(matrix) else 0


def dimension_rank(dimensions: Sequence[Dimension]) -> int:
    """How many of these dimensions are independent."""
    return rank_of(dimension_matrix(dimensions)[1])


def echelon_null_space(matrix: Rational, order: Sequence[int]) -> tuple[Integers, list[int]]:
    """The primitive basis from the reduced row echelon form with the columns in `order`.

    Returns the basis, (groups, columns) in the original column order, and the pivot columns.
    """
    entries = [entry for row in matrix for entry in primitive(row[i] for i in order)]
    ordered = fmpz_mat(len(matrix), len(order), entries)
    reduced, _, rank = ordered.rref()
    pivots = [order[next(i for i, e in enumerate(row) if e)] for row in reduced.tolist()[:rank]]
    vectors, size = ordered.nullspace()
    basis = [
        primitive(Fraction(int(vector[place])) for place in np.argsort(order))
        for vector in vectors.transpose().tolist()[:size]
    ]
    return _array(basis, len(order)), pivots


def kernel(matrix: Rational | Integers, columns: int) -> Integers:
    """A reduced basis, (vectors, columns), of *all* whole vectors that `matrix` sends to zero.

    The echelon basis can span only a part of that lattice.
    """
    rows = matrix.tolist() if isinstance(matrix, np.ndarray) else [*map(primitive, matrix)]
    heavy = 1 << 100
    stacked = [
        [int(i == j) for j in range(columns)] + [heavy * row[i] for row in rows]
        for i in range(columns)
    ]
    reduced = fmpz_mat(stacked).lll().tolist() if columns else []
    return _array(
        [[int(e) for e in row[:columns]] for row in reduced if not any(row[columns:])], columns
    )


def whole_span(vectors: Integers) -> Integers:
    """A reduced basis of all the whole vectors in the span of these."""
    return kernel(kernel(vectors, vectors.shape[1]), vectors.shape[1])


def whole_vector(vector: Floats) -> Integers:
    """The smallest whole numbers in the direction of a vector of simple fractions."""
    return np.array(primitive(Fraction(entry).limit_denominator(1000) for entry in vector))


def cheapest_basis(vectors: Floats | Integers, prices: Floats) -> list[int]:
    """The places of the cheapest vectors that span all those of a finite price, cheapest first.

    Ties go to the vector with the earlier variables.
    """
    order = np.lexsort((*(vectors == 0).T[::-1], prices.round(9)))
    order = order[np.isfinite(prices[order])]
    rest, chosen = vectors[order].astype(float), []
    while (new := np.abs(rest).sum(axis=1) > 1e-6).any():
        chosen.append(int(order[new.argmax()]))
        axis = rest[new.argmax()] / np.linalg.norm(rest[new.argmax()])
        rest = rest - np.outer(rest @ axis, axis)
    return chosen


def reduce_basis(lattice: Integers, embedding: Floats) -> Integers:
    """Another basis of `lattice` that is short (LLL) when v is measured as |v @ embedding|."""
    images = np.round(1000 * (lattice @ embedding))
    _, change = fmpz_mat([[int(e) for e in row] for row in images.tolist()]).lll(True)
    return np.array([[int(e) for e in row] for row in change.tolist()], dtype=np.int64) @ lattice


def near_vectors(basis: Integers, budget: int = 2500) -> Integers:
    """Small combinations of a reduced basis.

    Every combination of the first (shortest) few is taken, and every sum or difference of two.
    """
    return _small_weights(len(basis), budget) @ basis if len(basis) else basis


@lru_cache(maxsize=32)
def _small_weights(size: int, budget: int) -> Integers:
    first, second = np.triu_indices(size, 1)
    single = np.eye(size, dtype=np.int64)
    parts = [single, single[first] + single[second], single[first] - single[second]]
    for reach in (1, 2, 3):
        depth = min(size, int(np.log(budget) / np.log(2 * reach + 1)))
        parts.append(
            (np.indices((2 * reach + 1,) * depth).reshape(depth, -1).T - reach) @ single[:depth]
        )
    return distinct(np.vstack(parts))


def distinct(vectors: Integers) -> Integers:
    """The distinct directions among the rows, primitive, first non-zero entry positive."""
    vectors = vectors[vectors.any(axis=1)]
    leading = vectors[np.arange(len(vectors)), (vectors != 0).argmax(axis=1)]
    vectors = vectors // (np.gcd.reduce(vectors, axis=1) * np.sign(leading))[:, None]
    return vectors[np.unique(hashed(vectors), return_index=True)[1]]


def complexity(vectors: Integers) -> Floats:
    """How long each whole vector is to write: 2 for each variable, and more for a power."""
    sizes = np.abs(vectors)
    return np.sum(2.0 * (sizes > 0) + 5.5 * np.log(np.maximum(sizes, 1)), axis=-1)


def form_price(vectors: Integers) -> Floats:
    """A price for choosing among equivalent forms: 2 for each variable, and a little for powers."""
    sizes = np.abs(vectors)
    return np.sum(2.0 * (sizes > 0) + 5.5 / 3 * np.log(np.maximum(sizes, 1)), axis=-1)


def hashed(vectors: Integers) -> Integers:
    """A key for each vector. That of a sum of vectors is the sum of their keys."""
    return vectors @ _HASH[: vectors.shape[-1]]


def simplest_product(matrix: Rational, inputs: int) -> tuple[Fraction, ...] | None:
    """Exponents of the first `inputs` columns whose product has the last column's dimension."""
    if not any(row[-1] for row in matrix):
        return (Fraction(0),) * inputs
    lattice = kernel(matrix, inputs + 1)
    if not lattice[:, -1].any():
        return None
    vectors = near_vectors(lattice)
    vectors = vectors[vectors[:, -1] != 0]
    best = vectors[np.argmin(form_price(vectors))]
    return tuple(Fraction(-int(entry), int(best[-1])) for entry in best[:-1])


def _array(rows: Sequence[Sequence[int]], columns: int) -> Integers:
    if any(abs(entry) > _LARGEST_EXPONENT for row in rows for entry in row):
        raise InputError(
            "The dimensions combine only with enormous exponents. Write each power as a simple "
            "fraction, such as 1/3 in place of 0.3333."
        )
    return np.array(rows, dtype=np.int64).reshape(len(rows), columns)

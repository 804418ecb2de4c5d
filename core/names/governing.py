"""The plainest numbers in which a law can be written."""

from collections.abc import Collection, Sequence

import numpy as np

from ..algebra.lattice import (
    cheapest_basis,
    dimension_matrix,
    distinct,
    form_price,
    kernel,
    near_vectors,
    whole_span,
)
from ..algebra.spans import beside
from ..base.arrays import Flags, Floats, Integers
from ..base.sample import Variable
from .plain import plain_groups

# A classical number counts as a product of two variables does, and a rank only breaks ties. So a
# Reynolds number of the roughness, with its four variables, gives way to Re and ε/d.
_PLAIN_PRICE, _TIE = 4.0, 1e-4
_BEAM, _MOST_ADDED = 3, 5


def governing_numbers(
    variables: Sequence[Variable], products: Floats, given: Integers, unknown: Collection[str] = ()
) -> Integers:
    """(numbers, variables) whole exponents: the output's number, and then those that govern.

    variables: the inputs and, last, the output. Those that are `unknown` give no name.
    products: (any, variables) the law's groups, and its output over its scale. One whose exponents
        are not whole needs every dimensionless product of its variables.
    given: (any, variables) the user's own numbers. They are taken as far as the law needs them.

    Their span is widened by plain groups wherever that lowers the price of its cheapest basis. So
    hL²/(kt) becomes Bi and L/t, while a beam's FL³/(EIy) stays whole.
    """
    needed = np.vstack([_whole_rows(variables, row) for row in products])
    given = _usable(given, np.abs(needed).sum(axis=0) == 0)
    law, needed = needed, np.vstack([needed, given])
    used = np.abs(needed).sum(axis=0) > 0
    plain, plain_prices = _plain(variables, used, unknown)
    others = np.vstack([whole_span(needed), dimensionless(variables, used)])
    others = distinct(np.vstack([near_vectors(whole_span(needed), 250), near_vectors(others, 80)]))
    # No name can be had for a product with an unknown constant, so the law's own is kept.
    own = needed[needed[:, [each.name in unknown for each in variables]].any(axis=1)]
    vectors = np.vstack([given, plain, own, others])
    prices = np.hstack([plain_prices, [_PLAIN_PRICE] * len(own), form_price(others) + 1000 * _TIE])
    prices = np.append(np.zeros(len(given)), prices)

    def cheapest(span: Floats) -> tuple[float, list[int]]:
        inside = np.abs(beside(vectors, span)).max(axis=1) < 1e-6
        has_output = vectors[:, -1] != 0
        output = int(np.argmin(np.where(inside & has_output, prices, np.inf)))
        groups = cheapest_basis(vectors, np.where(inside & ~has_output, prices, np.inf))
        if len(groups) + 1 < np.linalg.matrix_rank(span):
            return np.inf, []
        return float(prices[[output, *groups]].sum()), [output, *groups]

    spans = [needed.astype(float)]
    best = min(cheapest(spans[0]), cheapest(others.astype(float)))
    for _ in range(_MOST_ADDED):
        wider = [np.vstack([span, each]) for span in spans for each in _new(plain, span)]
        found = sorted(zip(map(cheapest, wider), range(len(wider)), strict=True))
        spans = [wider[place] for _, place in found[:_BEAM]]
        best = min([best, *(each for each, _ in found[:1])])
    numbers = vectors[best[1]]
    return numbers[np.abs(law @ np.linalg.pinv(numbers)).max(axis=0) > 1e-9]


def _usable(given: Integers, unused: Flags) -> Integers:
    """Without the numbers that hold a variable which the law lacks, unless others cancel it.

    The output's number always stays.
    """
    lacking = given[:, unused].astype(float)
    cancelled = [
        np.abs(beside(row[None], np.delete(lacking, place, axis=0))).max(initial=0.0) < 1e-9
        for place, row in enumerate(lacking)
    ]
    return given[np.array(cancelled, dtype=bool) | (given[:, -1] != 0)]


def dimensionless(variables: Sequence[Variable], used: Flags) -> Integers:
    """(products, variables) a basis of the whole dimensionless products of the `used` variables."""
    places = np.flatnonzero(used).tolist()
    lattice = kernel(dimension_matrix([variables[i].dimension for i in places])[1], len(places))
    products = np.zeros((len(lattice), len(variables)), dtype=np.int64)
    products[:, places] = lattice
    return products


def _whole_rows(variables: Sequence[Variable], product: Floats) -> Integers:
    if np.array_equal(product, product.round()):
        return product[None].astype(np.int64)
    return dimensionless(variables, np.abs(product) > 1e-9)


def _plain(
    variables: Sequence[Variable], used: Flags, unknown: Collection[str]
) -> tuple[Integers, Floats]:
    """The plain groups of the `used` variables, and their prices."""
    places = [i for i in np.flatnonzero(used).tolist() if variables[i].name not in unknown]
    groups = plain_groups([variables[i] for i in places])
    vectors = np.zeros((len(groups), len(variables)), dtype=np.int64)
    vectors[:, places] = np.reshape([each.exponents for each in groups], (len(groups), len(places)))
    ranks = np.array([each.rank for each in groups])
    most = [_PLAIN_PRICE if each.classical else np.inf for each in groups]
    ranks[(ranks >= 1) & np.isinf(most)] += 500
    return vectors, np.minimum(form_price(vectors), most) + _TIE * ranks


def _new(plain: Integers, span: Floats) -> Integers:
    """One plain group for each way in which they widen a span."""
    outside = beside(plain, span)
    sizes = np.linalg.norm(outside, axis=1)
    new = np.flatnonzero(sizes > 1e-6)
    keys = np.abs(outside[new] @ np.sqrt(np.arange(2, span.shape[1] + 2))) / sizes[new]
    return plain[new[np.sort(np.unique(keys.round(7), return_index=True)[1])]]

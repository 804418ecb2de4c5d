"""The price of a product: −2 log of a prior that favours short ways to write it.

A product may be spelled in the variables, or in up to three plain groups. Each factor has a price,
and so has the logarithm of its exponent. The cheapest spelling counts.
"""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from math import gcd

import numpy as np

from ...algebra.lattice import (
    cheapest_basis,
    dimension_matrix,
    distinct,
    hashed,
    kernel,
    near_vectors,
    whole_span,
    whole_vector,
)
from ...algebra.spans import beside
from ...base.arrays import Flags, Floats, Integers
from ...names.plain import plain_groups
from ...preparation.own_numbers import own_numbers, own_vectors
from ...search.whitening import WhitenedData
from .. import rules

# How many plain groups are combined, the powers that two of them may have, and those of a third.
_COMBINED = 60
_PAIRS = np.array([(a, b) for a in range(1, 7) for b in range(-6, 7) if b and gcd(a, b) == 1])
_THIRDS = np.array([-3, -2, -1, 1, 2, 3])
_SIMPLE_GROUPS, _SIMPLE_SCALES = 60, 8
# Among plain groups of one price, the usual one comes first.
_TIE = 1e-4


def spelled_price(vectors: Integers) -> Floats:
    """The price of each whole vector, spelled in its own entries."""
    sizes = np.abs(vectors)
    return np.sum(rules.VARIABLE_PRICE * (sizes > 0) + _power_price(sizes), axis=-1)


def _power_price(powers: Integers) -> Floats:
    return rules.EXPONENT_PRICE * np.log(np.maximum(np.abs(powers), 1))


def _fraction_price(above: Integers, below: Integers) -> Floats:
    """That of a power in a scale, such as 2/5: it goes by the larger number in its lowest terms."""
    return _power_price(np.maximum(np.abs(above), np.abs(below)) // np.gcd(above, below).clip(1))


def scale_of(vectors: Integers) -> Floats:
    """The scale that each dimensionless product of the inputs and, last, the output stands for."""
    return vectors[..., :-1] / -vectors[..., -1:] + 0.0


def with_output(groups: Floats | Integers) -> Integers:
    """Whole groups with a last exponent of 0, for the output."""
    return np.pad(np.round(groups).astype(np.int64), ((0, 0), (0, 1)))


class Prices:
    """Vectors have an exponent for each input and, last, for the output.

    own: the user's numbers, which are free of charge.
    plain: those and the plain groups. With the dimensions lifted they lack the fixed inputs.
    lattice, group_lattice: bases of the products that a law may use, and of those without output.
    """

    def __init__(self, data: WhitenedData, numbers: Mapping[str, str] | None = None) -> None:
        self.data, self.variables = data, (*data.sample.inputs, data.sample.output)
        matrix = dimension_matrix([each.dimension for each in self.variables])[1]
        groups = plain_groups(self.variables)
        given = own_numbers(numbers, (*data.whole.inputs, data.whole.output))
        self.own = own_vectors(given, self.variables)
        plain = np.vstack([self.own, *(each.exponents for each in groups)])
        if data.basis.lifted:
            matrix = [(*row, Fraction(0)) for row in data.basis.matrix]
            plain = plain * np.append(~data.whole.fixed()[np.argsort(data.places)], True)
        self.lattice = kernel(matrix, len(self.variables))
        self.group_lattice = with_output(kernel(data.basis.matrix, len(data.reference)))
        classical = [rules.CLASSICAL_PRICE if each.classical else np.inf for each in groups]
        ranks = np.array([each.rank for each in groups])
        prices = np.minimum(spelled_price(plain[len(given) :]), classical) + _TIE * ranks
        prices = np.append(np.zeros(len(given)), prices)
        if np.abs(data.basis.integer).max(initial=0) > rules.LARGE_EXPONENT:
            # Such dimensions leave no short group, so those of the basis count as plain.
            plain = np.vstack([plain, with_output(data.basis.integer)])
            prices = np.append(prices, [rules.BASIS_PRICE] * data.size)
        usable = self.allowed(plain) & (np.count_nonzero(plain, axis=1) > 1)
        self.plain, self._plain_prices = plain[usable].astype(np.int64), prices[usable]
        self._keys, self._prices = self._dictionary()

    def _dictionary(self) -> tuple[Integers, Floats]:
        """The sorted keys of the plain groups and of the products of two, with their prices.

        A group whose exponents are all 1 or −1 may be one of the two, at its own price.
        """
        short = near_vectors(self.group_lattice, 800)[: 0 if self.data.basis.lifted else None]
        short = distinct(short[(np.abs(short).max(axis=1) == 1) & self.allowed(short)])
        short = short[np.argsort(spelled_price(short), kind="stable")]
        parts = np.vstack(
            [self.plain, short[~np.isin(np.abs(hashed(short)), np.abs(hashed(self.plain)))]]
        )
        keys = hashed(parts)
        prices = np.append(self._plain_prices, spelled_price(parts[len(self.plain) :]))
        first, second = np.triu_indices(min(len(keys), _COMBINED), 1)
        pair_keys = np.outer(keys[first], _PAIRS[:, 0]) + np.outer(keys[second], _PAIRS[:, 1])
        scales = (parts[first, -1] != 0) != (parts[second, -1] != 0)
        powers = np.where(scales[:, None], _fraction_price(*_PAIRS.T), _power_price(_PAIRS).sum(1))
        pair_prices = (prices[first] + prices[second])[:, None] + powers
        keys = np.abs(np.concatenate([[0], keys, pair_keys.ravel()]))
        prices = np.concatenate([[np.inf], prices, pair_prices.ravel()])
        order = np.lexsort((prices, keys))
        return keys[order], prices[order]

    def _looked_up(self, keys: Integers) -> Floats:
        places = np.searchsorted(self._keys, np.abs(keys)).clip(max=len(self._keys) - 1)
        return np.where(self._keys[places] == np.abs(keys), self._prices[places], np.inf)

    def of(self, vectors: Integers, *, thorough: bool = True) -> Floats:
        """The price of each product. Spellings in three plain groups take a `thorough` look."""
        keys = hashed(vectors)
        prices = np.minimum(spelled_price(vectors), self._looked_up(keys))
        fractions = _fraction_price(vectors, vectors[:, -1:]).sum(axis=1)
        fractions += rules.VARIABLE_PRICE * np.count_nonzero(vectors, axis=1)
        prices = np.where(vectors[:, -1] != 0, np.minimum(prices, fractions), prices)
        if thorough:
            thirds = np.flatnonzero(self.plain[:_COMBINED, -1] == 0)
            parts = np.outer(hashed(self.plain[thirds]), _THIRDS).ravel()
            costs = np.add.outer(self._plain_prices[thirds], _power_price(_THIRDS)).ravel()
            totals = self._looked_up(keys[:, None] - parts) + costs
            prices = np.minimum(prices, totals.min(axis=1, initial=np.inf))
        return prices

    def allowed(self, vectors: Integers) -> Flags:
        """False where an input that enters without a logarithm is multiplied by another."""
        mixed = vectors[:, :-1][:, self.data.linear].any(axis=1)
        return ~mixed | (np.count_nonzero(vectors, axis=1) == 1)

    def within(self, vectors: Integers) -> Integers:
        """The short products in the span of these, and the plain ones."""
        plain = self.plain[np.abs(beside(self.plain, vectors)).max(axis=1) < 1e-6]
        found = distinct(np.vstack([vectors, plain, near_vectors(whole_span(vectors), 130)]))
        return found[self.allowed(found)]

    def of_span(self, vectors: Integers) -> float:
        """The price of the cheapest basis of the products in a span."""
        if not len(vectors):
            return 0.0
        inside = self.within(vectors)
        prices = self.of(inside, thorough=len(vectors) == 1)
        return float(prices[cheapest_basis(inside, prices)].sum())

    def of_groups(self, groups: Floats) -> float:
        """The price of exact groups."""
        return self.cheapest(groups)[1]

    def cheapest(self, groups: Floats) -> tuple[Floats, float]:
        """The cheapest basis of their span, and its price. With the unit basis, gamma is whole."""
        basis = self.data.basis
        if not len(groups):
            return groups, 0.0
        inside: Floats
        if basis.kind == "unit":
            whole = np.round(basis.gamma_of(groups)).astype(np.int64)
            gammas = distinct(near_vectors(whole_span(whole), 130))
            inside, prices = gammas @ basis.vectors, spelled_price(gammas)
        else:
            vectors = self.within(with_output(groups))
            inside, prices = (
                vectors[:, :-1].astype(float),
                self.of(vectors, thorough=len(groups) == 1),
            )
        chosen = cheapest_basis(inside, prices)
        return inside[chosen], float(prices[chosen].sum())

    def of_scale(self, groups: Floats, scale: Floats) -> float:
        """The price of the cheapest scale that differs from this one by the whole groups."""
        whole = groups[(groups == groups.round()).all(axis=1)]
        inside = self.within(np.vstack([with_output(whole), whole_vector(np.append(scale, -1))]))
        inside = inside[inside[:, -1] != 0]
        cheap = np.argsort(self.of(inside, thorough=False), kind="stable")[:20]
        return float(self.of(inside[cheap]).min())

    def of_support(self, used: Flags) -> float:
        """The price of a basis of all the products of some variables, in which an estimate lies."""
        inside = kernel(self.lattice[:, ~used].T, len(self.lattice)) @ self.lattice
        return self.of_span(inside)

    @cached_property
    def simple_groups(self) -> tuple[Floats, Floats]:
        """(groups, inputs) exponents of the cheapest groups that vary, and the price of each."""
        data, basis = self.data, self.data.basis
        if basis.kind == "unit":
            gammas = distinct(near_vectors(np.eye(basis.size, dtype=np.int64), 250))
            groups, prices = gammas @ basis.vectors, spelled_price(gammas)
        else:
            vectors = self._near(self.group_lattice)
            vectors = vectors[vectors[:, -1] == 0]
            groups, prices = vectors[:, :-1].astype(float), self.of(vectors, thorough=False)
        varying = np.linalg.norm(groups @ data.from_exponents * data.variance, axis=1) > 1e-3
        usable = np.flatnonzero(varying & self.allowed(np.pad(groups, ((0, 0), (0, 1)))))
        order = usable[np.argsort(prices[usable].round(6), kind="stable")[:_SIMPLE_GROUPS]]
        return groups[order], prices[order]

    @cached_property
    def simple_scales(self) -> tuple[Floats, Floats]:
        """(scales, inputs) the cheapest scales, and the price of each; or the given one."""
        if not self.data.free_scale:
            return self.data.reference[None], np.zeros(1)
        vectors = self._near(self.lattice)
        vectors = vectors[vectors[:, -1] != 0]
        prices = self.of(vectors, thorough=False)
        order = np.lexsort((spelled_price(vectors), prices.round(6)))[:_SIMPLE_SCALES]
        return scale_of(vectors[order]), prices[order]

    def _near(self, lattice: Integers) -> Integers:
        vectors = distinct(np.vstack([self.plain, near_vectors(lattice, 250)]))
        return vectors[self.allowed(vectors)]

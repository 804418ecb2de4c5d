"""Short sums of simple terms, by a beam search with exact linear least squares."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from ..base.arrays import Floats, Integers
from ..base.progress import beat
from .bank import Bank
from .forms import TERM_PRICE, Factor, Form, Term, length, monomial
from .polishing import least_squares, rescaled, term_values
from .simple_values import FREE_CONSTANT, cheapest_products
from .target import Target



class Sums:
    """A dictionary of terms: simple monomials, and then logarithms and sines of single groups."""

    def __init__(self, target: Target) -> None:
        self.target = target
        count = {1: 37, 2: 330}.get(target.groups, 600)
        self.exponents, prices = cheapest_products(target.groups, tuple(target.signs), count)
        self.shaped = tuple(_shaped_terms(target, self.exponents))
        self.prices = np.concatenate([prices, [length((term,)) - 1 for term in self.shaped]])
        logs = self.exponents @ target.design[1:]
        self.sizes = logs.max(axis=1)
        self.products = np.exp(logs - self.sizes[:, None]) * target.parity(self.exponents)
        self.columns = np.vstack([self.products, term_values(self.shaped, target)])

    def plain(self, most: int, bank: Bank | None = None, *entries: int) -> Iterator[Form]:
        """The best sums of 1 to `most` terms, which may also be of these entries of a bank."""
        target, columns, prices = self.target, self.columns, self.prices
        if bank:
            places = np.flatnonzero(np.isin(bank.entry, entries))
            columns = np.vstack([columns, bank.values[places]])
            prices = np.append(prices, bank.prices[places])

        def term(index: int) -> Term:
            if index < len(self.exponents):
                return Term(monomial(self.exponents[index], -self.sizes[index]))
            if bank and index >= len(self.prices):
                factor = bank.factor(places[index - len(self.prices)])
                return Term(monomial(self.exponents[0]), (factor,))
            return self.shaped[index - len(self.exponents)]

        columns = target.levelled(columns * target.weights)
        wanted = target.levelled(target.z * target.weights)
        for chosen in _best_subsets(columns, wanted, prices, most):
            yield rescaled(tuple(map(term, chosen)), least_squares(columns[chosen], wanted))

    def raised(self, power: float, most: int) -> Iterator[Form]:
        """The best sums of 2 to `most` monomials that give the output when raised to `power`."""
        if (one_signed := self.target.one_signed()) is None:
            return
        sign, logs, weights = one_signed
        row_weights = weights * np.exp((logs.mean() - logs) / power)
        subsets = _best_subsets(self.products * row_weights, weights, self.prices, most)
        sets = [self.exponents[chosen] for chosen in subsets if len(chosen) > 1]
        if power == -0.5 and self.target.groups == 2 and not self.target.signs:
            sets.append(self._resonance(row_weights, weights))
        for exponents in sets:
            logarithms = exponents @ self.target.design[1:]
            sizes = logarithms.max(axis=1)
            columns = np.exp(logarithms - sizes[:, None]) * self.target.parity(exponents)
            multiples = least_squares(columns * row_weights, weights)
            values = np.column_stack([np.log(np.abs(multiples)) - sizes, exponents])
            if term := self._factored(values, np.sign(multiples), power):
                yield rescaled((term,), np.array([sign * np.exp(logs.mean())]))

    def _resonance(self, row_weights: Floats, wanted: Floats) -> Floats:
        """The exponents of the best 1 + (x − y)² or (1 − x)² + y, multiplied out.

        Their terms nearly cancel, so no search that adds a term at a time comes near them.
        """
        x, y = (self.exponents[1 + each] for each in np.triu_indices(44, 1))
        u, v = (self.exponents[1 + each.ravel()] for each in np.indices((64, 20)))
        sets = np.hstack([[0 * x, 2 * x, 2 * y, x + y], [0 * u, u, 2 * u, v]]).swapaxes(0, 1)
        logs = self.target.design[1:] - self.target.design[1:].mean(axis=1, keepdims=True)
        columns = np.exp(sets @ logs[:, ::2]) * row_weights[::2]
        columns = np.nan_to_num(columns / np.sqrt(np.vecdot(columns, columns))[..., None])
        pulls = columns @ wanted[::2, None]
        sizes = np.linalg.solve(columns @ columns.mT + 1e-12 * np.eye(4), pulls)
        return sets[np.sum(sizes * pulls, axis=(1, 2)).argmax()].round(12) + 0.0

    def _factored(self, values: Floats, signs: Floats, power: float) -> Term | None:
        """A sum of monomials to a power, as lead^power × (1 + the others / lead)^power."""
        may_lead = (signs > 0) & ~values[:, 1:][:, list(self.target.signs)].any(axis=1)
        if not may_lead.any():
            return None
        lead = np.where(may_lead, np.abs(values[:, 1:]).sum(axis=1), np.inf).argmin()
        ratios = zip(np.delete(values - values[lead], lead, 0), np.delete(signs, lead), strict=True)
        arguments = tuple(monomial(each[1:].round(12), each[0], sign) for each, sign in ratios)
        outside = power * values[lead] + 0.0
        return Term(monomial(outside[1:], outside[0]), (Factor("1+u", arguments, power),))


def _shaped_terms(target: Target, products: Floats) -> Iterator[Term]:
    """`products` are the exponents of the simplest monomials, the empty one first."""
    for group, axis in enumerate(np.eye(target.groups)):
        argument = (monomial(axis, free=False),)
        if group not in target.signs:
            yield Term(monomial(products[0], free=False), (Factor("log", argument),))
        if group in target.angles:
            others = products[products[:, group] == 0][: 1 + 8 // len(target.angles)]
            for exponents, shape in product(others, ("sin", "cos")):
                yield Term(monomial(exponents, free=False), (Factor(shape, argument),))


def _best_subsets(columns: Floats, wanted: Floats, prices: Floats, most: int) -> Iterator[Integers]:
    """For each size, the two subsets of the (columns, rows) that best give `wanted`, with prices."""
    count, rows = columns.shape
    columns = np.nan_to_num(columns / np.linalg.norm(columns, axis=1, keepdims=True))
    prices, width = prices[:count] + TERM_PRICE + FREE_CONSTANT, int(np.clip(30_000 / count, 8, 60))
    subsets, best = np.zeros((1, 0), dtype=int), np.inf
    for size in range(1, min(most, rows // 3) + 1):
        beat()
        spans = np.linalg.qr(columns[subsets].mT)[0].mT
        left = wanted - np.einsum("bs,bsr->br", spans @ wanted, spans)
        inside = (spans.reshape(-1, rows) @ columns.T).reshape(len(subsets), size - 1, count)
        outside = 1 - np.sum(inside**2, axis=1)
        squares = np.vecdot(left, left)[:, None] - (left @ columns.T) ** 2 / outside
        # Sums of squares come from differences, which leaves them uncertain.
        fits = np.log(np.where(outside > 1e-10, np.abs(squares), np.inf) + 1e-13 * wanted @ wanted)
        paid = prices[subsets].sum(axis=1)[:, None] + prices
        scores = rows * fits + paid
        # Terms that nearly cancel fit badly until the last has joined, so the cheapest stay too.
        kept = np.append(_lowest(scores, width), _lowest(paid + fits / 2, width * (size < 4)))
        # A longer sum that gains nothing can still win once its constants are simple.
        if not scores.min() < best + 10:
            return
        best = min(best, scores.min())
        longer = np.sort(np.column_stack([subsets[kept // count], kept % count]), axis=1)
        subsets = np.array(list(dict.fromkeys(map(tuple, longer.tolist()))))
        yield from subsets[:2]


def _lowest(scores: Floats, count: int) -> Integers:
    """The flat places of at most `count` finite scores, lowest first."""
    places = np.argpartition(scores, min(count, scores.size - 1), axis=None)[:count]
    places = places[np.isfinite(scores.flat[places])]
    return places[np.argsort(scores.flat[places])]

"""Short sums of simple terms, by a beam search with exact linear least squares."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from ..base.arrays import Floats, Integers
from ..base.progress import beat
from .forms import TERM_PRICE, Factor, Form, Monomial, Term, length, monomial
from .polishing import least_squares, rescaled, term_values
from .simple_values import FREE_CONSTANT, cheapest_products
from .target import Target

# Sums of squares come from differences, which leaves them this uncertain.
_RESOLUTION = 1e-13
_SQUARED_TERMS = 44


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
        products = np.exp(logs - self.sizes[:, None]) * target.parity(self.exponents)
        self.columns = np.vstack([products, term_values(self.shaped, target)])

    def term(self, index: int) -> Term:
        """The term whose values are `columns[index]`."""
        if index >= len(self.exponents):
            return self.shaped[index - len(self.exponents)]
        return Term(monomial(self.exponents[index], -self.sizes[index]))

    def plain(self, most: int) -> Iterator[Form]:
        """The best sums of 1 to `most` terms."""
        weights = self.target.weights
        yield from self._sums(self.columns * weights, self.target.z * weights, most)

    def raised(self, power: float, most: int) -> Iterator[Form]:
        """The best sums of 2 to `most` monomials that give the output when raised to `power`."""
        if (one_signed := self.target.one_signed()) is None:
            return
        sign, logs, weights = one_signed
        middle = float(logs.mean())
        columns = self.columns[: len(self.exponents)] * (weights * np.exp((middle - logs) / power))
        for form in self._sums(columns, weights, most):
            if term := self._factored([term.monomial for term in form], power):
                yield rescaled((term,), np.array([sign * np.exp(middle)]))

    def resonances(self) -> Iterator[Form]:
        """For two groups: the best roots of 1 + (x − y)² and of (1 − x)² + y, multiplied out.

        Their terms nearly cancel, so no search that adds a term at a time comes near them.
        """
        target, one_signed = self.target, self.target.one_signed()
        if one_signed is None or target.groups != 2 or target.signs:
            return
        sign, logs, weights = one_signed
        first, second = np.nonzero(~np.eye(_SQUARED_TERMS, dtype=bool))
        x, y = self.exponents[1 + first], self.exponents[1 + second]
        ordered = first < second
        sets = np.vstack([
            np.stack([0 * x, 2 * x, 2 * y, x + y], axis=1)[ordered],
            np.stack([0 * x, x, 2 * x, y], axis=1),
        ]).round(12)  # fmt: skip
        middle, rows = target.design[1:].mean(axis=1), slice(None, None, target.rows // 80 + 1)
        products = np.exp(sets @ (target.design[1:, rows] - middle[:, None]))
        for power in (-0.5, 0.5):
            columns = products * (weights * np.exp((logs.mean() - logs) / power))[rows]
            gram = np.nan_to_num(columns @ columns.transpose(0, 2, 1), posinf=0.0)
            pulls = np.nan_to_num(columns @ weights[rows], posinf=0.0)
            ridge = (1e-12 * np.einsum("sii->si", gram) + 1e-200)[:, None] * np.eye(4)
            sizes = np.linalg.solve(gram + ridge, pulls[..., None])[..., 0]
            best = np.nan_to_num(np.sum(sizes * pulls, axis=1), posinf=0.0).argmax()
            parts = [
                monomial(each, np.log(abs(size)) - each @ middle, np.sign(size))
                for each, size in zip(sets[best] + 0.0, sizes[best], strict=True)
            ]
            if term := self._factored(parts, power):
                yield rescaled((term,), np.array([sign * np.exp(logs.mean())]))

    def _factored(self, parts: list[Monomial], power: float) -> Term | None:
        """The sum of the parts to a power, as lead^power × (1 + the others / lead)^power."""
        leads = [
            part
            for part in parts
            if part.sign > 0 and not any(part.values[1 + group] for group in self.target.signs)
        ]
        if len(parts) < 2 or not leads:
            return None
        lead = min(leads, key=lambda part: np.abs(part.values[1:]).sum())
        ratios = [(np.subtract(p.values, lead.values), p.sign) for p in parts if p is not lead]
        arguments = tuple(monomial(r[1:].round(12), r[0], sign * lead.sign) for r, sign in ratios)
        outside = power * np.array(lead.values) + 0.0
        return Term(
            monomial(outside[1:], outside[0], lead.sign), (Factor("1+u", arguments, power),)
        )

    def _sums(self, columns: Floats, values: Floats, most: int) -> Iterator[Form]:
        prices = self.prices[: len(columns)]
        for chosen in _best_subsets(columns, values, prices, most):
            form = tuple(self.term(index) for index in chosen)
            yield rescaled(form, least_squares(columns[chosen], values))


def _shaped_terms(target: Target, products: Floats) -> Iterator[Term]:
    """`products` are the exponents of the simplest monomials, the empty one first."""
    for group, axis in enumerate(np.eye(target.groups)):
        argument = (monomial(axis, free=False),)
        if group not in target.signs:
            for power in (1.0, 2.0):
                yield Term(monomial(products[0], free=False), (Factor("log", argument, power),))
        if group in target.angles:
            others = products[products[:, group] == 0][: 1 + 8 // len(target.angles)]
            for exponents, shape, power in product(others, ("sin", "cos"), (1.0, 2.0)):
                yield Term(monomial(exponents, free=False), (Factor(shape, argument, power),))


def _lowest(scores: Floats, count: int) -> Integers:
    places = np.argpartition(scores, min(count, len(scores) - 1))[:count]
    places = places[scores[places] < np.inf]
    return places[np.argsort(scores[places])]


def _best_subsets(columns: Floats, values: Floats, prices: Floats, most: int) -> Iterator[Integers]:
    """For each size, the (columns, rows) that best give `values`, for their prices.

    Each subset in the beam carries its Cholesky factor against every column, so that all its
    extensions are scored at once.
    """
    count, rows = columns.shape
    norms = np.sqrt(np.einsum("ij,ij->i", columns, columns))
    usable = np.isfinite(norms) & (norms > 0)
    columns = np.where(usable[:, None], columns / norms[:, None], 0.0)
    width = max(36, 40_000 // count if 100 < count < 500 else 12_000 // count)
    tags = np.random.default_rng(0).integers(0, 2**56, (count,))
    gram = columns @ columns.T

    subsets, factors = np.zeros((1, 0), dtype=int), np.zeros((0, 1, count))
    remaining, overlaps = usable[None].astype(float), (columns @ values)[None]
    squares = np.array([values @ values])
    floor, best_score = _RESOLUTION * squares[0], np.inf
    for size in range(1, min(most, rows // 3) + 1):
        beat()
        left = np.where(remaining > 1e-10, squares[:, None] - overlaps**2 / remaining, np.inf)
        left[left < -1e4 * floor] = np.inf
        paid = (prices[subsets].sum(axis=1)[:, None] + prices).ravel()
        fits = np.log(np.abs(left) + floor).ravel()
        scores = rows * fits + paid + size * (TERM_PRICE + FREE_CONSTANT)
        ranked = _lowest(scores, width if size < 3 else width // 3)
        if not len(ranked):
            return
        # Terms that nearly cancel fit badly until the last has joined, so the cheapest stay too.
        if size < min(most, 4):
            ranked = np.concatenate([ranked, _lowest(paid + fits / 2, width)])
        parents, added = np.divmod(ranked, count)
        firsts = np.unique(tags[subsets[parents]].sum(axis=1) + tags[added], return_index=True)[1]
        kept = np.sort(firsts)
        parents, added = parents[kept], added[kept]
        subsets = np.column_stack([subsets[parents], added])
        # A longer sum that gains nothing can still win once its constants are simple.
        if scores[ranked[0]] < best_score + 10:
            close = scores[ranked[kept[:2]]] < scores[ranked[0]] + (6 if size > 1 else 1e-9)
            plainest = (scores + 2 * paid)[ranked[kept]].argmin()
            yield from np.sort(subsets[sorted({*np.flatnonzero(close), plainest})])
        elif size > 3:
            return
        best_score = min(best_score, scores[ranked[0]])
        if size == most or left[parents[0], added[0]] < 10 * floor:
            return

        pivots, inherited = np.sqrt(remaining[parents, added])[:, None], factors[:, parents]
        row = (
            gram[added] - np.einsum("tb,tbc->bc", factors[:, parents, added], inherited)
        ) / pivots
        factors, squares = np.concatenate([inherited, row[None]]), left[parents, added]
        overlaps = overlaps[parents] - row * (overlaps[parents, added][:, None] / pivots)
        remaining = remaining[parents] - row**2

"""Short sums of simple terms, by a beam search with exact linear least squares."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from ..base.arrays import Floats, Integers
from ..base.progress import beat
from .forms import TERM_PRICE, Factor, Form, Term, length, monomial
from .polishing import balanced, least_squares, values_of
from .simple_values import FREE_CONSTANT, cheapest_products
from .target import Target

# With more groups there are too many pairs of products to try.
_MOST_IN_A_LOGARITHM = 3


def plain_sums(target: Target, most: int) -> Iterator[Form]:
    """The best sums of 1 to `most` simple monomials, logarithms and sines."""
    exponents, prices = _simplest(target)
    (powers, sizes), shaped = target.powers(exponents), tuple(_shaped_terms(target, exponents))
    terms = [*map(Term, map(monomial, exponents, -sizes)), *shaped]
    prices = np.append(prices, [length((term,)) - 1 for term in shaped])
    columns = np.vstack([powers, *(values_of((term,), target) for term in shaped)])
    columns, wanted = (target.levelled(each * target.weights) for each in (columns, target.z))
    for chosen in _best_subsets(columns, wanted, prices, most):
        yield balanced(tuple(terms[index] for index in chosen), target)


def raised_sums(target: Target, power: float, most: int) -> Iterator[Form]:
    """The best sums of 2 to `most` monomials that give the output when raised to `power`.

    Each is written as lead^power × (1 + the others / lead)^power.
    """
    if (one_signed := target.one_signed()) is None:
        return
    (sign, logs, weights), (simplest, prices) = one_signed, _simplest(target)
    row_weights = weights * np.exp((logs.mean() - logs) / power)
    subsets = _best_subsets(target.powers(simplest)[0] * row_weights, weights, prices, most)
    sets = [simplest[chosen] for chosen in subsets if len(chosen) > 1]
    if power == -0.5 and target.groups == 2 and not target.signs:
        sets.append(_resonance(target, row_weights, weights))
    for exponents in sets:
        columns, sizes = target.powers(exponents)
        multiples = least_squares(columns * row_weights, weights)
        sizes = np.log(np.abs(multiples)) - sizes + logs.mean() / power
        values = np.column_stack([sizes, exponents])
        may_lead = (multiples > 0) & ~exponents[:, list(target.signs)].any(axis=1)
        lead = np.where(may_lead, np.abs(exponents).sum(axis=1), np.inf).argmin()
        ratios, (size, *outside) = (values - values[lead]).round(12), power * values[lead] + 0.0
        arguments = list(map(monomial, ratios[:, 1:], ratios[:, 0], np.sign(multiples)))
        factor = Factor("1+u", (*arguments[:lead], *arguments[lead + 1 :]), power)
        if may_lead.any():
            yield (Term(monomial(outside, size, sign), (factor,)),)


def logarithms_of_sums(target: Target) -> Iterator[Form]:
    """The best c log(a x + b y)^n for n of 1, −1 and −2, where x and y are simple products."""
    one_signed = target.one_signed()
    if one_signed is None or target.signs or target.groups > _MOST_IN_A_LOGARITHM:
        return
    sign, logs, weights = one_signed
    exponents, prices = cheapest_products(target.groups, (), 6 * target.groups + 1)
    sizes = (exponents @ target.design[1:]).max(axis=1)
    products = np.exp(exponents @ target.design[1:] - sizes[:, None])
    first, second = np.triu_indices(len(products), 1)
    found: list[tuple[float, Form]] = []
    for power, side in product((1.0, -1.0, -2.0), (1, -1)):
        # For each trial size of the logarithm, its argument is linear in a and b.
        typical = np.geomspace(0.7, 16, 12)[:, None]
        wanted = side * typical * np.exp((logs - logs.mean()) / power)
        rows = weights * power / wanted
        columns = products * (rows * np.exp(-wanted))[:, None]
        gram, pulls = columns @ columns.transpose(0, 2, 1), (columns * rows[:, None]).sum(axis=2)
        aa, ab, bb = gram[:, first, first], gram[:, first, second], gram[:, second, second]
        a = (bb * pulls[:, first] - ab * pulls[:, second]) / (aa * bb - ab**2)
        b = (aa * pulls[:, second] - ab * pulls[:, first]) / (aa * bb - ab**2)
        inside = a[..., None] * products[first] + b[..., None] * products[second]
        misses = weights * np.log(np.log(inside) / wanted[:, None]) * power
        scores = target.rows * np.log(np.sum(misses**2, axis=2)) + prices[first] + prices[second]
        scores[~(np.isfinite(scores) & (a > 0) & (b > 0))] = np.inf
        size, pair = np.unravel_index(scores.argmin(), scores.shape)
        if scores[size, pair] < np.inf:
            arguments = tuple(
                monomial(exponents[place[pair]], np.log(each[size, pair]) - sizes[place[pair]])
                for place, each in ((first, a), (second, b))
            )
            level = logs.mean() - power * np.log(typical[size, 0])
            front = monomial(exponents[0], level, sign * side**power)
            found.append((scores[size, pair], (Term(front, (Factor("log", arguments, power),)),)))
    yield from (form for _, form in sorted(found)[:3])


def _simplest(target: Target) -> tuple[Floats, Floats]:
    """The exponents and prices of the monomials that a sum may have, the empty one first."""
    count = {1: 37, 2: 330}.get(target.groups, 600)
    return cheapest_products(target.groups, tuple(target.signs), count)


def _resonance(target: Target, row_weights: Floats, wanted: Floats) -> Floats:
    """The exponents of the best 1 + (x − y)² or (1 − x)² + y, multiplied out.

    Their terms nearly cancel, so no search that adds a term at a time comes near them.
    """
    x, y = (_simplest(target)[0][1 + each] for each in np.triu_indices(44, 1))
    triples = [[2 * x, 2 * y, x + y], [x, 2 * x, y], [y, 2 * y, x]]
    sets = np.hstack([[0 * x, *each] for each in triples]).swapaxes(0, 1)
    logs = target.design[1:] - target.design[1:].mean(axis=1, keepdims=True)
    columns = np.exp(sets @ logs[:, ::2]) * row_weights[::2]
    columns = np.nan_to_num(columns / np.sqrt(np.vecdot(columns, columns))[..., None])
    pulls = columns @ wanted[::2, None]
    sizes = np.linalg.solve(columns @ columns.mT + 1e-12 * np.eye(4), pulls)
    return sets[np.sum(sizes * pulls, axis=(1, 2)).argmax()].round(12) + 0.0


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
    """For each size, the two subsets of the (columns, rows) that best give `wanted`, as priced."""
    count, rows = columns.shape
    columns = np.nan_to_num(columns / np.linalg.norm(columns, axis=1, keepdims=True))
    prices, width = prices + TERM_PRICE + FREE_CONSTANT, int(np.clip(30_000 / count, 8, 60))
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

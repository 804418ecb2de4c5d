"""Forms with no constant but their coefficient. They are few, so every one is tried."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from .bank import ENTRIES
from .forms import Factor, Form, Term, monomial, power_price
from .polishing import balanced
from .shapes import SHAPES
from .simple_values import cheapest_products
from .target import Target

_DEAREST = 9
_KEPT = 2


def plain_products(target: Target) -> Iterator[Form]:
    """The best products of two factors, each a simple power of the groups or a function of one."""
    exponents, prices = cheapest_products(target.groups, tuple(target.signs), 13 * target.groups)
    powers = np.exp(exponents @ target.design[1:]) * target.parity(exponents)
    parts = [
        (entry, place, price)
        for entry in ENTRIES
        for place in range(entry.shape != "u", len(powers))
        if (price := prices[place] + SHAPES[entry.shape].price + power_price(entry.power))
        < _DEAREST
    ]
    columns = np.array([SHAPES[e.shape].value(e.sign * powers[i]) ** e.power for e, i, _ in parts])
    columns = np.nan_to_num(columns / np.abs(columns).max(axis=1, keepdims=True), posinf=0.0)
    columns[np.abs(columns) < 1e-60] = 0
    wanted, paid = target.z * target.weights, np.array([price for *_, price in parts])
    weights = target.weights / np.abs(target.weights).max()
    # For each pair, the squares that it leaves, times a factor for its price.
    scores = (columns * (weights * wanted)) @ columns.T
    scores *= scores
    scores /= np.square(columns * weights) @ np.square(columns.T)
    scores -= wanted @ wanted
    np.abs(scores, out=scores)
    scores += 1e-12
    scores *= (factors_paid := np.exp(paid / target.rows))
    scores *= factors_paid[:, None]
    np.copyto(scores, np.inf, where=np.isnan(scores) | np.tri(len(parts), dtype=bool))
    # A product of two waves of one argument is one wave of twice that, which a later stage finds.
    waves = [n for n, (e, _, _) in enumerate(parts) if e.shape in ("sin", "cos") and e.power == 1]
    for first, second in combinations(waves, 2):
        if parts[first][1] == parts[second][1]:
            scores[first, second] = np.inf
    for _ in range(_KEPT):
        pair = np.unravel_index(scores.argmin(), scores.shape)
        scores[pair] = np.inf
        chosen = sorted((parts[each] for each in pair), key=lambda part: -part[0].power)
        front = sum((exponents[i] for e, i, _ in chosen if e.shape == "u"), exponents[0])
        factors = tuple(
            Factor(e.shape, (monomial(exponents[i], 0.0, e.sign, free=False),), float(e.power))
            for e, i, _ in chosen
            if e.shape != "u"
        )
        yield balanced((Term(monomial(front.round(12)), factors),), target)

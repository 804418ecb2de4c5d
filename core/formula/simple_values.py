"""The simple exponents and constants, and the price of each.

A price is about −2 log of a prior probability, so that it can be added to a χ².
"""

from bisect import bisect
from fractions import Fraction
from functools import cache, lru_cache
from math import gcd, log, pi
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, frozen

FREE_EXPONENT = 8
FREE_CONSTANT = 7

_EXPONENTS_BY_PRICE = (
    "0",
    "1",
    "2 1/2",
    "3 1/3",
    "4 3/2 1/4 2/3",
    "5 3/4 5/2 4/3 1/5 1/6",
    "6 4/5 2/5 3/5 5/3 5/4 7/4 7/2 1/7 1/8 5/6",
)
EXPONENT_PRICES = {
    sign * float(Fraction(text)) + 0.0: price
    for price, texts in enumerate(_EXPONENTS_BY_PRICE)
    for text in texts.split()
    for sign in (1, -1)
}


class Constant(NamedTuple):
    """ratio × π^pi_power, or the square root of that."""

    logarithm: float
    price: float
    ratio: Fraction
    pi_power: int
    root: bool

    @property
    def is_whole(self) -> bool:
        return self.ratio.denominator == 1 and not (self.pi_power or self.root)


@cache
def _constants() -> list[Constant]:
    ratios = [(p, q) for p in range(1, 17) for q in range(1, 17) if gcd(p, q) == 1]
    ratios += [pair for n in (18, 20, 24, 32, 48, 64, 96, 128, 384) for pair in ((n, 1), (1, n))]
    entries = [(1, 180, 1, False, 8.0), (180, 1, -1, False, 10.0)]
    for p, q in ratios:
        price = sum(1 + 2 * log(n) for n in (p, q) if n > 1) + 2 * (min(p, q) > 1)
        entries.append((p, q, 0, False, price))
        if min(p, q) <= 3:
            extras = {1: 3, -1: 7, 2: 9, -2: 10, 3: 14, -3: 14}
            entries += [(p, q, power, False, price + extra) for power, extra in extras.items()]
        if max(p, q) <= 4:
            powers = (1, -1) if p * q in (1, 4) else (0, 1, -1)
            entries += [(p, q, power, True, price + 8 + abs(power)) for power in powers]
    return sorted(
        Constant(log(p / q * pi**power) / (1 + root), price, Fraction(p, q), power, root)
        for p, q, power, root, price in entries
    )


def constants_near(logarithm: float, reach: float) -> list[Constant]:
    first, last = (bisect(_constants(), (logarithm + side * reach,)) for side in (-1, 1))
    return _constants()[first:last]


@lru_cache(maxsize=4096)
def constant_at(logarithm: float) -> Constant | None:
    return next(iter(constants_near(logarithm, 1e-13)), None)


def constant_price(logarithm: float) -> float:
    constant = constant_at(logarithm)
    return FREE_CONSTANT if constant is None else min(0.8 * constant.price, FREE_CONSTANT - 1)


@lru_cache(maxsize=64)
def cheapest_products(groups: int, whole: tuple[int, ...], count: int) -> tuple[Floats, Floats]:
    """Exponents, (count, groups), of the simplest products of the groups, and their prices.

    The first is the empty product. The groups in `whole` take only whole powers from 0 up.
    """
    products, prices = np.zeros((1, 0)), np.zeros(1)
    for group in range(groups):
        allowed = [e for e in EXPONENT_PRICES if group not in whole or (e >= 0 and e % 1 == 0)]
        products = np.column_stack(
            [np.repeat(products, len(allowed), axis=0), np.tile(allowed, len(products))]
        )
        prices = (prices[:, None] + [EXPONENT_PRICES[e] for e in allowed]).ravel()
        # Two groups are only one basis of their span, so their product and ratio come early.
        mixing = np.count_nonzero(products, axis=1) * (-0.1 if groups == 2 else 0.9)
        kept = np.argsort(prices + mixing, kind="stable")[:count]
        products, prices = products[kept], prices[kept]
    return frozen(products), frozen(prices)

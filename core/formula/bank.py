"""A grid of shaped factors, from which the search takes its starting values."""

from functools import cached_property

import numpy as np
from scipy.linalg import orth

from ..base.arrays import Floats
from .forms import SHAPES, Factor, monomial, power_price
from .simple_values import FREE_CONSTANT, cheapest_products
from .target import Target

# Each entry is shape(sign × b × product) ^ power, with the name of its grid of b.
_ENTRIES = (
    ("1+u", 1, -1, "bend"),
    ("exp", -1, 1, "bend"),
    ("exp", 1, 1, "growth"),
    ("1-exp", -1, 1, "bend"),
    ("tanh", 1, 1, "bend"),
    ("erfc", 1, 1, "growth"),
    ("1+u", -1, -0.5, "pole"),
    ("1+u", 1, 1, "bend"),
    ("1+u", 1, 0.5, "bend"),
    ("1+u", -1, -1, "pole"),
    ("exp-1", 1, -1, "bend"),
    ("tanh", 1, 0.5, "bend"),
    ("tanh/u", 1, 1, "bend"),
    ("sin", 1, 1, "wave"),
    ("cos", 1, 1, "wave"),
)
# So many of the first entries may also be terms of a sum.
TERMS = 7
# The largest values of u that a grid tries. At a "bend", u passes 1 within the data or near it.
_LARGEST = {
    "pole": 1 - np.geomspace(0.85, 0.007, 10),
    "growth": np.geomspace(0.7, 20, 14),
    "wave": np.arange(1.2, 10, 0.8),
}
# The range of a logarithm that a grid can cover.
_WIDEST = 25


class Bank:
    """Every entry, for each of the simplest products and each b, on the rows of a small target.

    values: (factors, rows), and zero for a factor that is not finite.
    is_plain: (factors,) where b = 1, which is by far the commonest value in physics.
    """

    def __init__(self, target: Target) -> None:
        self.target, count = target, 12 if target.groups == 1 else 24
        exponents, prices = cheapest_products(target.groups, tuple(target.signs), 3 * count)
        # A few rows at zero, or near it, must not stretch the grid.
        logs = exponents @ target.design[1:]
        widths = logs.max(axis=1) - np.quantile(logs, 0.1, axis=1)
        widths[exponents[:, list(target.signs)].any(axis=1)] = 3
        # A group with large exponents spans many decades, and one of its roots is the variable.
        kept = np.argsort((widths > _WIDEST) & (prices > 1), kind="stable")[1 : count + 1]
        self.exponents, prices = exponents[kept], prices[kept]
        logs, width = logs[kept], widths[kept, None].clip(max=_WIDEST)
        highest = logs.max(axis=1, keepdims=True)
        grids = {name: np.log(largest) - highest for name, largest in _LARGEST.items()}
        grids["bend"] = (width + 3.5) * np.linspace(0, 1, 18) - 1.5 - highest
        columns, labels = [], []
        for number, (shape, sign, power, grid) in enumerate(_ENTRIES):
            log_b = np.hstack([grids[grid], 0 * highest])
            product = np.repeat(np.arange(len(logs)), log_b.shape[1])
            sizes = np.exp(log_b + highest).reshape(-1, 1)
            u = sign * sizes * (np.exp(logs - highest) * target.parity(self.exponents))[product]
            columns.append(SHAPES[shape].value(u) ** power)
            price = prices[product] + SHAPES[shape].price + power_price(power)
            labels.append([np.full(len(u), number), product, log_b.ravel(), price])
        self.entry, self.product, self.log_b, prices = np.hstack(labels)
        self.is_plain, self.values = self.log_b == 0, np.vstack(columns)
        self.prices = np.where(self.is_plain, prices, prices + FREE_CONSTANT)
        self.values[~(np.vecdot(self.values, self.values) < 1e150)] = 0
        self.values[np.abs(self.values) < 1e-60] = 0  # Arithmetic on such numbers is slow.

    def factor(self, index: int) -> Factor:
        shape, sign, power, _ = _ENTRIES[int(self.entry[index])]
        exponents = self.exponents[int(self.product[index])]
        return Factor(shape, (monomial(exponents, self.log_b[index], sign),), float(power))

    @cached_property
    def _logarithms(self) -> Floats:
        return np.log(self.values)

    def nearest(self, weights: Floats, base: Floats, wanted: Floats, count: int) -> list[Factor]:
        """The factors f for which log f, with a sum of the (any, rows) `base`, is nearest `wanted`.

        They are of `count` different entries. One more is the best binomial with a free power.
        """
        span, columns = orth((base * weights).T), self._logarithms * weights
        wanted = wanted * weights - span @ (wanted * weights @ span)
        inside, overlaps = columns @ span, columns @ wanted
        squares = np.vecdot(columns, columns) - np.vecdot(inside, inside)
        fixed = self._scores(wanted @ wanted - 2 * overlaps + squares)
        free = self._scores(wanted @ wanted - overlaps**2 / squares)
        order = np.argsort(fixed)
        firsts = order[np.sort(np.unique(self.entry[order], return_index=True)[1])]
        binomial = self.factor(int(free[self.entry == 0].argmin()))._replace(free=True)
        return [*map(self.factor, firsts[:count]), binomial]

    def _scores(self, squares: Floats) -> Floats:
        scores = self.target.rows * np.log(np.abs(squares) + 1e-14) + self.prices
        return np.where(np.isfinite(scores), scores, np.inf)

"""A grid of shaped factors, from which the search takes its starting values."""

from typing import Literal

import numpy as np
from scipy.linalg import orth

from ..base.arrays import Floats
from .forms import SHAPES, Factor, monomial, power_price
from .simple_values import FREE_CONSTANT, cheapest_products
from .target import Target

# Each entry is shape(sign × b × product) ^ power, with the name of its grid of b.
_ENTRIES = (
    ("1+u", 1, -1, "bend"),
    ("1+u", 1, 1, "bend"),
    ("1+u", 1, 0.5, "bend"),
    ("1+u", -1, -1, "pole"),
    ("1+u", -1, -0.5, "pole"),
    ("exp", -1, 1, "bend"),
    ("exp", 1, 1, "growth"),
    ("1-exp", -1, 1, "bend"),
    ("exp-1", 1, -1, "bend"),
    ("tanh", 1, 1, "bend"),
    ("tanh", 1, 0.5, "bend"),
    ("tanh/u", 1, 1, "bend"),
    ("erfc", 1, 1, "growth"),
    ("sin", 1, 1, "wave"),
    ("cos", 1, 1, "wave"),
)
# The largest values of u that a grid tries. At a "bend", u passes 1 within the data or near it.
_LARGEST = {
    "pole": 1 - np.geomspace(0.85, 0.007, 10),
    "growth": np.geomspace(0.7, 20, 14),
    "wave": np.arange(1.2, 10, 0.8),
}
# The range of a logarithm that a grid can cover.
_WIDEST = 25

_Kind = Literal["term", "factor", "power"]


class Bank:
    """Every entry, for each of the simplest products and each b, on the rows of a small target.

    values, logarithms: (factors, rows). The values of a factor that is not finite are zero.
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
        (powers, highest), width = target.powers(self.exponents), widths[kept].clip(max=_WIDEST)
        grids = {name: np.log(largest) for name, largest in _LARGEST.items()}
        grids["bend"] = np.outer(width + 3.5, np.linspace(0, 1, 18)) - 1.5
        columns, labels = [], []
        for number, (shape, sign, power, grid) in enumerate(_ENTRIES):
            log_b = np.column_stack([grids[grid] - highest[:, None], 0 * highest])
            product = np.repeat(np.arange(len(powers)), log_b.shape[1])
            u = sign * np.exp(log_b.ravel() + highest[product])[:, None] * powers[product]
            columns.append(SHAPES[shape].value(u) ** power)
            price = prices[product] + SHAPES[shape].price + power_price(power)
            labels.append([np.full(len(u), number), product, log_b.ravel(), price])
        self.entry, self.product, self.log_b, prices = np.hstack(labels)
        self.is_plain, self.values = self.log_b == 0, np.vstack(columns)
        self.prices = np.where(self.is_plain, prices, prices + FREE_CONSTANT)
        self.values[~(np.vecdot(self.values, self.values) < 1e150)] = 0
        self.values[np.abs(self.values) < 1e-60] = 0  # Arithmetic on such numbers is slow.
        self.logarithms = np.log(self.values)

    def factor(self, index: int) -> Factor:
        shape, sign, power, _ = _ENTRIES[int(self.entry[index])]
        exponents = self.exponents[int(self.product[index])]
        return Factor(shape, (monomial(exponents, self.log_b[index], sign),), float(power))

    def nearest(self, base: Floats, wanted: Floats, weights: Floats, kind: _Kind) -> list[Factor]:
        """For each entry the factor f that best gives `wanted`, with a sum of the (any, rows) base.

        The best comes first. A "term" is a multiple of f, a "factor" is log f, and a "power" a
        multiple of log f, where f is a binomial.
        """
        columns = self.values if kind == "term" else self.logarithms
        span = orth(np.nan_to_num(base * weights).T)
        wanted = wanted * weights - span @ (wanted * weights @ span)
        inside, overlaps = columns @ (span * weights[:, None]), columns @ (wanted * weights)
        sizes = np.einsum("ij,ij,j->i", columns, columns, weights**2) - np.vecdot(inside, inside)
        taken = 2 * overlaps - sizes if kind == "factor" else overlaps**2 / sizes
        scores = self.target.rows * np.log(np.abs(wanted @ wanted - taken) + 1e-14) + self.prices
        order = np.argsort(scores)
        firsts = np.unique(self.entry[order], return_index=True)[1]
        if kind == "power":
            return [self.factor(order[firsts[0]])._replace(free=True)]
        return [self.factor(index) for index in order[np.sort(firsts)]]

"""Starting values for power laws, thresholds, and forms with a function from a grid of them."""

from collections.abc import Collection, Iterator
from typing import Literal

import numpy as np
from scipy.linalg import orth

from ..base.arrays import Floats
from .forms import SHAPES, Factor, Form, Monomial, Term, monomial, power_price
from .polishing import balanced, least_squares, values_of
from .simple_values import FREE_CONSTANT, cheapest_products
from .target import Target

# Each entry is shape(sign × b × product) ^ power, with the name of its grid of b. The first two
# are known by their places.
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
    ("log1p", 1, 1, "bend"),
    ("1+exp", 1, -1, "bend"),
    ("atan", 1, 1, "bend"),
    ("sinh", 1, 1, "growth"),
    ("cosh", 1, -1, "growth"),
    ("erfc", 1, 1, "growth"),
    ("sin", 1, 1, "wave"),
    ("cos", 1, 1, "wave"),
)
# The largest values of u that a grid tries. At a "bend", u passes 1 within the data or near it.
_LARGEST = {
    "pole": 1 - np.geomspace(0.85, 0.007, 10),
    "growth": np.geomspace(0.7, 20, 14),
    "wave": np.geomspace(1.2, 10, 24),
}
# The range of a logarithm that a grid can cover.
_WIDEST = 25
# The highest price of a factor that is tried, or of a factor with its power in front.
_PLAIN = 9
# At the start, the row nearest to a threshold lies at this share of it.
_NEARNESS = 0.9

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

    def factor(self, index: int, *, free: bool = True) -> Factor:
        shape, sign, power, _ = _ENTRIES[int(self.entry[index])]
        exponents = self.exponents[int(self.product[index])]
        return Factor(shape, (monomial(exponents, self.log_b[index], sign, free=free),), power)

    def nearest(self, base: Floats, wanted: Floats, weights: Floats, kind: _Kind) -> list[Factor]:
        """For each entry the factor f that best gives `wanted`, with a sum of the (any, rows) base.

        The best comes first. A "term" is a multiple of f, a "factor" is log f, and a "power" a
        multiple of log f, where f is a binomial.
        """
        columns = self.values if kind == "term" else self.logarithms
        span = orth(np.nan_to_num(base * weights).T)
        wanted = wanted * weights - span @ (wanted * weights @ span)
        inside, overlaps = columns @ (span * weights[:, None]), columns @ (wanted * weights)
        sizes = np.square(columns) @ weights**2 - np.vecdot(inside, inside)
        taken = 2 * overlaps - sizes if kind == "factor" else overlaps**2 / sizes
        scores = self.target.rows * np.log(np.abs(wanted @ wanted - taken) + 1e-14) + self.prices
        order = np.argsort(np.nan_to_num(scores, nan=np.inf))
        firsts = np.unique(self.entry[order], return_index=True)[1]
        if kind == "power":
            return [self.factor(order[firsts[0]])._replace(free=True)]
        return [self.factor(index) for index in order[np.sort(firsts)]]


def constant(target: Target) -> Term:
    return Term(monomial(np.zeros(target.groups)))


def power_times(factor: Factor | None, target: Target, absent: Collection[int] = ()) -> Form:
    """The factor, times the power law that best makes up the rest, without the `absent` groups."""
    sign, logs, weights = target.one_signed() or (1.0, np.zeros(target.rows), target.weights)
    flags = [True] + [g not in absent and g not in target.signs for g in range(target.groups)]
    columns, values = target.design[flags], np.zeros(len(flags))
    if factor:
        own = np.log(values_of((Term(constant(target).monomial, (factor,)),), target))
        if factor.free:
            multiple = least_squares(np.vstack([own, columns]) * weights, logs * weights)[0]
            own, factor = own * multiple, factor._replace(power=factor.power * float(multiple))
        logs = logs - own
    values[flags] = least_squares(columns * weights, logs * weights)
    front = Monomial(sign, tuple(values.tolist()), tuple(flags))
    return (Term(front, (factor,) if factor else ()),)


def thresholds(target: Target) -> list[Form]:
    """The three best of c (x − x₀)^n, c (1 − x/x₀)^n and c (1 − x)^n, for a group or its inverse.

    The other groups enter as a power law.
    """
    forms = []
    for group in set(range(target.groups)) - set(target.signs) if target.one_signed() else ():
        axis, logs, near = np.eye(target.groups)[group], target.design[1 + group], np.log(_NEARNESS)
        start = monomial(0 * axis, logs.min() + near, -1)
        factors = [Factor("u", (monomial(axis, free=False), start), free=True)]
        for side in (1, -1):
            for size in (near - (side * logs).max(), 0.0):
                argument = monomial(side * axis + 0.0, size, -1, free=size != 0)
                factors.append(Factor("1+u", (argument,), free=True))
        forms += [power_times(factor, target, [group]) for factor in factors]
    return sorted(forms, key=lambda form: target.misfit(values_of(form, target)))[:3]


def plain_pairs(bank: Bank, count: int) -> Iterator[Form]:
    """The best products of a simple power of the groups with one or two factors without constants.

    Those are few, so all the cheap ones are tried.
    """
    target = bank.target
    plain = np.flatnonzero(bank.is_plain & (bank.prices <= _PLAIN))
    exponents, prices = cheapest_products(target.groups, tuple(target.signs), 13 * target.groups)
    powers = target.powers(exponents)[0] * target.weights
    # The last of these factors is 1, and stands for none.
    factors = np.vstack([bank.values[plain], np.ones(target.rows)])
    paid = prices[:, None] + np.append(bank.prices[plain], 0)
    # With a power in front, the first of two factors is 1 + u or its reciprocal.
    may_follow = np.append(bank.entry[plain] < 2, True) | (prices[:, None] == 0)
    fronts, firsts = np.nonzero((paid < _PLAIN) & may_follow)
    starts, wanted = powers[fronts] * factors[firsts], target.z * target.weights
    squares = wanted @ wanted - ((starts * wanted) @ factors.T) ** 2 / (starts**2 @ factors.T**2)
    scores = np.log(np.abs(squares) + 1e-12, dtype=np.float32)
    scores += (paid[fronts, firsts, None] + paid[0]) / target.rows
    for place in np.argpartition(scores, count, axis=None)[:count]:
        start, second = divmod(int(place), len(factors))
        places = sorted(i for i in (firsts[start], second) if i < len(plain))
        chosen = (bank.factor(plain[i], free=False) for i in places)
        yield balanced((Term(monomial(exponents[fronts[start]]), tuple(chosen)),), target)


def with_factor(bank: Bank, count: int) -> Iterator[Form]:
    """One function, with and without a power law in front."""
    target = bank.target
    if (one_signed := target.one_signed()) is None:
        return
    _, logs, weights = one_signed
    for absent, base in ((range(0), target.design), (range(target.groups), target.design[:1])):
        fixed, free = (bank.nearest(base, logs, weights, kind) for kind in ("factor", "power"))
        for factor in fixed[:count] + free:
            yield power_times(factor, target, absent)


def with_term(form: Form, bank: Bank, count: int) -> Iterator[Form]:
    """The form plus a multiple of one function. Its free exponents may move to make room."""
    target, base = bank.target, np.zeros((1, bank.target.rows))
    for term in form:
        slopes = values_of((term,), target) * target.design[list(term.monomial.free)]
        base = np.vstack([base, slopes])
    for factor in bank.nearest(base, target.z, target.weights, "term")[:count]:
        yield balanced((*form, Term(constant(target).monomial, (factor,))), target)

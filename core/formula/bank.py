"""A grid of shaped factors, and scans that find the few worth fitting."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from .forms import Factor, monomial, power_price
from .shapes import SHAPES
from .simple_values import FREE_CONSTANT, FREE_EXPONENT, cheapest_products
from .target import Target


class _Entry(NamedTuple):
    """shape(sign × b × product) ^ power, for each b of a grid and the simplest products.

    share: the share of the bank's products that this entry tries.
    """

    shape: str
    sign: int
    power: float
    grid: str
    share: float = 1.0


ENTRIES = (
    _Entry("u", 1, 1, "none"),
    _Entry("1+u", 1, -1, "bend"),
    _Entry("1+u", 1, 1, "bend", 0.5),
    _Entry("1+u", 1, 0.5, "bend", 0.5),
    _Entry("1+u", 1, -0.5, "bend", 0.5),
    _Entry("1+u", -1, -1, "pole", 0.5),
    _Entry("1+u", -1, 1, "bend", 0.5),
    _Entry("1+u", -1, -0.5, "pole", 0.5),
    _Entry("exp", -1, 1, "bend"),
    _Entry("exp", 1, 1, "growth", 0.5),
    _Entry("1-exp", -1, 1, "bend"),
    _Entry("exp-1", 1, -1, "bend", 0.5),
    _Entry("exp-1", 1, 1, "growth", 0.2),
    _Entry("1+exp", 1, -1, "bend", 0.2),
    _Entry("tanh", 1, 1, "bend"),
    _Entry("tanh", 1, 0.5, "bend", 0.2),
    _Entry("tanh/u", 1, 1, "bend", 0.5),
    _Entry("log1p", 1, 1, "bend", 0.5),
    _Entry("log", 1, 1, "beyond", 0.2),
    _Entry("log", 1, -1, "beyond", 0.2),
    _Entry("log", 1, -2, "beyond", 0.2),
    _Entry("sin", 1, 1, "wave", 0.5),
    _Entry("cos", 1, 1, "wave", 0.5),
    _Entry("sin", 1, 2, "wave", 0.2),
    _Entry("tan", 1, 1, "pole", 0.2),
    _Entry("atan", 1, 1, "bend", 0.2),
    _Entry("sinh", 1, 1, "growth", 0.2),
    _Entry("cosh", 1, -1, "growth", 0.5),
    _Entry("erf", 1, 1, "bend", 0.5),
    _Entry("erfc", 1, 1, "growth", 0.5),
)
# The range of a logarithm that a grid can cover.
_WIDEST = 25
_LARGEST_ARGUMENTS = {
    "pole": np.array([0.15, 0.35, 0.55, 0.72, 0.85, 0.93, 0.975, 0.993]),
    "growth": np.geomspace(0.7, 20, 8),
    "wave": np.arange(1.2, 20, 1.3),
}


class Find(NamedTuple):
    """A factor and the score that the scan foresees for it."""

    score: float
    factor: Factor


class _Columns:
    """Values of every factor and their derivatives by log b, each (factors, rows)."""

    def __init__(self, values: Floats, slopes: Floats) -> None:
        sizes = np.einsum("ij,ij->i", values, values) + np.einsum("ij,ij->i", slopes, slopes)
        for array in (values, slopes):
            array[~(sizes < 1e150)] = 0
            # Adding and removing this flushes numbers so tiny that arithmetic on them is slow.
            array += 1e-60
            array -= 1e-60
        self.values, self.slopes = values, slopes
        self._products: dict[bytes, tuple[Floats, Floats, Floats]] = {}

    def moments(self, weights: Floats, base: Floats, wanted: Floats) -> tuple[Floats, ...]:
        """Inner products aa, ab, bb, at, bt, tt of the weighted values a, slopes b and `wanted` t,
        each less its part in the span of the (columns, rows) `base`."""
        span = _orthonormal(base)
        wanted = wanted - (span @ wanted) @ span
        probes = (np.vstack([wanted, span]) * weights).T
        a, b = self.values @ probes, self.slopes @ probes
        whole = self._whole_products(weights)
        aa, ab, bb = (
            product - np.einsum("ij,ij->i", first[:, 1:], second[:, 1:])
            for product, (first, second) in zip(whole, ((a, a), (a, b), (b, b)), strict=True)
        )
        aa[~(aa > 1e-9 * whole[0])] = np.nan
        return aa, ab, bb, a[:, 0], b[:, 0], wanted @ wanted

    def _whole_products(self, weights: Floats) -> tuple[Floats, Floats, Floats]:
        if (key := weights.tobytes()) not in self._products:
            a, b, squares = self.values, self.slopes, weights**2
            self._products[key] = ((a * a) @ squares, (a * b) @ squares, (b * b) @ squares)
        return self._products[key]


class Bank:
    """Every entry at every product and grid point, on the rows of a small target.

    A scan lets log b move within its grid cell, to first order, so the grid can be coarse.
    """

    def __init__(self, target: Target) -> None:
        self.target = target
        count = {1: 12, 2: 28}.get(target.groups, 30)
        exponents, prices = cheapest_products(target.groups, tuple(target.signs), 3 * count)
        # A group with large exponents spans many decades, and one of its roots is the variable.
        too_wide = np.ptp(exponents @ target.design[1:], axis=1) > _WIDEST
        kept = np.argsort(too_wide & (prices > 1) & (not target.signs), kind="stable")[
            1 : count + 1
        ]
        self.exponents, prices = exponents[kept], prices[kept]
        logs = self.exponents @ target.design[1:]
        highest = logs.max(axis=1, keepdims=True)
        lowest = np.maximum(logs.min(axis=1, keepdims=True), highest - _WIDEST)
        signed = np.count_nonzero(self.exponents[:, list(target.signs)], axis=1, keepdims=True)
        lowest = np.where(signed, highest - 3, lowest)
        products = np.exp(logs - highest) * target.parity(self.exponents)
        grids = {name: _grid(name, lowest, highest) for name in {entry.grid for entry in ENTRIES}}

        values, slopes, labels = [], [], []
        for number, entry in enumerate(ENTRIES):
            used = min(len(logs), max(round(entry.share * count), 2 * min(target.groups, 6)))
            log_b, slack = (part[:used] for part in grids[entry.grid])
            u = entry.sign * np.exp(log_b + highest[:used])[..., None] * products[:used, None]
            u, shape = u.reshape(-1, target.rows), SHAPES[entry.shape]
            value = shape.value(u)
            slope = u * shape.slope(u, value)
            if entry.power != 1:
                raised = value**entry.power
                value, slope = raised, entry.power * raised / value * slope
            values.append(value)
            slopes.append(slope)
            product = np.repeat(np.arange(used), log_b.shape[1])
            price = prices[product] + shape.price + power_price(entry.power)
            price += FREE_CONSTANT * (slack.ravel() > 0)
            labels.append([np.full(len(u), number), product, log_b.ravel(), slack.ravel(), price])
        self.entry, self.product, self.log_b, self.slack, self.prices = np.hstack(labels)
        # Where the grid of each entry and product starts, and where the last one ends.
        self.blocks = np.flatnonzero(np.diff(self.product, prepend=-1, append=-1))
        all_values, all_slopes = np.vstack(values), np.vstack(slopes)
        if target.one_signed() is not None:
            self.logarithms = _Columns(np.log(all_values), all_slopes / all_values)
        self.plain = _Columns(all_values, all_slopes)

    def multiplying(self, carrier: Floats, base: Floats, wanted: Floats, count: int) -> list[Find]:
        """Factors f for which a multiple of carrier × f, with the `base`, is nearest `wanted`."""
        size = np.abs(carrier).max()
        aa, ab, bb, at, bt, tt = self.plain.moments(carrier / size, base, wanted)
        move, squares, _ = self._with_free_multiple(aa, ab, bb, at, bt, tt)
        return self._best(squares / tt, tt, move, count)

    def in_logarithm(self, weights: Floats, base: Floats, wanted: Floats, count: int) -> list[Find]:
        """Factors f for which weights × log f, with the `base`, is nearest `wanted`.

        A binomial may also take any power.
        """
        aa, ab, bb, at, bt, tt = self.logarithms.moments(weights, base, wanted)
        move = np.clip((bt - ab) / bb, -self.slack, self.slack)
        # The logarithm of exp(u) is linear in b, so there the move is exact however far it goes.
        linear = np.isin(self.entry, [i for i, e in enumerate(ENTRIES) if e.shape == "exp"])
        move = np.where(linear, (bt - ab) / bb, move)
        squares = tt - 2 * (at + move * bt) + aa + move * (2 * ab + move * bb)
        squares[self.entry == 0] = np.nan  # a power law is in the base already
        finds = self._best(squares / tt, tt, np.where(linear, np.log1p(move), move), count)

        shift, left, multiple = self._with_free_multiple(aa, ab, bb, at, bt, tt)
        binomial = [i for i, e in enumerate(ENTRIES) if (e.shape, e.power) == ("1+u", -1)]
        left[~np.isin(self.entry, binomial)] = np.nan
        return finds + self._best(left / tt, tt, shift, 1, multiple)

    def _with_free_multiple(self, *moments: Floats) -> tuple[Floats, Floats, Floats]:
        aa, ab, bb, at, bt, tt = moments
        move = np.nan_to_num((aa * bt - ab * at) / (bb * at - ab * bt))
        move = np.clip(move, -self.slack, self.slack)
        overlap = at + move * bt
        multiple = overlap / (aa + move * (2 * ab + move * bb))
        return move, tt - multiple * overlap, multiple

    def _best(
        self, share: Floats, total: Floats, move: Floats, count: int, powers: Floats | None = None
    ) -> list[Find]:
        """The best `count` factors, at most two of an entry. Each leaves its `share` of `total`."""
        squares = (np.abs(share) + 1e-12) * total
        scores = self.target.rows * np.log(squares / self.target.rows) + self.prices
        scores[~np.isfinite(scores + move)] = np.inf
        finds: list[Find] = []
        taken: list[int] = []
        for block in np.argsort(np.minimum.reduceat(scores, self.blocks[:-1])):
            i = self.blocks[block] + scores[self.blocks[block] : self.blocks[block + 1]].argmin()
            if scores[i] == np.inf or len(finds) == count:
                break
            taken.append(number := int(self.entry[i]))
            if taken.count(number) > 2:
                continue
            entry, exponents = ENTRIES[number], self.exponents[int(self.product[i])]
            argument = monomial(exponents, self.log_b[i] + move[i], entry.sign)
            if powers is None:
                finds.append(Find(scores[i], Factor(entry.shape, (argument,), float(entry.power))))
            else:
                factor = Factor(entry.shape, (argument,), float(entry.power * powers[i]), True)
                finds.append(Find(scores[i] + FREE_EXPONENT, factor))
        return finds


def _grid(name: str, lowest: Floats, highest: Floats) -> tuple[Floats, Floats]:
    """log b and how far it may move, each (products, points), from the range of each log product.

    The last point is b = 1, which is by far the commonest value in physics.
    """
    if name == "none":
        return -highest, np.zeros_like(highest)
    if name == "bend":  # u passes 1 within the data, or near it
        width = highest - lowest + 3.5
        log_b = 2 - lowest - width * np.linspace(0, 1, 10)
        slack = np.minimum(width / 16, 1.0) * np.ones(10)
    elif name == "beyond":  # u stays above 1
        distance = (highest - lowest) * np.geomspace(0.03, 4, 7)
        log_b, slack = distance - lowest, distance / 2
    else:
        largest = _LARGEST_ARGUMENTS[name]
        log_b = np.log(largest) - highest
        slack = 0.6 * np.gradient(largest) / largest * np.ones_like(highest)
        if name == "pole":
            slack = np.minimum(slack, -0.8 * np.log(largest))
    # The sine of a huge number can fit a few levels by accident.
    last = np.where((highest > 5) & (name in ("wave", "pole")), np.nan, 0.0)
    return np.hstack([log_b, last]), np.hstack([slack, np.zeros_like(lowest)])


def _orthonormal(base: Floats) -> Floats:
    sizes = np.abs(base).max(axis=1)
    usable = np.isfinite(sizes) & (sizes > 0)
    if not usable.any():
        return base[:0]
    _, strengths, directions = np.linalg.svd(base[usable] / sizes[usable, None], False)
    return directions[strengths > 1e-7 * strengths[0]]

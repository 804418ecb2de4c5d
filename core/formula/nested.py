"""Starts for the forms that no scan of single factors finds: thresholds, and functions of a sum."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from .forms import Factor, Form, Monomial, Term, monomial
from .growing import Proposal
from .polishing import least_squares, polished
from .simple_values import cheapest_products
from .target import Target

# How near the threshold the nearest row lies, as a share of it.
_NEARNESS = (0.5, 0.9, 0.99)
_MOST_GROUPS = 3


def thresholds(target: Target) -> Iterator[Form]:
    """The best of c (1 − x)^n, c (1 − x/x₀)^n and c (x − x₀)^n, where x is a group or its inverse.

    The other groups enter as a power law.
    """
    if (one_signed := target.one_signed()) is None or target.groups > _MOST_GROUPS:
        return
    sign, logs, weights = one_signed
    axes, kinds = np.eye(target.groups), ("one", "below", "above")
    positive = [group for group in range(target.groups) if group not in target.signs]
    found: dict[str, list[Proposal]] = {kind: [] for kind in kinds}
    for group, side, kind in product(positive, (1, -1), kinds):
        axis, x = side * axes[group] + 0.0, side * target.design[1 + group]
        flags = [True] + [other != group and other in positive for other in range(target.groups)]
        for share in np.log(_NEARNESS[: 1 if kind == "one" else None]):
            arguments: tuple[Monomial, ...]
            if kind == "above":
                shape, base = "u", np.exp(x) - np.exp(x.min() + share)
                arguments = (monomial(axis, free=False), monomial(0 * axis, x.min() + share, -1))
            else:
                size = 0.0 if kind == "one" else share - x.max()
                shape, base = "1+u", -np.expm1(x + size)
                arguments = (monomial(axis, size, -1, free=kind != "one"),)
            columns = np.vstack([target.design[flags], np.log(base)]) * weights
            *front, power = solution = least_squares(columns, logs * weights)
            values = np.zeros(len(flags))
            values[flags] = front
            if np.isfinite(left := np.sum((solution @ columns - logs * weights) ** 2)):
                first = Monomial(sign, tuple(values.tolist()), tuple(flags))
                factor = Factor(shape, arguments, float(power), free=True)
                found[kind].append((float(left), (Term(first, (factor,)),)))
    yield from (min(each)[1] for each in found.values() if each)


def logarithms_of_sums(target: Target) -> Iterator[Form]:
    """The best c log(a x + b y)^n for n of 1, −1 and −2, where x and y are simple products."""
    one_signed = target.one_signed()
    if one_signed is None or target.signs or target.groups > _MOST_GROUPS:
        return
    sign, logs, weights = one_signed
    exponents, prices = cheapest_products(target.groups, (), 6 * target.groups + 1)
    sizes = (exponents @ target.design[1:]).max(axis=1)
    products = np.exp(exponents @ target.design[1:] - sizes[:, None])
    first, second = np.triu_indices(len(products), 1)
    found: list[Proposal] = []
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
    yield from (polished(form, target).form for _, form in sorted(found)[:3])

"""Starts for the forms with a threshold, which no scan of single factors finds."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from .forms import Factor, Form, Monomial, Term, monomial
from .growing import Proposal
from .polishing import least_squares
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

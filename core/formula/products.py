"""Starting values for power laws and thresholds, and for forms with functions from the bank."""

from collections.abc import Collection, Iterator

import numpy as np

from .bank import Bank
from .forms import Factor, Form, Monomial, Term, monomial
from .polishing import balanced, least_squares, values_of
from .simple_values import cheapest_products
from .target import Target

# The highest price of a factor that is tried, or of a factor with its power in front.
_PLAIN = 9
# At the start, the row nearest to a threshold lies at this share of it.
_NEARNESS = 0.9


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
    fronts, firsts = np.nonzero(paid <= _PLAIN)
    starts, wanted = powers[fronts] * factors[firsts], target.z * target.weights
    squares = wanted @ wanted - ((starts * wanted) @ factors.T) ** 2 / (starts**2 @ factors.T**2)
    scores = target.rows * np.log(np.abs(squares) + 1e-12) + paid[fronts, firsts, None] + paid[0]
    for place in np.argpartition(scores, count, axis=None)[:count]:
        start, second = divmod(int(place), len(factors))
        chosen = (bank.factor(plain[i]) for i in (firsts[start], second) if i < len(plain))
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

"""Ways to make a form one step longer, or to replace one of its parts."""

from collections.abc import Iterator

import numpy as np

from ..base.arrays import Floats
from .bank import Bank
from .forms import Factor, Form, Monomial, Term, length, monomial
from .polishing import Parameters, balanced, least_squares, term_values, values_of
from .target import Target

# A form that is not yet fitted, after the score that a scan foresees for it.
Proposal = tuple[float, Form]


def constant(target: Target) -> Term:
    return Term(monomial(np.zeros(target.groups)))


def power_times(factors: tuple[Factor, ...], target: Target, *, free: bool = True) -> Form:
    """The factors, times the power law (or the constant) that best makes up the rest."""
    sign, logs, weights = target.one_signed() or (1.0, np.zeros(target.rows), target.weights)
    if factors:
        logs = logs - np.log(values_of((Term(constant(target).monomial, factors),), target))
    flags = _power_flags(target, free)
    values = np.zeros(len(flags))
    values[flags] = least_squares(target.design[flags] * weights, logs * weights)
    return (Term(Monomial(sign, tuple(values.tolist()), tuple(flags)), factors),)


def products(factors: tuple[Factor, ...], bank: Bank, count: int) -> Iterator[Proposal]:
    """One-term forms with one more factor, with and without a power law in front."""
    target = bank.target
    if (one_signed := target.one_signed()) is None:
        return
    _, logs, weights = one_signed
    known = (Term(constant(target).monomial, factors),)
    parameters = Parameters(known, target)
    total, slopes = parameters.evaluate(parameters.values)
    if not (total > 0).all():
        return
    for free in (True, False):
        base = np.vstack([target.design[_power_flags(target, free)], slopes[1:] / total]) * weights
        price = length(known) + 4 * free * target.groups
        for find in bank.in_logarithm(weights, base, (logs - np.log(total)) * weights, count):
            yield find.score + price, power_times((*factors, find.factor), target, free=free)


def with_term(form: Form, carrier: Term, bank: Bank, count: int) -> Iterator[Proposal]:
    """The form plus a multiple of the carrier times one more factor."""
    target = bank.target
    weights, price = target.weights, length((*form, carrier))
    values = term_values((carrier,), target)[0] * weights
    base = _tangents(form, target) * weights
    for find in bank.multiplying(values, base, target.z * weights, count):
        yield find.score + price, balanced((*form, _times(carrier, find.factor)), target)


def _times(term: Term, factor: Factor) -> Term:
    if factor.shape != "u":
        return Term(term.monomial, (*term.factors, factor))
    values = np.add(term.monomial.values, factor.arguments[0].values).round(12)
    return Term(term.monomial._replace(values=tuple(values.tolist())), term.factors)


def condensed(form: Form, bank: Bank) -> Iterator[Proposal]:
    """A sum, with its terms in one group alone replaced by one shaped term."""
    for group in range(bank.target.groups):
        rest = tuple(term for term in form if np.delete(term.monomial.values[1:], group).any())
        if 0 < len(rest) < len(form):
            yield from with_term(rest, constant(bank.target), bank, 2)


def without(form: Form, index: int) -> Form:
    return form[:index] + form[index + 1 :]


def _power_flags(target: Target, free: bool) -> list[bool]:
    return [True] + [free and group not in target.signs for group in range(target.groups)]


def _tangents(form: Form, target: Target) -> Floats:
    """(directions, rows) in which the form can move: its coefficients and its free exponents."""
    if not form:
        return np.zeros((0, target.rows))
    parameters = Parameters(form, target)
    slopes = parameters.evaluate(parameters.values)[1]
    rows, columns = np.nonzero(parameters.free[:, 1:])
    centred = target.design[1:] - target.design[1:].mean(axis=1, keepdims=True)
    return np.vstack([slopes, slopes[rows] * centred[columns]])

"""A closed form: a sum of terms, each a monomial in the groups times some shaped factors."""

from collections.abc import Iterable, Iterator
from math import log
from typing import NamedTuple

from .shapes import SHAPES
from .simple_values import (
    EXPONENT_PRICES,
    FREE_CONSTANT,
    FREE_EXPONENT,
    constant_at,
    constant_price,
)

TERM_PRICE = 2


class Monomial(NamedTuple):
    """sign × exp(values[0]) × Π₁^values[1] × Π₂^values[2] ..., for SI values of the groups.

    A value that is not `free` is a simple one, and fitting leaves it alone.
    """

    sign: float
    values: tuple[float, ...]
    free: tuple[bool, ...]


class Factor(NamedTuple):
    """shape(sum of the arguments) ^ power."""

    shape: str
    arguments: tuple[Monomial, ...]
    power: float = 1.0
    free: bool = False


class Term(NamedTuple):
    monomial: Monomial
    factors: tuple[Factor, ...] = ()

    @property
    def is_constant(self) -> bool:
        return not (self.factors or any(self.monomial.values[1:]))


Form = tuple[Term, ...]


def monomial(
    exponents: Iterable[float], logarithm: float = 0.0, sign: float = 1.0, *, free: bool = True
) -> Monomial:
    """A monomial with fixed exponents. `free` is said of its coefficient."""
    values = (float(logarithm), *map(float, exponents))
    return Monomial(float(sign), values, (free,) + (False,) * (len(values) - 1))


def monomials(form: Form) -> Iterator[Monomial]:
    for term in form:
        yield term.monomial
        for factor in term.factors:
            yield from factor.arguments


def reference_power(part: Monomial, *, alone: bool) -> float:
    """p, where b Π^p reads better as (Π/Π₀)^p; else 0. `alone`: it is a term, not an argument.

    A product of several groups is taken as one Π, with p = 1.
    """
    size, powers = part.values[0], [power for power in part.values[1:] if power]
    if not (part.free[0] and powers and abs(size) > log(1e6 if alone else 10) + 1e-9):
        return 0.0
    power = powers[0] if len(powers) == 1 else float(size < 0 and not alone and min(powers) > 0)
    # b/Π is Π₀/Π already, and a root can turn a moderate b into an immoderate Π₀.
    is_worse = power == -1 or (alone and power == 1) or abs(size) > 200 * abs(power)
    return 0.0 if is_worse else power


def reference_powers(form: Form) -> Iterator[float]:
    """For each of the form's monomials. A power law keeps its coefficient in front."""
    for term in form:
        yield reference_power(term.monomial, alone=True) * (len(form) > 1 or bool(term.factors))
        for factor in term.factors:
            yield from (reference_power(each, alone=False) for each in factor.arguments)


def power_price(power: float) -> int:
    return EXPONENT_PRICES.get(power, FREE_EXPONENT) - 1


def length(form: Form) -> float:
    """The summed prices of the form's operations, exponents and constants."""
    total: float = TERM_PRICE * (len(form) - 1) + 1
    for term in form:
        for factor in term.factors:
            total += SHAPES[factor.shape].price + TERM_PRICE * (len(factor.arguments) - 1)
            total += FREE_EXPONENT if factor.free else power_price(factor.power)
    for _, values, free in monomials(form):
        total += FREE_CONSTANT if free[0] else constant_price(values[0])
        for value, is_free in zip(values[1:], free[1:], strict=True):
            total += FREE_EXPONENT if is_free else EXPONENT_PRICES.get(value, FREE_EXPONENT)
    return total


def is_usual(form: Form) -> bool:
    """Whether a field would try it first. Those forms are sums of two powers, and quadratics;
    saturations, thresholds, ratios and blends; an exponential decay; and a logarithm.
    """
    shaped = [term for term in form if term.factors]
    if not shaped:
        signs = {term.monomial.sign for term in form if not term.is_constant}
        return (len(form) <= 2 and len(signs) < 2) or _has_low_powers(form)
    if len(shaped) > 1 or not all(term.is_constant for term in form if not term.factors):
        return False
    front, factors = shaped[0]
    if all(factor.shape in ("u", "1+u") for factor in factors):
        (shape, arguments, power, _), *others = factors
        is_binomial = not others and (len(arguments) == 1 or shape == "u")
        has_pole = power < 0 and arguments[-1].sign < 0
        return (is_binomial and not has_pole) or _has_low_powers(form)
    is_bare = len(factors) == 1 and factors[0].power == 1 and not any(front.values[1:])
    return is_bare and factors[0].shape in ("exp", "1-exp", "log")


def _has_low_powers(form: Form) -> bool:
    """Whether the groups stand only at the first and the second power, above or below."""
    return all(power in (-2, -1, 0, 1, 2) for part in monomials(form) for power in part.values[1:])


def free_count(form: Form) -> int:
    powers = sum(factor.free for term in form for factor in term.factors)
    return powers + sum(sum(each.free) for each in monomials(form))


def with_decimals(form: Form) -> Form:
    """The form with every coefficient free that is not a whole number."""

    def loosen(each: Monomial) -> Monomial:
        simple = constant_at(each.values[0])
        if simple and simple.ratio.denominator == 1 and not (simple.pi_power or simple.root):
            return each
        return each._replace(free=(True, *each.free[1:]))

    return tuple(
        Term(
            loosen(first),
            tuple(f._replace(arguments=tuple(map(loosen, f.arguments))) for f in factors),
        )
        for first, factors in form
    )


def released(form: Form, whole: Iterable[int], *, zeros: bool) -> Form:
    """The form with its exponents free: those that are zero only if `zeros`.

    The groups in `whole` can be negative, so they keep their whole exponents.
    """
    kept = {group + 1 for group in whole}

    def release(each: Monomial, zeros: bool) -> Monomial:
        free = (
            i == 0 or was or (i not in kept and (zeros or value != 0))
            for i, (value, was) in enumerate(zip(each.values, each.free, strict=True))
        )
        return each._replace(free=tuple(free))

    def release_factor(factor: Factor) -> Factor:
        # A power inside a logarithm is only a factor before it, and Π − Π₀ has none.
        if (factor.shape, len(factor.arguments)) == ("log", 1) or factor.shape == "u":
            return factor
        return factor._replace(arguments=tuple(release(each, zeros) for each in factor.arguments))

    return tuple(
        Term(release(term.monomial, zeros), tuple(map(release_factor, term.factors)))
        for term in form
    )


def upright(form: Form) -> Form:
    """With log(Π) for −log(1/Π), and (1 + Π)/Π for 1 + 1/Π, wherever that is no longer."""
    turned = tuple(map(_upright, form))
    return turned if length(turned) <= length(form) else form


def _upright(term: Term) -> Term:
    front, factors = term.monomial, list(term.factors)
    for place, (shape, (inner, *others), power, free) in enumerate(term.factors):
        if others or free or inner.sign < 0 or max(inner.values[1:]) > 0:
            continue
        if shape == "log" and power % 1 == 0:
            front = front._replace(sign=front.sign * (-1) ** round(power))
        elif shape == "1+u" and not (any(inner.free) or inner.values[0]):
            pairs = zip(front.values, inner.values, strict=True)
            front = front._replace(values=tuple(round(a + power * b, 12) for a, b in pairs))
        else:
            continue
        inverse = inner._replace(values=tuple(0.0 - value for value in inner.values))
        factors[place] = Factor(shape, (inverse,), power)
    return Term(front, tuple(factors))

"""A closed form: a sum of terms, each a monomial in the groups times some shaped factors."""

from collections.abc import Callable, Collection, Iterable, Iterator
from math import log
from typing import NamedTuple

import numpy as np
from scipy.special import erfc

from ..base.arrays import Floats
from .simple_values import EXPONENT_PRICES, FREE_CONSTANT, FREE_EXPONENT, constant_price

TERM_PRICE = 2
# A form that is none of the usual ones is picked from very many, whose simple exponents are then
# mostly luck. It pays this many times its length.
_UNUSUAL = 2.5
# A binomial at a higher power only imitates an exponential.
_STEEPEST = 5


class Shape(NamedTuple):
    """`value` is a function of u, and `slope` its logarithm's derivative, given u and the value."""

    price: int
    value: Callable[[Floats], Floats]
    slope: Callable[[Floats, Floats], Floats | float]


SHAPES = {
    "u": Shape(0, lambda u: u, lambda u, g: 1 / g),
    "1+u": Shape(3, lambda u: 1 + u, lambda u, g: 1 / g),
    "exp": Shape(3, np.exp, lambda u, g: 1.0),
    "log": Shape(3, np.log, lambda u, g: 1 / (u * g)),
    "1-exp": Shape(4, lambda u: -np.expm1(u), lambda u, g: 1 - 1 / g),
    "exp-1": Shape(4, np.expm1, lambda u, g: 1 + 1 / g),
    "tanh": Shape(4, np.tanh, lambda u, g: 1 / g - g),
    "tanh/u": Shape(6, lambda u: np.tanh(u) / u, lambda u, g: (1 / g - 1) / u - u * g),
    "sin": Shape(6, np.sin, lambda u, g: np.cos(u) / g),
    "cos": Shape(7, np.cos, lambda u, g: -np.tan(u)),
    "log1p": Shape(4, np.log1p, lambda u, g: 1 / ((1 + u) * g)),
    "1+exp": Shape(5, lambda u: 1 + np.exp(u), lambda u, g: 1 - 1 / g),
    "atan": Shape(6, np.arctan, lambda u, g: 1 / ((1 + u * u) * g)),
    "sinh": Shape(6, np.sinh, lambda u, g: 1 / np.tanh(u)),
    "cosh": Shape(6, np.cosh, lambda u, g: np.tanh(u)),
    "erfc": Shape(6, erfc, lambda u, g: -2 / np.sqrt(np.pi) * np.exp(-u * u) / g),
}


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


def reference_power(part: Monomial) -> float:
    """p, where an argument b Π^p reads better as (Π/Π₀)^p; else 0."""
    size, powers = part.values[0], [power for power in part.values[1:] if power]
    if not (part.free[0] and len(powers) == 1 and abs(size) > log(10) + 1e-9):
        return 0.0
    # b/Π is Π₀/Π already, and a root can turn a moderate b into an immoderate Π₀.
    return 0.0 if powers[0] == -1 or abs(size) > 200 * abs(powers[0]) else powers[0]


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


def price(form: Form) -> float:
    """−2 log of the form's prior probability: its length, and more unless it is a usual one."""
    return length(form) * (1 if is_usual(form) else _UNUSUAL)


def is_usual(form: Form) -> bool:
    """Whether a field would try it first. Those forms are sums of up to three powers of one sign;
    quadratics, with their ratios and roots; a power law times a blend or a threshold in one group;
    a logarithm, a saturation or an exponential decay in one group; and the logarithm of a sum.
    """
    varying = [term for term in form if not term.is_constant]
    factors = [factor for term in form for factor in term.factors]
    powers = {power for part in monomials(form) for power in part.values[1:]}
    if not factors:
        has_one_sign = len({term.monomial.sign for term in varying}) < 2
        return len(form) <= 3 and (has_one_sign or powers <= {0, 1, 2})
    are_ratios = all(each.shape == "1+u" and abs(each.power) in (0.5, 1) for each in factors)
    if are_ratios and powers <= {-2, -1, 0, 1, 2}:
        return len(form) == 1
    (shape, arguments, power, _), *others = factors
    if shape == "log" and len(arguments) == 2 and len(form) == 1:
        return not (others or any(form[0].monomial.values[1:]))
    if others or len(varying) > 1 or np.count_nonzero([part.values[1:] for part in arguments]) > 1:
        return False
    if shape in ("u", "1+u"):
        has_pole = power < 0 and arguments[-1].sign < 0
        return abs(power) <= _STEEPEST and not has_pole
    is_bare = not any(varying[0].monomial.values[1:]) and (power == 1 or len(form) == 1)
    decays = shape in ("exp", "1-exp") and arguments[0].sign < 0
    return is_bare and (decays or shape in ("log", "log1p", "tanh", "tanh/u"))


def released(form: Form, whole: Collection[int], *, zeros: bool) -> Form:
    """The form with its values free: the exponents that are zero only if `zeros`.

    The groups in `whole` can be negative, so they keep their whole exponents.
    """

    def release(part: Monomial) -> Monomial:
        powers = enumerate(part.values[1:])
        free = (group not in whole and (zeros or power != 0) for group, power in powers)
        return part._replace(free=(True, *free))

    def release_factor(factor: Factor) -> Factor:
        # A single power inside a logarithm is a factor before it.
        if factor.shape == "u" or (factor.shape == "log" and len(factor.arguments) == 1):
            return factor
        return factor._replace(arguments=tuple(map(release, factor.arguments)))

    return tuple(Term(release(front), tuple(map(release_factor, rest))) for front, rest in form)

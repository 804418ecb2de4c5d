"""SymPy expressions that stay as they are built: terms keep their order, numbers their digits."""

from collections.abc import Callable

import sympy as sp

from ..base.notation import simple_fraction


class NumberSymbol(sp.Symbol):
    """A number such as Re or Π₁, told from a column of the same name by its class."""


class Ratio(sp.Function):
    """A ratio such as d/D, which stays together as one factor."""


class Cases(sp.Function):
    """Cases(x, a, b, c, …) is a where x < b, and beyond that c, or the next case."""


def add(*terms: sp.Expr) -> sp.Expr:
    return sp.Add(*terms, evaluate=False)


def less(whole: sp.Expr, part: sp.Expr) -> sp.Expr:
    if part == 0:
        return whole
    return add(whole, -part if part.is_Number else multiply(sp.S.NegativeOne, part))


def multiply(*factors: sp.Expr) -> sp.Expr:
    flat = [part for each in factors for part in sp.Mul.make_args(each) if part is not sp.S.One]
    return sp.Mul(*flat, evaluate=False)


def number(value: float, *, exact: bool = True) -> sp.Expr:
    if abs(value) < 1e5 and value % 1 == 0:
        return sp.Integer(int(value))
    fraction = simple_fraction(value) if abs(value) < 1e5 else None
    if fraction is not None and exact:
        return sp.Rational(fraction.numerator, fraction.denominator)
    return sp.Float(value)


def raised(base: sp.Expr, power: float, *, exact: bool = True) -> sp.Expr:
    if power in (0, 1):
        return base if power else sp.S.One
    return sp.Pow(base, number(power, exact=exact), evaluate=False)


def applied(function: type[sp.Function]) -> Callable[..., sp.Expr]:
    return lambda *arguments: function(add(*arguments), evaluate=False)

"""A fitted form as a SymPy expression, in the user's variables or in the groups.

Nothing is parsed, and nothing is evaluated: terms keep their order and constants their digits.
"""

from collections.abc import Callable, Sequence
from math import exp, lcm

import numpy as np
import sympy as sp

from ..arrays import Floats
from ..notation import simple_fraction
from ..sample import Variable
from .forms import Factor, Form, Monomial, Term
from .simple_values import constant_at

# A product of SI values is kept within this many powers of e, lest it overflow.
_SAFE_REACH = 600


class GroupSymbol(sp.Symbol):
    """A group, told from a column of the same name by its class. Its name is its index."""


def _add(*terms: sp.Expr) -> sp.Expr:
    return sp.Add(*terms, evaluate=False)


def _multiply(*factors: sp.Expr) -> sp.Expr:
    flat = [part for each in factors for part in sp.Mul.make_args(each) if part is not sp.S.One]
    return sp.Mul(*flat, evaluate=False)


def _number(value: float, *, exact: bool = True) -> sp.Expr:
    fraction = simple_fraction(value)
    if fraction is not None and (exact or fraction.denominator == 1):
        return sp.Rational(fraction.numerator, fraction.denominator)
    return sp.Float(value)


def _raise(base: sp.Expr, power: float, *, exact: bool = True) -> sp.Expr:
    if power in (0, 1):
        return base if power else sp.S.One
    return sp.Pow(base, _number(power, exact=exact), evaluate=False)


def _apply(function: type[sp.Function]) -> Callable[..., sp.Expr]:
    return lambda *arguments: function(_add(*arguments), evaluate=False)


_exp = _apply(sp.exp)
_SHAPES: dict[str, Callable[..., sp.Expr]] = {
    "1+u": lambda *u: _add(sp.S.One, *u),
    "1-exp": lambda u: _add(sp.S.One, _multiply(sp.S.NegativeOne, _exp(u))),
    "exp-1": lambda u: _add(_exp(u), sp.S.NegativeOne),
    "1+exp": lambda u: _add(sp.S.One, _exp(u)),
    "log1p": lambda u: _apply(sp.log)(sp.S.One, u),
}


def _coefficient(part: Monomial) -> sp.Expr:
    sign = sp.S.One if part.sign > 0 else sp.S.NegativeOne
    constant = None if part.free[0] else constant_at(part.values[0])
    if constant is None:
        size = float(f"{exp(part.values[0]):.13g}")
        return sign if size == 1 else _multiply(sign, sp.Float(size))
    ratio = sp.Rational(constant.ratio.numerator, constant.ratio.denominator)
    if ratio.q in (5, 10) and not constant.pi_power:
        ratio = sp.Float(float(constant.ratio))
    value = _multiply(ratio, _raise(sp.pi, constant.pi_power))
    return _multiply(sign, _raise(value, 0.5) if constant.root else value)


def _saturates(factor: Factor) -> bool:
    """Whether it is 1/(1 + b/x), which is better known as x/(b + x)."""
    first, *others = factor.arguments
    is_reciprocal = (factor.shape, factor.power, first.sign) == ("1+u", -1, 1)
    return is_reciprocal and not others and max(first.values[1:]) <= 0


class Writer:
    """scale: (inputs,) and groups: (groups, inputs) are exponents, at the digits to be printed.

    reach: (inputs,) the largest |log| of each input.
    """

    def __init__(
        self, inputs: Sequence[Variable], scale: Floats, groups: Floats, reach: Floats
    ) -> None:
        self.scale, self.groups, self.reach = scale, groups, reach
        symbols = [sp.Symbol(variable.name) for variable in inputs]
        self.variables = [
            sp.Abs(symbol, evaluate=False) if variable.entry == "magnitude" else symbol
            for symbol, variable in zip(symbols, inputs, strict=True)
        ]

    def in_groups(self, form: Form) -> sp.Expr:
        def product(part: Monomial) -> sp.Expr:
            powers = enumerate(zip(part.values[1:], part.free[1:], strict=True))
            return _multiply(*(_raise(GroupSymbol(str(g)), p, exact=not f) for g, (p, f) in powers))

        return self._whole(form, self._variable_product(self.scale), product)

    def in_variables(self, form: Form) -> sp.Expr:
        scale, (first, factors) = self.scale, form[0]
        if len(form) == 1 and not any(first.free[1:]):
            # The scale is only one of its equivalents: a single term may cancel a part of it.
            own = np.array(first.values[1:]) @ self.groups
            merged = np.round(scale + own, 12)
            if (scale * own).any() and not (2 * merged % 1).any():
                bare = first._replace(values=(first.values[0],) + (0.0,) * len(self.groups))
                scale, form = merged, (Term(bare, factors),)
        return self._whole(form, self._variable_product(scale), self._expanded)

    def _whole(self, form: Form, scale: sp.Expr, product: Callable[[Monomial], sp.Expr]) -> sp.Expr:
        def factor(each: Factor, alone: bool) -> sp.Expr:
            if alone and _saturates(each):
                (b,) = each.arguments
                x = product(b._replace(values=tuple(-value for value in b.values)))
                return _multiply(x, _raise(_add(_coefficient(b), x), -1))
            shape = _SHAPES.get(each.shape) or _apply(getattr(sp, each.shape))
            parts = sorted(each.arguments, key=lambda part: sum(part.values[1:]))
            arguments = (_multiply(_coefficient(part), product(part)) for part in parts)
            return _raise(shape(*arguments), each.power, exact=not each.free)

        def term(each: Term, outer: sp.Expr = sp.S.One) -> sp.Expr:
            first = each.monomial
            factors = (factor(part, not any(first.values[1:])) for part in each.factors)
            return _multiply(_coefficient(first), outer, product(first), *factors)

        if len(form) == 1:
            return term(form[0], scale)
        terms = sorted(form, key=lambda t: (len(t.factors), round(sum(t.monomial.values[1:]), 9)))
        lead = next((i for i, each in enumerate(terms) if each.monomial.sign > 0), 0)
        terms.insert(0, terms.pop(lead))
        return _multiply(scale, _add(*map(term, terms)))

    def _expanded(self, part: Monomial) -> sp.Expr:
        """Whole powers of the variables are multiplied out; other powers stay on their group."""
        whole, others = np.zeros(len(self.variables)), []
        for group, power, free in zip(self.groups, part.values[1:], part.free[1:], strict=True):
            exponents = np.round(power * group, 12)
            if not (exponents % 1).any():
                whole += exponents
            elif power:
                others.append(_raise(self._variable_product(group), power, exact=not free))
        return _multiply(self._variable_product(whole), *others)

    def _variable_product(self, exponents: Floats) -> sp.Expr:
        reach = max(np.maximum(side * exponents, 0) @ self.reach for side in (1, -1))
        if reach > _SAFE_REACH:
            root = 2 ** int(np.ceil(np.log2(reach / _SAFE_REACH)))
            return _raise(self._variable_product(exponents / root), root)
        pairs = [(v, p) for v, p in zip(self.variables, exponents.tolist(), strict=True) if p]
        fractions = [simple_fraction(power) for _, power in pairs]
        root = lcm(*(fraction.denominator if fraction else 1000 for fraction in fractions))
        if not 1 < root <= 4:
            return _multiply(*(_raise(variable, power) for variable, power in pairs))
        under = _multiply(*(_raise(v, round(p * root)) for v, p in pairs if round(p, 9) % 1))
        outside = (_raise(v, p) for v, p in pairs if not round(p, 9) % 1)
        return _multiply(*outside, _raise(under, 1 / root))

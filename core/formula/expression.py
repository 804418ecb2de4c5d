"""A fitted form as a SymPy expression, in the user's variables or in the groups.

Nothing is parsed, and nothing is evaluated: terms keep their order and constants their digits.
"""

from collections.abc import Callable
from math import exp, lcm

import numpy as np
import sympy as sp

from ..base.arrays import Floats
from ..base.difference import Difference
from ..base.notation import simple_fraction
from ..base.sample import Sample
from ..law.model import Model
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
    "1-exp": lambda *u: _add(sp.S.One, _multiply(sp.S.NegativeOne, _exp(*u))),
    "exp-1": lambda *u: _add(_exp(*u), sp.S.NegativeOne),
    "1+exp": lambda *u: _add(sp.S.One, _exp(*u)),
    "log1p": lambda *u: _apply(sp.log)(sp.S.One, *u),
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


def _ordered(form: Form) -> Form:
    """Plain terms first, by rising powers, but not starting with a minus."""
    terms = sorted(form, key=lambda t: (len(t.factors), round(sum(t.monomial.values[1:]), 9)))
    lead = next((i for i, term in enumerate(terms) if term.monomial.sign > 0), 0)
    return (terms.pop(lead), *terms)


def _whole(
    form: Form, scale: sp.Expr, fronts: list[sp.Expr], product: Callable[[Monomial], sp.Expr]
) -> sp.Expr:
    """`fronts` stand for the terms' own products, and `product` writes those inside factors."""

    def factor(each: Factor, front: sp.Expr) -> sp.Expr:
        if _saturates(each):
            (b,) = each.arguments
            x = product(b._replace(values=tuple(-value for value in b.values)))
            if not x.free_symbols & front.free_symbols:
                return _multiply(x, _raise(_add(_coefficient(b), x), -1))
        shape = _SHAPES.get(each.shape) or _apply(getattr(sp, each.shape))
        parts = sorted(each.arguments, key=lambda part: sum(part.values[1:]))
        arguments = (_multiply(_coefficient(part), product(part)) for part in parts)
        return _raise(shape(*arguments), each.power, exact=not each.free)

    def term(each: Term, front: sp.Expr) -> sp.Expr:
        factors = (factor(part, front) for part in each.factors)
        return _multiply(_coefficient(each.monomial), front, *factors)

    if len(form) == 1:
        return term(form[0], _multiply(scale, fronts[0]))
    return _multiply(scale, _add(*map(term, form, fronts)))


def _difference(symbol: sp.Expr, part: Difference) -> sp.Expr:
    if part.side == "below":
        return _add(sp.Float(part.origin), _multiply(sp.S.NegativeOne, symbol))
    return _add(symbol, sp.Float(-part.origin)) if part.origin else symbol


class Writer:
    """For a model whose exponents and origins are at the digits to be printed."""

    def __init__(self, sample: Sample, model: Model) -> None:
        self.scale, self.origin = np.array(model.scale), model.origin
        self.groups = np.reshape(model.groups, (len(model.groups), len(self.scale)))
        self.reach = np.abs(np.log(np.abs(sample.x).max(axis=0) + 1e-300))
        self.variables = [sp.Symbol(name) for name in sample.names]
        self.signs: list[sp.Expr] = []
        by_magnitude = [variable.entry == "magnitude" for variable in sample.inputs]
        for part in model.differences:
            self.variables[part.place] = own = _difference(self.variables[part.place], part)
            by_magnitude[part.place] = part.side == "either"
            self.signs += [sp.sign(own, evaluate=False)] * part.odd
        for place in np.flatnonzero(by_magnitude):
            self.variables[place] = sp.Abs(self.variables[place], evaluate=False)

    def in_groups(self, form: Form) -> sp.Expr:
        def product(part: Monomial) -> sp.Expr:
            powers = enumerate(zip(part.values[1:], part.free[1:], strict=True))
            return _multiply(*(_raise(GroupSymbol(str(g)), p, exact=not f) for g, (p, f) in powers))

        form = _ordered(form)
        fronts = [product(term.monomial) for term in form]
        return self._output(form, self.scale, fronts, product)

    def in_variables(self, form: Form) -> sp.Expr:
        form = _ordered(form)
        firsts = [term.monomial for term in form]
        outside, fronts = self.scale, [self._expanded(first) for first in firsts]
        own = np.array([first.values[1:] for first in firsts]) @ self.groups
        merged = np.round(self.scale + own, 12)
        is_simple = not any(any(first.free[1:]) for first in firsts)
        if is_simple and not (2 * merged % 1).any() and (len(form) == 1 or not (own % 1).any()):
            # The scale is only one of its equivalents. Another may take fewer symbols to write.
            shared = np.clip(0, merged.min(axis=0), merged.max(axis=0))
            outside = min(
                (self.scale, shared, *merged),
                key=lambda each: np.count_nonzero(each) + np.count_nonzero(merged - each),
            )
            if outside is not self.scale:
                fronts = [self._variable_product(row) for row in merged - outside]
        return self._output(form, outside, fronts, self._expanded)

    def _output(
        self,
        form: Form,
        scale: Floats,
        fronts: list[sp.Expr],
        product: Callable[[Monomial], sp.Expr],
    ) -> sp.Expr:
        rise = _whole(form, _multiply(*self.signs, self._variable_product(scale)), fronts, product)
        return _add(sp.Float(self.origin), *sp.Add.make_args(rise)) if self.origin else rise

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
        if not 1 < root <= 6:
            return _multiply(*(_raise(variable, power) for variable, power in pairs))
        rooted = [(v, round(p * root)) for v, p in pairs if round(p, 9) % 1]
        side = 1 if any(power > 0 for _, power in rooted) else -1
        under = _multiply(*(_raise(variable, side * power) for variable, power in rooted))
        outside = (_raise(v, p) for v, p in pairs if not round(p, 9) % 1)
        return _multiply(*outside, _raise(under, side / root))

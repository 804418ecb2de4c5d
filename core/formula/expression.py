"""A fitted form as a SymPy expression, in the user's variables or in the groups."""

from collections.abc import Callable
from math import exp, lcm

import numpy as np
import sympy as sp

from ..base.arrays import Floats
from ..base.difference import Difference
from ..base.notation import simple_fraction
from ..base.sample import Sample
from ..law.model import Model
from .forms import Factor, Form, Monomial, Term, reference_power
from .pieces import Pieces
from .simple_values import constant_at
from .symbolic import Cases, GroupSymbol, add, applied, multiply, raised

# A product of SI values is kept within this many powers of e, lest it overflow.
_SAFE_REACH = 600


_exp = applied(sp.exp)
_SHAPES: dict[str, Callable[..., sp.Expr]] = {
    "u": add,
    "1+u": lambda *u: add(sp.S.One, *u),
    "1-exp": lambda *u: add(sp.S.One, multiply(sp.S.NegativeOne, _exp(*u))),
    "exp-1": lambda *u: add(_exp(*u), sp.S.NegativeOne),
    "1+exp": lambda *u: add(sp.S.One, _exp(*u)),
    "tanh/u": lambda *u: multiply(applied(sp.tanh)(*u), raised(u[0], -1)),
    "log1p": lambda *u: applied(sp.log)(sp.S.One, *u),
}


def _coefficient(part: Monomial) -> sp.Expr:
    sign = sp.S.One if part.sign > 0 else sp.S.NegativeOne
    constant = None if part.free[0] else constant_at(part.values[0])
    if constant is None:
        size = float(f"{exp(part.values[0]):.13g}")
        return sign if size == 1 else multiply(sign, sp.Float(size))
    ratio = sp.Rational(constant.ratio.numerator, constant.ratio.denominator)
    if ratio.q in (5, 10) and not constant.pi_power:
        ratio = sp.Float(float(constant.ratio))
    value = multiply(ratio, raised(sp.pi, constant.pi_power))
    return multiply(sign, raised(value, 0.5) if constant.root else value)


def _saturates(factor: Factor) -> bool:
    """Whether it is 1/(1 + b/x), which is better known as x/(b + x)."""
    first, *others = factor.arguments
    is_reciprocal = (factor.shape, factor.power, first.sign) == ("1+u", -1, 1)
    is_plain = not (others or reference_power(first, alone=False))
    return is_reciprocal and is_plain and max(first.values[1:]) <= 0


def _referred(part: Monomial, power: float, product: Callable[[Monomial], sp.Expr]) -> sp.Expr:
    """b Π^p as (Π/Π₀)^p or (Π₀/Π)^−p, with its sign."""
    several = sum(map(bool, part.values[1:])) > 1
    own = part.values[1:] if several else tuple(float(bool(each)) for each in part.values[1:])
    side, free = np.sign(power).item(), part.free if several else (False,) * len(part.free)
    group = product(Monomial(1.0, (0.0, *(side * each for each in own)), free))
    value = sp.Float(float(f"{exp(-part.values[0] / power):.12g}"))
    ratio = multiply(group, raised(value, -1)) if side > 0 else multiply(value, group)
    whole = raised(ratio, abs(power), exact=several or not any(part.free[1:]))
    return multiply(sp.S.One if part.sign > 0 else sp.S.NegativeOne, whole)


def _ordered(form: Form) -> Form:
    """Plain terms first, by rising powers, but not starting with a minus."""
    terms = sorted(form, key=lambda t: (len(t.factors), round(sum(t.monomial.values[1:]), 9)))
    lead = next((i for i, term in enumerate(terms) if term.monomial.sign > 0), 0)
    return (terms.pop(lead), *terms)


def _reference_of(term: Term, form: Form) -> float:
    return reference_power(term.monomial, alone=True) * (len(form) > 1 or bool(term.factors))


def _whole(
    form: Form, scale: sp.Expr, fronts: list[sp.Expr], product: Callable[[Monomial], sp.Expr]
) -> sp.Expr:
    """`fronts` stand for the terms' own products, and `product` writes those inside factors."""

    def factor(each: Factor, front: sp.Expr) -> sp.Expr:
        if _saturates(each):
            (b,) = each.arguments
            x = product(b._replace(values=tuple(-value for value in b.values)))
            if not x.free_symbols & front.free_symbols:
                return multiply(x, raised(add(_coefficient(b), x), -1))
        shape = _SHAPES.get(each.shape) or applied(getattr(sp, each.shape))
        parts = sorted(each.arguments, key=lambda part: sum(part.values[1:]))
        parts = list(each.arguments) if each.shape == "u" else parts
        return raised(shape(*map(argument, parts)), each.power, exact=not each.free)

    def argument(part: Monomial) -> sp.Expr:
        if power := reference_power(part, alone=False):
            return _referred(part, power, product)
        return multiply(_coefficient(part), product(part))

    def term(each: Term, front: sp.Expr) -> sp.Expr:
        factors = (factor(part, front) for part in each.factors)
        if power := _reference_of(each, form):
            outside = scale if len(form) == 1 else sp.S.One
            return multiply(outside, _referred(each.monomial, power, product), *factors)
        return multiply(_coefficient(each.monomial), front, *factors)

    if len(form) == 1:
        return term(form[0], multiply(scale, fronts[0]))
    return multiply(scale, add(*map(term, form, fronts)))


def _of_groups(part: Monomial) -> sp.Expr:
    powers = enumerate(zip(part.values[1:], part.free[1:], strict=True))
    return multiply(*(raised(GroupSymbol(str(g)), p, exact=not f) for g, (p, f) in powers))


def piece_of(part: Monomial, product: Callable[[Monomial], sp.Expr] = _of_groups) -> sp.Expr:
    return multiply(_coefficient(part), product(part))


def _difference(symbol: sp.Expr, part: Difference) -> sp.Expr:
    if part.side == "below":
        return add(sp.Float(part.origin), multiply(sp.S.NegativeOne, symbol))
    return add(symbol, sp.Float(-part.origin)) if part.origin else symbol


class Writer:
    """Writes the output less its origin. The model's numbers have the digits to be printed."""

    def __init__(self, sample: Sample, model: Model) -> None:
        self.scale = np.array(model.scale)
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

    def in_groups(self, form: Form | Pieces) -> sp.Expr:
        if isinstance(form, Pieces):
            return self._cases(form, _of_groups)
        form = _ordered(form)
        fronts = [_of_groups(term.monomial) for term in form]
        return self._output(form, self.scale, fronts, _of_groups)

    def in_variables(self, form: Form | Pieces) -> sp.Expr:
        if isinstance(form, Pieces):
            return self._cases(form, self._expanded)
        form = _ordered(form)
        firsts = [term.monomial for term in form]
        outside, fronts = self.scale, [self._expanded(first) for first in firsts]
        own = np.array([first.values[1:] for first in firsts]) @ self.groups
        merged = np.round(self.scale + own, 12)
        is_simple = not any(any(t.monomial.free[1:]) or _reference_of(t, form) for t in form)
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
        return _whole(form, multiply(*self.signs, self._variable_product(scale)), fronts, product)

    def scaled(self, curve: sp.Expr) -> sp.Expr:
        """The scale times the curve, whose coefficient stays in front."""
        first, *rest = sp.Mul.make_args(curve)
        front, rest = ([first], rest) if first.is_Number else ([], [first, *rest])
        return multiply(*front, *self.signs, self._variable_product(self.scale), *rest)

    def group(self, index: int) -> sp.Expr:
        return self._variable_product(self.groups[index])

    def _cases(self, pieces: Pieces, product: Callable[[Monomial], sp.Expr]) -> sp.Expr:
        cases = [piece_of(pieces.parts[0], product)]
        for bound, part in zip(pieces.bounds, pieces.parts[1:], strict=True):
            cases += [sp.Float(bound), piece_of(part, product)]
        group = product(Monomial(1.0, (0.0, 1.0), (False, False)))
        return self.scaled(Cases(group, *cases, evaluate=False))

    def _expanded(self, part: Monomial) -> sp.Expr:
        """Whole powers of the variables are multiplied out; other powers stay on their group."""
        whole, others = np.zeros(len(self.variables)), []
        for group, power, free in zip(self.groups, part.values[1:], part.free[1:], strict=True):
            exponents = np.round(power * group, 12)
            if not (exponents % 1).any():
                whole += exponents
            elif power:
                others.append(raised(self._variable_product(group), power, exact=not free))
        return multiply(self._variable_product(whole), *others)

    def _variable_product(self, exponents: Floats) -> sp.Expr:
        reach = max(np.maximum(side * exponents, 0) @ self.reach for side in (1, -1))
        if reach > _SAFE_REACH:
            root = 2 ** int(np.ceil(np.log2(reach / _SAFE_REACH)))
            return raised(self._variable_product(exponents / root), root)
        pairs = [(v, p) for v, p in zip(self.variables, exponents.tolist(), strict=True) if p]
        fractions = [simple_fraction(power) for _, power in pairs]
        root = lcm(*(fraction.denominator if fraction else 1000 for fraction in fractions))
        if not 1 < root <= 6:
            return multiply(*(raised(variable, power) for variable, power in pairs))
        rooted = [(v, round(p * root)) for v, p in pairs if round(p, 9) % 1]
        side = 1 if any(power > 0 for _, power in rooted) else -1
        under = multiply(*(raised(variable, side * power) for variable, power in rooted))
        outside = (raised(v, p) for v, p in pairs if not round(p, 9) % 1)
        return multiply(*outside, raised(under, side / root))

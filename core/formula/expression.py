"""A fitted form as a SymPy expression, in the user's variables or in the law's numbers."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import exp, lcm

import numpy as np
import sympy as sp

from ..base.arrays import Floats
from ..base.notation import group_symbol, simple_fraction
from ..base.sample import Sample
from ..law.model import Model
from ..law.numbers import Number
from ..law.symbols import factor_powers
from .forms import Factor, Form, Monomial, Term, monomial, reference_power
from .frame import Frame
from .pieces import Pieces
from .simple_values import constant_at
from .symbolic import Cases, NumberSymbol, Ratio, add, applied, less, multiply, raised

# A product of SI values is kept within this many powers of e, lest it overflow.
_SAFE_REACH = 600
# Of an exponent that is a decimal times a third, say.
_DECIMALS = 6


_exp = applied(sp.exp)
_SHAPES: dict[str, Callable[..., sp.Expr]] = {
    "u": add,
    "1+u": lambda *u: add(sp.S.One, *u),
    "log1p": lambda *u: applied(sp.log)(sp.S.One, *u),
    "1+exp": lambda *u: add(sp.S.One, _exp(*u)),
    "1-exp": lambda *u: add(sp.S.One, multiply(sp.S.NegativeOne, _exp(*u))),
    "exp-1": lambda *u: add(_exp(*u), sp.S.NegativeOne),
    "tanh/u": lambda *u: multiply(applied(sp.tanh)(*u), raised(u[0], -1)),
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
    is_plain = not (others or reference_power(first))
    return is_reciprocal and is_plain and max(first.values[1:]) <= 0


def _referred(part: Monomial, power: float, product: Callable[[Monomial], sp.Expr]) -> sp.Expr:
    """b Π^p as (Π/Π₀)^p or (Π₀/Π)^−p, with its sign."""
    side = np.sign(power).item()
    group = product(monomial(side * (np.array(part.values[1:]) != 0)))
    value = sp.Float(float(f"{exp(-part.values[0] / power):.12g}"))
    ratio = multiply(group, raised(value, -1)) if side > 0 else multiply(value, group)
    whole = raised(ratio, abs(power), exact=not any(part.free[1:]))
    return multiply(sp.S.One if part.sign > 0 else sp.S.NegativeOne, whole)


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
                return multiply(x, raised(add(_coefficient(b), x), -1))
        shape = _SHAPES.get(each.shape) or applied(getattr(sp, each.shape))
        rising = sorted(each.arguments, key=lambda part: sum(part.values[1:]))
        parts = each.arguments if each.shape == "u" else rising
        return raised(shape(*map(argument, parts)), each.power, exact=not each.free)

    def argument(part: Monomial) -> sp.Expr:
        if power := reference_power(part):
            return _referred(part, power, product)
        return multiply(_coefficient(part), product(part))

    def term(each: Term, front: sp.Expr) -> sp.Expr:
        factors = (factor(part, front) for part in sorted(each.factors, key=lambda f: f.power < 0))
        return multiply(_coefficient(each.monomial), front, *factors)

    if len(form) == 1:
        return term(form[0], multiply(scale, fronts[0]))
    return multiply(scale, add(*map(term, form, fronts)))


def origin_of(sample: Sample, origin: float, base: int | None) -> sp.Expr:
    """What a variable counts from: another input, a number, or 0."""
    if base is not None:
        return sp.Symbol(sample.names[base])
    return sp.Float(origin) if origin else sp.S.Zero


def _factor(value: float) -> sp.Expr:
    """Such as 4/π."""
    numbers = (
        (sp.pi if text == "pi" else sp.Integer(text) if text.isdigit() else sp.Float(text), power)
        for text, power in factor_powers(value).items()
    )
    return multiply(*(raised(base, power) for base, power in numbers))


@dataclass(frozen=True, eq=False)
class Writer:
    """Writes a form as the right side of an equation for `left`, less the output's `origin`.

    rows, factors: the scale and then each group, as a factor times powers of the `variables`.
    reach: the largest logarithm of each variable. signs: those of the inputs that the output has.
    """

    left: sp.Expr
    origin: sp.Expr
    variables: list[sp.Expr]
    reach: Floats
    signs: list[sp.Expr]
    rows: Floats
    factors: Floats

    @classmethod
    def in_variables(cls, sample: Sample, model: Model, frame: Frame) -> "Writer":
        reach = np.abs(np.log(np.abs(sample.x).max(axis=0) + 1e-300))
        variables, signs = [sp.Symbol(name) for name in sample.names], []
        by_magnitude = [variable.entry == "magnitude" for variable in sample.inputs]
        for part in model.differences:
            ends = variables[part.place], origin_of(sample, part.origin, part.base)
            variables[part.place] = own = less(*ends[::-1]) if part.side == "below" else less(*ends)
            # An odd power that stands only in the scale carries the sign by itself.
            power, *in_groups = frame.rows[:, part.place]
            has_sign = part.odd and power % 2 == 1 and not any(in_groups)
            by_magnitude[part.place] = part.side == "either" and not has_sign
            if part.odd and not has_sign:
                signs.append(sp.sign(own, evaluate=False))
        for place in np.flatnonzero(by_magnitude):
            variables[place] = sp.Abs(variables[place], evaluate=False)
        left, origin = sp.Symbol(sample.output.name), origin_of(sample, model.origin, model.base)
        return cls(left, origin, variables, reach, signs, frame.rows, frame.factors)

    def in_groups(self, model: Model) -> "Writer":
        """In the Π of the `model`, of which this writer's groups must be powers."""
        count = len(model.groups)
        own = np.reshape(model.groups, self.rows[1:].shape)
        powers = np.sum(self.rows[1:] * own, axis=1) / np.sum(own**2, axis=1)
        symbols = [NumberSymbol(group_symbol(index, count)) for index in range(count)]
        # An estimated group differs from its Π by the rounding of its exponents.
        powers = np.where(np.abs(powers - 1) < 0.01, 1.0, powers.round(12))
        return self._with(symbols, np.vstack([np.zeros(count), np.diag(powers)]), True)

    def in_numbers(self, frame: Frame, sample: Sample) -> "Writer":
        """In the symbols of the frame's numbers."""
        variables = dict(zip(sample.names, self.variables, strict=True))
        variables[sample.output.name] = less(self.left, self.origin)

        def symbol(number: Number) -> sp.Expr:
            if number.symbol != number.definition:
                return NumberSymbol(number.symbol)
            powers = sorted(number.exponents.items(), key=lambda each: each[1] < 0)
            factors = (raised(variables[name], power) for name, power in powers)
            product = multiply(_factor(number.factor), *factors)
            return Ratio(product) if len(number.exponents) > 1 else product

        used = {part.symbol: part for each in frame.spellings for part, _ in each}
        spellings = [{part.symbol: power for part, power in each} for each in frame.spellings]
        rows = np.array([[each.get(name, 0.0) for name in used] for each in spellings])
        writer = self._with([symbol(each) for each in used.values()], rows, frame.left is None)
        factors = np.ones(len(rows))
        if frame.left is None:
            return replace(writer, factors=np.append(self.factors[0], factors[1:]))
        return replace(writer, left=symbol(frame.left), factors=factors)

    def _with(self, symbols: list[sp.Expr], rows: Floats, keeps_scale: bool) -> "Writer":
        """With groups that are the powers `rows` of further symbols."""
        inputs = np.zeros(self.rows.shape)
        inputs[0] = self.rows[0] if keeps_scale else 0.0
        return replace(
            self,
            variables=[*self.variables, *symbols],
            reach=np.append(self.reach, np.zeros(len(symbols))),
            rows=np.hstack([inputs, rows]),
        )

    def written(self, form: Form | Pieces) -> sp.Expr:
        if isinstance(form, Pieces):
            cases = [self.piece(form.parts[0])]
            for bound, part in zip(form.bounds, form.parts[1:], strict=True):
                cases += [sp.Float(bound), self.piece(part)]
            return self.scaled(Cases(self.group(0), *cases, evaluate=False))
        form, scale = _ordered(form), self.rows[0]
        firsts = [term.monomial for term in form]
        outside, fronts = scale, [self._expanded(first) for first in firsts]
        powers = np.array([first.values[1:] for first in firsts])
        own = powers @ self.rows[1:]
        merged = np.round(scale + own, 12)
        is_simple = not powers[:, self.factors[1:] != 1].any()
        if is_simple and not (2 * merged % 1).any() and (len(form) == 1 or not (own % 1).any()):
            # The scale is only one of its equivalents. Another may take fewer symbols to write.
            shared = np.clip(0, merged.min(axis=0), merged.max(axis=0))
            outside = min(
                (scale, shared, *merged),
                key=lambda each: np.count_nonzero(each) + np.count_nonzero(merged - each),
            )
            if outside is not scale:
                fronts = [self._variable_product(row) for row in merged - outside]
        if len(form) == 1 and self._are_numbers(scale):
            outside, fronts = 0 * scale, [self._expanded(firsts[0], scale)]
        return _whole(form, self._scale(outside), fronts, self._expanded)

    def piece(self, part: Monomial) -> sp.Expr:
        return multiply(_coefficient(part), self._expanded(part))

    def scaled(self, curve: sp.Expr) -> sp.Expr:
        """The scale times the curve, whose coefficient stays in front."""
        first, *rest = sp.Mul.make_args(curve)
        front, rest = ([first], rest) if first.is_Number else ([], [first, *rest])
        return multiply(*front, self._scale(self.rows[0]), *rest)

    def scaled_output(self) -> sp.Expr:
        """The output less its origin, over the scale."""
        rise = less(self.left, self.origin)
        return multiply(rise, *self.signs, self._variable_product(-self.rows[0]))

    def group(self, index: int) -> sp.Expr:
        product = self._variable_product(self.rows[1 + index])
        return multiply(_factor(self.factors[1 + index]), product)

    def _scale(self, exponents: Floats) -> sp.Expr:
        return multiply(_factor(self.factors[0]), *self.signs, self._variable_product(exponents))

    def _expanded(self, part: Monomial, scale: Floats | float = 0.0) -> sp.Expr:
        """Whole powers of the variables are multiplied out; other powers stay on their group.

        Powers of numbers are always gathered, as in Re^(1/2) Pr^(1/3), with those of `scale`.
        """
        whole, others = np.zeros(len(self.variables)) + scale, []
        for index, (power, free) in enumerate(zip(part.values[1:], part.free[1:], strict=True)):
            exponents = np.round(power * self.rows[1 + index], 12)
            is_bare = self.factors[1 + index] == 1
            if is_bare and (self._are_numbers(exponents) or not (exponents % 1).any()):
                whole += exponents
            elif power:
                others.append(raised(self.group(index), power, exact=not free))
        if not self._are_numbers(whole):
            return multiply(self._variable_product(whole), *others)
        short = (e if simple_fraction(e) else round(e, _DECIMALS) for e in whole.round(12).tolist())
        pairs = zip(self.variables, short, strict=True)
        is_fitted = any(part.free[1:])  # Then 0.8 stays a decimal, but a third is still 1/3.
        powers = (raised(v, e, exact=not is_fitted or round(e, 9) != e) for v, e in pairs)
        return multiply(*powers, *others)

    def _are_numbers(self, exponents: Floats) -> bool:
        used = (each for each, e in zip(self.variables, exponents, strict=True) if e)
        return all(isinstance(each, NumberSymbol | Ratio) for each in used)

    def _variable_product(self, exponents: Floats) -> sp.Expr:
        reach = max(np.maximum(side * exponents, 0) @ self.reach for side in (1, -1))
        if reach > _SAFE_REACH:
            root = 2 ** int(np.ceil(np.log2(reach / _SAFE_REACH)))
            return raised(self._variable_product(exponents / root), root)
        pairs = [(v, p) for v, p in zip(self.variables, exponents.tolist(), strict=True) if p]
        fractions = [simple_fraction(power) for _, power in pairs]
        root = lcm(*(fraction.denominator if fraction else 1000 for fraction in fractions))
        if not 1 < root <= 6 or any(isinstance(v, NumberSymbol | Ratio) for v, _ in pairs):
            return multiply(*(raised(variable, power) for variable, power in pairs))
        rooted = [(v, round(p * root)) for v, p in pairs if round(p, 9) % 1]
        side = 1 if any(power > 0 for _, power in rooted) else -1
        under = multiply(*(raised(variable, side * power) for variable, power in rooted))
        outside = (raised(v, p) for v, p in pairs if not round(p, 9) % 1)
        return multiply(*outside, raised(under, side / root))

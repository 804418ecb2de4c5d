"""A law's numbers as text and as LaTeX, and the law with those numbers as its axes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import log, pi
from typing import TypeVar

import numpy as np

from ..base.notation import (
    exponent_text,
    group_latex,
    group_symbol,
    name_latex,
    number_text,
    product_inline,
    product_text,
    simple_fraction,
)
from .classes import Boundary
from .model import Model
from .numbers import Number
from .parts import Rival
from .record import LawRecord

Answer = TypeVar("Answer", bound=LawRecord | Rival)


def factor_powers(factor: float) -> dict[str, float]:
    """The powers of the numbers that make a factor, such as {"4": 1, "pi": -1}."""
    for power in (0, 1, -1, 2, -2):
        if fraction := simple_fraction(factor / pi**power):
            parts = {str(fraction.numerator): 1, str(fraction.denominator): -1, "pi": power}
            return {number: each for number, each in parts.items() if each and number != "1"}
    return {f"{factor:.12g}": 1}


def _rooted(written: Mapping[str, float]) -> tuple[dict[str, float], dict[str, float], int]:
    """The powers outside a square root, those under it, and its side of the bar as 1 or -1."""
    halves = {name: e for name, e in written.items() if e % 1 == 0.5}
    side = 1 if sum(halves.values()) >= 0 else -1
    under = {name: 2 * side * e for name, e in halves.items()}
    return {name: e for name, e in written.items() if name not in halves}, under, side


def definition_text(written: Mapping[str, float], factor: float = 1.0) -> str:
    """Such as 4*mdot/(pi*D*mu) or U/sqrt(g*L)."""
    outside, under, side = _rooted(written)
    root = {f"sqrt({product_text(under)})": side} if under else {}
    return product_text(outside, factor_powers(factor) | root)


def definition_latex(number: Number, labels: Mapping[str, str], *, inline: bool = False) -> str:
    """`labels` are those of the law's scale."""
    outside, under, side = _rooted({labels.get(n, n): e for n, e in number.exponents.items()})
    sides = []
    for sign in (1, -1):
        factors = [
            name.replace("pi", r"\pi") + f"^{{{abs(e)}}}" * (abs(e) != 1)
            for name, e in factor_powers(number.factor).items()
            if sign * e > 0
        ]
        factors += [product_inline({n: abs(e)}) for n, e in outside.items() if sign * e > 0]
        if under and side == sign:
            factors.append(rf"\sqrt{{{product_inline(under)}}}")
        sides.append(factors)
    above, below = (r"\,".join(factors) for factors in sides)
    if not below:
        return above
    if inline:
        return f"{above or 1}/({below})" if len(sides[1]) > 1 else f"{above or 1}/{below}"
    return rf"\frac{{{above or 1}}}{{{below}}}"


def letter_latex(symbol: str) -> str:
    """A symbol such as Re, Cd or Π₁."""
    if match := re.fullmatch("Π([₁-₉]?)", symbol):
        return group_latex(ord(match[1]) - ord("₁"), 2) if match[1] else group_latex(0, 1)
    return name_latex(re.sub("^C([dlfFT])$", r"C_\1", symbol))


def symbol_latex(number: Number, law: LawRecord | Rival) -> str:
    """Its symbol; for a product of other numbers, that product."""
    if number.parts and isinstance(law, LawRecord) and law.numbers:
        factors = []
        for part, power in law.numbers.parts_of(number):
            base = symbol_latex(part, law)
            if len(number.parts) > 1 or power != 1:
                base = f"({base})" if "/" in base else base
            factors.append(base if power == 1 else f"{{{base}}}^{{{exponent_text(power)}}}")
        return r"\,".join(factors)
    if number.symbol == number.definition:
        return definition_latex(number, law.scale.labels, inline=True)
    return letter_latex(number.symbol)


def axes_of(law: LawRecord | Rival) -> tuple[Number, ...]:
    """Each group as it is shown. They are Π₁, Π₂, ... for a law that has no numbers for them."""
    if isinstance(law, LawRecord) and law.numbers and law.numbers.groups:
        return law.numbers.groups
    return tuple(
        Number(group_symbol(i, len(law.groups)), g.name, product_text(g.written), g.exponents)
        for i, g in enumerate(law.groups)
    )


def defined(law: LawRecord) -> list[Number]:
    """The numbers that stand in the law's equations and on its axes, the output's first."""
    numbers = law.numbers
    if not (numbers and (numbers.scaled or numbers.groups)):
        return list(axes_of(law))
    own = [each for each in numbers.groups if not each.parts]
    named = [each for each in numbers.governing if each.is_plain]
    # Beside a group that is a product of them, numbers without a name would only repeat it.
    if own and all(each.symbol == each.definition for each in named):
        named = [each for each in named if any(each.symbol in g.parts for g in numbers.groups)]
    is_lettered = numbers.output.symbol != numbers.output.definition and not law.classes
    return [*[numbers.output] * is_lettered, *named, *own]


def spelled_numbers(law: LawRecord) -> dict[str, bool]:
    """The law's numbers as lines such as "Re = rho*U*d/mu", each with whether it is the user's."""
    assert law.numbers
    numbers = (law.numbers.output, *defined(law), *law.numbers.idle)
    return {" = ".join(dict.fromkeys((n.symbol, n.definition))): n.own for n in numbers}


def caption(number: Number) -> str:
    """Its name, its range in the table, and the shape that its factor assumes."""
    words = [number.name] if number.name else []
    if number.range:
        words.append(" to ".join(number_text(end, 2) for end in number.range))
    if number.assumes:
        words.append(f"for {number.assumes}")
    return ", ".join(words)


def with_symbols(law: LawRecord) -> list[Number]:
    """The numbers that may be typed on the right side of a formula."""
    governing = (*law.numbers.governing, *law.numbers.idle) if law.numbers else ()
    return [*governing, *(each for each in axes_of(law) if not each.parts)]


def power_of(number: Number, group: Mapping[str, float]) -> float:
    """The power of the group that the number is."""
    name = max(group, key=lambda each: abs(group[each]))
    return round(number.exponents[name] / group[name], 12)


def in_numbers(law: Answer) -> Answer:
    """The same law, whose groups and scaled output have the values of their numbers.

    It is for figures and tables. Apply it once, since it applies the numbers' factors.
    """
    if not (isinstance(law, LawRecord) and law.numbers):
        return law
    if not (law.numbers.scaled or law.numbers.groups):
        return law
    pairs = list(zip(law.numbers.groups, law.groups, strict=True))
    powers = [power_of(number, group.exponents) for number, group in pairs]
    factors = [number.factor for number, _ in pairs]
    scaled = law.numbers.scaled.factor if law.numbers.scaled else 1.0
    if classes := law.classes:
        symbols = tuple(number.symbol for number, _ in pairs)
        moved = (replace(b.moved(powers, factors), symbols=symbols) for b in classes.boundaries)
        classes = replace(classes, boundaries=tuple(moved))
    regimes = [each.moved(powers[0], factors[0], scaled) for each in law.regimes]
    return replace(
        law,
        groups=tuple(replace(group, exponents=number.exponents) for number, group in pairs),
        classes=classes,
        model=_moved(law.model, powers, factors, scaled),
        regimes=tuple(sorted(regimes, key=lambda each: each.low)),
    )


def boundaries_of(law: LawRecord) -> tuple[Boundary, ...]:
    """Those of an outcome, in its numbers."""
    classes = in_numbers(law).classes
    return classes.boundaries if classes else ()


def _moved(model: Model, powers: Sequence[float], factors: Sequence[float], scaled: float) -> Model:
    """The same function of the inputs, with each group as factor × Π^power.

    Its scaled output is `scaled` times as large. A signed group must stay as it is.
    """
    link, size = model.link, len(powers)
    power, shift = np.array(powers), np.log(factors)
    whitening = np.reshape(link.whitening, (size, size)) / power[:, None]
    centre = power * link.centre + shift
    link = replace(link, centre=tuple(centre), whitening=tuple(map(tuple, whitening)))
    if signed := link.signed:
        mix = np.array(signed.mix) / np.delete(power, signed.group)
        level = signed.level - float(np.delete(shift, signed.group) @ mix)
        link = replace(link, signed=replace(signed, mix=tuple(mix), level=level))
    if link.logarithmic or link.one_signed:
        link = replace(link, level=link.level + log(scaled))
    else:
        heights, slopes = (tuple(scaled * np.array(each)) for each in (link.heights, link.slopes))
        link = replace(link, level=scaled * link.level, heights=heights, slopes=slopes)
    of_scale, *of_groups = model.unknown or (0.0,) * (size + 1)
    return replace(
        model,
        groups=tuple(tuple(p * np.array(row)) for p, row in zip(powers, model.groups, strict=True)),
        link=link,
        unknown=(of_scale - log(scaled), *(power * of_groups + shift)),
    )

"""Recognise a group as a power of a classical number."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import permutations
from math import gcd, pi

from ..base.sample import Variable
from .kinds import KINDS, Powers, has_fluid, kinds_of, powers_of
from .numbers import OF_FLUIDS, TELLING_SYMBOLS, Spelling, spellings
from .plain import is_diameter

# For each dimension and side of the fraction bar, the summed exponents over their common divisor.
Signature = frozenset[tuple[tuple[Powers, bool], int]]
Factor = tuple[Variable, float]

_MOST_NAMES = 3


@dataclass(frozen=True)
class Named:
    """The number is `factor` times the group to the `power`."""

    name: str
    symbol: str
    power: float
    factor: float = 1.0

    @property
    def sign(self) -> int:
        return 1 if self.power > 0 else -1


def name_group(exponents: Mapping[str, int], variables: Sequence[Variable]) -> Named | None:
    """The classical number that the group is a power of; every one that it may be, if several."""
    return _either(all_names(exponents, variables))


def usual_name(exponents: Mapping[str, int], variables: Sequence[Variable]) -> Named | None:
    """The commonest of those numbers for which the variables have what it takes.

    A force coefficient over a diameter squared is taken as the drag coefficient of a round body.
    """
    viscous = any(kinds_of(each, True)[0] & {"mu", "nu"} for each in variables)
    found = all_names(exponents, variables)
    named = min(found, key=lambda each: (each.name in OF_FLUIDS) != viscous, default=None)
    is_round = any(is_diameter(each) for each in variables if exponents.get(each.name))
    if named and named.symbol == "CF" and is_round:
        return replace(named, name="drag coefficient", symbol="Cd", factor=8 / pi)
    return named


def all_names(exponents: Mapping[str, int], variables: Sequence[Variable]) -> list[Named]:
    """Each classical number that the group may be a power of, the commonest first."""
    factors, dimensions = [], []
    for variable in variables:
        if power := exponents.get(variable.name):
            powers = powers_of(variable.dimension)
            if powers is None or power != int(power):
                return []
            factors.append((variable, int(power)))
            dimensions.append((powers, int(power)))
    if len(factors) == 1:
        return [*filter(None, [_column_name(*factors[0])])]
    signature, divisor = _signature(dimensions)
    candidates = _catalogue().get(signature)
    if not candidates:
        return []
    among_fluids, found = has_fluid(variables), dict[str, Named]()
    for spelling, sign, own_divisor in candidates:
        scaled = [(variable, sign * power * own_divisor / divisor) for variable, power in factors]
        if _spells(spelling, scaled, among_fluids):
            usual = sign * spelling.power * own_divisor / divisor
            factor = spelling.coefficient**spelling.power
            found.setdefault(spelling.name, Named(spelling.name, spelling.symbol, usual, factor))
    return list(found.values())


def _signature(factors: Iterable[tuple[Powers, int]]) -> tuple[Signature, int]:
    totals: dict[tuple[Powers, bool], int] = {}
    for powers, exponent in factors:
        totals[powers, exponent > 0] = totals.get((powers, exponent > 0), 0) + exponent
    divisor = gcd(*totals.values())
    return frozenset((key, total // divisor) for key, total in totals.items()), divisor


@cache
def _catalogue() -> dict[Signature, list[tuple[Spelling, int, int]]]:
    catalogue: dict[Signature, list[tuple[Spelling, int, int]]] = {}
    for spelling in spellings():
        for sign in (1, -1):
            factors = ((KINDS[kind].powers, sign * power) for kind, power in spelling.factors)
            signature, divisor = _signature(factors)
            catalogue.setdefault(signature, []).append((spelling, sign, divisor))
    return catalogue


def _spells(spelling: Spelling, factors: list[Factor], among_fluids: bool) -> bool:
    """Whether each factor can take the place of one of the spelling's kinds."""
    places = {(KINDS[kind].powers, power > 0) for kind, power in spelling.factors}
    # Dimensions say nothing about a ratio of like quantities.
    plain_ratio = len({powers for powers, _ in places}) == 1

    def fits(variable: Variable, kind: str) -> bool:
        possible, said = kinds_of(variable, among_fluids)
        return kind in (said if plain_ratio and KINDS[kind].words else possible)

    for place in places:
        slots = [(k, p) for k, p in spelling.factors if (KINDS[k].powers, p > 0) == place]
        given = [(v, p) for v, p in factors if (powers_of(v.dimension), p > 0) == place]
        if [kind for kind, _ in slots] == ["L"] and all(power % 1 == 0 for _, power in given):
            continue  # L² may be a width times a height
        if len(slots) != len(given) or not any(
            all(p == q and fits(v, kind) for (kind, p), (v, q) in zip(slots, order, strict=True))
            for order in permutations(given)
        ):
            return False
    return True


def _either(found: list[Named]) -> Named | None:
    if not 0 < len(found) <= _MOST_NAMES:
        return None
    sign = found[0].sign
    return Named(
        " or ".join(each.name if each.sign == sign else f"inverse {each.name}" for each in found),
        " or ".join(each.symbol if each.sign == sign else f"1/{each.symbol}" for each in found),
        found[0].power,
        found[0].factor,
    )


@cache
def _column_names() -> dict[str, Spelling]:
    names: dict[str, Spelling] = {}
    for spelling in spellings():
        if spelling.symbol in TELLING_SYMBOLS:
            names[spelling.symbol] = names[spelling.name.split()[0].lower()] = spelling
        names[spelling.name.lower()] = spelling
    return names


def _column_name(variable: Variable, power: int) -> Named | None:
    """A dimensionless column that is itself called after a number."""
    names, words = _column_names(), variable.name.replace("_", " ").lower()
    spelling = names.get(re.sub(r"_[A-Za-z]$", "", variable.name)) or names.get(words)
    if spelling is None or variable.dimension:
        return None
    return Named(spelling.name, spelling.symbol, 1 / power)

"""The plain groups of some variables: classical numbers, like ratios and dimensionless columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice, product

from ..base.sample import Variable
from .kinds import has_fluid, kinds_of
from .numbers import spellings

# The symbols by which a field refers its numbers to one length, the likeliest first.
_REFERENCES = (r"d|diam.*|bore", r"D|[dD]_?[hip0]", r"[rR]_?0?|radius", r"[Llx]|length|chord")
_WIDTH = r"[WB]|width"
# Among dozens of inputs of few kinds, a spelling fits in countless ways that mean nothing.
_MOST_WAYS = 12


@dataclass(frozen=True)
class PlainGroup:
    """exponents: whole, one for each variable, the usual way up.

    classical: it is a classical number, in its usual spelling and of the usual length.
    rank: lower for the group that the field would write first, among several that say the same.
    """

    exponents: tuple[int, ...]
    classical: bool
    rank: float


def plain_groups(variables: Sequence[Variable]) -> list[PlainGroup]:
    """Each direction once, the columns and the ratios first."""
    found: dict[tuple[int, ...], PlainGroup] = {}
    lengths = [_reference_rank(each) for each in variables]
    for ways, place, first in (
        *(([way], 0, False) for way in _unnamed(variables)),
        *_classical(variables),
    ):
        ranks = [sum(lengths[i] * abs(e) for i, e in powers.items()) for powers in ways]
        for powers, rank in zip(ways, ranks, strict=True):
            exponents = tuple(powers.get(i, 0) for i in range(len(variables)))
            if exponents not in found and tuple(-e for e in exponents) not in found:
                usual = first and rank == min(ranks)
                found[exponents] = PlainGroup(exponents, usual, place + rank / 100)
    return list(found.values())


def _unnamed(variables: Sequence[Variable]) -> Iterator[dict[int, int]]:
    """The columns and the ratios, as powers by place. A ratio has its reference below."""
    for i, each in enumerate(variables):
        if not each.dimension:
            yield {i: 1}
    order = sorted(range(len(variables)), key=lambda i: _depth(variables[i]))
    for below, above in combinations(order, 2):
        if variables[below].dimension and variables[below].dimension == variables[above].dimension:
            yield {above: 1, below: -1}


def _classical(variables: Sequence[Variable]) -> Iterator[tuple[list[dict[int, int]], int, bool]]:
    """The ways to spell each classical number, as powers by place; its position, from 1;
    and whether it is the first spelling of that number.
    """
    among_fluids, holders = has_fluid(variables), dict[str, list[int]]()
    for i, each in enumerate(variables):
        for kind in kinds_of(each, among_fluids)[0]:
            holders.setdefault(kind, []).append(i)
    seen = set[str]()
    for position, spelling in enumerate(spellings(), 1):
        ways = product(*(holders.get(kind, ()) for kind, _ in spelling.factors))
        powers = [power for _, power in spelling.factors]
        fitting = (each for each in islice(ways, _MOST_WAYS) if len(set(each)) == len(each))
        if found := [dict(zip(places, powers, strict=True)) for places in fitting]:
            yield found, position, spelling.name not in seen
            seen.add(spelling.name)


def is_diameter(variable: Variable) -> bool:
    return variable.dimension.powers == (("length", 1),) and _reference_rank(variable) < 2


def _reference_rank(variable: Variable) -> int:
    """0 for what is no length and for a diameter, and more for a less usual reference length."""
    if variable.dimension.powers != (("length", 1),):
        return 0
    matches = (re.fullmatch(each, variable.name) for each in _REFERENCES)
    return next((rank for rank, match in enumerate(matches) if match), len(_REFERENCES))


def _depth(variable: Variable) -> int:
    """Lower for what stands below in a ratio: a width, as in a blockage, and then a reference."""
    return -1 if re.fullmatch(_WIDTH, variable.name) else _reference_rank(variable)

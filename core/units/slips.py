"""Units that may have been mistyped: another for one column would close a law."""

import re
from collections.abc import Iterator

import numpy as np

from ..algebra.lattice import dimension_matrix
from ..algebra.spans import beside
from ..base.arrays import Floats
from ..base.dimension import Dimension
from ..base.notice import Notice
from ..base.sample import Sample, Variable
from ..names.kinds import KINDS, kinds_of, powers_of
from .constants import known_constant
from .quantities import QUANTITIES, quantity_name, si_unit
from .suggestions import suggest_unit
from .unit import read_unit, unit_or_none

_OFTEN_LOST = ("m", "s", "kg", "K", "mol", "A")
_COMMON = [Dimension(), *(each.dimension for each in QUANTITIES)]


def suspect_units(
    sample: Sample, products: Floats, tolerance: float, spared: int | None = None
) -> list[Notice]:
    """A question for each of the likeliest columns that would, in another unit, close a law.

    products: (any, inputs + 1) the exponents of what must be dimensionless, with the output's
    last, each known within `tolerance`. Any powers of inputs that never vary may be added.
    spared: the place of such an input that the law must then do without. As the law closes
    already, only a unit that both the column's name and its spelling suggest is tried.
    """
    variables, fixed = (*sample.inputs, sample.output), np.append(sample.fixed(), False)
    products, found = products * ~fixed, dict[int, dict[Variable, str]]()
    if spared is not None:
        fixed[spared] = False
    for place, variable in enumerate(variables):
        if variable.sources or place == spared or _vouches(variable):
            continue
        others = _COMMON if spared is None else [_named_dimension(variable.name) or Dimension()]
        matrix = dimension_matrix([*(each.dimension for each in variables), *others])[1]
        trial, rows = np.split(np.array(matrix, dtype=float).T, [len(variables)])
        if np.abs(beside(products @ trial, trial[fixed])).max(initial=0) < tolerance:
            return []
        for dimension, powers in zip(others, rows, strict=True):
            trial[place] = powers
            if np.abs(beside(products @ trial, trial[fixed])).max() < tolerance:
                signs, unit = _signs_of_a_slip(variable, dimension)
                found.setdefault(signs, {}).setdefault(variable, unit)
    if max(found, default=0) < (1 if spared is None else 2):
        return []
    constant = "an unknown constant" if spared is None else sample.names[spared]
    return [_question(*each, constant) for each in found[max(found)].items()]


def _question(variable: Variable, unit: str, constant: str) -> Notice:
    message = (
        f"Is {variable.name} in {unit}, and not in {variable.unit or si_unit(variable.dimension)}? "
        f"The dimensions would then close without {constant}. If the unit is right as it stands, "
        "give any missing constant, or name the column after its quantity."
    )
    return Notice("unit_suspect", message, variable.name, unit)


def _named_dimension(name: str) -> Dimension | None:
    unit = suggest_unit(name)
    return read_unit(unit).dimension if unit else None


def _vouches(variable: Variable) -> bool:
    """Whether the column's name is a usual one for a quantity of its dimension."""
    name, dimension = variable.name, variable.dimension
    kind, constant = KINDS.get(name), known_constant(name)
    named = _named_dimension(name)
    if named is None and len(name) == 2:  # A symbol with a subscript, such as Pc.
        named = _named_dimension(name[0])
    return (
        named == dimension
        or bool(kind and kind.powers == powers_of(dimension))
        or bool(constant and constant.dimension == dimension)
        or bool(kinds_of(Variable(name, dimension), False)[1])
    )


def _signs_of_a_slip(variable: Variable, dimension: Dimension) -> tuple[int, str]:
    """How many things suggest that the column has this dimension, and the unit it would have."""
    units = {text: unit_or_none(text) for text in _retypings(variable.unit)}
    retyped = next((text for text, u in units.items() if u and u.dimension == dimension), None)
    named = _named_dimension(variable.name) == dimension
    uncommon = quantity_name(variable.dimension) is None
    return sum([retyped is not None, named, uncommon]), retyped or si_unit(dimension)


def _retypings(unit: str) -> Iterator[str]:
    """The unit with one power changed, or with one slash or one factor more or less."""
    for match in re.finditer(r"([^\W\d²³]+)(\^?-?)[\d²³]?", unit):
        for power in ("", *(match[2] + digit for digit in "2341")):
            yield unit[: match.end(1)] + power + unit[match.end() :]
    for match in re.finditer(r"[ */·.][^ */·.()]+", unit):
        yield unit[: match.start()] + unit[match.end() :]
    yield unit.replace("/", " ")
    for symbol in _OFTEN_LOST:
        yield f"{unit.removesuffix(')')} {symbol}{')' * unit.endswith(')')}"
        yield f"{unit}/{symbol}"
    for place in range(1, len(unit)):
        yield f"{unit[:place].rstrip(' *·.')}/{unit[place:]}"

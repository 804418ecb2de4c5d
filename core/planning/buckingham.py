"""Buckingham's theorem on a list of variables, before there is any data."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations, islice
from typing import Any

import numpy as np

from ..algebra.lattice import (
    dimension_matrix,
    echelon_null_space,
    form_price,
    kernel,
    near_vectors,
    rank_of,
    simplest_product,
)
from ..base.arrays import Integers
from ..base.notation import listed, product_text
from ..base.notice import Notice
from ..base.sample import Variable
from ..errors import InputError
from ..names import name_group
from ..preparation.sufficiency import MAX_INPUTS
from ..units import UnitError, read_unit
from ..units.quantities import describe
from ..units.suggestions import says_difference

# A classical name is worth about four more variables in a group.
_NAME_WORTH = 8.0
_MOST_TRIED, _MOST_SETS = 2000, 8
# The ways to write a name with its unit. The first that fits a line is taken.
_NAME_AND_UNIT = (
    r"([^=\t]*)=(.*)",
    r"([^\t]*)\t(.*)",
    r"([^:]*):(.*)",
    r"([^[]*)\[(.*)\]",
    r"(.+?) \((.*)\)",
    r"(.+?)\((.*)\)",
)

Exponents = dict[str, int | float]


@dataclass(frozen=True)
class Product:
    exponents: Exponents
    name: str | None = None

    @property
    def text(self) -> str:
        return product_text(self.exponents) + (f" ({self.name})" if self.name else "")

    def to_dict(self) -> dict[str, Any]:
        return {"exponents": dict(self.exponents), "name": self.name}


@dataclass(frozen=True)
class GroupSet:
    """A complete set of independent groups of the inputs, and the scale of the output.

    repeating: the variables that cancel the others' dimensions; none for the simplest set.
    others: further sets, each by its own repeating variables.
    """

    inputs: tuple[Variable, ...]
    output: Variable | None
    groups: tuple[Product, ...]
    output_scale: Exponents
    repeating: tuple[str, ...] = ()
    others: tuple["GroupSet", ...] = ()
    notices: tuple[Notice, ...] = ()

    def __repr__(self) -> str:
        lines = [each.text for each in self.groups] or ["no group"]
        if self.output:
            lines.append(f"{self.output.name} scales with {product_text(self.output_scale)}")
        return f"<Groups: {'; '.join(lines)}>"

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `dimlearn groups`."""
        return self._parts() | {
            "others": [each._parts() for each in self.others],
            "warnings": [notice.to_dict() for notice in self.notices],
        }

    @property
    def texts(self) -> tuple[str, str, str]:
        """Its repeating variables, its groups and its scale, for a table of sets."""
        groups = "; ".join(group.text for group in self.groups)
        return ", ".join(self.repeating), groups, product_text(self.output_scale)

    def _parts(self) -> dict[str, Any]:
        return {
            "groups": [group.to_dict() for group in self.groups],
            "output_scale": dict(self.output_scale),
            "repeating": list(self.repeating),
        }


def find_groups(
    variables: Mapping[str, str], *, output: str | None = None, repeating: Sequence[str] = ()
) -> GroupSet:
    """The simplest set of dimensionless groups that these variables form, with their names.

    Args:
        variables: the unit of each, by name. "1" is a pure number.
        output: the one that depends on the others. It gets a scale, and stands in no group.
        repeating: cancel the dimensions with these, in place of finding the simplest set.

    Example:
        find_groups({"F": "N", "U": "m/s", "d": "m", "rho": "kg/m3", "mu": "Pa s"}, output="F")
    """
    if not isinstance(variables, Mapping) or not 0 < len(variables) <= MAX_INPUTS:
        raise InputError(f"Give 1 to {MAX_INPUTS} variables, each with a unit, as in U=m/s.")
    notices: list[Notice] = []
    known = {
        str(n).strip(): _variable(str(n).strip(), str(u), notices) for n, u in variables.items()
    }
    repeating = [repeating] if isinstance(repeating, str) else list(dict.fromkeys(repeating))
    for name in (*filter(None, [output]), *repeating):
        if name not in known or (name == output and name in repeating):
            raise InputError(f"{name} is not one of the inputs. Choose among {listed(known)}.")
    target = known.pop(output) if output else None
    inputs = tuple(known.values())
    if not inputs:
        raise InputError(f"There is no input to explain {output}. Give more variables.")
    simplest = GroupSet(inputs, target, _simplest_groups(inputs), _scale(inputs, target, inputs))
    if target is None or not target.dimension:
        notices += [Notice("no_groups", "These inputs form no group.")] * (not simplest.groups)
    first = _by_repeating(inputs, target, repeating) if repeating else simplest
    return replace(first, others=_others(first), notices=tuple(notices))


def split_variables(text: str) -> dict[str, str]:
    """From lines such as "U = m/s", "U: m/s", "U [m/s]" or "U (m/s)", or from pasted cells."""
    variables: dict[str, str] = {}
    for line in _one_variable_each(text):
        name, unit = _name_and_unit(line)
        if variables.setdefault(name, unit) != unit:
            raise InputError(f"{name[:80]} is listed with two units. Keep one.")
    return variables


def _one_variable_each(text: str) -> list[str]:
    """Cells may hold a row of headers, a row of names over one of units, or two columns."""
    lines = [line.strip() for line in re.split("[;\n]", text) if line.strip()]
    rows = [line.split("\t") for line in lines]
    if len(rows) == 1 and all(_name_and_unit(cell)[1] for cell in rows[0]):
        return rows[0]
    if len(rows) == 2 and len(rows[0]) == len(rows[1]) > 2:
        return [f"{name}\t{unit}" for name, unit in zip(*rows, strict=True)]
    if lines and re.fullmatch(r"(?i)(variable|name|quantity|symbol)s?\tunits?", lines[0]):
        return lines[1:]
    return lines


def _name_and_unit(line: str) -> tuple[str, str]:
    for form in _NAME_AND_UNIT:
        if match := re.fullmatch(form, line.strip()):
            return match[1].strip(), re.sub(r"^\[(.*)\]$", r"\1", match[2].strip())
    return line.strip(), ""


def _variable(name: str, text: str, notices: list[Notice]) -> Variable:
    if not name or not text.strip():
        raise InputError(f"Give each variable a name and a unit, as in U=m/s, not '{name}={text}'.")
    try:
        unit = read_unit(text)
    except UnitError as error:
        ways = (each for each in error.choices_for(name) if each.option == "units")
        message = str(error).replace(", or declare it as a new base dimension", "")
        raise InputError(f"{name}: {message}", tuple(ways)) from None
    unit = unit.as_difference() if says_difference(name) else unit
    notices += [Notice("unit_assumed", f"In {name}, {unit.note}.")] * bool(unit.note)
    return Variable(name, unit.dimension, unit.text, unit.factor, unit.offset)


def _product(vector: Integers | Sequence[int], inputs: Sequence[Variable]) -> Product:
    """The right way up, where it has a name."""
    exponents = {each.name: int(power) for each, power in zip(inputs, vector, strict=True) if power}
    named = name_group(exponents, inputs)
    sign = named.sign if named else 1
    return Product(
        {name: sign * power for name, power in exponents.items()}, named.name if named else None
    )


def _simplest_groups(inputs: Sequence[Variable]) -> tuple[Product, ...]:
    """The cheapest that add to the span, one at a time. That gives the cheapest whole set."""
    lattice = kernel(dimension_matrix([each.dimension for each in inputs])[1], len(inputs))
    if not len(lattice):
        return ()
    vectors = near_vectors(lattice)
    products = [_product(vector, inputs) for vector in vectors]
    prices = form_price(vectors) - _NAME_WORTH * np.array([bool(each.name) for each in products])
    chosen: list[int] = []
    for index in np.argsort(prices.round(6), kind="stable"):
        if len(chosen) < len(lattice) and np.linalg.matrix_rank(vectors[[*chosen, index]]) > len(
            chosen
        ):
            chosen.append(int(index))
    return tuple(products[index] for index in chosen)


def _scale(
    inputs: Sequence[Variable], output: Variable | None, among: Sequence[Variable]
) -> Exponents:
    """One that gives the scaled output a classical name, or else the simplest."""
    if output is None or not output.dimension:
        return {}
    matrix = dimension_matrix([each.dimension for each in (*among, output)])[1]
    if (scale := simplest_product(matrix, len(among))) is None:
        raise InputError(
            f"No product of {listed(each.name for each in among)} has the dimension of "
            f"{output.name}, {describe(output.dimension)}. Add the variable or the constant that "
            "is missing."
        )
    vectors = near_vectors(kernel(matrix, len(among) + 1))
    vectors = vectors[np.abs(vectors[:, -1]) == 1]
    for vector in vectors[np.argsort(form_price(vectors), kind="stable")][:50]:
        exponents = {
            each.name: int(p) for each, p in zip((*among, output), vector, strict=True) if p
        }
        if name_group(exponents, (*inputs, output)):
            scale = tuple(Fraction(-int(power), int(vector[-1])) for power in vector[:-1])
            break
    pairs = zip(among, scale, strict=True)
    return {each.name: int(p) if p.denominator == 1 else float(p) for each, p in pairs if p}


def _by_repeating(
    inputs: tuple[Variable, ...], output: Variable | None, names: Sequence[str]
) -> GroupSet:
    """Too few are filled up with the first others that fit."""
    matrix = dimension_matrix([each.dimension for each in inputs])[1]
    first = [[each.name for each in inputs].index(name) for name in names]
    if rank_of([[row[i] for i in first] for row in matrix]) < len(first):
        raise InputError(f"{listed(names)} form a group, so they cannot all repeat. Leave one out.")
    order = first + [i for i in range(len(inputs)) if i not in first]
    vectors, pivots = echelon_null_space(matrix, order)
    repeating = [inputs[i] for i in sorted(pivots)]
    groups = tuple(_product(vector, inputs) for vector in vectors)
    scale = _scale(inputs, output, repeating)
    return GroupSet(inputs, output, groups, scale, tuple(each.name for each in repeating))


def _others(first: GroupSet) -> tuple[GroupSet, ...]:
    """Those with the most names first."""
    names = [each.name for each in first.inputs if each.dimension]
    found = {_form(first): first}
    for chosen in islice(combinations(names, len(first.inputs) - len(first.groups)), _MOST_TRIED):
        if chosen and len(found) <= 4 * _MOST_SETS:
            try:
                other = _by_repeating(first.inputs, first.output, chosen)
            except InputError:
                continue
            found.setdefault(_form(other), other)
    others = list(found.values())[1:]
    return tuple(sorted(others, key=lambda s: -sum(bool(g.name) for g in s.groups))[:_MOST_SETS])


def _form(found: GroupSet) -> tuple[frozenset[str], str]:
    return frozenset(each.text for each in found.groups), product_text(found.output_scale)

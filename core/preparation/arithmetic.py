"""The dimension and the value of a parsed expression."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.dimension import Dimension
from ..errors import InputError
from ..units import Unit, read_unit
from ..units.grammar import simple_fraction
from ..units.quantities import describe
from .expression import Node

MAX_POWER = 100

_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power,
    "negative": np.negative, "abs": np.abs, "sqrt": np.sqrt, "exp": np.exp, "ln": np.log,
    "log": np.log, "log10": np.log10, "sin": np.sin, "cos": np.cos, "tan": np.tan,
    "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan, "sinh": np.sinh, "cosh": np.cosh,
    "tanh": np.tanh, "sign": np.sign,
    "erf": np.vectorize(math.erf, otypes=[float]), "erfc": np.vectorize(math.erfc, otypes=[float]),
}  # fmt: skip


def evaluate(node: Node, values: Mapping[str, Floats], rows: int) -> Floats:
    """(rows,) in SI, from values in SI. NaN where the expression has no finite value."""
    with np.errstate(all="ignore"):
        result = np.array(np.broadcast_to(_value(node, values), rows), dtype=float)
    result[np.isinf(result)] = np.nan
    for name in node.names():
        result[np.isnan(values[name])] = np.nan  # NaN^0 is 1.
    return result


def _value(node: Node, values: Mapping[str, Floats]) -> Any:
    if node.kind == "name":
        return values[node.text]
    if node.kind == "number":
        return np.float64(node.value) * (_unit(node).factor if node.text else 1)
    return _OPERATIONS[node.kind](*(_value(part, values) for part in node.parts))


def _unit(number: Node) -> Unit:
    unit = read_unit(number.text)
    if unit.offset or unit.scale != "ratio":
        raise InputError(
            f"In an expression, {number.value:g} {number.text} could be a level or a difference. "
            "Write it in a unit that starts at zero, such as K or Pa."
        )
    return unit


def fixed_power(node: Node, text: str) -> Fraction:
    """The value of an exponent that must be one plain number."""
    value = np.nan if node.names() else evaluate(node, {}, 1)[0]
    if not abs(value) <= MAX_POWER:
        raise InputError(
            f"In '{text}', a power must be a plain number from -{MAX_POWER} to {MAX_POWER}."
        )
    return simple_fraction(Fraction(value).limit_denominator(10**9))


def dimension_of(node: Node, dimensions: Mapping[str, Dimension], text: str) -> Dimension:
    """Raises InputError where the units do not allow an operation. `text` is for the message."""
    if node.kind == "name":
        return dimensions[node.text]
    if node.kind == "number":
        return _unit(node).dimension if node.text else Dimension()
    first, *rest = (dimension_of(part, dimensions, text) for part in node.parts)
    if node.kind in ("+", "-") and first != rest[0]:
        raise InputError(
            f"'{text}' {'adds' if node.kind == '+' else 'subtracts'} {describe(first)} and "
            f"{describe(rest[0])}. Check the units; a number takes its own in square brackets, "
            "as in 273.15 [K]."
        )
    if node.kind in ("+", "-", "negative", "abs"):
        return first
    if node.kind in ("*", "/"):
        return first * rest[0] if node.kind == "*" else first / rest[0]
    if node.kind == "sign":
        return Dimension()
    if node.kind == "sqrt":
        return first ** Fraction(1, 2)
    inner = rest[0] if node.kind == "^" else first
    if inner:
        what = "A power" if node.kind == "^" else f"The argument of {node.kind}"
        raise InputError(
            f"{what} in '{text}' is {describe(inner)}. Divide it by a quantity of that dimension."
        )
    result = first ** fixed_power(node.parts[1], text) if node.kind == "^" and first else first
    if any(abs(power) > MAX_POWER for _, power in result.powers):
        raise InputError(f"'{text}' has a dimension with a power beyond {MAX_POWER}. Simplify it.")
    return result

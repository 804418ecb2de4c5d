"""A product of powers that a user types, such as rho*U*d/mu."""

from collections.abc import Sequence
from fractions import Fraction

from ..base.dimension import Dimension, plain_number
from ..base.sample import Variable
from ..errors import InputError
from ..units.quantities import describe
from .arithmetic import MAX_POWER, fixed_power
from .expression import Node, parse_expression


def read_group(
    text: str, inputs: Sequence[Variable], dimension: Dimension | None = None
) -> dict[str, float]:
    """The exponent of each input in a product that has `dimension`: none, unless one is given.

    Zeros are left out. A factor that is a plain number changes no exponent, and is dropped.
    """
    by_name = {variable.name: variable for variable in inputs}
    wanted = dimension or Dimension()
    powers = {k: p for k, p in _powers(parse_expression(text, by_name), text).items() if p}
    if any(abs(power) > MAX_POWER for power in powers.values()):
        raise InputError(f"'{text}' has a power beyond {MAX_POWER}. Use smaller powers.")
    if not powers and dimension is None:
        raise InputError(f"'{text}' holds no input. Write a product such as rho*U*d/mu.")
    found = Dimension()
    for name, power in powers.items():
        found *= by_name[name].dimension ** power
    if found != wanted:
        raise InputError(
            f"'{text}' is {describe(found)}, but must be {describe(wanted)}. It lacks a factor of "
            f"dimension {wanted / found}."
        )
    return {name: plain_number(powers[name]) for name in by_name if name in powers}


def _powers(node: Node, text: str) -> dict[str, Fraction]:
    if node.kind == "name":
        return {node.text: Fraction(1)}
    if node.kind == "number" and not node.text:
        return {}
    if node.kind in ("*", "/"):
        left, right = (_powers(part, text) for part in node.parts)
        sign = 1 if node.kind == "*" else -1
        return {k: left.get(k, Fraction(0)) + sign * right.get(k, 0) for k in left | right}
    if node.kind in ("^", "sqrt", "abs"):
        fixed = {"sqrt": Fraction(1, 2), "abs": Fraction(1)}
        power = fixed.get(node.kind) or fixed_power(node.parts[1], text)
        return {name: each * power for name, each in _powers(node.parts[0], text).items()}
    raise InputError(
        f"'{text}' is not a product of powers of the inputs. Use only *, / and ^; for a sum or a "
        "function, first make a derived column."
    )

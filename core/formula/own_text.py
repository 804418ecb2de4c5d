"""Reading the form that a user types: its groups, its free constants, and what it gives."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..base.dimension import Dimension
from ..base.sample import Variable
from ..errors import InputError
from ..preparation.arithmetic import dimension_of, evaluate
from ..preparation.expression import MAX_LENGTH, Node, parse_expression
from ..units.quantities import describe

MOST_CONSTANTS = 10
_GROUP = re.compile(r"(?:Pi|Π)_?([0-9]{0,2})")
_CONSTANT = re.compile(r"(?![π])[^\W\d_](?:_?[0-9]{1,2})?")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


@dataclass(frozen=True)
class OwnForm:
    """groups: the index of the group for each name of one. whole: it gives the output itself."""

    text: str
    node: Node
    groups: dict[str, int]
    constants: tuple[str, ...]
    whole: bool


def read_form(text: str, inputs: Sequence[Variable], output: Variable) -> OwnForm:
    """A pure number is the scaled output. With a dimension, or after "y =", it is the output."""
    left, equals, right = text.partition("=")
    stated = bool(equals) and left.strip().strip("`") == output.name
    body, names = right if stated else text, [each.name for each in inputs]
    words = {w for w in re.findall(r"[^\W⁰¹²³⁴-⁹]+", body[: MAX_LENGTH + 1]) if w not in names}
    groups = {
        word: int(match[1] or 1) - 1
        for word in words
        if (match := _GROUP.fullmatch(word.translate(_SUBSCRIPTS)))
    }
    free = {word for word in words - groups.keys() if _CONSTANT.fullmatch(word)} - {output.name}
    try:
        node = parse_expression(body, [*names, *sorted(groups), *sorted(free)])
    except InputError as error:
        raise InputError(
            f"The formula {error} A group is Pi, or Pi1, Pi2; a constant to fit is one letter."
        ) from None
    used = node.names()
    constants = tuple(name for name in used if name in free)
    if len(constants) > MOST_CONSTANTS:
        raise InputError(f"'{text}' has more than {MOST_CONSTANTS} free constants. Fix some.")
    _check_units(node)
    dimensions = dict.fromkeys(used, Dimension()) | {each.name: each.dimension for each in inputs}
    whole = _gives_output(text, node, dimensions, output, stated, bool(constants))
    return OwnForm(text, node, {n: i for n, i in groups.items() if n in used}, constants, whole)


def _check_units(node: Node) -> None:
    if node.kind == "number":
        evaluate(node, {}, 1)
    for part in node.parts:
        _check_units(part)


def _gives_output(
    text: str,
    node: Node,
    dimensions: dict[str, Dimension],
    output: Variable,
    stated: bool,
    free: bool,
) -> bool:
    """Free constants take whatever dimensions the form needs."""
    try:
        dimension = dimension_of(node, dimensions, text)
    except InputError:
        if free:
            return True
        raise
    if (dimension or stated) and dimension != output.dimension and not free:
        raise InputError(
            f"'{text}' is {describe(dimension)}, but {output.name} is "
            f"{describe(output.dimension)}. Give a number its unit, as in 9.81 [m/s^2]."
        )
    return stated or bool(dimension)

"""Reading the form that a user types: its symbols, its free constants, and what it equals."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats
from ..base.dimension import Dimension
from ..base.notation import listed
from ..base.sample import Variable
from ..errors import InputError
from ..law.numbers import Number
from ..law.parts import Origin
from ..names.numbers import TELLING_SYMBOLS
from ..preparation.arithmetic import dimension_of, evaluate
from ..preparation.expression import FUNCTIONS, MAX_LENGTH, Node, parse_expression
from ..units.quantities import describe

MOST_CONSTANTS = 10
_GROUP = re.compile(r"(?:Pi|Π)_?([0-9]{0,2})")
# A word that may be a constant. One of several letters before a bracket is meant as a function.
_WORD = re.compile(r"\b(?:[^\W\d_]\d*|[^\W\d_][^\W⁰¹²³⁴-⁹]+(?!\())(?![^\W⁰¹²³⁴-⁹])")
_FACTOR = re.compile(r"\*\s*factor\(`?[^()]*\)")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


@dataclass(frozen=True)
class Symbols:
    """What a law adds to the names of its table. `output` is the output's number."""

    output: Number | None = None
    numbers: Sequence[Number] = ()
    origins: Sequence[Origin] = ()


@dataclass(frozen=True)
class OwnForm:
    """node: the form in the inputs, the groups and the constants.

    whole: `node` gives the output itself, and otherwise the output over the law's scale.
    left, right: the two sides with their symbols, as typed; no `left` if there is none.
    groups: the index of the group for each name of one.
    """

    text: str
    node: Node
    whole: bool
    left: Node | None
    right: Node
    groups: dict[str, int]
    constants: tuple[str, ...]


def read_form(
    text: str, inputs: Sequence[Variable], output: Variable, symbols: Symbols | None = None
) -> OwnForm:
    """Without a left side, a form with a dimension is the output. A pure number is the output's
    number if it names a number, and else the output over the law's scale.

    Without `symbols`, as before a search, any of them passes for a constant.
    """
    known = symbols or Symbols()
    dimensions = {each.name: each.dimension for each in (*inputs, output)}
    dimensions |= {each.symbol: dimensions[each.name] for each in known.origins}
    of_output = [known.output] if known.output else []
    meanings, of_left = (meanings_of(n, inputs, dimensions) for n in (known.numbers, of_output))
    sides = re.fullmatch(r"((?:`[^`]*`|[^`=])*)=(.*)", text, re.DOTALL)
    left_text, body = sides.groups() if sides else ("", text)
    names = [name for name in (*dimensions, *meanings) if name != output.name]
    right, groups, constants = _right_side(_FACTOR.sub("", body), names, output.name)
    for name in TELLING_SYMBOLS.intersection(constants) if symbols else ():
        has = f"The law's numbers are {listed(meanings)}. " if meanings else ""
        raise InputError(f"'{text}' names {name}, which is unknown. {has}Write it in the inputs.")
    node, left = _expanded(right, meanings), None
    dimensions |= dict.fromkeys((*groups, *constants), Dimension())
    # Beside a left side, plain numbers in a sum are in SI, as in our own formulas.
    is_loose = bool(constants or sides)
    dimension = _dimension(text, node, dimensions, is_loose)
    if not left_text.strip() and known.output and node != right and dimension == Dimension():
        left_text = known.output.symbol
    if left_text.strip():
        others = () if symbols else _WORD.findall(left_text[:MAX_LENGTH])
        left = parse_expression(left_text, [*dimensions, *meanings, *of_left, *others])
        if symbols or set(left.names()) <= dimensions.keys():
            node = _solved(_expanded(left, meanings | of_left), node, output.name, text)
            dimension = _dimension(text, node, dimensions, is_loose)
        else:
            dimension = output.dimension
    if (dimension or left) and dimension not in (None, output.dimension) and not constants:
        raise InputError(
            f"'{text}' is {describe(dimension or Dimension())}, but {output.name} is "
            f"{describe(output.dimension)}. Give a number its unit, as in 9.81 [m/s^2]."
        )
    whole = left is not None or dimension != Dimension()
    origins = {each.symbol: Node("number", value=each.value) for each in known.origins}
    return OwnForm(text, _expanded(node, origins), whole, left, right, groups, constants)


def _right_side(
    text: str, names: Sequence[str], output: str
) -> tuple[Node, dict[str, int], tuple[str, ...]]:
    """The expression, the index of each group that it names, and its constants."""
    words = set(_WORD.findall(text[: MAX_LENGTH + 1])) - {*names, *FUNCTIONS, output, "pi", "π"}
    try:
        node = _parsed(text, [*names, *sorted(words)])
    except InputError as error:
        raise InputError(f"The formula {error}") from None
    values_of(node, dict.fromkeys(node.names(), np.ones(1)), 1)  # It refuses a unit such as °C.
    used = [name for name in node.names() if name in words]
    matches = {name: _GROUP.fullmatch(name.translate(_SUBSCRIPTS)) for name in used}
    groups = {name: int(match[1] or 1) - 1 for name, match in matches.items() if match}
    constants = tuple(name for name in used if name not in groups)
    if len(constants) > MOST_CONSTANTS:
        raise InputError(f"'{text}' has more than {MOST_CONSTANTS} free constants. Fix some.")
    return node, groups, constants


def masked(text: str, names: Sequence[str] = ()) -> str:
    """With underscores in the place of these names and of all in backticks."""
    return re.sub("|".join(["`[^`]*`", *map(re.escape, names)]), lambda m: "_" * len(m[0]), text)


def _parsed(text: str, names: Sequence[str]) -> Node:
    """As `parse_expression`, but with one bracket of cases: (a if x < 1, b if x < 5, else c).

    The parts of their node are x, a, 1, b, 5 and c.
    """
    if len(text) > MAX_LENGTH or " if " not in masked(text):
        return parse_expression(text, names)
    text = f"({text})"
    place, signs = masked(text).index(" if "), np.array(list(masked(text)))
    depths = np.cumsum(signs == "(") - np.cumsum(signs == ")")
    start = max((i + 1 for i in range(place) if depths[i] < depths[place]), default=0)
    end = min((i for i in range(place, len(text)) if depths[i] < depths[place]), default=start)
    firsts, _, last = text[start + 1 : end].rpartition(" else ")
    cases = re.findall(r"(.+?) if ([^<]+)<([^,=]+)(?:,|$)", firsts)
    if len({group.strip() for _, group, _ in cases}) != 1 or len(cases) != text.count(" if "):
        raise InputError(f"'{text[1:-1]}' has cases. Write them like (a if Re < 10, else b).")
    parts = [cases[0][1], *(each for value, _, bound in cases for each in (value, bound)), last]
    node = Node("cases", tuple(parse_expression(each, names) for each in parts))
    around = parse_expression(f"{text[:start]}`(…)`{text[end + 1 :]}", [*names, "(…)"])
    return _expanded(around, {"(…)": node})


def values_of(node: Node, columns: Mapping[str, Floats], rows: int) -> Floats:
    """As `evaluate`, for a form that may have cases."""
    if _first_case(node) == node:
        return evaluate(node, columns, rows)
    parts = [values_of(each, columns, rows) for each in node.parts]
    if node.kind == "cases":
        return np.select([parts[0] < bound for bound in parts[2::2]], parts[1:-1:2], parts[-1])
    names = {str(place): each for place, each in enumerate(parts)}
    return evaluate(Node(node.kind, tuple(Node("name", text=each) for each in names)), names, rows)


def _first_case(node: Node) -> Node:
    """The form with its first case in the place of all."""
    parts = tuple(map(_first_case, node.parts))
    return parts[1] if node.kind == "cases" else replace(node, parts=parts)


def meanings_of(
    numbers: Sequence[Number], inputs: Sequence[Variable], names: Iterable[str]
) -> dict[str, Node]:
    """The definition of each number that has a symbol of its own, other than Π."""
    sizes = {
        each.name: Node("abs", (Node("name", text=each.name),))
        for each in inputs
        if each.entry == "magnitude"
    }
    return {
        each.symbol: _expanded(parse_expression(each.definition, names), sizes)
        for each in numbers
        if each.symbol != each.definition and not each.symbol.startswith("Π")
    }


def _expanded(node: Node, meanings: Mapping[str, Node]) -> Node:
    if node.kind == "name":
        return meanings.get(node.text, node)
    return replace(node, parts=tuple(_expanded(part, meanings) for part in node.parts))


def _solved(left: Node, right: Node, output: str, text: str) -> Node:
    """The output, from an equation whose left side has it once, among factors and terms."""
    while left.parts:
        places = [place for place, part in enumerate(left.parts) if output in part.names()]
        if len(places) != 1 or left.kind not in ("*", "/", "+", "-"):
            break
        inner, other = left.parts[places[0]], left.parts[1 - places[0]]
        if left.kind in ("/", "-") and places == [1]:
            right = Node(left.kind, (other, right))
        elif left.kind == "/":
            right = Node("*", (right, other))
        else:
            right = Node({"*": "/", "+": "-", "-": "+"}[left.kind], (right, other))
        left = inner
    if left != Node("name", text=output):
        raise InputError(
            f"The left side of '{text}' must hold {output} once, and in no power or function. "
            f"Write {output} = ..., or divide it by other variables."
        )
    return right


def _dimension(
    text: str, node: Node, dimensions: Mapping[str, Dimension], loose: bool
) -> Dimension | None:
    """None where a `loose` form has none, unless its numbers take the units that it needs."""
    try:
        return dimension_of(_first_case(node), dimensions, text)
    except InputError:
        if loose:
            return None
        raise

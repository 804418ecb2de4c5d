"""The user's own numbers, read from their definitions or looked up by their symbols."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..algebra.lattice import whole_vector
from ..base.arrays import Integers
from ..base.dimension import plain_number
from ..base.notation import NAME, listed, name_text, simple_fraction
from ..base.sample import Variable
from ..errors import InputError
from ..names.matching import all_names, usual_name
from ..names.plain import plain_groups
from .arithmetic import evaluate
from .expression import FUNCTIONS, parse_expression
from .groups import read_group

_UNKNOWN_CONSTANT = re.compile(r"\bC\d+\b")
_DIFFERENCE = re.compile(rf"\(\s*({NAME})\s*[-−]\s*({NAME})\s*\)")


@dataclass(frozen=True)
class OwnNumber:
    """`factor` times the product with these `exponents`.

    text: its definition as it was typed; empty if it was looked up. `symbol` is empty if none was.
    bases: for each variable that stands in a difference such as (T-Tinf), what is subtracted.
    """

    symbol: str
    text: str
    exponents: dict[str, int | float]
    factor: float = 1.0
    name: str | None = None
    bases: dict[str, str] = field(default_factory=dict)


def own_numbers(texts: Mapping[str, str] | None, variables: Sequence[Variable]) -> list[OwnNumber]:
    """The numbers of `Settings.numbers`. `variables` are the inputs and, last, the output.

    One with an unknown constant, such as C1, is left out unless these variables can form it.
    """
    numbers = []
    for symbol, text in (texts or {}).items():
        try:
            numbers.append(_read(symbol, text, variables))
        except InputError:
            if not _UNKNOWN_CONSTANT.search(text or symbol):
                raise
    output = variables[-1].name
    titles = [each.symbol or each.text for each in numbers]
    sides = [title for title, n in zip(titles, numbers, strict=True) if output in n.exponents]
    if len(sides) > 1:
        raise InputError(f"{listed(sides)} all hold {output}. Keep one of them as the left side.")
    vectors = own_vectors(numbers, variables)
    for count, title in enumerate(titles, 1):
        if np.linalg.matrix_rank(vectors[:count]) < count:
            raise InputError(
                f"{title} is a product of powers of {listed(titles[: count - 1])}, and so says "
                "nothing new. Leave one of them out."
            )
    return numbers


def own_vectors(numbers: Sequence[OwnNumber], variables: Sequence[Variable]) -> Integers:
    """(numbers, variables) the smallest whole exponents in the direction of each."""
    rows = (np.array([n.exponents.get(each.name, 0.0) for each in variables]) for n in numbers)
    return np.array([*map(whole_vector, rows)], dtype=np.int64).reshape(-1, len(variables))


def _read(symbol: str, text: str, variables: Sequence[Variable]) -> OwnNumber:
    names = [each.name for each in variables]
    if text and text != symbol:
        is_word = name_text(symbol) == symbol and not re.fullmatch(r"Pi\d*", symbol)
        if not is_word or symbol in (*names, *FUNCTIONS):
            raise InputError(
                f"'{symbol}' cannot be the symbol of a number. Use one word of letters, digits "
                "and _ that names no column and no function."
            )
        return _defined(symbol, text, variables)
    if symbol.isidentifier() and symbol not in names:
        return _looked_up(symbol, variables)
    return _defined("", symbol, variables)


def _defined(symbol: str, text: str, variables: Sequence[Variable]) -> OwnNumber:
    by_name = {each.name: each for each in variables}
    bases: dict[str, str] = {}

    def counted(match: re.Match[str]) -> str:
        """The variable that stands for a difference: the one that is not used by itself too."""
        name, base = (each.strip("`") for each in match.groups())
        if f"{name}-{base}" in by_name:
            return match[0]
        if name not in by_name or name_text(name) in re.findall(NAME, _DIFFERENCE.sub("", text)):
            name, base = base, name
        _check_difference(name, base, by_name, variables[-1])
        bases[name] = base
        return name_text(name)

    product = _DIFFERENCE.sub(counted, text)
    exponents = read_group(product, variables)
    ones = {name: np.ones(1) for name in by_name}
    factor = float(evaluate(parse_expression(product, by_name), ones, 1)[0])
    if not (0 < factor < np.inf and all(map(simple_fraction, exponents.values()))):
        raise InputError(
            f"'{text}' cannot be a number. Give it a positive factor, and powers that are whole "
            "or simple fractions."
        )
    if exponents.get(variables[-1].name, 1) != 1:
        raise InputError(
            f"'{text}' holds the output {variables[-1].name}, and so is the left side of the law. "
            "Write it with the output to the first power."
        )
    for name in exponents:
        if by_name[name].entry == "linear" and (exponents, factor) != ({name: 1}, 1):
            raise InputError(f"{name} is zero or changes sign, so it is a number only by itself.")
    number = OwnNumber(symbol, text, exponents, factor, bases=bases)
    vector = own_vectors([number], variables)[0].tolist()
    named = usual_name(dict(zip(by_name, vector, strict=True)), variables)
    # With another power or factor it is no longer that number: Darcy's f is not Fanning's.
    is_classical = named and np.allclose(
        [named.factor, *(named.power * np.array(vector))],
        [factor, *(exponents.get(name, 0) for name in by_name)],
    )
    return replace(number, name=named.name) if named and is_classical else number


def _check_difference(
    name: str, base: str, by_name: Mapping[str, Variable], output: Variable
) -> None:
    """Refuse a difference that is none from a like input, and none from a fitted origin."""
    first, second = by_name.get(name), by_name.get(base)
    if first and second and second is not output:
        if first.dimension == second.dimension and first.entry == second.entry == "log":
            return
    elif (
        first
        and re.fullmatch(f"{re.escape(name)}0+", base)
        and (first is output or not first.logged)
    ):
        return
    raise InputError(
        f"The difference of {name} and {base} cannot stand in a number. Subtract an input from "
        "the output or from a like input, both positive; or first make a derived column of it."
    )


def classical_numbers(variables: Sequence[Variable]) -> dict[str, OwnNumber]:
    """Those that the variables form, by symbol; of several lengths they take the usual one."""
    found: dict[str, OwnNumber] = {}
    for group in sorted(plain_groups(variables), key=lambda each: each.rank):
        own = {v.name: e for v, e in zip(variables, group.exponents, strict=True) if e}
        for named in filter(None, [usual_name(own, variables), *all_names(own, variables)]):
            if len(own) > 1 and group.exponents[-1] * named.power in (0, 1):
                exponents = {name: plain_number(e * named.power) for name, e in own.items()}
                number = OwnNumber(named.symbol, "", exponents, named.factor, named.name)
                found.setdefault(named.symbol, number)
    return {symbol: number for symbol, number in found.items() if symbol.isidentifier()}


def _looked_up(symbol: str, variables: Sequence[Variable]) -> OwnNumber:
    found = classical_numbers(variables)
    if symbol not in found:
        known = f" These variables form {listed(found)}." if found else ""
        raise InputError(
            f"{symbol} is no classical number that the table has the variables for.{known} "
            f"Give its definition too, as {symbol}=PRODUCT."
        )
    return found[symbol]

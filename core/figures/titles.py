"""The titles of axes. Users' names stay text in them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ..base.notation import name_latex, product_inline, product_text
from ..base.sample import Variable
from ..law.numbers import Number
from ..law.parts import Rival
from ..law.record import LawRecord
from ..law.symbols import definition_latex, symbol_latex

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SIGNS = {"*": "·", "pi": "π", "sqrt": "√"}
_TOKEN = re.compile(r"`(?P<name>(?:[^`]|``)+)`|\^(?P<power>\d+)(?![\d.])|\*|\bpi\b|\bsqrt\b")
# Characters. A longer formula does not fit along an axis, and only plain text can be broken.
_LONGEST = 56


@dataclass(frozen=True)
class Title:
    """`text` is plain. `typeset` is the same with mathematics between dollar signs, or empty.

    note: what the caption must say of it.
    """

    text: str
    typeset: str = ""
    note: str = ""

    def between(self, before: str, after: str) -> "Title":
        first, last = (words.replace("$", r"\$") for words in (before, after))
        typeset = self.typeset and first + self.typeset + last
        return Title(before + self.text + after, typeset, self.note)


def readable(formula: str) -> str:
    """A formula to read, not to type: such as rho·U² for rho*U^2."""

    def written(token: re.Match[str]) -> str:
        if token["name"]:
            name = token["name"].replace("``", "`")
            return name if token[0] == formula else f"({name})"
        return token["power"].translate(_RAISED) if token["power"] else _SIGNS[token[0]]

    return _TOKEN.sub(written, formula)


def _title(text: str, latex: str) -> Title:
    is_symbols = r"\text" not in latex and latex.isascii() and len(text) <= _LONGEST
    return Title(text, f"${latex}$" if is_symbols else "")


def product_title(exponents: Mapping[str, float]) -> Title:
    return _title(readable(product_text(exponents)), product_inline(exponents))


def variable_title(variable: Variable) -> Title:
    """Such as "rho [kg/m³]"."""
    title = _title(variable.name, name_latex(variable.name))
    unit = variable.unit or ("SI" if variable.dimension else "")
    if unit in ("", "1", "-"):
        return title
    power = r"(?:\^|\*\*|(?<=[a-zA-Z]))(-?\d)(?![\w./])"
    unit = re.sub(power, lambda match: match[1].translate(_RAISED), unit)
    return title.between("", f" [{re.sub('^deg(?=[CF]$)', '°', unit).replace('*', ' ')}]")


def number_title(answer: LawRecord | Rival, number: Number) -> Title:
    """Such as "Re = rho·U·d/mu". A long definition goes to the caption.

    A product of other numbers goes by their symbols alone.
    """
    text, latex = readable(number.symbol), symbol_latex(number, answer)
    if number.symbol == number.definition or len(number.parts) > 1:
        return _title(text, latex)
    equation = f"{text} = {readable(number.definition)}"
    if len(equation) > _LONGEST:
        return replace(_title(text, latex), note=f"{equation}.")
    definition = definition_latex(number, answer.scale.labels, inline=True)
    return _title(equation, f"{latex} = {definition}")

"""Labels in Matplotlib's own typesetting. A name that is no symbol stays plain text."""

import re
from collections.abc import Mapping

from ...base.notation import product_inline, product_text
from ...base.sample import Variable
from ...law.numbers import Number
from ...law.record import LawRecord
from ...law.symbols import definition_latex, symbol_latex

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# Characters of plain text that fit along an axis.
_LONGEST = 52


def plain(text: str, longest: int = _LONGEST) -> str:
    line = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    return (line if len(line) <= longest else line[: longest - 1] + "…").replace("$", r"\$")


def product(exponents: Mapping[str, float]) -> str:
    latex = product_inline(exponents)
    if r"\text" not in latex and not re.search(r"[^ -~]", latex):
        return f"${latex}$"
    (first, power), *others = exponents.items()
    return plain(first if power == 1 and not others else product_text(exponents).replace("`", ""))


def variable(each: Variable, before: str = "") -> str:
    unit = each.unit or ("SI" if each.dimension else "")
    unit = re.sub(
        r"(?:\^|\*\*|(?<=[a-zA-Z]))(-?\d)(?![\w./])", lambda m: m[1].translate(_RAISED), unit
    )
    unit = unit.replace("*", " ").replace("deg", "°" if unit in ("degC", "degF") else "deg")
    return before + product({each.name: 1}) + (f" [{plain(unit)}]" * (unit not in ("", "1", "-")))


def of_number(law: LawRecord, each: Number) -> str:
    """Its symbol, and its definition if that is short."""
    is_short = len(each.definition) <= 1.4 * _LONGEST and len(each.parts) < 2
    definition = definition_latex(each, law.scale.labels, inline=True)
    latex = " = ".join(dict.fromkeys([symbol_latex(each, law), definition][: 1 + is_short]))
    if r"\text" not in latex and not re.search(r"[^ -~]", latex):
        return f"${latex}$"
    return plain(" = ".join(dict.fromkeys((each.symbol, each.definition))).replace("`", ""))


def scaled(output: str, scale: Mapping[str, float]) -> str:
    if len(product_text(scale)) > _LONGEST:
        return f"{product({output: 1})} / scale"
    return product({output: 1} | {name: -power for name, power in scale.items()})


def number(value: float) -> str:
    digits, _, decade = f"{float(f'{value:.3g}'):.4g}".partition("e")
    if not decade:
        return f"${digits}$"
    factor = "" if digits == "1" else digits + r"{\times}"
    return f"${factor}10^{{{int(decade)}}}$"

"""A law's equations in LaTeX."""

import re

from ..base.notation import (
    factors_latex,
    name_latex,
    product_inline,
    product_latex,
    product_text,
)
from .classes import Boundary, power_text
from .formulas import preferred
from .numbers import Number
from .parts import Rival
from .record import LawRecord
from .symbols import axes_of, definition_latex, symbol_latex


def number_equation(law: LawRecord | Rival, number: Number) -> str:
    """Such as Re = ρUd/μ; only the definition, where that is its symbol."""
    definition = definition_latex(number, law.scale.labels)
    if number.symbol == number.definition:
        return definition
    return f"{symbol_latex(number, law)} = {definition}"


def curve_symbol(law: LawRecord) -> str:
    """f, unless a variable or the output's number has that name."""
    names = [each.name for each in (*law.inputs, law.output)]
    return "Φ" if "f" in (*names, law.numbers and law.numbers.output.symbol) else "f"


def form_equation(law: LawRecord) -> str:
    """The law with its curve left as f, or its constant as C."""
    count = len(law.groups)
    symbols = ", ".join(symbol_latex(each, law) for each in axes_of(law))
    left, scale = name_latex(law.output_label), product_latex(law.scale.written)
    scaled = law.numbers and law.numbers.scaled
    if scaled and scaled.parts:
        left, scale = symbol_latex(scaled, law), ""
    elif not law.scale.exponents:
        scale = ""
    sign = "=" if law.scale.exact else r"\approx"
    right = rf"{scale} \; {name_latex(curve_symbol(law))}({symbols})" if count else rf"C \; {scale}"
    factors = factors_latex(each.name for each in law.model.categories)
    return f"{left} {sign} {right}{factors}"


def law_equation(law: LawRecord) -> str:
    """The shortest formula that is accurate enough, or else the form with the fitted curve."""
    formula = preferred(law.formulas)
    return formula.shown_latex if formula else form_equation(law)


def number_latex(value: float) -> str:
    digits, _, decade = f"{float(f'{value:.3g}'):.5g}".partition("e")
    return rf"{digits} \times 10^{{{int(decade)}}}" if decade else digits


def boundary_equation(law: LawRecord, boundary: Boundary) -> str:
    """The boundary is one in the law's numbers."""
    factors = []
    for number, power in zip(axes_of(law), boundary.powers, strict=True):
        base = symbol_latex(number, law)
        if power not in (0, 1):
            base = base if number.symbol.isalnum() else f"({base})"
            base = f"{{{base}}}^{{{power_text(power)}}}"
        factors += [base] if power else []
    product = r" \, ".join(factors)
    return f"{product} = {number_latex(boundary.value)}"


def typeset_sentence(law: LawRecord, sentence: str) -> list[tuple[str, bool]]:
    """The verdict's sentence in pieces, each with whether it is LaTeX for one of the products."""
    if law.verdict == "no_law":
        return [(sentence, False)]
    products = {product_text(law.scale.written): law.scale.written} if law.scale.exponents else {}
    for each in (law.numbers.output, *law.numbers.governing) if law.numbers else ():
        written = {law.scale.labels.get(name, name): e for name, e in each.exponents.items()}
        products[product_text(written)] = written
    # A law that was stored earlier has its groups in its sentence.
    products |= {product_text(group.written): group.written for group in law.groups}
    # A bare word may as well be one of the sentence's own, and stays text.
    texts = sorted((text for text in products if set(text) & set("*/^")), key=len, reverse=True)
    if not texts:
        return [(sentence, False)]
    parts = re.split(rf"(?<![^ ])({'|'.join(map(re.escape, texts))})(?=[ ,;]|\.(?!\d))", sentence)
    return [
        (product_inline(products[part]), True) if place % 2 else (part, False)
        for place, part in enumerate(parts)
    ]

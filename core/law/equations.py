"""A law's equations in LaTeX."""

import re
from collections.abc import Sequence

from ..base.notation import (
    factors_latex,
    group_latex,
    name_latex,
    product_inline,
    product_latex,
    product_text,
)
from .classes import Boundary, power_text
from .formulas import preferred
from .numbers import Number
from .parts import Group, Rival
from .record import LawRecord
from .symbols import axes_of, defined, definition_latex, symbol_latex


def group_equation(groups: Sequence[Group], index: int) -> str:
    """Such as Π = ρUd/μ; with ≈ where the exponents are an estimate."""
    sign = "=" if groups[index].exact else r"\approx"
    return f"{group_latex(index, len(groups))} {sign} {product_latex(groups[index].written)}"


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


def _number(value: float) -> str:
    digits, _, decade = f"{float(f'{value:.3g}'):.5g}".partition("e")
    return rf"{digits} \times 10^{{{int(decade)}}}" if decade else digits


def boundary_equation(boundary: Boundary) -> str:
    count = len(boundary.powers)
    product = r" \, ".join(
        group_latex(index, count) + f"^{{{power_text(power)}}}" * (power != 1)
        for index, power in enumerate(boundary.powers)
        if power
    )
    return f"{product} = {_number(boundary.value)}"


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


def law_latex(law: LawRecord) -> str:
    """Equations to paste into a paper. They need amsmath."""
    if law.verdict == "no_law":
        return "% No law was found.\n"
    blocks = [(each.name or "Governing group", number_equation(law, each)) for each in defined(law)]
    blocks.append(("The law; its constants are for SI values", law_equation(law)))
    if (formula := preferred(law.formulas)) and formula.latex != law_equation(law):
        blocks.append(("The same in the original variables", formula.latex))
    for boundary in law.classes.boundaries if law.classes else ():
        sides = (name_latex(boundary.below), name_latex(boundary.above))
        equation = rf"{sides[0]} \to {sides[1]}: \quad {boundary_equation(boundary)}"
        blocks.append(("A boundary; the second class lies above it", equation))
    for constant in law.unknown_constants:
        value = f"{name_latex(constant.name)} = {_number(constant.reference)}"
        blocks.append(("An unknown constant, in SI, as the formula takes it", value))
    for origin in law.origins:
        blocks.append(("An origin, in SI", f"{name_latex(origin.symbol)} = {origin.value:.6g}"))
    for each in law.model.categories:
        cases = r" \\ ".join(
            f"{f:.3g} & {name_latex(v or '(blank)')}" for v, f in each.factors.items()
        )
        left = factors_latex([each.name]).removeprefix(r" \cdot ")
        blocks.append(("A factor of the law", rf"{left} = \begin{{cases}} {cases} \end{{cases}}"))
    return "\n".join(
        f"% {remark}\n\\begin{{equation}}\n  {equation}\n\\end{{equation}}\n"
        for remark, equation in blocks
    )

"""A law's equations in LaTeX."""

from collections.abc import Sequence

from ..formula.result import Regime, preferred
from ..law.parts import Group, Rival
from ..law.result import Law
from ..notation import group_latex, name_latex, product_latex


def group_equation(groups: Sequence[Group], index: int) -> str:
    """Such as Π = ρUd/μ; with ≈ where the exponents are an estimate."""
    sign = "=" if groups[index].exact else r"\approx"
    return f"{group_latex(index, len(groups))} {sign} {product_latex(groups[index].exponents)}"


def form_equation(answer: Law | Rival, output: str) -> str:
    """The law with its curve left as f, or its constant as C."""
    count = len(answer.groups)
    symbols = ", ".join(group_latex(index, count) for index in range(count))
    scale = product_latex(answer.scale.exponents) if answer.scale.exponents else ""
    sign = "=" if answer.scale.exact else r"\approx"
    right = rf"{scale} \; f({symbols})" if count else rf"C \; {scale}"
    return f"{name_latex(output)} {sign} {right}"


def law_equation(law: Law) -> str:
    """The shortest formula that is accurate enough, or else the form with the fitted curve."""
    formula = preferred(law.formulas)
    return formula.short_latex if formula else form_equation(law, law.output.name)


def regimes_equation(regimes: Sequence[Regime]) -> str:
    """The curve f as a power law in each stretch, with the transitions left out."""
    cases = (
        rf"{_number(each.coefficient)} \, \Pi^{{{each.slope:.2f}}} & "
        rf"{_number(each.low)} \le \Pi \le {_number(each.high)}"
        for each in regimes
        if each.slope is not None and each.coefficient is not None
    )
    return r"f \approx \begin{cases} " + r" \\ ".join(cases) + r" \end{cases}"


def _number(value: float) -> str:
    digits, _, decade = f"{float(f'{value:.3g}'):.5g}".partition("e")
    return rf"{digits} \times 10^{{{int(decade)}}}" if decade else digits


def law_latex(law: Law) -> str:
    """Equations to paste into a paper. They need amsmath."""
    if law.verdict == "no_law":
        return "% No law was found.\n"
    blocks = [
        (group.name or "Governing group", group_equation(law.groups, index))
        for index, group in enumerate(law.groups)
    ]
    blocks.append(("The law; its constants are for SI values", law_equation(law)))
    if (formula := preferred(law.formulas)) and law.groups:
        blocks.append(("The same in the original variables", formula.latex))
    return "\n".join(
        f"% {remark}\n\\begin{{equation}}\n  {equation}\n\\end{{equation}}\n"
        for remark, equation in blocks
    )

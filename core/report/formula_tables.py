"""A law's formulas in plain text, the same in the app, the report and the terminal."""

import pandas as pd

from ..base.columns import column_letters
from ..base.notation import listed, number_text
from ..law.display import percent
from ..law.formulas import Formula, best, own, preferred
from ..law.result import Law
from ..law.symbols import axes_of, power_of
from .tables import ratio_text, score_text

_KINDS = {
    "piecewise": "piecewise",
    "blend": "smooth blend",
    "power_law": "power law",
    "threshold": "threshold",
    "own": "yours",
}


def validity(law: Law, formula: Formula) -> str:
    """Its errors, and the range in which it holds."""
    text = f"Typical error {percent(formula.error)}"
    if formula.worst is not None:
        text += f", worst {percent(formula.worst)}"
    ranges = []
    for number, group, ends in zip(axes_of(law), law.groups, formula.ranges, strict=False):
        power = power_of(number, group.exponents)
        low, high = sorted(number.factor * end**power for end in ends)
        ranges.append(f"{number.symbol} from {number_text(low)} to {number_text(high)}")
    return f"{text}, for {listed(ranges)}" if ranges else text


def own_beside_ours(law: Law) -> str:
    yours, ours = own(law.formulas), best(law.formulas)
    if yours is None:
        return ""
    text = f"Your form was taken to equal {yours.shown.partition(' = ')[0]}"
    if yours.constants:
        text += f", with {listed(each.name for each in yours.constants)} fitted"
    text += f". It has a typical error of {percent(yours.error)}"
    if ours is not None:
        ratio = ratio_text(max(yours.error, 1e-9) / max(ours.error, 1e-9))
        text += f", and ours {percent(ours.error)}: yours is {ratio}"
    return f"{text}. {yours.remark}".strip()


def formula_table(law: Law) -> pd.DataFrame:
    def kind(formula: Formula) -> str:
        words = ["headline"] * (formula is preferred(law.formulas))
        return ", ".join([*words, _KINDS[formula.kind]] if formula.kind in _KINDS else words)

    rows = [
        (each.shown, kind(each), percent(each.error),
         "" if each.worst is None else percent(each.worst),
         score_text(each.r2), "yes" if each.adequate else "no")
        for each in law.formulas
    ]  # fmt: skip
    names = ["Formula", "Kind", "Typical error", "Worst", "R²", "Adequate"]
    table = pd.DataFrame(rows, columns=names)
    return table.loc[:, (table != "").any()]


def constant_table(*formulas: Formula) -> pd.DataFrame:
    rows = [
        (
            _KINDS[formula.kind],
            each.name,
            f"{each.value:.7g}",
            _interval(each.interval) if each.interval else "not determined",
        )
        for formula in formulas
        for each in formula.constants
    ]
    return pd.DataFrame(rows, columns=["Formula", "Constant", "Value", "95 % interval"])


def _interval(ends: tuple[float, float]) -> str:
    """With enough digits to tell the ends apart."""
    low, high = ends
    digits = next((n for n in range(3, 7) if high - low > 10 ** (2 - n) * abs(high)), 7)
    return f"{low:.{digits}g} to {high:.{digits}g}"


def cells_sentence(formula: Formula) -> str:
    cells = [f"{name} in {column_letters(i)}2" for i, name in enumerate(formula.columns)]
    return f"With {listed(cells)}, in SI units." if cells else "It needs no other cell."

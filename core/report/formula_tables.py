"""A law's formulas in plain text, the same in the app, the report and the terminal."""

import pandas as pd

from ..base.columns import column_letters
from ..base.notation import listed, number_text
from ..law.comparison import comparison_rows
from ..law.display import percent
from ..law.formulas import Formula, preferred
from ..law.result import Law
from ..law.rotation import in_revolutions
from ..law.symbols import axes_of, power_of
from .tables import score_text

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


def comparison_table(law: Law) -> pd.DataFrame:
    """The law and the other correlations; empty if there is none."""
    headings, *rows = comparison_rows(law)
    return pd.DataFrame(rows, columns=headings)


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
        (formula.name or _KINDS[formula.kind], each.name, f"{each.value:.7g}", each.interval_text)
        for formula in formulas
        for each in formula.constants
    ]
    return pd.DataFrame(rows, columns=["Formula", "Constant", "Value", "95 % interval"])


def cells_sentence(law: Law, formula: Formula) -> str:
    cells = [f"{name} in {column_letters(i)}2" for i, name in enumerate(formula.columns)]
    text = f"With {listed(cells)}, in SI units." if cells else "It needs no other cell."
    turning = [each for each in in_revolutions(law.inputs) if each in formula.columns]
    return text + "".join(f" {name} is in revolutions per second." for name in turning)

"""A law's details as tables of plain text, the same in the app and in the report."""

from collections.abc import Mapping
from functools import partial

import pandas as pd

from ..base.notation import exponent_text, group_symbol, name_text, number_text, product_text
from ..law.equations import curve_symbol
from ..law.parts import Need, Rival, accuracy_text
from ..law.record import LawRecord
from ..law.result import Law
from ..law.symbols import axes_of, in_numbers
from .class_tables import accuracy_sentence

_MOST_ROW_NUMBERS = 40


def score_text(r2: float) -> str:
    """R² with enough digits that an imperfect fit is not rounded up to 1."""
    digits = 3 if r2 < 0.999 else 4 if r2 < 0.9999 else 5
    return f"{r2:.{digits}f}"


def score_meaning(law: LawRecord) -> str:
    subject = law.output.name if law.r2_of == "output" else f"the logarithm of {law.output.name}"
    aside = ", outliers aside" if law.outliers else ""
    return f"R² of {subject}, on rows that the fit did not see{aside}. 1 is a perfect fit."


def error_text(law: Law, answer: Law | Rival) -> str:
    """An answer's typical error. A law of format 1 holds only its R²."""
    if answer.error is None:
        return f"R² = {score_text(answer.r2)}"
    wrong = " wrong" * (answer.error.kind == "share")
    return answer.error.text(answer.error.typical, law.output.unit) + wrong


def accuracy(law: Law) -> str:
    """Such as "typically within 4 % on a new pipe"."""
    if law.error is None:
        return error_text(law, law)
    return accuracy_text(law.error, law.series, law.output.unit)


def error_sentence(law: LawRecord) -> str:
    """What the error was measured on, and its parts."""
    if law.error is None:
        return score_meaning(law)
    size = partial(law.error.text, unit=law.output.unit)
    text = f"{law.rows_used:,} rows" + (f" in {law.series.text}" if law.series else "")
    if law.classes:
        return f"{text}. {accuracy_sentence(law.classes)}"
    text += f". Root mean square error{', zeros aside' * bool(law.onset)}"
    text += f"{', outliers aside' * bool(law.outliers)}: "
    text += f"{size(law.error.rows)} on unseen rows"
    if law.series and law.error.series is not None:
        text += f", and {size(law.error.series)} on unseen series"
        text += f". The series lie {size(law.series.offset)} off the law"
    if law.error.floor is not None:
        text += (
            f". On unseen rows, no law of these inputs could go far below {size(law.error.floor)}"
        )
    return f"{text}."


def outlier_text(law: Law) -> str:
    rows = ", ".join(map(str, law.outliers[:_MOST_ROW_NUMBERS]))
    more = len(law.outliers) - _MOST_ROW_NUMBERS
    return (
        f"Rows that lie far from the law and were set aside: {rows}"
        + (f" and {more:,} more" if more > 0 else "")
        + ". Rows count from the first row of data. Check them for slips of the pen."
    )


def warnings(law: Law) -> list[str]:
    """The law's notices, and its outliers where no notice names them."""
    messages = [notice.message for notice in law.notices]
    if law.outliers and not any("outlier" in notice.code for notice in law.notices):
        messages.append(outlier_text(law))
    return messages


def exponent_table(law: Law) -> pd.DataFrame:
    """Each exponent beside its continuous estimate and 95 % interval."""
    rows = [
        (
            group_symbol(index, len(law.groups)),
            name,
            exponent_text(group.exponents.get(name, 0)),
            _decimal(group.estimate[name]) if name in group.estimate else "",
            _interval(group.interval, name),
        )
        for index, group in enumerate(law.groups)
        for name in (variable.name for variable in law.inputs)
        if name in group.exponents or abs(group.estimate.get(name, 0)) >= 0.005
    ]
    rows += [
        ("scale", name, exponent_text(power), "", _interval(law.scale.interval, name))
        for name, power in law.scale.exponents.items()
    ]
    table = pd.DataFrame(rows, columns=["In", "Input", "Exponent", "Estimate", "95 % interval"])
    return table.loc[:, (table != "").any()]


def need_table(law: Law) -> pd.DataFrame:
    rows = [(need.name, *_part_played(law, need)) for need in law.needs]
    return pd.DataFrame(rows, columns=["Input", "In the law", "Without it"])


def _part_played(law: Law, need: Need) -> tuple[str, str]:
    if law.error and need.effect:
        return "a small effect", f"{law.error.text(need.effect, law.output.unit)} goes unexplained"
    if law.error and need.bound:
        return "not needed", f"less than {law.error.text(need.bound, law.output.unit)} is lost"
    if not need.needed:
        return "not needed", "the table cannot tell" if law.error else ""
    if need.r2_without is None:
        return "needed", "the units cannot balance"
    return "needed", f"the error is {_error_against(need.r2_without, law.r2)}"


def factor_table(law: Law) -> pd.DataFrame:
    rows = [
        (category.name, value or "(blank)", f"{factor:.3g}")
        for category in law.model.categories
        for value, factor in category.factors.items()
    ]
    return pd.DataFrame(rows, columns=["Column", "Value", "Multiplies the output by"])


def origin_table(law: Law) -> pd.DataFrame:
    variables = {each.name: each for each in (*law.inputs, law.output)}
    rows = [(each.name, each.symbol, each.text(variables[each.name])) for each in law.origins]
    return pd.DataFrame(rows, columns=["Variable", "Counts from", "Value (95 % interval)"])


def correction_table(law: Law) -> pd.DataFrame:
    rows = [
        (
            product_text(each.written),
            each.name or "",
            law.error.text(each.effect, law.output.unit),
        )
        for each in law.corrections
        if law.error
    ]
    return pd.DataFrame(rows, columns=["Group", "Name", "Accounts for"])


def number_table(law: Law) -> pd.DataFrame:
    """The output's number and the governing ones; empty for a law from before format 4."""
    numbers = (law.numbers.output, *law.numbers.governing) if law.numbers else ()
    rows = [
        (
            each.symbol,
            each.name or "",
            each.definition if each.definition != each.symbol else "",
            " to ".join(number_text(end) for end in each.range) if each.range else "the output",
            each.assumes,
            "" if each.settled else "a rival does without it",
        )
        for each in numbers
    ]
    table = pd.DataFrame(rows, columns=["Number", "Name", "Definition", "Range", "Assumes", "Open"])
    return table.loc[:, (table != "").any()]


def candidate_table(law: Law) -> pd.DataFrame:
    """The laws that were compared. One from before format 4 holds only its rivals."""
    standings = [
        "leads" if each is law.candidates[0] else "rival" * each.rival for each in law.candidates
    ]
    rows = [
        (
            each.text,
            law.error.text(each.error, law.output.unit) if law.error else "",
            f"{each.score:.1f} ± {each.standard_error:.1f}"
            if each.standard_error
            else f"{each.score:.3g}",
            standing,
        )
        for each, standing in zip(law.candidates, standings, strict=True)
    ]
    if law.rivals and not rows:
        for each in list[Law | Rival]([law, *law.rivals]):
            standing = "leads" if each is law else "rival"
            rows.append((answer_text(law, each), error_text(law, each), "", standing))
    table = pd.DataFrame(rows, columns=["Law", "Error", "Score", "Standing"])
    return table.loc[:, (table != "").any()]


def candidate_caption(law: Law) -> str:
    unseen = "each series" if law.series else "each row"
    return (
        f"The error is that on {unseen} when it is left out. The score weighs that error, the fit "
        "and the law's simplicity; the lowest leads. A rival is too close to be ruled out."
    )


def answer_text(law: Law, answer: Law | Rival) -> str:
    """Such as F = rho*U^2*d^2 * f(rho*U*d/mu)."""
    scale = f"{product_text(answer.scale.written)} * " if answer.scale.exponents else ""
    groups = ", ".join(product_text(group.written) for group in answer.groups)
    link = f"{curve_symbol(law)}({groups})" if groups else "constant"
    return f"{name_text(law.output_label)} = {scale}{link}"


def _error_against(r2: float, reference: float) -> str:
    """One fit's error in terms of another's, which R² hides where the output spans decades."""
    return ratio_text((max(1 - r2, 1e-12) / max(1 - reference, 1e-12)) ** 0.5)


def error_beside(rival: Rival, law: Law) -> str:
    if rival.error and law.error:
        return ratio_text(rival.error.typical / max(law.error.typical, 1e-300))
    return _error_against(rival.r2, law.r2)


def ratio_text(ratio: float) -> str:
    if 0.9 < ratio < 1.1:
        return "about the same"
    return f"{number_text(ratio, 2) if ratio < 1000 else 'over 1,000'} times as large"


def regime_table(law: Law) -> pd.DataFrame:
    """In the law's numbers."""
    if not law.regimes:
        return pd.DataFrame()
    symbol, scaled = axes_of(law)[0].symbol, law.numbers and law.numbers.scaled
    base = symbol if symbol.isalnum() else f"({symbol})"
    rows = [
        (
            f"{number_text(regime.low)} to {number_text(regime.high)}",
            "transition"
            if regime.slope is None
            else f"{regime.coefficient:.3g} {base}^{regime.slope:.2f}",
            f"{regime.rows:,}",
        )
        for regime in in_numbers(law).regimes
    ]
    law_of = f"Law of {scaled.symbol}" if scaled else "Scaled output"
    return pd.DataFrame(rows, columns=[f"Range of {symbol}", law_of, "Rows"])


def _decimal(value: float) -> str:
    return f"{round(value, 3) + 0.0:.3f}"


def _interval(intervals: Mapping[str, tuple[float, float]], name: str) -> str:
    if name not in intervals:
        return ""
    low, high = intervals[name]
    return "fixed" if high - low < 1e-12 else f"{_decimal(low)} to {_decimal(high)}"

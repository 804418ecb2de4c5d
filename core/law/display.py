"""A law in a few lines: the same for a terminal, a notebook, the app and the report."""

from collections.abc import Sequence
from html import escape

from ..base.notation import number_text, product_text
from ..base.notice import Notice
from .equations import curve_symbol, law_equation, number_equation, typeset_sentence
from .formulas import Formula, preferred
from .numbers import Number
from .record import LawRecord
from .symbols import axes_of, boundaries_of, caption, defined

VERDICTS = {"clear": "Clear", "ambiguous": "Ambiguous", "no_law": "No law"}
# Notices by the start of their codes, the gravest first. These say that the data is not what the
# user may take it for,
GRAVE = (
    "computed", "exact_relation", "output_dimensionless", "rows_dropped", "placeholder", "unit_",
    "temperature_assumed", "scale_not_applied", "factor_in_name", "magnitude_used", "run_missing",
    "fluid_unusable", "formula_failed",
)  # fmt: skip
# and these bear on whether to believe the verdict.
DOUBTS = (
    "unknown_constants", "zeros_below_threshold", "tied_inputs", "series_differ",
    "exponent_assumed", "undecided", "few_", "missing_", "unexplained", "origin_suggested",
    "origin_vague", "number_idle", "bounds_",
    "origin_unused", "rare_class", "output_at_limit",
)  # fmt: skip
_MOST_WARNINGS = 2
# The largest typical error of a formula that is still worth showing as a sketch.
_ROUGHEST = 0.15


def verdict_sentence(law: LawRecord) -> str:
    """The summary, as it follows the verdict's name."""
    sentence = law.summary.removeprefix(f"{VERDICTS[law.verdict]}: ")
    # Any other may open with a symbol, which keeps its case.
    return sentence[:1].upper() + sentence[1:] if law.verdict == "no_law" else sentence


def by_codes(notices: Sequence[Notice], codes: Sequence[str]) -> list[Notice]:
    """The notices whose codes start with one of these, in that order."""
    return [notice for code in codes for notice in notices if notice.code.startswith(code)]


def urgent(law: LawRecord) -> list[Notice]:
    """The two gravest warnings that call for action."""
    return by_codes(law.notices, (*GRAVE, *DOUBTS))[:_MOST_WARNINGS]


def sketch(law: LawRecord) -> Formula | None:
    """A rougher formula to show beside the headline.

    That is the power law in several classical numbers, which a field always asks for. With no
    headline it is the most accurate formula.
    """
    rough = [each for each in law.formulas if each.kind != "own" and each.error < _ROUGHEST]
    if (headline := preferred(law.formulas)) is None:
        return min(rough, key=lambda each: each.error, default=None)
    named = [each for each in defined(law) if each.name and each.range]
    shorter = (each for each in rough if each.length < headline.length and named[1:])
    return next((each for each in shorter if each.kind == "power_law"), None)


def percent(share: float) -> str:
    return f"{number_text(100 * share, 2)} %" if share < 9.95 else "over 1,000 %"


def open_form(law: LawRecord) -> str:
    """Such as Nu = f(Re, Pr)."""
    scaled = law.numbers and law.numbers.scaled
    left = product_text({law.output_label: 1} | {n: -e for n, e in law.scale.written.items()})
    groups = ", ".join(each.symbol for each in axes_of(law))
    right = f"{curve_symbol(law)}({groups})" if groups else "constant"
    return f"{scaled.symbol if scaled else left} = {right}"


def number_line(number: Number) -> str:
    """Such as "Re = rho*U*d/mu  (Reynolds number, 4,800 to 84,000)"."""
    equation = " = ".join(dict.fromkeys((number.symbol, number.definition)))
    return f"{equation}  ({caption(number)})" if caption(number) else equation


def answer_lines(law: LawRecord) -> list[str]:
    """What follows the verdict: the formula or the boundaries, and what its symbols stand for."""
    if law.verdict == "no_law":
        return []
    if law.classes:
        lines = [f"{b.above} above {b.place}, {b.below} below" for b in boundaries_of(law)]
    elif formula := preferred(law.formulas):
        lines = [f"{formula.shown}  (typical error {percent(formula.error)})"]
    else:
        lines = [f"{open_form(law)}  (no short formula is as accurate as the fitted curve)"]
    if rough := sketch(law):
        lines.append(f"{rough.shown}  (rougher: {percent(rough.error)})")
    lines += map(number_line, defined(law))
    variables = {each.name: each for each in (*law.inputs, law.output)}
    lines += [f"{each.symbol} = {each.text(variables[each.name])}" for each in law.origins]
    lines += [f"{each.name} = {each.reference:.3g} {each.unit}" for each in law.unknown_constants]
    return [*lines, *factor_lines(law), *agreement_lines(law)]


def agreement_lines(law: LawRecord) -> list[str]:
    """The line that names the published correlation with which the rows agree, if there is one."""
    lines = []
    for each in (each for each in law.compared if each.agrees):
        remarks = [each.geometry, *each.assumptions]
        if law.ours and each.rows < law.ours[0].rows:
            remarks.append(f"{each.rows:,} of {law.ours[0].rows:,} rows")
        lines.append(
            f"Agrees with {each.name} within {percent(each.error)}  ({', '.join(remarks)})"
        )
    return lines


def factor_lines(law: LawRecord) -> list[str]:
    return [
        f"factor({each.name}) is "
        + ", ".join(f"{size:.3g} for {value or '(blank)'}" for value, size in each.factors.items())
        for each in law.model.categories
    ]


def as_text(law: LawRecord) -> str:
    title = f"<Law of {law.output.name} from {law.rows_used:,} rows: {law.verdict}"
    return "\n  ".join([title, verdict_sentence(law), *answer_lines(law)]) + ">"


def as_html(law: LawRecord) -> str:
    """With MathML, which needs no script and so shows in a notebook that is not trusted."""
    from ..base.mathml import mathml

    pieces = typeset_sentence(law, verdict_sentence(law))
    sentence = "".join(
        mathml(text, "inline") if typeset else escape(text) for text, typeset in pieces
    )
    lines = [f"<strong>{VERDICTS[law.verdict]}.</strong> {sentence}"]
    if law.verdict != "no_law" and not law.classes:
        lines.append(mathml(law_equation(law), "inline"))
    for number in defined(law):
        equation = str(mathml(number_equation(law, number), "inline"))
        lines.append(f"{equation} &ensp; {escape(caption(number))}")
    lines += map(escape, agreement_lines(law))
    lines += [f"<small>{escape(each.message)}</small>" for each in urgent(law)]
    # The classes keep a notebook from taking a $ in a name for the start of a formula.
    paragraphs = "".join(f"<p>{line}</p>" for line in lines)
    return f'<div class="tex2jax_ignore mathjax_ignore">{paragraphs}</div>'

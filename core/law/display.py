"""A law in a few lines, for a console or a notebook."""

from html import escape

from ..base.notation import group_symbol, product_text
from .equations import group_equation, law_equation, typeset_sentence
from .formulas import preferred
from .record import LawRecord

VERDICTS = {"clear": "Clear", "ambiguous": "Ambiguous", "no_law": "No law"}
_MOST_WARNINGS = 5


def verdict_sentence(law: LawRecord) -> str:
    """The summary, as it follows the verdict's name."""
    sentence = law.summary.removeprefix(f"{VERDICTS[law.verdict]}: ")
    # Any other may open with a symbol, which keeps its case.
    return sentence[:1].upper() + sentence[1:] if law.verdict == "no_law" else sentence


def as_text(law: LawRecord) -> str:
    lines = [f"<Law of {law.output.name} from {law.rows_used:,} rows: {law.verdict}"]
    for index, group in enumerate(law.groups):
        named = f" ({group.name})" if group.name else ""
        lines.append(
            f"{group_symbol(index, len(law.groups))} = {product_text(group.written)}{named}"
        )
    if formula := preferred(law.formulas):
        lines.append(formula.short_text)
    return "\n  ".join([*lines, verdict_sentence(law)]) + ">"


def as_html(law: LawRecord) -> str:
    """With MathML, which needs no script and so shows in a notebook that is not trusted."""
    from ..base.mathml import mathml

    pieces = typeset_sentence(law, verdict_sentence(law))
    sentence = "".join(
        mathml(text, "inline") if typeset else escape(text) for text, typeset in pieces
    )
    lines = [f"<strong>{VERDICTS[law.verdict]}.</strong> {sentence}"]
    for index, group in enumerate(law.groups):
        equation = str(mathml(group_equation(law.groups, index), "inline"))
        lines.append(f"{equation} &ensp; {escape(group.name or '')}")
    if law.verdict != "no_law" and not law.classes:
        lines.append(mathml(law_equation(law), "inline"))
    lines += [f"<small>{escape(each.message)}</small>" for each in law.notices[:_MOST_WARNINGS]]
    # The classes keep a notebook from taking a $ in a name for the start of a formula.
    paragraphs = "".join(f"<p>{line}</p>" for line in lines)
    return f'<div class="tex2jax_ignore mathjax_ignore">{paragraphs}</div>'

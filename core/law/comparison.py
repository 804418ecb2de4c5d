"""The law beside other correlations in words and as a table, the same wherever it is shown."""

from ..base.notation import listed
from .correlations import BANDS
from .display import percent
from .record import LawRecord


def comparison_rows(law: LawRecord) -> list[tuple[str, ...]]:
    """The headings, then the law, then each correlation."""
    bands = (f"±{band} %" for band in BANDS)
    rows = [("Correlation", "Range", "Rows", "Error", "Bias", *bands, "Verdict")]
    for each in (*law.ours, *law.compared):
        bias = ("−" if each.bias < 0 else "+") + percent(round(abs(each.bias), 3))
        shares = (f"{100 * share:.0f} %" for share in each.within.values())
        verdict = "" if each in law.ours else f"{each.verdict} (curve {percent(each.law_error)})"
        figures = (f"{each.rows:,}", percent(each.error), bias, *shares)
        rows.append((each.name, each.range or "all rows", *figures, verdict))
    return rows


def comparison_caption(law: LawRecord) -> str:
    return (
        "Figures are for the rows in range, outliers aside. The error is a root mean square, and "
        f"that on unseen {'series' if law.series else 'rows'} where constants were fitted, but for "
        "our formula that on the rows. A verdict compares with our fitted curve on the same rows. "
        "The bias is the mean of predicted/measured − 1."
    )


def comparison_notes(law: LawRecord) -> list[str]:
    """For each correlation, what it was taken to be: its equation, its numbers and its source."""
    notes, forms = [], {each.name: each for each in law.formulas}
    for each in law.compared:
        if each.citation:
            numbers = ", ".join(each.definitions)
            sentences = [each.geometry, numbers, *each.assumptions, each.citation]
        elif (form := forms.get(each.name)) and form.constants:
            fitted = listed(f"{c.name} ({c.interval_text})" for c in form.constants)
            sentences = [f"{each.text}, with {fitted} fitted", form.remark]
        else:
            sentences = [each.text, form.remark if form else ""]
        notes.append(f"{each.name}: {'. '.join(filter(None, sentences)).rstrip('.')}.")
    return notes

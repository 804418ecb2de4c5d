"""A law, laid out for a terminal."""

import pandas as pd

from ..base.notation import group_symbol, product_text
from ..law.comparison import comparison_caption, comparison_notes
from ..law.display import VERDICTS, answer_lines, urgent, verdict_sentence
from ..law.formulas import preferred
from ..law.result import Law
from ..report import class_tables, formula_tables, tables
from .terminal import heading, say, table, tell, warn

_STYLES = {"clear": "bold green", "ambiguous": "bold yellow", "no_law": "bold red"}
_MOST_OUTLIERS = 40
# A second warning waits for --details if the answer would then have more words than this.
_MOST_WORDS = 140


def show_law(law: Law, *, details: bool) -> None:
    """The short answer and its warnings; or with the `details`, every warning and every table."""
    say(f"Verdict: {VERDICTS[law.verdict].lower()}", _STYLES[law.verdict])
    lines = [verdict_sentence(law), *(f"  {line}" for line in answer_lines(law))]
    for line in lines:
        say(line)
    if law.compared and (details or law.settings.formulas):
        _show_frame("Against other correlations", formula_tables.comparison_table(law))
        for line in (*comparison_notes(law), comparison_caption(law)):
            say(f"  {line}")
    if details:
        _show_details(law)
        warn(law.notices)
        return
    notices = urgent(law)
    if len(" ".join([*lines, *(each.message for each in notices)]).split()) > _MOST_WORDS:
        notices = notices[:1]
    warn(notices)
    more = len(law.notices) - len(notices)
    notes = f"{more} more {'note' if more == 1 else 'notes'} and " if more else ""
    tell(f"--details prints {notes}the evidence.", "dim")


def _show_details(law: Law) -> None:
    say()
    say(tables.error_sentence(law))
    if law.verdict != "no_law":
        _show_frame("Numbers", tables.number_table(law))
        _show_groups(law)
        if law.classes:
            _show_frame("Classes, on unseen rows", class_tables.confusion_table(law.classes))
        else:
            _show_formulas(law)
        _show_frame("Corrections that the leading law does without", tables.correction_table(law))
        _show_frame("The laws that were compared", tables.candidate_table(law))
        _show_frame("Inputs", tables.need_table(law))
    if law.outliers:
        more = len(law.outliers) - _MOST_OUTLIERS
        rows = ", ".join(map(str, law.outliers[:_MOST_OUTLIERS]))
        heading("Outliers (data rows, from 1; set aside in the fit)")
        say(f"  {rows}" + (f" and {more:,} more; --json lists them all" if more > 0 else ""))


def _show_groups(law: Law) -> None:
    heading("Law")
    say(f"  {tables.answer_text(law, law)}")
    for index, group in enumerate(law.groups):
        notes = "; ".join(filter(None, (group.name, "exact" if group.exact else "an estimate")))
        gamma = ", ".join(f"{entry:.4g}" for entry in group.gamma)
        say(f"  {group_symbol(index, len(law.groups))} = {product_text(group.written)}  ({notes})")
        say(f"    gamma = [{gamma}] in the {law.settings.basis} basis")
    _show_frame("Exponents", tables.exponent_table(law))


def _show_formulas(law: Law) -> None:
    best = preferred(law.formulas)
    heading("Formula (constants for SI values)")
    if best:
        say(f"  {best.text}")
        say(f"  {formula_tables.validity(law, best)}.")
    else:
        say("  No short formula is as accurate as the fitted curve. --save keeps that curve.")
    if law.formulas and law.formulas != (best,):
        say()
        frame = formula_tables.formula_table(law)
        names = [name for name in ("Typical error", "Worst", "Kind", "Formula") if name in frame]
        table([name.lower() for name in names], frame[names].to_numpy().tolist())
    _show_frame("Constants", formula_tables.constant_table(*law.formulas))
    _show_frame("Regimes", tables.regime_table(law))


def _show_frame(title: str, frame: pd.DataFrame) -> None:
    if len(frame):
        heading(title)
        table(
            [name.replace(name[0], name[0].lower(), 1) for name in frame.columns],
            frame.to_numpy().tolist(),
        )

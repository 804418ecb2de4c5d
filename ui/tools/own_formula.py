"""The law beside the forms that the user has in mind, and beside published correlations."""

from functools import partial

import streamlit as st

from core.law.comparison import comparison_caption, comparison_notes
from core.law.discovery import Discovery
from core.law.symbols import axes_of, with_symbols
from core.literature.catalogue import entries
from core.report import law_latex
from core.report.formula_tables import comparison_table

from ..entries import applied_text
from ..formulas import one_formula
from ..session import workspace
from ..text import escape, unquoted
from ..widgets import grid


def own_formula_screen(discovery: Discovery) -> None:
    law = discovery.law
    st.markdown(
        "Type a form with letters for the constants to fit, such as "
        "`Mine: Nu = a*Re^b for Re > 1e4`, or the name of a published correlation. The name, the "
        "left side and the range may be left out. Empty a field to remove it."
    )
    _fields(discovery)
    if law.compared:
        grid(comparison_table(law))
        st.caption(escape(comparison_caption(law)))
        st.caption("  \n".join(escape(unquoted(each)) for each in comparison_notes(law)))
    for formula in (each for each in law.formulas if each.kind == "own"):
        with st.expander(f"{escape(formula.name or 'Your formula')}, to copy or take away"):
            one_formula(law, formula)
    with st.expander("Text for the paper", icon=":material/article:"):
        st.caption("The law, its ranges, the comparison and the methods. **Save** has the file.")
        st.code(law_latex(law), language="latex", wrap_lines=True)


def _fields(discovery: Discovery) -> None:
    """One for each formula, and an empty one for the next."""
    law, texts = discovery.law, discovery.law.settings.formulas
    axes = [each.symbol if each.symbol.isalnum() else f"({each.symbol})" for each in axes_of(law)]
    bases = enumerate(axes or discovery.sample.names[:1], 1)
    example = "*".join(["a", *(f"{base}^n{place}" for place, base in bases)])
    symbols = dict.fromkeys(n.symbol for n in with_symbols(law) if n.symbol != n.definition)
    for place, text in enumerate((*texts, "")):
        applied_text(
            f"Your formula {place + 1}" if text else "Another formula" if texts else "Your formula",
            text,
            partial(_fit, texts, place),
            key=f"own formula {place}",
            button="" if text else "Fit it",
            placeholder=example,
            help=f"Use {escape(', '.join([*symbols, *discovery.sample.names]))}, in SI units. Any "
            f"other word is a constant to fit. Published: {', '.join(e.name for e in entries())}.",
        )


def _fit(texts: tuple[str, ...], place: int, text: str) -> None:
    with st.spinner("Fitting"):
        workspace().compare_with((*texts[:place], text, *texts[place + 1 :]))

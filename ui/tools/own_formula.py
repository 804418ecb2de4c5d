"""A form that the user has in mind, fitted and set beside ours."""

import streamlit as st

from core.law.discovery import Discovery
from core.law.formulas import own
from core.law.symbols import axes_of, with_symbols
from core.report.formula_tables import own_beside_ours

from ..entries import applied_text
from ..formulas import one_formula
from ..session import workspace
from ..text import escape


def own_formula_screen(discovery: Discovery) -> None:
    law = discovery.law
    st.markdown(
        "Type a form with letters or words for the constants to fit, or a published correlation "
        "with its numbers. It may have a left side. It is kept with the analysis."
    )
    axes = [each.symbol if each.symbol.isalnum() else f"({each.symbol})" for each in axes_of(law)]
    bases = enumerate(axes or discovery.sample.names[:1], 1)
    example = "*".join(["a", *(f"{base}^n{place}" for place, base in bases)])
    symbols = dict.fromkeys(n.symbol for n in with_symbols(law) if n.symbol != n.definition)
    is_fitted = applied_text(
        "Your formula",
        law.settings.formula or "",
        _fit,
        key="own formula",
        button="Fit it",
        placeholder=example,
        help=f"Use {escape(', '.join([*symbols, *discovery.sample.names]))}, in SI units. "
        "Any other word is a constant to fit.",
    )
    if is_fitted and (yours := own(law.formulas)):
        st.info(escape(own_beside_ours(law)))
        one_formula(law, yours)


def _fit(text: str) -> None:
    with st.spinner("Fitting"):
        workspace().fit_formula(text)

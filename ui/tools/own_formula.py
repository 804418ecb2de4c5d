"""A form that the user has in mind, fitted and set beside ours."""

import streamlit as st

from core.law.discovery import Discovery
from core.law.formulas import own
from core.report.formula_tables import own_beside_ours

from ..entries import applied_text
from ..formulas import one_formula
from ..session import workspace
from ..text import escape


def own_formula_screen(discovery: Discovery) -> None:
    law = discovery.law
    st.markdown(
        "Type a form with letters for the constants to fit, or a published correlation with its "
        "numbers. It is kept with the analysis."
    )
    example = {0: f"a*{discovery.sample.names[0]}^b", 1: "a*Pi^b + c"}.get(len(law.groups))
    is_fitted = applied_text(
        "Your formula",
        law.settings.formula or "",
        _fit,
        key="own formula",
        button="Fit it",
        placeholder=example or "a*Pi1^b*Pi2^c",
        help="The groups are `Pi`, or `Pi1`, `Pi2`. A pure number is multiplied by the law's "
        f"scale. The inputs are in SI: {escape(', '.join(discovery.sample.names))}.",
    )
    if is_fitted and (yours := own(law.formulas)):
        st.info(own_beside_ours(law))
        one_formula(law, yours)


def _fit(text: str) -> None:
    with st.spinner("Fitting"):
        workspace().fit_formula(text)

"""What stands behind the answer, folded away: its numbers, its rivals, its formulas and notes."""

import streamlit as st

from core.figures.collapse import as_law, collapse
from core.law.result import Law
from core.report import tables

from .answer import pressing
from .formulas import formula_list
from .outcome import confusion
from .session import workspace
from .widgets import chart, grid, notes, points


def evidence(law: Law) -> None:
    if law.numbers:
        with st.expander("The governing numbers", icon=":material/tag:"):
            grid(tables.number_table(law))
    if law.candidates or law.rivals:
        _compared(law)
    notes(
        (each for each in tables.warnings(law) if each not in pressing(law)),
        "Things to know about this result",
    )
    if law.verdict == "no_law":
        return
    if law.classes:
        confusion(law.classes)
    if law.corrections:
        with st.expander(f"Corrections ({len(law.corrections)})", icon=":material/tune:"):
            st.caption(
                "The data supports these further groups, but the law predicts about as well "
                "without them. They are not part of its predictions."
            )
            grid(tables.correction_table(law))
    if law.needs:
        with st.expander("Which inputs matter", icon=":material/checklist:"):
            grid(tables.need_table(law))
    with st.expander("How sure are the exponents", icon=":material/target:"):
        st.caption(
            "The estimate is the best fit when exponents may take any value. A simple exponent "
            "is kept when it predicts about as well. One exponent of each group is fixed, "
            "because any power of a group says the same."
        )
        grid(tables.exponent_table(law))
    if law.regimes:
        with st.expander("Regimes", icon=":material/timeline:"):
            st.caption("Stretches of the curve that follow a power law of their own.")
            grid(tables.regime_table(law))
    if law.formulas:
        with st.expander("All formulas, to copy or take away", icon=":material/function:"):
            formula_list(law)


def _compared(law: Law) -> None:
    with st.expander("The laws that were compared", bool(law.rivals), icon=":material/balance:"):
        grid(tables.candidate_table(law))
        if law.candidates:
            st.caption(tables.candidate_caption(law))
        if workspace().opened_law or not law.rivals:
            return
        st.caption("**Next experiments**, on the home page, proposes runs that would decide.")
        number = st.selectbox(
            "See a rival's collapse",
            range(len(law.rivals)),
            index=None,
            format_func=lambda index: tables.answer_text(law, law.rivals[index]),
            key=f"rival {workspace().versions['discovery']}",
        )
        if number is not None:
            shown = points()
            chart(collapse(as_law(law.rivals[number], law, shown.sample), shown), "rival")

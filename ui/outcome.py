"""The parts of an answer that only an outcome has, or an output that is zero below a threshold."""

import streamlit as st

from core.figures.collapse import collapse
from core.figures.points import choose_points
from core.law.classes import Classes
from core.law.discovery import Discovery
from core.law.equations import number_equation
from core.law.onset import as_onset
from core.law.record import LawRecord
from core.law.symbols import boundaries_of, defined
from core.report import class_tables, tables

from .session import workspace
from .text import escape
from .widgets import chart, grid


def boundaries(law: LawRecord) -> None:
    st.caption("The boundaries, with their 95 % intervals")
    if len(found := boundaries_of(law)) > 3:
        grid(class_tables.boundary_table(law))
    elif found:
        for each in found:
            st.markdown(escape(class_tables.boundary_text(each)), text_alignment="center")
    else:
        st.markdown("None is a power law of the groups. The map shows them.")


def confusion(classes: Classes) -> None:
    with st.expander("Which classes are confused", icon=":material/compare_arrows:"):
        st.caption("Each row was predicted by a fit that did not see it.")
        grid(class_tables.confusion_table(classes))


def threshold(discovery: Discovery) -> None:
    law, whole = discovery.law.threshold, discovery.whole
    if law is None or whole is None:
        return
    st.markdown(f"**Where {escape(law.output.name)} is zero**")
    words, plot = st.columns(2, vertical_alignment="center")
    with words:
        for number in defined(law):
            st.latex(number_equation(law, number))
        boundaries(law)
        st.caption(escape(tables.error_sentence(law)))
    with plot:
        figure = workspace().kept(
            "discovery", "threshold", lambda: collapse(law, choose_points(as_onset(whole)))
        )
        chart(figure, "threshold")

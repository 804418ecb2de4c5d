"""A group that the user has in mind, beside the one that was found."""

import streamlit as st

from core.figures.collapse import as_law, collapse
from core.law.discovery import Discovery
from core.law.equations import number_equation
from core.law.result import Law
from core.law.symbols import axes_of, defined
from core.report.tables import error_beside, error_text

from .. import running
from ..entries import entry
from ..text import escape
from ..widgets import chart, points

_JOB = "own group"


def own_group_screen(discovery: Discovery) -> None:
    law = discovery.law
    st.markdown(
        "Type a group from a textbook or from a hunch. Its dimensions are checked, and a law "
        "is fitted and scored in the same way as for the answer."
    )
    text = entry(
        st.text_area,
        "Your group, or several on lines of their own",
        "",
        key="own group",
        placeholder=axes_of(law)[0].definition if law.groups else "",
        help="Use `* / ^` with the law's symbols and these inputs: "
        f"{escape(', '.join(discovery.sample.names))}.",
        height=68,
    ).strip()
    if st.button("Test it", type="primary") and text:
        from core.inference.trial import read_own_group, try_groups

        groups = [read_own_group(line, law) for line in text.splitlines() if line.strip()]
        running.start(_JOB, lambda _: try_groups(discovery, groups), given=text)
    if rival := running.follow(_JOB, given=text):
        if law.verdict != "no_law":
            st.info(f"With your group, the error is **{error_beside(rival, law)}**.")
        yours, found = st.columns(2, border=True)
        with yours:
            _side("Yours", error_text(law, rival), as_law(rival, law, discovery.sample))
        if law.verdict != "no_law":
            with found:
                _side("Found", error_text(law, law), law)


def _side(title: str, error: str, law: Law) -> None:
    name = ", ".join(group.name for group in law.groups if group.name)
    st.markdown(f"**{title}:** {escape(error)}" + (f" · {escape(name)}" if name else ""))
    for number in defined(law):
        st.latex(number_equation(law, number))
    chart(collapse(law, points()), f"own group {title}")

"""What the studies say of the visitor's table."""

import streamlit as st

from core.base.sample import Sample
from core.law.discovery import Discovery

from .session import workspace
from .text import escape


def advice(subject: Discovery | Sample) -> None:
    from core.studies.advice import advise

    sentences = workspace().kept("discovery", "advice", lambda: advise(subject), id(subject))
    with st.expander("Is this enough data?", icon=":material/lightbulb:"):
        st.markdown("\n".join(f"- {escape(sentence)}" for sentence in sentences))
        st.caption(
            "Rules of thumb from studies of computed tables. Your law may need more or less."
        )

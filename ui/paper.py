"""The text for a paper, to copy or download."""

import streamlit as st

from core.law.result import Law
from core.report import paper_latex

from .widgets import download


def paper_text(law: Law) -> None:
    with st.expander("Text for the paper", icon=":material/article:"):
        st.caption("The law with its ranges, the comparison, and the methods. It needs amsmath.")
        download("As a .tex file", lambda: paper_latex(law), "law.tex")
        st.code(paper_latex(law), language="latex", wrap_lines=True)

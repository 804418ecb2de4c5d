"""The list of formulas, and one of them in each language."""

from functools import partial

import streamlit as st

from core.law.formulas import Formula, best, preferred
from core.law.result import Law
from core.report import formula_tables
from core.report.exports import sheet

from .entries import entry
from .text import escape, unquoted
from .widgets import download, grid


def formula_list(law: Law) -> None:
    if preferred(law.formulas) is None:
        st.caption("None of ours is as accurate as the fitted curve, which predictions use.")
    formula = best(law.formulas) or law.formulas[0]
    if len(law.formulas) > 1:
        grid(formula_tables.formula_table(law))
        place = entry(
            st.selectbox,
            "Formula to copy",
            law.formulas.index(formula),
            key=f"formula beside {law.settings.formula}",
            until="discovery",
            options=range(len(law.formulas)),
            format_func=lambda index: unquoted(law.formulas[index].shown),
        )
        formula = law.formulas[place]
    one_formula(law, formula)


def one_formula(law: Law, formula: Formula) -> None:
    st.latex(formula.shown_latex)
    st.caption(escape(unquoted(formula_tables.validity(law, formula))), text_alignment="center")
    if formula.constants:
        grid(formula_tables.constant_table(formula).drop(columns="Formula"))
    versions = {
        "Text": ("\n".join(dict.fromkeys((formula.shown, formula.text))), None),
        "LaTeX": ("\n".join(dict.fromkeys((formula.shown_latex, formula.latex))), "latex"),
        "Python": (formula.python, "python"),
        "Spreadsheet": (formula.spreadsheet, None),
        "MATLAB": (formula.matlab, "matlab"),
        "C": (formula.c, "c"),
    }
    names = [name for name, (text, _) in versions.items() if text]
    for name, tab in zip(names, st.tabs(names), strict=True):
        text, language = versions[name]
        with tab:
            st.code(text, language=language, wrap_lines=True)
            if name == "Spreadsheet":
                st.caption(escape(formula_tables.cells_sentence(law, formula)))
                label = f"{escape(formula.name)} as a workbook" if formula.name else "As a workbook"
                download(label, partial(sheet, law, formula), "law.xlsx")

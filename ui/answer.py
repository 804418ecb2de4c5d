"""The answer: the verdict, the groups and the formula, and the data before and after."""

import streamlit as st

from core.figures.collapse import collapse, effects
from core.figures.data import most_telling, output_against
from core.formula.result import preferred
from core.law.result import Law
from core.notation import group_latex, product_latex
from core.report import tables
from core.report.equations import form_equation, group_equation, law_equation, regimes_equation

from .session import workspace
from .text import escape
from .widgets import cells, chart, colour_choice, pick, points

_ALERTS = {
    "clear": (st.success, ":material/check_circle:"),
    "ambiguous": (st.warning, ":material/balance:"),
    "no_law": (st.info, ":material/search_off:"),
}
# Characters. A longer formula says less at a glance than the plot, and stands with the details.
_LONGEST_FORMULA = 72
# Angles below this many degrees come from the rounding of floats.
_SAME_SPAN = 1e-4


def verdict(law: Law) -> None:
    alert, icon = _ALERTS[law.verdict]
    alert(f"**{tables.VERDICTS[law.verdict]}.** {escape(tables.verdict_sentence(law))}", icon=icon)


def equations(law: Law) -> None:
    if law.verdict == "no_law":
        return
    places = st.columns([2, 3], border=True) if law.groups else [st.container(border=True)]
    with places[0]:
        if law.groups:
            st.caption("The governing group" + ("s" if len(law.groups) > 1 else ""))
        for index, group in enumerate(law.groups):
            st.latex(group_equation(law.groups, index))
            st.caption(escape(tables.group_caption(group)), text_alignment="center")
    formula = preferred(law.formulas)
    fits = formula is not None and len(formula.short_text) <= _LONGEST_FORMULA
    with places[-1]:
        st.caption("The law")
        st.latex(law_equation(law) if fits else form_equation(law, law.output.name))
        if fits:
            kind = "Constants are for SI values"
        elif law.groups:
            kind = "f is the fitted curve" + (", with its formula below" if formula else "")
        else:
            kind = "C is a constant"
        if not fits and len(law.regimes) > 1:
            st.latex(regimes_equation(law.regimes))
        st.caption(
            f"{kind} · R² = {tables.score_text(law.r2)}",
            help=escape(tables.score_meaning(law)),
            text_alignment="center",
        )


def truth(law: Law) -> None:
    """For generated data, how the result compares with the law that it was computed from."""
    known = workspace().setup.truth
    if known is None:
        return
    angle, count = known.angle_to(law), len(known.groups)
    if len(law.groups) != count:
        outcome = f"the data was made from {count} group(s), and {len(law.groups)} were found"
    elif angle < _SAME_SPAN:
        outcome = "found exactly"
    else:
        outcome = f"the result lies {angle:.2g}° from it"
    with st.expander(f"The truth behind this generated data: {outcome}", icon=":material/flag:"):
        for index, exponents in enumerate(known.groups):
            st.latex(f"{group_latex(index, count)} = {product_latex(exponents)}")
        st.code(known.text, language=None, wrap_lines=True)
        st.caption("Any power of a group, or product of several, describes the data equally well.")


def before_and_after(law: Law) -> None:
    shown, work = points(), workspace()
    needed = [need.name for need in law.needs if need.needed]
    telling = work.kept("discovery", "telling", lambda: most_telling(shown, needed))
    before, after = st.columns(2)
    with before:
        st.markdown("**Before:** against one input")
        plot = st.container()
        with st.container(horizontal=True):
            name = pick("Plot against", shown.sample.names, telling, key="before", width=220)
            colour_choice()
        with plot:
            chart(output_against(shown, name), "before")
    if law.verdict != "no_law":
        with after:
            st.markdown(f"**After:** {_after(law)}")
            chart(collapse(law, shown), "after")


def group_effects(law: Law) -> None:
    if len(law.groups) < 2:
        return
    st.markdown(
        "**The effect of each group**",
        help="Each plot shows how the output follows one group, once the share of the other "
        "groups has been taken out.",
    )
    figures = workspace().kept(
        "discovery", "effects", lambda: effects(law, points()), workspace().colour
    )
    for index, place in enumerate(cells(len(figures), 3 if len(figures) in (3, 5, 6) else 2)):
        with place:
            chart(figures[index], f"effect {index}")


def _after(law: Law) -> str:
    titles = ("against the scale", "against the group", "against both groups (drag to turn)")
    return titles[len(law.groups)] if len(law.groups) < 3 else "against the law's prediction"

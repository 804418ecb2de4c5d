"""The answer: the verdict, the groups and the formula, and the data before and after."""

import streamlit as st

from core.base.notation import group_latex, product_latex
from core.base.notice import Notice
from core.figures.collapse import collapse, effects, surface
from core.figures.data import most_telling, output_against
from core.law.display import (
    DOUBTS,
    VERDICTS,
    agreement_lines,
    by_codes,
    factor_lines,
    percent,
    sketch,
    verdict_sentence,
)
from core.law.equations import (
    curve_symbol,
    form_equation,
    law_equation,
    number_equation,
    typeset_sentence,
)
from core.law.formulas import preferred
from core.law.result import Law
from core.law.symbols import caption, defined
from core.report import formula_tables, tables

from .entries import entry
from .notices import grave, warn
from .outcome import boundaries
from .session import workspace
from .text import escape, series_meaning, unquoted
from .widgets import cells, chart, colour_choice, points

_ALERTS = {
    "clear": (st.success, ":material/check_circle:"),
    "ambiguous": (st.warning, ":material/balance:"),
    "no_law": (st.info, ":material/search_off:"),
}
# Characters. A longer formula says less at a glance than the plot, and stands with the details.
_LONGEST_FORMULA = 92
# Characters. A number with a longer definition needs a line of its own.
_LONGEST_BESIDE = 30
# Angles below this many degrees come from the rounding of floats.
_SAME_SPAN = 1e-4


def pressing(law: Law) -> list[str]:
    """The warnings that stand with the verdict, and so need no place among the details."""
    return [notice.message for notice in (*_doubts(law), *grave(law.notices))]


def _doubts(law: Law) -> list[Notice]:
    """The first two that bear on whether to believe the verdict."""
    return by_codes(law.notices, DOUBTS)[:2]


def verdict(law: Law) -> None:
    warn(grave(law.notices))
    alert, icon = _ALERTS[law.verdict]
    pieces = typeset_sentence(law, verdict_sentence(law))
    sentence = "".join(f" ${text}$" if typeset else _spaced(text) for text, typeset in pieces)
    paragraphs = [f"**{VERDICTS[law.verdict]}.** {sentence}"]
    paragraphs += [escape(unquoted(notice.message)) for notice in _doubts(law)]
    alert("\n\n".join(paragraphs), icon=icon)
    if law.series:
        st.caption(f":material/stacks: {escape(series_meaning(law.series.by))}")


def _spaced(text: str) -> str:
    return " " * text.startswith(" ") + escape(unquoted(text))


def equations(law: Law) -> None:
    """The law, and below it what its symbols stand for."""
    if law.verdict == "no_law":
        return
    with st.container(border=True):
        if law.classes:
            boundaries(law)
        else:
            _law(law)
        _numbers(law)
        for line in agreement_lines(law):
            st.markdown(f":material/menu_book: {escape(line)}", text_alignment="center")


def _numbers(law: Law) -> None:
    if not (numbers := defined(law)):
        return
    across = 2 if len(numbers) == 4 else min(len(numbers), 3)
    if max(len(each.definition) for each in numbers) > _LONGEST_BESIDE:
        across = min(across, 2)
    for number, place in zip(numbers, cells(len(numbers), across), strict=True):
        place.latex(number_equation(law, number))
        place.caption(escape(unquoted(caption(number))), text_alignment="center")


def _law(law: Law) -> None:
    """The formula if it is short, and else the curve; then a rougher formula, if there is one."""
    formula, curve = preferred(law.formulas), curve_symbol(law)
    st.caption("The law" if law.verdict == "clear" else "The best law so far")
    if formula and (formula.pieces or len(formula.shown) <= _LONGEST_FORMULA):
        st.latex(law_equation(law))
        remark = f"{formula_tables.validity(law, formula)} · Constants are for SI values"
    else:
        st.latex(form_equation(law))
        remark = f"{curve} is the fitted curve" if law.groups else "C is a constant"
    st.caption(
        escape(unquoted(remark)), help=escape(tables.error_sentence(law)), text_alignment="center"
    )
    if (rough := sketch(law)) and len(rough.shown) <= _LONGEST_FORMULA:
        st.latex(rough.shown_latex.replace(" = ", r" \approx ", 1))
        st.caption(f"Rougher: typical error {percent(rough.error)}", text_alignment="center")
    for _, symbol, value in tables.origin_table(law).itertuples(index=False):
        st.caption(escape(f"{symbol} = {value}"), text_alignment="center")
    for line in factor_lines(law):
        st.caption(escape(line), text_alignment="center")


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
    before, after = st.columns([2, 3] if law.classes and law.verdict != "no_law" else 2)
    with before:
        st.markdown(f"**{'The data' if law.verdict == 'no_law' else 'Before'}:** against one input")
        plot = st.container()
        with st.container(horizontal=True):
            inputs = shown.sample.names
            name = entry(st.selectbox, "Plot against", telling, key="x", options=inputs, width=220)
            colour_choice()
        with plot:
            chart(output_against(shown, name), "before")
    if law.verdict != "no_law":
        with after:
            st.markdown(f"**After:** {_after(law)}")
            plot = st.container()
            in_space = (
                len(law.groups) == 2
                and not law.classes
                and entry(st.toggle, "As a surface", False, key="surface")
            )
            with plot:
                chart((surface if in_space else collapse)(law, shown), "after")
    if law.error:
        st.caption(escape(tables.error_sentence(law)))
    if law.outliers:
        st.caption(escape(tables.outlier_text(law)))


def group_effects(law: Law) -> None:
    if len(law.groups) < 2 or law.classes:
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
    if law.classes:
        return "the map" + ", where the other groups are typical" * (len(law.groups) > 2)
    titles = ("against the scale", "against the group", "against both groups")
    return titles[len(law.groups)] if len(law.groups) < 3 else "against the law's prediction"

"""What a law needs and the table lacks: fields for constants, buttons for a unit or an origin."""

import streamlit as st

from core.base.sample import Variable
from core.errors import Choice, InputError
from core.law.parts import UnknownConstant
from core.law.result import Law
from core.law.values import unit_choices
from core.units.missing import Part, making_text, makings
from core.units.unit import split_quantity

from . import running
from .entries import entry
from .session import action, complaint, workspace
from .text import escape
from .tools.forms import quantities


def missing_constants(law: Law) -> None:
    if not law.unknown_constants:
        return
    with st.expander("Give the missing constants, if you know them", icon=":material/edit_note:"):
        with st.container(horizontal=True):
            ways = [_way(constant) for constant in law.unknown_constants]
        # Two constants may be made of the same quantity, which is then asked for once.
        asked = []
        taken = {column.name for column in workspace().problem.columns}
        for part in dict.fromkeys(part for way in ways for part in way):
            symbol = part.symbol
            while symbol in taken:
                symbol += "0"
            taken.add(symbol)
            asked.append(Variable(symbol, part.dimension, part.unit))
        texts = quantities(asked, {}, "missing")
        # Not a callback, which would not see a value that was typed just before the click.
        if st.button("Find the law with them") and texts is not None:
            action(_close, asked, texts, at="missing")()
            st.rerun()
        complaint("missing")


def mistyped_units(law: Law) -> None:
    for choice in unit_choices(law):
        st.button(escape(choice.label), type="primary", on_click=action(_take, choice, at="unit"))
    complaint("unit")


def _take(choice: Choice) -> None:
    _search_with(**choice.taken(workspace().options))


def _search_with(**changes: object) -> None:
    """Change the options, and find the law again unless a question stands in the way."""
    workspace().change_options(**changes)
    if workspace().ready:
        running.start_search()


def missing_origin(law: Law) -> None:
    for notice in law.notices:
        if notice.code == "origin_suggested" and notice.variable:
            st.button(
                f"Fit an origin for {escape(notice.variable)}",
                icon=":material/my_location:",
                on_click=action(_fit_origin, notice.variable, at="origin"),
            )
            complaint("origin")


def _fit_origin(name: str) -> None:
    _search_with(offsets=[*workspace().options.get("offsets", ()), name])


def _way(constant: UnknownConstant) -> tuple[Part, ...]:
    """The quantities that the visitor says it is made of."""
    itself = Part("another quantity", constant.name, constant.unit, constant.dimension)
    ways = {making_text(way): way for way in (*makings(constant.dimension), (itself,))}
    label = escape(f"{constant.name}, in {constant.unit}, is")
    return ways[entry(st.selectbox, label, next(iter(ways)), key=label, options=ways, width=320)]


def _close(asked: list[Variable], texts: dict[str, str]) -> None:
    given = {
        each.name: text if split_quantity(text)[1] else f"{text} {each.unit}"
        for each in asked
        if (text := texts[each.name])
    }
    if not given:
        raise InputError("Type a value for at least one of them, such as 998 or 1 g/cm3.")
    _search_with(constants={**workspace().options.get("constants", {}), **given})

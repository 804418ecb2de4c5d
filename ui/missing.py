"""What a law needs and the table lacks: fields for constants, and a button for an origin."""

import streamlit as st

from core.errors import InputError
from core.law.parts import UnknownConstant
from core.law.result import Law
from core.units import UnitError
from core.units.missing import Part, making_text, makings
from core.units.unit import split_quantity

from . import running
from .session import action, complaint, workspace
from .text import escape
from .tools.forms import field, key_of


def missing_constants(law: Law) -> None:
    if not law.unknown_constants:
        return
    with st.expander("Give the missing constants, if you know them", icon=":material/edit_note:"):
        parts = [pair for constant in law.unknown_constants for pair in _fields(constant)]
        st.button("Find the law with them", on_click=action(_close, parts, at="missing"))
        complaint("missing")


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
    work = workspace()
    work.change_options(offsets=[*work.setup.options.get("offsets", ()), name])
    if work.ready:
        running.start_search()


def _fields(constant: UnknownConstant) -> list[tuple[Part, str]]:
    """Each quantity that is asked for, and the name of its field."""
    itself = Part("another quantity", constant.name, constant.unit, constant.dimension)
    ways = [*makings(constant.dimension), (itself,)]
    with st.container(horizontal=True):
        place = st.selectbox(
            escape(f"{constant.name}, in {constant.unit}, is"),
            range(len(ways)),
            format_func=lambda index: making_text(ways[index]),
            key=key_of(f"way {constant.name}"),
            width=320,
        )
        asked = [(part, f"missing {constant.name} {part.name}") for part in ways[place]]
        for part, name in asked:
            field(escape(f"{part.symbol} [{part.unit}]"), "", name, width=200)
    return asked


def _close(asked: list[tuple[Part, str]]) -> None:
    work = workspace()
    constants = dict(work.setup.options.get("constants", {}))
    taken = {column.name for column in work.problem.columns}
    given: dict[Part, str] = {}
    for part, name in asked:
        if text := st.session_state[key_of(name)].strip():
            try:
                unit = split_quantity(text)[1]
            except UnitError as error:
                raise InputError(f"{part.symbol}: {error}") from None
            given.setdefault(part, text if unit else f"{text} {part.unit}")
    if not given:
        raise InputError("Type a value for at least one of them, such as 998 or 1 g/cm3.")
    for part, text in given.items():
        symbol = part.symbol
        while symbol in taken:
            symbol += "0"
        taken.add(symbol)
        constants[symbol] = text
    work.change_options(constants=constants)
    if work.ready:
        running.start_search()

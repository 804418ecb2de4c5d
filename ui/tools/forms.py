"""Fields for typed quantities. They keep their text for as long as the table stays."""

import re
from collections.abc import Mapping, Sequence
from functools import partial

import streamlit as st

from core.base.sample import Variable
from core.errors import Choice, InputError
from core.law.result import Law
from core.preparation.new_rows import read_value
from core.units.unit import split_quantity

from ..entries import enter, entry
from ..session import workspace
from ..text import escape
from ..widgets import ask


def quantities(
    variables: Sequence[Variable], usual: Mapping[str, str], name: str
) -> dict[str, str] | None:
    """A field for each variable. Their texts, or None while one of them is in question."""
    texts, trouble = {}, []
    with st.container(horizontal=True):
        for each in variables:
            # A bare number is in the field's unit, so it must not pass to a field with another.
            key = f"{name} {each.name} [{each.unit}]"
            text = entry(st.text_input, _label(each), usual.get(each.name, ""), key=key, width=150)
            texts[each.name] = text.strip()
            try:
                if text.strip():
                    read_value(text, each)
            except InputError as error:
                trouble.append((error, key, text))
    with st.container():
        for refusal, key, text in trouble:
            ask(str(refusal), refusal.choices, partial(_rewrite, key, text), at=key)
    return None if trouble else texts


def _label(variable: Variable) -> str:
    unit = variable.unit or ("SI" if variable.dimension else "")
    return escape(f"{variable.name} [{unit}]" if unit else variable.name)


def _rewrite(key: str, text: str, choice: Choice) -> None:
    """Write the chosen unit into the field. One with a size, as 1000 rev/s, scales the number."""
    number, unit = split_quantity(text)[0], choice.value
    if sized := re.fullmatch(r"(\d[\d.e+-]*) (.+)", unit):
        number, unit = number * float(sized[1]), sized[2]
    enter(key, f"{number:.6g} {unit}")


def usual_values(law: Law) -> dict[str, str]:
    """A real case to start a form from: the first row that is no outlier, in the table's units.

    A law that was opened without its table gives the middle of each input's range.
    """
    work = workspace()
    values = [(low + high) / 2 for low, high in law.input_ranges]
    if work.discovery and not work.opened_law:
        values = work.discovery.sample.x[work.discovery.outlying.argmin()].tolist()
    return {
        variable.name: f"{(value - variable.offset) / variable.factor:.5g}"
        for variable, value in zip(law.inputs, values, strict=True)
    }


def submitted(label: str) -> bool:
    """A button that is true from its first press on, so that the outcome follows the fields."""
    if st.button(label, type="primary"):
        workspace().keep("table", f"pressed {label}", True)
    return workspace().recall("table", f"pressed {label}", False)

"""Fields for typed values, which keep their text for as long as the law stays."""

from typing import Any

import streamlit as st

from core.base.sample import Variable
from core.law.result import Law

from ..session import workspace
from ..text import escape


def key_of(name: str) -> str:
    return f"{name} {workspace().versions['discovery']}"


def label_of(variable: Variable) -> str:
    unit = variable.unit or ("SI" if variable.dimension else "")
    return escape(f"{variable.name} [{unit}]" if unit else variable.name)


def field(label: str, text: str, name: str, **options: Any) -> str:
    return st.text_input(label, text, key=key_of(name), persist_state="session", **options)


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


def submitted(label: str, name: str) -> bool:
    """A form's button. True from its first press on, so that the outcome survives other clicks."""
    if st.form_submit_button(label, type="primary", key=key_of(f"submit {name}")):
        st.session_state[key_of(f"asked {name}")] = True
    return bool(st.session_state.get(key_of(f"asked {name}")))

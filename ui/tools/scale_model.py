"""The settings of a model that behaves like a full-size case."""

import pandas as pd
import streamlit as st

from core.law.result import Law
from core.planning.similarity import ScaledModel, model_inputs, scale_model

from ..text import escape
from ..widgets import grid, notes
from .forms import field, key_of, label_of, submitted, usual_values


def scale_screen(law: Law) -> None:
    st.markdown(
        "Describe the full-size case, and what is given about the model, such as its size or "
        "its fluid. You get the remaining settings that keep the governing groups equal."
    )
    inputs, usual = model_inputs(law), usual_values(law)
    full, fixed = {}, {}
    with st.form("scale a model", border=False):
        st.markdown("**The full-size case**")
        with st.container(horizontal=True):
            for each in inputs:
                text = usual.get(each.name, "")
                full[each.name] = field(label_of(each), text, f"full {each.name}", width=150)
        st.markdown("**What is given about the model.** Leave the rest empty.")
        with st.container(horizontal=True):
            for each in inputs:
                fixed[each.name] = field(label_of(each), "", f"model {each.name}", width=150)
        free = st.pills(
            "What you can adjust",
            [each.name for each in inputs],
            selection_mode="multi",
            format_func=escape,
            key=key_of("free"),
            persist_state="session",
            help="Whatever is neither given nor adjustable keeps its full-size value.",
        )
        asked = submitted("Find the model's settings", "model")
    if asked:
        _outcome(scale_model(law, _filled(full), _filled(fixed), free))


def _filled(texts: dict[str, str]) -> dict[str, str]:
    return {name: text for name, text in texts.items() if text.strip()}


def _outcome(model: ScaledModel) -> None:
    (st.success if model.possible else st.warning)(escape(model.summary))
    roles = {"fixed": "given", "free": "adjusted", "same": "as at full size"}
    settings = [
        (each.name, each.unit, f"{each.full:.5g}", f"{each.model:.5g}", roles[each.role])
        for each in model.settings
    ]
    groups = [
        (
            each.name or each.text,
            f"{each.full:.5g}",
            f"{each.model:.5g}",
            "yes" if each.equal else "no",
        )
        for each in model.groups
    ]
    left, right = st.columns(2)
    with left:
        grid(pd.DataFrame(settings, columns=["Input", "Unit", "Full size", "Model", "How"]))
    if groups:
        with right:
            grid(pd.DataFrame(groups, columns=["Group", "Full size", "Model", "Equal"]))
    notes((notice.message for notice in model.notices), "Notes")

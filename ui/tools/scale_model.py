"""The settings of a model that behaves like a full-size case."""

import pandas as pd
import streamlit as st

from core.law.result import Law
from core.planning.similarity import ScaledModel, model_inputs, scale_model

from ..entries import entry
from ..notices import warn
from ..text import escape, unquoted
from ..widgets import grid
from .forms import quantities, submitted, usual_values


def scale_screen(law: Law) -> None:
    st.markdown(
        "Describe the full-size case, and what is given about the model, such as its size or "
        "its fluid. You get the remaining settings that keep the governing groups equal."
    )
    inputs = model_inputs(law)
    st.markdown("**The full-size case**")
    full = quantities(inputs, usual_values(law), "full")
    st.markdown("**What is given about the model.** Leave the rest empty.")
    fixed = quantities(inputs, {}, "model")
    free = entry(
        st.pills,
        "What you can adjust",
        [],
        key="free",
        options=[each.name for each in inputs],
        selection_mode="multi",
        format_func=escape,
        help="Whatever is neither given nor adjustable keeps its full-size value.",
    )
    if submitted("Find the model's settings") and full is not None and fixed is not None:
        _outcome(scale_model(law, _filled(full), _filled(fixed), free))


def _filled(texts: dict[str, str]) -> dict[str, str]:
    return {name: text for name, text in texts.items() if text}


def _outcome(model: ScaledModel) -> None:
    is_sure = model.possible and all(each.code != "outside_range" for each in model.notices)
    (st.success if is_sure else st.warning)(escape(unquoted(model.summary)))
    warn(model.notices)
    roles = {"fixed": "given", "free": "adjusted", "same": "as at full size"}
    settings = [
        (each.name, each.unit, each.full, each.model, roles[each.role]) for each in model.settings
    ]
    groups = [
        (each.name or each.text, each.full, each.model, "yes" if each.equal else "no")
        for each in model.groups
    ]
    left, right = st.columns(2)
    with left:
        grid(pd.DataFrame(settings, columns=["Input", "Unit", "Full size", "Model", "How"]))
    if groups:
        with right:
            grid(pd.DataFrame(groups, columns=["Group", "Full size", "Model", "Equal"]))

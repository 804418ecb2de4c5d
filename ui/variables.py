"""Buckingham's theorem on a typed list of variables, and an empty table to fill in."""

import pandas as pd
import streamlit as st

from core.base.notation import group_latex, name_latex, product_latex
from core.errors import InputError
from core.planning.buckingham import GroupSet, find_groups, split_variables
from core.report.spreadsheet import safe_csv
from core.units import QUANTITIES

from .session import guarded
from .text import escape
from .widgets import cells, download, grid

_TYPED = "typed variables"
_UNITS = {each.name: each.unit for each in QUANTITIES}


def groups_of_a_list() -> None:
    st.subheader("Before there is any data", anchor=False)
    left, right = st.columns([3, 2])
    text = left.text_area(
        "Your variables, each on a line with its unit",
        key=_TYPED,
        placeholder="F = N\nU = m/s\nd = m\nrho = kg/m3\nmu = Pa s",
        height=170,
        persist_state="session",
    )
    right.selectbox(
        "Or add a common quantity", list(_UNITS), index=None, key="quantity", on_change=_add
    )
    with guarded():
        if variables := split_variables(text):
            output = right.selectbox("The output", list(variables), index=None, placeholder="none")
            inputs = [name for name in variables if name != output]
            repeating = st.multiselect(
                "Repeating variables", inputs, placeholder="None: the simplest set", width=420
            )
            found = find_groups(variables, output=output, repeating=repeating)
            _show(found)
            with st.expander("Plan the runs: an empty table to fill in", icon=":material/table:"):
                _plan(found)


def _add() -> None:
    if quantity := st.session_state["quantity"]:
        text = st.session_state.get(_TYPED, "")
        stem = quantity.partition(" or ")[0]
        name = f"{stem} {text.count(stem) + 1}" if stem in text else stem
        st.session_state[_TYPED] = f"{text.rstrip()}\n{name} = {_UNITS[quantity]}".lstrip()
        st.session_state["quantity"] = None


def _show(found: GroupSet) -> None:
    count = len(found.groups)
    symbols = [group_latex(index, count) for index in range(count)]
    for place, symbol, group in zip(cells(count, 3), symbols, found.groups, strict=True):
        with place.container(border=True):
            st.latex(f"{symbol} = {product_latex(group.exponents)}")
            st.caption(escape(group.name or "no classical name"), text_alignment="center")
    if found.output:
        scale = product_latex(found.output_scale) if found.output_scale else ""
        curve = f"f({', '.join(symbols)})" if count else r"\mathrm{constant}"
        st.latex(rf"{name_latex(found.output.name)} = {scale} \; {curve}")
    for notice in found.notices:
        st.caption(escape(notice.message))
    if found.others:
        rows = [each.texts for each in found.others]
        frame = pd.DataFrame(rows, columns=["Repeating variables", "Groups", "Scale"])
        with st.expander(f"Other sets ({len(rows)})"):
            grid(frame if found.output else frame.drop(columns="Scale"))


def _plan(found: GroupSet) -> None:
    from core.planning.first_runs import MOST_RUNS, plan_runs

    st.caption("Give each input a range, such as 0.1 to 5, or one value if it stays fixed.")
    ranges = {}
    for place, each in zip(cells(len(found.inputs), 4), found.inputs, strict=True):
        label = escape(f"{each.name} [{each.unit}]")
        ranges[each.name] = place.text_input(label, key=f"planned {each.name}")
    runs = st.number_input("Runs", 3, MOST_RUNS, None, placeholder="30 a group", width=200)
    if not all(map(str.strip, ranges.values())):
        return
    try:
        plan = plan_runs(found, ranges, runs=runs)
    except InputError as error:
        st.error(escape(str(error)), icon=":material/error:")
        return
    for notice in plan.notices:
        st.warning(escape(notice.message), icon=":material/warning:")
    grid(plan.table, height=250)
    download("The table to fill in", lambda: safe_csv(plan.table), "planned-runs.csv")

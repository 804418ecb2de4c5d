"""Buckingham's theorem on a typed list of variables, and an empty table to fill in."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from core.base.notation import group_latex, name_latex, product_latex
from core.errors import Choice, InputError
from core.planning.buckingham import GroupSet, find_groups, split_variables
from core.report.spreadsheet import safe_csv
from core.units import QUANTITIES

from .entries import bound, enter, entry
from .notices import warn
from .session import guarded
from .text import escape
from .widgets import ask, cells, download, grid

_TYPED = "typed variables"
_UNITS = {each.name: each.unit for each in QUANTITIES}
_entry = partial(entry, until="visit")


def groups_of_a_list() -> None:
    st.subheader("Before there is any data", anchor=False)
    left, right = st.columns([3, 2])
    with left:
        text = _entry(
            st.text_area,
            "Your variables, each on a line with its unit",
            "",
            key=_TYPED,
            placeholder="F = N\nU = m/s\nd = m\nrho = kg/m3\nmu = Pa s",
            help="`F = N`, `F: N`, `F [N]` or `F (N)`, or cells pasted from a spreadsheet.",
            height=170,
        )
    with right:
        label = "Or add a common quantity"
        bound(st.selectbox, label, None, _add, key="quantity", options=list(_UNITS), index=None)
    with guarded():
        if variables := split_variables(text):
            with right:
                output = _entry(
                    st.selectbox,
                    "The output",
                    None,
                    key="listed output",
                    options=list(variables),
                    index=None,
                    placeholder="none",
                )
            _groups(variables, output)


def _groups(variables: dict[str, str], output: str | None) -> None:
    repeating = _entry(
        st.multiselect,
        "Repeating variables",
        [],
        key="listed repeating",
        options=[name for name in variables if name != output],
        placeholder="None: the simplest set",
        width=420,
    )
    try:
        found = find_groups(variables, output=output, repeating=repeating)
    except InputError as error:
        ask(str(error), error.choices, partial(_set_unit, variables), at="list")
        return
    with st.container():
        _show(found)
    with st.container(border=True), guarded():
        _plan(found)


def _add(quantity: str | None) -> None:
    if quantity:
        text = st.session_state[_TYPED]
        stem = quantity.partition(" or ")[0]
        name = f"{stem} {text.count(stem) + 1}" if stem in text else stem
        enter(_TYPED, f"{text.rstrip()}\n{name} = {_UNITS[quantity]}".lstrip(), "visit")


def _set_unit(variables: dict[str, str], choice: Choice) -> None:
    units = variables | {str(choice.key): choice.value}
    enter(_TYPED, "\n".join(f"{name} = {unit}" for name, unit in units.items()), "visit")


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

    st.markdown("**Plan the runs:** an empty table to fill in")
    st.caption("Give each input a range, such as 0.1 to 5, or one value if it stays fixed.")
    ranges = {}
    for place, each in zip(cells(len(found.inputs), 4), found.inputs, strict=True):
        label = escape(f"{each.name} [{each.unit}]")
        with place:
            ranges[each.name] = _entry(st.text_input, label, "", key=f"planned {each.name}")
    limits: dict[str, Any] = {"min_value": 3, "max_value": MOST_RUNS, "placeholder": "30 a group"}
    runs = _entry(st.number_input, "Runs", None, key="listed runs", width=200, **limits)
    if not all(map(str.strip, ranges.values())):
        return
    plan = plan_runs(found, ranges, runs=runs)
    warn(plan.notices)
    grid(plan.table, height=250)
    download("The table to fill in", lambda: safe_csv(plan.table), "planned-runs.csv")

"""A fluid's properties as inputs: the offer, the values, and the choice of fluid and properties."""

import pandas as pd
import streamlit as st

from core.fluids.library import PROPERTIES

from .entries import applied_text, bound
from .session import workspace
from .text import escape
from .widgets import choice_buttons, grid

_SHOWN_ROWS = 200


def offer_or_values() -> None:
    """A button where the table names fluids. Once it is taken, the values and their source."""
    work = workspace()
    if work.problem.fluid_offers and not work.waiting:
        st.info("The table names a fluid. Its density, viscosity and more can become inputs.")
        choice_buttons(work.problem.fluid_offers, work.choose, at="columns")
    for notice in work.problem.notices:
        if notice.code == "fluid_properties" and work.ready:
            st.caption(f":material/water_drop: {escape(notice.message)}")
            with st.expander(f"The properties in each row, up to {_SHOWN_ROWS}"):
                grid(_values(), hide_index=False)


def fluid_options() -> None:
    options = workspace().options
    applied_text(
        "A fluid whose properties are inputs, or a column of fluids",
        options.get("fluid", ""),
        _set_fluid,
        key="fluid",
        placeholder="water, R134a or ethylene glycol 50 %",
    )
    if "fluid" in options:
        bound(
            st.multiselect,
            "Its properties",
            options.get("properties", []),
            lambda symbols: _change(properties=symbols),
            key="properties",
            at="additions",
            options=list(PROPERTIES),
            format_func=lambda symbol: f"{symbol}: {PROPERTIES[symbol][0]}",
            placeholder="rho and mu, with k and cp where there is heat",
        )


def _values() -> pd.DataFrame:
    sample = workspace().problem.sample
    columns = zip(sample.inputs, sample.x[:_SHOWN_ROWS].T, strict=True)
    values = {f"{each.name} [{each.unit}]": column for each, column in columns if each.lookup}
    return pd.DataFrame(values, index=pd.Index(sample.rows[:_SHOWN_ROWS], name="row"))


def _set_fluid(text: str) -> None:
    if text.strip():
        _change(fluid=text.strip())
    else:
        _change(fluid=None, state=None, properties=None)


def _change(**changes: object) -> None:
    """Change the options, and forget what was chosen about the present properties."""
    work = workspace()
    names = {column.name for column in work.problem.columns if column.origin == "fluid"}
    for option in ("roles", "bad_cells"):
        changes[option] = {k: v for k, v in work.options.get(option, {}).items() if k not in names}
    work.change_options(**changes)

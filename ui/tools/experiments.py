"""The few runs that would teach the most."""

import html

import pandas as pd
import plotly.express as px
import streamlit as st

from core.law.result import Law
from core.planning.experiments import Plan, propose_runs
from core.planning.feasible import known_words, settings_of
from core.planning.ranges import header
from core.reading import read_table
from core.report import safe_csv

from .. import running
from ..entries import entry
from ..notices import warn
from ..session import workspace
from ..text import escape, unquoted
from ..widgets import chart, download, grid

_JOB = "next experiments"


def experiments_screen(law: Law) -> None:
    st.markdown(
        "Get the runs that teach the most. For what you can change, type a range, as `1 to 5`, or "
        "steps, as `8, 12, 20`. The rest keeps to the materials and ranges of the table."
    )
    labels = {name: name for name in known_words(law)}
    labels |= {name: header(v) for name, v in settings_of(law).items() if v.constant is None}
    ranges: dict[str, str] = {}
    steps: dict[str, str] = {}
    with st.container(horizontal=True):
        for name, label in labels.items():
            text = entry(st.text_input, escape(label), "", key=f"planned {label}", width=150)
            if text.strip():
                (ranges if " to " in text else steps)[name] = text
    with st.container(horizontal=True):
        example = "Re > 4000\nL/D > 50"
        bounds = entry(st.text_area, "Limits, one on a line", "", key="limits", placeholder=example)
        example = "name, rho [kg/m3], mu [mPa s]\noil, 870, 40\nbrine, 1100, 1.5"
        stock = entry(st.text_area, "Materials to be had", "", key="stock", placeholder=example)
        count = entry(st.number_input, "Number of runs", 8, key="runs", min_value=1, width=150)
    given = (ranges, steps, bounds, stock, count)
    work = workspace()
    sample = work.discovery.sample if work.discovery and not work.opened_law else None

    def propose(_: object) -> Plan:
        levels = [steps, read_table(stock.encode(), name="materials") if stock.strip() else None]
        limits = [line for line in bounds.splitlines() if line.strip()]
        return propose_runs(law, ranges, count=count, sample=sample, levels=levels, limits=limits)

    if st.button("Propose runs", type="primary"):
        running.start(_JOB, propose, given=given)
    if plan := running.follow(_JOB, given=given):
        _outcome(plan)


def _outcome(plan: Plan) -> None:
    st.info(escape(unquoted(plan.summary)))
    warn(plan.notices)
    grid(plan.to_frame().assign(Why=plan.reasons))
    download("The sheet to fill in", lambda: safe_csv(plan.sheet), "next-experiments.csv")
    points = pd.concat({"in the table": plan.numbers_seen, "planned": plan.numbers})
    points = points.map(lambda cell: html.escape(cell) if isinstance(cell, str) else cell)
    x, y, kinds = points.iloc[:, 0], points.iloc[:, 1], points.index.get_level_values(0)
    figure = px.scatter(x=x, y=y, color=kinds, log_x=_is_wide(x), log_y=_is_wide(y))
    figure.update_traces(marker={"color": "darkorange", "size": 11}, selector={"name": "planned"})
    titles = {"xaxis_title": html.escape(x.name), "yaxis_title": html.escape(y.name)}
    chart(figure.update_layout(legend_title=None, **titles), "planned runs")


def _is_wide(values: pd.Series) -> bool:
    """Whether they call for a logarithmic axis."""
    return pd.api.types.is_float_dtype(values) and 0 < 10 * values.min() < values.max()

"""The few runs that would teach the most."""

import streamlit as st

from core.law.result import Law
from core.planning.experiments import Plan, propose_runs, seen_ranges
from core.report import safe_csv

from .. import running
from ..entries import entry
from ..notices import warn
from ..session import workspace
from ..text import escape, unquoted
from ..widgets import download, grid
from .forms import quantities

_JOB = "next experiments"


def experiments_screen(law: Law) -> None:
    aim = "tell the rivals apart" if law.rivals else "pin the exponents down"
    st.markdown(
        f"Give the range that you can reach for each input, and get the runs that best {aim}."
    )
    seen = seen_ranges(law)
    inputs = [variable for variable in law.inputs if variable.name in seen]
    st.markdown("**From**")
    lows = quantities(inputs, {name: f"{low:.5g}" for name, (low, _) in seen.items()}, "low")
    st.markdown("**To**")
    highs = quantities(inputs, {name: f"{high:.5g}" for name, (_, high) in seen.items()}, "high")
    count = entry(
        st.number_input, "Number of runs", 8, key="runs", min_value=1, max_value=50, width=150
    )
    if lows is None or highs is None:
        return
    ranges = {name: (lows[name], highs[name]) for name in seen}
    if st.button("Propose runs", type="primary"):
        work = workspace()
        sample = work.discovery.sample if work.discovery and not work.opened_law else None
        running.start(
            _JOB,
            lambda _: propose_runs(law, ranges, count=count, sample=sample),
            given=(ranges, count),
        )
    if plan := running.follow(_JOB, given=(ranges, count)):
        _outcome(plan)


def _outcome(plan: Plan) -> None:
    st.info(escape(unquoted(plan.summary)))
    warn(plan.notices)
    frame = plan.to_frame()
    grid(frame.assign(Why=plan.reasons))
    download("Planned runs", lambda: safe_csv(frame), "next-experiments.csv")

"""The few runs that would teach the most."""

import streamlit as st

from core.law.result import Law
from core.planning.experiments import Plan, propose_runs, seen_ranges
from core.report import safe_csv

from .. import running
from ..session import workspace
from ..text import escape
from ..widgets import download, grid, notes
from .forms import field, key_of, label_of

_JOB = "next experiments"


def experiments_screen(law: Law) -> None:
    aim = "tell the rivals apart" if law.rivals else "pin the exponents down"
    st.markdown(
        f"Give the range that you can reach for each input, and get the runs that best {aim}."
    )
    variables = {variable.name: variable for variable in law.inputs}
    ranges = {}
    with st.form("next experiments", border=False):
        with st.container(horizontal=True, gap="medium"):
            for name, (low, high) in seen_ranges(law).items():
                label = label_of(variables[name]) if name in variables else escape(name)
                with st.container(
                    horizontal=True, width=320, wrap=False, vertical_alignment="bottom"
                ):
                    ranges[name] = (
                        field(f"{label} from", f"{low:.5g}", f"low {name}"),
                        field("to", f"{high:.5g}", f"high {name}"),
                    )
        count = st.number_input(
            "Number of runs", 1, 50, 8, key=key_of("runs"), persist_state="session", width=150
        )
        asked = st.form_submit_button("Propose runs", type="primary")
    if asked:
        work = workspace()
        sample = work.discovery.sample if work.discovery and not work.opened_law else None
        running.start(_JOB, lambda _: propose_runs(law, ranges, count=count, sample=sample))
    if plan := running.follow(_JOB):
        _outcome(plan)


def _outcome(plan: Plan) -> None:
    st.info(escape(plan.summary))
    frame = plan.to_frame()
    grid(
        frame.map(lambda value: f"{value:.4g}" if isinstance(value, float) else value).assign(
            Why=plan.reasons
        )
    )
    download("Planned runs", lambda: safe_csv(frame), "next-experiments.csv")
    notes((notice.message for notice in plan.notices), "Notes")

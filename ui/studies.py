"""The Studies tab: ready-made studies, and two checks of the visitor's own problem."""

from typing import Any

import streamlit as st

from core import studies
from core.errors import InputError
from core.law.result import Law
from core.studies.catalogue import EXPERIMENT, STABILITY, STUDIES

from . import navigation
from .advice import advice
from .session import workspace
from .study_forms import begin, fields, outcome, start_button
from .text import escape

_ROWS, _RANGES = "The rows of my table", "Planned ranges"
_EXAMPLE_LAW = "F = 0.2*rho*U^2*d^2 + 9*mu*U*d"
_EXAMPLE_RANGES = "U = 0.01 to 1 m/s\nd = 1 to 10 mm\nrho = 800 to 1300 kg/m^3\nmu = 1 to 100 mPa s"


def studies_screen() -> None:
    screens = {
        "Ready-made studies": _ready_made,
        EXPERIMENT.title: _experiment,
        "Is my result stable?": _stability,
    }
    choice = _choose("Kind of study", list(screens), label_visibility="collapsed")
    screens[choice]()


def _choose(label: str, options: list[str], **more: Any) -> str:
    key = f"study {label} {len(options)}"
    return st.radio(label, options, horizontal=True, key=key, persist_state="session", **more)


def _ready_made() -> None:
    st.markdown(
        "A study analyses many computed tables whose law is known. The first seven repeat the "
        "tutorial's experiments beside the default method; the others show how much data is needed."
    )
    name = st.selectbox(
        "Study",
        list(STUDIES),
        format_func=lambda each: STUDIES[each].title,
        key="study name",
        persist_state="session",
        width=520,
    )
    study = STUDIES[name]
    with st.form(f"study {name}", border=False):
        changes = fields(study)
        asked = start_button("Run the study")
    st.caption(
        "The fields start at the quick setting. The full one runs on all cores of your own "
        f"machine: `dimlearn study {name}`."
    )
    if asked:
        begin(study, changes, lambda **options: studies.run_study(name, **options))
    outcome(study)


def _experiment() -> None:
    work = workspace()
    st.markdown(
        "Take a law as true, compute your experiment from it many times with noise, and see how "
        "often the analysis gets the law back."
    )
    found = work.opened_law or (work.discovery.law if work.discovery else None)
    found = found if found and found.verdict != "no_law" else None
    laws = ["The law that was found"] * bool(found) + ["A law that I suppose"]
    law: Law | str | None = found
    if found and _choose("Law", laws) != laws[0]:
        law = None
    has_rows = work.ready and not (law and work.opened_law)
    own_rows = has_rows and _choose("Inputs", [_ROWS, _RANGES]) == _ROWS
    table = work.problem.sample if own_rows else None

    ranges = ""
    with st.form("study experiment", border=False):
        if law is None:
            law = st.text_input(
                "The supposed law",
                "" if table else _EXAMPLE_LAW,
                placeholder=_EXAMPLE_LAW,
                help="In terms of the inputs, for SI values. It may use + − * / ^, sqrt, exp, ln, "
                "sin, tanh and the like.",
                key=f"study law {own_rows}",
                persist_state="session",
            )
            if table:
                st.caption(f"Its inputs: {escape(', '.join(table.names))}.")
        if not own_rows:
            seen = isinstance(law, Law)
            ranges = st.text_area(
                "The range of each input, one on a line",
                _seen_ranges(law) if isinstance(law, Law) else _EXAMPLE_RANGES,
                height="content",
                help="Give one value for an input that is held fixed, as in g = 9.81 m/s^2.",
                key=f"study ranges {work.versions['discovery'] if seen else 'planned'}",
                persist_state="session",
            )
        changes = fields(EXPERIMENT, leave_out=("runs", "sampling") if own_rows else ())
        asked = start_button("Try the experiment")
    if asked:
        begin(
            EXPERIMENT,
            changes,
            lambda **options: studies.would_find(
                law, table=table, ranges=_read_ranges(ranges), **options
            ),
            until="discovery" if isinstance(law, Law) else "problem" if own_rows else "visit",
        )
    outcome(EXPERIMENT)


def _seen_ranges(law: Law) -> str:
    from core.planning.experiments import seen_ranges

    units = {variable.name: variable.unit for variable in law.inputs}
    return "\n".join(
        f"{name} = {low:.4g} to {high:.4g} {units[name]}".strip()
        for name, (low, high) in seen_ranges(law).items()
    )


def _read_ranges(text: str) -> dict[str, str]:
    """A name alone stands for a constant that is known by it."""
    ranges: dict[str, str] = {}
    for line in filter(str.strip, text.splitlines()):
        name, _, ends = line.rpartition("=") if "=" in line else (line, "", "")
        if not name.strip() or name.strip() in ranges:
            raise InputError(f"'{line}' needs a name of its own. Write it like U = 0.1 to 5 m/s.")
        ranges[name.strip()] = ends.strip()
    return ranges


def _stability() -> None:
    work = workspace()
    st.markdown(
        "Find the law again on random parts of your rows. An answer that changes when rows are "
        "left out should not be trusted."
    )
    if not navigation.need_data():
        return
    subject, settings = work.discovery or work.problem.sample, work.run_settings
    with st.form("study stability", border=False):
        changes = fields(STABILITY)
        asked = start_button("Check the stability")
    if asked:
        chosen = None if work.discovery else settings
        begin(
            STABILITY,
            changes,
            lambda **options: studies.check_stability(subject, chosen, **options),
            until="discovery",
        )
    outcome(STABILITY)
    advice(work.discovery or work.problem.sample)

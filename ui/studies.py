"""The Studies tab: ready-made studies, and two checks of the visitor's own problem."""

from functools import partial

import streamlit as st

from core import studies
from core.errors import InputError
from core.law.result import Law
from core.studies.catalogue import EXPERIMENT, STABILITY, STUDIES

from . import navigation
from .advice import advice
from .entries import entry
from .session import workspace
from .study_forms import fields, run_and_show
from .text import escape
from .widgets import one_of

_ROWS, _RANGES = "The rows of my table", "Planned ranges"
_EXAMPLE_LAW = "F = 0.2*rho*U^2*d^2 + 9*mu*U*d"
_EXAMPLE_RANGES = "U = 0.01 to 1 m/s\nd = 1 to 10 mm\nrho = 800 to 1300 kg/m^3\nmu = 1 to 100 mPa s"
_entry = partial(entry, until="visit")


def studies_screen() -> None:
    screens = {
        "Ready-made studies": _ready_made,
        EXPERIMENT.title: _experiment,
        "Is my result stable?": _stability,
    }
    one_of(screens, "Kind of study", until="visit")


def _choose(label: str, options: list[str]) -> str:
    key = f"study {label}"
    return _entry(st.radio, label, options[0], key=key, options=options, horizontal=True)


def _ready_made() -> None:
    st.markdown(
        "A study analyses many computed tables whose law is known. The first seven repeat the "
        "tutorial's experiments beside the default method; the others show how much data is needed."
    )
    name = _entry(
        st.selectbox,
        "Study",
        next(iter(STUDIES)),
        key="study name",
        options=list(STUDIES),
        format_func=lambda each: STUDIES[each].title,
        width=520,
    )
    changes = fields(STUDIES[name])
    st.caption(
        "The fields start at the quick setting. The full one runs on all cores of your own "
        f"machine: `dimlearn study {name}`."
    )
    run_and_show("Run the study", STUDIES[name], changes, partial(studies.run_study, name))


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

    if law is None:
        law = _entry(
            st.text_input,
            "The supposed law",
            "" if table else _EXAMPLE_LAW,
            key=f"study law {own_rows}",
            placeholder=_EXAMPLE_LAW,
            help="In terms of the inputs, for SI values. It may use + − * / ^, sqrt, exp, ln, "
            "sin, tanh and the like.",
        )
        if table:
            st.caption(f"Its inputs: {escape(', '.join(table.names))}.")
    is_found, ranges = isinstance(law, Law), ""
    if not own_rows:
        ranges = entry(
            st.text_area,
            "The range of each input, one on a line",
            _seen_ranges(law) if isinstance(law, Law) else _EXAMPLE_RANGES,
            key=f"study ranges {is_found}",
            until="discovery" if is_found else "visit",
            height="content",
            help="Give one value for an input that is held fixed, as in g = 9.81 m/s^2.",
        )
    run_and_show(
        "Try the experiment",
        EXPERIMENT,
        fields(EXPERIMENT, leave_out=("runs", "sampling") if own_rows else ()),
        lambda **options: studies.would_find(
            law, table=table, ranges=_read_ranges(ranges), **options
        ),
        subject=(None if is_found else law, own_rows, ranges),
        until="discovery" if is_found else "problem" if own_rows else "visit",
    )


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
    subject = work.discovery or work.problem.sample
    settings = None if work.discovery else work.run_settings
    check = partial(studies.check_stability, subject, settings)
    changes = fields(STABILITY)
    run_and_show(
        "Check the stability", STABILITY, changes, check, subject=settings, until="discovery"
    )
    advice(subject)

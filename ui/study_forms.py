"""A study's fields, its background job, and its findings."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import streamlit as st

from core.errors import InputError
from core.studies.catalogue import EXPERIMENT, STABILITY, STUDIES, Study
from core.studies.design import design_of
from core.studies.parameters import PARAMETERS

from . import running
from .entries import entry
from .session import guarded, workspace
from .text import escape
from .widgets import chart, download, grid
from .workspace import Stage

if TYPE_CHECKING:
    from core.studies import Findings

# A job holds one of the cores that all visitors share.
_MOST_TABLES = 300
# A table that is only filtered takes no training.
_MOST_FILTERED = 3000
_HIGHEST = {"rows": 5000, "runs": 5000, "members": 60, "epochs": 5000, "inputs": 30, "spare": 24}
_SINGLE = ("seeds", "share")


def fields(study: Study, leave_out: Collection[str] = ()) -> dict[str, Any]:
    """A field for each parameter, filled with the quick setting."""
    changes: dict[str, Any] = {}
    with st.container(horizontal=True):
        for name, usual in {**study.parameters, **study.quick}.items():
            if name in leave_out:
                continue
            parameter = PARAMETERS[name]
            values = parameter.read(usual)
            field = partial(entry, key=f"study {study.name} {name}", until="visit")
            if parameter.choices:
                changes[name] = field(
                    st.multiselect,
                    parameter.label,
                    list(values),
                    options=parameter.choices,
                    help=parameter.meaning,
                    width=230 if len(values) == 1 else 560,
                )
                continue
            several = "" if name in _SINGLE else " Separate several values by commas."
            changes[name] = field(
                st.text_input,
                parameter.label,
                parameter.listing(values),
                help=parameter.meaning + several,
                width=230 if values[1:] else 120,
            )
    return changes


def run_and_show(
    label: str,
    study: Study,
    changes: Mapping[str, Any],
    work: Callable[..., "Findings"],
    *,
    subject: object = None,
    until: Stage = "visit",
) -> None:
    """A button that queues `work(**options)` on one core, in place of any study under way.

    Its findings are shown while the fields, and the `subject` that was studied, stay the same.
    """
    given = (changes, subject)
    if st.button(label, type="primary", icon=":material/science:"):
        with guarded():
            _check_size(study, changes)
            for other in (*STUDIES.values(), EXPERIMENT, STABILITY):
                if other is not study and (job := workspace().job(_job(other))) and job.active:
                    job.cancel("you started another study")
                    st.toast(escape(f"The study '{other.title}' was stopped."), duration="long")
            running.start(
                _job(study),
                lambda progress: work(workers=1, progress=progress, **changes),
                until=until,
                given=given,
            )
    if findings := running.follow(_job(study), given=given):
        _show(findings, _job(study))


def _job(study: Study) -> str:
    return f"study {study.name}"


def _check_size(study: Study, changes: Mapping[str, Any]) -> None:
    design = design_of(study, changes, quick=True)
    remedy = f"Ask for less, or run it on your own machine: dimlearn study {study.name}."
    most = _MOST_FILTERED if study.kind == "filtering" else _MOST_TABLES
    if design.size > most:
        raise InputError(
            f"This study needs {design.size:,} tables, and the app takes {most:,}. {remedy}"
        )
    for name, highest in _HIGHEST.items():
        if float(design.values.get(name, [0])[-1]) > highest:
            label = PARAMETERS[name].label.lower()
            raise InputError(f"In the app, a study takes at most {highest:,} {label}. {remedy}")


def _show(findings: "Findings", key: str) -> None:
    if findings.statements:
        st.info(escape(" ".join(findings.statements)))
    for notice in findings.notices:
        st.caption(f":material/info: {escape(notice.message)}")
    st.markdown(f"**{escape(findings.title)}**")
    st.caption(escape(f"With {findings.conditions}."))
    chart(findings.figure, key)
    grid(findings.readable())
    st.caption(escape(findings.key))
    with st.container(horizontal=True):
        download("The table of all runs", findings.to_csv, f"{findings.name}.csv")
        download("The figure", findings.to_html, f"{findings.name}.html")

"""A study's fields, its background job, and its findings."""

from collections.abc import Callable, Collection, Mapping
from typing import TYPE_CHECKING, Any

import streamlit as st

from core.errors import InputError
from core.studies.catalogue import EXPERIMENT, STABILITY, STUDIES, Study
from core.studies.design import design_of
from core.studies.parameters import PARAMETERS

from . import running
from .session import guarded, workspace
from .text import escape
from .widgets import chart, download, grid
from .workspace import Stage

if TYPE_CHECKING:
    from core.studies import Findings

# A job holds one of the cores that all visitors share.
_MOST_TABLES = 300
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
            options: dict[str, Any] = {
                "key": f"study {study.name} {name}",
                "help": parameter.meaning,
            }
            options["persist_state"] = "session"
            if parameter.choices:
                width = 230 if len(values) == 1 else 560
                changes[name] = st.multiselect(
                    parameter.label, parameter.choices, values, width=width, **options
                )
                continue
            if name not in _SINGLE:
                options["help"] += " Separate several values by commas."
            changes[name] = st.text_input(
                parameter.label,
                parameter.listing(values),
                width=230 if values[1:] else 120,
                **options,
            )
    return changes


def start_button(label: str) -> bool:
    return st.form_submit_button(label, type="primary", icon=":material/science:")


def begin(
    study: Study,
    changes: Mapping[str, Any],
    work: Callable[..., "Findings"],
    *,
    until: Stage = "visit",
) -> None:
    """Queue `work(**options)` on one core, in place of any study under way, or say why not."""
    with guarded():
        _check_size(study, changes)
        for other in (*STUDIES.values(), EXPERIMENT, STABILITY):
            if running.busy(_job(other)):
                workspace().drop_job(_job(other))
        running.start(
            _job(study),
            lambda progress: work(workers=1, progress=progress, **changes),
            until=until,
        )


def _job(study: Study) -> str:
    return f"study {study.name}"


def _check_size(study: Study, changes: Mapping[str, Any]) -> None:
    design = design_of(study, changes, quick=True)
    remedy = f"Ask for less, or run it on your own machine: dimlearn study {study.name}."
    if design.size > _MOST_TABLES:
        raise InputError(
            f"This study needs {design.size:,} tables, and the app takes {_MOST_TABLES}. {remedy}"
        )
    for name, highest in _HIGHEST.items():
        if float(design.values.get(name, [0])[-1]) > highest:
            label = PARAMETERS[name].label.lower()
            raise InputError(f"In the app, a study takes at most {highest:,} {label}. {remedy}")


def outcome(study: Study) -> None:
    findings: Findings | None = running.follow(_job(study))
    if findings is None:
        return
    if findings.statements:
        st.info(escape(" ".join(findings.statements)))
    for notice in findings.notices:
        st.caption(f":material/info: {escape(notice.message)}")
    st.markdown(f"**{escape(findings.title)}**")
    st.caption(escape(f"With {findings.conditions}."))
    chart(findings.figure, _job(study))
    grid(findings.readable())
    st.caption(escape(findings.key))
    with st.container(horizontal=True):
        download("The table of all runs", findings.to_csv, f"{findings.name}.csv")
        download("The figure", findings.to_html, f"{findings.name}.html")

"""Background jobs as the visitor sees them: the queue, progress, live losses and Cancel."""

from typing import Any

import streamlit as st

from core.base.progress import Progress
from core.errors import InputError
from core.figures.search import live_losses

from . import warming
from .jobs import Work, check_size, server_queue
from .session import action, guarded, workspace
from .text import escape
from .widgets import chart
from .workspace import SEARCH, Stage


def start(name: str, work: Work, *, until: Stage = "discovery", given: object = None) -> None:
    """Queue `work(progress)`, which must not call Streamlit. A full queue raises InputError.

    The job and its result are dropped when the stage `until` is: "visit" outlasts any table.
    `given` is what was typed for it, which `follow` compares with what is typed by then.
    """

    def when_loaded(progress: Progress) -> Any:
        warming.wait_for_jobs()
        return work(progress)

    workspace().drop_job(name)
    job = server_queue().submit(when_loaded)
    job.given = given
    workspace().add_job(name, job, until)


def start_search() -> None:
    if question := workspace().waiting:
        raise InputError(f"A change to the table still waits for an answer. {question.message}")
    sample, settings = workspace().problem.sample, workspace().run_settings
    from core.search.memory import bytes_needed

    check_size(bytes_needed(sample, settings))

    def search(progress: Progress) -> Any:
        from core.pipeline import analyse

        return analyse(sample, settings, progress=progress)

    start(SEARCH, search, until="basis")


def search_button(*, disabled: bool) -> None:
    st.button(
        "Find the law",
        type="primary",
        icon=":material/search:",
        disabled=disabled,
        on_click=action(start_search, at="search"),
    )


def busy(name: str) -> bool:
    job = workspace().job(name)
    return job is not None and job.active


def follow(name: str, *, losses: bool = False, given: object = None) -> Any:
    """Show how the job stands. Returns its result once it is done, if it was for `given`."""
    job = workspace().job(name)
    if job is None:
        return None
    state = job.state
    # A search that ended since this run began is adopted by the next run, which _progress starts.
    if state in ("waiting", "running") or (state == "done" and name == SEARCH):
        _progress(name, losses)
    elif state == "cancelled":
        what = f"Stopped, because {job.error}." if job.error else "Cancelled."
        st.info(f"{what} Your data and settings are kept.", icon=":material/stop_circle:")
    elif job.given != given:
        st.caption(":material/history: The last result was for other entries than these.")
    elif state == "failed":
        st.error(escape(job.error), icon=":material/error:")
    else:
        return job.result
    return None


def _cancel(name: str) -> None:
    if job := workspace().job(name):
        job.cancel()


@st.fragment(run_every=0.5)
def _progress(name: str, losses: bool) -> None:
    job = workspace().job(name)
    if job is None or not job.active:
        st.rerun()
    with guarded(), st.container(border=True):
        place, step = server_queue().place(job), job.step
        waiting = f"The server is busy. You are number {place} in the queue."
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.progress(min(max(step.fraction, 0.0), 1.0), waiting if place else escape(step.stage))
            st.button("Cancel", key=f"cancel {name}", on_click=action(_cancel, name))
        if losses and len(curve := job.curve) > 1:
            chart(live_losses(curve), f"losses {name}")

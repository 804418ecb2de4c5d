"""Background jobs as the visitor sees them: the queue, progress, live losses and Cancel."""

from typing import Any

import streamlit as st

from core.base.progress import Progress
from core.figures.search import live_losses

from . import warming
from .jobs import Work, check_size, server_queue
from .session import action, guarded, workspace
from .text import escape
from .widgets import chart
from .workspace import SEARCH, Stage


def start(name: str, work: Work, *, until: Stage = "discovery") -> None:
    """Queue `work(progress)`, which must not call Streamlit. A full queue raises InputError.

    The job and its result are dropped when the stage `until` is: "visit" outlasts any table.
    """

    def when_loaded(progress: Progress) -> Any:
        warming.wait_for_jobs()
        return work(progress)

    workspace().drop_job(name)
    workspace().add_job(name, server_queue().submit(when_loaded), until)


def start_search() -> None:
    sample, settings = workspace().problem.sample, workspace().run_settings
    from core.search.memory import bytes_needed

    check_size(bytes_needed(sample, settings))

    def search(progress: Progress) -> Any:
        from core.pipeline import analyse

        return analyse(sample, settings, progress=progress)

    start(SEARCH, search, until="basis")


def busy(name: str) -> bool:
    job = workspace().job(name)
    return job is not None and job.active


def follow(name: str, *, losses: bool = False) -> Any:
    """Show how the job stands. Returns its result once it is done, and None until then."""
    job = workspace().job(name)
    if job is None:
        return None
    state = job.state
    # A search that ended since this run began is adopted by the next run, which _progress starts.
    if state in ("waiting", "running") or (state == "done" and name == SEARCH):
        _progress(name, losses)
    elif state == "failed":
        st.error(escape(job.error), icon=":material/error:")
    elif state == "cancelled":
        st.info("Cancelled. Your data and settings are kept.", icon=":material/stop_circle:")
    return job.result if state == "done" else None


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

"""Stopping the jobs, and freeing the memory, of visitors who have left.

Streamlit keeps a disconnected session until some later visitor's arrival happens to evict it.
"""

import ctypes
import gc
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from .workspace import Workspace

# Long enough for a browser to reconnect after a hiccup of the network.
_JOBS_WAIT = 15.0
_SWEEP_EVERY = 1.0
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


@dataclass
class _Visit:
    workspace: Workspace
    last_seen: float


class Register:
    """The workspaces of the sessions that are, or lately were, connected."""

    def __init__(self, patience: float) -> None:
        self.patience = patience
        self._visits: dict[str, _Visit] = {}
        self._lock = threading.Lock()

    def enter(self, session: str, workspace: Workspace, now: float) -> None:
        with self._lock:
            self._visits[session] = _Visit(workspace, now)

    def sweep(self, connected: Callable[[str], bool], now: float) -> list[str]:
        """Release those who have been away for longer than `patience`, and name their sessions."""
        gone = []
        with self._lock:
            for session, visit in list(self._visits.items()):
                if connected(session):
                    visit.last_seen = now
                elif now - visit.last_seen > self.patience:
                    self._visits.pop(session).workspace.release()
                    gone.append(session)
                elif now - visit.last_seen > _JOBS_WAIT:
                    visit.workspace.cancel_jobs()
        return gone


_register = Register(st.get_option("server.disconnectedSessionTTL"))
_watching = threading.Lock()


def watch(workspace: Workspace) -> None:
    """Release this session's workspace once its browser has gone."""
    context = get_script_run_ctx()
    # Under AppTest there is no server, and so no browser that could leave.
    if context and runtime.exists() and type(runtime.get_instance()) is runtime.Runtime:
        _register.enter(context.session_id, workspace, time.monotonic())
        if _watching.acquire(blocking=False):
            threading.Thread(target=_sweep, args=(runtime.get_instance(),), daemon=True).start()


def forget_upload(file_id: str) -> None:
    """Drop Streamlit's own copy of an uploaded file, which it would keep for the whole session."""
    context = get_script_run_ctx()
    if context and hasattr(context.uploaded_file_mgr, "remove_file"):
        context.uploaded_file_mgr.remove_file(context.session_id, file_id)


def _sweep(server: runtime.Runtime) -> None:
    _limit_hoarding()
    while True:
        time.sleep(_SWEEP_EVERY)
        if gone := _register.sweep(server.is_active_session, time.monotonic()):
            for session in gone:
                server.uploaded_file_mgr.remove_session_files(session)
                server.media_file_mgr.clear_session_refs(session)
            # The first call only marks a download for deletion.
            server.media_file_mgr.remove_orphaned_files()
            server.media_file_mgr.remove_orphaned_files()
            _return_memory()


def _limit_hoarding() -> None:
    """Left to itself, glibc keeps up to 64 MB free for each thread, out of malloc_trim's reach."""
    with suppress(OSError, AttributeError):
        for parameter in (_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD):
            ctypes.CDLL("libc.so.6").mallopt(parameter, 2 << 20)


def _return_memory() -> None:
    """Allocators keep freed memory for their next use unless they are asked to hand it back."""
    import pyarrow

    gc.collect()
    pyarrow.default_memory_pool().release_unused()
    with suppress(OSError, AttributeError):
        ctypes.CDLL("libc.so.6").malloc_trim(0)

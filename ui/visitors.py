"""Stopping the jobs, and freeing the memory, of visitors who have left.

Streamlit keeps a disconnected session until some later visitor's arrival happens to evict it.
"""

import ctypes
import gc
import math
import secrets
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

    def workspace_of(self, ticket: str) -> Workspace | None:
        with self._lock:
            kept = [visit.workspace for visit in self._visits.values()]
        given = ticket.encode(errors="replace")
        return next((w for w in kept if secrets.compare_digest(w.ticket.encode(), given)), None)

    def sweep(self, connected: Callable[[str], bool], now: float) -> list[str]:
        """Release those who have been away for longer than `patience`, and name their sessions.

        After a reload, two sessions have one workspace. It stays while either does.
        """
        with self._lock:
            seen: dict[Workspace, float] = {}
            for session, visit in self._visits.items():
                visit.last_seen = now if connected(session) else visit.last_seen
                seen[visit.workspace] = max(visit.last_seen, seen.get(visit.workspace, -math.inf))
            gone = [s for s, visit in self._visits.items() if now - visit.last_seen > self.patience]
            for session in gone:
                del self._visits[session]
            for workspace, last in seen.items():
                if now - last > self.patience:
                    workspace.release()
                elif now - last > _JOBS_WAIT:
                    workspace.cancel_jobs()
        return gone


_register = Register(st.get_option("server.disconnectedSessionTTL"))
_watching = threading.Lock()
workspace_of = _register.workspace_of


def minutes_kept() -> float:
    return _register.patience / 60


def has_server() -> bool:
    """Under AppTest there is none, and so no browser that could leave or come back."""
    return runtime.exists() and type(runtime.get_instance()) is runtime.Runtime


def watch(workspace: Workspace) -> None:
    """Release this session's workspace once its browser has gone."""
    context = get_script_run_ctx()
    if context and has_server():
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

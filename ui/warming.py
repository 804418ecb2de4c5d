"""Loading the heavy libraries while the first visitor reads the first screen.

Two threads that import different parts of one library at once can deadlock on its import locks.
So pages wait for the libraries of the early stages, and jobs for all of them.
"""

import logging
import threading
from importlib import import_module

_FOR_PAGES = (
    "sympy",
    "scipy.linalg",
    "scipy.special",
    "scipy.spatial",
    "scipy.optimize",
    "joblib",
    "core.filtering",
)
_FOR_JOBS = ("torch", "core.pipeline")

_started = threading.Lock()
_pages_ready, _jobs_ready = threading.Event(), threading.Event()


def start() -> None:
    if _started.acquire(blocking=False):
        threading.Thread(target=_load, daemon=True).start()


def wait_for_pages() -> None:
    if _started.locked():
        _pages_ready.wait()


def wait_for_jobs() -> None:
    start()
    _jobs_ready.wait()


def _load() -> None:
    for modules, ready in ((_FOR_PAGES, _pages_ready), (_FOR_JOBS, _jobs_ready)):
        try:
            for module in modules:
                import_module(module)
        except Exception:
            # The stage that needs the library will meet the same fault, and report it.
            logging.getLogger("dimlearn").exception("A library did not load")
        finally:
            ready.set()

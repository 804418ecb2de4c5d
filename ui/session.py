"""The visitor's workspace, and the guards that keep tracebacks off the screen."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st

from . import warming
from .jobs import explain
from .text import escape
from .workspace import Workspace


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = Workspace()
    return st.session_state["workspace"]


@contextmanager
def guarded() -> Iterator[None]:
    """Show any failure within as a message, and go on with the rest of the page."""
    try:
        yield
    except Exception as error:
        st.error(escape(explain(error)), icon=":material/error:")


def action(change: Callable[..., object], *args: Any, at: str = "page") -> Callable[[], None]:
    """A widget's callback. If `change` fails, `complaint(at)` shows why."""

    def callback() -> None:
        warming.wait_for_pages()
        try:
            with workspace().changing:
                change(*args)
        except Exception as error:
            st.session_state[f"complaint {at}"] = explain(error)

    return callback


def complaint(at: str) -> None:
    """The place where a refused change is explained, until the visitor's next move."""
    place = st.empty()
    if message := st.session_state.pop(f"complaint {at}", ""):
        place.error(escape(message), icon=":material/error:")

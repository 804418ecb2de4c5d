"""Bringing a visitor's workspace back after a reload.

The key to it is a random ticket in the tab's own storage. It is in no address, so a copied link
hands nothing over, and in no cookie, which the frame of a Space would not send.
"""

import streamlit as st

from . import visitors
from .session import workspace

_SCRIPT = """
export default function ({ data, setTriggerValue }) {
    try {
        const earlier = sessionStorage.getItem("dimlearn ticket");
        sessionStorage.setItem("dimlearn ticket", data);
        const isBack = earlier && earlier !== data && !window.dimlearnAsked;
        if (isBack) setTriggerValue("earlier", earlier);
        window.dimlearnAsked = true;
    } catch (error) {
        // A browser that allows no storage starts afresh.
    }
}
"""
_KEY = "ticket"


def keep_ticket() -> None:
    if visitors.has_server():
        ticket = st.components.v2.component("dimlearn_ticket", js=_SCRIPT)
        ticket(key=_KEY, data=workspace().ticket, on_earlier_change=_return, height=0)


def _return() -> None:
    """Unless the visitor has begun anew already."""
    earlier = visitors.workspace_of(str(st.session_state[_KEY].get("earlier")))
    if earlier and not (workspace().loaded or workspace().opened_law):
        st.session_state["workspace"] = earlier

"""Bringing a visitor's workspace back after a reload, and copying it for a duplicated tab.

The key to it is a random ticket in the tab's own storage. It is in no address, so a copied link
hands nothing over, and in no cookie, which the frame of a Space would not send.
"""

import streamlit as st

from . import visitors
from .session import workspace

# A duplicate gets a copy of the storage too, but without the mark that a page leaves as it goes.
# The stored ticket is replaced only once the server has answered, so a reload may come any time.
_SCRIPT = """
export default function ({ data, setStateValue }) {
    const TICKET = "dimlearn ticket", LEFT = "dimlearn left";
    try {
        const ticket = sessionStorage.getItem(TICKET);
        if (ticket && ticket !== data.ticket && !data.answered) {
            setStateValue("earlier", { ticket, left: sessionStorage.getItem(LEFT) !== null });
            return;
        }
        sessionStorage.setItem(TICKET, data.ticket);
        sessionStorage.removeItem(LEFT);
        window.onpagehide = () => sessionStorage.setItem(LEFT, "yes");
        window.onpageshow = () => sessionStorage.removeItem(LEFT);
    } catch (error) {
        if (!data.answered) setStateValue("earlier", { blocked: true });
    }
}
"""
_KEY, _ANSWERED = "ticket", "ticket answered"


def keep_ticket() -> None:
    if visitors.has_server():
        ticket = st.components.v2.component("dimlearn_ticket", js=_SCRIPT)
        data = {"ticket": workspace().ticket, "answered": _ANSWERED in st.session_state}
        ticket(key=_KEY, data=data, on_earlier_change=_return, height=0)


def survives_reload() -> bool:
    """False where the browser gives the page no storage."""
    return not st.session_state.get(_ANSWERED, {}).get("blocked")


def _return() -> None:
    """Unless the visitor has begun anew already."""
    if _ANSWERED in st.session_state:
        return
    told = st.session_state[_ANSWERED] = dict(st.session_state[_KEY].get("earlier") or {})
    earlier = visitors.workspace_of(str(told.get("ticket")))
    if earlier and not (workspace().loaded or workspace().opened_law):
        st.session_state["workspace"] = earlier if told.get("left") else earlier.duplicate()

"""Widgets whose values live in the workspace, and so outlast a tab, a page and a reload.

None stands in an st.form, which would keep what was typed from the server until it is submitted.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from core.errors import InputError

from .session import action, workspace
from .text import escape
from .workspace import Stage

# New values by the labels of their row and column.
Edits = dict[tuple[str, str], Any]


def bound(
    widget: Callable[..., Any],
    label: str,
    value: Any,
    change: Callable[[Any], object],
    *,
    key: str,
    at: str = "page",
    **options: Any,
) -> None:
    """A widget that shows `value` and reports a new one to `change`. A refused one springs back."""
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    report = action(lambda: change(st.session_state[key]), at=at)
    if widget == st.number_input and "placeholder" in options:
        options["value"] = None  # Only then can the field be emptied.
    widget(label, key=key, on_change=report, **options)


def entry(
    widget: Callable[..., Any],
    label: str,
    default: Any,
    *,
    key: str,
    until: Stage = "table",
    **options: Any,
) -> Any:
    """A widget whose value is kept until the stage `until` is discarded. Returns that value.

    A choice that is not on offer just now gives way to `default`, and is back when it is.
    """
    value, offered = workspace().recall(until, f"entry {key}", default), options.get("options")
    if offered is not None and isinstance(value, list):
        value = [each for each in value if each in offered]
    elif offered is not None and value not in offered and not options.get("accept_new_options"):
        value = default
    bound(widget, label, value, partial(enter, key, until=until), key=key, **options)
    return value


def enter(key: str, value: Any, until: Stage = "table") -> None:
    """Set an `entry`."""
    workspace().keep(until, f"entry {key}", value)


def applied_text(
    label: str,
    text: str,
    change: Callable[[str], object],
    *,
    key: str,
    button: str = "",
    **options: Any,
) -> bool:
    """As `bound`, but a refused text stays in its field, above the reason. False while it does."""
    shelf = f"refused {key}"

    def attempt(typed: str) -> None:
        workspace().keep("table", shelf, None)
        try:
            change(typed)
        except InputError as error:
            workspace().keep("table", shelf, (typed, str(error)))

    def again() -> None:
        """A new text is reported as its field is left, so the button has only a refused one."""
        if refused := workspace().recall("table", shelf):
            attempt(refused[0])

    text, reason = workspace().recall("table", shelf) or (text, "")
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        bound(st.text_input, label, text, attempt, key=key, **options)
        if button:
            st.button(button, key=f"{key} button", on_click=action(again))
    place = st.empty()
    if reason:
        place.error(escape(reason), icon=":material/error:")
    return not reason


@dataclass
class _Grid:
    """What a browser's editor holds: the frame that it was sent, and its own edits on top."""

    turn: int
    sent: pd.DataFrame
    edits: Edits = field(default_factory=dict)

    def shows(self, frame: pd.DataFrame) -> bool:
        return (
            self.sent.index.equals(frame.index)
            and self.sent.columns.equals(frame.columns)
            and all(frame.at[cell] == value for cell, value in self.edits.items())
        )


def editor(
    frame: pd.DataFrame, change: Callable[[Edits], object], *, key: str, at: str, **options: Any
) -> None:
    """As `bound`, for a grid: it shows `frame`, and reports each edit to `change` at once.

    The browser's editor is replaced only if an edit was not taken as it was typed. A new one after
    every edit would lose those that were made in the meantime.
    """
    grid = st.session_state.setdefault(key, _Grid(0, frame))
    if f"{key} {grid.turn}" not in st.session_state or not grid.shows(frame):
        grid = st.session_state[key] = _Grid(grid.turn + 1, frame)
    sent = frame.copy()
    for cell in grid.edits:  # The browser forgets an edit that equals the value under it.
        sent.at[cell] = grid.sent.at[cell]
    grid.sent = sent

    def report() -> None:
        rows = st.session_state[f"{key} {grid.turn}"]["edited_rows"]
        edits = {
            (sent.index[int(row)], column): "" if value is None else value
            for row, cells in rows.items()
            for column, value in cells.items()
        }
        taken_back = {cell: sent.at[cell] for cell in grid.edits if cell not in edits}
        new = {cell: value for cell, value in edits.items() if grid.edits.get(cell) != value}
        grid.edits = edits
        change(taken_back | new)

    st.data_editor(sent, key=f"{key} {grid.turn}", on_change=action(report, at=at), **options)

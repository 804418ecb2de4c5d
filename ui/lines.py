"""The top of the file, with what each line was taken for, and the means to say otherwise."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from core.reading.source import top_lines
from core.reading.table import Line

from .entries import bound
from .session import complaint, workspace
from .widgets import grid

_LINES = {"header_line": "Header line", "unit_line": "Unit line", "data_line": "First data line"}
_SHAPES = {
    "": "as detected",
    "plain": "a variable in each column",
    "turned": "a variable in each row",
    "wide": "wide: stack its series",
}
_OF_THE_LINES = ("header_missing", "unit_line_skipped", "several_tables")
_ROW_HEIGHT, _MOST_ROWS = 28, 12


def file_lines() -> None:
    work = workspace()
    # As it was at first: a change would fold the part away while it is in use.
    codes = {refusal.code for refusal in work.problem.refusals}
    in_doubt = work.kept("table", "lines in doubt", lambda: bool(codes.intersection(_OF_THE_LINES)))
    key = f"file lines {work.versions['table']}"
    part = st.expander(
        "The file, line by line", in_doubt, icon=":material/list:", key=key, on_change="rerun"
    )
    if part.open:
        with part:
            _editor(work.problem.table.lines, work.options, work.change_layout, "lines")
            complaint("lines")


def unread_lines() -> None:
    """For a text file that could not be read at all."""
    setup = workspace().unread
    if setup is None or not (lines := top_lines(setup.table.data)):
        return

    def change(**options: Any) -> None:
        merged = {**setup.options, **options}
        given = {name: value for name, value in merged.items() if value not in (None, "")}
        workspace().load(replace(setup, options=given))

    st.caption("If the table starts further down, say where.")
    _editor(lines, setup.options, change, "table")


def _editor(
    lines: Sequence[Line], options: Mapping[str, Any], change: Callable[..., None], at: str
) -> None:
    def report(option: str, value: Any) -> None:
        change(**{option: value})

    with st.container(horizontal=True):
        for option, label in _LINES.items() if lines else ():
            least = int(option == "data_line")
            bound(
                st.number_input,
                label,
                None if options.get(option) is None else int(options[option]),
                partial(report, option),
                key=f"{option} {at}",
                at=at,
                min_value=least,
                step=1,
                placeholder="as detected",
                help=None if least else "0 if there is none.",
                width=180,
            )
        bound(
            st.selectbox,
            "Shape",
            options.get("shape", ""),
            partial(report, "shape"),
            key=f"shape {at}",
            at=at,
            options=list(_SHAPES),
            format_func=_SHAPES.get,
            width=240,
        )
    if lines:
        shown = [(each.number, each.role, each.text.replace("\t", " → ")) for each in lines]
        frame = pd.DataFrame(shown, columns=["Line", "Taken as", "Text"])
        grid(
            frame if at == "lines" else frame.drop(columns="Taken as"),
            verbatim=True,
            row_height=_ROW_HEIGHT,
            height="content" if len(frame) <= _MOST_ROWS else _ROW_HEIGHT * _MOST_ROWS,
            column_config={
                "Line": st.column_config.NumberColumn(width=50),
                "Taken as": st.column_config.TextColumn(width=80),
                "Text": st.column_config.TextColumn(width=700),
            },
        )

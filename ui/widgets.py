"""Small pieces that several pages use."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.errors import Choice
from core.figures.points import Points, choose_points, labelled, points_by_series
from core.saving.analysis import File

from .entries import bound, entry
from .session import action, guarded, workspace
from .text import escape, unquoted
from .visitors import forget_upload
from .workspace import Stage

Screens = Mapping[str, Callable[[], object]]

# Whole numbers below this, such as those of runs, are shown with all their digits.
_LONGEST_WHOLE = 1e7


def upload(label: str, take: Callable[..., object], *, key: str, **options: Any) -> None:
    """A drop zone that hands its files to `take` and empties. `complaint(key)` shows a refusal."""
    turn = st.session_state.get(f"{key} turn", 0)

    def receive() -> None:
        if uploaded := st.session_state[f"{key} {turn}"]:
            st.session_state[f"{key} turn"] = turn + 1
            files = []
            for each in uploaded if isinstance(uploaded, list) else [uploaded]:
                files.append(File(each.name, each.getvalue()))
                forget_upload(each.file_id)
            with st.spinner("Reading the file", show_time=True):
                take(*files)

    st.file_uploader(label, key=f"{key} {turn}", on_change=action(receive, at=key), **options)


def ask(
    message: str, choices: Sequence[Choice], take: Callable[[Choice], object], *, at: str
) -> None:
    """Why something cannot be used as it is, with each way out as a button."""
    st.warning(escape(message), icon=":material/help:")
    choice_buttons(choices, take, at=at)


def choice_buttons(choices: Sequence[Choice], take: Callable[[Choice], object], *, at: str) -> None:
    with st.container(horizontal=True):
        for choice in dict.fromkeys(choices):
            click = action(take, choice, at=at)
            st.button(escape(choice.label), key=f"choice {at} {choice}", on_click=click)


def download(label: str, make: Callable[[], str | bytes], name: str, **options: Any) -> None:
    """The file is made only on a click, in another thread: `make` cannot use Streamlit."""
    st.download_button(
        label, make, name, on_click="ignore", icon=":material/download:", key=label, **options
    )


def chart(figure: go.Figure, key: str) -> None:
    tools = ["select2d", "lasso2d", "autoScale2d", "zoomIn2d", "zoomOut2d"]
    config = {"displaylogo": False, "modeBarButtonsToRemove": tools, "scrollZoom": False}
    st.plotly_chart(figure, key=f"chart {key}", config=config)


def cells(count: int, across: int = 2, **options: Any) -> Iterator[DeltaGenerator]:
    """Places in a grid, row by row. A narrow window stacks them."""
    for first in range(0, count, across):
        yield from st.columns(across, **options)[: count - first]


def tabs(screens: Screens, *, key: str) -> None:
    """Tabs of which only the open one is computed. It is still open on the visitor's return."""
    if key not in st.session_state and (last := workspace().recall("visit", key)) in screens:
        st.session_state[key] = last
    places = st.tabs(list(screens), key=key, on_change="rerun")
    for tab, (label, screen) in zip(places, screens.items(), strict=True):
        if tab.open:
            workspace().keep("visit", key, label)
            with tab, guarded():
                screen()


def one_of(screens: Screens, label: str, until: Stage = "table") -> None:
    """A row of buttons within a tab, and the screen that they choose."""
    chosen = entry(
        st.segmented_control,
        label,
        next(iter(screens)),
        key=label,
        until=until,
        options=list(screens),
        required=True,
        label_visibility="collapsed",
    )
    screens[chosen]()


def grid(
    frame: pd.DataFrame, *, hide_index: bool = True, verbatim: bool = False, **options: Any
) -> None:
    """A table of plain text, unlike st.table, with four significant digits in each number.

    `verbatim`: its texts are the visitor's own, not formulas of ours.
    """
    formats = {}
    shown = frame.copy()
    for name, column in frame.items():
        if not pd.api.types.is_float_dtype(column):
            shown[name] = column if verbatim else column.map(_legible)
        elif (column.dropna() % 1).any() or column.abs().max() >= _LONGEST_WHOLE:
            formats[name] = st.column_config.NumberColumn(format="%.4g")
    options["column_config"] = formats | options.get("column_config", {})
    st.dataframe(shown, hide_index=hide_index, placeholder="", **options)


def _legible(cell: object) -> object:
    if isinstance(cell, float) and np.isfinite(cell):
        return f"{cell:.4g}"
    return unquoted(cell) if isinstance(cell, str) else cell


def notes(messages: Iterable[str], title: str) -> None:
    """Remarks, folded away under their number."""
    distinct = list(dict.fromkeys(messages))
    if distinct:
        with st.expander(f"{title} ({len(distinct)})", icon=":material/info:"):
            st.markdown("\n".join(f"- {escape(unquoted(message))}" for message in distinct))


def colour_choice() -> None:
    """Offer the table's text columns, if it has any, to colour the plots."""
    work = workspace()
    names = [c.name for c in work.problem.columns if c.kind == "text" and c.role != "output"]
    if names:
        bound(
            st.selectbox,
            "Colour the points by",
            work.colour if work.colour in names else None,
            lambda name: setattr(work, "colour", name),
            key="colour",
            options=names,
            index=None,
            placeholder="class" if work.problem.sample.output.classes else "automatic",
            width=220,
        )


def points(*, zeros: bool = False) -> Points:
    """The rows that plots show, with the outliers of the present result marked.

    `zeros`: also those below a threshold, which the law itself leaves aside.
    """
    work = workspace()

    def choose() -> Points:
        found, sample = work.discovery, work.problem.sample
        if found and not (zeros and found.whole):
            own, shown = found.sample, points_by_series(found)
        else:
            own = found.whole if found and found.whole else sample
            shown = choose_points(own, np.isin(own.rows, found.law.outliers if found else ()))
        labels = work.kept("problem", "labels", work.problem.labels) if work.colour else {}
        if work.colour not in labels:
            return shown
        # A result may have fewer rows than the table.
        return labelled(shown, labels[work.colour][np.isin(sample.rows, own.rows)])

    return work.kept("discovery", f"points {zeros}", choose, work.colour)

"""Small pieces that several pages use."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.errors import Choice
from core.figures.points import Points, choose_points, points_by_series
from core.saving.analysis import File

from .session import action, guarded, workspace
from .text import escape
from .visitors import forget_upload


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
    """A widget that shows `value` and reports a new one to `change`.

    The value lives in the workspace, so it outlasts the page, and a refused change springs back.
    """
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    report = action(lambda: change(st.session_state[key]), at=at)
    if widget == st.number_input and "placeholder" in options:
        options["value"] = None  # Only then can the field be emptied.
    widget(label, key=key, on_change=report, **options)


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


def ask(message: str, choices: Sequence[Choice], *, at: str) -> None:
    """Why the table cannot be used as it is, with each way out as a button."""
    st.warning(escape(message), icon=":material/help:")
    choice_buttons(choices, at=at)


def choice_buttons(choices: Sequence[Choice], *, at: str) -> None:
    with st.container(horizontal=True):
        for number, choice in enumerate(choices):
            click = action(workspace().choose, choice, at=at)
            st.button(escape(choice.label), key=f"choice {at} {number}", on_click=click)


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


def tabs(screens: Mapping[str, Callable[[], object]], *, key: str) -> None:
    """Tabs of which only the open one is computed."""
    for tab, screen in zip(
        st.tabs(list(screens), key=key, on_change="rerun"), screens.values(), strict=True
    ):
        if tab.open:
            with tab, guarded():
                screen()


def grid(frame: pd.DataFrame, *, hide_index: bool = True, **options: Any) -> None:
    """A table whose cells and headings are plain text, unlike those of st.table."""
    st.dataframe(frame, hide_index=hide_index, placeholder="", **options)


def notes(messages: Iterable[str], title: str) -> None:
    """Remarks, folded away under their number."""
    distinct = list(dict.fromkeys(messages))
    if distinct:
        with st.expander(f"{title} ({len(distinct)})", icon=":material/info:"):
            st.markdown("\n".join(f"- {escape(message)}" for message in distinct))


def pick(label: str, names: Sequence[str], first: str, *, key: str, **options: Any) -> str:
    """A choice among the table's columns that lasts as long as they do."""
    key = f"{key} {workspace().versions['problem']}"
    return st.selectbox(
        label, names, names.index(first), key=key, persist_state="session", **options
    )


def colour_choice() -> None:
    """Offer the table's text columns, if it has any, to colour the plots."""
    work = workspace()
    names = [c.name for c in work.problem.columns if c.kind == "text" and c.role != "output"]
    usual = "series" if work.discovery and work.discovery.law.series else "nothing"
    if names:
        bound(
            st.selectbox,
            "Colour the points by",
            work.colour if work.colour in names else None,
            lambda name: setattr(work, "colour", name),
            key="colour",
            options=names,
            index=None,
            placeholder="class" if work.problem.sample.output.classes else usual,
            width=220,
        )


def points(*, zeros: bool = False) -> Points:
    """The rows that plots show, with the outliers of the present result marked.

    `zeros`: also those below a threshold, which the law itself leaves aside.
    """
    work = workspace()

    def choose() -> Points:
        found, sample = work.discovery, work.problem.sample
        if found and not (work.colour or (zeros and found.whole)):
            return points_by_series(found)
        labels = work.kept("problem", "labels", work.problem.labels) if work.colour else {}
        words, outlying = labels.get(work.colour or ""), None
        if found:  # A result may have fewer rows than the table.
            own = found.whole if zeros and found.whole else found.sample
            words = None if words is None else words[np.isin(sample.rows, own.rows)]
            sample, outlying = own, np.isin(own.rows, found.law.outliers)
        return choose_points(sample, outlying, words)

    return work.kept("discovery", f"points {zeros}", choose, work.colour)

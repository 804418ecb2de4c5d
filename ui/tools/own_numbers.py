"""The same result in the visitor's own numbers, or with another of the compared laws."""

from dataclasses import replace
from operator import attrgetter

import streamlit as st

from core.law.discovery import Discovery
from core.law.symbols import spelled_numbers
from core.preparation.own_numbers import classical_numbers, own_numbers

from .. import running
from ..entries import entry
from ..session import action, complaint, workspace
from ..text import escape
from ..workspace import SEARCH


def own_numbers_screen(discovery: Discovery) -> None:
    law = discovery.law
    st.markdown(
        "Rename a number, change its factor or its power, or give another one for the left side. "
        "The formulas, figures and files then follow your choice."
    )
    shown = spelled_numbers(law)
    text = entry(
        st.text_area,
        "Your numbers, one on each line",
        "\n".join(shown),
        key="own numbers",
        until="discovery",
        height="content",
    )
    if known := classical_numbers((*law.inputs, law.output)):
        st.caption(f"A symbol alone is looked up. This table has {escape(', '.join(known))}.")
    ranked = sorted(law.candidates, key=attrgetter("score"))
    row = entry(
        st.selectbox,
        "The law, among those that were compared",
        law.settings.row,
        key="own row",
        until="discovery",
        options=range(1, len(ranked) + 1),
        format_func=lambda number: f"{number}. {ranked[number - 1].text}",
    )
    # A line that was left as we wrote it is still ours, and gives way if the law needs another.
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    lines = [line for line in lines if shown.get(line, True)]
    apply = action(_restate, discovery, lines, row, at="own numbers")
    st.button("Use these", type="primary", on_click=apply)
    complaint("own numbers")


def _restate(discovery: Discovery, lines: list[str], row: int) -> None:
    from core.pipeline import restate

    work = workspace()
    sample = work.problem.sample
    settings = replace(discovery.law.settings, numbers=lines, row=row)  # type: ignore[arg-type]
    own_numbers(settings.numbers, (*sample.inputs, sample.output))
    running.start(SEARCH, lambda _: restate(discovery, sample, settings), until="basis")
    work.change_settings(numbers=settings.numbers, row=row)

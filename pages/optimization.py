"""Step 5: search for the governing groups, and look inside the search."""

import streamlit as st

from core.figures.collapse import collapse, parity
from core.law.discovery import Discovery
from core.report import tables
from ui import answer, navigation, running
from ui.evidence import evidence
from ui.keeping import downloads
from ui.members import in_basis_groups, members_screen
from ui.search_settings import search_settings
from ui.session import complaint, workspace
from ui.studies import studies_screen
from ui.text import escape
from ui.widgets import chart, colour_choice, points, tabs
from ui.workspace import SEARCH

navigation.begin(
    "Optimization",
    "Many small neural networks each look for the combination of basis groups that predicts the "
    "output. Their best answers are refined into the law. The defaults suit most tables.",
)
work = workspace()


def search() -> None:
    if not navigation.need_data():
        return
    search_settings()
    with st.container(horizontal=True, vertical_alignment="center"):
        running.search_button(disabled=running.busy(SEARCH))
        shown = None if running.busy(SEARCH) else work.discovery
        if work.discarded and not running.busy(SEARCH):
            st.caption(f":material/history: {work.discarded}")
        elif shown and shown.law.settings != work.run_settings:
            st.caption(":material/history: The result below is from other settings than these.")
    complaint("search")
    with st.container():
        running.follow(SEARCH, losses=True)
    if shown:
        result(shown)


def result(discovery: Discovery) -> None:
    answer.verdict(discovery.law)
    answer.equations(discovery.law)
    answer.truth(discovery.law)
    screens = {
        "Fit": lambda: fit(discovery),
        "Members": lambda: members_screen(discovery),
        "Evidence": lambda: evidence(discovery.law),
        "Save": lambda: downloads(discovery),
    }
    tabs(screens, key="optimization result tab")
    navigation.link(navigation.HOME, "Use the law on the home page")


def fit(discovery: Discovery) -> None:
    law, shown = discovery.law, points()
    with st.container(horizontal=True):
        error = escape(tables.error_text(law, law))
        st.metric("Typical error", error, help=escape(tables.error_sentence(law)))
        st.metric("Groups", len(law.groups))
        st.metric("Rows used", f"{law.rows_used:,}")
        st.metric("Outliers", f"{len(law.outliers):,}", help="Rows that the fit set aside.")
    figures = {"Predictions for unseen rows": parity(shown, discovery.predicted[shown.positions])}
    if law.verdict != "no_law" and (len(law.groups) <= 2 or law.classes):
        figures = {"The map" if law.classes else "The collapse": collapse(law, shown)} | figures
    for place, (title, figure) in zip(st.columns(len(figures)), figures.items(), strict=True):
        with place:
            st.markdown(f"**{title}**")
            chart(figure, title)
    colour_choice()
    answer.group_effects(law)
    if law.groups:
        st.markdown("**In basis groups, and in your variables**")
        in_basis_groups(discovery)


tabs({"Search": search, "Studies": studies_screen}, key="optimization tab")

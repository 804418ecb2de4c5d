"""The list of pages, and the frame around each."""

import threading

import streamlit as st

from . import browser, returning, running, visitors, warming
from .session import complaint, guarded, workspace
from .text import escape
from .workspace import SEARCH

HOME = "ui/home.py"
GENERATION = "pages/generation.py"
PREPROCESSING = "pages/preprocessing.py"
ANALYSIS = "pages/dimensional_analysis.py"
FILTERING = "pages/filtering.py"
OPTIMIZATION = "pages/optimization.py"

_TITLES = {
    HOME: "Home",
    GENERATION: "Generation",
    PREPROCESSING: "Preprocessing",
    ANALYSIS: "Dimensional analysis",
    FILTERING: "Filtering",
    OPTIMIZATION: "Optimization",
}
_LOGO = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 24" width="100" height="24">'
    '<text y="19" font-family="sans-serif" font-size="20" font-weight="700" fill="#3f83e8">'
    "dimlearn</text></svg>"
)
_this_run = threading.local()


def run() -> None:
    """Show the page that the visitor asked for."""
    st.set_page_config(page_title="dimlearn", page_icon="📐", layout="wide")
    page = _choose_page()
    st.logo(_LOGO)
    browser.adjust()
    with guarded():
        warming.wait_for_pages()
        visitors.watch(workspace())
        returning.keep_ticket()
        with workspace().changing:
            workspace().collect()
        with st.container():
            complaint("page")
            if page.title not in (_TITLES[HOME], _TITLES[OPTIMIZATION]) and running.busy(SEARCH):
                running.follow(SEARCH)
        while workspace().news:
            st.toast(escape(workspace().news.pop(0)), duration="long")
        _this_run.framed = True
        try:
            page.run()
        finally:
            _this_run.framed = False
    warming.start()


def begin(title: str, explanation: str) -> None:
    """The first call of each page."""
    if not getattr(_this_run, "framed", False):
        # A cold server runs a file in pages/ directly, until st.navigation has been called once.
        run()
        st.stop()
    st.title(title, anchor=False)
    st.markdown(explanation)


def need_data() -> bool:
    """Whether a usable table is loaded. If none is, say what to do first and link there."""
    if workspace().ready:
        return True
    if workspace().loaded:
        st.info("Your table needs attention before this step can run.", icon=":material/info:")
        link(PREPROCESSING, "See what is missing on the Preprocessing page")
    else:
        st.info("This step needs a table. Load one first.", icon=":material/info:")
        link(PREPROCESSING, "Upload a file or pick an example")
        link(GENERATION, "Generate a table from a known law")
    return False


def link(page: str, label: str = "") -> None:
    st.page_link(page, label=label or f"Next: {_TITLES[page]}", icon=":material/arrow_forward:")


def _choose_page() -> st.Page:
    pages = [
        st.Page(
            path,
            title=title,
            icon=f":material/{f'counter_{number}' if number else 'home'}:",
            default=path == HOME,
        )
        for number, (path, title) in enumerate(_TITLES.items())
    ]
    return st.navigation(pages, position="top")

"""Where a table comes from: a file, pasted cells or an example."""

import streamlit as st

from core.examples import Example, list_examples
from core.saving import law_file
from core.saving.analysis import SUFFIX, File, Setup

from .entries import entry
from .lines import unread_lines
from .session import action, complaint, workspace
from .text import escape
from .widgets import ask, upload


def choose_table() -> None:
    upload(
        "Your table of measurements: drop a CSV, Excel or text file here",
        _take,
        key="table",
        accept_multiple_files=True,
        help="CSV, text, a workbook, Parquet, JSON, or what an instrument or solver wrote. Units "
        "go in the header, as in `U [cm/s]`, or you can type them in the next step. Several files "
        "with the same columns are stacked. An analysis or a law that you saved here opens too.",
    )
    complaint("table")
    unread_lines()
    if (question := workspace().question) and question.new_table:
        ask(question.message, question.choices, workspace().choose, at="table")
    with st.container(horizontal=True):
        with st.popover("Try an example", icon=":material/science:", key=_fresh("examples")):
            _examples()
        with st.popover("Paste cells", icon=":material/content_paste:", key=_fresh("paste")):
            _paste()


def other_table() -> None:
    question = workspace().question
    trouble = bool(question and question.new_table) or "complaint table" in st.session_state
    trouble = trouble or workspace().unread is not None
    with st.expander("Use another table", expanded=trouble, icon=":material/upload:"):
        choose_table()


def describe_table() -> None:
    """The table's name and size; for an example, what it teaches and what its columns mean."""
    setup, problem = workspace().setup, workspace().problem
    name = problem.table.name if setup.more_tables else setup.table.name
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f":material/table: **{escape(name)}** · {problem.rows:,} rows", width="content")
        with st.popover("Put it away", type="tertiary", key=_fresh("put away")):
            st.markdown("Its settings and its result go too, unless you have saved them.")
            st.button("Put the table away", on_click=action(workspace().put_away))
    for example in list_examples():
        if example.name == setup.example:
            origin = " ".join((example.credit, example.licence))
            meanings = (f"**{escape(n)}** {escape(words)}" for n, words in example.columns.items())
            st.caption(f"{escape(example.lesson)}  \n{' · '.join(meanings)}", help=escape(origin))


def _fresh(name: str) -> str:
    """A key that changes with the table, so that a menu closes when it has done its job."""
    return f"{name} {workspace().versions['table']}"


def _take(file: File, *more: File) -> None:
    workspace().unread = None
    if more:
        workspace().load(Setup(file, more_tables=more))
    elif file.name.lower().endswith(SUFFIX):
        workspace().restore(file)
    elif file.name.lower().endswith(".json") and law_file.may_be_law(file.data):
        workspace().open_law(law_file.from_bytes(file.data, name=file.name))
    else:
        workspace().load(Setup(file))


def _examples() -> None:
    menu = st.container(gap=None)
    for example in list_examples():
        menu.button(
            f"{escape(example.title)} :gray[· {example.origin}]",
            key=f"example {example.name}",
            type="tertiary",
            on_click=action(_load_example, example, at="table"),
        )


def _load_example(example: Example) -> None:
    table = File(example.path.name, example.path.read_bytes())
    workspace().load(Setup(table, options=example.options, example=example.name))


def _paste() -> None:
    label = "Copy the cells in your spreadsheet, with their header row, and paste them here"
    entry(st.text_area, label, "", key="pasted", height=200, width=520)
    read = action(
        lambda: _take(File("pasted.tsv", st.session_state["pasted"].encode())), at="table"
    )
    st.button("Read the cells", on_click=read)

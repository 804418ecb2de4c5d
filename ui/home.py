"""The home page: from a file to the law, and then to its use."""

from functools import partial

import streamlit as st

from core.law.discovery import Discovery
from core.law.result import Law
from core.settings import Settings
from ui import additions, answer, columns, lines, navigation, running, source
from ui.advice import advice
from ui.evidence import evidence
from ui.keeping import downloads
from ui.missing import missing_constants, missing_origin, mistyped_units
from ui.outcome import threshold
from ui.session import action, complaint, workspace
from ui.text import escape
from ui.tools.experiments import experiments_screen
from ui.tools.own_formula import own_formula_screen
from ui.tools.own_group import own_group_screen
from ui.tools.own_numbers import own_numbers_screen
from ui.tools.predict import predict_screen
from ui.tools.scale_model import scale_screen
from ui.widgets import Screens, one_of, tabs
from ui.workspace import SEARCH

work = workspace()


def welcome() -> None:
    st.title("Find the law in your measurements", anchor=False)
    st.markdown(
        "Bring a table with units. dimlearn finds the few dimensionless groups that govern your "
        "result, such as the Reynolds number, and the formula that links them. "
        "If the data cannot decide, it says so."
    )
    source.choose_table()
    st.space("small")
    steps = {
        "1 · Drop a table": "One row for each run, as your spreadsheet saved it. Units go in the "
        "header, as in `U [cm/s]`, or you type them afterwards.",
        "2 · Find the law": "Check the output and the units, and press one button. It takes "
        "seconds, and there is nothing to tune.",
        "3 · Use it": "Predict new cases, size a scale model, plan the next runs, and take a "
        "report away.",
    }
    for place, (title, text) in zip(st.columns(3, border=True), steps.items(), strict=True):
        place.markdown(f"**{title}**")
        place.caption(text)
    st.caption("The five pages in the menu show each step of the method. You need none of them.")


def heading(title: str) -> None:
    st.title(title, anchor=False)
    source.describe_table()


def remark() -> None:
    if work.remark:
        st.warning(escape(work.remark), icon=":material/history:")


def check_and_run() -> None:
    columns.check_columns()
    with st.container(horizontal=True, vertical_alignment="center"):
        running.search_button(disabled=bool(work.waiting) or not work.ready)
        if work.ready and work.run_settings != Settings():
            st.caption("With the settings that you chose on the other pages.", width="content")
        if work.ready and work.run_settings != work.default_settings:
            st.button("Use the defaults", type="tertiary", on_click=action(work.reset_settings))
    complaint("search")


def overview(discovery: Discovery) -> None:
    law = discovery.law
    answer.before_and_after(law)
    answer.group_effects(law)
    threshold(discovery)
    answer.truth(law)


def details(discovery: Discovery) -> None:
    evidence(discovery.law)
    advice(discovery)
    navigation.link(navigation.OPTIMIZATION, "Look inside the search")


def table_and_units() -> None:
    with st.container():  # Its parts come and go, which must not fold the options below it.
        check_and_run()
        columns.reading_notes()
    lines.file_lines()
    additions.dimensions_file()
    additions.more_options()


def compare(discovery: Discovery) -> None:
    screens = {
        "Rivals and evidence": partial(details, discovery),
        "Test my own group": partial(own_group_screen, discovery),
    }
    if not discovery.law.classes:
        screens["Test my own formula"] = partial(own_formula_screen, discovery)
    if discovery.law.numbers:
        screens["Use my own numbers"] = partial(own_numbers_screen, discovery)
    one_of(screens, "What to compare the law with")


def uses(law: Law) -> Screens:
    if law.verdict == "no_law":
        return {}
    screens = {
        "Predict": partial(predict_screen, law),
        "Scale a model": partial(scale_screen, law),
        "Next experiments": partial(experiments_screen, law),
    }
    return {"Use": partial(one_of, screens, "What to use the law for")}


def result(discovery: Discovery) -> None:
    law = discovery.law
    heading(
        f"{'No law for' if law.verdict == 'no_law' else 'The law of'} {escape(law.output.name)}"
    )
    running.follow(SEARCH)
    remark()
    answer.verdict(law)
    mistyped_units(law)
    answer.equations(law)
    missing_origin(law)
    missing_constants(law)
    screens: Screens = {
        "Answer": partial(overview, discovery),
        "Compare": partial(compare, discovery),
        **uses(law),
        "Save": partial(downloads, discovery),
        "Table": table_and_units,
    }
    tabs(screens, key=f"result tab {work.versions['discovery']}")


def saved_law(law: Law) -> None:
    st.title(f"A saved law of {escape(law.output.name)}", anchor=False)
    st.button("Close it", icon=":material/close:", on_click=action(work.open_law, None))
    remark()
    answer.verdict(law)
    answer.equations(law)
    tabs({**uses(law), "Details": partial(evidence, law)}, key="saved law tab")


if work.opened_law:
    saved_law(work.opened_law)
elif not work.loaded:
    welcome()
elif running.busy(SEARCH):
    heading("Finding the law")
    running.follow(SEARCH)
    st.caption("You can look at the other pages meanwhile.")
elif work.discovery:
    result(work.discovery)
    source.other_table()
else:
    heading("Check the output and the units")
    if work.discarded:
        st.caption(f":material/history: {work.discarded}")
    running.follow(SEARCH)
    table_and_units()
    source.other_table()

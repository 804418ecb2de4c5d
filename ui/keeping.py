"""Downloads: the report, the law, the table with its groups, the LaTeX and the whole analysis."""

from collections.abc import Callable
from pathlib import PurePath

import streamlit as st

from core.law import encoding
from core.law.discovery import Discovery
from core.report import law_latex, render_report, safe_csv, table_with_groups
from core.saving.analysis import SUFFIX, Setup, pack
from core.saving.command import discover_command
from core.settings import Settings

from .figure import figure_for_print
from .returning import survives_reload
from .session import workspace
from .visitors import minutes_kept
from .widgets import cells, download


def downloads(discovery: Discovery) -> None:
    setup, table, law = workspace().setup, workspace().problem.table, discovery.law
    command, stem = reproducing_command(setup, law.settings), _stem(setup)
    source = ", ".join(each.name for each in setup.tables)
    offers: tuple[tuple[str, str, str, Callable[[], str | bytes]], ...] = (
        (
            "Report",
            "One page with the verdict, formula and plots. It opens without a network.",
            f"{stem}-report.html",
            lambda: render_report(discovery, source=source, command=command),
        ),
        (
            "Whole analysis",
            "Data, settings and result. Drop it on the home page to go on where you stopped.",
            stem + SUFFIX,
            lambda: pack(setup, discovery),
        ),
        (
            "Table with groups",
            "Your rows as CSV, with each group's value, the prediction and the outliers.",
            f"{stem}-groups.csv",
            lambda: safe_csv(table_with_groups(table.preview(table.rows), discovery)),
        ),
        (
            "Law",
            "No rows, only what prediction needs: for this app, Python or `dimlearn predict`.",
            f"{stem}-law.json",
            lambda: encoding.to_bytes(law),
        ),
        (
            "LaTeX",
            "The groups and the formula, for a paper.",
            f"{stem}.tex",
            lambda: law_latex(law),
        ),
    )
    if survives_reload():
        st.caption(
            f"This tab gets your work back if you reload it, for {minutes_kept():.3g} minutes "
            "after it lost the server. To keep your work for longer, save it here."
        )
    else:
        st.warning("Your browser gives this page no storage, so a reload loses your work.")
    for place, (label, explanation, name, make) in zip(cells(len(offers), 3), offers, strict=True):
        with place:
            download(label, make, name, width="stretch")
            st.caption(explanation)
    figure_for_print(law, stem)
    st.caption("The same analysis on the command line:")
    st.code(command, language="bash", wrap_lines=True)


def save_analysis() -> None:
    setup, discovery = workspace().setup, workspace().discovery
    download(
        "Save the work so far",
        lambda: pack(setup, discovery),
        _stem(setup) + SUFFIX,
        help="Data, units and settings in one file. Upload it later to go on.",
    )


def reproducing_command(setup: Setup, settings: Settings) -> str:
    files = {"dimensions": setup.dimensions, "runs": setup.runs}
    options = {**{option: file.name for option, file in files.items() if file}, **setup.options}
    return discover_command(
        [each.name for each in setup.tables], options, settings, example=setup.example
    )


def _stem(setup: Setup) -> str:
    return PurePath(setup.table.name).stem or "analysis"

"""Step 2: load a table, settle its roles and units, and look at it."""

import streamlit as st

from core.base.notation import product_text
from core.figures import data
from core.figures.basis import scale_exponents
from core.preparation.groups import read_group
from core.preparation.statistics import normalised, summarise
from ui import additions, columns, navigation, source
from ui.entries import applied_text, entry
from ui.keeping import save_analysis
from ui.matrix import matrix_editor
from ui.session import workspace
from ui.text import escape
from ui.widgets import cells, chart, colour_choice, grid, points, tabs

navigation.begin(
    "Preprocessing",
    "Load a table, say which column is the result, and check how each unit was read. Values "
    "are converted to SI. Rows with a gap in a column in use are left out.",
)
work = workspace()
SHOWN_ROWS = 200


def roles_and_units() -> None:
    columns.check_columns()
    if work.ready and work.problem.sample.output.dimension:
        output_scale()
    columns.reading_notes()
    additions.dimensions_file()
    additions.more_options()


def change_scale(text: str) -> None:
    sample = work.problem.sample
    typed = read_group(text, sample.inputs, sample.output.dimension) if text.strip() else None
    work.change_settings(scale=typed)


def output_scale() -> None:
    scale = work.setup.settings.scale
    applied_text(
        f"Make {escape(work.problem.output)} dimensionless by dividing it by",
        product_text(scale) if scale else "",
        change_scale,
        key="scale",
        placeholder=f"automatic; the simplest is {product_text(scale_exponents(work.basis))}",
        help="A product of inputs with the output's dimension, such as `rho*U^2`. Left empty, "
        "the search finds the product that suits the data.",
        width=460,
    )


def rows() -> None:
    if work.ready and entry(
        st.toggle, "Divide each column by its largest value", False, key="divide"
    ):
        frame = work.kept(
            "problem", "normalised", lambda: normalised(work.problem.sample).head(SHOWN_ROWS).copy()
        )
    else:
        frame = work.problem.table.preview(SHOWN_ROWS)
    grid(frame, verbatim=True)
    if work.problem.rows > SHOWN_ROWS:
        st.caption(f"The first {SHOWN_ROWS} of {work.problem.rows:,} rows.")


def statistics() -> None:
    sample = work.problem.sample
    st.caption(f"In SI, over the {len(sample.y):,} rows in use.")
    summary = work.kept("problem", "summary", lambda: summarise(sample))
    grid(summary, hide_index=False)


def correlations() -> None:
    st.caption(
        "Of the logarithms. Near 1 or −1, two columns rise or fall together, and inputs that do "
        "so are hard to tell apart. A constant has no correlation."
    )
    chart(data.correlations(points(zeros=True)), "correlations")


def distributions() -> None:
    shown = points(zeros=True)
    with st.container(horizontal=True):
        names = shown.sample.names
        name = entry(st.selectbox, "Input", names[0], key="spread", options=names, width=220)
        colour_choice()
    figures = {
        "input": data.distribution(shown, name),
        "output": data.distribution(shown, shown.sample.output.name),
    }
    for place, (key, figure) in zip(cells(2), figures.items(), strict=True):
        with place:
            chart(figure, key)
    chart(data.output_against(shown, name), "against")


if not work.loaded:
    source.choose_table()
    navigation.link(navigation.GENERATION, "Or generate a table from a known law")
else:
    source.describe_table()
    screens = {"Roles and units": roles_and_units, "Dimension matrix": matrix_editor, "Rows": rows}
    if work.ready:
        screens |= {
            "Statistics": statistics,
            "Correlations": correlations,
            "Distributions": distributions,
        }
    tabs(screens, key="preprocessing tab")
    source.other_table()
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        if work.ready:
            navigation.link(navigation.ANALYSIS)
        save_analysis()

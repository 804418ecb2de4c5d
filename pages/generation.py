"""Step 1, optional: a table computed from a law that you choose."""

import json

import streamlit as st

from core.base.notation import group_latex, product_latex
from core.figures.generated import true_collapse
from core.generation import Generated, generate
from ui import navigation
from ui.recipe import matrix_file, recipe_controls, setup_of, table_file
from ui.session import guarded, workspace
from ui.widgets import chart, download, grid

navigation.begin(
    "Generation",
    "Optional. Compute a table from a law that you choose, to see how much noise, or how few "
    "rows, the method can bear. The result is checked against it.",
)
work = workspace()


def preview(made: Generated) -> None:
    with st.container(border=True):
        st.caption("The hidden law")
        for index, exponents in enumerate(made.truth.groups):
            st.latex(f"{group_latex(index, len(made.truth.groups))} = {product_latex(exponents)}")
        st.code(made.truth.law, language=None, wrap_lines=True)
    with st.container(horizontal=True):
        if st.button("Use this data", type="primary", icon=":material/arrow_forward:"):
            with st.spinner("Loading the table"), work.changing:
                work.load(setup_of(made))
            st.switch_page(navigation.PREPROCESSING)
        download("Table", lambda: table_file(made).data, "generated.csv")
        download("Dimension matrix", lambda: matrix_file(made).data, "generated.dimensions.csv")
        download(
            "Truth", lambda: json.dumps(made.truth.to_dict(), indent=2), "generated.truth.json"
        )
    plot, rows, matrix = st.tabs(["Plot", "First rows", "Dimension matrix"])
    with plot:
        chart(true_collapse(made), "generated")
    with rows:
        grid(work.kept("visit", "generated rows", lambda: made.table.head(100).copy(), made.recipe))
    with matrix:
        grid(made.dimensions.astype(str), hide_index=False)


controls, outcome = st.columns([1, 2], gap="large")
with outcome, guarded():
    with controls:
        recipe = recipe_controls()
    preview(work.kept("visit", "generated", lambda: generate(preset=recipe), recipe))

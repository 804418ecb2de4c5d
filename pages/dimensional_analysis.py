"""Step 3: every dimensionless product that the inputs can form."""

import pandas as pd
import streamlit as st

from core.algebra.basis import Basis
from core.base.notation import product_latex
from core.figures import basis as figures
from core.units import QUANTITIES
from ui import navigation, source
from ui.entries import bound
from ui.matrix import matrix_frame
from ui.session import complaint, workspace
from ui.variables import groups_of_a_list
from ui.widgets import cells, chart, colour_choice, grid, points, tabs

navigation.begin(
    "Dimensional analysis",
    "The units alone decide which products of the inputs are dimensionless. Every such product "
    "is made of a few **basis groups**, B. The later steps find the combination that matters.",
)
work = workspace()
PLOTS_A_PAGE = 6


def counts(basis: Basis) -> None:
    inputs, rank, groups = st.columns(3, border=True)
    inputs.metric("Inputs", len(basis.sample.inputs))
    rank.metric("Rank", basis.rank, help="How many of the inputs' dimensions are independent.")
    groups.metric("Basis groups", basis.size, help="Inputs minus rank: Buckingham's Π theorem.")


def basis_groups() -> None:
    basis = work.basis
    for index, place in enumerate(cells(basis.size, 3)):
        place.latex(f"B_{{{index + 1}}} = {product_latex(figures.basis_exponents(basis, index))}")
    chart(figures.exponent_map(basis), "basis")
    with st.container(horizontal=True):
        bound(
            st.multiselect,
            "Repeating variables",
            list(work.setup.settings.repeating),
            lambda names: work.change_settings(repeating=names),
            key="repeating",
            at="basis",
            options=basis.sample.names,
            placeholder="Automatic: " + ", ".join(basis.repeating),
            help="These are used first to cancel the dimensions of the others. The choice changes "
            "how the basis is written, and never the law that is found.",
            width=420,
        )
        bound(
            st.selectbox,
            "Exponents",
            basis.kind,
            lambda kind: work.change_settings(basis=kind),
            key="basis",
            at="basis",
            options=("integer", "unit"),
            format_func={"integer": "Whole numbers", "unit": "Scaled to length 1"}.get,
            help="Physical groups are simple in whole numbers. The tutorial's examples are simple "
            "in the basis of length 1.",
            width=220,
        )
    complaint("basis")


def output_plots() -> None:
    basis = work.basis
    st.caption("If one plot is already a single curve, that group governs. Usually none is.")
    colour_choice()
    pages = -(-basis.size // PLOTS_A_PAGE)
    first = PLOTS_A_PAGE * (st.pagination(pages) - 1) if pages > 1 else 0
    for index, place in enumerate(cells(min(PLOTS_A_PAGE, basis.size - first)), first):
        with place:
            chart(
                figures.output_against_group(basis, points(zeros=True), index),
                f"basis group {index}",
            )


def dimension_matrix() -> None:
    st.caption("The power of each base dimension in each variable.")
    grid(matrix_frame(work.problem), hide_index=False)
    navigation.link(navigation.PREPROCESSING, "Change it on the Preprocessing page")


def reference() -> None:
    rows = [(each.name, each.unit, str(each.dimension)) for each in QUANTITIES]
    grid(pd.DataFrame(rows, columns=["Quantity", "SI unit", "Dimensions"]))


if not work.loaded:
    groups_of_a_list()
    st.divider()
else:
    source.describe_table()
if navigation.need_data():
    screens = {"Dimension matrix": dimension_matrix, "Common quantities": reference}
    if not work.basis.lifted:
        counts(work.basis)
    if work.basis.lifted:
        st.info(
            "No dimensionally closed law can be made of these inputs. The search takes them as "
            "plain numbers, and then says which constants are missing."
        )
    elif work.basis.size:
        screens = {"Basis groups": basis_groups, "Output against each": output_plots} | screens
    else:
        st.info(
            "These inputs form no group, so the law can only be a constant times a product of them."
        )
    tabs(screens, key="analysis tab")
    navigation.link(navigation.FILTERING)
else:
    with st.expander("The dimensions of common quantities"):
        reference()

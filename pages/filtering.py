"""Step 4: a quick estimate of how many groups govern the output."""

import streamlit as st

from core.figures import basis as figures
from core.filtering import Filtering, Spectrum
from ui import navigation
from ui.entries import bound
from ui.session import workspace
from ui.widgets import cells, chart, colour_choice, notes, points, tabs

navigation.begin(
    "Filtering",
    "A quick estimate of **how many** groups govern the output, before any training. Each method "
    "ranks combinations of the basis groups, and counts those that it takes to reach the "
    "threshold. The count is only a suggestion.",
)
work = workspace()
METHODS = {
    "sir": "Sliced inverse regression, as in the tutorial: what moves with the output.",
    "whitened_sir": "SIR that is not misled by correlated groups, with a test against chance.",
    "save": "Sliced average variance estimation. It also sees a peak, to which SIR is blind.",
    "pca": "Principal components: the combinations that vary most, whether or not they matter.",
}


def controls(filtering: Filtering) -> None:
    choice = work.setup.filtering
    method, threshold = st.columns(2, gap="large")
    with method:
        bound(
            st.segmented_control,
            "Carry forward the count of",
            choice.method,
            lambda name: work.change_filtering(method=name),
            key="filter method",
            options=list(METHODS),
            format_func=lambda name: filtering.spectra[name].title,
            required=True,
        )
    with threshold:
        bound(
            st.slider,
            "Threshold, %",
            round(100 * choice.threshold),
            lambda share: work.change_filtering(threshold=share / 100),
            key="threshold",
            min_value=1,
            max_value=100,
            help="The share of the total that the counted components must reach.",
        )


def groups_text(count: int) -> str:
    return f"{count} group" + ("" if count == 1 else "s")


def spectra(filtering: Filtering) -> None:
    threshold = work.setup.filtering.threshold
    for place, (name, meaning) in zip(cells(4, border=True), METHODS.items(), strict=True):
        spectrum = filtering.spectra[name]
        with place:
            count = groups_text(spectrum.count_at(threshold))
            st.markdown(f"**{spectrum.title}** suggests {count}", help=meaning)
            if len(spectrum.shares):
                chart(figures.shares(spectrum, threshold), name)


def directions(spectrum: Spectrum) -> None:
    if not len(spectrum.shares):
        st.info("No basis group varies in these rows, so there is no direction to show.")
        return
    st.caption(
        f"The output along the leading directions of {spectrum.title}. A trend means it matters."
    )
    colour_choice()
    for index, place in enumerate(cells(min(len(spectrum.directions), 2))):
        with place:
            chart(
                figures.output_along(spectrum, work.basis, points(zeros=True), index),
                f"direction {index}",
            )
    chart(figures.directions(spectrum, work.basis), "directions")


def more_settings() -> None:
    choice, outcome = work.setup.filtering, bool(work.problem.sample.output.classes)
    with st.expander("More settings", icon=":material/tune:"):
        bound(
            st.number_input,
            "Slices of the output",
            choice.slices,
            lambda slices: work.change_filtering(slices=slices),
            key="slices",
            min_value=2,
            max_value=100,
            placeholder="one for each class" if outcome else "automatic",
            disabled=outcome,
            width=220,
        )
        bound(
            st.toggle,
            "PCA includes the output",
            choice.include_output,
            lambda included: work.change_filtering(include_output=included),
            key="include output",
            help="Without it, PCA sees only how the inputs were sampled.",
        )


def screen(filtering: Filtering) -> None:
    chosen = filtering.spectra[work.setup.filtering.method]
    controls(filtering)
    st.info(
        f"**{chosen.title} suggests {groups_text(work.suggested_count)}.**",
        icon=":material/filter_alt:",
    )
    tabs(
        {"Spectra": lambda: spectra(filtering), "Directions": lambda: directions(chosen)},
        key="filtering tab",
    )
    notes((notice.message for notice in filtering.notices), "Notes")
    more_settings()


if navigation.need_data():
    if work.filtering:
        screen(work.filtering)
    else:
        st.info("These inputs form no dimensionless group, so there is nothing to filter.")
    navigation.link(navigation.OPTIMIZATION)

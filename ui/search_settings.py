"""The controls of the search."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from .entries import bound
from .session import action, workspace

_METHODS = {"exact": "Exact", "tutorial": "As in the tutorial"}
_OPTIMIZERS = {"ensemble": "Neural networks", "grid": "Grid search", "pattern": "Pattern search"}


def search_settings() -> None:
    work = workspace()
    with st.container(horizontal=True, gap="medium"):
        _setting(
            st.segmented_control,
            "Method",
            "method",
            options=list(_METHODS),
            format_func=_METHODS.get,
            required=True,
            width="content",
            help="**Exact** refines the networks' answer, counts the groups, looks for simple "
            "exponents and weighs rivals. **As in the tutorial** stops at the networks' consensus.",
        )
        _count()
    if filtering := work.filtering:
        title = filtering.spectra[work.setup.filtering.method].title
        st.caption(f"Filtering ({title}) suggests {work.suggested_count} as the number of groups.")
    with st.expander("More settings", icon=":material/tune:"):
        _details()


def _count() -> None:
    work = workspace()
    tutorial = work.setup.settings.method == "tutorial"

    def fix(how: str) -> None:
        work.change_setup(fix_count=how == "Fixed")
        work.change_settings(groups=None)

    bound(
        st.segmented_control,
        "Number of groups",
        "Fixed" if tutorial or work.setup.fix_count else "From the data",
        fix,
        key="count",
        options=("From the data", "Fixed"),
        required=True,
        disabled=tutorial,
        help="A fixed number starts from the suggestion of the Filtering page.",
    )
    if (count := work.run_settings.groups) is not None:
        bound(
            st.number_input,
            "Groups",
            count,
            lambda groups: work.change_settings(groups=groups),
            key="groups",
            min_value=min(int(tutorial), work.basis.size),
            max_value=work.basis.size,
            width=140,
        )


def _details() -> None:
    work = workspace()
    with st.container(horizontal=True):
        _setting(
            st.selectbox,
            "Optimiser",
            "optimizer",
            options=list(_OPTIMIZERS),
            format_func=_OPTIMIZERS.get,
        )
        _number("Seed", "seed", 0, 2**53 - 1, help="The same seed gives the same result.")
        _number("Held-out share", "held_out", 0.05, 0.5, step=0.05,
                help="The share of rows kept out of training, to rank the members.")  # fmt: skip
    with st.container(horizontal=True):
        if work.setup.settings.optimizer == "ensemble":
            _networks()
        else:
            _number("Degree of the polynomial", "degree", 1, 10)
        _setting(
            st.selectbox, "Simple values of γ", "grid", options=("integers", "halves", "quarters")
        )
    st.button("Back to the defaults", type="tertiary", on_click=action(work.reset_settings))


def _networks() -> None:
    automatic = {"placeholder": "automatic"}
    _number("Members", "members", 1, 200, help="How many networks train side by side.")
    _number("Epochs", "epochs", 1, 100_000, step=100, **automatic)
    _number("Layers", "layers", 1, 12)
    _number("Units in a layer", "width", 1, 128)
    _number("Batch size", "batch", 1, 100_000, **automatic)
    _number("Learning rate", "learning_rate", 1e-6, 1.0, step=0.001, format="%g", **automatic)
    _number("Penalty λ", "quantization", 0.0, 100.0, step=0.01, format="%g",
            help="How strongly γ is pulled towards simple values. 0 turns that off.")  # fmt: skip


def _number(label: str, name: str, low: float, high: float, **options: Any) -> None:
    _setting(st.number_input, label, name, min_value=low, max_value=high, **options)


def _setting(widget: Callable[..., Any], label: str, name: str, **options: Any) -> None:
    work = workspace()
    bound(
        widget,
        label,
        getattr(work.setup.settings, name),
        lambda value: work.change_settings(**{name: value}),
        key=f"setting {name}",
        width=options.pop("width", 200),
        **options,
    )

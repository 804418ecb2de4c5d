"""The controls of the generator, and its table as files."""

import io
from collections.abc import Callable
from typing import Any

import streamlit as st

from core.errors import InputError
from core.generation import LAWS, NOISE_MODELS, PRESETS, SAMPLINGS, Generated, Recipe
from core.saving.analysis import File, KnownLaw, Setup
from core.settings import Settings

from .entries import entry

# A visitor's table is held in the server's memory several times over.
_MOST_ROWS, _MOST_CELLS = 1_000_000, 15_000_000
_STARTS = {
    "tutorial-one": "The tutorial's example with one group",
    "tutorial-two": "The tutorial's example with two groups",
    "planted": "Sparse groups among many inputs",
    "random": "A random matrix with a polynomial law",
}
_LAWS = {
    "polynomial": "Polynomial",
    "two-group": "exp(2 Π₁) + Π₂^−0.5",
    "planted": "Steps, ramps and peaks",
}


def recipe_controls() -> Recipe:
    """Each starting point has controls of its own, which keep their values."""
    name = entry(
        st.selectbox,
        "Start from",
        next(iter(_STARTS)),
        key="preset",
        until="visit",
        options=_STARTS,
        format_func=_STARTS.get,
    )
    start = PRESETS.get(name, Recipe(sampling="log-uniform", high=2.0, rows=200))

    def control(widget: Callable[..., Any], label: str, value: Any, *ends: Any, **more: Any) -> Any:
        """`ends` are a number's lowest and highest value."""
        limits = dict(zip(("min_value", "max_value"), ends, strict=False))
        return entry(widget, label, value, key=f"{name} {label}", until="visit", **limits, **more)

    def choice(label: str, options: tuple[str, ...], value: str, **more: Any) -> str:
        return control(st.selectbox, label, value, options=options, **more)

    fields: dict[str, Any] = {}
    with st.container(horizontal=True, wrap=False):
        fields["rows"] = control(st.number_input, "Rows", start.rows, 10, _MOST_ROWS, step=50)
        fields["seed"] = control(
            st.number_input,
            "Seed",
            start.seed,
            0,
            2**31,
            help="The same seed gives the same table.",
        )
    noise = control(st.slider, "Noise, %", 100.0 * start.noise, 0.0, 30.0, step=0.5, format="%g")
    fields["noise"] = noise / 100
    fields["noise_model"] = choice(
        "Kind of noise",
        NOISE_MODELS,
        start.noise_model,
        help="Additive: a share of the output's range. Multiplicative: a share of each value. "
        "Bias: a drift over the rows. Mixed: all three.",
    )
    with st.expander("Variables and groups"):
        fields |= _variables(control, start)
        fields["basis"] = choice(
            "Basis of γ",
            ("integer", "unit"),
            start.basis,
            help="Basis groups with whole exponents, or the same scaled to length 1.",
        )
    with st.expander("The law"):
        fields["law"] = choice("Form", LAWS, start.law, format_func=_LAWS.get)
        if fields["law"] == "polynomial":
            text = control(
                st.text_input,
                "Coefficients",
                _written([start.coefficients]),
                help="The constant first: `2 1 2` is 2 + Π + 2Π².",
            )
            fields["coefficients"] = text.replace(",", " ").split()
        fields["classes"] = control(
            st.number_input,
            "Cut into classes",
            None,
            2,
            12,
            placeholder="no: a number",
            help="The output becomes an outcome, with classes that are about equally common.",
        )
    with st.expander("Sampling"):
        fields["sampling"] = choice("Distribution of the inputs", SAMPLINGS, start.sampling)
        with st.container(horizontal=True, wrap=False):
            fields["low"] = control(st.number_input, "From", start.low, 1e-6, 1e6, format="%g")
            fields["high"] = control(st.number_input, "To", start.high, 1e-6, 1e6, format="%g")
        if fields["sampling"] == "correlated":
            fields["correlation"] = control(st.slider, "Correlation", start.correlation, 0.0, 1.0)
        if fields["sampling"] == "levels":
            fields["levels"] = control(st.number_input, "Levels", start.levels, 2, 100)
    recipe = Recipe(**fields)
    if recipe.rows * recipe.input_count > _MOST_CELLS:
        raise InputError(
            f"The app generates at most {_MOST_CELLS:,} numbers. Ask for fewer rows or inputs, "
            "or use the command dimlearn generate."
        )
    return recipe


def _variables(control: Callable[..., Any], start: Recipe) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    given = [dimension for _, dimension in start.dimensions or ()]
    labels = ("mass", "length", "time", "temperature") if given else ()
    matrix = control(
        st.text_area,
        "Dimension matrix",
        _written([[dimension[label] for dimension in given] for label in labels]),
        placeholder="Empty: drawn at random",
        height=125,
        help="A line for each base dimension (mass, length, time, …), a number for each input.",
    )
    if matrix.strip():
        fields["dimensions"] = _rows(matrix)
    else:
        with st.container(horizontal=True, wrap=False):
            fields["inputs"] = control(st.number_input, "Inputs", start.input_count, 2, 50)
            fields["rank"] = control(
                st.number_input, "Base dimensions", start.rank, 1, 7, placeholder="automatic"
            )
    gamma = control(
        st.text_area,
        "γ of each group",
        _written(start.gamma or ()),
        placeholder="Empty: simple groups, drawn at random",
        height=68,
        help="A line for each group, with the power of each basis group in it.",
    )
    if gamma.strip():
        fields["gamma"] = _rows(gamma)
    else:
        fields["groups"] = control(st.number_input, "Groups", start.group_count, 1, 49)
    return fields


def _written(rows: Any) -> str:
    return "\n".join(" ".join(f"{float(number):g}" for number in row) for row in rows)


def _rows(text: str) -> list[list[float]]:
    """Lines of numbers or fractions, such as 1/2."""
    rows = []
    for line in filter(str.strip, text.replace(",", " ").replace("−", "-").splitlines()):
        try:
            parts = [word.partition("/") for word in line.split()]
            rows.append([float(above) / float(below or 1) for above, _, below in parts])
        except (ValueError, ZeroDivisionError):
            raise InputError(
                f"The line {line!r} is not all numbers. Write them with spaces between: 1 -2 1/2."
            ) from None
    return rows


def table_file(made: Generated) -> File:
    # Arrow writes a million rows in a second, where pandas takes twenty.
    import pyarrow.csv

    written = io.BytesIO()
    pyarrow.csv.write_csv(pyarrow.Table.from_pandas(made.table, preserve_index=False), written)
    return File("generated.csv", written.getvalue())


def matrix_file(made: Generated) -> File:
    return File("generated.dimensions.csv", made.dimensions.to_csv().encode())


def setup_of(made: Generated) -> Setup:
    return Setup(
        table_file(made),
        matrix_file(made),
        settings=Settings(basis=made.truth.basis),
        truth=KnownLaw(made.truth.groups, made.truth.law),
    )

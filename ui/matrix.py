"""The dimension matrix, to read and to edit."""

import re
from fractions import Fraction

import pandas as pd
import streamlit as st

from core.base.dimension import BASE_DIMENSIONS, Dimension, in_order
from core.errors import InputError
from core.preparation import Problem, Reading
from core.units import si_unit

from .columns import obstacles
from .session import action, complaint, workspace

_POWER = re.compile(r"[-+]?(\d{1,3}/[1-9]\d{0,2}|\d{1,3}(\.\d{0,6})?|\.\d{1,6})")


def matrix_frame(problem: Problem, also: tuple[str, ...] = ()) -> pd.DataFrame:
    """Base dimensions by the variables in use, as text. An unknown dimension is a blank column."""
    columns = _in_use(problem)
    labels = _labels(columns, also)
    cells = [
        ["" if column.dimension is None else str(column.dimension[label]) for column in columns]
        for label in labels
    ]
    titles = [label.title() if label in BASE_DIMENSIONS else label for label in labels]
    return pd.DataFrame(cells, index=titles, columns=[column.name for column in columns])


def matrix_editor() -> None:
    work = workspace()
    columns, frame = _in_use(work.problem), matrix_frame(work.problem, BASE_DIMENSIONS)
    st.caption(
        "The power of each base dimension in each variable: a speed has Length 1 and Time −1. "
        "Fractions such as 1/2 are allowed. A variable that you change here is then read in SI."
    )
    key = f"matrix {work.versions['problem']}"
    places = [f"column {place}" for place in range(len(columns))]
    # Not a form: its button could be pressed before the grid has handed over the last edit.
    st.data_editor(
        frame.set_axis(places, axis=1),
        key=key,
        disabled=["_index"],
        column_config={
            place: st.column_config.TextColumn(column.name, disabled=column.origin != "column")
            for place, column in zip(places, columns, strict=True)
        },
    )
    edits = sum(map(len, st.session_state[key]["edited_rows"].values()))
    st.button(
        "Apply the changes" + (f" ({edits})" if edits else ""),
        type="primary",
        disabled=not edits,
        on_click=action(_apply, dict(zip(places, columns, strict=True)), key, at="columns"),
    )
    complaint("columns")
    obstacles()


def _in_use(problem: Problem) -> list[Reading]:
    used = (column for column in problem.columns if column.role != "ignored")
    return sorted(used, key=lambda column: column.role == "output")


def _labels(columns: list[Reading], also: tuple[str, ...]) -> list[str]:
    known = (column.dimension for column in columns if column.dimension)
    return in_order([*also, *(label for each in known for label, _ in each.powers)])


def _apply(columns: dict[str, Reading], key: str) -> None:
    """A changed dimension becomes a unit, which wins over both the header and a matrix file."""
    labels = _labels(list(columns.values()), BASE_DIMENSIONS)
    changed: dict[str, dict[str, Fraction]] = {}
    for row, edits in st.session_state[key]["edited_rows"].items():
        for place, text in edits.items():
            column = columns[place]
            powers = changed.setdefault(place, dict((column.dimension or Dimension()).powers))
            powers[labels[int(row)]] = _power(text or "0", column.name)
    options = workspace().setup.options
    units, declared = dict(options.get("units", {})), dict(options.get("base_dimensions", {}))
    words = {label: word for word, label in declared.items()}
    for place, powers in changed.items():
        if Dimension.of(powers) != columns[place].dimension:
            declared |= {own: own for own in powers if own not in (*BASE_DIMENSIONS, *words)}
            written = Dimension.of({words.get(label, label): p for label, p in powers.items()})
            units[columns[place].name] = si_unit(written) or "1"
    workspace().change_options(units=units, base_dimensions=declared)


def _power(text: str, name: str) -> Fraction:
    written = text.strip().replace("−", "-").replace(",", ".") or "0"
    if not _POWER.fullmatch(written):
        raise InputError(f"'{text[:40]}' for {name} is no power. Write one such as 2, -1 or 1/2.")
    return Fraction(written).limit_denominator(100)

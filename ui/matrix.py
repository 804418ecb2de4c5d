"""The dimension matrix, to read and to edit."""

import re
from fractions import Fraction

import pandas as pd
import streamlit as st

from core.base.dimension import BASE_DIMENSIONS, Dimension, in_order
from core.errors import InputError
from core.preparation import Problem, Reading
from core.units import read_unit, si_unit

from .columns import obstacles
from .entries import Edits, editor
from .session import complaint, workspace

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
        "Fractions such as 1/2 are allowed. An edit changes the dimension, and keeps the values."
    )
    # A name of the visitor's might be one that means something to the grid, as _index does.
    places = {f"column {column.name}": column for column in columns}
    editor(
        frame.set_axis(list(places), axis=1),
        _apply,
        key=f"matrix {work.versions['table']}",
        at="columns",
        disabled=["_index"],
        column_config={
            place: st.column_config.TextColumn(column.name, disabled=column.origin != "column")
            for place, column in places.items()
        },
    )
    complaint("columns")
    obstacles()


def _in_use(problem: Problem) -> list[Reading]:
    used = (column for column in problem.columns if column.role != "ignored")
    return sorted(used, key=lambda column: column.role == "output")


def _labels(columns: list[Reading], also: tuple[str, ...]) -> list[str]:
    known = (column.dimension for column in columns if column.dimension)
    return in_order([*also, *(label for each in known for label, _ in each.powers)])


def _apply(edits: Edits) -> None:
    """A changed dimension becomes a unit, which wins over both the header and a matrix file."""
    work = workspace()
    columns = {column.name: column for column in work.problem.columns}
    changed: dict[str, dict[str, Fraction]] = {}
    for (title, place), text in edits.items():
        name = place.removeprefix("column ")
        powers = changed.setdefault(name, dict((columns[name].dimension or Dimension()).powers))
        powers[title.lower() if title.lower() in BASE_DIMENSIONS else title] = _power(text, name)
    units = dict(work.options.get("units", {}))
    declared = dict(work.options.get("base_dimensions", {}))
    for name, powers in changed.items():
        column, dimension = columns[name], Dimension.of(powers)
        known = (*BASE_DIMENSIONS, *declared.values())
        declared |= {own: own for own in powers if own not in known}
        # A dimension that is set back gets the unit that it had, which may be the file's own.
        work.keep("table", f"unit of {name} as {column.dimension}", units.get(name, ""))
        earlier = work.recall("table", f"unit of {name} as {dimension}")
        units[name] = (
            _unit_of_same_size(column, dimension, declared) if earlier is None else earlier
        )
    work.change_units(units, base_dimensions=declared)


def _unit_of_same_size(column: Reading, dimension: Dimension, declared: dict[str, str]) -> str:
    """Such as 0.001 m^2 for a column in mm, so that its values in SI stay what they were."""
    words = {label: word for word, label in declared.items()}
    unit = si_unit(Dimension.of({words.get(label, label): p for label, p in dimension.powers}))
    size = 1.0
    if column.unit and column.dimension is not None:
        size = read_unit(column.unit, declared=declared, expect=column.dimension).factor
    return (unit if size == 1 else f"{size:.15g} {unit}".strip()) or "1"


def _power(text: str, name: str) -> Fraction:
    written = text.strip().replace("−", "-").replace(",", ".") or "0"
    if not _POWER.fullmatch(written):
        raise InputError(f"'{text[:40]}' for {name} is no power. Write one such as 2, -1 or 1/2.")
    return Fraction(written).limit_denominator(100)

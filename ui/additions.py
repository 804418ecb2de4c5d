"""What a table may lack: a file of units, constants, derived columns, and how to read it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from core.saving.analysis import File
from core.units import CONSTANTS

from .entries import applied_text, bound
from .fluid import fluid_options
from .session import action, complaint, workspace
from .text import escape
from .widgets import upload

_ENCODINGS = ("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1253", "shift_jis", "gb18030")


def dimensions_file() -> None:
    """Open at once where units are missing."""
    work = workspace()
    lacking = any(c.dimension is None and c.role == "input" for c in work.problem.columns)
    with st.expander("Units from a second file", expanded=lacking, icon=":material/straighten:"):
        _second_file(
            "dimensions",
            "A dimension matrix, or a list of variables with their units",
            help="A matrix has the header `Dimension,U,d,...` and a row each for Mass, Length, "
            "Time and so on. A list has the columns `variable,unit`.",
        )


def more_options() -> None:
    with st.expander("Constants, derived columns and more", icon=":material/tune:"):
        complaint("additions")
        known = ", ".join(escape(name) for name in CONSTANTS)
        _entries(
            "constants",
            "A constant that is not in the table",
            "g = 9.81 m/s^2",
            f"Any value with its unit. For these the name is enough: {known}.",
        )
        _entries(
            "derived",
            "A column computed from others",
            "dT = T_wall - T_inf",
            "Use `+ - * / ^` and parentheses. The units are checked.",
        )
        fluid_options()
        if "fluid" in workspace().options:
            explanation = "T or p, as a column, an expression or a value."
            _entries("state", "The state at which they are taken", "p = 2 bar", explanation)
        _entries(
            "uncertainties",
            "The standard uncertainty of a column",
            "d = 0.05 mm",
            "A value, a share such as `2 %`, or the name of a column. Cells with ± and columns "
            "such as `t_err` are used without being named here.",
        )
        _entries(
            "base_dimensions",
            "A unit from outside physics",
            "USD = currency",
            "It becomes a base dimension of its own, and can then be used in units.",
        )
        _second_file("runs", "A log to join, with one row for each file or run")
        _series()
        _offsets()
        bound(
            st.checkbox,
            "Only laws that the listed inputs close: no unknown constants",
            workspace().options.get("unknown_constants") is False,
            lambda only: workspace().change_options(unknown_constants=False if only else None),
            key="closed only",
            at="additions",
        )
        with st.container(horizontal=True):
            _temperatures()
            _file_dialect()
        _earlier_choices()


def _second_file(field: str, label: str, **options: str) -> None:
    """A drop zone for the file in this field of the setup, and a button that removes it."""

    def take(file: File | None) -> None:
        files: dict[str, Any] = {field: file}
        workspace().change_reading(workspace().options, **files)

    upload(label, take, key=field, **options)
    complaint(field)
    if file := getattr(workspace().setup, field):
        _removable(file.name, field, action(take, None, at=field))


def _entries(option: str, label: str, example: str, explanation: str) -> None:
    """An option that maps names to texts: a line to add one, and those that are there."""
    add, key = partial(_add, option), f"new {option}"
    applied_text(label, "", add, key=key, button="Add", placeholder=example, help=explanation)
    listed = st.container(horizontal=True)
    for name, text in workspace().options.get(option, {}).items():
        remove = action(_remove, option, name, at="additions")
        with listed:
            _removable(f"{name} = {text}" if text else name, f"{option} {name}", remove)


def _add(option: str, line: str) -> None:
    name, _, text = (part.strip() for part in line.partition("="))
    if line.strip():
        _set(option, name, text or (name if option == "base_dimensions" else ""))
        if workspace().waiting:
            workspace().news.append(f"There is a question about {name}, under the table of units.")


def _set(option: str, name: str, value: str) -> None:
    entries = {**workspace().options.get(option, {}), name: value}
    workspace().change_options(**{option: entries})


def _remove(option: str, name: str) -> None:
    """Remove an entry; with a constant or a derived column, also what was said about it."""
    options = workspace().options
    makes_a_column = option in ("constants", "derived")
    changes: dict[str, object] = {
        each: {key: value for key, value in options.get(each, {}).items() if key != name}
        for each in (
            (option, "roles", "signs", "units", "uncertainties") if makes_a_column else (option,)
        )
    }
    if makes_a_column:
        changes["inputs"] = [each for each in options.get("inputs", ()) if each != name]
        for names in ("series", "offsets"):
            if name in options.get(names, ()):
                changes[names] = [each for each in options[names] if each != name] or None
        changes["output"] = None if options.get("output") == name else options.get("output")
    workspace().change_options(**changes)


def _removable(text: str, key: str, remove: Callable[[], None]) -> None:
    label = f"{escape(text)} :material/close:"
    st.button(label, key=f"remove {key}", on_click=remove, help="Remove")


def _series() -> None:
    work = workspace()
    chosen = work.options.get("series")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        bound(
            st.multiselect,
            "The columns that tell the series apart",
            chosen or [],
            lambda names: work.change_options(series=names or None),
            key="series",
            at="additions",
            options=[
                column.name
                for column in work.problem.columns
                if column.role != "output" and column.origin != "constant"
            ],
            placeholder="none" if chosen == [] else "as recognised",
            disabled=chosen == [],
            help="Rows of one specimen, material or laboratory share some of their error. A law is "
            "judged by how well it predicts a series that it has not seen.",
            width=416,
        )
        bound(
            st.checkbox,
            "No series: the rows are independent",
            chosen == [],
            lambda none: work.change_options(series=[] if none else None),
            key="no series",
            at="additions",
        )


def _offsets() -> None:
    work = workspace()
    chosen = work.options.get("offsets", [])
    usable = (
        c.name for c in work.problem.columns if c.role != "ignored" and c.origin != "constant"
    )
    bound(
        st.multiselect,
        "Variables that count from an unknown origin",
        chosen,
        lambda names: work.change_options(offsets=names or None),
        key="offsets",
        at="additions",
        options=list(dict.fromkeys([*usable, *chosen])),
        placeholder="none",
        help="A threshold speed, a virtual origin, an ambient temperature or a critical point. "
        "Each origin is fitted with the law, and given with its interval.",
        width=416,
    )


def _temperatures() -> None:
    for column in workspace().problem.columns:
        if column.temperature:
            bound(
                st.selectbox,
                f"{escape(column.name)} is",
                column.temperature,
                partial(_set, "temperatures", column.name),
                key=f"temperature {column.name}",
                at="additions",
                options=("absolute", "difference"),
                format_func={"absolute": "a temperature", "difference": "a difference"}.get,
                width=200,
            )


def _set_dialect(option: str, value: str) -> None:
    workspace().change_options(**{option: value})


def _file_dialect() -> None:
    options = workspace().options
    for option, label, choices in (
        ("decimal", "Decimal mark", {".": "point: 1.5", ",": "comma: 1,5"}),
        ("encoding", "Text encoding", {name: name for name in _ENCODINGS}),
    ):
        chosen = options.get(option, "")
        names = {chosen: chosen} | {"": "as detected"} | choices
        bound(
            st.selectbox,
            label,
            chosen,
            partial(_set_dialect, option),
            key=option,
            at="additions",
            options=list(names),
            format_func=names.get,
            width=200,
        )


def _earlier_choices() -> None:
    """Answers to the reader's questions, so that they can be taken back."""
    words = {
        ("signs", "drop"): "rows where it is not positive are dropped",
        ("signs", "magnitude"): "its magnitude is used",
        ("bad_cells", "drop"): "rows where it holds text, or cannot be found, are dropped",
    }
    for option in ("signs", "bad_cells"):
        for name, how in workspace().options.get(option, {}).items():
            remove = action(_remove, option, name, at="additions")
            _removable(f"{name}: {words.get((option, how), how)}", f"{option} {name}", remove)

"""The output, the inputs and their units in one compact table, and what still stands in the way."""

import pandas as pd
import streamlit as st

from core.errors import Choice
from core.inference.model.design import find_design
from core.preparation import Reading
from core.preparation.options import ALL_COLUMNS
from core.preparation.outcomes import MOST_CLASSES
from core.reading.request import ALL_SHEETS
from core.report.tables import number_text
from core.units import si_unit

from .entries import Edits, bound, editor
from .fluid import offer_or_values
from .notices import grave, warn
from .session import action, complaint, workspace
from .text import escape, series_meaning
from .widgets import ask, choice_buttons, notes

_ROW_HEIGHT, _MOST_ROWS = 32, 14
_MOST_BUTTONS = 3
_IN_USE = ("input", "output")


def check_columns() -> None:
    problem = workspace().problem
    numbers = [column for column in problem.columns if column.kind == "number"]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        bound(
            st.selectbox,
            "Output: the result to explain",
            problem.output,
            _set_output,
            key="output",
            at="columns",
            options=[each.name for each in problem.columns if _may_be_output(each)],
            width=260,
        )
        _other_results()
        _sheet()
        _last_words()
    if numbers:
        _editor(numbers)
    labels = {label.name for label in problem.sample.labels} if workspace().ready else set()
    labels.add(workspace().options.get("fluid", ""))
    others = [
        f"{escape(column.name)} ({column.kind})"
        for column in problem.columns
        if column.kind != "number" and column.name not in (*labels, problem.output)
    ]
    hint = "Untick an input to leave it out. Double-click a unit to change it."
    st.caption(hint + (f" Not numbers, so not used: {', '.join(others[:20])}." if others else ""))
    complaint("columns")
    with st.container():
        obstacles()
        offer_or_values()
        warn(grave(problem.notices))
        if workspace().ready:
            _series()
            _zeros()


def _other_results() -> None:
    work = workspace()
    roles = work.options.get("roles", {})
    others = {name: role for name, role in roles.items() if role != "result"}
    names = [c.name for c in work.problem.columns if _may_be_output(c) and c.role != "output"]
    bound(
        st.multiselect,
        "Other results, which are no inputs",
        [name for name in names if roles.get(name) == "result"],
        lambda marked: work.change_options(roles=others | dict.fromkeys(marked, "result")),
        key="other results",
        at="columns",
        options=names,
        placeholder="none",
        width=260,
    )


def _last_words() -> None:
    """A last column of a few words may be what the experiment was about."""
    work = workspace()
    last = work.problem.table.columns[-1]
    if last.kind != "text" or last.text is None or last.name == work.problem.output:
        return
    if 1 < len(work.kept("problem", "last words", last.text.unique)) <= MOST_CLASSES:
        st.button(
            f"Explain {escape(last.name)} instead",
            help="The last column holds words. As the output, it gets a map of where each occurs.",
            on_click=action(_set_output, last.name, at="columns"),
        )


def _series() -> None:
    work = workspace()
    design = work.kept("problem", "design", lambda: find_design(work.problem.sample))
    if design.factors or design.categories:
        meaning = series_meaning(design.by) if design.factors else ""
        st.caption(f":material/stacks: {escape(design.text)} {escape(meaning)}")


def _zeros() -> None:
    """Rows at zero are used, but may be of another kind, as a propeller at rest is."""
    sample = workspace().problem.sample
    for variable, values in zip(sample.inputs, sample.x.T, strict=True):
        if variable.zero and (count := int((values == 0).sum())):
            label = f"Drop the rows where {variable.name} is zero"
            drop = action(
                workspace().choose, Choice(label, "signs", variable.name, "drop"), at="columns"
            )
            with st.container(horizontal=True, vertical_alignment="center"):
                text = f"{variable.name} is zero in {count:,} rows, which are used."
                st.caption(escape(text), width="content")
                st.button(escape(label), type="tertiary", on_click=drop)


def obstacles() -> None:
    """What stands in the way, one thing at a time."""
    work, refusals = workspace(), workspace().problem.refusals
    if question := work.waiting:
        ask(question.message, question.choices, work.choose, at="columns")
        st.button("Undo that change", type="tertiary", on_click=action(work.undo))
    elif refusals:
        if refusals[0].code == "unit_missing" and len(refusals[0].choices) > _MOST_BUTTONS:
            together = [each for each in refusals if each.code == "unit_missing"]
            _many_units_missing([choice for each in together for choice in each.choices])
        else:
            ask(refusals[0].message, refusals[0].choices, work.choose, at="columns")
        notes((refusal.message for refusal in refusals[1:]), "Still to settle after that")


def reading_notes() -> None:
    if offers := workspace().problem.offers:
        st.caption("Stated above the header. Each can be an input, as a constant.")
        choice_buttons(offers, workspace().choose, at="additions")
    notices = workspace().problem.notices
    notes((each.message for each in notices if each not in grave(notices)), "Notes on the reading")


def _sheet() -> None:
    table = workspace().problem.table
    if len(table.sheets) > 1:
        bound(
            st.selectbox,
            "Sheet",
            table.sheet,
            # Another sheet has other columns, so the choices about these do not carry over.
            lambda sheet: workspace().change_reading({"sheet": sheet}),
            key="sheet",
            at="columns",
            options=[*table.sheets, ALL_SHEETS],
            format_func=lambda sheet: "all, stacked as series" if sheet == ALL_SHEETS else sheet,
            width=260,
        )


def _editor(columns: list[Reading]) -> None:
    """It shows what the visitor typed, also while a question holds that up."""
    roles, units = (workspace().options.get(option, {}) for option in ("roles", "units"))
    frame = pd.DataFrame(
        {
            "Use": [roles.get(column.name, column.role) in _IN_USE for column in columns],
            "Column": [column.name for column in columns],
            "Role": [_role(column) for column in columns],
            "Unit": [units.get(column.name) or column.unit or "" for column in columns],
            "Read as": [_reading(column) for column in columns],
            "Range": [_range(column) for column in columns],
        },
        index=[column.name for column in columns],
    )
    editor(
        frame,
        _apply_edits,
        key=f"columns {workspace().versions['table']}",
        at="columns",
        disabled=["Column", "Role", "Read as", "Range"],
        column_config={
            "Use": st.column_config.CheckboxColumn(width=64, pinned=True),
            "Unit": st.column_config.TextColumn(
                help="Such as mm, kg/m3, W/mK or °C. Type 1 for a pure number.", max_chars=200
            ),
            "Range": st.column_config.TextColumn(help="In SI. A wrong unit gives a wrong size."),
        },
        hide_index=True,
        row_height=_ROW_HEIGHT,
        height="content" if len(frame) <= _MOST_ROWS else _ROW_HEIGHT * _MOST_ROWS,
    )


def _role(column: Reading) -> str:
    if column.role == "ignored":
        if column.reason and column.reason.startswith(("the uncertainty", "the fluid", "tells")):
            return column.reason
        return "not used" if column.reason in (None, "left out") else f"not used: {column.reason}"
    return column.role if column.origin == "column" else f"{column.role} ({column.origin})"


def _reading(column: Reading) -> str:
    if column.dimension is None:
        unit = "a pure number" if column.suggestion == "1" else column.suggestion
        guess = f"; the name suggests {unit}" if unit else ""
        return ("not understood" if column.unit else "no unit yet") + guess
    return (column.words or str(column.dimension)).removeprefix(f"{column.unit}: ")


def _range(column: Reading) -> str:
    if column.minimum is None or column.maximum is None:
        return ""
    ends = dict.fromkeys(number_text(end, 4) for end in (column.minimum, column.maximum))
    unit = si_unit(column.dimension) if column.dimension else ""
    return f"{' to '.join(ends)} {unit}".strip()


def _apply_edits(edits: Edits) -> None:
    work = workspace()
    roles, units = dict(work.options.get("roles", {})), {}
    for (name, heading), value in edits.items():
        if heading == "Unit":
            units[name] = value.strip()
        elif name == work.problem.output:
            work.news.append("The output is always used. Choose another one above the table.")
        else:
            roles[name] = "input" if value else "ignored"
    work.change_units(units, roles=roles)


def _may_be_output(column: Reading) -> bool:
    return column.role == "output" or (
        column.kind in ("number", "text") and column.origin in ("column", "derived")
    )


def _set_output(name: str) -> None:
    """The earlier output becomes another result, so that it is no input unless the user says so."""
    options, earlier = workspace().options, workspace().problem.output
    series = options.get("series")
    roles = options.get("roles", {}) | ({earlier: "result"} if earlier else {})
    workspace().change_options(
        output=name,
        series=[each for each in series if each != name] or None if series else series,
        inputs=[each for each in options.get("inputs", ()) if each != name],
        roles={key: role for key, role in roles.items() if key != name},
    )


def _many_units_missing(choices: list[Choice]) -> None:
    work = workspace()
    lacking = [c for c in work.problem.columns if c.role != "ignored" and c.dimension is None]
    guessed = {column.name: column.suggestion for column in lacking if column.suggestion}
    st.warning(
        f"{len(lacking)} columns have no unit yet. Type each unit into the table (1 for a pure "
        "number), or give them in a second file. Leave out the columns that you do not need.",
        icon=":material/help:",
    )
    with st.container(horizontal=True):
        if guessed:
            listed = ", ".join(f"{name} in {unit}" for name, unit in guessed.items())
            st.button(
                f"Confirm the suggested units ({len(guessed)})",
                icon=":material/done_all:",
                help=f"Guessed from the names, so check them first: {escape(listed)}.",
                on_click=action(work.change_units, guessed, at="columns"),
            )
        if plain := next((each for each in choices if each.key == ALL_COLUMNS), None):
            st.button(plain.label, on_click=action(work.choose, plain, at="columns"))
        with st.popover("Decide one by one"):
            choice_buttons(
                [each for each in choices if each is not plain], work.choose, at="columns"
            )

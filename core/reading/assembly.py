"""From a header and raw columns to a table: names, kinds, and the decimal mark."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ..base.notice import Notice
from ..errors import Choice, InputError
from ..units.recognition import likeness
from ..units.suggestions import suggest_unit
from .durations import as_duration, with_durations
from .headers import Header, split_headers
from .layout import Layout
from .limits import MAX_CELL
from .numbers import Numbers, RawColumn, read_numbers
from .request import Request
from .suffixes import settle_suffixes, with_unit_columns
from .table import Column, Kind, Question, Table

_MARK_NAMES = {".": "point", ",": "comma"}


def assemble(
    name: str,
    layout: Layout,
    raw: Sequence[RawColumn],
    request: Request,
    usual_point: bool = True,
    notices: Sequence[Notice] = (),
) -> Table:
    """`usual_point` says that 1.234 has a decimal point unless the file shows otherwise."""
    notes = list(notices)
    if not raw or not len(raw[0]):
        raise InputError(f"{name} has no data rows. Give a header, and rows of numbers under it.")
    if not any(layout.headers):
        message = f"{name} has no header, so its columns are named by their places."
        notes.append(Notice("no_header", message))
    _check_cells(name, layout, raw)
    found = [read_numbers(column) for column in raw]
    headers, decimal, questions = _headers(layout, notes), request.decimal, []
    kinds = [_kind(numbers, header) for numbers, header in zip(found, headers, strict=True)]
    numeric = [numbers for numbers, kind in zip(found, kinds, strict=True) if kind == "number"]
    marks = {mark for numbers in numeric for mark in numbers.marks}
    if not marks and usual_point and not any("," in numbers.doubtful for numbers in numeric):
        marks = {"."}
    if len(marks) > 1:
        message = f"{name} has both decimal points and decimal commas. Each was read as it stands."
        notes.append(Notice("mixed_decimal_marks", message))

    columns: list[Column] = []
    taken = {header.name for header in headers}
    for i, (numbers, header, kind) in enumerate(zip(found, headers, kinds, strict=True)):
        if kind == "empty" and not header.name:
            continue
        label = header.name
        if not label or any(column.name == label for column in columns):
            label = _free_name(label or "column", 2 if label else i + 1, taken)
            if header.name:
                message = f"The name {header.name} is repeated. Column {i + 1} is called {label}."
                notes.append(Notice("name_repeated", message))
        doubt = None
        if kind == "number":
            doubt = _settle(label, numbers, {decimal} if decimal else numbers.marks or marks, notes)
        column = _column(label, layout.headers[i], header, kind, numbers, doubt)
        column = as_duration(column) if raw[i].is_duration else column
        columns.append(replace(column, group=layout.groups[i]) if layout.groups else column)
        if header.doubt and kind == "number":
            questions.append(_aside_question(label, header))
    if not columns:
        raise InputError(f"{name} is empty. Give a table with a header and rows of numbers.")
    table = Table(name, tuple(columns), tuple(notes), questions=tuple(questions))
    return with_unit_columns(settle_suffixes(with_durations(table), request.suffixes))


def _check_cells(name: str, layout: Layout, raw: Sequence[RawColumn]) -> None:
    for place, column in enumerate(raw):
        if column.text is not None and column.text.nbytes > MAX_CELL:
            lengths = pc.utf8_length(column.text).to_numpy()
            if lengths.max() > MAX_CELL:
                raise InputError(
                    f"Data row {lengths.argmax() + 1} of {name} has a cell of {lengths.max():,} "
                    f"characters in column {place + 1} ({layout.headers[place][:40]}), and the "
                    f"limit is {MAX_CELL:,}. Shorten it."
                )


def _headers(layout: Layout, notes: list[Notice]) -> list[Header]:
    """With the factors of a scale row in their units."""
    headers = split_headers(layout.headers, layout.units)
    if layout.verbatim:
        pairs = zip(layout.headers, headers, strict=True)
        headers = [header if text.endswith("]") else Header(text) for text, header in pairs]
    for i, scale in enumerate(layout.scales[: len(headers)]):
        name, unit = headers[i].name, headers[i].unit
        if scale and unit:
            scaled = scale if unit in ("-", "1") else f"{scale} ({unit})"
            headers[i] = replace(headers[i], unit=scaled, second_unit=None)
            message = f"The values of {name} were multiplied by {scale}, from the row of scales."
            notes.append(Notice("scale_applied", message))
        elif scale:
            message = f"{name} has the scale {scale} but no unit. Give both, as in '{scale} m'."
            headers[i] = replace(headers[i], possible_unit=scale)
            notes.append(Notice("scale_not_applied", message))
    return headers


def _aside_question(name: str, header: Header) -> Question:
    text = header.possible_unit or ""
    message = f"In {name}, '{text}' may be {header.doubt}, not its unit. Give the unit."
    hinted = suggest_unit(re.sub(r" ?[(\[].*", "", name))
    ways = {hinted or "1": f"{name} is in {hinted}", "1": f"{name} is dimensionless"}
    if likeness(text) or text.isdigit():
        ways[text] = f"{name} counts in units of {text}"
    choices = tuple(Choice(label, "units", name, unit) for unit, label in ways.items())
    return Question("unit_ambiguous", message, choices, "unit", (name,))


def _free_name(stem: str, number: int, taken: set[str]) -> str:
    while f"{stem}_{number}" in taken:
        number += 1
    taken.add(f"{stem}_{number}")
    return f"{stem}_{number}"


def _kind(numbers: Numbers, header: Header) -> Kind:
    good, bad = int(np.isfinite(numbers.values).sum()), len(numbers.bad)
    if not good and not bad:
        return "empty"
    if 2 * numbers.dates > good + bad:
        return "date"
    # A unit says that numbers are meant, however few can be read.
    return "number" if good > bad or (good and header.unit not in (None, "-")) else "text"


def _settle(name: str, numbers: Numbers, marks: set[str], notes: list[Notice]) -> str | None:
    """Read cells such as 1,234 by the decimal mark in use. Return one of them if none is known."""
    for separator, positions in numbers.doubtful.items():
        assert numbers.text is not None
        example = str(numbers.text[int(positions[0])].as_py())
        if len(marks) != 1:
            return example
        if separator not in marks:
            numbers.values[positions] = np.round(1000 * numbers.values[positions])
            if numbers.spreads is not None:
                pattern = rf"(?:±|\+/?-) ?[1-9][0-9]{{0,2}}[{separator}][0-9]{{3}}(?:$|[^0-9])"
                grouped = pc.match_substring_regex(numbers.text, pattern)
                numbers.spreads[grouped.to_numpy(zero_copy_only=False)] *= 1000
            message = (
                f"In {name}, the {_MARK_NAMES[separator]} marks thousands: '{example}' was read as "
                f"{numbers.values[positions[0]]:.0f}. If that is wrong, give the decimal mark."
            )
            notes.append(Notice("thousands_separator", message))
    return None


def _column(
    name: str, written: str, header: Header, kind: Kind, numbers: Numbers, doubt: str | None
) -> Column:
    if kind != "number":
        blank = np.broadcast_to(np.nan, numbers.values.shape)
        return Column(name, written, kind, blank, header.unit, numbers.text)
    in_percent = numbers.units == ("%",) and header.unit not in (None, "%")
    if numbers.spreads is not None and in_percent:
        # In "5.0 ± 2 %" under a unit, the per cent is that of the uncertainty alone.
        relative = (np.asarray(numbers.unit_index) == 0) & np.isfinite(numbers.spreads)
        if np.array_equal(relative, numbers.unit_index == 0):
            numbers.spreads[relative] *= np.abs(numbers.values[relative]) / 100
            numbers.units, numbers.unit_index = (), None
    return Column(
        name,
        written,
        kind,
        numbers.values,
        header.unit,
        numbers.text if len(numbers.bad) or numbers.units else None,
        numbers.bad,
        numbers.units,
        numbers.unit_index,
        doubt,
        header.possible_unit,
        header.second_unit,
        numbers.spreads,
    )

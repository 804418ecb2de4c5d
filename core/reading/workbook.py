"""Excel and OpenDocument workbooks."""

import io
import re
from dataclasses import replace
from typing import Any

from ..base.notice import Notice
from ..errors import Choice, InputError
from .archive import check_archive
from .assembly import assemble
from .body import Body
from .layout import HEAD_ROWS, find_layout
from .limits import check_shape
from .table import Cell, Table


def read_workbook(data: bytes, name: str, sheet: str | None, decimal: str | None) -> Table:
    """The named sheet, or else the first visible one that holds a table."""
    from python_calamine import SheetVisibleEnum

    book = _open(data, name)
    sheets = tuple(book.sheet_names)
    if sheet is not None:
        chosen = _find_sheet(str(sheet), sheets, name)
        return replace(_read_sheet(book, chosen, name, decimal), sheets=sheets)
    visible = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
    counts = {each: _count_numbers(book, each, name) for each in visible or sheets}
    # The first sheet of any weight: a cover page or a list of settings has few numbers.
    tables = [each for each in counts if 3 * counts[each] >= max(counts.values())]
    table = _read_sheet(book, tables[0], name, decimal)
    others = [each for each in counts if each != tables[0] and counts[each]]
    if others:
        message = (
            f"The sheet '{tables[0]}' was read. {name} also has numbers in "
            f"{', '.join(map(repr, others))}: choose the sheet to read one of those."
        )
        table = replace(table, notices=(Notice("sheet_chosen", message), *table.notices))
    return replace(table, sheets=sheets)


def workbook_head(data: bytes, name: str) -> list[list[Cell]]:
    """The first rows of the sheet that is named for dimensions or units, or else of the first."""
    book = _open(data, name)
    named = [each for each in book.sheet_names if re.search("(?i)dimension|unit|variable", each)]
    sheet = _guarded(name, book.get_sheet_by_name, (named or book.sheet_names)[0])
    check_shape(name, 0, sheet.width)
    return [list(map(to_cell, row)) for row in sheet.to_python(nrows=HEAD_ROWS)]


def _open(data: bytes, name: str) -> Any:
    from python_calamine import CalamineWorkbook

    if data.startswith(b"PK"):
        check_archive(data, name)
    book = _guarded(name, CalamineWorkbook.from_filelike, io.BytesIO(data))
    if not book.sheet_names:
        raise InputError(f"{name} has no sheets. Give a workbook that holds a table.")
    return book


def _guarded(name: str, function: Any, *arguments: Any) -> Any:
    try:
        return function(*arguments)
    except BaseException as error:
        # A panic in the Rust reader does not derive from Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            f"{name} cannot be opened as a workbook: it is damaged, has a password, or is of "
            "another kind. Save it again, without a password, or as CSV."
        ) from error


def _find_sheet(wanted: str, sheets: tuple[str, ...], name: str) -> str:
    alike = [each for each in sheets if each.strip().casefold() == wanted.strip().casefold()]
    if wanted in sheets or alike:
        return wanted if wanted in sheets else alike[0]
    if wanted.isdecimal() and 1 <= int(wanted[:9]) <= len(sheets):
        return sheets[int(wanted) - 1]
    raise InputError(
        f"{name} has no sheet '{wanted}'. Choose among {', '.join(map(repr, sheets))}.",
        tuple(Choice(f"Read the sheet {each}", "sheet", None, each) for each in sheets),
    )


def _count_numbers(book: Any, sheet: str, name: str) -> int:
    if len(book.sheet_names) == 1:
        return 1
    try:
        rows = _guarded(name, book.get_sheet_by_name, sheet).to_python(nrows=50)
    except InputError:
        return 0  # A chart sheet.
    cells = (str(cell).lstrip("-+") for row in rows for cell in row)
    return sum(cell[:1].isdigit() for cell in cells)


def to_cell(value: Any) -> Cell:
    if isinstance(value, str | float):
        return value
    return float(value) if type(value) is int else str(value)


def _read_sheet(book: Any, sheet: str, name: str, decimal: str | None) -> Table:
    found = _guarded(name, book.get_sheet_by_name, sheet)
    label = name if len(book.sheet_names) == 1 else f"{name} (sheet {sheet})"
    check_shape(label, max(found.height - HEAD_ROWS, 0), found.width)
    rows = _guarded(name, found.to_python)
    _fill_merged(rows, found)
    for row in rows:
        row[:] = map(to_cell, row)
    head = rows[:HEAD_ROWS]
    layout = find_layout(head, label)
    body = Body(label, layout, len(layout.headers))
    columns = body.columns(rows[layout.start :])
    table = assemble(label, layout, columns, decimal, notices=body.notices())
    return replace(table, head=tuple(map(tuple, head)), sheet=sheet)


def _fill_merged(rows: list[list[Any]], sheet: Any) -> None:
    """A number in cells merged down a column holds for each of their rows."""
    top, left = sheet.start or (0, 0)
    for (first, column), (last, _) in sheet.merged_cell_ranges or ():
        first, last, column = first - top, min(last - top, len(rows) - 1), column - left
        inside = 0 <= first < last and 0 <= column < len(rows[first])
        if inside and type(rows[first][column]) in (int, float):
            for row in rows[first + 1 : last + 1]:
                row[column] = rows[first][column]

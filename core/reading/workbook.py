"""Excel and OpenDocument workbooks."""

import io
import re
from collections import Counter
from dataclasses import replace
from typing import Any

from ..base.columns import column_letters
from ..base.notice import Notice
from ..errors import Choice, InputError
from .archive import Sheet, check_archive
from .cells import as_text, is_number, is_text, to_cell
from .damage import refusing_damage
from .grid import Grid, read_from
from .layout import HEAD_ROWS
from .limits import check_shape
from .preamble import late_start
from .request import ALL_SHEETS, Request
from .rows import trimmed
from .stacking import stack_runs
from .table import Cell, Question, Table


def read_workbook(data: bytes, name: str, request: Request) -> Table:
    """The named sheets, or else the first visible one that holds a table."""
    from python_calamine import SheetVisibleEnum

    book, archived = _open(data, name)
    sheets, wanted, notices = tuple(book.sheet_names), request.sheet, []
    if wanted is None or wanted == ALL_SHEETS:
        visible = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        counts = {each: _count_numbers(book, each, name) for each in visible or sheets}
        # The sheets of any weight: a cover page or a list of settings has few numbers.
        tables = [each for each in counts if 3 * counts[each] >= max(counts.values())]
        chosen = tables[: None if wanted else 1]
        if others := [each for each in counts if each not in chosen and counts[each]]:
            message = (
                f"Read: the sheet {', '.join(map(repr, chosen))}. {name} also has numbers in "
                f"{', '.join(map(repr, others))}: choose one of those, or several to be stacked."
            )
            notices.append(Notice("sheet_chosen", message))
    else:
        listed = wanted if isinstance(wanted, list | tuple) else [wanted]
        chosen = list(
            dict.fromkeys(_find_sheet(str(each), sheets, name) for each in listed or [""])
        )
    parts = [_read_sheet(book, each, name, request, archived.get(each, Sheet())) for each in chosen]
    table = stack_runs(name, parts, chosen, "sheet") if len(parts) > 1 else parts[0]
    sheet = ALL_SHEETS if len(parts) > 1 else chosen[0]
    return replace(table, notices=(*notices, *table.notices), sheets=sheets, sheet=sheet)


def workbook_head(data: bytes, name: str) -> list[list[Cell]]:
    """The first rows of the sheet that is named for dimensions or units, or else of the first."""
    book, _ = _open(data, name)
    named = [each for each in book.sheet_names if re.search("(?i)dimension|unit|variable", each)]
    sheet = _guarded(name, book.get_sheet_by_name, (named or book.sheet_names)[0])
    check_shape(name, 0, sheet.width)
    return [list(map(to_cell, row)) for row in sheet.to_python(nrows=HEAD_ROWS)]


def _open(data: bytes, name: str) -> tuple[Any, dict[str, Sheet]]:
    from python_calamine import CalamineWorkbook

    archived = check_archive(data, name) if data.startswith(b"PK") else {}
    book = _guarded(name, CalamineWorkbook.from_filelike, io.BytesIO(data))
    if not book.sheet_names:
        raise InputError(f"{name} has no sheets. Give a workbook that holds a table.")
    return book, archived


def _guarded(name: str, function: Any, *arguments: Any) -> Any:
    with refusing_damage(
        f"{name} cannot be opened as a workbook: it is damaged, has a password, or is of "
        "another kind. Save it again, without a password, or as CSV."
    ):
        return function(*arguments)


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


def _read_sheet(book: Any, sheet: str, name: str, request: Request, archived: Sheet) -> Table:
    found = _guarded(name, book.get_sheet_by_name, sheet)
    label = name if len(book.sheet_names) == 1 else f"{name} (sheet {sheet})"
    check_shape(label, max(found.height - HEAD_ROWS, 0), found.width)
    rows = _guarded(name, found.to_python)
    for row in rows:
        row[:] = map(to_cell, row)
    top, left = found.start or (0, 0)
    for (first, column), (last, _) in found.merged_cell_ranges or archived.merged:
        if first >= top and 0 <= column - left < found.width:
            _fill_merged(rows[first - top : last - top + 1], column - left)
    lines = enumerate(("\t".join(trimmed(row)) for row in rows), top + 1)
    start, unsaved = 1 if request.lines else late_start(lines), archived.unsaved
    try:
        table = read_from(start, Grid(label, lambda: enumerate(rows, top + 1)), request)
    except InputError as error:
        if not unsaved:
            raise
        raise InputError(f"{_unsaved_text(label, unsaved)} As it is: {error}") from None
    return _with_unsaved(table, unsaved, left) if unsaved else table


def _unsaved_text(name: str, unsaved: Counter[int]) -> str:
    columns = ", ".join(column_letters(each - 1) for each in sorted(unsaved)[:12])
    return (
        f"{name} has formulas without values in column {columns}, which read as empty. Open it "
        "in a spreadsheet and save it, so that they are computed."
    )


def _with_unsaved(table: Table, unsaved: Counter[int], left: int) -> Table:
    """A whole column of formulas stops the analysis. A few are gaps, or totals."""
    message = _unsaved_text(table.name, unsaved)
    places = [each - 1 - left for each, count in unsaved.items() if 2 * count > table.rows]
    cells = {
        as_text(row[i])
        for row in table.head[:50]
        for i in places
        if 0 <= i < len(row) and is_text(row[i])
    }
    names = tuple(c.name for c in table.columns if c.kind == "empty" and c.header in cells)
    if not names:
        return table.noting("formulas_unsaved", message)
    for name in names:
        choice = Choice(f"Leave {name} out", "roles", name, "ignored")
        table = table.asking(
            Question("formulas_unsaved", f"{name}: {message}", (choice,), "always", (name,))
        )
    return table


def _fill_merged(rows: list[list[Any]], column: int) -> None:
    """Give each of these rows the first one's cell, unless it is a name that spans header rows."""
    with_numbers = [any(map(is_number, row)) for row in rows[:4]]
    if rows and (with_numbers[0] or sum(with_numbers) > 1):
        for row in rows[1:]:
            row[column] = rows[0][column]

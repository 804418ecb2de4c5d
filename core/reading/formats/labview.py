"""LabVIEW measurement files (.lvm): tagged lines, and segments of rows under an X_Value line."""

from collections.abc import Iterator
from functools import partial

from ..headers import split_headers
from ..text import Text
from .announcement import Announced, header

_FIRST = "LabVIEW Measurement"
_END = "***End_of_Header***"


def read(text: Text) -> Announced | None:
    if not text.head[0].startswith(_FIRST):
        return None
    stated = next((line for line in text.head if line.startswith("Separator")), "")
    separator = "," if stated.startswith("Separator,") else "\t"
    tags = dict(line.split(separator)[:2] for line in text.head[:30] if separator in line)
    decimal = "," if tags.get("Decimal_Separator") == "," else "."
    rows, unit_lines = partial(_rows, text, separator), []
    for number, line in enumerate(text.head, 1):
        if line.startswith("Y_Unit_Label"):
            unit_lines.append(number)
        elif line.startswith("X_Value"):
            names = next(rows())[1]
            return Announced(
                "a LabVIEW file", names, number + 1, [number], unit_lines, rows, decimal=decimal
            )
    return None


def _rows(text: Text, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each segment's names, with its units, and then its rows."""
    tags: dict[str, list[str]] = {}
    in_header, width, has_x = True, 0, True
    for number, line in text.numbered():
        cells = line.split(separator)
        if cells[0] == "X_Value":
            has_x = tags.get("X_Columns", [""] * 2)[1:2] != ["No"]
            names = [_header(cells, i, tags) for i in range(len(cells))]
            in_header, width = False, len(cells)
            yield number, ["" if name == "Comment" else name for name in names[not has_x :]]
        elif in_header or cells[0] in ("Channels", _END):
            in_header = cells[0] != _END or not width
            tags[cells[0]] = cells
        else:
            yield number, (cells + [""] * (width - len(cells)))[not has_x :]


def _header(cells: list[str], place: int, tags: dict[str, list[str]]) -> str:
    """A tag's value stands over its channel. An X column's stands over the channel after it."""

    def tag(name: str, at: int) -> str:
        return "".join(tags.get(name, [])[at : at + 1])

    name = cells[place]
    if name == "X_Value":
        is_time = tag("X_Dimension", place + 1) == "Time"
        return header(name, tag("X_Unit_Label", place + 1) or "s" * is_time)
    return header(name, "" if split_headers([header(name)])[0].unit else tag("Y_Unit_Label", place))

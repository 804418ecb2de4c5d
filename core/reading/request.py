"""What the user says about how a file is to be read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from ..errors import InputError

# No workbook allows this character in the name of a sheet.
ALL_SHEETS = "*"
SHAPES = ("plain", "turned", "wide")
LAST_LINE = 100_000
_BY_COLUMN = {"logarithms": ("10", "e", "2"), "suffixes": ("units", "marks", "prefixes")}
_LINES = ("header_line", "unit_line", "data_line")


@dataclass(frozen=True)
class Request:
    """The reader's options, as in docs/files.md. Lines count from 1, and 0 says there is none."""

    sheet: str | Sequence[str] | None = None
    decimal: str | None = None
    encoding: str | None = None
    header_line: int | None = None
    unit_line: int | None = None
    data_line: int | None = None
    shape: str | None = None
    logarithms: Mapping[str, str] = field(default_factory=dict)
    suffixes: Mapping[str, str] = field(default_factory=dict)

    @property
    def lines(self) -> list[int]:
        """Those that are given."""
        return [line for name in _LINES if (line := getattr(self, name)) is not None]


READING = tuple(each.name for each in fields(Request))


def check_request(**given: Any) -> Request:
    given = {name: value for name, value in given.items() if value is not None}
    if given.get("decimal", ".") not in (".", ","):
        raise InputError(f"The decimal mark is {given['decimal']!r}. Make it '.' or ','.")
    if given.get("shape", SHAPES[0]) not in SHAPES:
        raise InputError(f"The shape is {given['shape']!r}. Give {', '.join(SHAPES)} or none.")
    for name in given.keys() & _LINES:
        text, first = str(given[name]), int(name == "data_line")
        if not (text.isdecimal() and len(text) < 9 and first <= int(text) <= LAST_LINE):
            raise InputError(
                f"The {name.replace('_', ' ')} is {text[:20]}. Give the number of a line, from 1 "
                f"to {LAST_LINE:,}{'' if first else ', or 0 if there is none'}."
            )
        given[name] = int(text)
    header, unit, data = (given.get(name, 0) for name in _LINES)
    if header == unit > 0 or 0 < data <= max(header, unit):
        raise InputError("The header and the units need a line each, above the first data line.")
    for name in given.keys() & _BY_COLUMN:
        if not isinstance(given[name], Mapping):
            raise InputError(f"The option {name} must be a dict from names to text.")
        given[name] = {str(column): str(value) for column, value in given[name].items()}
        for column, value in given[name].items():
            if value not in _BY_COLUMN[name]:
                allowed = " or ".join(_BY_COLUMN[name])
                raise InputError(f"The option {name} has '{value}' for {column}. Give {allowed}.")
    return Request(**given)

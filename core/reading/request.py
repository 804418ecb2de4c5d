"""What the user says about how a file is to be read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from ..errors import InputError
from .headers import clean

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
        given[name] = as_mapping(name, given[name] or None, allowed=_BY_COLUMN[name])
    return Request(**given)


def as_mapping(
    option: str, given: Any, bare: bool = False, allowed: Sequence[str] = ()
) -> dict[str, str]:
    """An option as texts by name. If any are `allowed`, each text must be one of those.

    With `bare`, a list of names is taken too, and each has the text "".
    """
    if given is None:
        return {}
    if bare and isinstance(given, str | list | tuple):
        given = dict.fromkeys([given] if isinstance(given, str) else map(str, given), "")
    if not isinstance(given, Mapping):
        raise InputError(f"The option {option} must be a dict from names to text.")
    texts = {clean(str(k)): "" if v is None else str(v).strip() for k, v in given.items()}
    for name, text in texts.items():
        if allowed and text not in allowed:
            choices = " or ".join(allowed)
            raise InputError(f"The option {option} has '{text}' for {name}. Give {choices}.")
    return texts

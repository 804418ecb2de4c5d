"""What a format's own header says about the rows under it."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile

from ..headers import clean
from ..rows import Numbered
from ..text import Text


@dataclass(frozen=True)
class Announced:
    """`start` is the first line of the data, under the `header_lines` and any `unit_lines`.

    rows: where they are no ordinary text; else `delimiter` parts them, or one that is found.
    verbatim: no part of a name is a unit, unless it stands in square brackets.
    """

    kind: str
    headers: Sequence[str]
    start: int
    header_lines: Collection[int]
    unit_lines: Collection[int] = ()
    rows: Callable[[], Iterator[Numbered]] | None = None
    delimiter: str | None = None
    decimal: str | None = None
    verbatim: bool = False


def header(name: str, unit: str = "") -> str:
    return clean(f"{name} [{unit.strip()}]" if unit.strip() else name)


def comments(text: Text, marks: str | tuple[str, ...]) -> list[str]:
    """The lines at the top that start with a mark, or are blank."""
    lines: Iterable[str] = (line for _, line in text.numbered())
    return list(takewhile(lambda line: line.startswith(marks) or not line.strip(), lines))

"""The lines of a text in UTF-8."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from ..errors import InputError
from .layout import HEAD_ROWS
from .limits import MAX_COLUMNS

LONGEST_LINE = 1_000_000


@dataclass(frozen=True)
class Text:
    name: str
    data: bytes

    @cached_property
    def head(self) -> list[str]:
        """The first lines, without their ends."""
        return [line.rstrip("\r\n") for line in islice(self.lines(), HEAD_ROWS)]

    def lines(self, first: int = 1) -> Iterator[str]:
        return islice(self._all_lines(), first - 1, None)

    def numbered(self, first: int = 1) -> Iterator[tuple[int, str]]:
        """The lines from `first` on, each with its number and without its end."""
        return enumerate((line.rstrip("\r\n") for line in self.lines(first)), first)

    def offset(self, line: int) -> int:
        """The number of bytes above a line."""
        return sum(len(each.encode()) for each in islice(self.lines(), line - 1))

    def blank_above(self, line: int) -> "Text":
        """The same text, with the lines above this one left empty."""
        return Text(self.name, b"\r\n" * (line - 1) + self.data[self.offset(line) :])

    def _all_lines(self) -> Iterator[str]:
        stream = io.TextIOWrapper(io.BytesIO(self.data), encoding="utf-8", newline="")
        while line := stream.readline(LONGEST_LINE):
            if len(line) == LONGEST_LINE:
                raise InputError(
                    f"{self.name} has a line of over {LONGEST_LINE:,} characters. Give a table "
                    f"with one row on each line, and at most {MAX_COLUMNS} columns."
                )
            yield line

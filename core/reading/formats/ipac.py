"""IPAC tables: names, types, units and null values between bars, over rows without bars."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise, takewhile

from ..rows import Numbered
from ..text import Text
from .announcement import Announced, comments, header


def read(text: Text) -> Announced | None:
    first = len(comments(text, "\\")) + 1
    lines = text.head[first - 1 : first + 4]
    barred = list(takewhile(lambda line: line.startswith("|"), lines))
    if (
        not 0 < len(barred) < len(lines)
        or not lines[len(barred)].startswith(" ")
        or "|" in lines[len(barred)]
    ):
        return None
    bars = [i for i, character in enumerate(barred[0]) if character == "|"]
    names, _, units, nulls = (_cells(line, bars) for line in [*barred, "", "", ""][:4])
    row = lines[len(barred)]
    if not names or any(row[i : i + 1].strip() for i in bars):
        return None
    headers = [header(name.strip("-"), unit) for name, unit in zip(names, units, strict=True)]
    start = first + len(barred)
    rows = partial(_rows, text, start, bars, nulls)
    used = range(first, start)
    return Announced("an IPAC table", headers, start, used, unit_lines=used[2:3], rows=rows)


def _cells(line: str, bars: list[int]) -> list[str]:
    """A value that runs under the next bar is kept whole."""
    return [line[left + 1 : right + 1].strip(" |") for left, right in pairwise(bars)]


def _rows(text: Text, start: int, bars: list[int], nulls: list[str]) -> Iterator[Numbered]:
    for number, line in text.numbered(start):
        cells = zip(_cells(line, bars), nulls, strict=True)
        yield number, ["NA" if null and cell == null else cell for cell, null in cells]

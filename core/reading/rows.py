"""What a row of cells looks like: data, a header, a comment or a total."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from .cells import as_text, is_blank, is_gap, is_number, is_text
from .table import Cell

COMMENT = re.compile(r"\s*(?:#+|//|%+|!|;)\s*")
SUMMARY = (
    r"(?i)^\s*(?:(?:grand |sub)?totals?|sum|summe|gesamt|mean|average|avg|median|mittel(?:wert)?"
    r"|moyenne|promedio|min(?:imum)?|max(?:imum)?|sd|std|sem|variance|count|σ"
    r"|st(?:d|andard)?\.? ?(?:dev(?:iation)?|error))(?: values?)?[.:]?\s*$"
)
_SUMMARY = re.compile(SUMMARY)

Row = Sequence[Cell]
# A row with the number of the line on which it starts.
Numbered = tuple[int, Row]


def cells_at(row: Row, columns: Iterable[int]) -> list[Cell]:
    return [row[i] if i < len(row) else "" for i in columns]


def trimmed(row: Row) -> tuple[str, ...]:
    cells = [as_text(cell) for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return tuple(cells)


def quoted(row: Row) -> str:
    """The row for a message."""
    return "'" + " ".join(cell[:60] for cell in trimmed(row) if cell)[:60] + "'"


def is_empty(row: Row) -> bool:
    return all(map(is_blank, row))


def is_comment(row: Row) -> bool:
    first = row[0] if row else ""
    return isinstance(first, str) and bool(COMMENT.match(first)) and not is_gap(first)


def is_rule(row: Row) -> bool:
    return all(re.fullmatch(r"[-=_:+#*~ ]{2,}|", as_text(cell)) for cell in row)


def is_summary(row: Row, columns: Iterable[int]) -> bool:
    """Whether one of these cells says Total, Mean or the like."""
    return any(isinstance(cell, str) and _SUMMARY.match(cell) for cell in cells_at(row, columns))


def is_header(row: Row, numeric: Sequence[int]) -> bool:
    cells = cells_at(row, numeric)
    return 2 * sum(map(is_text, cells)) > len(cells)


def is_data(row: Row, numeric: Sequence[int]) -> bool:
    cells = cells_at(row, numeric)
    numbers, texts = [cell for cell in cells if is_number(cell)], sum(map(is_text, cells))
    if is_comment(row) and (0 in numeric or 2 * len(numbers) <= len(cells)):
        return False
    if texts and all(re.match(r"1$|(?:1[eE]|10\^)[^a-zA-Z]*[a-zA-Z]", as_text(n)) for n in numbers):
        return False  # A unit row, with 1 for dimensionless.
    return len(numbers) > texts


def holds_values(row: Row) -> bool:
    """Whether a line that is no data states a number or a unit."""
    text = " ".join(cell[:200] for cell in trimmed(row)[:40])
    stated = r"[=:] ?[-+]?\.?\d|\d ?(?:[a-zA-Zµμ°%]{1,3}\b|[°%])|\[[^\[\]]+\]|(?i:\bunits?\b)|\w/\w"
    return any(map(is_number, row[:40])) or bool(re.search(stated, text))


def evenness(rows: list[list[str]]) -> float:
    """How well a way of parting lines gives rows of equal length, full of numbers."""
    wide = [row for row in rows if len(row) > 1]
    if not wide:
        return 0.0
    cells = [cell for row in wide for cell in row[:40] if not is_gap(cell)]
    numbers = sum(map(is_number, cells)) / max(len(cells), 1)
    steady = Counter(map(len, wide)).most_common(1)[0][1] / len(wide)
    return (len(wide) / len(rows)) * (1 + steady) * (0.25 + numbers)

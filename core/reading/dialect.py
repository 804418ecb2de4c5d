"""What parts the cells of a text file: a delimiter, or spaces."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

from ..errors import InputError
from .cells import is_gap, is_number, is_text
from .layout import COMMENT

ALIGNED = " "
_DELIMITERS = "\t;,|"
_WORD = re.compile(r'"[^"]*"|\S+')
_PHRASE = re.compile(r'"[^"]*"|\S+(?: \S+)*')
# A word with the bracketed unit that follows it: "mu [mPa s]", "k (W/(m K))".
_BRACKETS = r"(?:\[[^\[\]]*\]|\((?:[^()]|\([^()]*\))*\))"
_HEADED = re.compile(rf'"[^"]*"|(?:{_BRACKETS}|\S)(?:\s*{_BRACKETS}|\S)*')
_BRACKETED = re.compile(rf"(?:{_BRACKETS}|\S)+")


def find_delimiter(lines: Sequence[str]) -> str:
    """The one that gives rows of equal length, full of numbers."""
    lines = [line for line in lines if line.strip()]
    body = [line for line in lines if not COMMENT.match(line) or line[0] == ";"] or lines
    sample = [line[:20_000] for line in body[len(body) // 2 :][:8] + body[-4:]]
    scores = {each: _score([_cells(line, each) for line in sample]) for each in _DELIMITERS}
    # Spaces also stand inside cells and after commas, so they must win clearly.
    scores[ALIGNED] = 0.7 * _score([_WORD.findall(line) for line in sample])
    for each in "\t;":
        if _parts_header_and_rows(each, lines, sample):
            scores[each] *= 4  # Commas can pass for the delimiter when they mark decimals.
    best = max(scores, key=lambda each: scores[each])
    words = [line for line in lines if not is_number(line.strip())]
    if best == "," and len(words) == 1 and words[0] == lines[0] and "," not in lines[0]:
        return ";"  # One column, with decimal commas.
    return best if scores[best] else "\t"


def _parts_header_and_rows(delimiter: str, lines: Sequence[str], sample: Sequence[str]) -> bool:
    counts = Counter(len(_cells(line, delimiter)) for line in sample)
    if not counts:
        return False
    width, rows = counts.most_common(1)[0]
    first = (_cells(line[:20_000], delimiter) for line in lines[:50] if delimiter in line)
    return 2 * rows > len(sample) and any(
        len(cells) == width
        and sum(map(is_text, cells)) > max(1, width / 2)
        and not any(map(is_number, cells))
        and not any("," in cell[-1:] for cell in cells)
        for cells in first
    )


def _cells(line: str, delimiter: str) -> list[str]:
    if '"' not in line:
        return line.rstrip("\r\n").split(delimiter)
    return next(csv.reader([line.rstrip("\r\n")], delimiter=delimiter, skipinitialspace=True), [])


def _score(rows: list[list[str]]) -> float:
    wide = [row for row in rows if len(row) > 1]
    if not wide:
        return 0.0
    cells = [cell for row in wide for cell in row[:40] if not is_gap(cell)]
    numbers = sum(map(is_number, cells)) / max(len(cells), 1)
    steady = Counter(map(len, wide)).most_common(1)[0][1] / len(wide)
    return (len(wide) / len(rows)) * (1 + steady) * (0.25 + numbers)


def delimited_rows(
    lines: Iterable[str], delimiter: str, name: str, lines_before: Callable[[], int] = int
) -> Iterator[list[str]]:
    """`lines_before` counts the lines of the file above these, for a message."""
    # A quote in a comment must not open a cell.
    safe = (
        line.replace('"', "'") if line[0] == "#" and line.count('"') % 2 else line for line in lines
    )
    reader = csv.reader(safe, delimiter=delimiter, skipinitialspace=True)
    line = 0
    try:
        for row in reader:
            if reader.line_num > line + 1 and any(_holds_rows(cell, delimiter) for cell in row):
                raise csv.Error
            line = reader.line_num
            yield row
    except csv.Error:
        raise InputError(
            f"Line {lines_before() + line + 1} of {name} opens a quote that is not closed, or has "
            "an enormous cell. Correct that line."
        ) from None


def _holds_rows(cell: str, delimiter: str) -> bool:
    lines = cell.splitlines()[1:]
    return any(sum(map(is_number, line.split(delimiter))) > 1 for line in lines)


def aligned_rows(lines: Iterable[str], head: Sequence[str], name: str) -> Iterator[list[str]]:
    """Rows of text in columns. A row with blank cells is placed by the full rows around it."""
    body = [line.expandtabs() for line in head if line.strip() and not COMMENT.match(line)]
    body = [line for line in body if any(map(is_number, line.split()))] or body
    pattern = max((_WORD, _PHRASE), key=lambda each: _fit(body[-20:], each))
    counts = Counter(len(pattern.findall(line)) for line in body[-200:])
    width = max(counts, key=lambda count: (counts[count] > len(body[-200:]) / 5, count), default=1)
    full = [[m.span() for m in pattern.finditer(line)] for line in body[-200:]]
    full = [spans for spans in full if len(spans) == width]
    extents = [
        (min(s[i][0] for s in full), max(s[i][1] for s in full)) for i in range(width * bool(full))
    ]
    is_padded = any("  " in line for line in body)
    firsts = [line.split()[0].strip('"') for line in body[-5:]]
    numbered = not any(map(is_number, firsts)) or (
        all(map(str.isdecimal, firsts)) and len(set(firsts)) == len(firsts)
    )
    for number, line in enumerate(lines, 1):
        cells = line.split() if pattern is _WORD and '"' not in line else pattern.findall(line)
        if not cells or (len(cells) == width and is_number(cells[-1]) and is_number(cells[0])):
            yield cells
        elif 2 * sum(map(is_number, cells)) < len(cells) or COMMENT.match(line):
            yield _text_cells(line, width, numbered)
        elif len(cells) < width:
            found = list(pattern.finditer(line.expandtabs()))
            placed = _placed(found, extents) if is_padded else None
            if placed is None and all(is_number(cell) or is_gap(cell) for cell in cells):
                raise InputError(
                    f"Line {number} of {name} has {len(cells)} values where other lines have "
                    f"{width}, and does not show which are missing. Write NA in each gap."
                )
            yield placed or [line.strip()]
        else:
            yield [cell.strip('"') for cell in cells]


def _fit(lines: list[str], pattern: re.Pattern[str]) -> float:
    return _score([pattern.findall(line) for line in lines])


def _text_cells(line: str, width: int, numbered: bool) -> list[str]:
    """A header in as many cells as the data has, if some way of parting it gives that."""
    marker = COMMENT.match(line)
    text = line[marker.end() :] if marker else line
    patterns = [_PHRASE, _HEADED]
    if not re.search(r"(?:^|\s)[^\s\[(]+ [\[(]", text):  # "U [m/s]" is not two cells.
        patterns += [_BRACKETED, _WORD]
    ways = [[cell.strip('"') for cell in each.findall(text[:20_000])] for each in patterns]
    for cells in ways:
        if len(cells) == width:
            return ["# " + cells[0], *cells[1:]] if marker else cells
    # The first column has no name, or is called "#".
    if numbered:
        return next((["", *cells] for cells in ways if len(cells) == width - 1), [line.strip()])
    return [line.strip()]


def _placed(found: list[re.Match[str]], extents: list[tuple[int, int]]) -> list[str] | None:
    if any(left[1] > right[0] for left, right in pairwise(extents)):
        return None
    cells = [""] * len(extents)
    for match in found:
        under = [i for i, (a, b) in enumerate(extents) if match.start() < b and a < match.end()]
        if len(under) != 1 or cells[under[0]]:
            return None
        cells[under[0]] = match[0]
    return cells

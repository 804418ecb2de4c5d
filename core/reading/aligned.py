"""Text in columns that spaces part."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise

from ..errors import InputError
from .cells import is_gap, is_number
from .rows import COMMENT, evenness

# A number in a fixed width may touch the minus sign of the next.
_BEFORE_MINUS = r"[-+]?\d{0,20}\.\d{1,30}(?:[eEdD][-+]\d{1,3})%s(?=-\d{0,20}\.\d)"
WORD = re.compile(rf'"[^"]*+"|{_BEFORE_MINUS % ""}|\S+')
_TOUCHING = re.compile(rf'"[^"]*+"|{_BEFORE_MINUS % "?"}|\S+')
_PHRASE = re.compile(r'"[^"]*+"|\S+(?: \S+)*')
# A word with the bracketed unit that follows it: "mu [mPa s]", "k (W/(m K))".
_BRACKETS = r"(?:\[[^\[\]]*+\]|\((?:[^()]|\([^()]*+\))*+\))"
_HEADED = re.compile(rf'"[^"]*+"|(?:{_BRACKETS}|\S)(?:\s*+{_BRACKETS}|\S)*')
_BRACKETED = re.compile(rf"(?:{_BRACKETS}|\S)+")
# Where a long name ends though only one space follows: after its unit, or COMSOL's "@ t=0.1".
_NAME_END = re.compile(r"([)\]]|=[-+.\w]{1,30}) (?=[^\W\d])")
_LONGEST_HEADER = 20_000


def aligned_rows(
    lines: Iterable[str], head: Sequence[str], name: str
) -> Iterator[tuple[int, list[str]]]:
    """Each row with its line. A row with blank cells is placed by the full rows around it."""
    body = [line.expandtabs() for line in head if line.strip() and not COMMENT.match(line)]
    body = ([line for line in body if any(map(is_number, line.split()))] or body)[-200:]
    pattern = max((WORD, _PHRASE), key=lambda each: evenness([*map(each.findall, body[-20:])]))
    if pattern is WORD and body and _names_touching(head, body[-1]):
        pattern = _TOUCHING
    counts = Counter(len(pattern.findall(line)) for line in body)
    width = max(counts, key=lambda count: (counts[count] > len(body) / 5, count), default=1)
    full = [[m.span() for m in pattern.finditer(line)] for line in body]
    full = [spans for spans in full if len(spans) == width]
    extents = [
        (min(s[i][0] for s in full), max(s[i][1] for s in full)) for i in range(width * bool(full))
    ]
    is_padded = any("  " in line for line in body)
    firsts = [line.split()[0].strip('"') for line in body[-5:]]
    numbered = not any(map(is_number, firsts)) or (
        all(map(str.isdecimal, firsts)) and len(set(firsts)) == len(firsts)
    )
    # The width of the rows under the last header, which may be that of another table.
    present = width
    for number, (line, following) in enumerate(pairwise(chain(lines, [""])), 1):
        cells = line.split() if pattern is WORD and '"' not in line else pattern.findall(line)
        if len(cells) < present and len(parted := _TOUCHING.findall(line)) == present:
            cells = parted
        if not cells or (len(cells) == present and is_number(cells[-1]) and is_number(cells[0])):
            yield number, cells
        elif 2 * sum(map(is_number, cells)) < len(cells) or COMMENT.match(line):
            cells = _text_cells(line, width, numbered)
            if len(cells) == width:
                present = width
            elif len(other := _other_header(line, following, width)) > 1:
                cells, present = other, len(other)
            yield number, cells
        elif len(cells) < present:
            found = list(pattern.finditer(line.expandtabs()))
            placed = _placed(found, extents) if is_padded else None
            if placed is None and all(is_number(cell) or is_gap(cell) for cell in cells):
                raise InputError(
                    f"Line {number} of {name} has {len(cells)} values where other lines have "
                    f"{present}, and does not show which are missing. Write NA in each gap."
                )
            yield number, placed or [line.strip()]
        else:
            yield number, [cell.strip('"') for cell in cells]


def header_ways(text: str) -> Iterator[list[str]]:
    """The ways to part a header, the likeliest first."""
    text = text[:_LONGEST_HEADER].strip()
    ways = [(_PHRASE, text), (_HEADED, text), (_PHRASE, _NAME_END.sub(r"\1  ", text))]
    if not re.search(r"(?<!\S)[^\s\[(]++ [\[(]", text):  # "U [m/s]" is not two cells.
        ways += [(_BRACKETED, text), (WORD, text)]
    if "|" in text:
        yield [cell.strip() for cell in text.strip("|").split("|")]
    for pattern, each in ways:
        yield [cell.strip('"') for cell in pattern.findall(each)]
    if "," in text:
        yield [cell.strip(' "') for cell in text.split(",")]


def _names_touching(head: Sequence[str], row: str) -> bool:
    """Whether the header has a name for each number of a row in which some touch."""
    width = len(_TOUCHING.findall(row))
    texts = (line for line in head[:50] if not any(map(is_number, line.split()[:50])))
    return width > len(WORD.findall(row)) and any(
        len(_text_cells(line, width, False)) == width for line in texts
    )


def _text_cells(line: str, width: int, numbered: bool) -> list[str]:
    """A header in as many cells as the data has, if some way of parting it gives that."""
    marker = COMMENT.match(line)
    text = re.sub(
        r"(?i)^(?:units|columns|fields|variables) ?[:=]", "", line[marker.end() if marker else 0 :]
    )
    ways = list(header_ways(text))
    if labelled := re.match(r"\s*[^\W\d]+ ?:\s(.+)", text):  # "Data:  y  x"
        ways += [cells for cells in header_ways(labelled[1]) if len(cells) == width > 1]
    for cells in ways:
        if len(cells) == width > 0:
            return ["# " + cells[0], *cells[1:]] if marker else cells
    # The first column has no name, or is called "#".
    if numbered:
        return next((["", *cells] for cells in ways if len(cells) == width - 1), [line.strip()])
    return [line.strip()]


def _other_header(line: str, following: str, width: int) -> list[str]:
    """The line's cells, if it heads a row of numbers of another width."""
    below = following.split()
    if len(below) in (0, width) or not all(map(is_number, below[1:])):
        return []
    cells = _text_cells(line, len(below), False)
    has_units = any(cell.endswith((")", "]")) for cell in cells)
    return cells if len(cells) == len(below) and (has_units or not COMMENT.match(line)) else []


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

"""What parts the cells of a text file: a delimiter, or spaces."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from ..errors import InputError
from .aligned import WORD
from .cells import is_number, is_text
from .limits import MAX_CELL
from .rows import COMMENT, evenness

ALIGNED = " "
_DELIMITERS = "\t;,|"
_LONG = re.compile(r'"[^"]{200,}+"|[^\t;,|"]{200,}+')


def find_delimiter(lines: Sequence[str]) -> str:
    """The one that gives rows of equal length, full of numbers."""
    lines = [_shortened(line) for line in lines if line.strip()]
    body = [line for line in lines if not COMMENT.match(line) or line[0] == ";"] or lines
    sample = body[len(body) // 2 :][:8] + body[-4:]
    scores = {each: evenness([_cells(line, each) for line in sample]) for each in _DELIMITERS}
    # Spaces also stand inside cells and after commas, so they must win clearly.
    scores[ALIGNED] = 0.7 * evenness([WORD.findall(line) for line in sample])
    for each in "\t;":
        if _parts_header_and_rows(each, lines, sample):
            scores[each] *= 4  # Commas can pass for the delimiter when they mark decimals.
    best = max(scores, key=lambda each: scores[each])
    words = [line for line in lines if not is_number(line.strip())]
    if best == "," and len(words) == 1 and words[0] == lines[0] and "," not in lines[0]:
        return ";"  # One column, with decimal commas.
    return best if scores[best] else "\t"


def _shortened(line: str) -> str:
    """Without the bulk of a long cell, so that the cells after it count too."""
    return _LONG.sub(lambda cell: "x" if cell[0][0] == '"' else cell[0][:200], line)[:20_000]


def _parts_header_and_rows(delimiter: str, lines: Sequence[str], sample: Sequence[str]) -> bool:
    counts = Counter(len(_cells(line, delimiter)) for line in sample)
    if not counts:
        return False
    width, rows = counts.most_common(1)[0]
    first = (_cells(line, delimiter) for line in lines[:50] if delimiter in line)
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


def delimited_rows(
    lines: Iterable[str], delimiter: str, name: str, first: int = 1
) -> Iterator[tuple[int, list[str]]]:
    """Each row with the number of its line, which is `first` for the first."""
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
            yield first + line, row
            line = reader.line_num
    except csv.Error:
        raise InputError(
            f"Line {first + line} of {name} opens a quote that is not closed, or has a cell of "
            f"over {MAX_CELL:,} characters, which is the limit. Correct that line."
        ) from None


def _holds_rows(cell: str, delimiter: str) -> bool:
    lines = cell.splitlines()[1:]
    return any(sum(map(is_number, line.split(delimiter))) > 1 for line in lines)

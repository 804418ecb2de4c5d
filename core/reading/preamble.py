"""A table that starts under more lines of text than the search for a header takes in."""

import re
from collections.abc import Iterable
from itertools import islice

from .cells import PLAIN
from .layout import HEAD_ROWS
from .request import LAST_LINE
from .rows import COMMENT

# So many lines of numbers in a row are a table. So many above it are searched for its header.
_ROWS, _HEADING = 5, 30
# A row of a table with few plain numbers: it starts with a digit, or has one and three cells.
_ANY_ROW = re.compile(r"\s*\d|(?=.*\d)(?:.*?(?:[,;|\t]|\S  +\S)){2}")


def late_start(lines: Iterable[tuple[int, str]]) -> int:
    """The line from which to look for the header: 1, unless the first table starts far down."""
    rows, run, above = 0, 0, 0
    for number, line in islice(lines, LAST_LINE):
        words = re.findall(r'[^\s,;|"]+', line[:2000])
        numbers = sum(bool(PLAIN.fullmatch(word)) for word in words)
        is_prose = "=" in line or COMMENT.match(line)
        rows += bool(not is_prose and _ANY_ROW.match(line[:200]))
        if not is_prose and numbers > 1 and 3 * numbers >= len(words):
            run += 1
        elif words:
            run, above = 0, number
        if run == _ROWS and above > HEAD_ROWS - _HEADING:
            return above - _HEADING
        if run == _ROWS or rows > HEAD_ROWS / 2:
            break
    return 1

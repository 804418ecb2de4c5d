"""COMSOL's exports: a last comment names the columns, and another gives the coordinates' unit."""

import csv
import re

from ..aligned import header_ways
from ..text import Text
from .announcement import Announced, comments, header

_LENGTH = re.compile(r"% Length unit[:,]\s*+(\S+)")
_COORDINATES = frozenset("xyzrXYZR")
# An expression, its unit, and the parameters of its solution: "T (K) @ t=0.1, w=2".
_EXPRESSION = re.compile(r"\S++(?: \(\S*\))?(?: @ [^\s,]++(?:, [^\s,]++)*+)?")


def read(text: Text) -> Announced | None:
    if not re.match(r"% Model[:,]", text.head[0]):
        return None
    top = comments(text, "%")
    last = max(n for n, line in enumerate(top, 1) if line.strip())
    line, first = top[last - 1][1:20_000].strip(), next(text.lines(len(top) + 1), "")
    delimiter = next((each for each in ";," if each in first), " ")
    width = len(first.split(delimiter.strip() or None))
    ways = [*header_ways(line), _EXPRESSION.findall(line)]
    if delimiter != " ":
        ways = [next(csv.reader([line], delimiter=delimiter), [])]
    if not (names := next((cells for cells in ways if len(cells) == width), None)):
        return None
    stated = {n: match[1] for n, each in enumerate(top, 1) if (match := _LENGTH.match(each))}
    unit = stated[max(stated)] if stated else ""
    headers = [
        header(name, unit * (name in _COORDINATES and i < 3)) for i, name in enumerate(names)
    ]
    return Announced("a COMSOL export", headers, len(top) + 1, [last], stated, delimiter=delimiter)

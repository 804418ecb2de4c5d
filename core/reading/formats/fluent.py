"""Ansys Fluent's report files and XY plots, which give their names in a Scheme list."""

import re
from collections.abc import Iterator
from functools import partial

from ..rows import Numbered
from ..text import Text
from .announcement import Announced, header

_NAMES = re.compile(r'\((labels )?((?:"[^"]*+" *+){2,})\) *')
_CURVE = re.compile(r'\(\(xy/key/label "([^"]*)"')


def read(text: Text) -> Announced | None:
    for number, line in enumerate(text.head[:4], 1):
        if match := _NAMES.fullmatch(line):
            names = [header(name) for name in re.findall(r'"([^"]*)"', match[2])]
            if not match[1]:
                return Announced("a Fluent report", names, number + 1, [number], delimiter=" ")
            rows = partial(_curves, text, number + 1)
            return Announced("a Fluent plot", ["curve", *names], number + 1, [number], rows=rows)
    return None


def _curves(text: Text, start: int) -> Iterator[Numbered]:
    label = ""
    for number, line in text.numbered(start):
        if match := _CURVE.match(line):
            label = match[1]
        elif cells := line.strip().removesuffix(")").split():
            yield number, [label, *cells]

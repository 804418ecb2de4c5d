"""The published correlations: one row of correlations.csv for each, and its library's function."""

import csv
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path

import numpy as np

from ..base.arrays import Floats
from ..errors import InputError
from ..preparation.arithmetic import evaluate
from ..preparation.expression import FUNCTIONS, Node, parse_expression
from .ranges import in_range


@dataclass(frozen=True)
class Entry:
    """The number `gives` is the library's `function` of the `arguments`, within the `range`.

    example: values of its numbers, from the function's documentation.
    """

    name: str
    geometry: str
    gives: str
    function: str
    arguments: str
    range: str
    example: str
    citation: str

    @property
    def takes(self) -> list[str]:
        """The numbers in its arguments and its range."""
        return _words(f"{self.arguments} {self.range}")

    def values(self, numbers: Mapping[str, Floats], rows: int) -> Floats:
        """(rows,) the number that it gives; NaN outside its range."""
        library, name = self.function.split(".")
        function = getattr(import_module(library), name)
        arguments = [evaluate(parsed(each), numbers, rows) for each in self.arguments.split(";")]
        inside = in_range(self.range, numbers, rows) & (np.array(arguments) >= 0).all(axis=0)
        values = np.full(rows, np.nan)
        values[inside] = list(map(function, *(each[inside].tolist() for each in arguments)))
        return values


@cache
def entries() -> tuple[Entry, ...]:
    with Path(__file__).with_name("correlations.csv").open(encoding="utf-8", newline="") as file:
        return tuple(Entry(**row) for row in csv.DictReader(file))


@cache
def parsed(text: str) -> Node:
    """An expression of the catalogue, in which every word is a name."""
    return parse_expression(text, _words(text))


def _words(text: str) -> list[str]:
    words = dict.fromkeys(re.findall(r"\b[A-Za-z]\w*", text))
    return [each for each in words if each not in (*FUNCTIONS, "pi", "and")]


def called(text: str, columns: tuple[str, ...]) -> list[Entry]:
    """The entries whose name has every word of the text; none if the text is a formula."""
    start = re.match(r"[^\W\d_]{5,}\b", text)
    if not start or re.search(r"[=*/+^]", text) or any(start[0] in each for each in columns):
        return []
    found = [each for each in entries() if _spelling(text) <= _spelling(each.name)]
    if not found and text[0].isupper():
        known = ", ".join(each.name for each in entries())
        raise InputError(f"No correlation is called '{text}'. Type its formula, or one of {known}.")
    return found


def _spelling(name: str) -> set[str]:
    return set(re.findall(r"\w+", name.casefold())) - {"and"}

"""Telling a dimension matrix, or a list of units, from a table of measurements."""

import re
from collections.abc import Iterable
from itertools import zip_longest

from .cells import as_text, is_number
from .headers import bare_unit
from .rows import is_empty
from .table import Table

LABELS = {
    spelling: label
    for label, spellings in {
        "mass": "mass|m|kg|masse",
        "length": "length|l|metre|meter|länge",
        "time": "time|t|s|second|zeit",
        "temperature": "temperature|temp|θ|theta|th|k|kelvin|temperatur",
        "current": "current|i|a|electric current|ampere",
        "amount": "amount|n|mol|mole|substance|amount of substance",
        "luminous": "luminous|j|cd|luminous intensity|luminosity|candela",
    }.items()
    for spelling in spellings.split("|")
}
UNIT_HEADER = re.compile(r"(?:si[ _])?units?|einheit|unité|unidad|uom", re.IGNORECASE)
_SMALL_POWER = re.compile(r"[-+−]?\d?(?:[.,](?:0+|50*|25|75|3{2,}|6+7)|/\d)?")


def label_word(label: str) -> str:
    """ "Mass" of "Mass [kg]", and "M" of "[M]"."""
    return bare_unit(re.sub(r"(?<=\w)\s*[\[(].*[\])]$", "", label))


def is_listing(table: Table, others: Iterable[Table]) -> bool:
    """Whether it gives small powers of base dimensions, or units, for the others' columns."""
    rows = [[as_text(cell) for cell in row] for row in table.head if not is_empty(row)]
    numbers = {cell for row in rows for cell in row if is_number(cell)}
    if numbers <= {"1"} and any(UNIT_HEADER.fullmatch(cell) for row in rows for cell in row):
        return True
    if not all(map(_SMALL_POWER.fullmatch, numbers)):
        return False
    # One row or column has the labels, and the variables' names run across it.
    names = {c.name.casefold() for each in others if each is not table for c in each.columns}
    columns = [list(column) for column in zip_longest(*rows, fillvalue="")]
    return any(
        any(map(_are_labels, lines))
        and any(len(names.intersection(map(str.casefold, each))) > 1 for each in across)
        for lines, across in ((rows, columns), (columns, rows))
    )


def _are_labels(cells: list[str]) -> bool:
    words = [label_word(cell).casefold() for cell in cells if cell]
    known = {word for word in words if word in LABELS}
    return 2 * len(known) >= len(words) > 1 and not any(map(is_number, words))

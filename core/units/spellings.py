"""The tables of units from the trades and from other languages.

trades.csv gives spellings with Pint's definition; the first spelling is the one that is shown.
languages.csv gives each spelling as word=symbol. In both, a question mark says that the letters
often mean something else, so that the rest of the unit or the column's name must bear them out.
"""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Spelling:
    """`symbol` is what `word` is shown as. A translation has no `definition` of its own."""

    word: str
    symbol: str
    doubtful: bool
    definition: str = ""
    note: str = ""


def trades() -> Iterator[Spelling]:
    for row in _rows("trades.csv"):
        words = row["spellings"].split()
        for word in words:
            yield Spelling(
                word.rstrip("?"), words[0], word.endswith("?"), row["definition"], row["note"]
            )


def translations() -> Iterator[Spelling]:
    for row in _rows("languages.csv"):
        for pair in row["spellings"].split():
            word, _, symbol = pair.partition("=")
            yield Spelling(word, symbol.rstrip("?"), symbol.endswith("?"))


def _rows(name: str) -> list[dict[str, str]]:
    with Path(__file__).with_name(name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))

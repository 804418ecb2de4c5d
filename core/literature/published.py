"""A published correlation on a table's rows, with its numbers formed by its own definitions.

definitions.toml says how. A table may allow several ways, as when it has two diameters.
"""

import re
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import sympy as sp

from ..base.arrays import Floats
from ..base.sample import Sample, Variable
from ..formula.own import as_expression
from ..formula.printing import TextPrinter
from ..law.record import LawRecord
from ..names.kinds import KINDS, kinds_of, powers_of
from ..preparation.arithmetic import evaluate
from .catalogue import Entry, parsed

# For each word its column or its definition, which names only earlier words.
Meanings = dict[str, Variable | str]
# Among dozens of inputs of few kinds, further ways would agree only by chance.
_MOST_WAYS = 8


@dataclass(frozen=True, eq=False)
class Way:
    """One way to form an entry's numbers from the columns."""

    entry: Entry
    meanings: Meanings

    def outputs(self, sample: Sample) -> Floats:
        """(rows,) in SI; NaN outside the range, and where the output cannot be solved for."""
        once, twice = self._numbers(sample, 1.0), self._numbers(sample, 2.0)
        if not all(np.array_equal(once[n], twice[n], equal_nan=True) for n in self.entry.takes):
            return np.full(len(sample.y), np.nan)
        ratio = self.entry.values(once, len(sample.y)) / once[self.entry.gives]
        growth = twice[self.entry.gives] / once[self.entry.gives]
        return np.select(
            [np.isclose(growth, 2), np.isclose(growth, 0.5)], [ratio, 1 / ratio], np.nan
        )

    def _numbers(self, sample: Sample, output: float) -> dict[str, Floats]:
        """The value of each word, if every row had this output."""
        rows, values = len(sample.y), dict[str, Floats]()
        columns = dict(zip(sample.names, sample.x.T, strict=True))
        columns[sample.output.name] = np.full(rows, output)
        for word, meaning in self.meanings.items():
            if isinstance(meaning, str):
                values[word] = evaluate(parsed(meaning.partition("#")[0]), values, rows)
            else:
                values[word] = columns[meaning.name]
        return values

    def definitions(self) -> list[str]:
        """Its numbers in the table's variables, such as "Nu = D*h/k"."""
        numbers, texts = (self.entry.gives, *self.entry.takes), {}
        written: dict[str, sp.Expr] = {}
        for word, meaning in self.meanings.items():
            if isinstance(meaning, str):
                written[word] = as_expression(parsed(meaning.partition("#")[0]), written).doit()
            else:
                written[word] = sp.Symbol(meaning.name)
            if word in numbers:
                texts[word], written[word] = TextPrinter().doprint(written[word]), sp.Symbol(word)
        return [f"{word} = {texts[word]}" for word in numbers if texts[word] != word]

    def assumptions(self) -> list[str]:
        texts = (each for each in self.meanings.values() if isinstance(each, str))
        return [each.partition("# ")[2] for each in texts if "#" in each]


def ways_of(entry: Entry, law: LawRecord) -> list[Way]:
    """None where the table lacks a number of the entry, or has a column that rules it out."""
    own = _data()["geometries"].get(entry.geometry, {})
    if any(_columns(word, law) for word in own.get("unless", ())):
        return []
    found = _meanings([entry.gives, *entry.takes], {}, _data()["definitions"] | own, law)
    return [Way(entry, each) for each in islice(found, _MOST_WAYS)]


@cache
def _data() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("definitions.toml").read_text(encoding="utf-8"))


def _meanings(
    words: Sequence[str], known: Meanings, definitions: dict[str, list[str]], law: LawRecord
) -> Iterator[Meanings]:
    """Each way to add these words to the `known` ones."""
    if not (missing := [each for each in words if each not in known]):
        yield known
        return
    word = missing[0]
    ways = [known | {word: each} for each in _columns(word, law) if each not in known.values()]
    for choices in definitions.get(word, ()):
        if ways:
            break
        for text in choices.split("|"):
            parts = _meanings(parsed(text.partition("#")[0]).names(), known, definitions, law)
            ways += [each | {word: text} for each in islice(parts, _MOST_WAYS)]
    for way in ways:
        yield from _meanings(missing[1:], way, definitions, law)


def _columns(word: str, law: LawRecord) -> list[Variable]:
    """Those that the word may stand for. Of several, those in the law's numbers or constant."""
    variables = (law.output, *law.inputs)
    if described := _data()["columns"].get(word):
        powers = KINDS[described["like"]].powers if "like" in described else (0,) * 6
        alike = (each for each in variables if powers_of(each.dimension) == powers)
        found = [each for each in alike if re.fullmatch(described["named"], each.name)]
    else:
        found = [each for each in variables if word in kinds_of(each, True)[0]]
    used = {law.output.name}.union(law.scale.exponents, *(each.exponents for each in law.groups))
    return [each for each in found if each.name in used or each.constant is not None] or found

"""The units of the trades and of other languages, and the rule that a guess is asked about."""

import csv
import json
import random
import string
from pathlib import Path

import pytest

from core.base.dimension import Dimension
from core.preparation import prepare
from core.units import UnitError, read_unit
from core.units.quantities import dimension_of
from core.units.registry import pint_name
from core.units.spellings import trades, translations
from core.units.symbols import SEVERAL, SYMBOLS
from core.units.words import JOINED


def listed(name):
    with Path(__file__).with_name(name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def reading(row):
    """The column's SI value of one unit and its dimension, or None if it is asked about."""
    header = f"x [m]\t{row['column']} [{row['spelling']}]\ty [s]\n"
    problem = prepare((header + "".join(f"{i}\t1\t{i}\n" for i in range(1, 12))).encode())
    if any(refusal.code == "unit_ambiguous" and refusal.choices for refusal in problem.refusals):
        return None
    return problem.columns[1].maximum, problem.columns[1].dimension


def test_each_shared_spelling_is_right_or_asked_about():
    rows, asked = listed("trade_spellings.csv"), []
    for row in rows:
        dimension = Dimension.of(json.loads(row["dimensions"]))
        if found := reading(row):
            assert found == (pytest.approx(float(row["si"]), rel=1e-4, abs=0), dimension), row
        else:
            asked.append(row["spelling"])
    assert asked == ["Mm", "nm", "A", "AU", "mt", "RT", "gr"]


@pytest.mark.parametrize("row", listed("own_spellings.csv"), ids=lambda row: row["spelling"])
def test_other_spellings_of_the_trades(row):
    size = pytest.approx(float(row["si"]), rel=1e-5, abs=0)
    assert reading(row) == (size, dimension_of(row["formula"]))


def test_each_listed_word_reads_as_its_symbol_or_offers_it():
    for each in (*trades(), *translations()):
        shown = read_unit(each.symbol)
        try:
            found = [read_unit(each.word)]
        except UnitError as error:
            assert each.doubtful, each
            found = [read_unit(text) for _, text in error.alternatives]
        assert (shown.factor, shown.dimension) in [(u.factor, u.dimension) for u in found], each


def test_random_letters_are_no_unit_unless_they_are_listed():
    chance = random.Random(0)
    known = {word.lower() for word in (*SYMBOLS, *SEVERAL, *JOINED)}
    read = set()
    for letters in (string.ascii_letters, "mkgsNKWhLPaAVJcol"):
        for _ in range(3000):
            word = "".join(chance.choices(letters, k=chance.randint(2, 5)))
            try:
                read_unit(word)
                read.add(word)
            except UnitError as error:
                for _, text in error.alternatives:
                    read_unit(text)
    unlisted = {w for w in read if not (w.lower() in known or pint_name(w.lower()) or pint_name(w))}
    # The grammar lists these: a plural, a gauge pressure, a fresh weight, and "no dimension".
    assert len(read) > 50 and unlisted <= {"Kgs", "Pag", "gFW", "nD"}

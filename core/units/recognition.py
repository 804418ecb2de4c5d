"""Whether a piece of a header or a cell is meant as a unit."""

import re
from enum import IntEnum
from functools import lru_cache

from .grammar import UnitError, plain_characters
from .quantities import quantity_name
from .suggestions import suggest_unit, unit_from_words
from .unit import read_unit, reading_with

# Single letters in this list are units far more often than they are symbols or labels.
_USUAL_LETTERS = frozenset("msgKNWJVALhCFTΩ")
_FIRST_CYRILLIC = "\u0400"
_USUAL_RATIOS = re.compile(r"[msgNKWJVA1]/[msgNKWJVA]|g/[Ll]|[Ll]/[sh]|[mtg]/h|[SFH]/m")
_ALSO_WORDS = frozenset(
    """in min bar cm ms pa rad cp mag dex frac ratio fraction number count counts none nd cycle
    cycles turn turns rev strain day days year pH mol gal ton tf gf kp amp md cs ue toe clo
    therm grain grains barrel month months acre tex mas ach ata ans""".split()  # noqa: SIM905
)

# Clearly meant as units, though each must be declared before it can be used.
_OWN_UNITS = {
    word: word
    for word in """$ € £ ¥ ₹ USD EUR GBP JPY CNY CHF INR CAD AUD dollars euros cells people persons
    individuals inhabitants CFU vehicles particles px pixels""".split()  # noqa: SIM905
}


class Likeness(IntEnum):
    """RARE: x/c or (t). POSSIBLE: a usual unit that is also a symbol or word. SURE: kg/m3."""

    NONE = 0
    RARE = 1
    POSSIBLE = 2
    SURE = 3


@lru_cache(maxsize=8192)
def likeness(text: str) -> Likeness:
    plain = plain_characters(text[:200])
    if not plain or re.fullmatch(r"[-+]?[\d.,]+", plain):
        return Likeness.RARE if plain == "1" else Likeness.NONE
    try:
        dimension = read_unit(text, declared=_OWN_UNITS).dimension
    except UnitError as error:
        if not error.alternatives:
            return Likeness.NONE
        if error.guess and not re.match(r"\W*x? ?10\d", plain):
            return Likeness.RARE
        dimension = None
    if dimension and any(label in _OWN_UNITS for label, _ in dimension.powers):
        return Likeness.SURE
    if re.fullmatch(r"[^\W\d]", plain):
        is_usual = plain in _USUAL_LETTERS or plain >= _FIRST_CYRILLIC
        return Likeness.POSSIBLE if is_usual else Likeness.RARE
    if re.fullmatch(r"\w/\w", plain):
        is_common = dimension is None or quantity_name(dimension)
        is_usual = bool(_USUAL_RATIOS.fullmatch(plain)) or plain >= _FIRST_CYRILLIC
        return Likeness.SURE if is_common and is_usual else Likeness.RARE
    if plain in _ALSO_WORDS or re.fullmatch(r"[^\W\d]\d", plain):
        return Likeness.POSSIBLE if plain[0] == "m" or plain in _ALSO_WORDS else Likeness.RARE
    return Likeness.SURE if dimension is None or quantity_name(dimension) else Likeness.RARE


def agrees_with_name(name: str, text: str) -> bool | None:
    """Whether a unit suits the quantity that a name spells out. None where it spells out none."""
    expected = unit_from_words(name)
    if expected is None:
        return None
    return reading_with(text, read_unit(expected).dimension) is not None


def suits_symbol(name: str, text: str) -> bool:
    """Whether a unit suits what a name such as rho or t customarily stands for."""
    expected = suggest_unit(name)
    return expected is not None and reading_with(text, read_unit(expected).dimension) is not None


def is_guess(text: str) -> bool:
    """Whether a unit can be read only with something to bear it out."""
    try:
        read_unit(text, declared=_OWN_UNITS)
    except UnitError as error:
        return error.guess
    return False

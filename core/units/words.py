"""What a word of a unit means: as it is listed, or else in another case, or parted into symbols."""

import re
from dataclasses import replace
from functools import lru_cache

from .registry import pint_name
from .symbols import (
    DOUBTFUL,
    GENERAL,
    OPEN,
    PREFIXED,
    PREFIXES,
    SEVERAL,
    SYMBOLS,
    UNPREFIXED,
    Meaning,
    Symbol,
    means,
)

# Symbols that are no guess in the wrong case, as the words without a prefix are not either.
_ANY_CASE = frozenset(
    """N W V J K Pa hPa kPa MPa GPa mPa bar mbar kbar Torr mTorr kW MW GW mW kJ MJ GJ mJ kN Wh kWh
    MWh Ah mAh kV mV kA mA kVA Hz kHz MHz GHz kg mg km cm mm um ug uL us uA uV uF nF pF mL ml dL dl
    mol mmol kmol umol cal kcal eV keV MeV GeV cP cSt ohm kohm rad mrad sec msec usec kpc Mpc lb lbs
    oz gal pound pounds gallon gallons deg degrees""".split()  # noqa: SIM905
)
# Symbols that run together so often that they are no guess.
JOINED = frozenset(
    """Nm kNm MNm mNm Nmm Ncm kNmm daNm Nms Ns kNs Pas mPas μPas uPas kPas Js Ws Vs As mAs Ωm Ωcm
    μΩcm μΩm ohmcm Ohmm Ohmcm kgfm kgfcm kgfmm ftlb ftlbf lbft lbfft inlb inlbf lbin lbfin kipft
    kipin kgK gK molK kmolK kgC gC KNm KNM Ftlb Inlb KGK KgK Kgk kgk""".split()  # noqa: SIM905
)
# What can follow another symbol with nothing between: the K of kgK, the s of Pas.
_TAILS = ("mol", "lbf", "lbm", "min", "sec", "kg", "cm", "mm", "ft", "in", "hr", "°C", "°F", "Pa",
          "m", "s", "K", "h", "g", "L", "N", "W", "V", "A", "J")  # fmt: skip
_LOOSE_TAILS = {"C": "°C", "F": "°F", "k": "K", "l": "L", "lb": "lb", "S": "s"}
_RARE_HEADS = frozenset('adyrtlRPMH"″′°%')
# Besides other cases: what a word is typed for, where the keyboard lacks the right one.
_STANDS_FOR = {"A": ("Å",), "nm": ("N m",), "knm": ("kN m",), "AU": ("1",), "au": ("1",)}


def _by_lower_case(words: tuple[str, ...]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for word in words:
        found.setdefault(word.lower(), []).append(word)
    return found


_FOLDED = _by_lower_case(GENERAL)
_FOLDED_TRADES = _by_lower_case(tuple(w for w in SEVERAL if w not in GENERAL and len(w) > 2))


@lru_cache(maxsize=4096)
def meanings(word: str) -> tuple[tuple[Meaning, ...], bool]:
    """The meanings of a word, and whether none of them is the usual one."""
    if word in OPEN or word in ("c", "f"):
        return tuple(means(each) for each in OPEN.get(word) or OPEN[word.upper()]), True
    if word in SEVERAL:
        return SEVERAL[word], False
    if word in SYMBOLS:
        return (means(word),), False
    listed = DOUBTFUL.get(word, ())
    products = _products(word)
    # Nm and Ns are products, not nm and ns with a capital.
    folded = [] if products and word[0] == "N" and word[1:].islower() else _case_folded(word)
    if len(folded) > 1 and not listed:
        return tuple(meanings(each)[0][0] for each in folded), True
    if listed or folded:
        recased = [each for symbol in folded for each in _recased(word, symbol, bool(listed))]
        others = [replace(each, fallback=True) for each in (*listed, *recased) if each.guess]
        return (*(others if listed else recased), *products), False
    name = pint_name(word) or (pint_name(word.lower()) if len(word) > 3 else None)
    if name:
        return (Meaning((Symbol(name, name),)),), False
    return products, False


def first_meanings(word: str) -> tuple[Meaning, ...]:
    """Of a word that starts a unit with a negative power, as in cms-1, kgmol-1 and md-1."""
    if word in GENERAL:
        return ()
    rate = re.fullmatch(r"([cmkμ]?[mgLl])(d|day|yr)", word)
    if rate and rate[1] in SYMBOLS:
        return (replace(means(f"{rate[1]} {rate[2]}"), guess=True),)
    return _products(word) if word in (*SEVERAL, *DOUBTFUL) else ()


def lookalikes(word: str) -> tuple[str, ...]:
    """The other units for which a listed word may have been typed."""
    others = (each for each in _FOLDED.get(word.lower(), ()) if each != word and len(word) > 1)
    return (*_STANDS_FOR.get(word, ()), *others)


def _products(word: str) -> tuple[Meaning, ...]:
    return tuple(
        replace(means(" ".join(parts)), fallback=True, guess=word not in JOINED)
        for parts in _splits(word)[:4]
    )


def _recased(word: str, symbol: str, is_doubtful: bool) -> list[Meaning]:
    """A symbol's meanings for a word in another case. Mmol may be megamoles as it stands."""
    found = list(meanings(symbol)[0])
    if word[0] in "MP" and word[1:] == symbol[1:] and word[1:] in PREFIXED:
        name = PREFIXES[word[0]] + PREFIXED[word[1:]][0]
        found, is_doubtful = [*found, Meaning((Symbol(name, name),))], True
    is_sure = symbol in _ANY_CASE or (len(symbol) > 1 and symbol in UNPREFIXED)
    is_sure = is_sure or word.lower() not in _FOLDED
    return [replace(each, guess=is_doubtful or not is_sure) for each in found]


def _case_folded(word: str) -> list[str]:
    """The symbols that a word in the wrong case may be. The M of Mpa is kept as mega."""
    found = _FOLDED.get(word.lower()) or _FOLDED_TRADES.get(word.lower(), [])
    if len(found) > 1 and not word.islower() and not word.isupper():
        found = [symbol for symbol in found if symbol[0] == word[0]] or found
    distinct = {_definition(symbol): symbol for symbol in reversed(found)}
    return list(distinct.values())[::-1]


def _definition(word: str) -> str:
    if word in GENERAL:
        return SYMBOLS[word].definition if word in SYMBOLS else word
    return SEVERAL[word][0].symbols[0].definition


def _splits(word: str, depth: int = 2) -> list[list[str]]:
    found = []
    for tail in (*_TAILS, *_LOOSE_TAILS):
        head = word.removesuffix(tail)
        if head == word or not head:
            continue
        tails = ["lbf", "lbm"] if tail == "lb" else [_LOOSE_TAILS.get(tail, tail)]
        heads = [head] if head in SYMBOLS or len(head) == 1 else _case_folded(head)[:1]
        heads = {"lb": ["lbm", "lbf"], "Kg": ["kg"], "KG": ["kg"]}.get(head, heads)
        found += [[h, t] for h in heads for t in tails if h in SYMBOLS and h not in _RARE_HEADS]
        if depth > 1:
            found += [[*parts, t] for parts in _splits(head, depth - 1) for t in tails]
    return sorted(found, key=len)

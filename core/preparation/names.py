"""Matching the names that a user gives with those of a table."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import cache

from ..base import notation
from ..errors import InputError
from ..reading.headers import clean

_MOST_LISTED = 12


def listed(names: Iterable[object], most: int = _MOST_LISTED) -> str:
    """ "a, b and c", cut short where there are many."""
    words = [str(name) for name in names]
    if len(words) > most:
        words[most:] = [f"{len(words) - most:,} more"]
    return notation.listed(words) if words else ""


def _spelled(character: str) -> str:
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, ""))
    if not greek:
        return character
    word = greek[2].replace("LAMDA", "LAMBDA")
    return word.lower() if greek[1] == "SMALL" else word.title()


def _unspaced(name: str) -> str:
    """Without spaces and underscores, and with ρ as rho."""
    name = re.sub(r"[\s_]+", "", unicodedata.normalize("NFKC", clean(name)))
    return name if name.isascii() else "".join(map(_spelled, re.sub("[−–]", "-", name)))


def _folded(name: str) -> str:
    return _unspaced(name).casefold()


def _stem(name: str) -> str:
    """Without a last bracket, as W is for "W (Width)"."""
    return re.sub(r" ?[(\[][^()\[\]]*[)\]]$", "", clean(name)) if " " in name else name


def match_names(wanted: Iterable[str], headers: Mapping[str, str]) -> dict[str, str]:
    """Pair wanted names with the names of `headers`, which maps each to its full header.

    Exact matches go first and none is used twice, so d and D are never taken for each other
    while both are there.
    """
    rest = list(dict.fromkeys(wanted))
    found = {name: name for name in rest if name in headers}
    keys: tuple[Callable[[str], str], ...] = (clean, _unspaced, _folded)
    for key in keys:
        rest = [name for name in rest if name not in found]
        if not rest:
            break
        free: dict[str, set[str]] = {}
        for name in headers.keys() - found.values():
            for text in (name, headers[name]):
                free.setdefault(key(text), set()).add(name)
        wanted_keys = [key(name) for name in rest]
        for name, each in zip(rest, wanted_keys, strict=True):
            alike = free.get(each, set()) - set(found.values())
            if len(alike) == 1 and wanted_keys.count(each) == 1:
                found[name] = alike.pop()
    for name in (each for each in rest if each not in found):
        alike = {each for each in headers if _stem(each) == name}
        if len(alike) == 1 and not alike & set(found.values()):
            found[name] = alike.pop()
    return found


def name_counter(headers: Mapping[str, str]) -> Callable[[Iterable[str]], int]:
    """A function that counts the different names of a table among some cells."""
    known = {_folded(text) for pair in headers.items() for text in pair}
    folded = cache(_folded)
    return lambda cells: sum(folded(cell) in known for cell in set(cells))


def near_miss(name: str, names: Iterable[str]) -> str | None:
    folded = {_folded(each): each for each in names}
    close = get_close_matches(_folded(name[:200]), list(folded), n=1, cutoff=0.6)
    return folded[close[0]] if close else None


def hint(name: str, names: Sequence[str]) -> str:
    close = near_miss(name, names)
    return f"Did you mean {close}?" if close else f"Choose among {listed(names, 30)}."


def find_names(wanted: Iterable[str], headers: Mapping[str, str], where: str) -> dict[str, str]:
    """As `match_names`, but every name must be found. `where` starts the message."""
    wanted = list(wanted)
    found = match_names(wanted, headers)
    for name in wanted:
        if name not in found:
            raise InputError(
                f"{where} '{name[:80]}', which is not a column. {hint(name, list(headers))}"
            )
    return found

"""Which fluid a text names. This needs no CoolProp, which takes two seconds to import.

names.csv gives CoolProp's code, the phase that the names imply, and the names. A name that ends
in % is that of a solution in water.
"""

import csv
import re
import unicodedata
from functools import cache
from pathlib import Path
from typing import NamedTuple

_BY_MASS = r"(?:wt|mass|w/w|by mass|by weight)?"
# In "glycerol 40 % water" the share may be the water's, so that is left unread.
_SHARE = re.compile(rf"(\d+(?:[.,]\d+)?) ?{_BY_MASS}[-. ]*%(?! ?water) ?{_BY_MASS}")
_SOLVENT = re.compile(r"\b(?:(?<!sea )water|aqueous|aq|solution|in)\b")
_PHASE = re.compile(r"\b(?:liquid|gas|vapou?r)\b")


class Fluid(NamedTuple):
    """`code` is CoolProp's. `phase` is "liquid", "gas", or "" where the name does not say."""

    code: str
    phase: str


def find_fluid(text: str) -> Fluid | None:
    """The fluid of a name such as "Water", "CO₂", "liquid N2" or "30 % glycerol", if known."""
    text = unicodedata.normalize("NFKC", text[:200]).casefold()
    if share := _SHARE.search(text):
        solution = _known().get(_key(_SOLVENT.sub("", text.replace(share[0], " "))) + "%")
        fraction = float(share[1].replace(",", ".")) / 100
        return solution and Fluid(f"{solution.code}[{fraction:g}]", solution.phase)
    fluid = _known().get(_key(_PHASE.sub("", text)))
    if fluid and (phase := _PHASE.search(text)):
        return Fluid(fluid.code, "liquid" if phase[0] == "liquid" else "gas")
    return fluid


def _key(name: str) -> str:
    return re.sub(r"[^\w%]|_", "", name.casefold())


@cache
def _known() -> dict[str, Fluid]:
    lines = Path(__file__).with_name("names.csv").read_text(encoding="utf-8").splitlines()
    return {
        _key(name): Fluid(row["coolprop"], row["phase"])
        for row in csv.DictReader(lines)
        for name in row["names"].split(";")
    }

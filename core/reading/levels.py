"""A value that is stated in a header or a label: "F (d = 5 mm)", "20 °C", "run 2"."""

import re
from dataclasses import dataclass

from ..units.recognition import Likeness, likeness

_VALUE = r"(?P<value>[-+−]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?)"
_UNIT = r"(?: ?(?P<unit>(?:[^\W\d_]|[°%])[^\s,;()\[\]_]*))?"
_NAMED = re.compile(rf"(?P<variable>[^\W\d_]\w{{0,30}}) ?= ?{_VALUE}{_UNIT}")
_BARE = re.compile(rf"(?<![^\s_(@,]){_VALUE}{_UNIT}(?![^\s_),\[])")
_REPEAT = re.compile(
    r"(?i)(?<![a-z])(run|trial|rep|repeat|replicate|replica|repetition|test|sample|specimen|reading"
    r"|measurement|meas|exp|experiment|versuch|messung|probe|essai|mesure)[ ._#-]{0,2}(\d{1,4})\b"
)


@dataclass(frozen=True)
class Level:
    """`stem` is the rest of the text. `variable` is "" where the value's has no name.

    label: what stands for a value that is no number.
    """

    stem: str
    variable: str
    value: float
    unit: str | None = None
    is_repeat: bool = False
    label: str = ""


def level_of(text: str) -> Level | None:
    if match := _NAMED.search(text):
        unit = match["unit"] if likeness(match["unit"] or "") >= Likeness.POSSIBLE else None
        end = match.end() if unit else match.end("value")
        return Level(_without(text, match.start(), end), match["variable"], _value(match), unit)
    if repeat := _REPEAT.search(text):
        stem = _without(text, *repeat.span())
        return Level(stem, repeat[1].lower(), float(repeat[2]), is_repeat=True)
    for match in _BARE.finditer(text):
        stem = _without(text, *match.span())
        if likeness(match["unit"] or "") >= Likeness.POSSIBLE:
            return Level(stem, "", _value(match), match["unit"])
        if not match["unit"] and re.fullmatch(r"(?:\[.*\])?", stem):
            return Level(stem, "", _value(match))
    return None


def _value(match: re.Match[str]) -> float:
    return float(match["value"].replace(",", ".").replace("−", "-"))


def _without(text: str, start: int, end: int) -> str:
    before = re.sub(r"(?:(?<![^\s_(])(?:at|for|bei)|@)[ _]?$", "", text[:start]).rstrip(" _,:-")
    after = text[end:].lstrip(" _,:")
    if before[-1:] + after[:1] in ("()", "[]"):
        before, after = before[:-1].rstrip(), after[1:].lstrip()
    return f"{before} {after}".strip()

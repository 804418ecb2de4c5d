"""What stands where a unit would, but may be a citation, a condition or a qualifier."""

import math
import re
from collections.abc import Collection

from ..units.recognition import agrees_with_name, suits_symbol

_CITATION = re.compile(r"(?!10-\d$|1$|0$)\d{1,3}(?: ?[,;–-] ?\d{1,3})*")
_AMOUNT = re.compile(r"(?!10[2-9] ?[^\d.°])(\d+(?:\.\d+)?) ?((?![eEx]\W?\d|x )(?:[^\W\d]|[°%]).*)")
_OPPOSITES = {"in": "out", "min": "max"}


def is_citation(text: str) -> bool:
    return bool(_CITATION.fullmatch(text))


def aside_kind(name: str, text: str, others: Collection[str] = ()) -> str | None:
    """What `text` may be, if not the unit of `name`. `others` are the table's other headers."""
    if is_citation(text) or (text == "1" and any(map(_cites, others))):
        return "a citation"
    if amount := _AMOUNT.fullmatch(text):
        return None if _is_scale(name, float(amount[1]), amount[2]) else "a condition of the test"
    if text in _OPPOSITES and not agrees_with_name(name, text):
        stem = "" if not suits_symbol(name, text) else re.escape(name) + " ?"
        opposite = re.compile(rf"(?i){stem}[(\[]{_OPPOSITES[text]}[)\]]$")
        if any(opposite.search(other) for other in others):
            return "a qualifier"
    return None


def _cites(header: str) -> bool:
    return header.endswith("]") and is_citation(header[:-1].rpartition("[")[2])


def _is_scale(name: str, number: float, unit: str) -> bool:
    """A scale is a power of ten. As conditions are often 1, 10 or 100, the name must back those."""
    if not 0 < number < math.inf or math.log10(number) % 1 or (number >= 1 and unit[0] == "°"):
        return False
    agrees = agrees_with_name(name, unit)
    return bool(agrees) or suits_symbol(name, unit) or (agrees is None and not 1 <= number <= 100)

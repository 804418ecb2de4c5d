"""What a single cell can be: a number, a gap, a date or text.

The patterns are written for both Python's `re` and Arrow's RE2.
"""

import re
from decimal import Decimal
from functools import lru_cache
from numbers import Real

from ..units.recognition import Likeness, likeness
from .table import Cell

SPACES = " \t\r\n\x0b\x0c\xa0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\ufeff"

GAPS = frozenset(
    {"", "-", "--", "---", "–", "—", "−", ".", "..", "...", "?", "*", "/"}
    | {"na", "n/a", "n.a.", "n.a", "nan", "-nan", "<na>", "nat", "null", "none", "nil", "\\n"}
    | {"missing", "nd", "n.d.", "n/d", "k.a.", "inf", "-inf", "+inf", "infinity", "-infinity", "∞"}
    | {"#n/a", "#na", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!", "#spill!"}
    | {"#calc!", "#error!", "#nv", "#wert!", "#zahl!", "#bezug!", "#valeur!", "#n/d", "#¡div/0!"}
    | {"unknown", "unk", "unbekannt", "inconnu", "not available", "not measured", "no data", "n.m."}
    | {"masked", "tbd", "nan(ind)", "-nan(ind)"}
    | {"#¡valor!", "err:502", "err:503", "1.#inf", "-1.#inf", "1.#qnan", "-1.#ind", "1.#ind"}
)

# Characters that stand for others in a number.
TRANSLATION = {
    **dict(zip("−–‐‑－＋．，’\xa0\u2009\u202f", "-----+.,'   ", strict=True)),
    **dict(zip("０１２３４５６７８９", "0123456789", strict=True)),
}
SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+", strict=True))

NUMBER = (
    r"^(?P<sign>[-+]?) ?(?P<currency>[$€£¥₹]?) ?"
    r"(?P<digits>[0-9]{1,3}(?:[ '][0-9]{3})+(?:[.,][0-9]+)?|[0-9.,]*[0-9]\.?)"
    r"(?:[eEdD](?P<exponent>[-+]?[0-9]+)"
    r"| ?[x×*·⋅] ?10(?:(?:\^|\*\*)[({]?(?P<power>[-+]?[0-9]+)[)}]?"
    r"|(?P<raised>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)))?"
    r"(?: ?(?:±|\+/?-) ?(?P<spread>[0-9]*[.,]?[0-9]+(?:[eE][-+]?[0-9]+)?))?"
    r" *(?P<unit>(?:(?:[^-+0-9.,:/ (x×*]|/[^0-9]|1/[^0-9]).*)?)$"
)
DATE = (
    r"^(?:[0-9]{1,4}[-./][0-9]{1,2}[-./][0-9]{1,4}(?:$|[ T,])|[0-9]{1,3}:[0-9]{2}"
    r"|[0-9]{4}-[0-9]{2}$|[0-9]{1,2}[-. ]+[A-Za-z]{3,9}[-., ]+[0-9]{2,4}"
    r"|[A-Za-z]{3,9}\.? [0-9]{1,2},? [0-9]{4})"
)

PLAIN = re.compile(r"[-+]?(?:[0-9]++(?:[.,][0-9]*+)?|[.,][0-9]++)(?:[eE][-+]?[0-9]++)?")
# Cells that `respelled` may be able to write in the notation of NUMBER.
RESPELLABLE = r"[0-9]\([0-9]|^\([-+−]?[0-9]|[0-9]{3}[-+][0-9]{3}$|\+ -"
_DECIMAL = r"[0-9]+(?:[.,][0-9]+)?"
_TIMES_TEN = r"(?: ?(?:[eE]|[x×*·⋅] ?10\^?)\(?([-+]?[0-9]{1,3})\)?)?"
_CONCISE = re.compile(rf"([-+]?{_DECIMAL})\(({_DECIMAL})\){_TIMES_TEN}(.*)")
_FACTORED = re.compile(rf"\(([-+]?{_DECIMAL}) ?(?:±|\+/?-) ?({_DECIMAL})\){_TIMES_TEN}(.*)")
_FORTRAN = re.compile(r"([-+]?[0-9]?\.[0-9]{3,})([-+][1-3][0-9]{2})")
_RAISED = str.maketrans(SUPERSCRIPTS)
_NUMBER = re.compile(NUMBER)
_FRACTION = re.compile(r"[-+]?[0-9]+/[0-9]+")
_DATE = re.compile(DATE)
_TRANSLATION = str.maketrans(TRANSLATION)


def is_gap(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip(SPACES).lower() in GAPS


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip(SPACES)


def is_number(cell: Cell) -> bool:
    """A number in any notation, with or without a unit."""
    return not isinstance(cell, str) or bool(PLAIN.fullmatch(cell)) or _is_odd_number(cell[:200])


def is_text(cell: Cell) -> bool:
    return not is_number(cell) and not is_gap(cell)


def respelled(cell: str) -> str:
    """1.23(4) and (1.23 ± 0.04)e-3 with a plain ±, and Fortran's 7.050-103 with its E."""
    if len(cell) > 200:
        return cell
    plain = cell.translate(_TRANSLATION).replace("+ -", "±")
    if match := _FORTRAN.fullmatch(plain):
        return f"{match[1]}e{match[2]}"
    raised = re.sub("(?<=10)[⁻⁺]?[⁰¹²³⁴-⁹]+", lambda power: power[0].translate(_RAISED), plain)
    if not (match := _CONCISE.fullmatch(raised) or _FACTORED.fullmatch(raised)):
        return plain
    value, spread, power, unit = match[1], match[2], int(match[3] or 0), match[4]
    in_last_digits = match.re is _CONCISE and spread.isdigit()
    places = len(value.replace(",", ".").partition(".")[2]) * in_last_digits
    return f"{value}e{power} ± {spread}e{power - places}{unit}"


@lru_cache(maxsize=4096)
def _is_odd_number(cell: str) -> bool:
    cell = respelled(cell.strip(SPACES + "'\"="))
    match = _NUMBER.match(cell)
    if not match or _DATE.match(cell):
        return bool(_FRACTION.fullmatch(cell))
    if match["digits"] == "1" and match["unit"].startswith("/"):
        return False  # 1/s is a unit.
    return not match["unit"] or likeness(match["unit"]) > Likeness.NONE


def as_text(cell: Cell) -> str:
    return cell.strip(SPACES) if isinstance(cell, str) else f"{cell:.15g}"


def to_cell(value: object) -> Cell:
    """A value of a workbook, a frame or JSON as a number, or as text that UTF-8 can hold."""
    if isinstance(value, float):
        return "" if value != value else value
    if isinstance(value, str):
        return value if value.isascii() else value.encode(errors="replace").decode()
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return to_cell(float(value))
    return "" if value is None else str(value)

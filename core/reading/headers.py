"""Parting each header into a name and a unit.

Square brackets always hold a unit. Every other style has look-alikes (f(x), L/D, T_in), so a
unit that could be something else counts only where other headers show that the file is written
in that style. A unit that is not taken leaves its column without one, which stops an analysis.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from ..units.recognition import Likeness, agrees_with_name, is_guess, likeness, suits_symbol
from .asides import aside_kind

_LONGEST = 300
_FUNCTIONS = re.compile(
    r"(?:^|[^a-z])(?:ln|log(?:10|2)?|lg|exp|sqrt|a?sin|a?cos|a?tan|tanh)$", re.I
)
_SEPARATED = (
    ("comma", r"\s*[,;:]\s*"),
    ("in", r"\s+in\s+"),
    ("spaced slash", r"\s+/\s*|/\s+"),
    ("underscore", r"_+"),
    ("slash", r"/"),
    ("space", r"\s+"),
)
_LOOSE = ("underscore", "slash", "space")
_BRACKETED = ("bracket", "parentheses", "tight parentheses")
_FULL_WIDTH = str.maketrans("（）［］【】〔〕／，：", "()[][][]/,:")
_NO_SUGGESTION = re.compile(r"(?i)\d[^/]*|number|ratio|fraction|count")
_FIRST_IDEOGRAPH = "\u2e80"


@dataclass(frozen=True)
class Header:
    """`doubt` says what `possible_unit` may be instead of a unit."""

    name: str
    unit: str | None = None
    possible_unit: str | None = None
    second_unit: str | None = None
    doubt: str | None = None


@dataclass(frozen=True)
class _Split:
    style: str
    name: str
    unit: str
    likeness: Likeness


def clean(text: str) -> str:
    """One line, without invisible characters, wrapping quotes or twice-encoded UTF-8."""
    text = text[:_LONGEST]
    if text.isascii() and text.isalnum():
        return text
    if re.search("[ÂÃÎÏ][^\x00-\x7f]", text):
        with suppress(UnicodeError):
            text = text.encode("cp1252").decode()
    text = re.sub("[\u200b-\u200f\u2060\ufeff\xad]", "", unicodedata.normalize("NFC", text))
    text = " ".join(re.sub("[\x00-\x1f\x7f]", " ", text).split())
    quoted = re.fullmatch(r"'([^']+)'|\"([^\"]+)\"|“(.+)”", text)
    return "".join(quoted.groups("")).strip() if quoted else text


def bare_unit(cell: str) -> str:
    """A cell of a unit row, without the brackets or the "in" around the unit."""
    cell = re.sub(r"(?i)^(?:units?|einheit(?:en)?) ?[:=] ?", "", clean(cell).translate(_FULL_WIDTH))
    match = re.fullmatch(r"\[([^\[\]]*)\]|\{([^{}]*)\}", cell)
    if match:
        return "".join(match.groups("")).strip() or "-"
    if cell.endswith(")") and _opening(cell) == 0:
        return cell[1:-1].strip() or "-"
    return cell


def split_headers(headers: Sequence[str], unit_row: Sequence[str] = ()) -> list[Header]:
    """Beside a cell of `unit_row`, only an unmistakable unit in the header counts too."""
    options = [list(_splits(header.translate(_FULL_WIDTH))) for header in headers]
    stems = {
        each[0].name if each else header for header, each in zip(headers, options, strict=True)
    }
    firsts = [each[0] for each in options if each]
    starts = Counter(re.sub(r" ?[\[(_/][^\[(_/]*$", "", header) for header in headers)
    result = []
    for i, (header, splits) in enumerate(zip(headers, options, strict=True)):
        doubts = {s: kind for s in splits if (kind := aside_kind(s.name, s.unit, headers))}
        units = [s for s in splits if _is_unit(s, firsts, stems, starts[s.name] > 1)]
        taken = next((s for s in units if s not in doubts), None)
        if given := unit_row[i] if i < len(unit_row) else "":
            plain = [s for s in splits if s not in doubts]
            result.append(_beside_unit_row(header, given, plain, taken))
        elif taken:
            result.append(Header(taken.name, taken.unit))
        elif units:
            result.append(Header(header, None, units[0].unit, doubt=doubts[units[0]]))
        else:
            possible = (s.unit for s in splits if s.likeness >= Likeness.POSSIBLE)
            possible = (unit for unit in possible if not _NO_SUGGESTION.fullmatch(unit))
            result.append(Header(header, None, next(possible, None)))
    return result


def _beside_unit_row(header: str, given: str, splits: list[_Split], taken: _Split | None) -> Header:
    sure = (s for s in splits if s.style in _BRACKETED[:2] and s.likeness == Likeness.SURE)
    same = next(sure, None) or next((s for s in splits if s.unit == given), None)
    if given == "-" and taken and taken.style in _BRACKETED:
        same = same or taken
    if not same:
        return Header(header, given)
    return Header(same.name, same.unit, None, given if given not in (same.unit, "-") else None)


def _is_unit(split: _Split, firsts: list[_Split], stems: set[str], shared: bool) -> bool:
    """`shared` says that another header starts with the same name, as T_s and T_m do."""
    if split.style == "bracket":
        return not (split.unit.isdigit() and (shared or split.unit == "0"))
    if re.fullmatch(r"[-+]?[\d.,]+", split.name):
        return False  # "5 mm" is a value.
    sure = split.likeness == Likeness.SURE
    usual = split.likeness >= Likeness.POSSIBLE
    agrees = agrees_with_name(split.name, split.unit)
    if not sure and agrees is False and len(split.unit) <= 3:
        return False  # "Height (h)" gives the symbol.
    if split.name[-1] >= _FIRST_IDEOGRAPH and usual:
        return True
    if not sure and not agrees and shared and len(split.unit) == 1:
        return False
    style = split.style.removeprefix("tight ")
    others = [s for s in firsts if s is not split and s.style.removeprefix("tight ") == style]
    proven = any(s.likeness == Likeness.SURE for s in others)
    if split.style in ("parentheses", "comma", "in"):
        is_ratio = re.fullmatch(r"\w/\w", split.unit)
        return usual or bool(agrees) or (proven and not is_ratio and not is_guess(split.unit))
    if split.style == "tight parentheses":
        return sure or bool(agrees) or (usual and (proven or split.unit not in stems))
    suits = bool(agrees) or suits_symbol(split.name, split.unit)
    if split.style == "spaced slash":
        return sure or suits or (usual and not _is_likelier_a_symbol(split.unit, stems))

    # d/mm, d_mm and "d mm": the last part of many ordinary names reads as a unit too.
    if sure and (suits if split.style == "slash" else re.search(r"[/°%^²³]|-\d", split.unit)):
        return True
    if not usual or (not sure and not suits and _is_likelier_a_symbol(split.unit, stems)):
        return False
    if split.unit in ("in", "min") and not (agrees and proven):
        return False
    alike = [s for s in others if s.likeness >= Likeness.POSSIBLE]
    all_suit = split.style == "slash" and all(suits_symbol(s.name, s.unit) for s in (split, *alike))
    return len(alike) >= len(firsts) / 2 and (proven or sure or bool(agrees) or all_suit)


def _is_likelier_a_symbol(unit: str, stems: set[str]) -> bool:
    """The L of x/L, or the W of a/W where W is a column."""
    return unit in ("L", "h", "T", "C", "F") or unit in stems


def _opening(text: str) -> int:
    """Where the bracket opens that closes at the end of the text, or -1."""
    depth = 0
    for i in range(len(text) - 1, -1, -1):
        depth += (text[i] == ")") - (text[i] == "(")
        if depth == 0:
            return i
    return -1


def _splits(header: str) -> Iterator[_Split]:
    """The ways in which a header may end in a unit, the likeliest first."""
    if (last := re.fullmatch(r"(.+[)\]]) ?([(\[]([^()\[\]]+)[)\]])", header)) and (
        aside_kind("", last[3]) and (inner := next(_splits(last[1]), None))
    ):  # "U (m/s) (10 m)"
        yield replace(inner, name=f"{inner.name} {last[2]}")
        return
    if qualified := _qualified(header):
        yield qualified
        return
    match = re.fullmatch(r"(.*\S)\s*\[([^\[\]]*)\]\s*(\*?)", header)
    if match and (name := match[1].rstrip(" ,_/:")):
        yield _Split("bracket", name + match[3], match[2].strip() or "-", Likeness.SURE)
        return
    if header.endswith(")") and (start := _opening(header)) > 0:
        before, unit = header[:start], header[start + 1 : -1].strip()
        unit = re.sub(r"^in (?=\S)(?!H2O|Hg|lb)", "", unit)
        name = before.rstrip(" ,_/:")
        if name and likeness(unit) and not _FUNCTIONS.search(name):
            style = "tight parentheses" if before == name else "parentheses"
            # The (m s) of "mu / kg/(m s)" is a part of the unit.
            if not re.search(r"[ ,_/]\S*[^\s/]/$", before):
                yield _Split(style, name, unit, likeness(unit))
                return
    match = re.fullmatch(r"(.+?)\s*(?:\[([^\[\]]+)\]|\{([^{}]+)\}|\(([^()]+)\))(.*)", header)
    if match and not _FUNCTIONS.search(match[1]) and not match[1].endswith(("/", "_", "^")):
        unit = (match[2] or match[3] or match[4]).strip()
        is_likely = match[2] or unit[1:] or match[5].startswith((" @", " at "))
        if likeness(unit) >= (Likeness.POSSIBLE if is_likely else Likeness.SURE):
            yield _Split("bracket", (match[1] + match[5]).strip(), unit, Likeness.SURE)
            if not aside_kind(match[1], unit):
                return
    found = [split for pair in _SEPARATED if (split := _separated(header, *pair))]
    # T_m/K is T_m in K, and U_m/s is U in m/s: the name decides, or else the longer unit.
    suited = [split for split in found if suits_symbol(split.name, split.unit)]
    yield from sorted(suited or found, key=lambda s: (s.style in _LOOSE, len(s.name)))


def _qualified(header: str) -> _Split | None:
    """A bracket with a unit and something else: "Density (l, kg/m3)"."""
    match = re.fullmatch(r"([^(\[]+?) ?[(\[](.+)[)\]]", header)
    if not match or len(parts := re.split(r"[,;] ", match[2])) != 2 or likeness(match[2]):
        return None
    grades = [Likeness.NONE if aside_kind(match[1], each) else likeness(each) for each in parts]
    if max(grades) < Likeness.POSSIBLE or grades[0] == grades[1] or _FUNCTIONS.search(match[1]):
        return None
    other, unit = parts if grades[1] > grades[0] else parts[::-1]
    if max(grades) < Likeness.SURE and not suits_symbol(match[1], unit):
        return None  # f(x, T)
    return _Split("parentheses", f"{match[1]} ({other})", unit, Likeness.SURE)


def _separated(header: str, style: str, separator: str) -> _Split | None:
    for match in re.finditer(separator, header):
        name, unit = header[: match.start()], header[match.end() :]
        if not name.strip("/ ") or unit.startswith("/"):
            continue
        if style == "underscore" and "_" in unit:
            spaced = unit.replace("_per_", "/").replace("_", " ")
            ways = [spaced] if "/" in spaced else [spaced, spaced.replace(" ", "/", 1)]
            unit = next((way for way in ways if suits_symbol(name, way)), "")
            unit = unit or (spaced if "/" in spaced else "")
        if likeness(unit):
            return _Split(style, name, unit, likeness(unit))
    return None

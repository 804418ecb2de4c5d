"""Tecplot's ASCII files: VARIABLES, then zones whose values run point by point or in blocks."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from ...errors import InputError
from ..limits import check_shape
from ..rows import Numbered
from ..text import Text
from .announcement import Announced, header

_VALUES = re.compile(r"\s*+[-+]?(?:\.?\d|(?i:nan|inf))")
_RECORD = re.compile(r"(?i)\s*+(?:zone|title|text|geometry|filetype|\w*auxdata|customlabels)\b")
_SETTING = re.compile(r'(?<!\w)(\w++)\s*+=\s*+("[^"]*+"|\([^()]*+\)|[^\s,]+)')
_LONGEST_HEADER = 20_000


@dataclass
class _Zone:
    line: int
    text: str = ""
    values: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)


def read(text: Text) -> Announced | None:
    starts = (
        n for n, line in enumerate(text.head[:30]) if re.match(r"(?i)\s*+variables\s*+=", line)
    )
    if (first := next(starts, None)) is None:
        return None
    last = first + 1
    while last < len(text.head) and not any(p.match(text.head[last]) for p in (_VALUES, _RECORD)):
        last += 1
    listed = " ".join(line for line in text.head[first:last] if not line.startswith("#"))
    found = re.findall(r"""'([^']*+)'|"([^"]*+)"|([^\s,]+)""", listed.partition("=")[2])
    if not (names := [header("".join(each)) for each in found]):
        return None
    zoned = len(re.findall(rb"(?im)^[ \t]*+zone\b", text.data)) > 1
    start = next((n for n, line in text.numbered(last + 1) if _VALUES.match(line)), last + 1)
    rows = partial(_rows, text, last + 1, len(names), zoned)
    used = range(first + 1, last + 1)
    return Announced("a Tecplot file", ["zone"] * zoned + names, start, used, rows=rows)


def _rows(text: Text, start: int, width: int, zoned: bool) -> Iterator[Numbered]:
    for place, zone in enumerate(_zones(text, start, width), 1):
        settings = {key.upper(): value.strip('"') for key, value in _SETTING.findall(zone.text)}
        count = _count(text.name, zone, settings, width)
        in_blocks = "BLOCK" in (settings.get("DATAPACKING") or settings.get("F", "")).upper()
        label = [settings.get("T") or f"zone {place}"] * zoned
        for row in range(count):
            at = (
                slice(row, count * width, count)
                if in_blocks
                else slice(row * width, (row + 1) * width)
            )
            yield zone.lines[at.start], [*label, *zone.values[at]]


def _zones(text: Text, start: int, width: int) -> Iterator[_Zone]:
    zone, is_drawing = _Zone(start), False
    for number, line in text.numbered(start):
        if _VALUES.match(line):
            for word in () if is_drawing else line.replace(",", " ").split():
                times, star, value = word.rpartition("*")  # 3*0.5 is three values.
                repeats = int(times) if star and times.isdecimal() and len(times) < 12 else 1
                check_shape(text.name, (len(zone.values) + repeats) // width, width)
                zone.values += [value if repeats > 1 or times == "1" else word] * repeats
                zone.lines += [number] * repeats
        elif re.match(r"(?i)\s*+zone\b", line):
            yield from [zone] * bool(zone.values)
            zone, is_drawing = _Zone(number, line), False
        elif _RECORD.match(line):
            is_drawing = line.lstrip().lower().startswith("geometry")
        elif not (zone.values or line.lstrip().startswith("#")):
            zone.text = f"{zone.text} {line}"[:_LONGEST_HEADER]
    yield from [zone] * bool(zone.values)


def _count(name: str, zone: _Zone, settings: dict[str, str], width: int) -> int:
    """The number of points. In a zone of finite elements, the cells' corners follow them."""
    where = f"The zone in line {zone.line} of {name}"
    shared = settings.keys() & {"VARSHARELIST", "PASSIVEVARLIST", "D"}
    if shared or "CELLCENTERED" in zone.text.upper():
        raise InputError(
            f"{where} has values that are shared, passive or at the centres of cells. Write it "
            "again with every variable at the nodes."
        )
    nodes = settings.get("NODES") or settings.get("N")
    sizes = [nodes] if nodes else [settings[key] for key in "IJK" if key in settings]
    is_stated = sizes and all(each.isdecimal() and len(each) < 12 for each in sizes)
    count = math.prod(map(int, sizes)) if is_stated else len(zone.values) // width
    if count * width > len(zone.values) or (count * width < len(zone.values) and not nodes):
        raise InputError(
            f"{where} has {len(zone.values):,} values, but {count:,} points of {width} variables "
            f"need {count * width:,}. Correct its size or its values."
        )
    return count

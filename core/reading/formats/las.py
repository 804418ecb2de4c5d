"""Well logs in the Log ASCII Standard: ~Curve lists the columns, and ~A holds their values."""

import re
from collections.abc import Iterator
from functools import partial

from ..rows import Numbered
from ..text import Text
from .announcement import Announced, header

# MNEMONIC.UNIT  VALUE : DESCRIPTION
_ITEM = re.compile(r"([^.]*+)\.([^\s:]*+)([^:]*+)")
# Logs are written in capitals, with some symbols of their own.
_SYMBOLS = {
    "M": "m", "F": "ft", "S": "s", "MS": "ms", "US": "us", "G": "g", "GM": "g", "GR": "g",
    "K": "kg", "C3": "cm3", "MV": "mV", "OHMM": "ohm m", "PU": "%", "DEC": "1", "DECP": "1",
    "MD": "mD", "DEGC": "°C", "DEGF": "°F", "MPA": "MPa", "LB": "lb", "LBF": "lbf", "MMHO": "mS",
    "H": "h",
}  # fmt: skip


def read(text: Text) -> Announced | None:
    first = next((line for line in text.head if line.strip() and line[0] != "#"), "")
    if not first.lstrip().upper().startswith("~V"):
        return None
    section, headers, settings = "", dict[int, str](), dict[str, str]()
    for number, line in text.numbered():
        line = line.strip()
        if line.startswith("~"):
            title = line.upper()
            if title.startswith(("~A", "~LOG_DATA")) and headers:
                start, names = number + 1, list(headers.values())
                rows = partial(_rows, text, start, len(names), settings)
                return Announced(
                    "a LAS well log", names, start, headers, rows=rows, decimal=".", verbatim=True
                )
            is_curves = title.startswith(("~C", "~LOG_DEF")) and not title.startswith("~CORE")
            section = "C" if is_curves else title[1:2].replace("C", "")
        elif not line.startswith("#") and (item := _ITEM.match(line)):
            if section == "C":
                headers[number] = header(item[1].strip(), _unit(item[2]))
            elif section in ("V", "W"):
                settings[item[1].strip().upper()] = item[3].strip().upper()
    return None


def _unit(text: str) -> str:
    if text in ("K", "G"):
        return text
    return re.sub(r"C3|[A-Z]+", lambda word: _SYMBOLS.get(word[0], word[0]), text)


def _rows(text: Text, start: int, width: int, settings: dict[str, str]) -> Iterator[Numbered]:
    """A wrapped log spreads a row over several lines. The NULL value is a gap."""
    null, cells = _number(settings.get("NULL", "")), list[str]()
    separator = {"COMMA": ",", "TAB": "\t"}.get(settings.get("DLM", ""))
    for number, line in text.numbered(start):
        if line.lstrip().startswith("~"):
            break
        if line.strip() and not line.lstrip().startswith("#"):
            cells += ["NA" if _number(cell) == null else cell for cell in line.split(separator)]
        if cells and (len(cells) >= width or settings.get("WRAP") != "YES"):
            yield number, cells
            cells = []
    yield from [(number, cells)] if cells else ()


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return float("nan")

"""Astropy's ECSV: a YAML comment lists each column's unit, over an ordinary header."""

import re
from functools import partial

from ..dialect import delimited_rows
from ..text import Text
from .announcement import Announced, comments, header


def read(text: Text) -> Announced | None:
    if not text.head[0].startswith("# %ECSV"):
        return None
    top = [line[2:] for line in comments(text, "#")]
    entries: list[str] = []
    section, unit_lines = "", []
    for number, line in enumerate(top, 1):
        section = line.partition(":")[0] if line[:1].isalpha() else section
        if section == "datatype" and line.startswith(("- ", "  ")):
            entries += [""] * (line[0] == "-" or not entries)
            entries[-1] = (entries[-1] + "\n" + line[2:])[:5000]
            unit_lines.append(number)
    units = {_value(entry, "name"): _unit(_value(entry, "unit")) for entry in entries}
    delimiter = "," if any(re.match(r"""delimiter: ['"]?,""", line) for line in top) else " "
    rows = partial(delimited_rows, delimiter=delimiter, name=text.name)
    start = len(top) + 2
    names = next(rows(text.lines(start - 1)), (0, [""]))[1]
    headers = [header(name, units.get(name, "")) for name in names]
    # Spaces part the cells as commas do, with "" for a gap.
    spaced = (lambda: rows(text.lines(start), first=start)) if delimiter == " " else None
    return Announced("ECSV", headers, start, [start - 1], unit_lines, spaced, delimiter, ".")


def _value(entry: str, key: str) -> str:
    """From "{name: a, unit: m / s}", or from the same keys on lines of their own."""
    before, plain = (r"[{,]\s*+", r"[^,}]*+") if entry.startswith("\n{") else (r"\n", r"[^\n]*+")
    match = re.search(rf"""{before}{key}:\s++(?:'([^']*+)'|"([^"]*+)"|({plain}))""", entry)
    return " ".join("".join(match.groups("")).split()) if match else ""


def _unit(text: str) -> str:
    """Astropy writes a root as m(1/2), and has one meaning for each of C, F and G."""
    text = re.sub(r"(?<=[a-zA-Z])(?=\(-?\d+/\d+\))", "^", text)
    spelled = {"C": "coulomb", "F": "farad", "G": "gauss"}
    return re.sub(r"\b[CFG]\b", lambda symbol: spelled[symbol[0]], text)

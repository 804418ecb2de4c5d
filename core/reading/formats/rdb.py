"""The RDB tables of the US Geological Survey: comments, names, and a row of widths and types."""

import re

from ...units.recognition import Likeness, likeness
from ...units.suggestions import suggest_unit
from ..text import Text
from .announcement import Announced, comments, header

_DEFINITION = re.compile(r"\d+[sdnSDN]")
# "#   69928   00060   00003   Discharge, cubic feet per second (Mean)"
_PARAMETER = re.compile(r"#\s++((?:\d++\s++){2,3})[^\d\s].*, ([^,()]+?)(?: \(\w+\))?$")


def read(text: Text) -> Announced | None:
    top = comments(text, "#")
    lines = text.numbered(len(top) + 1)
    names, kinds = (next(lines, (0, ""))[1].split("\t") for _ in range(2))
    first = next(lines, (0, ""))[1].split("\t")
    # Astropy leaves the widths out, and then N stands for a number, unless most are forces.
    forces = sum(suggest_unit(name[:300]) == "N" for name in names[:500])
    is_bare = set(kinds) <= {"N", "S"} and len(kinds) > max(2, 2 * forces)
    is_defined = is_bare or all(map(_DEFINITION.fullmatch, kinds))
    if not (is_defined and len(names) == len(kinds) > 1):
        return None
    if all(map(_DEFINITION.fullmatch, first)):
        return None  # Times in seconds or days.
    units, unit_lines = {}, []
    for number, line in enumerate(top, 1):
        match = _PARAMETER.match(line[:300].rstrip())
        if match and likeness(match[2]) >= Likeness.POSSIBLE:
            units["_".join(match[1].split())] = match[2]
            unit_lines.append(number)
    headers = [header(name, units.get(name, "")) for name in names]
    start, used = len(top) + 3, [len(top) + 1, len(top) + 2]
    return Announced(
        "an RDB table", headers, start, used, unit_lines, delimiter="\t", decimal=".", verbatim=True
    )

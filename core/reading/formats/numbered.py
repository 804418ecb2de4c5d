"""Comments that list the columns by number, as SExtractor's catalogues and many codes write."""

import re

from ..cells import is_number
from ..text import Text
from .announcement import Announced, comments, header

_ENTRY = re.compile(r"(?i)[#%!]\s*+(?:col(?:umn)?\.? ?)?(\d{1,3})(?:[:.)]| =| -)?\s++(\S.*)")


def read(text: Text) -> Announced | None:
    top = comments(text, ("#", "%", "!"))
    entries = {n: m for n, line in enumerate(top, 1) if (m := _ENTRY.match(line[:300].rstrip()))}
    first = re.split(r"[,;\s]+", next(text.lines(len(top) + 1), "").strip())
    if [int(each[1]) for each in entries.values()] != list(range(1, len(first) + 1)):
        return None
    below = [line for line in top[max(entries) :] if re.search(r"\w", line)]
    if len(first) < 2 or below or not all(map(is_number, first)):
        return None
    headers = [_header(each[2]) for each in entries.values()]
    return Announced("a numbered list of columns", headers, len(top) + 1, entries)


def _header(entry: str) -> str:
    """A description stands apart from the name, and may end in the unit."""
    name, gap, description = entry.partition("  ")
    unit = re.search(r"\[([^\[\]]*)\]$", description) if gap else None
    return header(name, unit[1] if unit else "")

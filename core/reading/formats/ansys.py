"""Ansys Workbench's design points: the header says P1, P2, and a comment says what they are."""

import re

from ..text import Text
from .announcement import Announced, comments, header

_PARAMETER = re.compile(r"(?<![^\s,;])\"?(P\d+) - ")


def read(text: Text) -> Announced | None:
    top = comments(text, "#") if text.head[0].startswith("#") else []
    line = next(text.lines(len(top) + 1), "").strip() if top else ""
    if not (match := re.fullmatch(r"Name([,;\t])P\d+(?:\1P\d+)*+\1?", line)):
        return None
    parted = {number: _PARAMETER.split(comment) for number, comment in enumerate(top, 1)}
    meanings = {
        code: meaning.strip(' ,;\t"')
        for parts in parted.values()
        for code, meaning in zip(parts[1::2], parts[2::2], strict=True)
    }
    if not meanings:
        return None
    headers = [header(meanings.get(code, code)) for code in line.split(match[1])]
    used = [*(number for number, parts in parted.items() if len(parts) > 1), len(top) + 1]
    return Announced("Ansys design points", headers, len(top) + 2, used, delimiter=match[1])

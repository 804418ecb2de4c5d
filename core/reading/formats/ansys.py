"""Ansys Workbench's design points: the header says P1, P2, and a comment says what they are."""

import re

from ..table import LineRole
from ..text import Text
from .announcement import Announced, comments, header

_PARAMETER = re.compile(r"(?<![^\s,;])\"?(P\d+) - ")


def read(text: Text) -> Announced | None:
    top = comments(text, "#") if text.head[0].startswith("#") else []
    line = next(text.lines(len(top) + 1), "").strip() if top else ""
    if not (match := re.fullmatch(r"Name([,;\t])P\d+(?:\1P\d+)*+\1?", line)):
        return None
    meanings: dict[str, str] = {}
    roles: dict[int, LineRole] = {len(top) + 1: "header"}
    for number, comment in enumerate(top, 1):
        if len(parts := _PARAMETER.split(comment)) > 1:
            meanings |= zip(
                parts[1::2], (each.strip(' ,;\t"') for each in parts[2::2]), strict=True
            )
            roles[number] = "header"
    if not meanings:
        return None
    headers = [header(meanings.get(code, code)) for code in line.split(match[1])]
    return Announced("Ansys design points", headers, len(top) + 2, roles, delimiter=match[1])

"""OpenFOAM's function objects and probes, which write vectors and tensors in brackets."""

import re
from collections.abc import Iterator
from functools import partial

from ...errors import InputError
from ..rows import Numbered
from ..text import Text
from .announcement import Announced, comments, header

_COMPONENTS = {
    3: ["x", "y", "z"],
    6: ["xx", "xy", "xz", "yy", "yz", "zz"],
    9: [first + second for first in "xyz" for second in "xyz"],
}
# A list of names, "forces(pressure viscous)", or one name, which may be "max(U)".
_NAME = re.compile(r"([^\s(]*+)\(([^()\s]++\s[^()]*+)\)|(\S+)")


def read(text: Text) -> Announced | None:
    top = comments(text, "#") if text.head[0].startswith("#") else []
    named = [n for n, line in enumerate(top, 1) if re.match(r"#\s*+Time\b", line)]
    first = next(text.lines(len(top) + 1), "") if named else ""
    probes = [f"probe_{m[1]}" for line in top if (m := re.match(r"#\s*+Probe (\d+) +\(", line))]
    if not (named and (probes or re.match(r"\s*+[-+.\deE]++\s[-+.\deE\s]*+\(", first))):
        return None
    names = _names(top[named[-1] - 1].lstrip("# ")[:20_000])
    names = [names[0], *probes] if probes else names
    sizes = [len(each.strip("()").split()) for each in re.findall(r"\([^()]*+\)|[^\s()]+", first)]
    if len(names) == len(sizes):
        pairs = zip(names, sizes, strict=True)
        names = [each for name, size in pairs for each in _components(name, size)]
    if len(names) != sum(sizes):
        raise InputError(
            f"The rows of {text.name} hold {sum(sizes)} numbers, some as vectors in brackets, but "
            f"line {named[-1]} has {len(names)} names. Name each vector or number there."
        )
    start = len(top) + 1
    rows = partial(_rows, text, start)
    headers = [header(name) for name in names]
    return Announced("an OpenFOAM file", headers, start, named[-1:], rows=rows, verbatim=True)


def _names(line: str) -> list[str]:
    names = []
    for stem, listed, single in _NAME.findall(line):
        parts = listed.replace(",", " ").split()
        names += [f"{stem}_{part}".lstrip("_") for part in parts] or [single]
    return names


def _components(name: str, size: int) -> list[str]:
    endings = _COMPONENTS.get(size) or [str(i + 1) for i in range(size)]
    return [name] if size == 1 else [f"{name}_{ending}" for ending in endings]


def _rows(text: Text, start: int) -> Iterator[Numbered]:
    for number, line in text.numbered(start):
        yield number, [line] if line.startswith("#") else re.findall(r"[^\s()]+", line)

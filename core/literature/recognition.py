"""Which published correlations a table follows."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..base.notation import listed
from ..errors import InputError
from ..law.discovery import Discovery
from ..search.whitening import SEARCH_ROWS
from .catalogue import Entry, entries
from .published import Way, ways_of
from .scores import Tried, scored
from .typed import Typed

# A correlation agrees if its range has this share of the rows, if it misses by at most the second
# beyond the law's own error, and if its error is at most the third.
_LEAST_SHARE, _NEAR, _ROUGHEST = 1 / 3, 0.15, 0.2


def recognised(discovery: Discovery) -> list[Tried]:
    """The one that agrees best, and the others for its geometry. Empty if none agrees."""
    ways = [] if discovery.law.verdict == "no_law" else _ranked(discovery, entries())
    if not (agreeing := [way for way, agrees in ways if agrees]):
        return []
    best, family = agreeing[0], dict[Entry, Way]()
    for way in (best, *(way for way, _ in ways)):
        is_alike = all(best.meanings.get(word, m) == m for word, m in way.meanings.items())
        if is_alike and way.entry.geometry == best.entry.geometry:
            family.setdefault(way.entry, way)
    first, *others = (_tried(discovery, way) for way in family.values())
    return [first._replace(correlation=replace(first.correlation, agrees=True)), *others]


def asked_for(discovery: Discovery, typed: Typed) -> Tried:
    """The correlation of that name, whether it agrees or not; the closest, if there are several."""
    entry = typed.entries[0]
    if typed.range:
        raise InputError(f"{entry.name} has its own range. Leave out 'for {typed.range}'.")
    if ways := _ranked(discovery, typed.entries):
        return _tried(discovery, ways[0][0], typed.name)
    raise InputError(
        f"{entry.name} gives {entry.gives} from {listed(entry.takes)} for {entry.geometry}, where "
        f"{entry.range}. No row lies there, or the columns do not give those numbers. Add them as "
        "columns with those names, or type the formula."
    )


def _ranked(discovery: Discovery, among: Sequence[Entry]) -> list[tuple[Way, bool]]:
    """The ways that have rows in range, the closest first, each with whether it agrees."""
    rows = np.flatnonzero(~discovery.outlying)
    rows = rows[discovery.sample.take(rows).draw(SEARCH_ROWS)]
    sample, found = discovery.sample.take(rows), []
    ours = np.log(np.abs(discovery.predicted[rows] / sample.y)) ** 2
    for way in (way for entry in among for way in ways_of(entry, discovery.law)):
        squares = np.log(way.outputs(sample) / sample.y) ** 2
        if (inside := np.isfinite(squares)).any():
            allowed = min(ours[inside].mean() + _NEAR**2, _ROUGHEST**2)
            agrees = inside.mean() >= _LEAST_SHARE and squares[inside].mean() <= allowed
            # A row outside the range counts as one that is missed.
            distance = (np.fmin(squares, _ROUGHEST**2).mean(), squares[inside].mean())
            found.append((distance, way, bool(agrees)))
    return [(way, agrees) for _, way, agrees in sorted(found, key=lambda each: each[0])]


def _tried(discovery: Discovery, way: Way, name: str = "") -> Tried:
    entry, outputs = way.entry, way.outputs(discovery.sample)
    correlation = scored(
        discovery,
        outputs,
        name=name or entry.name,
        text=f"{entry.gives} = {entry.function}({entry.arguments.replace(';', ',')})",
        range=entry.range,
        geometry=entry.geometry,
        citation=entry.citation,
        definitions=tuple(way.definitions()),
        assumptions=tuple(way.assumptions()),
    )
    return Tried(correlation, outputs)

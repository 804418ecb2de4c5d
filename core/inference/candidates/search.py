"""The search: first candidates from each space, and then moves from the leader until none wins."""

from collections.abc import Sequence
from operator import attrgetter

import numpy as np

from ...base.arrays import Floats
from ...base.difference import OUTPUT
from ...errors import InputError
from ..model.fit import LinkFit
from ..model.link import fit_groups, fresh_fit, shaped
from .candidate import Candidate
from .count import beats_constant, fit_counts
from .moves import MOVES, lifted_space
from .signed import unblended
from .snap import snap
from .space import Space
from .table import Table

_MOST_LEADERS = 4


def search(spaces: Sequence[Space], near: Floats | None = None) -> list[Candidate]:
    """Every law that was fitted, each once.

    near: (groups, inputs) exponents to start from, in place of an ensemble and a count.
    """
    table, counted = Table(), _counted_places(spaces[0])
    first = [each for each in spaces if _counted_places(each) == counted]
    _explore(table, first, near)
    # Differences cannot improve a good law that uses none of their variables.
    leader = table.leader
    used = {OUTPUT, *np.flatnonzero(leader.used[leader.data.places]).tolist()}
    is_poor = not beats_constant(leader.data, leader.fit, leader.price)
    others = [each for each in spaces if each not in first]
    _explore(table, [each for each in others if is_poor or used & _counted_places(each)], near)
    return table.candidates


def _counted_places(space: Space) -> set[int]:
    """Those of the variables that count from another input, and of their bases."""
    parts = space.basis.sample.differences
    return {place for part in parts if part.base is not None for place in (part.place, part.base)}


def _explore(table: Table, spaces: Sequence[Space], near: Floats | None) -> None:
    """Add the laws of these spaces: first with the dimensions kept, and then without."""
    for space in spaces:
        _seed(table, space, near)
    _climb(table)
    for space in spaces:
        own = [each for each in table.candidates if each.space is space]
        if own and (lifted := lifted_space(min(own, key=attrgetter("score")))):
            _seed(table, lifted, near)
    _climb(table)


def _seed(table: Table, space: Space, near: Floats | None) -> None:
    """Add the laws near the best continuous fit of each count."""
    check_count(space)
    fits = fit_counts(space) if near is None else _fits_near(space, near)
    for fit in fits:
        space.ensembles.report("Looking for exact exponents")
        snap(table, space, fit)
    if not (space.basis.lifted or any(each.space is space for each in table.candidates)):
        # However far behind it lies, an unknown constant may yet put this space in the lead.
        own = Table()
        snap(own, space, fits[0])
        table.candidates += own.candidates


def _fits_near(space: Space, groups: Floats) -> list[LinkFit]:
    """Free fits from these groups, and from the one along which the output changes most."""
    data = space.data
    span = groups @ data.from_exponents
    spans: list[Floats] = [span] if np.linalg.matrix_rank(span) == len(span) > 0 else []
    if (space.settings.groups is None and len(span) != 1) or not spans:
        spans.insert(0, data.trend[None][: data.size])
    free = {"fit_span": True, "fit_scale": data.free_scale}
    return [shaped(fresh_fit(space.response, each, data.trend, **free, steps=20)) for each in spans]


def _climb(table: Table) -> None:
    for _ in range(_MOST_LEADERS):
        leader = table.leader
        if table.has_visited(leader):
            return
        for move in MOVES:
            move(table, leader)


def consensus(space: Space) -> list[Candidate]:
    """The tutorial's method: the span on which the members agree, with a link drawn through it."""
    check_count(space)
    data, filtering, count = space.data, space.ensembles.filtering, space.settings.groups
    if count is None:
        count = max(filtering.spectra["sir"].count, 1) if filtering else 0
    groups: Floats = np.zeros((0, len(data.reference)))
    if count:
        groups = unblended(data, space.ensembles.trained(count).consensus @ data.basis.vectors)
    fit = fit_groups(data, space.response, groups, data.reference)
    return [Candidate(space, groups, (False,) * len(groups), data.reference, True, fit, 0.0)]


def check_count(space: Space) -> None:
    groups, size = space.settings.groups, space.basis.size
    if (groups or 0) > size:
        raise InputError(
            f"{groups} groups were asked for, but these inputs form only {size}. "
            "Ask for fewer, or let the data decide."
        )

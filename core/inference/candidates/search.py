"""The search: first candidates from each space, and then moves from the leader until none wins."""

from collections.abc import Sequence

import numpy as np

from ...base.arrays import Floats
from ...errors import InputError
from ..model.link import fit_groups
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
    table = Table()
    for space in spaces:
        _seed(table, space, near)
    _climb(table)
    leader = table.leader
    if lifted := lifted_space(leader, beats_constant(leader.data, leader.fit, leader.price)):
        _seed(table, lifted, near)
        _climb(table)
    return table.candidates


def _seed(table: Table, space: Space, near: Floats | None) -> None:
    """Add the laws near the best continuous fit of each count."""
    check_count(space)
    for fit in fit_counts(space, near):
        space.ensembles.report("Looking for exact exponents")
        snap(table, space, fit)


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

"""Setting a lattice's proposals against each other, and against the fit that they came from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from operator import attrgetter

import numpy as np

from ..base.arrays import Integers
from ..search.whitening import WhitenedData
from . import rules
from .comparison import Standing, is_rival, leading
from .fit import LinkFit
from .floor import floor_share
from .lattice_search import LatticeProblem, Proposal, promising

# How many proposals are looked at, how many of those get a fit, and how many rivals go on.
_LOOKED_AT, _FITTED, _KEPT = 30, 8, 5
_ORDINARY = rules.SIMPLE_EXPONENT // 2
_STANDING = attrgetter("standing")


@dataclass(frozen=True, eq=False)
class Entry:
    """Exact `vectors` of a lattice, or None for the estimate."""

    vectors: Integers | None
    standing: Standing
    accidental: bool = False


class Contest:
    """A proposal that could only be a rival is not fitted until the rivals are asked for.

    free: the continuous fit. refit: that fit with these vectors held.
    size_of: the largest exponent of some vectors, as far as their simplicity goes.
    """

    def __init__(
        self,
        data: WhitenedData,
        problem: LatticeProblem,
        proposals: Sequence[Proposal],
        free: LinkFit,
        refit: Callable[[Integers], LinkFit],
        size_of: Callable[[Integers], int],
    ) -> None:
        self._data, self._problem, self.free = data, problem, free
        self._refit, self._size_of = refit, size_of
        credible = [
            each
            for each in proposals[:_LOOKED_AT]
            if size_of(each.vectors) <= rules.SIMPLE_EXPONENT or self._chance(each) < rules.ACCIDENT
        ]
        self._proposals = promising(credible, _FITTED) if credible else []
        self._entries: dict[Proposal, Entry] = {}

    @cached_property
    def leader(self) -> Entry:
        """The estimate leads only after every proposal has had its fit."""
        likely = [each for each in self._proposals if each.may_lead(self._proposals[0])]
        leader = self._leader_of(likely)
        return leader if leader.vectors is not None else self._leader_of(self._proposals)

    def _leader_of(self, proposals: Sequence[Proposal]) -> Entry:
        exact = [self._entry(each) for each in proposals]
        best = leading(exact, _STANDING) if exact else None
        if best and not self._problem.beside.size:
            return best
        # An estimate must earn its place: it is dearer than the exact law that it would replace.
        price = best.standing.price if best else 2 * rules.LIKE_PRICE
        estimate = Entry(None, Standing(self.free, price + rules.EVIDENCE, 1, False))
        if best is None:
            return estimate
        if leading([best, estimate], _STANDING) is best or self._both_systematic(best.standing.fit):
            return best
        return estimate

    def rivals(self) -> list[Entry]:
        leader, entries = self.leader, map(self._entry, self._proposals)
        ordered = sorted(entries, key=lambda entry: round(entry.standing.score, 3))
        rivals = (e for e in ordered if e is not leader and is_rival(e.standing, leader.standing))
        return list(islice(rivals, _KEPT))

    def _entry(self, proposal: Proposal) -> Entry:
        if proposal not in self._entries:
            vectors = proposal.vectors
            ordinary = self._size_of(vectors) <= _ORDINARY
            standing = Standing(self._refit(vectors), proposal.price, 0, ordinary)
            accidental = self._chance(proposal) > rules.ACCIDENT
            self._entries[proposal] = Entry(vectors, standing, accidental)
        return self._entries[proposal]

    def _both_systematic(self, exact: LinkFit) -> bool:
        """Whether the estimate only follows a little more of an error that neither law explains.

        Its own misses then lie on a smooth curve, and the exact law's are no more than ordinary.
        """
        if exact.error > min(exact.ordinary_error, 10 * self.free.error):
            return False
        share = floor_share(self._data, self.free.residuals)
        return bool(-np.log(share) > 2 * rules.PRACTICAL_GAIN)

    def _chance(self, proposal: Proposal) -> float:
        vectors = proposal.vectors
        large = [vector for vector in vectors if self._size_of(vector[None]) > _ORDINARY]
        return max((self._problem.chance(vector, vectors) for vector in large), default=0.0)

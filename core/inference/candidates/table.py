"""The candidates so far, and which further ones are worth a fit."""

from dataclasses import replace
from operator import attrgetter

import numpy as np

from ...algebra.spans import orthonormal
from ...base.arrays import Floats
from ..model.link import shaped
from .candidate import Candidate
from .space import Space

# A law that is expected to score more than this above the leader gets no fit, unless it may be the
# best of its count. Groups that have had one get another only from a start that is so much better.
_REACH, _RETRY = 11.0, 4.0
_SCORE = attrgetter("score")


class Table:
    """Each law stands in it once, with its best fit."""

    def __init__(self) -> None:
        self.candidates: list[Candidate] = []
        self._visited: list[Candidate] = []
        self._tried: dict[tuple[Space, bool, bytes], float] = {}

    @property
    def leader(self) -> Candidate:
        return min(self.candidates, key=_SCORE)

    def in_reach(self, groups: int, expected: float) -> bool:
        """Whether a law of so many groups with this `expected` score could matter."""
        alike = [each.score for each in self.candidates if len(each.groups) == groups]
        return not alike or expected < max(self.leader.score + _REACH, min(alike))

    def wants(self, space: Space, groups: Floats, free_scale: bool, expected: float) -> bool:
        """Whether to fit these groups now. If so, it is noted that they were."""
        axes = orthonormal(groups)
        key = space, free_scale, ((axes.T @ axes).round(3) + 0.0).tobytes()
        if expected >= self._tried.get(key, np.inf) - _RETRY:
            return False
        if self.in_reach(len(groups), expected):
            self._tried[key] = expected
            return True
        return False

    def has(self, law: Candidate) -> bool:
        return any(_same(law, each) for each in self.candidates)

    def has_visited(self, leader: Candidate) -> bool:
        """Whether this law has led before with about as good a fit. If not, it has from now on."""
        if any(
            _same(leader, each) and leader.score > each.score - _RETRY for each in self._visited
        ):
            return True
        self._visited.append(leader)
        return False

    def add(self, candidate: Candidate) -> None:
        """Add a law and, if it is near the lead, the same with each category left out."""
        if not _computable(candidate):
            return
        near = not self.candidates or candidate.score < self.leader.score + _REACH
        if near:
            candidate = replace(candidate, fit=shaped(candidate.fit, grow=False))
        same = [each for each in self.candidates if _same(each, candidate)]
        self.candidates = [each for each in self.candidates if each not in same]
        self.candidates.append(min([*same, candidate], key=_SCORE))
        response = candidate.fit.response
        for label in response.design.categories if near and not same else ():
            others = tuple(each for each in response.design.categories if each is not label)
            fewer = replace(response, design=replace(response.design, categories=others))
            fit = replace(candidate.fit, response=fewer).refitted()
            if fit.misfit < candidate.fit.misfit + _REACH:
                self.add(replace(candidate, fit=fit))


def _same(one: Candidate, other: Candidate) -> bool:
    def kind(each: Candidate) -> tuple[object, ...]:
        categories = [label.name for label in each.fit.response.design.categories]
        used = each.used.tolist()
        return each.space, sorted(each.exact), each.scale_exact, used, categories

    return kind(one) == kind(other) and one.holds(other)


def _computable(candidate: Candidate) -> bool:
    """False for a fit so wild that its scale or its constants would overflow in SI."""
    data, model = candidate.data, candidate.fit.model
    exponents = np.vstack([candidate.scale, data.reference + model.trend @ data.to_exponents])
    return bool(np.abs(data.logs @ exponents.T).max() < 600 and np.isfinite(candidate.score))

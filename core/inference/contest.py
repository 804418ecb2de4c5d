"""Choosing among simple candidates: by fit plus a price, and by practical equivalence."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..algebra.lattice import form_price
from ..base.arrays import Integers
from .candidate import Caveat
from .evidence import Evidence
from .fit import LinkFit
from .lattice_search import LatticeProblem, Proposal

MOST_RIVALS = 8
# Whole exponents up to the first are ordinary; up to the second they are simple.
_ORDINARY, SIMPLE = 4, 8
# A candidate within this score of the best has at least a twentieth of its odds.
_CLOSE = 6.0
# One that the data cannot tell from the best is a rival too, unless it is this much dearer.
_UNTOLD, _DEARER = 3.0, 25.0
# How many accidental fits may be expected of exponents that are beyond doubt, and of ones that
# are exact although they are not simple.
_UNLIKELY, _REMOTE = 0.2, 0.03


@dataclass(frozen=True, eq=False)
class Entry:
    candidate: Proposal
    fit: LinkFit
    misfit: float

    @property
    def score(self) -> float:
        return self.candidate.price + self.misfit


@dataclass(frozen=True, eq=False)
class Outcome:
    """`best` is None where no candidate is worth a fit; it is the answer only if `accepted`."""

    best: Entry | None
    accepted: bool
    caveat: Caveat | None
    rivals: tuple[Entry, ...]


def hold_contest(
    problem: LatticeProblem,
    candidates: Sequence[Proposal],
    free: LinkFit,
    refit: Callable[[Proposal], LinkFit],
    evidence: Evidence,
    *,
    size_of: Callable[[Integers], int],
    tied: bool,
    most: int = MOST_RIVALS,
) -> Outcome:
    """Refit the link for the promising candidates (best first), and compare with the `free` fit.

    With `tied` some group never varies, so a candidate that fits is a rival at any price.
    """
    chances = {each: _chance(problem, each, size_of) for each in candidates[: 3 * most + 3]}
    simple = {
        each for each in chances if size_of(each.vectors) <= SIMPLE or chances[each] < _REMOTE
    }
    credible = [each for each in chances if each in simple or (tied and each.misfit < 12)]
    if not credible:
        return Outcome(None, False, None, ())
    entries = []
    for each in _promising(credible, tied)[: most + 2]:
        fit = refit(each)
        # With nothing left to choose, a difference from the free fit is the optimiser's noise.
        entries.append(Entry(each, fit, evidence.misfit(fit, free) if problem.beside.size else 0))
    best, *others = sorted(entries, key=lambda entry: entry.score)
    if tied:  # Where the data has no say, the fewest variables lead.
        level = [entry for entry in (best, *others) if entry.score < best.score + _UNTOLD]
        plainest = min(level, key=lambda entry: form_price(entry.candidate.vectors).sum())
        best, others = plainest, [entry for entry in (best, *others) if entry is not plainest]
    size, strained = size_of(best.candidate.vectors), _strained(problem, best, free, evidence)
    refused = best.misfit > _allowance(size) or (strained and size > _ORDINARY)
    if refused or best.candidate not in simple:
        near = [entry for entry in (best, *others) if entry.misfit <= _allowance(1)]
        return Outcome(best, False, None, tuple(near[:most]))
    rivals = [
        entry
        for entry in others
        if _contends(entry.misfit - best.misfit, entry.candidate.price - best.candidate.price, tied)
    ]
    caveat: Caveat | None = None
    if chances[best.candidate] > _UNLIKELY:
        caveat = "accident"
    elif strained:
        caveat = "strained"
    return Outcome(best, True, caveat, tuple(rivals[:most]))


def _promising(candidates: list[Proposal], tied: bool) -> list[Proposal]:
    """The foreseen misfit is rough, so each gets the benefit of the doubt; a simpler one, much."""
    first = candidates[0]
    return [
        each
        for each in candidates
        if _contends(
            each.misfit - first.misfit - (15 if each.price < first.price else 5),
            each.price - first.price,
            tied,
        )
    ]


def _contends(worse: float, dearer: float, tied: bool) -> bool:
    return worse + dearer < _CLOSE or (worse < _UNTOLD and (tied or dearer < _DEARER))


def _strained(problem: LatticeProblem, entry: Entry, free: LinkFit, evidence: Evidence) -> bool:
    """Without series there is no sign of systematic error to excuse a significant misfit."""
    if evidence.in_series or free.error < 10 * free.response.floor**2:
        return False
    vectors = entry.candidate.vectors
    freedom = len(vectors) * problem.beside.shape[1]
    foreseen = float(problem.chi_square(vectors[None].astype(float))[0])
    found = evidence.rows / evidence.dependence * float(np.log(entry.fit.error / free.error))
    return found > 5 and foreseen > 11 + 2 * freedom


def _allowance(size: int) -> float:
    """The misfit forgiven: enough for chance, and more the simpler the exponents are."""
    return 19.0 - 4.5 * float(np.log(min(size, SIMPLE)))


def _chance(
    problem: LatticeProblem, candidate: Proposal, size_of: Callable[[Integers], int]
) -> float:
    large = [vector for vector in candidate.vectors if size_of(vector[None]) > _ORDINARY]
    return max((problem.chance(vector, candidate.vectors) for vector in large), default=0.0)

"""Choosing among simple candidates: by fit plus a price, and by practical equivalence."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Integers
from .candidates import Candidate, Question
from .evidence import Evidence
from .refine import Fit

MOST_RIVALS = 8
# Whole exponents up to the first are ordinary; up to the second they are simple.
_ORDINARY, SIMPLE = 4, 8
# A candidate within this score of the best has at least a twentieth of its odds.
_CLOSE = 6.0
# One that the data cannot tell from the best is a rival too, unless it is this much dearer.
_UNTOLD, _DEARER = 3.0, 11.0


@dataclass(frozen=True, eq=False)
class Entry:
    candidate: Candidate
    fit: Fit
    misfit: float

    @property
    def score(self) -> float:
        return self.candidate.price + self.misfit


@dataclass(frozen=True, eq=False)
class Outcome:
    """`best` is None where no candidate is worth a fit; it is the answer only if `accepted`."""

    best: Entry | None
    accepted: bool
    sure: bool
    rivals: tuple[Entry, ...]


def hold_contest(
    question: Question,
    candidates: Sequence[Candidate],
    free: Fit,
    refit: Callable[[Candidate], Fit],
    evidence: Evidence,
    *,
    size_of: Callable[[Integers], int],
    tied: bool,
    most: int = MOST_RIVALS,
) -> Outcome:
    """Refit the link for the promising candidates (best first), and compare with the `free` fit.

    With `tied` some group never varies, so a candidate that fits is a rival at any price.
    """
    chances = [_chance(question, each, size_of) for each in candidates[: 3 * most + 3]]
    credible = {
        each: chance
        for each, chance in zip(candidates, chances, strict=False)
        if size_of(each.vectors) <= SIMPLE or chance < 0.03 or (tied and each.misfit < 12)
    }
    if not credible:
        return Outcome(None, False, False, ())
    first = next(iter(credible))
    # The foreseen misfit is rough, so a simpler candidate gets the benefit of much doubt.
    promising = [
        each
        for each in credible
        if _contends(
            each, each.misfit, first, first.misfit, tied, 15 if each.price < first.price else 5
        )
    ]
    fits = {each: refit(each) for each in promising[: most + 2]}
    entries = [Entry(c, fit, evidence.misfit(fit, free)) for c, fit in fits.items()]
    best, *others = sorted(entries, key=lambda entry: entry.score)
    size = size_of(best.candidate.vectors)
    accepted = best.misfit <= _allowance(size) and (
        size <= SIMPLE or credible[best.candidate] < 0.03
    )
    if accepted:
        rivals = [
            e
            for e in others
            if _contends(e.candidate, e.misfit, best.candidate, best.misfit, tied, 0)
        ]
    else:
        rivals = [entry for entry in (best, *others) if entry.misfit <= _allowance(1)]
    return Outcome(best, accepted, credible[best.candidate] < 0.2, tuple(rivals[:most]))


def _contends(
    other: Candidate, misfit: float, best: Candidate, best_misfit: float, tied: bool, slack: float
) -> bool:
    worse, dearer = misfit - best_misfit - slack, other.price - best.price
    return worse + dearer < _CLOSE or (worse < _UNTOLD and (tied or dearer < _DEARER))


def _allowance(size: int) -> float:
    """The misfit forgiven: enough for chance, and more the simpler the exponents are."""
    return 19.0 - 4.5 * float(np.log(min(size, SIMPLE)))


def _chance(question: Question, candidate: Candidate, size_of: Callable[[Integers], int]) -> float:
    large = [vector for vector in candidate.vectors if size_of(vector[None]) > _ORDINARY]
    return max((question.chance(vector, candidate.vectors) for vector in large), default=0.0)

"""The comparison table, and the one rule by which its leader and its rivals are read off.

docs/method.md has the equations.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from ..base import criterion
from ..search.whitening import WhitenedData
from . import rules
from .candidates.candidate import Candidate
from .candidates.count import beats_constant

_MOST_RIVALS, _SHOWN = 4, 8


@dataclass(frozen=True, eq=False)
class Row:
    """score: the law's, less the leader's. standard_error: of that difference."""

    law: Candidate
    score: float
    standard_error: float
    rival: bool


@dataclass(frozen=True, eq=False)
class Choice:
    """table: the best laws and the best of each count, by score. lawful: the leader counts.

    closed: the best law that was found with the dimensions kept, if there is any.
    """

    table: tuple[Row, ...]
    lawful: bool
    closed: Candidate | None = None

    @property
    def leader(self) -> Candidate:
        return self.table[0].law

    @property
    def data(self) -> WhitenedData:
        return self.leader.data

    @property
    def rivals(self) -> list[Candidate]:
        return [row.law for row in self.table if row.rival]


def choose(candidates: Sequence[Candidate]) -> Choice:
    """The lowest score leads. A rival is another law within the margin and one standard error.

    Of laws that tie but for rounding, as those of tied inputs do, the one found first leads.
    """
    leader, *others = sorted(candidates, key=lambda law: round(law.score, 4))
    closed = next((law for law in (leader, *others) if not law.data.basis.lifted), None)
    if not beats_constant(leader.data, leader.fit, leader.price):
        return Choice((Row(closed or leader, 0.0, 0.0, rival=False),), lawful=False)
    table = [Row(leader, 0.0, 0.0, rival=False)]
    for law in others:
        score = float(law.score - leader.score)
        error = criterion.standard_error(law.shares, leader.shares)
        rivals = [row.law for row in table if row.rival]
        rival = criterion.is_rival(score, error) and len(rivals) < _MOST_RIVALS
        rival = rival and all(_differs(law, each) for each in (leader, *rivals))
        first_of_count = all(len(row.law.groups) != len(law.groups) for row in table)
        if rival or first_of_count or len(table) < _SHOWN:
            table.append(Row(law, score, error, rival))
    return Choice(tuple(table), lawful=True, closed=closed)


def _differs(law: Candidate, better: Candidate) -> bool:
    """Whether a law says anything else than a better one.

    A richer law can always fit as well, so it must fit better. And a curve may be a power law.
    """
    if law.holds(better) and law.price >= better.price:
        return bool(law.misfit < better.misfit - rules.EVIDENCE)
    if len(law.groups) + len(better.groups) == 1:
        return not (law.holds(better) or better.holds(law))
    return True

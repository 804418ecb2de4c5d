"""The comparison table, and the one rule by which its leader and its rivals are read off.

docs/method.md has the equations.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..base import criterion
from ..base.progress import silent
from ..errors import InputError
from ..search.whitening import WhitenedData
from ..settings import Settings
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


def choose(candidates: Sequence[Candidate], leader: Candidate | None = None) -> Choice:
    """The lowest score leads. A rival is another law within the margin and one standard error.

    Of laws that tie but for rounding, as those of tied inputs do, the one found first leads.
    A `leader` that is given takes the first place, whatever its score.
    """
    leader, *others = sorted(candidates, key=lambda law: (law is not leader, round(law.score, 4)))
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
        rival = rival or (score < -1e-4 and not rivals)
        first_of_count = all(len(row.law.groups) != len(law.groups) for row in table)
        if rival or first_of_count or len(table) < _SHOWN:
            table.append(Row(law, score, error, rival))
    return Choice(tuple(table), lawful=True, closed=closed)


def with_row(choice: Choice, row: int) -> Choice:
    """The choice with that row of its table, counted from 1, in the lead."""
    laws = [each.law for each in choice.table]
    if row > len(laws):
        raise InputError(
            f"Row {row} was asked for, but the comparison table has only {len(laws)}. "
            "Choose one of those."
        )
    return choice if row == 1 else choose(laws, laws[row - 1])


def with_settings(choice: Choice, settings: Settings) -> Choice:
    """The same fits and scores, to be described under other settings."""
    spaces = {row.law.space for row in choice.table}
    moved = {space: replace(space, settings=settings, progress=silent) for space in spaces}
    rows = (replace(row, law=replace(row.law, space=moved[row.law.space])) for row in choice.table)
    return replace(choice, table=tuple(rows))


def _differs(law: Candidate, better: Candidate) -> bool:
    """Whether a law says anything else than a better one.

    A richer law can always fit as well, so it must fit better. And a curve may be a power law.
    """
    if law.holds(better) and law.price >= better.price:
        return bool(law.misfit < better.misfit - rules.EVIDENCE)
    if len(law.groups) + len(better.groups) == 1:
        return not (law.holds(better) or better.holds(law))
    return True

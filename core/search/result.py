"""What a search for gamma returns, whichever optimiser ran it."""

from dataclasses import dataclass

from ..base.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Member:
    """One trained network, or one end point of a grid or pattern search.

    gamma: (groups, basis groups), as learned, in the chosen basis.
    direction: the same span made comparable: the identity on the consensus's leading columns
        (for one group, gamma over its first clearly non-zero entry).
    r2: on the held-out rows. losses: training loss at `Ensemble.epochs`, until it was stopped.
    cluster: members of one cluster agree on the span. 0 is the consensus; -1 means `collapsed`.
    collapsed: gamma has shrunk to nothing, or its rows have become parallel.
    """

    number: int
    start: str
    gamma: Floats
    direction: Floats
    r2: float
    losses: Floats
    stopped_early: bool
    collapsed: bool
    cluster: int


@dataclass(frozen=True, eq=False)
class Ensemble:
    """The members, best held-out R² first, and the span on which the best of them agree.

    consensus: (groups, basis groups), the sparsest basis of that span.
    epochs: the epochs at which losses were recorded; empty for grid and pattern search.
    """

    optimizer: str
    members: tuple[Member, ...]
    consensus: Floats
    epochs: Integers

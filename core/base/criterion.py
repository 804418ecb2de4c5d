"""The criterion by which laws are compared, and then the formulas of a law.

    score = row facts × log(mean squared miss)  +  Σ series misfits  +  price

Scores are in units of −2 log probability. docs/method.md has the equations. The numbers were set
on the computed tables of `benchmarks/accuracy.py`.
"""

import numpy as np

from .arrays import Floats

# Independent rows count as at most this many facts, and so do all the series together. No table is
# free of small systematic errors, which enough rows would turn into a law.
MOST_FACTS = 100
# Rows in series count as this many, since the errors along a sweep are alike.
FACTS_IN_SERIES = 20
# Each series that is left out counts as this many.
SERIES_WEIGHT = 1.5
# The usual relative error of a stated size or property, and of a series' calibration. It is the
# scale of the prior on the offsets, and a miss of this size on a series counts as none. An
# assumption: handbook values and workshop sizes.
ORDINARY_ERROR = 0.03
# While laws are compared, larger offsets may take at most this many parts of a series' mean miss
# to the law's one. Or a law could follow each sweep and leave the rest to them.
OFFSET_SHARE = 5.0
# A law within this score of the leader, plus one standard error, is a rival. These are odds of 7
# to 1; at half of it more `clear` answers are wrong.
RIVAL_MARGIN = 4.0


def row_facts(rows: int, *, in_series: bool) -> int:
    """How many independent facts the rows count as."""
    return min(rows, FACTS_IN_SERIES if in_series else MOST_FACTS)


def series_facts(count: int) -> float:
    """How many facts so many series count as, all together."""
    return min(SERIES_WEIGHT * count, MOST_FACTS)


def series_misfits(squares: Floats, unit: float = 0.0) -> Floats:
    """Each series' part of the score, from the mean square by which it is missed when left out.

    `unit` is the logarithm of the unit of the squares.
    """
    return (np.log(squares) + unit) * series_facts(len(squares)) / len(squares)


def standard_error(shares: Floats, leaders: Floats) -> float:
    """That of the difference of two scores, from each series' share in them, or each row's."""
    return float(np.sqrt(len(shares)) * (shares - leaders).std(ddof=1))


def is_rival(difference: float, error: float) -> bool:
    """Whether a score that lies `difference` above the leader's is not clearly worse."""
    return difference < RIVAL_MARGIN + error

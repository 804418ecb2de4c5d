"""A fit's misses on series that it has not seen, by one Gauss–Newton step for each."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dposv

from ...base.arrays import Floats, diagonal_of
from .design import Factor
from .evidence import Posterior

# A factor with fewer levels is not left out, since one level says nothing of another.
_FEWEST_LEVELS = 3


@dataclass(frozen=True, eq=False)
class Transfer:
    """Misses on unseen series, in the response's units.

    factors: those whose levels were left out in turn; none where the rows are independent.
    aided: (factors, rows) with the offsets of the other factors known.
    alone: the same by the law alone. trust: (rows,) near 0 for an outlier, and 1 otherwise.
    """

    factors: tuple[Factor, ...]
    aided: Floats
    alone: Floats
    trust: Floats


def unseen_series(posterior: Posterior) -> Floats:
    """(rows,) the misses of the law alone, with each series left out in turn."""
    return _left_out(posterior, posterior.response.design.factors[-1:])[0, 1]


def transfer_of(posterior: Posterior) -> Transfer:
    """The misses on a new material or specimen, by which a law's error is stated."""
    state, design, trust = posterior.state, posterior.response.design, posterior.trust
    factors = [each for each in design.factors[: design.main] if each.levels >= _FEWEST_LEVELS]
    factors = [each for each in factors if not any(each.nearly(other) for other in factors)]
    factors = factors or list(design.factors[-1:])
    if not factors:
        none = np.zeros((0, len(trust)))
        return Transfer((), none, none, trust)
    aided, alone = np.swapaxes(state.errors(_left_out(posterior, factors)), 0, 1)
    if len(factors) == 1 and factors[0].levels == design.count:
        aided = alone  # No other factor crosses it.
    return Transfer(tuple(factors), aided, alone, trust)


def _left_out(posterior: Posterior, factors: Sequence[Factor]) -> Floats:
    """(factors, 2, rows) one Gauss–Newton step from the full fit to the fit without each level.

    A series' own offsets leave with it and touch no other row, so they are eliminated first.
    """
    offsets, roots, size = posterior.state.offsets, posterior.roots, len(posterior.normal)
    assert offsets is not None and posterior.leaning is not None
    start, blocks = offsets.last_factor()
    overlap = offsets.normal @ posterior.leaning
    coupling = np.hstack([overlap, offsets.normal[:, :start]])
    leaning = blocks.times(coupling[start:])
    law = np.hstack([posterior.normal + posterior.leaning.T @ overlap, overlap[:start].T])
    normal = np.vstack([law, coupling[:start]])
    diagonal_of(normal)[:] *= 1 + 1e-10
    normal -= coupling[start:].T @ leaning

    by_row, (own, alone) = offsets.matrix.T, posterior.at_optimum
    columns = np.hstack([posterior.jacobian.T, by_row @ np.eye(offsets.size, start)])
    projected = columns - by_row @ np.vstack([np.zeros((start, len(normal))), leaning])
    pulls = own * roots
    sizes = offsets.matrix @ pulls / offsets.precision
    sizes[:start] = 0
    changes = np.empty((len(factors), 2, len(roots)))
    for number, factor in enumerate(factors):
        for rows in factor.folds:
            part, rest = columns[rows], normal.copy()
            if start:  # Most of the other offsets touch none of these rows.
                used = np.flatnonzero(part.any(axis=0))
                rest[used[:, None], used] -= part[:, used].T @ projected[rows][:, used]
            else:
                rest -= part.T @ projected[rows]
            _, move, failed = dposv(rest.T, pulls[rows] @ part, lower=True)
            if failed:
                move = np.linalg.lstsq(rest, pulls[rows] @ part, rcond=1e-13)[0]
            changes[number, 0, rows], changes[number, 1, rows] = (
                part @ move,
                part[:, :size] @ move[:size],
            )
    return changes / roots + np.array([own + offsets.on_rows(sizes), alone])

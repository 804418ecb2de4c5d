"""The error on series that a fit has not seen, and whether one fit's is lower than another's."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dposv
from scipy.special import ndtri, stdtr

from ..base.arrays import Floats, Integers, diagonal_of
from . import rules
from .design import Factor
from .evidence import Posterior
from .residuals import spread

# Fewer levels than this give no standard error.
_FEWEST_LEVELS = 3


@dataclass(frozen=True, eq=False)
class Transfer:
    """Misses on unseen rows, in the response's units.

    factors: those whose levels were left out in turn; none where the rows are independent.
    aided: (factors, rows) with the offsets of the other factors known; without factors, (1, rows).
    alone: the same by the law alone. trust: (rows,) near 0 for an outlier, and 1 otherwise.
    units: like `aided`, the level or row to which each miss belongs.
    outcome: the misses are the roots of −2 log probability.
    """

    factors: tuple[Factor, ...]
    aided: Floats
    alone: Floats
    units: Integers
    trust: Floats
    floor: float
    outcome: bool = False

    @property
    def typical(self) -> float:
        """The mean square of the aided misses."""
        return float(np.mean(self.aided**2 @ self.trust) / self.trust.sum())


@dataclass(frozen=True)
class Gain:
    """`size` is the logarithm of the ratio of two errors.

    `t` is the paired gain in standard errors, as the normal deviate of Student's probability.
    """

    size: float
    t: float

    @property
    def practical(self) -> bool:
        return self.size > rules.PRACTICAL_GAIN

    @property
    def significant(self) -> bool:
        return self.t > rules.SUPPORTED_ERRORS

    @property
    def convincing(self) -> bool:
        return self.practical and self.significant

    @property
    def strong(self) -> bool:
        return self.t > rules.UNSUPPORTED_ERRORS

    @property
    def decisive(self) -> bool:
        return self.practical and self.t > rules.DECISIVE_ERRORS


def gain(old: Transfer, new: Transfer) -> Gain:
    """How much better `new` transfers, paired by series or by row."""
    if old.outcome:
        return _gain_in_likelihood(old, new)
    # A row is set aside only if it is an outlier to both.
    units, trust = old.units.ravel(), np.resize(np.maximum(old.trust, new.trust), old.units.size)
    weights = np.bincount(units, trust)
    # The noise is added to each mean square, so that a lucky hit does not count as a great gain.
    noise = min(spread(each.aided.ravel()) for each in (old, new)) ** 2 + old.floor**2
    squares = [
        np.bincount(units, trust * each.aided.ravel() ** 2) / np.maximum(weights, 1e-300) + noise
        for each in (old, new)
    ]
    shares = weights / np.maximum(np.bincount(units), 1)
    gains = (np.log(squares[0] / squares[1]) * shares)[shares > 0]
    # The gain must hold in the typical series, and in the root mean square that users are told.
    totals = [weights @ (each - noise) + weights.sum() * old.floor**2 for each in squares]
    size = min(gains.mean(), np.log(totals[0] / totals[1]) / 2, key=abs)
    agree = gains.mean() * (totals[0] - totals[1]) > 0
    return Gain(float(size * agree), _deviate(gains))


def _gain_in_likelihood(old: Transfer, new: Transfer) -> Gain:
    """Most rows lie far from a boundary and cost nothing, so the sums are compared.

    Where the sums are small, a few lucky rows could halve them. So each is raised by a constant.
    """
    units = old.units.ravel()
    before, after = (np.bincount(units, each.aided.ravel() ** 2) for each in (old, new))
    least = rules.EVIDENCE_PER_ERROR
    size = np.log((before.sum() + least) / (after.sum() + least)) / 2
    return Gain(float(size), _deviate((before - after).astype(float)[np.bincount(units) > 0]))


def _deviate(gains: Floats) -> float:
    error = gains.std(ddof=1) / np.sqrt(len(gains)) if len(gains) > 1 else np.inf
    t = gains.mean() / max(error, 1e-12)
    return float(np.sign(t) * -ndtri(max(stdtr(max(len(gains) - 1, 1), -abs(t)), 1e-300)))


def transfer_of(posterior: Posterior) -> Transfer:
    response, state = posterior.response, posterior.state
    design, trust = response.design, np.minimum(2 * state.trust, 1.0) ** 2
    factors = [each for each in design.factors[: design.main] if each.levels >= _FEWEST_LEVELS]
    factors = [each for each in factors if not any(each.nearly(other) for other in factors)]
    factors = factors or list(design.factors[-1:])
    rows = state.errors(posterior.unseen)[None], response.replicates[None]
    outcome = bool(response.classes)
    if not factors:
        return Transfer((), rows[0], rows[0], rows[1], trust, response.floor, outcome)
    aided, alone = np.swapaxes(state.errors(_left_out(posterior, factors)), 0, 1)
    starts = np.cumsum([0, *(factor.levels for factor in factors)])
    units = np.array([factor.codes for factor in factors]) + starts[:-1, None]
    if len(factors) == 1 and factors[0].levels == design.count:
        aided = alone  # No other factor crosses it.
    if starts[-1] < _FEWEST_LEVELS:
        aided, units = rows
    return Transfer(tuple(factors), aided, alone, units, trust, response.floor, outcome)


def _left_out(posterior: Posterior, factors: list[Factor]) -> Floats:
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

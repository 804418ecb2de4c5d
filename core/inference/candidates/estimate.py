"""Continuous exponents, and their 95 % intervals."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from ...algebra.lattice import whole_vector
from ...algebra.spans import on_columns, sparsest_columns
from ...base.arrays import Floats, Integers
from ...base.difference import OUTPUT
from ...search.whitening import WhitenedData
from .. import rules
from ..model.fit import LinkFit

# The covariance takes the link's form as given. On planted laws the errors are this much larger.
_LINK_CHOICE = 1.2


@dataclass(frozen=True, eq=False)
class Estimate:
    """values: (inputs,). covariance: (inputs, inputs). reach: standard errors in the interval."""

    values: Floats
    covariance: Floats
    reach: float

    @property
    def half_widths(self) -> Floats:
        return self.reach * np.sqrt(np.maximum(self.covariance.diagonal(), 0.0))


def anchors(data: WhitenedData, groups: Floats) -> list[int]:
    """One input for each group, whose exponents are held so that the others can be estimated."""
    sizes = np.abs(groups)
    alike = (np.abs(sizes[:, :, None] - sizes[:, None]) < 0.03 * sizes[:, None]).sum(axis=2)
    commonest = ((alike == alike.max(axis=1, keepdims=True)) & (sizes > 0)).any(axis=0)
    # The best determined exponents make the narrowest intervals; the commonest, the plainest.
    vagueness = np.linalg.norm(data.to_exponents, axis=0) + 1e-9
    rest = groups / vagueness * np.where(commonest, 1.0, 0.25)
    columns: list[int] = []
    for _ in groups:
        columns.append(int(np.linalg.norm(rest, axis=0).argmax()))
        if len(columns) == 1 and (first := first_anchor(data, groups)) is not None:
            columns[0] = first
        taken = rest[:, columns[-1]] / np.linalg.norm(rest[:, columns[-1]])
        rest = rest - np.outer(taken, taken @ rest)
    return columns


def first_anchor(data: WhitenedData, groups: Floats) -> int | None:
    """A difference that has weight in the groups: they are written with it to the first power."""
    parts = sorted(data.whole.differences, key=lambda part: part.side != "signed")
    weights = np.abs(groups) * data.logs.std(axis=0)
    places = (int(data.places[part.place]) for part in parts if part.place != OUTPUT)
    least = 0.0 if data.signed is not None else 0.1 * weights.max(initial=0.0)
    return next((i for i in places if weights[:, i].max(initial=0.0) > least + 1e-9), None)


def estimate_groups(
    data: WhitenedData,
    fit: LinkFit,
    groups: Floats,
    columns: list[int] | None = None,
) -> list[Estimate]:
    """For each group, the vector of the free fit's span that equals it on the anchors."""
    if not len(groups):
        return []
    columns = anchors(data, groups) if columns is None else columns
    wanted = groups @ data.from_exponents
    inside = wanted @ fit.model.span.T
    # The data says nothing along a group that never varies: stay with the answer there.
    found = np.where(data.constant_directions, wanted, inside @ fit.model.span) @ data.to_exponents
    change = groups[:, columns] @ np.linalg.pinv(found[:, columns])
    found, inside = change @ found, change @ inside
    moves = _anchored(fit.across @ data.to_exponents, found, columns)
    covariance = fit.span_covariance
    spreads = np.einsum("gi,iajb,gj->gab", inside, covariance, inside)
    reach = interval_reach(fit, fit.groups * len(moves))
    return [Estimate(v, moves.T @ s @ moves, reach) for v, s in zip(found, spreads, strict=True)]


def estimate_scale(data: WhitenedData, fit: LinkFit, groups: Floats, near: Floats) -> Estimate:
    """The scale of a fit whose span is held, equal to `near` on the groups' anchors."""
    columns = anchors(data, groups) if len(groups) else []
    gap = np.where(
        data.constant_directions,
        0.0,
        fit.model.shift - (near - data.reference) @ data.from_exponents,
    )
    moves = _anchored(fit.across @ data.to_exponents, groups, columns)
    covariance = moves.T @ fit.posterior.covariance @ moves
    return Estimate(near + fit.across @ gap @ moves, covariance, interval_reach(fit, len(moves)))


def _anchored(moves: Floats, groups: Floats, columns: list[int]) -> Floats:
    return moves - moves[:, columns] @ on_columns(groups, columns) if columns else moves


def interval_reach(fit: LinkFit, free: int) -> float:
    """Šidák's correction makes all the intervals of a law hold together 95 times in 100."""
    each = 0.95 ** (1 / max(free, 1))
    return _LINK_CHOICE * float(stdtrit(max(fit.posterior.spare, 2.0), (1 + each) / 2))


def _pruned(estimate: Estimate, fit: LinkFit) -> tuple[Floats, int]:
    """The exponents with each set to 0 that is not worth its price, and how many stay free.

    The covariance lies among dimensionless vectors, so the dimension does not change.
    """
    gap, covariance = estimate.values, estimate.covariance
    negligible = 1e-12 * covariance.diagonal().max(initial=0.0) + 1e-24
    while (free := covariance.diagonal() > negligible).any():
        scores = np.where(
            free, np.abs(gap) / np.sqrt(np.maximum(covariance.diagonal(), 1e-300)), np.inf
        )
        column = int(scores.argmin())
        if fit.posterior.state.tempered(scores[column] ** 2) > rules.ESTIMATE_PRICE:
            break
        share = covariance[column] / covariance[column, column]
        gap, covariance = (
            gap - share * gap[column],
            covariance - np.outer(share, covariance[column]),
        )
    sizes = np.sqrt(covariance.diagonal()[free])
    count = np.linalg.matrix_rank(covariance[free][:, free] / np.outer(sizes, sizes), 1e-8)
    return np.where(np.abs(gap) < 1e-10, 0.0, gap), int(count) if free.any() else 0


def _clean(row: Floats, matrix: Floats) -> None:
    """Clear the rounding errors from a group's zeros and whole numbers; keep it dimensionless."""
    whole = np.abs(row - row.round()) < 1e-8
    row[whole] = row[whole].round() + 0.0
    if matrix.size and not whole.all():
        row[~whole] -= np.linalg.pinv(matrix[:, ~whole]) @ (matrix @ row)


def inexact_groups(data: WhitenedData, fit: LinkFit) -> tuple[Floats, Integers]:
    """The sparsest basis of the fitted span, and how many exponents of each group are free.

    It lacks the inputs that it does not need. A group with no free exponent is exact after all.
    """
    span = fit.model.span * ~data.constant_directions @ data.to_exponents
    inside = np.linalg.norm(data.from_exponents @ fit.model.span.T, axis=1)
    alone = np.flatnonzero(
        data.linear & (inside > 0.7 * np.linalg.norm(data.from_exponents, axis=1))
    )
    rest = np.linalg.svd(span * ~data.linear)[2][: max(len(span) - len(alone), 0)]
    columns = sparsest_columns(rest) if len(rest) > 1 else anchors(data, rest)
    columns = [*columns, *alone.tolist()][: len(span)]
    estimates = estimate_groups(data, fit, on_columns(span, columns), columns)
    groups, free = zip(*(_pruned(e, fit) for e in estimates), strict=True)
    if data.basis.kind == "unit":  # There it is gamma that is simple, not the exponents.
        groups, free = tuple(each.values for each in estimates), (len(fit.across),) * len(estimates)
    rows = data.basis.gamma_of(np.array(groups) * ~data.linear) @ data.basis.vectors
    rows[len(rest) :] = np.eye(len(data.linear))[columns[len(rest) :]]
    free = (*free[: len(rest)], *[0] * (len(rows) - len(rest)))
    if len(rows) == 1:
        rows /= rows[0, anchors(data, rows)[0]]
    matrix = np.array(data.basis.matrix, dtype=float).reshape(-1, rows.shape[1])
    for row, count in zip(rows, free, strict=True):
        _clean(row, matrix)
        if not count:
            row[:] = whole_vector(row)
    return rows, np.array(free)

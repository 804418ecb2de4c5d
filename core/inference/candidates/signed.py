"""Inputs that change sign. A dimensionless one is a group of its own; another stands in one."""

from dataclasses import replace

import numpy as np

from ...algebra.lattice import whole_vector
from ...base.arrays import Floats
from ...search.whitening import WhitenedData
from .. import rules
from ..model.fit import LinkFit, refine
from ..model.link import grown
from ..model.neurons import with_neurons
from .candidate import Candidate


def separate_signed(data: WhitenedData, fit: LinkFit) -> LinkFit:
    """A fit may blend such an input x into a group or the scale as exp(x), which no product can.

    Widen the span until it holds each of them that the fit uses.
    """
    for column in np.flatnonzero(data.linear).tolist():
        if fit.groups < data.size and _used(data, fit, column):
            own = data.from_exponents[column]
            if not _held(fit, own):
                model = fit.model.moved(np.vstack([fit.model.span, own]))
                model = with_neurons(fit.response, model, 3)
                held = grown(refine(fit.response, model, fit_span=False, fit_scale=fit.fit_scale))
                fit = LinkFit(held.response, held.model, True, held.fit_scale)
    return fit


def unblended(data: WhitenedData, groups: Floats) -> Floats:
    """The groups with each such input taken out of the others, and alone where it has weight."""
    if not groups[:, data.linear].any():
        return groups
    weights = np.abs(groups) * data.logs.std(axis=0)
    weights /= np.maximum(weights.max(axis=1, keepdims=True), 1e-300)
    alone = np.eye(len(data.linear))[data.linear & (weights.max(axis=0) > 0.1)]
    rest = (groups * ~data.linear)[(weights * ~data.linear).max(axis=1) > 0.1]
    return np.vstack([rest[: np.linalg.matrix_rank(rest) if len(rest) else 0], alone])


def _used(data: WhitenedData, fit: LinkFit, column: int) -> bool:
    axes = np.vstack([fit.model.span, fit.model.shift])[: fit.groups + fit.fit_scale]
    exponents = axes @ data.to_exponents[:, column]
    lean = fit.across @ data.to_exponents[:, column]
    blocks = fit.posterior.covariance.reshape(len(axes), len(lean), len(axes), len(lean))
    covariance = np.einsum("a,iajb,b->ij", lean, blocks, lean)
    covariance += 1e-12 * np.eye(len(axes))
    return bool(
        exponents @ np.linalg.solve(covariance, exponents)
        > rules.EVIDENCE + rules.RIVAL_MARGIN * len(axes)
    )


def _held(fit: LinkFit, direction: Floats) -> bool:
    inside, outside = fit.model.span @ direction, fit.across @ direction
    if inside @ inside < outside @ outside:
        return False
    covariance = np.einsum("i,iajb,j->ab", inside, fit.span_covariance, inside)
    chi_square = outside @ np.linalg.solve(covariance, outside)
    return bool(fit.posterior.state.tempered(float(chi_square)) < rules.ESTIMATE_PRICE)


def with_difference_apart(data: WhitenedData, answer: Candidate) -> Candidate:
    """The same law with a signed input to the first power in one group, and nowhere else."""
    place = data.signed
    if place is None or not (np.abs(answer.groups[:, place]) > 1e-9).any():
        return answer
    powers = answer.groups[:, place]
    own = int(np.where(np.abs(powers) > 1e-9, np.abs(powers), np.inf).argmin())
    signed = answer.groups[own] / powers[own]
    groups = answer.groups - np.outer(powers, signed)
    for row, exact in zip(groups, answer.exact, strict=True):
        if exact and answer.exact[own] and (row % 1).any() and data.basis.kind != "unit":
            row[:] = whole_vector(row)
    groups[own] = signed
    scale = answer.scale - answer.scale[place] * signed
    return replace(
        answer,
        groups=groups.round(14) + 0.0,
        exact=tuple(
            e and (answer.exact[own] or not p) for e, p in zip(answer.exact, powers, strict=True)
        ),
        scale=scale.round(14) + 0.0,
        scale_exact=answer.scale_exact and (answer.exact[own] or not answer.scale[place]),
    )

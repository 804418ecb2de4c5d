"""Inputs that enter without a logarithm: each one that matters is a group of its own."""

import numpy as np

from ..base.arrays import Floats
from ..search.whitening import Frame
from .evidence import Evidence
from .link import grown, with_units
from .refine import Fit, refine

# The chi-square, for each exponent tested, above which an effect is taken to be real.
_REAL = 12.0


def separate_signed(frame: Frame, fit: Fit, evidence: Evidence, seed: int) -> Fit:
    """A fit may blend such an input x into a group or the scale as exp(x), which no product can.

    Widen the span until it holds each of them that the fit uses.
    """
    random = np.random.default_rng([seed, 4])
    for column in np.flatnonzero(frame.linear).tolist():
        if fit.groups < frame.size and _used(frame, fit, evidence, column):
            own = frame.from_exponents[column]
            if not _held(fit, evidence, own):
                ridge = fit.ridge.moved(np.vstack([fit.ridge.span, own]))
                ridge = with_units(fit.target, ridge, 3, random)
                held = grown(refine(fit.target, ridge, turn=False, slide=fit.slide), random)
                fit = Fit(held.target, held.ridge, True, held.slide)
    return fit


def unblended(frame: Frame, groups: Floats) -> Floats:
    """The groups with each such input taken out of the others, and alone where it has weight."""
    if not groups[:, frame.linear].any():
        return groups
    weights = np.abs(groups) * frame.logs.std(axis=0)
    weights /= np.maximum(weights.max(axis=1, keepdims=True), 1e-300)
    alone = np.eye(len(frame.linear))[frame.linear & (weights.max(axis=0) > 0.1)]
    rest = (groups * ~frame.linear)[(weights * ~frame.linear).max(axis=1) > 0.1]
    return np.vstack([rest[: np.linalg.matrix_rank(rest) if len(rest) else 0], alone])


def _used(frame: Frame, fit: Fit, evidence: Evidence, column: int) -> bool:
    axes = np.vstack([fit.ridge.span, fit.ridge.shift])[: fit.groups + fit.slide]
    exponents = axes @ frame.to_exponents[:, column]
    lean = fit.across @ frame.to_exponents[:, column]
    blocks = fit.covariance.reshape(len(axes), len(lean), len(axes), len(lean))
    covariance = np.einsum("a,iajb,b->ij", lean, blocks, lean) * evidence.dependence
    covariance += 1e-12 * np.eye(len(axes))
    return bool(exponents @ np.linalg.solve(covariance, exponents) > _REAL + 2 * len(axes))


def _held(fit: Fit, evidence: Evidence, direction: Floats) -> bool:
    inside, outside = fit.ridge.span @ direction, fit.across @ direction
    if inside @ inside < outside @ outside:
        return False
    covariance = (
        np.einsum("i,iajb,j->ab", inside, fit.turn_covariance, inside) * evidence.dependence
    )
    chi_square = outside @ np.linalg.solve(covariance, outside)
    return bool(evidence.expected_misfit(chi_square) < _REAL + 2 * len(outside))

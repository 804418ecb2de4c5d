"""A quick look along the simplest groups, as starts for the refinement.

Gradient steps miss a sharp feature, such as a transition, unless they start almost on it. Real
groups are simple, so trying the simple ones in turn often starts exactly there.
"""

import numpy as np

from ..algebra.lattice import complexity, distinct, kernel, near_vectors
from ..base.arrays import Floats, Integers
from ..search.whitening import Frame
from .refine import Fit, spread

_GROUPS = 80
_ROWS = 400


def simple_directions(frame: Frame) -> Floats:
    """(directions, frame size), simplest first."""
    basis = frame.basis
    lattice: Integers
    if basis.kind == "unit":
        lattice, to_frame = np.eye(basis.size, dtype=np.int64), frame.from_gamma
    else:
        lattice, to_frame = kernel(basis.matrix, len(frame.reference)), frame.from_exponents
    vectors = distinct(near_vectors(lattice, 250))
    directions = vectors[np.argsort(complexity(vectors), kind="stable")[:_GROUPS]] @ to_frame
    return directions[np.linalg.norm(directions * frame.variance, axis=1) > 1e-3]


def most_telling(fit: Fit, directions: Floats, count: int) -> Floats:
    """The directions outside the fit's span along which a broken line best fits its residuals."""
    span = fit.ridge.span
    directions = directions / np.linalg.norm(directions, axis=1, keepdims=True)
    directions = directions[np.linalg.norm(directions @ span.T, axis=1) < 0.999]
    if len(directions) <= count:
        return directions
    rows = slice(None, None, -(-fit.target.rows // _ROWS))
    z, residuals = fit.target.z[:, rows], fit.residuals[rows]
    residuals = np.arcsinh(residuals / (3 * spread(residuals) + fit.target.floor))
    known = np.linalg.qr(np.vstack([np.ones(len(residuals)), z if fit.slide else span @ z]).T)[0]
    knots = int(np.clip(len(residuals) // 15, 3, 12))
    ranks = (directions @ z).argsort(axis=1).argsort(axis=1) * ((knots - 1) / (len(residuals) - 1))
    hats = np.maximum(1 - np.abs(ranks[:, None] - np.arange(knots)[:, None]), 0)
    overlap = hats @ known
    normal = hats @ hats.mT - overlap @ overlap.mT + 1e-3 * np.eye(knots)
    moments = (hats @ residuals - overlap @ (residuals @ known))[..., None]
    explained = (moments * np.linalg.solve(normal, moments)).sum(axis=(1, 2))
    return directions[np.argsort(-explained, kind="stable")[:count]]

"""A quick look along the simplest groups, as starts for the refinement.

Gradient steps miss a sharp feature, such as a transition, unless they start almost on it. Real
groups are simple, so trying the simple ones in fit_span often starts exactly there.
"""

import numpy as np

from ..algebra.lattice import complexity, distinct, kernel, near_vectors
from ..base.arrays import Floats
from ..search.whitening import WhitenedData
from .fit import LinkFit
from .residuals import spread

_GROUPS = 80
_ROWS = 400


def simple_groups(data: WhitenedData) -> tuple[Floats, Floats]:
    """(groups, inputs) exponents of the simplest groups that vary, and the price of each."""
    basis = data.basis
    if basis.kind == "unit":
        vectors = distinct(near_vectors(np.eye(basis.size, dtype=np.int64), 250))
    else:
        vectors = distinct(near_vectors(kernel(basis.matrix, len(data.reference)), 250))
    vectors = vectors[np.argsort(complexity(vectors).round(6), kind="stable")[:_GROUPS]]
    groups = vectors @ basis.vectors if basis.kind == "unit" else vectors.astype(float)
    usable = np.linalg.norm(groups @ data.from_exponents * data.variance, axis=1) > 1e-3
    usable &= ~(groups[:, data.linear].any(axis=1) & (np.count_nonzero(groups, axis=1) > 1))
    return groups[usable], complexity(vectors[usable])


def most_telling(fit: LinkFit, directions: Floats, count: int) -> Floats:
    """The directions outside the fit's span along which a broken line best fits its residuals."""
    span = fit.model.span
    directions = directions / np.linalg.norm(directions, axis=1, keepdims=True)
    directions = directions[np.linalg.norm(directions @ span.T, axis=1) < 0.999]
    if len(directions) <= count:
        return directions
    rows = slice(None, None, -(-fit.response.rows // _ROWS))
    z, residuals = fit.response.z[:, rows], fit.leftovers[rows]
    if not fit.response.classes:
        residuals = np.arcsinh(residuals / (3 * spread(residuals) + fit.response.floor))
    known = np.linalg.qr(np.vstack([np.ones(len(residuals)), z if fit.fit_scale else span @ z]).T)[
        0
    ]
    knots = int(np.clip(len(residuals) // 15, 3, 12))
    ranks = (directions @ z).argsort(axis=1).argsort(axis=1) * ((knots - 1) / (len(residuals) - 1))
    hats = np.maximum(1 - np.abs(ranks[:, None] - np.arange(knots)[:, None]), 0)
    overlap = hats @ known
    normal = hats @ hats.mT - overlap @ overlap.mT + 1e-3 * np.eye(knots)
    moments = (hats @ residuals - overlap @ (residuals @ known))[..., None]
    explained = (moments * np.linalg.solve(normal, moments)).sum(axis=(1, 2))
    return directions[np.argsort(-explained, kind="stable")[:count]]

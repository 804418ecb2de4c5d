"""A quick look along the simplest groups, as starts for the refinement.

Gradient steps miss a sharp feature, such as a transition, unless they start almost on it. Real
groups are simple, so trying the simple ones often starts exactly there.
"""

import numpy as np

from ...base.arrays import Floats
from ..model.fit import LinkFit
from ..model.residuals import spread

_ROWS = 400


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

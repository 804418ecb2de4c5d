"""Over a narrow range every curve is straight, so several groups act as their product."""

import numpy as np

from ..algebra.lattice import kernel
from ..base.arrays import Floats
from ..search.whitening import WhitenedData
from . import rules
from .candidate import Candidate

# A typical link departs from its tangent by this share of its rise, for each e-fold of a group.
_TYPICAL_BEND = 0.3


def hidden_part(data: WhitenedData, answer: Candidate, variation: float) -> Floats | None:
    """Exponents of a further group in the answer's own inputs that the data could not have seen.

    variation: the mean square error of a constant.
    """
    used = np.flatnonzero(answer.groups.any(axis=0)).tolist()
    if data.basis.kind == "unit" or not used:
        return None
    lattice = kernel([[row[i] for i in used] for row in data.basis.matrix], len(used))
    vectors = np.zeros((len(lattice), len(data.reference)))
    vectors[:, used] = lattice
    outside = vectors - vectors @ np.linalg.pinv(answer.groups) @ answer.groups
    vectors = vectors[np.abs(outside).max(axis=1) > 1e-6]
    if not len(vectors):
        return None
    logs, fit = data.logs - data.centre, answer.fit
    known, values = np.linalg.qr(logs @ answer.groups.T)[0], logs @ vectors.T
    swings = (values - known @ (known.T @ values)).std(axis=0)
    signal = variation / fit.error
    visibility = fit.response.distinct * signal * (_TYPICAL_BEND * swings.min()) ** 2
    return vectors[swings.argmin()] if visibility < rules.VISIBLE_BEND else None

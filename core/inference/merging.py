"""Over a narrow range every curve is straight, so several groups act as their product."""

import numpy as np

from ..algebra.lattice import kernel
from ..base.arrays import Floats
from ..search.whitening import WhitenedData
from .candidate import Candidate
from .fit import constant_error

# A typical link departs from its tangent by this share of its rise, for each e-fold of a group.
_TYPICAL_BEND = 0.3
# The deviance that such a bend must be able to reach, for its absence to mean something.
# Less is asked of a table in series, as everywhere, in favour of the simple law.
_VISIBLE = {False: 40.0, True: 20.0}


def hidden_part(data: WhitenedData, answer: Candidate) -> Floats | None:
    """Exponents of a further group in the answer's own inputs that the data could not have seen."""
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
    signal = constant_error(fit.response.pooled()) / fit.error
    visibility = fit.response.distinct * signal * (_TYPICAL_BEND * swings.min()) ** 2
    return vectors[swings.argmin()] if visibility < _VISIBLE[bool(data.series.any())] else None

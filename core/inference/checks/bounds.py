"""Rows that only bound the output: what they cost a law, and whether it keeps to them."""

from dataclasses import replace

import numpy as np
from scipy.special import log_ndtr

from ...base.arrays import Floats
from ...base.notation import rows_text
from ...base.notice import Notice
from ...base.sample import Bounds
from ...law.model import Model
from .. import rules
from ..candidates.candidate import Candidate
from ..candidates.signed import with_difference_apart
from ..describe.export import model_of
from ..describe.validation import standard_misses


def with_bounds(law: Candidate) -> Candidate:
    """The law with −2 log of the probability of the bounds in its score, tempered as rows are."""
    bounds, response = law.data.whole.bounds, law.fit.response
    if bounds is None or law.data.classes:
        return law
    margins = _margins(model_of(law.data, with_difference_apart(law.data, law)), bounds)
    deviance = -2 * log_ndtr(margins.clip(-rules.LARGEST_RESIDUAL)).sum()
    share = response.row_facts / len(law.data.whole.y)
    return replace(law, bound_misfit=float(share * deviance))


def broken_bounds(model: Model, bounds: Bounds | None) -> Notice | None:
    """Names the rows whose bound the law passes by more than its scatter allows."""
    if bounds is None or model.link.logits:
        return None
    rows = bounds.sample.rows[bounds.sides != 0][_margins(model, bounds) < -rules.OUTLYING]
    if not len(rows):
        return None
    return Notice(
        "bounds_broken",
        f"The law lies on the wrong side of the bound in {rows_text(rows.tolist())}. Check those "
        "rows, or measure there.",
    )


def _margins(model: Model, bounds: Bounds) -> Floats:
    """For each bound, by how many standard deviations the law lies on its right side."""
    rows = np.flatnonzero(bounds.sides)
    return np.nan_to_num(-bounds.sides[rows] * standard_misses(model, bounds.sample.take(rows))[1])

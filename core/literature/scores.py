"""A correlation's errors on a discovery's rows, and the verdict on it."""

from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..formula.target import target_of
from ..formula.unseen import units_of
from ..law.correlations import BANDS, Correlation
from ..law.discovery import Discovery
from ..law.formulas import Formula
from ..search.whitening import SEARCH_ROWS

# Two errors differ if their ratio is beyond two standard errors, taken within these limits.
_LEAST_RATIO, _SURE_RATIO = 1.1, 1.5
# A smaller error is the rounding of a computed table.
_ROUNDING = 1e-6
_VAST = 1e100


class Tried(NamedTuple):
    """outputs: (rows,) in SI, and NaN outside the range. Only a typed form has a `formula`."""

    correlation: Correlation
    outputs: Floats
    formula: Formula | None = None


def scored(discovery: Discovery, outputs: Floats, **description: Any) -> Correlation:
    """The figures of (rows,) outputs in SI, of which some are in range."""
    rows, law = np.isfinite(outputs) & ~discovery.outlying, discovery.law
    sample = discovery.sample
    measured, *predictions = (
        (each - law.model.origins(sample.logs()))[rows]
        for each in (sample.y, outputs, discovery.predicted)
    )
    ratios = np.array(predictions) / measured
    target = target_of(sample.thinned(SEARCH_ROWS), law.model)
    if (
        (target.logarithmic or "citation" in description)
        and (measured != 0).all()
        and (ratios > 0).all()
    ):
        theirs, ours = np.log(ratios) ** 2
    else:
        theirs, ours = np.fmin((predictions - measured) ** 2 / np.mean(measured**2), _VAST)
    if law.error and law.error.rows:  # The law's predictions are for unseen rows, not series.
        ours = ours * (law.error.typical / law.error.rows) ** 2
    units = units_of(None if discovery.series is None else discovery.series[rows])
    differences = theirs / (theirs.mean() + _ROUNDING**2) - ours / (ours.mean() + _ROUNDING**2)
    sums = differences if units is None else np.bincount(units, differences)
    margin = np.clip(np.exp(np.linalg.norm(sums) / len(ours)), _LEAST_RATIO, _SURE_RATIO)
    error, law_error = float(np.sqrt(theirs.mean())), float(np.sqrt(ours.mean()))
    ratio = max(error, _ROUNDING) / max(law_error, _ROUNDING)
    shares = np.nan_to_num(ratios[0] - 1).clip(-_VAST, _VAST)
    return Correlation(
        rows=int(rows.sum()),
        error=error,
        bias=float(shares[measured != 0].sum() / max(np.count_nonzero(measured), 1)),
        within={str(band): float(np.mean(np.abs(shares) <= band / 100)) for band in BANDS},
        law_error=law_error,
        verdict="worse" if ratio > margin else "better" if ratio < 1 / margin else "as good",
        **description,
    )

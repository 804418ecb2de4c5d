"""Descriptions of a sample, for looking at it before an analysis."""

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..base.sample import Sample
from ..units import si_unit


def _names(sample: Sample) -> list[str]:
    return [*sample.names, sample.output.name]


def _columns(sample: Sample) -> list[Floats]:
    return [*sample.x.T, sample.y]


def summarise(sample: Sample) -> pd.DataFrame:
    """A row for each variable, in SI. `decades` is the span of its magnitudes, zeros aside."""
    rows = []
    for variable, values in zip((*sample.inputs, sample.output), _columns(sample), strict=True):
        ordered = np.sort(values)
        sizes = np.abs(ordered[ordered != 0])
        rows.append(
            {
                "unit": si_unit(variable.dimension),
                "min": ordered[0],
                "median": ordered[[(len(ordered) - 1) // 2, len(ordered) // 2]].mean(),
                "mean": ordered.mean(),
                "max": ordered[-1],
                "std": ordered.std(ddof=1) if ordered[0] < ordered[-1] else 0.0,
                "decades": np.ptp(np.log10([sizes.min(), sizes.max()])) if len(sizes) else 0.0,
                "distinct": int(np.count_nonzero(np.diff(ordered))) + 1,
            }
        )
    return pd.DataFrame(rows, index=pd.Index(_names(sample), name="variable"))


def correlations(sample: Sample, logarithms: bool = True) -> pd.DataFrame:
    """Pearson's r between the variables; NaN for one that does not vary.

    With `logarithms`, of their logarithms, except where a variable is zero or changes sign.
    """
    x, y = sample.x, sample.y
    if logarithms:
        x = sample.logs()
        y = np.log(np.abs(y)) if (y > 0).all() or (y < 0).all() else y
    values = np.column_stack([x, y])
    varies = values.min(axis=0) < values.max(axis=0)
    matrix = np.full((len(varies), len(varies)), np.nan)
    matrix[np.ix_(varies, varies)] = np.corrcoef(values[:, varies], rowvar=False)
    return pd.DataFrame(matrix, index=_names(sample), columns=_names(sample))


def normalised(sample: Sample) -> pd.DataFrame:
    """Each variable divided by its largest magnitude, indexed by data row."""
    scaled = [values / (np.abs(values).max() or 1.0) for values in _columns(sample)]
    columns = dict(zip(_names(sample), scaled, strict=True))
    return pd.DataFrame(columns, index=pd.Index(sample.rows, name="row"))
